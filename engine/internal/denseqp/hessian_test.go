package denseqp_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/minconnlp/minconnlp-tui/engine/internal/denseqp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlptest"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

// update returns the kind of update, and y as the update has changed it.
func (b *backEnd) update(p, y []float64) (subproblem.Update, []float64) {
	y = slices.Clone(y)
	return b.UpdateHessian(&subproblem.Secant{At: &b.At, Scaling: &b.Scaling, Step: p, Change: y}), y
}

// bfgs returns B − BppᵀB/pᵀBp + yyᵀ/pᵀy.
func bfgs(b mat.Symmetric, p, y []float64) *mat.SymDense {
	n, bp := len(p), nlptest.Times(b, p)
	next := mat.NewSymDense(n, nil)
	next.SymRankOne(b, -1/floats.Dot(p, bp), mat.NewVecDense(n, bp))
	next.SymRankOne(next, 1/floats.Dot(p, y), mat.NewVecDense(n, y))
	return next
}

func TestAResetGivesAMultipleOfTheIdentityInScaledUnits(t *testing.T) {
	b := newBackEnd(t, linearProgram([]float64{1, 1}))
	copy(b.Scaling.Variable, []float64{10, 0.5})
	b.ResetHessian(3, &b.Scaling, false)
	sameMatrix(t, b.matrix(), diagonal(0.03, 12))
	_, condition := b.Condition(&b.Scaling)
	nlptest.Close(t, "condition", condition, 1, rounding)
}

func TestTheUpdateIsBFGSWhereTheCurvatureSuffices(t *testing.T) {
	nlptest.Seeds(t, seeds, func(t *testing.T, random *rand.Rand) {
		qp := nlptest.RandomQP(random)
		b := newExactBackEnd(t, random, qp)
		b.solve(b.request(qp.Duals.WorkingSet...)) // reorders the factor
		p := nlptest.Normal(random, qp.N)
		y := floats.AddScaledTo(make([]float64, qp.N), nlptest.Times(qp.Hessian, p), 3, p)
		kind, _ := b.update(p, y)
		testkit.Equal(t, kind, subproblem.BFGS)
		sameMatrix(t, b.matrix(), bfgs(qp.Hessian, p, y))
	})
}

func TestNegativeCurvatureIsRaisedToPowellsShare(t *testing.T) {
	for want, p := range map[subproblem.Update][]float64{subproblem.Damped: {0.1, 1}, subproblem.PantojaMayne: {1, 0.1}} {
		b := newBackEnd(t, linearProgram([]float64{1, 1}, linear(0, 0, 1, 0)))
		b.At.WorkingSet[2] = nlp.Lower
		kind, y := b.update(p, []float64{-1, -2})
		testkit.Equal(t, kind, want)
		nlptest.Close(t, "pᵀy", floats.Dot(p, y), 0.2*floats.Dot(p, p), rounding)
		sameMatrix(t, b.matrix(), bfgs(diagonal(1, 1), p, y))
	}
}

func TestBStaysPositiveDefiniteWhateverTheStepsShow(t *testing.T) {
	nlptest.Seeds(t, seeds, func(t *testing.T, random *rand.Rand) {
		qp := nlptest.RandomQP(random)
		b := newExactBackEnd(t, random, qp)
		copy(b.At.WorkingSet, qp.Duals.WorkingSet)
		for range 4 {
			p := nlptest.Normal(random, qp.N)
			_, y := b.update(p, nlptest.Normal(random, qp.N))
			nlptest.Near(t, "Bp", nlptest.Times(b.matrix(), p), y, 1e-6)
			testkit.Equal(t, new(mat.Cholesky).Factorize(b.matrix()), true)
		}
	})
}

func TestSizingShrinksAllOfBUnlessScalingIsOff(t *testing.T) {
	for _, c := range []struct {
		scaling, guessed bool
		curvature, want  float64 // along the step, and then across it
	}{{true, false, 0.8, 0.8}, {true, true, 0.25, 0.25}, {true, true, 5, 1}, {false, true, 0.25, 1}} {
		b := newBackEnd(t, linearProgram([]float64{1, 1}))
		b.Options.Scaling = c.scaling
		b.ResetHessian(1, &b.Scaling, c.guessed)
		b.update([]float64{1, 0}, []float64{c.curvature, 0})
		sameMatrix(t, b.matrix(), diagonal(c.curvature, c.want))
	}
}

func TestAStepThatShowsNothingLeavesBAlone(t *testing.T) {
	for _, c := range []struct{ p, y float64 }{{0, 1}, {1e-17, 1}, {1, math.NaN()}, {1, inf}, {1e200, 1}} {
		b := newBackEnd(t, linearProgram([]float64{1, 1}))
		kind, _ := b.update([]float64{c.p, 0}, []float64{c.y, 0})
		testkit.Equal(t, kind, subproblem.NoUpdate)
		sameMatrix(t, b.matrix(), diagonal(1, 1))
	}
}

func TestAnUpdateThatRuinsTheConditionAsksForARestart(t *testing.T) {
	b := newBackEnd(t, linearProgram([]float64{1, 1}))
	kind, _ := b.update([]float64{1, 0}, []float64{1e25, 0})
	testkit.Equal(t, kind, subproblem.Restart)
}

func TestCurvatureAddedAcrossTheWorkingSetChangesNeitherStepNorEstimates(t *testing.T) {
	// x + y − x² + y² with x = 1 is least at y = −½, where its slope along x is −1.
	b := newBackEnd(t, linearProgram([]float64{1, 1}, linear(1, 1, 1, 0)))
	r := b.request(0, 0, nlp.Lower)
	testkit.Equal(t, b.setHessian(diagonal(-2, 2), r.WorkingSet, 0), true)
	d := b.solve(r)
	nlptest.Near(t, "step", d.Step, []float64{1, -0.5}, rounding)
	nlptest.Near(t, "estimates", d.Estimates, []float64{0, 0, -1}, rounding)
}

func TestAnIndefiniteHessianIsShiftedByAModestMultipleOfItsLeastEigenvalue(t *testing.T) {
	nlptest.Seeds(t, seeds, func(t *testing.T, random *rand.Rand) {
		const n = 5
		h := mat.NewSymDense(n, nlptest.Normal(random, n*n))
		h.SetSym(0, 0, -1)
		var eigen mat.EigenSym
		testkit.Equal(t, eigen.Factorize(h, false), true)
		needed := -eigen.Values(nil)[0]

		b := newBackEnd(t, linearProgram(make([]float64, n)))
		testkit.Equal(t, b.setHessian(h, b.At.WorkingSet, 0), true)
		shift := b.matrix().At(0, 0) - h.At(0, 0)
		if shift <= needed || shift > 50*needed {
			t.Fatalf("the shift is %g, where %g is needed", shift, needed)
		}
		for j := range n {
			h.SetSym(j, j, h.At(j, j)+shift)
		}
		sameMatrix(t, b.matrix(), h)
	})
}

func TestTheLeastShiftIsInScaledUnits(t *testing.T) {
	b := newBackEnd(t, linearProgram([]float64{1, 1}))
	b.Scaling.Variable[1] = 2
	testkit.Equal(t, b.setHessian(diagonal(1, 3), b.At.WorkingSet, 8), true)
	sameMatrix(t, b.matrix(), diagonal(9, 5))
}

func TestARestoredBackEndGoesOnBitForBit(t *testing.T) {
	nlptest.Seeds(t, seeds, func(t *testing.T, random *rand.Rand) {
		qp := nlptest.RandomQP(random)
		original, restored := newExactBackEnd(t, random, qp), newBackEnd(t, qp.Problem)
		restored.Fixture = original.Fixture
		d := original.solve(original.request(qp.Duals.WorkingSet...))
		testkit.NoError(t, restored.Restore(original.Snapshot(false), d))

		p, y := nlptest.Normal(random, qp.N), nlptest.Normal(random, qp.N)
		goOn := func(b *backEnd) string {
			correction := make([]float64, qp.N)
			b.Correct(correction, slices.Repeat([]float64{1}, qp.M))
			b.update(p, y)
			return fmt.Sprint(correction, *b.solve(b.request(qp.Duals.WorkingSet...)))
		}
		testkit.Equal(t, goOn(restored), goOn(original))
	})
}

func TestRestoreRefusesASnapshotThatDoesNotFit(t *testing.T) {
	for name, damage := range map[string]func(*denseqp.Snapshot){
		"a variable twice":        func(s *denseqp.Snapshot) { s.Factors.Order[0] = s.Factors.Order[1] },
		"an unknown variable":     func(s *denseqp.Snapshot) { s.Factors.Order[0] = 2 },
		"a short R":               func(s *denseqp.Snapshot) { s.Factors.R = s.Factors.R[1:] },
		"a short Q":               func(s *denseqp.Snapshot) { s.Factors.Q = s.Factors.Q[1:] },
		"too many free variables": func(s *denseqp.Snapshot) { s.Free = 3 },
		"too few free variables":  func(s *denseqp.Snapshot) { s.Free = 1 },
	} {
		p := linearProgram([]float64{1, 1}, linear(1, 1, 1, 2))
		b := newBackEnd(t, p)
		d := b.solve(b.request(0, 0, nlp.Lower))
		snapshot := b.Snapshot(false).(*denseqp.Snapshot)
		damage(snapshot)
		if newBackEnd(t, p).Restore(snapshot, d) == nil {
			t.Errorf("a snapshot with %s was taken", name)
		}
	}
}
