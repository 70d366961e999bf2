package kkt

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// divergence is how many times its first size a variable must reach before the
// problem is called unbounded. Beyond it, a unit step is lost in rounding.
const divergence = 1e15

// Diverged reports whether, at a feasible point with no constraint ahead, the objective is
// beyond any size that the start suggested, which is certain. It also reports a variable
// that is, if the objective's fall has not died away.
func (c *Candidate) Diverged() (runaway, certain bool) {
	const lastingFall = 1e-3 // of the objective's range, for a step of the variables' size
	certain = c.At.F < -divergence*divergence*max(c.Scaling.InitialSize, 1)
	runaway = certain
	for j := 0; j < c.At.N && !runaway; j++ {
		runaway = c.Growth(j) > divergence && c.Scaling.GradientNorm > lastingFall*c.Scaling.Range()
	}
	return runaway && c.ScaledViolation() <= c.Options.ViolationBound && !c.constraintAhead(), certain
}

// constraintAhead reports whether the direction heads for a bound or a constraint,
// however distant. The tangent of a curved constraint that only nears its right-hand
// side is always a few steps from it, so that does not count.
func (c *Candidate) constraintAhead() bool {
	const tangentRate, fewSteps = 0.01, 10
	at, d := c.At, c.Direction
	for k := range at.WorkingSet {
		rate, side := at.Rate(k, d.Step), nlp.Lower
		if rate > 0 {
			side = nlp.Upper
		}
		distance := at.Distance(k, side)
		if math.Abs(rate) > tangentRate*d.Length*c.Scaling.Unit(k) && nlp.Finite(distance) &&
			(k < at.N || at.IsLinear(k-at.N) || distance > fewSteps*math.Abs(rate)) {
			return true
		}
	}
	return false
}

// Growth returns the magnitude of variable j over its first size, or 0 if a bound
// stands in its way.
func (c *Candidate) Growth(j int) float64 {
	x := c.At.X[j]
	if x > 0 && nlp.Finite(c.At.Upper[j]) || x < 0 && nlp.Finite(c.At.Lower[j]) {
		return 0
	}
	return math.Abs(x) / max(min(c.Scaling.LeastSize[j], max(c.At.Scale[j], 1)), math.Abs(c.At.Start[j]))
}

// DivergingVariables returns those that have grown most.
func (c *Candidate) DivergingVariables() (variables []int) {
	largest := 0.0
	for j := range c.At.N {
		largest = max(largest, c.Growth(j))
	}
	for j := range c.At.N {
		if growth := c.Growth(j); growth > 0 && growth >= min(largest, math.Sqrt(largest)) {
			variables = append(variables, j)
		}
	}
	return variables
}
