// Package denseqp is the back end for problems of up to about a thousand variables.
// It keeps B as a Cholesky factor, which BFGS updates in O(n²), and solves the
// subproblems with package activeset.
package denseqp

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/activeset"
	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
)

// Solver is a [subproblem.Solver].
type Solver struct {
	problem   *nlp.Problem
	options   *nlp.Options
	evaluator *nlp.Evaluator // only asked how precise the gradients are, and whether to stop

	qp      activeset.Solver
	guessed bool    // B is a scaled identity whose size no step has tested
	shift   float64 // the multiple of the identity last added to the exact Hessian

	augmentation float64 // the multiple of NNᵀ in B, until the multipliers have been cleared of it
	data         activeset.Problem
	zero         []float64
	u, root, bp  []float64
	fit          *fitter
}

// Room returns what [New] takes from a pool.
func Room(n, m int) int { return 8*n + 6*m + activeset.Room(n, m) }

// New returns a back end with B the identity.
func New(p *nlp.Problem, options *nlp.Options, evaluator *nlp.Evaluator, pool *dense.Pool) *Solver {
	n, m, s := p.N, p.M, new(Solver)
	s.problem, s.options, s.evaluator = p, options, evaluator
	data := &s.data
	data.Low, data.High, data.Scale, data.Tolerance = pool.Take(n+m), pool.Take(n+m), pool.Take(n+m), pool.Take(n+m)
	data.LinearPenalty, data.QuadraticPenalty = pool.Take(m), pool.Take(m)
	data.Rows.Start, data.Rows.Columns, data.Control.Stop = p.RowStart, p.Columns, evaluator.Stopped
	s.zero, s.u, s.root, s.bp = pool.Take(n), pool.Take(n), pool.Take(n), pool.Take(n)
	s.qp.Init(n, m, pool)
	return s
}

// leastDependence is how close to a combination of others a gradient must be to count
// as one, unless its own error times errorMargin is larger.
const (
	leastDependence = 1e-10
	errorMargin     = 30
)

// linearise points the QP at an iterate's derivatives.
func (s *Solver) linearise(at *nlp.Iterate) {
	data := &s.data
	data.Gradient, data.Rows.Values, data.Control.Threads = at.Gradient, at.Jacobian, s.options.Threads
	data.Dependence = max(leastDependence, errorMargin*s.evaluator.GradientError())
	if data.Linear = at.Linear; s.evaluator.Differenced() {
		data.Linear = nil // differences of a linear function are not quite constant
	}
}

// Correct implements [subproblem.Solver], in B's metric.
func (s *Solver) Correct(step, change []float64) bool {
	if s.qp.Factored {
		s.qp.Correct(step, change)
	}
	return s.qp.Factored
}

// Invalidate implements [subproblem.Solver].
func (s *Solver) Invalidate() { s.qp.Factored = false }

// Condition implements [subproblem.Solver].
func (s *Solver) Condition(scaling *nlp.Scaling) (gradients, hessian float64) {
	return s.qp.Condition(), s.hessianCondition(scaling)
}

// hessianCondition estimates the scaled B's condition number from R's diagonal.
func (s *Solver) hessianCondition(scaling *nlp.Scaling) float64 {
	least, most := math.Inf(1), 0.0
	for position, j := range s.qp.R.Order {
		if !s.problem.IsEquality(j) {
			pivot := math.Abs(s.qp.R.Pivot(position)) * scaling.Variable[j]
			least, most = min(least, pivot), max(most, pivot)
		}
	}
	return max(1, nlp.Square(most/least))
}

// Hessian implements [subproblem.Solver], in O(n³).
func (s *Solver) Hessian() [][]float64 {
	return s.qp.R.Product(dense.Control{Threads: s.options.Threads})
}

var _ subproblem.Solver = (*Solver)(nil)
