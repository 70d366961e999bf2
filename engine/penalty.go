package engine

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
)

const (
	weightMargin = 1.2  // a weight is at least this many times its multiplier
	leastWeight  = 1e-3 // scaled; no violation is free
)

// penalty returns the function that the line search lowers, over the objective's
// scale: f + Σ weight·violation. In the feasibility phase it is what the slacks
// would cost, so that the subproblem is its model.
func (s *Solver) penalty(objective float64, values []float64) float64 {
	sum := objective
	if s.st.Phase.Feasibility {
		sum = 0
	}
	for i, c := range values {
		sum += s.violationCost(i, c)
	}
	return sum
}

func (s *Solver) violationCost(i int, value float64) float64 {
	v := s.violation(i, value)
	if s.st.Phase.Feasibility {
		v *= s.st.Scales.Row[i]
		return v + s.st.Phase.Bend*v*v/2
	}
	return s.st.Weights[i] * v
}

// penaltyScale turns the penalty into Φ.
func (s *Solver) penaltyScale() float64 {
	if s.st.Phase.Feasibility {
		return 1
	}
	return s.st.Scales.Objective
}

// penaltyNoise returns the change of the penalty that rounding alone may cause.
func (s *Solver) penaltyNoise() float64 {
	st := &s.st
	size, weights := math.Abs(st.At.F), st.Weights
	if st.Phase.Feasibility {
		size, weights = 0, st.Scales.Row
	}
	for i, side := range st.Members[s.n:] {
		if side != 0 {
			size += weights[i] * st.Scales.Terms[i]
		}
	}
	return 10 * s.opt.functionPrecision * size
}

// scaleObjective sets s so that the objective's gradient, and with it the
// multipliers, are of moderate size. It moves within scaling-bound of the base,
// which automatic scaling revises when that is not enough.
func (s *Solver) scaleObjective() {
	sc, bound := &s.st.Scales, max(s.opt.scalingBound, 1/s.opt.scalingBound)
	size := max(sc.Slope, sc.Curvature*min(1, s.scaledViolation(s.st.At.C)), s.leastSlope())
	if s.opt.scaling && (size > sc.Base*bound || size < sc.Base/bound) {
		sc.Base = size
	}
	sc.Objective = 1 / clamp(size, sc.Base/bound, sc.Base*bound)
}

// updateWeights keeps each weight above its multiplier, so that the step descends.
// A weight rises at once, and falls only after a step that made real progress.
func (s *Solver) updateWeights() {
	st := &s.st
	if !st.Phase.Feasibility {
		progress := s.work.move.length > 0 && st.Watch.Idle == 0
		for i, weight := range st.Weights {
			multiplier := math.Abs(st.QP.Multiplier[s.n+i])
			needed := weightMargin*multiplier + leastWeight*st.Scales.Row[i]/st.Scales.Objective
			switch {
			case st.QP.Elastic[i]:
				st.Weights[i] = multiplier // the step may raise this violation, at exactly this price
			case weight < needed:
				st.Weights[i] = needed
			case progress:
				st.Weights[i] = min((weight+needed)/2, math.Sqrt(weight*needed)*3)
			}
		}
	}
	st.Plan.Slope = s.predictedChange(st.QP.D)
}

// predictedChange returns the change of the penalty along d if all functions were
// linear. By convexity it is no less than the directional derivative.
func (s *Solver) predictedChange(d []float64) (change float64) {
	if !s.st.Phase.Feasibility {
		change = dense.Dot(s.st.Gradient, d)
	}
	for i, c := range s.st.At.C {
		change += s.violationCost(i, c+s.work.sub.Rows.Dot(i, d)) - s.violationCost(i, c)
	}
	return change
}
