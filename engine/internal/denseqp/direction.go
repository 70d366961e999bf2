package denseqp

import (
	"errors"
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/activeset"
	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
)

// Violations that the QP may ignore.
const (
	boundTolerance = 1e-13 // scaled; the step is cut off at the bounds anyway
	rowTolerance   = 1e-4  // of violation-bound, so that thousands of rows still meet it
	rowRounding    = 10 * nlp.Epsilon
)

// Outside the feasibility phase, a slack's quadratic penalty only makes the QP strictly
// convex: at the present violation it adds this share to the marginal cost.
const (
	quadraticShare = 0.1
	leastViolation = 1e-6 // keeps that penalty finite
)

const (
	dropShare      = 0.1  // of ‖∇L‖: wrong-signed multipliers below it wait, which prevents zigzagging
	projectedShare = 0.5  // of its gain, that a step cut off at the bounds must keep
	slackShare     = 0.5  // of the violation, that a step may keep without a higher penalty
	penaltyGrowth  = 10   // of the elastic penalty in each round
	uselessShare   = 1e-3 // of the violation: a round that removes less has gained nothing
)

// SolveEqualityQP implements [subproblem.Solver].
func (s *Solver) SolveEqualityQP(r *subproblem.Request, d *subproblem.Direction) {
	s.pose(r)
	d.Summary, d.Penalty = subproblem.Summary{}, r.Penalty
	if !s.qp.SolveEqualityQP(&s.data, r.WorkingSet) || r.Overfull {
		d.Reason = subproblem.Dependent
		return
	}
	if s.worthDropping(r) {
		d.Dropped = s.qp.DropWrongSigns(&s.data)
	}
	switch saturated := s.saturation() > 1; {
	case saturated && r.Feasibility:
		d.Reason = subproblem.NoDescent
	case saturated:
		d.Reason = subproblem.Dependent
	case s.qp.Crossed(&s.data, r.At.N), s.qp.Crossed(&s.data, 0) && !s.projectStep():
		d.Reason = subproblem.Blocked
	default:
		s.store(r, d)
	}
}

// SolveElasticQP implements [subproblem.Solver]. It raises the slacks' penalty until
// the step halves the violation, or that proves to be of no use.
func (s *Solver) SolveElasticQP(r *subproblem.Request, d *subproblem.Direction) {
	defer s.store(r, d)
	violation, largest := r.Scaling.Violation(r.At.C), nlp.Square(s.options.ScalingBound)
	for before := math.Inf(1); ; before = d.Slack {
		switch err := s.qp.SolveElasticQP(&s.data); {
		case errors.Is(err, activeset.ErrInfeasible):
			d.Failure = nlp.QPInfeasible
		case errors.Is(err, activeset.ErrSingular):
			d.Failure = nlp.WorkingSetSingular
		}
		d.Slack = 0
		for _, i := range s.qp.Slacks {
			d.Slack += s.qp.Slack(&s.data, i) * r.Scaling.Row[i]
		}
		if r.Feasibility || d.Slack <= slackShare*violation || d.Penalty >= largest || d.Failure != "" || s.evaluator.Stopped() {
			return
		}
		if before-d.Slack < uselessShare*violation {
			d.Penalty /= penaltyGrowth
			return
		}
		d.Penalty = min(penaltyGrowth*d.Penalty, largest)
		s.penaliseSlacks(r, d.Penalty)
		s.qp.Refactor(&s.data)
	}
}

// pose states the QP for a step from the request's point.
func (s *Solver) pose(r *subproblem.Request) {
	at, data := r.At, &s.data
	if s.linearise(at); r.Feasibility {
		data.Gradient = s.zero
	}
	for k := range data.Low {
		value, unit := at.Value(k), r.Scaling.Unit(k)
		data.Low[k], data.High[k], data.Scale[k] = at.Lower[k]-value, at.Upper[k]-value, 1/unit
		if k < at.N {
			data.Tolerance[k] = boundTolerance * unit
		} else {
			data.Tolerance[k] = max(rowTolerance*s.options.ViolationBound*min(1, unit, r.Scaling.Terms[k-at.N]), rowRounding*r.Scaling.Terms[k-at.N], nlp.Epsilon*r.Scaling.RowNorm[k-at.N])
		}
	}
	s.penaliseSlacks(r, r.Penalty)
}

func (s *Solver) penaliseSlacks(r *subproblem.Request, penalty float64) {
	linear, quadratic := 1.0, r.Quadratic
	if !r.Feasibility {
		linear, quadratic = penalty/r.Scaling.Objective, quadraticShare/max(r.Scaling.Violation(r.At.C), leastViolation)
	}
	for i, row := range r.Scaling.Row {
		s.data.LinearPenalty[i], s.data.QuadraticPenalty[i] = linear*row, linear*quadratic*row*row
	}
}

// worthDropping reports whether dropping the inequalities whose multipliers have the
// wrong sign gains more than keeping the working set would.
func (s *Solver) worthDropping(r *subproblem.Request) bool {
	wrong := 0.0
	for k, side := range s.qp.Side {
		if !s.qp.WrongSign(&s.data, k) {
			continue
		}
		if r.At.Distance(k, side) > s.data.Tolerance[k] || r.Feasibility {
			return true
		}
		if !s.negligible(r, k) {
			wrong += nlp.Square(s.qp.Multiplier[k] * r.Scaling.Unit(k))
		}
	}
	if wrong == 0 {
		return false
	}
	r.At.LagrangianGradient(s.u, s.qp.Multiplier, r.Feasibility)
	return math.Sqrt(wrong) > dropShare*r.Scaling.DualNorm(s.u) || s.qp.Crossed(&s.data, 0)
}

// negligible reports whether a multiplier is within multiplier-error of zero, in the
// user's units and the scaled ones.
func (s *Solver) negligible(r *subproblem.Request, k int) bool {
	size, allowed := math.Abs(s.qp.Multiplier[k]), s.options.MultiplierError
	return size <= allowed && (!s.options.Scaling || size*r.Scaling.Unit(k) <= allowed*r.Scaling.ObjectiveSize(r.At.F))
}

// projectStep cuts the step of a problem without constraints off at the bounds that
// it crosses, if it then keeps most of its gain, and reports whether it did.
func (s *Solver) projectStep() bool {
	if s.problem.M > 0 {
		return false
	}
	projected := s.u
	for j, d := range s.qp.D {
		projected[j] = nlp.Clamp(d, s.data.Low[j], s.data.High[j])
	}
	gain := func(d []float64) float64 { return -dense.Dot(s.data.Gradient, d) - s.qp.Curvature(s.root, d)/2 }
	if whole := gain(s.qp.D); !(whole > 0 && gain(projected) >= projectedShare*whole) {
		return false
	}
	copy(s.qp.D, projected)
	return true
}

func (s *Solver) saturation() (largest float64) {
	for _, i := range s.qp.Active {
		largest = max(largest, math.Abs(s.qp.Multiplier[s.problem.N+i])/s.data.LinearPenalty[i])
	}
	return largest
}

// store copies the QP's solution into d.
func (s *Solver) store(r *subproblem.Request, d *subproblem.Direction) {
	qp := &s.qp
	if nlp.FirstUndefined(qp.D) >= 0 || nlp.FirstUndefined(qp.Multiplier) >= 0 {
		d.Failure, qp.Factored = nlp.WorkingSetSingular, false
		clear(qp.D)
		clear(qp.Multiplier)
	}
	for j, step := range qp.D {
		d.Step[j] = nlp.Clamp(step, s.data.Low[j], s.data.High[j])
	}
	copy(d.Multipliers, qp.Multiplier)
	copy(d.Active, qp.Side)
	copy(d.Elastic, qp.Elastic)
	copy(d.Dependent, qp.Dependent)
	d.Rows, d.Slacks = append(d.Rows[:0], qp.Active...), append(d.Slacks[:0], qp.Slacks...)
	d.Saturation, d.Length = s.saturation(), r.Scaling.Norm(d.Step)
	s.estimateMultipliers(r, d)
}

// estimateMultipliers takes out of the QP's multipliers what the curvature added
// across the working set has put into them.
func (s *Solver) estimateMultipliers(r *subproblem.Request, d *subproblem.Direction) {
	if copy(d.Estimates, d.Multipliers); s.augmentation == 0 {
		return
	}
	for k, side := range d.Active {
		if side == nlp.Inactive || r.WorkingSet[k] == nlp.Inactive {
			continue
		}
		d.Estimates[k] -= s.augmentation * r.At.Rate(k, d.Step) / nlp.Square(r.Scaling.Unit(k))
		if float64(side)*d.Estimates[k] < 0 && !s.problem.IsEquality(k) {
			d.Estimates[k] = math.Copysign(math.SmallestNonzeroFloat64, float64(side))
		}
	}
	s.augmentation = 0
}
