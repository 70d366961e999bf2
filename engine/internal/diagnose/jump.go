package diagnose

import (
	"fmt"
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// findJump reports a function whose value jumps where a solve has stalled.
func (e *examiner) findJump() bool {
	if e.Outcome.Status != nlp.Failed {
		return false
	}
	for j := range min(e.At.N, mostProbed) {
		for _, side := range []float64{1, -1} {
			row, beyond, found := e.jumpAlong(j, side)
			if !found {
				continue
			}
			name, sense := e.At.FunctionName(row), e.At.SenseOf(row)
			return e.report(Finding{
				Kind: KindKink, Involved: e.refsOf(row), Variables: []int{j},
				Summary: "There is a jump in " + name + " at the point reached, and the method needs smooth functions.",
				Evidence: []string{fmt.Sprintf("At %s = %.6g, %s jumps from %.6g to %.6g.",
					e.At.Name(j), e.At.X[j], name, sense*e.At.ValueOf(row), sense*beyond)},
				Advice: "The solver cannot see past a jump. Solve once for each case, with bounds that keep to it, and compare the results.",
			})
		}
	}
	return false
}

// jumpAlong looks for a function that changes as much over a tiny step of variable
// j as over one a hundred times longer, and returns its value past the tiny step.
func (e *examiner) jumpAlong(j int, side float64) (row int, beyond float64, found bool) {
	const (
		tiny   = 1e-7 // of the variable's size: about as near as a line search gets to a jump
		longer = 100
		least  = 1e-5 // of the value: more than a moderate slope gives over the tiny step
		flat   = 0.1  // of the jump: the most that the longer step may add
	)
	at, x := &e.At.Point, slices.Clone(e.At.X)
	step := side * tiny * max(math.Abs(x[j]), e.Scaling.Unit(j))
	if x[j] += longer * step; x[j] < e.At.Lower[j] || x[j] > e.At.Upper[j] {
		return 0, 0, false
	}
	far := e.Evaluator.Probe(x)
	x[j] = at.X[j] + step
	near := e.Evaluator.Probe(x)
	for row := nlp.ObjectiveRow; row < e.At.M; row++ {
		here, beyond := at.ValueOf(row), near.ValueOf(row)
		jump := math.Abs(beyond - here)
		if nlp.Finite(jump) && jump > least*max(1, math.Abs(here)) && math.Abs(far.ValueOf(row)-beyond) < flat*jump {
			return row, beyond, true
		}
	}
	return 0, 0, false
}
