package engine

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/qp"
)

// measures says how far the present point is from meeting the criteria.
type measures struct {
	// In the user's units.
	Violation, Multipliers, Stationarity, Complementarity, Correction Check

	// In scaled units, each over its limit.
	ScaledViolation, ScaledStationarity, ScaledGap, ScaledCorrection float64

	Blur      float64 // the error of the objective's finite differences, over the limit on ‖∇L‖
	Error     float64 // the scaled Kuhn-Tucker error
	Threshold float64 // δ
}

func (c Check) met() bool { return c.Value <= c.Limit }

func (c Check) ratio() float64 {
	if c.Value == 0 {
		return 0
	}
	return c.Value / c.Limit
}

// measure takes the figures of criteria 10 and 11 at the present point.
func (s *Solver) measure() {
	st, ms, opt := &s.st, &s.st.Measures, &s.opt
	s.lagrangianGradient(s.work.residual, st.Multipliers)
	if st.Phase.Feasibility {
		copy(s.work.residual, st.Gradient) // these multipliers are not the problem's
	}
	size, tolerance := s.objectiveSize(), opt.tolerance
	negative, product, gap := s.measureMultipliers(size)
	ms.Violation = Check{ConditionViolation, s.totalViolation(st.At.C), opt.violationBound}
	ms.Multipliers = Check{ConditionMultipliers, negative, opt.multiplierError}
	ms.Stationarity = Check{ConditionStationarity, dense.Norm(s.work.residual), tolerance * (1 + dense.Norm(st.Gradient))}
	ms.Complementarity = Check{ConditionComplementarity, math.Abs(product), opt.violationBound * opt.multiplierError * float64(s.m)}
	ms.Correction = Check{ConditionCorrection, dense.Norm(st.QP.D), tolerance * (dense.Norm(st.At.X) + tolerance)}

	freeSlope, finest := 0.0, infinity
	for j, g := range st.Gradient {
		if force := &st.Scales.Force[j]; math.Abs(g) > *force || math.Abs(s.work.residual[j]) > *force {
			*force = max(math.Abs(g), math.Abs(s.work.residual[j]))
		}
		if st.Members[j] == qp.Loose {
			freeSlope += square(g * st.Scales.Variable[j])
			finest = min(finest, st.Scales.Variable[j])
		}
	}
	if ms.Blur = 0; s.differenced() && (opt.differentiation != Exact || s.problem.Gradient == nil) {
		ms.Blur = s.differenceError() * math.Abs(st.At.F) / finest / ms.Stationarity.Limit
	}
	residual := s.scaledSlope(s.work.residual)
	ms.ScaledViolation = s.smallRowViolation() / opt.violationBound
	ms.ScaledStationarity = (residual + s.multiplierNoise()) / (tolerance * (min(size, max(tune("unitf", 1), math.Abs(st.At.F))+tune("stiff", 1e-7)*st.Scales.Curvature) + math.Sqrt(freeSlope)))
	ms.ScaledGap = gap / tolerance
	ms.ScaledCorrection = st.Plan.Length / (tolerance * (s.scaledNorm(st.At.X) + 1))
	ms.Error = s.scaledViolation(st.At.C) + gap + residual/(min(size, max(1, math.Abs(st.At.F)))+st.Scales.Slope)
	s.shrinkThreshold(ms.Error)
}

// measureMultipliers returns, for the inequalities, the most negative multiplier's
// size, λᵀg, and the gap: how far from binding those are that carry weight.
func (s *Solver) measureMultipliers(size float64) (negative, product, gap float64) {
	st := &s.st
	if st.Phase.Feasibility {
		return 0, 0, 0
	}
	reference := min(size, 1) + dense.Norm(st.Gradient)
	for limit, side := range st.Members {
		if side == qp.Loose || s.isEquality(limit) {
			continue
		}
		multiplier, distance := float64(side)*st.Multipliers[limit], s.distance(limit, side)
		negative = max(negative, -multiplier)
		product += multiplier * distance
		if distance > 0 {
			force := multiplier * s.unit(limit) / (size + st.Scales.Slope)
			if limit < s.n {
				force = max(force, multiplier/reference)
			} else {
				_, values := s.work.sub.Rows.Row(limit - s.n)
				force = max(force, multiplier*dense.Norm(values)/reference)
			}
			gap = max(gap, min(force, distance/min(s.unit(limit), max(1, math.Abs(s.value(limit))))))
		}
	}
	return negative, product, gap
}

// multiplierNoise returns the scaled ‖∇L‖ that the gradients' errors could hide.
// Large multipliers can make a combination of mere errors cancel any gradient.
func (s *Solver) multiplierNoise() (noise float64) {
	for _, i := range s.st.QP.Active {
		noise += square(s.st.Multipliers[s.n+i] * s.st.Scales.Norm[i])
	}
	return s.gradientError() * math.Sqrt(noise)
}

// smallRowViolation returns the violation of the constraints whose values are
// small by nature, relative to their size. The user's units ask too little of them.
func (s *Solver) smallRowViolation() (worst float64) {
	sc := &s.st.Scales
	for i, c := range s.st.At.C {
		if v := s.violation(i, c); v > 0 && s.opt.scaling {
			worst = max(worst, v/max(sc.Peak[i], sc.Terms[i], v))
		}
	}
	return worst
}

// feasible reports whether the violation is within its bound, in both units.
func (s *Solver) feasible() bool {
	return s.totalViolation(s.st.At.C) <= s.opt.violationBound && s.smallRowViolation() <= 10*s.opt.violationBound
}

// feasibleToRounding is feasible, forgiving each constraint the rounding of its terms.
func (s *Solver) feasibleToRounding() bool {
	sum := 0.0
	for i, c := range s.st.At.C {
		// Terms that have run away from their size at the start excuse nothing.
		excused := min(10*s.opt.functionPrecision*s.st.Scales.Terms[i], max(s.st.Scales.Coarse[i], s.opt.violationBound*max(1, math.Abs(c))))
		sum += max(0, s.violation(i, c)-excused)
	}
	return sum <= s.opt.violationBound && s.smallRowViolation() <= 10*s.opt.violationBound
}

// checks returns the conditions of criterion 10 or 11. The last sums up the same
// in scaled units.
func (s *Solver) checks(criterion int) [5]Check {
	ms := &s.st.Measures
	last, scaled := ms.Complementarity, max(ms.ScaledGap, ms.Blur)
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

// acceptable reports whether criterion 12 may be claimed for a solve that has
// stalled. It asks for more than a vanishing slope: the point must be feasible to
// rounding, and stationary to ten times the tolerance or to the gradient's noise.
func (s *Solver) acceptable() bool {
	st, ms := &s.st, &s.st.Measures
	if st.Phase.Feasibility || max(ms.ScaledStationarity, ms.ScaledGap) > 10 {
		return false
	}
	flat := s.penaltyScale()*st.Plan.Slope >= -100*(math.Abs(s.penaltyScale()*s.penalty(st.At.F, st.At.C))+1)*s.opt.tolerance
	if !flat || !s.feasibleToRounding() {
		return false
	}
	s.lagrangianGradient(s.work.residual, st.Multipliers)
	for limit, side := range st.Members {
		if float64(side)*st.Multipliers[limit] < 0 && !s.isEquality(limit) &&
			math.Abs(st.Multipliers[limit])*s.unit(limit) > s.opt.tolerance*(st.Scales.Slope+min(1, s.objectiveSize())) {
			return false
		}
	}
	// In the user's units the rounding of a stiff or badly scaled problem may be large.
	return ms.Stationarity.ratio() <= 10 || ms.Stationarity.ratio() <= 1e3 && s.scaledSlope(s.work.residual) <= s.opt.tolerance*(math.Abs(st.At.F)+st.Scales.Slope) ||
		s.scaledSlope(s.work.residual) <= tune("waive", 1e-2)*s.opt.tolerance*(max(math.Abs(st.At.F), min(1, s.objectiveSize()))+st.Scales.Slope)
}
