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

	Cancellation float64 // what the gradients' errors could hide of the scaled ‖∇L‖, over its limit
	Blur         float64 // the error of the objective's finite differences, over the limit on ‖∇L‖
	Error        float64 // the scaled Kuhn-Tucker error
	Threshold    float64 // δ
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

	residual := s.scaledSlope(s.work.residual)
	freeSlope, finest := s.measureForces()
	if ms.Blur = 0; s.differenced() && (opt.differentiation != ExactGradients || s.problem.Gradient == nil) {
		ms.Blur = s.differenceError() * math.Abs(st.At.F) / finest / ms.Stationarity.Limit
	}
	// A steep start or a stiff direction must not excuse the others, beyond their rounding.
	unit := min(size, max(st.Scales.Level, math.Abs(st.At.F))+1e-7*st.Scales.Curvature)
	allowed := tolerance * (unit + freeSlope)
	ms.ScaledStationarity, ms.Cancellation = residual/allowed, s.multiplierNoise()/allowed
	ms.ScaledViolation = s.smallRowViolation() / max(opt.violationBound, 10*epsilon)
	ms.ScaledGap = gap / tolerance
	ms.ScaledCorrection = st.Plan.Length / (tolerance * (s.scaledNorm(st.At.X) + 1))
	ms.Error = s.scaledViolation(st.At.C) + gap + residual/(min(size, max(1, math.Abs(st.At.F)))+st.Scales.Slope)
	s.shrinkThreshold(ms.Error)
}

// measureForces notes the largest slope that each variable has felt. Over those not
// at a bound, it returns the objective's scaled slope and the least size.
func (s *Solver) measureForces() (freeSlope, finest float64) {
	st, sc := &s.st, &s.st.Scales
	finest = infinity
	for j, g := range st.Gradient {
		if force := max(math.Abs(g), math.Abs(s.work.residual[j])); force > sc.Force[j] {
			sc.Force[j] = force
		}
		if st.Members[j] == qp.Loose {
			freeSlope += square(g * sc.Variable[j])
			finest = min(finest, sc.Variable[j])
		}
	}
	return min(math.Sqrt(freeSlope), sc.Slope), finest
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
			users := max(1, math.Abs(s.value(limit)))
			if limit < s.n {
				force = max(force, multiplier/reference)
			} else {
				_, values := s.work.sub.Rows.Row(limit - s.n)
				force = max(force, multiplier*dense.Norm(values)/reference)
				users = max(users, 1e-7*st.Scales.Terms[limit-s.n]) // huge terms leave a distance in rounding
			}
			gap = max(gap, min(force, distance/min(s.unit(limit), users)))
			gap = max(gap, multiplier*distance/(100*s.objectiveUnit())) // what reaching the limit would gain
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

func (s *Solver) smallRowsHold() bool {
	return s.smallRowViolation() <= 10*max(s.opt.violationBound, 10*epsilon)
}
