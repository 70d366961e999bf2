package study

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine"
)

const (
	// logSpan is the ratio of positive bounds from which starts are spread on a log scale.
	logSpan = 100
	// farBound is the distance, in a variable's sizes, beyond which a bound is
	// taken to be a modeller's way of writing "none".
	farBound = 1e6
)

// reaches holds how far, in a variable's sizes, successive starts stray from the
// user's where no bounds say. Nothing tells which is right, so they take turns.
var reaches = [...]float64{1, 3, 0.3, 10}

// startPoint returns start number 2 or a later one.
func startPoint(variables []engine.Variable, seed uint64, number int) []float64 {
	index := number - 2
	start := make([]float64, len(variables))
	for j, v := range variables {
		start[j] = within(v, spread(v, quasiRandom(seed, index, j), reaches[index%len(reaches)]))
	}
	return start
}

// spread maps u, between 0 and 1, to a start for the variable.
func spread(v engine.Variable, u, reach float64) float64 {
	lower, upper, centre := v.Bounds.Min(), v.Bounds.Max(), within(v, v.Start)
	switch far := farBound * size(v); {
	case lower > 0 && upper >= logSpan*lower && !math.IsInf(upper, 1) && upper-centre <= far*far:
		return math.Exp((1-u)*math.Log(lower) + u*math.Log(upper))
	case centre-lower <= far && upper-centre <= far:
		return (1-u)*lower + u*upper
	}
	radius := reach * size(v)
	return (1-u)*max(lower, centre-radius) + u*min(upper, centre+radius)
}

// size guesses a variable's order of magnitude.
func size(v engine.Variable) float64 {
	if v.Scale > 0 {
		return max(v.Scale, math.Abs(within(v, v.Start)))
	}
	return max(1, math.Abs(within(v, v.Start)))
}

func within(v engine.Variable, x float64) float64 { return min(max(x, v.Bounds.Min()), v.Bounds.Max()) }
