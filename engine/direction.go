package engine

import (
	"errors"
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/qp"
)

const (
	firstPrice = 1e3 // of a slack: far above a scaled multiplier of a regular problem
	// A gradient this close to a combination of others is taken to be one.
	leastDependence = 1e-10
)

// plan describes the step that the subproblem has left in the QP's solver.
type plan struct {
	Reason   StepReason // why it is not the regular step
	Crowded  bool       // more limits were proposed than there are variables
	Released int
	Failure  string  // the name of the error, if the regularised QP failed
	Strain   float64 // the largest multiplier over its slack's price
	Slack    float64 // the scaled violation that the linearised constraints keep
	Length   float64 // ‖d‖, scaled
	Slope    float64 // the change of the penalty function's linear model along d
}

// poseSubproblem states the limits on a step from the present point.
func (s *Solver) poseSubproblem() {
	st, sub := &s.st, &s.work.sub
	st.Plan = plan{}
	sub.Gradient = s.goalGradient()
	sub.Dependence = max(leastDependence, 30*s.gradientError())
	sub.Control.Threads = s.opt.threads
	for limit := range sub.Low {
		value, unit := s.value(limit), s.unit(limit)
		sub.Low[limit], sub.High[limit], sub.Scale[limit] = s.lower[limit]-value, s.upper[limit]-value, 1/unit
		if limit < s.n {
			sub.Tolerance[limit] = 1e-13 * unit
		} else {
			sub.Tolerance[limit] = max(1e-4*s.opt.violationBound*min(1, unit), 10*epsilon*st.Scales.Terms[limit-s.n])
		}
	}
	s.scaleObjective()
	s.priceSlacks()
}

// priceSlacks sets what a unit of each constraint's slack costs, linearly and squared.
func (s *Solver) priceSlacks() {
	st, sub := &s.st, &s.work.sub
	price, bend := 1.0, st.Phase.Bend
	if !st.Phase.Feasibility {
		price, bend = st.Phase.Price/st.Scales.Objective, 0.1/max(s.scaledViolation(st.At.C), 1e-6)
	}
	for i, row := range st.Scales.Row {
		sub.Price[i], sub.Stiffness[i] = price*row, price*bend*row*row
	}
}

// regularStep solves the equality-constrained QP on the working set, and lets go
// of the inequalities with negative multipliers. It returns why that step will
// not do, or nothing.
func (s *Solver) regularStep() StepReason {
	st, sub := &s.st, &s.work.sub
	independent := st.QP.Hold(sub, s.work.wanted)
	if !independent || st.Plan.Crowded {
		return ReasonDependent
	}
	if s.worthLeavingFace() {
		st.Plan.Released = st.QP.Release(sub)
	}
	switch {
	case s.strain() > 1 && st.Phase.Feasibility:
		return ReasonNoDescent
	case s.strain() > 1:
		return ReasonDependent
	case st.QP.Crossed(sub, s.n), st.QP.Crossed(sub, 0) && !s.projectionWillDo():
		return ReasonBlocked
	}
	return ""
}

// worthLeavingFace reports whether letting go of the inequalities with negative
// multipliers gains more than staying on the face would.
func (s *Solver) worthLeavingFace() bool {
	st, sub := &s.st, &s.work.sub
	pull := 0.0
	for limit, side := range st.QP.Side {
		if !st.QP.WrongSign(sub, limit) {
			continue
		}
		if s.distance(limit, side) > sub.Tolerance[limit] || st.Phase.Feasibility {
			return true
		}
		if !s.negligible(limit) {
			pull += square(st.QP.Multiplier[limit] * s.unit(limit))
		}
	}
	if pull == 0 {
		return false
	}
	s.lagrangianGradient(s.work.residual, st.QP.Multiplier)
	return math.Sqrt(pull) > 0.1*s.scaledSlope(s.work.residual) || st.QP.Crossed(sub, 0)
}

// negligible reports whether a limit's multiplier is within multiplier-error of
// zero, in the user's units and the scaled ones.
func (s *Solver) negligible(limit int) bool {
	size := math.Abs(s.st.QP.Multiplier[limit])
	return size <= s.opt.multiplierError && (!s.opt.scaling || size*s.unit(limit) <= s.opt.multiplierError*s.objectiveSize())
}

// projectionWillDo reports whether the step, cut off at the bounds that it
// crosses, keeps most of what it gains. It then replaces the step.
func (s *Solver) projectionWillDo() bool {
	st, sub, cut := &s.st, &s.work.sub, s.work.direction
	if s.m > 0 {
		return false
	}
	for j, d := range st.QP.D {
		cut[j] = clamp(d, sub.Low[j], sub.High[j])
	}
	gain := func(d []float64) float64 { return -dense.Dot(sub.Gradient, d) - st.QP.Curvature(s.work.root, d)/2 }
	if whole := gain(st.QP.D); !(whole > 0 && gain(cut) >= 0.5*whole) {
		return false
	}
	copy(st.QP.D, cut)
	return true
}

// strain returns the largest ratio of a multiplier to its slack's price.
func (s *Solver) strain() (largest float64) {
	for _, i := range s.st.QP.Active {
		largest = max(largest, math.Abs(s.st.QP.Multiplier[s.n+i])/s.work.sub.Price[i])
	}
	return largest
}

// regularisedStep solves the QP with a slack for each constraint. It raises the
// slacks' price tenfold until the step makes headway on the violation, or that
// proves to be of no use.
func (s *Solver) regularisedStep() {
	st, sub := &s.st, &s.work.sub
	violation, dearest := s.scaledViolation(st.At.C), square(s.opt.scalingBound)
	for before := infinity; ; before = st.Plan.Slack {
		switch err := st.QP.Regularise(sub); {
		case errors.Is(err, qp.ErrInfeasible):
			st.Plan.Failure = ErrQPInfeasible.Error()
		case errors.Is(err, qp.ErrSingular):
			st.Plan.Failure = ErrWorkingSetSingular.Error()
		}
		st.Plan.Slack = 0
		for _, i := range st.QP.Slacks {
			st.Plan.Slack += st.QP.Slack(sub, i) * st.Scales.Row[i]
		}
		headway := st.Phase.Feasibility || st.Plan.Slack <= violation/2
		if headway || st.Phase.Price >= dearest || st.Plan.Failure != "" || s.stopped() {
			return
		}
		if before-st.Plan.Slack < 1e-3*violation {
			st.Phase.Price /= 10
			return
		}
		st.Phase.Price = min(10*st.Phase.Price, dearest)
		s.priceSlacks()
		st.QP.Reprice(sub)
	}
}

// adoptStep takes the working set and the multipliers from the subproblem.
func (s *Solver) adoptStep() {
	st, sub := &s.st, &s.work.sub
	if firstUndefined(st.QP.D) >= 0 || firstUndefined(st.QP.Multiplier) >= 0 {
		st.Plan.Failure = ErrWorkingSetSingular.Error()
		clear(st.QP.D)
		clear(st.QP.Multiplier)
		st.QP.Factored = false
	}
	for j, d := range st.QP.D {
		st.QP.D[j] = clamp(d, sub.Low[j], sub.High[j])
	}
	s.adoptFace(&st.QP)
	s.discountAugmentation()
	st.Plan.Strain, st.Plan.Length = s.strain(), s.scaledNorm(st.QP.D)
	if st.Plan.Strain < 0.01 {
		st.Phase.Price = max(st.Phase.Price/10, min(firstPrice, square(s.opt.scalingBound)))
	}
}

func (s *Solver) adoptFace(from *qp.Solver) {
	copy(s.st.Multipliers, from.Multiplier)
	for limit, side := range from.Side {
		if s.st.Members[limit] = side; s.isEquality(limit) {
			s.st.Members[limit] = qp.Lower
		}
	}
}
