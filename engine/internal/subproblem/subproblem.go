// Package subproblem is what the SQP loop asks of a back end: the solution of
//
//	minimise ∇fᵀd + ½dᵀBd   subject to the linearised constraints and the bounds,
//
// where the back end owns the Hessian B and its linear algebra.
package subproblem

import (
	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// Solver is a back end that solves the QP. It keeps no reference to what it is given, and
// changes only what a method says that it stores.
type Solver interface {
	Algebra

	// SolveEqualityQP holds the request's working set as equalities, and drops the
	// inequalities whose multipliers have the wrong sign. If that step will not do,
	// it stores the Reason, and SolveElasticQP must follow.
	SolveEqualityQP(r *Request, d *Direction)
	// SolveElasticQP solves the QP with all constraints and a penalised slack for each.
	SolveElasticQP(r *Request, d *Direction)

	// ResetHessian makes B a multiple of the identity in scaled units. The next
	// update may shrink a guessed size much further than another.
	ResetHessian(size float64, scaling *nlp.Scaling, guessed bool)
	// SetHessian makes B the given Hessian, convexified and shifted by at least
	// leastShift. It reports whether that could be done.
	SetHessian(c *Curvature, leastShift float64) bool
	// UpdateHessian teaches B the curvature along a step.
	UpdateHessian(s *Secant) Update
}

// Algebra is what every back end offers, the barrier method too.
type Algebra interface {
	// Correct adds to step the shortest one that changes each of the last direction's
	// Rows i by change[i], and reports whether it could.
	Correct(step, change []float64) bool
	// FitMultipliers stores the multipliers of the right sign that leave the least
	// ‖∇L‖ over the binding constraints, and reports whether it could.
	FitMultipliers(at *nlp.Iterate, scaling *nlp.Scaling, into *nlp.Duals) bool

	// Invalidate says that the derivatives have changed without an update.
	Invalidate()

	// Condition estimates the condition numbers of the working set's gradients and
	// of the scaled B.
	Condition(scaling *nlp.Scaling) (gradients, hessian float64)
	// Hessian returns B's lower triangle, or nil if the back end cannot afford to.
	Hessian() [][]float64

	// Snapshot returns a copy of the back end's state, or of B alone.
	Snapshot(hessianOnly bool) Snapshot
	// Restore gives a new back end a snapshot's state, which it does not trust. d is
	// the direction found last, or nil to take B alone.
	Restore(s Snapshot, d *Direction) error
}

// Snapshot is a back end's state, in a type of its own.
type Snapshot interface {
	// Variables returns the number of variables of the problem that it was taken for.
	Variables() int
}

// Request poses a subproblem.
type Request struct {
	At         *nlp.Iterate
	Scaling    *nlp.Scaling
	WorkingSet nlp.WorkingSet // the one proposed
	Overfull   bool           // more than n members were proposed, so they are dependent

	// In the feasibility phase the objective is left out, and a scaled slack u costs
	// u + ½·Quadratic·u². Otherwise its linear penalty starts at Penalty.
	Feasibility        bool
	Penalty, Quadratic float64
}

// Reason says why the equality QP's step will not do.
type Reason string

// The reasons.
const (
	Dependent Reason = "dependent"
	NoDescent Reason = "no-descent"
	Blocked   Reason = "blocked"
)

// Summary holds the figures of a [Direction].
type Summary struct {
	Reason  Reason    // empty for the equality QP's step
	Dropped int       // inequalities that it dropped
	Failure nlp.Cause // of the elastic QP, or empty
	// Saturation is the largest ratio of a multiplier to its slack's linear penalty.
	// From 1 on, the slack is in use.
	Saturation float64
	Slack      float64 // the scaled violation that the linearised constraints keep
	Length     float64 // ‖d‖, scaled
}

// Direction is a subproblem's solution.
type Direction struct {
	Summary
	Step        []float64      // d, within the bounds
	Bend        []float64      // c in the arc x + σd + σ²c, where it is known beforehand; else 0
	Multipliers []float64      // by k: the QP's own
	Active      nlp.WorkingSet // what the step holds; the gradients are independent
	Rows        []int          // the constraints among those
	Slacks      []int          // the constraints whose slacks are in use
	Elastic     []bool         // by constraint: it is one of Slacks
	Dependent   []bool         // by k: left out as a combination of others

	// These are for the loop to take over.
	Estimates []float64 // by k: of the problem's multipliers
	Penalty   float64   // the request's, as the elastic QP has changed it
}

// Init readies a zero direction, with memory from the pool.
func (d *Direction) Init(p *nlp.Problem, pool *dense.Pool) {
	n, m := p.N, p.M
	d.Step, d.Multipliers, d.Estimates = pool.Take(n), pool.Take(n+m), pool.Take(n+m)
	d.Bend = pool.Take(n)
	flags, rows := make([]bool, n+2*m), make([]int, 2*m)
	d.Active, d.Elastic, d.Dependent = make(nlp.WorkingSet, n+m), flags[:m:m], flags[m:]
	d.Rows, d.Slacks = rows[:0:m], rows[m:m]
}

// Curvature is the Lagrangian's Hessian at a point, and a working set to judge it on.
type Curvature struct {
	At         *nlp.Iterate
	Scaling    *nlp.Scaling
	Hessian    nlp.Hessian
	WorkingSet nlp.WorkingSet
}

// Secant is a step that has been taken.
type Secant struct {
	At      *nlp.Iterate // where it led, with the working set that it held
	Scaling *nlp.Scaling
	Step    []float64 // p
	Change  []float64 // y, the change of ∇L; the update may modify it
	// Growth, if not 0, is a factor for all of B, in place of the one that the step suggests.
	Growth float64
}

// Update says what was done to B after a step.
type Update string

// The kinds of update.
const (
	NoUpdate     Update = "none"
	BFGS         Update = "bfgs"
	PantojaMayne Update = "pantoja-mayne"
	Damped       Update = "damped"
	Restart      Update = "restart" // B must be reset before the next subproblem
	Exact        Update = "exact"
	GaussNewton  Update = "gauss-newton"
)
