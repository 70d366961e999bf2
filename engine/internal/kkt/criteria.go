package kkt

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// Checks returns the conditions of criterion 10 or 11. The last sums up the same in
// scaled units.
func (ms *Measures) Checks(criterion int, scaling bool) [5]Check {
	last, scaled := ms.Complementarity, max(ms.ScaledGap, ms.DifferenceError, ms.Cancellation)
	if scaling {
		scaled = max(scaled, ms.ScaledViolation/10, ms.ScaledStationarity)
	}
	if criterion == 11 {
		if last = ms.Correction; scaling {
			scaled = max(scaled, ms.ScaledCorrection)
		}
	}
	return [5]Check{ms.Violation, ms.Multipliers, ms.Stationarity, last, {scaled, 1}}
}

// Shortfall returns the largest ratio of a criterion's values to their limits.
func (ms *Measures) Shortfall(criterion int, scaling bool) (worst float64) {
	for _, check := range ms.Checks(criterion, scaling) {
		worst = max(worst, check.Ratio())
	}
	return worst
}

// Criterion returns 10 or 11 if that criterion holds, and otherwise 0.
func (c *Candidate) Criterion(ms *Measures) int {
	switch {
	case !ms.Stationarity.Met() || c.Feasibility:
		return 0
	case ms.Shortfall(10, c.Options.Scaling) <= 1:
		return 10
	case ms.Shortfall(11, c.Options.Scaling) <= 1:
		return 11
	}
	return 0
}

// RelaxedTolerance is the tolerance of criterion 12: no tighter than rounding allows.
func RelaxedTolerance(options *nlp.Options) float64 { return max(options.Tolerance, 1e-8) }

// NearlyOptimal reports whether the point is feasible to rounding, and nearly stationary.
func (c *Candidate) NearlyOptimal(ms *Measures) bool {
	at, scaling, tolerance := c.At, c.Scaling, RelaxedTolerance(c.Options)
	relaxed := tolerance / c.Options.Tolerance
	if c.Feasibility || max(ms.ScaledStationarity, ms.ScaledGap, ms.Cancellation/10) > 10*relaxed || !c.FeasibleToRounding() {
		return false
	}
	for k, side := range at.WorkingSet {
		if wrong := -float64(side) * at.Multipliers[k] * scaling.Unit(k); wrong > tolerance*(scaling.GradientNorm+min(1, scaling.ObjectiveSize(at.F))) && !at.IsEquality(k) {
			return false
		}
	}
	// Rounding may keep ‖∇L‖ large in the user's units. The larger it is there,
	// the smaller it must be in the scaled ones.
	users, residual := ms.Stationarity.Ratio()/relaxed, c.ScaledStationarity()
	return users <= 10 ||
		users <= 1e3 && residual <= tolerance*(math.Abs(at.F)+scaling.GradientNorm) ||
		residual <= max(1e-4*tolerance, 1e3*c.Evaluator.GradientError())*(scaling.ObjectiveUnit(at.F)+scaling.GradientNorm)
}

// DifferencesTooCoarse reports whether ‖∇L‖ has come down to the rounding error of
// the finite differences, which would then teach B nonsense.
func (c *Candidate) DifferencesTooCoarse(ms *Measures) bool {
	const errorMargin = 300 // the estimate of the error leaves out cancellation inside the functions
	if !c.Evaluator.Differenced() || c.Feasibility || ms.Stationarity.Met() && max(ms.ScaledStationarity, ms.DifferenceError, ms.Cancellation) <= 1 {
		return false
	}
	size := math.Abs(c.At.F)
	for _, i := range c.Direction.Rows {
		size += math.Abs(c.At.Multipliers[c.At.N+i]) * c.Scaling.Terms[i]
	}
	return c.ScaledStationarity() < errorMargin*c.Evaluator.GradientError()*size
}
