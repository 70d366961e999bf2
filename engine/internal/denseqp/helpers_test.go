package denseqp_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/denseqp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlptest"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
)

const (
	seeds    = 60
	rounding = 1e-8
)

var inf = math.Inf(1)

// backEnd is a solver at a point, and the direction that it found last.
type backEnd struct {
	*denseqp.Solver
	*nlptest.Fixture
	direction subproblem.Direction
}

// newBackEnd returns one at the problem's start, with B the identity.
func newBackEnd(t *testing.T, p *nlp.Problem) *backEnd {
	t.Helper()
	b, pool := &backEnd{Fixture: nlptest.Evaluated(t, p)}, make(dense.Pool, denseqp.Room(p.N, p.M))
	b.Solver = denseqp.New(p, &b.Options, &b.Evaluator, &pool)
	b.direction.Init(p, &pool)
	return b
}

// newExactBackEnd returns one whose B is the QP's Hessian, with scales other than 1, which
// must not change a solution.
func newExactBackEnd(t *testing.T, random *rand.Rand, qp *nlptest.QP) *backEnd {
	t.Helper()
	b := newBackEnd(t, qp.Problem)
	for _, sizes := range [][]float64{b.Scaling.Variable, b.Scaling.Row} {
		for k := range sizes {
			sizes[k] = math.Exp2(2*random.Float64() - 1)
		}
	}
	if !b.setHessian(qp.Hessian, b.At.WorkingSet, 0) {
		t.Fatal("a positive definite Hessian was not taken")
	}
	return b
}

func (b *backEnd) setHessian(h mat.Symmetric, sides nlp.WorkingSet, leastShift float64) bool {
	return b.SetHessian(&subproblem.Curvature{At: &b.At, Scaling: &b.Scaling, Hessian: nlptest.Entries(h), WorkingSet: sides}, leastShift)
}

// request proposes a working set, with a penalty far above the multipliers of these tests.
func (b *backEnd) request(sides ...nlp.Side) *subproblem.Request {
	return &subproblem.Request{At: &b.At, Scaling: &b.Scaling, WorkingSet: sides, Penalty: 1e3}
}

// solve asks for a direction as the loop does.
func (b *backEnd) solve(r *subproblem.Request) *subproblem.Direction {
	if b.SolveEqualityQP(r, &b.direction); b.direction.Reason != "" {
		b.SolveElasticQP(r, &b.direction)
	}
	return &b.direction
}

// matrix returns B.
func (b *backEnd) matrix() *mat.SymDense {
	matrix := mat.NewSymDense(b.At.N, nil)
	for i, row := range b.Hessian() {
		for j, v := range row {
			matrix.SetSym(i, j, v)
		}
	}
	return matrix
}

func sameMatrix(t *testing.T, got, want mat.Matrix) {
	t.Helper()
	if !mat.EqualApprox(got, want, rounding) {
		t.Fatalf("B is\n%v\nwant\n%v", mat.Formatted(got), mat.Formatted(want))
	}
}

func diagonal(entries ...float64) *mat.DiagDense { return mat.NewDiagDense(len(entries), entries) }

// linear returns the constraint lower ≤ aᵀx ≤ upper.
func linear(lower, upper float64, a ...float64) nlptest.Constraint {
	return nlptest.Constraint{Function: nlptest.Linear(a...), Lower: lower, Upper: upper}
}

// linearProgram minimises gᵀx from the origin.
func linearProgram(g []float64, constraints ...nlptest.Constraint) *nlp.Problem {
	return nlptest.NewProblem(make([]float64, len(g)), nlptest.Linear(g...), constraints...)
}
