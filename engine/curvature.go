package engine

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/qp"
)

// leaveSaddle checks the curvature at a stationary point. If the Lagrangian bends
// down along the binding limits, and a point in that direction is really better,
// it plans the jump there and reports so.
func (s *Solver) leaveSaddle() bool {
	if !s.opt.curvatureCheck || !s.hasHessian() || !s.mayEscape() {
		return false
	}
	// A limit without a multiplier may be left, but only one way. If both ways of a
	// direction are blocked, the second look holds all that bind.
	for _, holdAll := range [2]bool{false, true} {
		bend := s.negativeCurvature(s.work.direction, holdAll)
		if bend >= 0 {
			break
		}
		if s.descendAlong(s.work.direction, bend, StepCurvature) {
			s.safeguard("curvature", "The point is stationary but not a minimum, so the next step follows the downward curvature.")
			return true
		}
	}
	return false
}

func (s *Solver) mayEscape() bool { return s.st.Watch.Saddles < 20+s.n }

// jumpLower plans the jump to the trial, which shows that the present point is no minimum.
func (s *Solver) jumpLower(kind StepKind, length float64) {
	s.planEscape(kind, length)
	s.st.Watch.Saddles++
	s.st.Best.Acceptable = false
}

// negativeCurvature looks for a direction of scaled length 1 that keeps the firm
// limits binding, and returns the Lagrangian's curvature along it, or 0 if there is
// none that is clearly negative.
func (s *Solver) negativeCurvature(direction []float64, holdAll bool) float64 {
	st, firm := &s.st, s.work.wanted
	negligible := s.opt.tolerance * max(st.Scales.Slope, min(1, s.objectiveSize()))
	if st.Phase.Feasibility {
		negligible = s.opt.tolerance
	}
	if s.chooseFirm(firm, 10*negligible, holdAll) >= s.n {
		return 0
	}
	largest := s.evaluateHessian()
	if largest == 0 {
		return 0
	}
	r, free := s.freeFirst(firm)
	bends := func(augmentation, shift float64) bool {
		s.assemble(r, free, firm, augmentation*largest, shift)
		failed := r.Factor(free, s.work.sub.Control)
		if failed == free || s.stopped() {
			return false
		}
		clear(s.work.root)
		r.NegativeDirection(s.work.root, failed)
		return true
	}
	least := 1e-7*largest + negligible
	if !bends(1e2, least) || !bends(1e6, least) {
		return 0
	}
	// The direction bends at least as much as the shift, so the largest that fails is best.
	shift := largest / 2
	for shift > least && !s.stopped() && !bends(1e6, shift) {
		shift /= 30
	}
	for position, j := range r.Order {
		direction[j] = s.work.root[position]
	}
	dense.Scale(1/s.scaledNorm(direction), direction)
	bend := s.hessianAlong(direction)
	if !(bend < 0) {
		return 0
	}
	// A trace of every free variable lets the next steps leave the other saddles of
	// a symmetric point too, which would otherwise take a check each.
	trace := 0.05 * -bend / largest / math.Sqrt(float64(free))
	for _, j := range r.Order[:free] {
		x := st.At.X[j]
		direction[j] += s.displace(j, x, trace*st.Scales.Variable[j], 2) - x
	}
	return bend
}

// chooseFirm marks the equalities, and the limits whose scaled multipliers exceed
// least, or else all that bind. It returns how many are known to be independent.
func (s *Solver) chooseFirm(firm []qp.Side, least float64, holdAll bool) (independent int) {
	st := &s.st
	for limit, side := range st.QP.Side {
		firm[limit] = qp.Loose
		switch {
		case limit >= s.n && st.QP.Elastic[limit-s.n]:
			firm[limit] = side
		case s.isEquality(limit) || side != qp.Loose && math.Abs(st.Multipliers[limit])*s.unit(limit) > least:
			if firm[limit] = qp.Lower; side != qp.Loose {
				independent++
			}
		case holdAll:
			if _, distance := s.nearSide(limit); distance <= s.opt.tolerance {
				firm[limit] = qp.Lower
			}
		}
	}
	return independent
}

// hessianAlong returns dᵀHd for the Hessian last evaluated.
func (s *Solver) hessianAlong(d []float64) (bend float64) {
	for _, e := range s.work.entries {
		term := e.value * d[e.i] * d[e.j]
		if bend += term; e.i != e.j {
			bend += term
		}
	}
	return bend
}

// freeFirst returns a spare factor whose first variables are the loose ones, and
// their number.
func (s *Solver) freeFirst(sides []qp.Side) (r *dense.Cholesky, free int) {
	r = &s.work.spare
	last := s.n
	for j, side := range sides[:s.n] {
		position := free
		if side == qp.Loose {
			free++
		} else {
			last--
			position = last
		}
		r.Order[position], r.Position[j] = j, position
	}
	return r, free
}

// descendAlong tries both ways along a direction of negative curvature, back on
// the constraints after each try, for a point with a clearly lower penalty.
func (s *Solver) descendAlong(direction []float64, bend float64, kind StepKind) bool {
	st, trial := &s.st, &s.work.trial
	before := s.penalty(st.At.F, st.At.C)
	margin := 100*s.penaltyNoise() + 1e-9*math.Abs(before)
	for length := 1.0; length > 1e-3 && -bend*length*length/8 > margin; length /= 4 {
		for _, sign := range [2]float64{1, -1} {
			for j, x := range st.At.X {
				trial.X[j] = clamp(x+sign*length*direction[j], s.lower[j], s.upper[j])
			}
			for range 3 {
				if !s.evaluate(trial) {
					break
				}
				if s.guardedPenalty(trial) < before+bend*length*length/20-margin {
					s.jumpLower(kind, length)
					return true
				}
				if !s.pullBack(trial) {
					break
				}
			}
		}
	}
	return false
}

// guardedPenalty is the penalty with a real price on every violation, since the
// constraints that do not bind have next to no weight.
func (s *Solver) guardedPenalty(p *point) float64 {
	if s.st.Phase.Feasibility {
		return s.penalty(p.F, p.C)
	}
	return s.penalty(p.F, p.C) + 10*s.scaledViolation(p.C)*max(s.st.Scales.Slope, s.objectiveSize())
}

// pullBack moves a point towards where the held constraints have their present
// values, and reports whether there are any.
func (s *Solver) pullBack(p *point) bool {
	st, w := &s.st, &s.work
	if len(st.QP.Active) == 0 || !st.QP.Factored {
		return false
	}
	for _, i := range st.QP.Active {
		w.byRow[i] = st.At.C[i] - p.C[i]
	}
	st.QP.Correct(p.X, w.byRow)
	for j, x := range p.X {
		p.X[j] = clamp(x, s.lower[j], s.upper[j])
	}
	return firstUndefined(p.X) < 0
}
