package barrier

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlptest"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

// begun returns a method at the problem's start, and its iterate.
func begun(t *testing.T, p *nlp.Problem, source nlp.HessianSource) (*Method, *nlp.Iterate) {
	t.Helper()
	f := nlptest.NewFixture(p)
	f.Options.LinearAlgebra, f.Options.Hessian = nlp.Sparse, source
	m, x := New(p, &f.Options, &f.Evaluator), slices.Clone(p.Start)
	m.MoveInside(x)
	f.MoveTo(t, x)
	m.Begin(&f.At)
	return m, &f.At
}

// run takes steps until one fails, and checks that each stays within the bounds.
func run(t *testing.T, m *Method, at *nlp.Iterate) (err error) {
	t.Helper()
	for steps := 0; steps < 300 && err == nil; steps++ {
		if _, err = m.Advance(at); !m.fits(at.Problem, len(m.bounds)) {
			t.Fatalf("step %d left the state %+v", steps, m.State)
		}
	}
	m.Report(at)
	return err
}

func TestTheStepsFindAQPsSolutionAndItsMultipliers(t *testing.T) {
	for _, source := range []nlp.HessianSource{nlp.GradientDifferences, nlp.QuasiNewton} {
		nlptest.Seeds(t, 30, func(t *testing.T, random *rand.Rand) {
			qp := nlptest.RandomQP(random)
			m, at := begun(t, qp.Problem, source)
			_ = run(t, m, at) // it stalls in rounding, since nothing ends it sooner
			nlptest.Near(t, "x", at.X, qp.Solution, 1e-5)
			nlptest.Near(t, "the multipliers", at.Multipliers, qp.Duals.Multipliers, 1e-4)
		})
	}
}

func TestRestorationEndsAtTheLeastSquaredViolation(t *testing.T) {
	p := nlptest.NewProblem([]float64{5, -3}, nlptest.Linear(1, 0),
		nlptest.Constraint{Function: nlptest.Linear(1, 1), Lower: 3, Upper: math.Inf(1)},
		nlptest.Constraint{Function: nlptest.Linear(1, 1), Lower: 1, Upper: 1})
	p.Lower[0] = 0
	m, at := begun(t, p, nlp.GradientDifferences)
	testkit.Equal(t, errors.Is(run(t, m, at), ErrLeastViolation), true)
	nlptest.Near(t, "the constraints", at.C, []float64{2, 2}, 1e-4)
	nlptest.Near(t, "their multipliers", at.Multipliers[2:], []float64{1, -1}, 1e-4)
}

func TestTheLowRankTermsAreTheBFGSMatrix(t *testing.T) {
	nlptest.Seeds(t, 10, func(t *testing.T, random *rand.Rand) {
		const n, size = 9, 0.7
		m, at := begun(t, nlptest.NewProblem(make([]float64, n), nlptest.Linear(make([]float64, n)...)), nlp.QuasiNewton)
		testkit.NoError(t, m.prepare(at))
		want := mat.NewSymDense(n, nil)
		for j := range n {
			want.SetSym(j, j, size)
		}
		for range 1 + random.IntN(mostSecants) {
			step, change := nlptest.Normal(random, n), nlptest.Normal(random, n)
			dense.Scale(math.Copysign(1, dense.Dot(step, change)), change)
			m.Secants = Secants{append(m.Secants.Steps, step...), append(m.Secants.Changes, change...), size}
			image := nlptest.Times(want, step)
			want.SymRankOne(want, -1/dense.Dot(step, image), mat.NewVecDense(n, image))
			want.SymRankOne(want, 1/dense.Dot(step, change), mat.NewVecDense(n, change))
		}
		m.loadSystem(at, 1)
		testkit.NoError(t, m.system.factor(shifts{}, mostThreshold, m.control()))
		x, got := nlptest.Normal(random, n), make([]float64, n)
		m.system.solve(nlptest.Times(want, x), nil, got, nil)
		dense.Scale(-1, got)
		nlptest.Near(t, "B⁻¹Bx", got, x, 1e-5)
	})
}

func TestTheFilterRefusesWhatAnyEntryDominates(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var filter Filter
	var added []Merit
	for range 200 {
		next := Merit{random.Float64(), random.Float64()}
		dominated := slices.ContainsFunc(added, func(m Merit) bool { return m.Violation < next.Violation && m.Barrier < next.Barrier })
		if testkit.Equal(t, filter.accepts(next), !dominated); !dominated {
			filter.add(next)
			added = append(added, next.withMargin())
		}
	}
	if len(filter.Violations) >= len(added) {
		t.Error("it keeps entries that others dominate")
	}
}
