package engine

import "math"

// feasible reports whether the violation is within its bound, in both units.
func (s *Solver) feasible() bool {
	return s.totalViolation(s.st.At.C) <= s.opt.violationBound && s.smallRowsHold()
}

// feasibleToRounding is feasible, forgiving each constraint the rounding of its terms.
func (s *Solver) feasibleToRounding() bool {
	sum := 0.0
	for i, c := range s.st.At.C {
		// Terms that have run away from their size at the start excuse nothing.
		excused := min(10*s.opt.functionPrecision*s.st.Scales.Terms[i], max(s.st.Scales.Coarse[i], s.opt.violationBound*max(1, math.Abs(c))))
		sum += max(0, s.violation(i, c)-excused)
	}
	return sum <= s.opt.violationBound && s.smallRowsHold()
}

// checks returns the conditions of criterion 10 or 11. The last sums up the same
// in scaled units.
func (s *Solver) checks(criterion int) [5]Check {
	ms := &s.st.Measures
	last, scaled := ms.Complementarity, max(ms.ScaledGap, ms.Blur, ms.Cancellation)
	if s.opt.scaling {
		scaled = max(scaled, ms.ScaledViolation/10, ms.ScaledStationarity)
	}
	if criterion == 11 {
		if last = ms.Correction; s.opt.scaling {
			scaled = max(scaled, ms.ScaledCorrection)
		}
	}
	return [5]Check{ms.Violation, ms.Multipliers, ms.Stationarity, last, {ConditionScaled, scaled, 1}}
}

// shortfall returns the largest ratio of a condition's value to its limit.
func (s *Solver) shortfall(criterion int) (worst float64) {
	for _, check := range s.checks(criterion) {
		worst = max(worst, check.ratio())
	}
	return worst
}

// criterion returns 10 or 11 if that criterion holds, and otherwise 0.
func (s *Solver) criterion() int {
	switch {
	case !s.st.Measures.Stationarity.met() || s.st.Phase.Feasibility:
		return 0
	case s.shortfall(10) <= 1:
		return 10
	case s.shortfall(11) <= 1:
		return 11
	}
	return 0
}

// acceptable reports whether criterion 12 may be claimed, should the solve stall.
// It asks for more than a vanishing slope: the point must be feasible to rounding,
// and nearly stationary. A tolerance that rounding seldom allows is relaxed.
func (s *Solver) acceptable() bool {
	st, ms := &s.st, &s.st.Measures
	tolerance := max(s.opt.tolerance, 1e-8)
	relaxed := tolerance / s.opt.tolerance
	if st.Phase.Feasibility || max(ms.ScaledStationarity, ms.ScaledGap, ms.Cancellation/10) > 10*relaxed {
		return false
	}
	flat := s.penaltyScale()*st.Plan.Slope >= -100*(math.Abs(s.penaltyScale()*s.penalty(st.At.F, st.At.C))+1)*tolerance
	if !flat || !s.feasibleToRounding() {
		return false
	}
	for limit, side := range st.Members {
		if pull := -float64(side) * st.Multipliers[limit] * s.unit(limit); pull > tolerance*(st.Scales.Slope+min(1, s.objectiveSize())) && !s.isEquality(limit) {
			return false
		}
	}
	// Rounding may keep ‖∇L‖ large in the user's units. The larger it is there,
	// the smaller it must be in the scaled ones.
	users, residual := ms.Stationarity.ratio()/relaxed, s.scaledResidual()
	return users <= 10 ||
		users <= 1e3 && residual <= tolerance*(math.Abs(st.At.F)+st.Scales.Slope) ||
		residual <= max(1e-4*tolerance, 1e3*s.gradientError())*(s.objectiveUnit()+st.Scales.Slope)
}

// converged reports whether criterion 10 or 11 holds, with fitted multipliers if
// the point has come to rest and they are all that is missing.
func (s *Solver) converged() bool {
	if s.criterion() != 0 {
		return true
	}
	ms := &s.st.Measures
	atRest := ms.Violation.met() && ms.Correction.met() && ms.ScaledCorrection <= 1 && ms.Error > 0.3*s.st.Watch.LeastError
	return atRest && len(s.st.QP.Active) > 0 && s.fitMultipliers(func() bool { return s.criterion() != 0 })
}
