package kkt

import (
	"math"
)

// Checks returns the conditions of criterion 10 or 11, and then the two that hold in any units.
func (ms *Measures) Checks(criterion int) [6]Check {
	last := ms.Complementarity
	if criterion == 11 {
		last = ms.Correction
	}
	return [6]Check{ms.Violation, ms.Multipliers, ms.Stationarity, last, {max(ms.RelativeViolation, ms.GradientError), 1}, {ms.Remaining, 1}}
}

// Criterion returns 10 or 11 if that criterion holds, and otherwise 0.
func (c *Candidate) Criterion(ms *Measures) int {
	switch {
	case c.Feasibility || !ms.Violation.Met() || !ms.Multipliers.Met() || !ms.Stationarity.Met():
		return 0
	case c.Options.Certifies() && !(max(ms.RelativeViolation, ms.GradientError) <= 1):
		return 0
	case ms.Complementarity.Met():
		return 10
	case ms.Correction.Met():
		return 11
	}
	return 0
}

// DifferencesTooCoarse reports whether ‖∇L‖ has come down to the rounding error of
// the finite differences, which would then teach B nonsense.
func (c *Candidate) DifferencesTooCoarse(ms *Measures) bool {
	const errorMargin = 300 // the estimate of the error leaves out cancellation inside the functions
	if !c.Evaluator.Differenced() || c.Feasibility || ms.Stationarity.Met() && max(ms.Remaining, ms.GradientError) <= 1 {
		return false
	}
	size := math.Abs(c.At.F)
	for _, i := range c.Direction.Rows {
		size += math.Abs(c.At.Multipliers[c.At.N+i]) * c.Scaling.Terms[i]
	}
	return c.ScaledStationarity() < errorMargin*c.Evaluator.GradientError()*size
}
