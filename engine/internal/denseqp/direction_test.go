package denseqp_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlptest"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

func isSolution(t *testing.T, d *subproblem.Direction, qp *nlptest.QP) {
	t.Helper()
	testkit.Equal(t, d.Failure, "")
	nlptest.Near(t, "step", d.Step, qp.Solution, rounding)
	nlptest.Near(t, "multipliers", d.Multipliers, qp.Duals.Multipliers, rounding)
	nlptest.Near(t, "estimates", d.Estimates, qp.Duals.Multipliers, rounding)
	for k, side := range qp.Duals.WorkingSet {
		if !qp.IsEquality(k) {
			testkit.Equal(t, d.Active[k], side)
		}
		if k >= qp.N {
			testkit.Equal(t, slices.Contains(d.Rows, k-qp.N), side != nlp.Inactive)
		}
	}
}

func TestTheRightWorkingSetGivesTheSolutionAtOnce(t *testing.T) {
	nlptest.Seeds(t, seeds, func(t *testing.T, random *rand.Rand) {
		qp := nlptest.RandomQP(random)
		b := newExactBackEnd(t, random, qp)
		d := b.solve(b.request(qp.Duals.WorkingSet...))
		testkit.Equal(t, d.Reason, "")
		isSolution(t, d, qp)
		nlptest.Close(t, "length", d.Length, floats.Norm(floats.DivTo(make([]float64, qp.N), qp.Solution, b.Scaling.Variable), 2), rounding)
	})
}

func TestTheElasticQPFindsTheSolutionFromAnyWorkingSet(t *testing.T) {
	nlptest.Seeds(t, seeds, func(t *testing.T, random *rand.Rand) {
		qp := nlptest.RandomQP(random)
		b := newExactBackEnd(t, random, qp)
		r := b.request()
		for range qp.N + qp.M {
			r.WorkingSet = append(r.WorkingSet, nlp.Side(random.IntN(3)-1))
		}
		given := fmt.Sprint(b.At.Point, b.At.Derivatives, b.At.Duals, b.Scaling, *r)
		b.SolveEqualityQP(r, &b.direction)
		b.SolveElasticQP(r, &b.direction)
		isSolution(t, &b.direction, qp)
		testkit.Equal(t, b.direction.Slack, 0)
		testkit.Equal(t, fmt.Sprint(b.At.Point, b.At.Derivatives, b.At.Duals, b.Scaling, *r), given)
	})
}

func TestTheEqualityQPSaysWhyItsStepWillNotDo(t *testing.T) {
	const no, low = nlp.Inactive, nlp.Lower
	for name, c := range map[string]struct {
		constraints []nlptest.Constraint
		sides       nlp.WorkingSet
		feasibility bool
		want        subproblem.Reason
	}{
		"parallel gradients":      {[]nlptest.Constraint{linear(1, 1, 1, 1), linear(2, 2, 2, 2)}, nlp.WorkingSet{no, no, low, low}, false, subproblem.Dependent},
		"huge multipliers":        {[]nlptest.Constraint{linear(0, 0, 1, 0), linear(1, 1, 1, 1e-4)}, nlp.WorkingSet{no, no, low, low}, false, subproblem.Dependent},
		"a constraint in the way": {[]nlptest.Constraint{linear(-inf, 0.5, 1, 0)}, nlp.WorkingSet{no, no, no}, false, subproblem.Blocked},
		"a slack is cheaper":      {[]nlptest.Constraint{linear(5, 5, 1, 0)}, nlp.WorkingSet{no, no, low}, true, subproblem.NoDescent},
	} {
		t.Run(name, func(t *testing.T) {
			b := newBackEnd(t, linearProgram([]float64{-1, -1}, c.constraints...))
			r := b.request(c.sides...)
			r.Feasibility, r.Quadratic = c.feasibility, 1
			b.SolveEqualityQP(r, &b.direction)
			testkit.Equal(t, b.direction.Reason, c.want)
		})
	}
}

func TestAnInequalityWithAMultiplierOfTheWrongSignIsDropped(t *testing.T) {
	b := newBackEnd(t, linearProgram([]float64{-2, 3}, linear(0, inf, 1, 0), linear(0, inf, 0, 1)))
	d := b.solve(b.request(0, 0, nlp.Lower, nlp.Lower))
	testkit.Equal(t, d.Reason, "")
	testkit.Equal(t, d.Dropped, 1)
	nlptest.Near(t, "step", d.Step, []float64{2, 0}, rounding)
	nlptest.Near(t, "multipliers", d.Multipliers, []float64{0, 0, 0, 3}, rounding)
}

func TestAStepWithoutConstraintsIsCutOffAtTheBounds(t *testing.T) {
	p := linearProgram([]float64{-2, -3})
	p.Upper[0] = 1
	b := newBackEnd(t, p)
	d := b.solve(b.request(0, 0))
	testkit.Equal(t, d.Reason, "")
	nlptest.Near(t, "step", d.Step, []float64{1, 3}, rounding)
}

func TestTheFeasibilityPhaseWeighsTheStepAgainstTheSlack(t *testing.T) {
	// ½d² + u + ½κu² with u = 5 − d is least at d = (1 + 5κ)/(1 + κ).
	b := newBackEnd(t, linearProgram([]float64{100}, linear(5, 5, 1)))
	r := b.request(0, nlp.Lower)
	r.Feasibility, r.Quadratic = true, 3
	d := b.solve(r)
	nlptest.Near(t, "step", d.Step, []float64{4}, rounding)
	nlptest.Close(t, "slack", d.Slack, 1, rounding)
	nlptest.Close(t, "saturation", d.Saturation, 4, rounding)
	testkit.Equal(t, fmt.Sprint(d.Slacks, d.Elastic), "[0] [true]")
}

func TestThePenaltyRisesUntilTheStepHalvesTheViolation(t *testing.T) {
	b := newBackEnd(t, linearProgram([]float64{0}, linear(50, 50, 1)))
	r := b.request(0, nlp.Lower)
	r.Penalty = 1
	if d := b.solve(r); d.Step[0] < 25 || d.Penalty <= 1 {
		t.Errorf("the step is %g of 50, with the penalty %g", d.Step[0], d.Penalty)
	}
}

func TestContradictoryConstraintsDoNotDriveThePenaltyUp(t *testing.T) {
	b := newBackEnd(t, linearProgram([]float64{0}, linear(1, inf, 1), linear(-inf, -1, 1)))
	r := b.request(0, nlp.Lower, nlp.Upper)
	d := b.solve(r)
	nlptest.Near(t, "step", d.Step, []float64{0}, rounding)
	nlptest.Close(t, "slack", d.Slack, 2, rounding)
	testkit.Equal(t, d.Penalty, r.Penalty)
}

func TestTheCorrectionIsTheShortestInTheMetricOfB(t *testing.T) {
	nlptest.Seeds(t, seeds, func(t *testing.T, random *rand.Rand) {
		qp := nlptest.RandomQP(random)
		b := newExactBackEnd(t, random, qp)
		b.solve(b.request(qp.Duals.WorkingSet...))
		step, change := nlptest.Normal(random, qp.N), nlptest.Normal(random, qp.M)

		// The KKT system of that problem, with an identity row for each inactive k.
		n, size := qp.N, 2*qp.N+qp.M
		system, right := mat.NewSymDense(size, nil), make([]float64, size)
		system.CopySym(qp.Hessian)
		for k, side := range qp.Duals.WorkingSet {
			if side == nlp.Inactive {
				system.SetSym(n+k, n+k, 1)
				continue
			}
			for j, v := range qp.Gradients[k] {
				system.SetSym(j, n+k, v)
			}
		}
		copy(right[2*n:], change)
		var solution mat.VecDense
		testkit.NoError(t, solution.SolveVec(system, mat.NewVecDense(size, right)))
		want := floats.AddTo(make([]float64, n), step, solution.RawVector().Data[:n])

		testkit.Equal(t, b.Correct(step, change), true)
		nlptest.Near(t, "corrected step", step, want, rounding)
		b.Invalidate()
		testkit.Equal(t, b.Correct(step, change), false)
	})
}

func TestFittedMultipliersAreThoseOfTheSolution(t *testing.T) {
	nlptest.Seeds(t, seeds, func(t *testing.T, random *rand.Rand) {
		qp := nlptest.RandomQP(random)
		b, fitted := newExactBackEnd(t, random, qp), nlp.NewDuals(qp.Problem, new(dense.Pool))
		b.MoveTo(t, qp.Solution)
		b.solve(b.request(b.At.WorkingSet...)) // the fit takes its scales from the last subproblem
		testkit.Equal(t, b.FitMultipliers(&b.At, &b.Scaling, &fitted), true)
		nlptest.Near(t, "multipliers", fitted.Multipliers, qp.Duals.Multipliers, rounding)
		sameMatrix(t, b.matrix(), qp.Hessian)
	})
}

func TestFittedMultipliersHaveTheRightSignAndBelongToBindingConstraints(t *testing.T) {
	p := linearProgram([]float64{-2, 3, 4}, linear(0, inf, 1, 0, 0), linear(0, inf, 0, 1, 0), linear(-1, inf, 0, 0, 1))
	b, fitted := newBackEnd(t, p), nlp.NewDuals(p, new(dense.Pool))
	copy(b.At.WorkingSet[p.N:], nlp.WorkingSet{nlp.Lower, nlp.Lower, nlp.Lower})
	testkit.Equal(t, b.FitMultipliers(&b.At, &b.Scaling, &fitted), true)
	nlptest.Near(t, "multipliers", fitted.Multipliers[p.N:], []float64{0, 3, 0}, rounding)
}

func TestASolveAllocatesNothingOnceItsMemoryHasGrown(t *testing.T) {
	b := newBackEnd(t, linearProgram([]float64{-1, -1}, linear(-inf, 0.5, 1, 0), linear(1, 1, 1, 1)))
	r := b.request(0, 0, 0, nlp.Lower)
	testkit.Equal(t, testing.AllocsPerRun(5, func() {
		b.SolveEqualityQP(r, &b.direction)
		b.SolveElasticQP(r, &b.direction)
	}), 0)
}
