package nlp_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlptest"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

const rounding = 1e-12

var inf = math.Inf(1)

// model has the objective x²y + z, and the constraints yz and x³ in a sparse pattern.
type model struct{}

func (model) Values(x, constraints []float64) float64 {
	constraints[0], constraints[1] = x[1]*x[2], x[0]*x[0]*x[0]
	return x[0]*x[0]*x[1] + x[2]
}

func (model) Gradients(x, objective, jacobian []float64) {
	copy(objective, []float64{2 * x[0] * x[1], x[0] * x[0], 1})
	copy(jacobian, []float64{x[2], x[1], 3 * x[0] * x[0]})
}

func (model) Hessian(x []float64, weight float64, multipliers []float64, add func(i, j int, value float64)) {
	add(0, 0, weight*2*x[1])
	add(1, 0, weight*2*x[0])
	add(2, 1, multipliers[0])
	add(0, 0, multipliers[1]*6*x[0])
}

// modelProblem starts at (2, 3, 5), where yz = 15 is 5 too large and x³ = 8 is 1 too small.
func modelProblem() *nlp.Problem {
	p := nlptest.NewProblem([]float64{2, 3, 5}, nlp.Function{}, nlptest.Constraint{Lower: -inf, Upper: 10}, nlptest.Constraint{Lower: 9, Upper: 9})
	p.Constraints, p.NewModel = nil, func() nlp.Model { return model{} }
	p.RowStart, p.Columns = []int{0, 2, 3}, []int{1, 2, 0}
	return p
}

func valueOnly(value func(x []float64) float64) nlp.Function { return nlp.Function{Value: value} }

func free(f nlp.Function) nlptest.Constraint {
	return nlptest.Constraint{Function: f, Lower: -inf, Upper: inf}
}

func TestAMaximisationNegatesTheObjectiveAlone(t *testing.T) {
	plain := nlptest.NewProblem([]float64{1, 2}, nlptest.Linear(3, 4), free(nlptest.Linear(5, 6)))
	differenced := nlptest.NewProblem([]float64{1, 2}, valueOnly(plain.Objective.Value), free(nlptest.Linear(5, 6)))
	for _, p := range []*nlp.Problem{plain, differenced, modelProblem()} {
		least := nlptest.Evaluated(t, p).At
		p.Maximize = true
		most := nlptest.Evaluated(t, p).At
		testkit.Equal(t, most.F, -least.F)
		testkit.Equal(t, most.Gradient[1], -least.Gradient[1])
		testkit.Equal(t, p.Signed(most.F), least.F)
		testkit.Equal(t, fmt.Sprint(most.C, most.Jacobian), fmt.Sprint(least.C, least.Jacobian))
		testkit.Equal(t, math.Signbit(p.Signed(0)), false)
	}
}

func TestAGradientArrivesZeroed(t *testing.T) {
	adding := nlp.Function{Value: func(x []float64) float64 { return x[0] }, Gradient: func(_, gradient []float64) { gradient[0]++ }}
	f := nlptest.Evaluated(t, nlptest.NewProblem([]float64{1, 1}, adding, free(adding), free(adding)))
	f.MoveTo(t, []float64{2, 2})
	testkit.Equal(t, fmt.Sprint(f.At.Gradient, f.At.Jacobian), "[1 0] [1 0 1 0]")
	testkit.Equal(t, f.Evaluator.Counts, nlp.Counts{Objective: 2, Gradient: 2})
}

func TestOnlyAFixedVariableMayLackADerivative(t *testing.T) {
	p := nlptest.NewProblem([]float64{0, 0}, nlptest.Linear(inf, 1), free(nlptest.Linear(math.NaN(), 2)))
	f := nlptest.NewFixture(p)
	testkit.Equal(t, f.Evaluator.Differentiate(&f.At.Point, &f.At.Derivatives), false)
	p.Lower[0], p.Upper[0] = 0, 0
	testkit.Equal(t, f.Evaluator.Differentiate(&f.At.Point, &f.At.Derivatives), true)
	testkit.Equal(t, fmt.Sprint(f.At.Gradient, f.At.Jacobian), "[0 1] [0 2]")
}

func TestUndefinedValuesAreFoundAndDoNotStopTheSolve(t *testing.T) {
	logarithm := valueOnly(func(x []float64) float64 { return math.Log(x[0]) })
	for _, x := range []float64{0, -1} {
		f := nlptest.NewFixture(nlptest.NewProblem([]float64{x}, logarithm, free(nlptest.Linear(1)), free(logarithm)))
		testkit.Equal(t, f.Evaluator.Evaluate(&f.At.Point), false)
		testkit.Equal(t, fmt.Sprint(f.At.UndefinedRows()), fmt.Sprint([]int{nlp.ObjectiveRow, 1}))
		testkit.Equal(t, f.Evaluator.Stopped(), false)
	}
}

func TestAPanicStopsTheSolveAndNamesItsFunction(t *testing.T) {
	fine, failing := nlptest.Linear(1), valueOnly(func([]float64) float64 { panic("no licence") })
	givingUp := valueOnly(func([]float64) float64 { panic(fmt.Errorf("%w: no disk", nlp.ErrObjectiveEvaluation)) })
	for _, c := range []struct {
		objective, second nlp.Function
		cause             nlp.Cause
		message           string
	}{
		{failing, fine, nlp.ObjectiveEvaluation, "The objective panicked: no licence"},
		{fine, failing, nlp.ConstraintEvaluation, "Constraint c2 panicked: no licence"},
		{fine, nlp.Function{Value: fine.Value, Gradient: func(_, g []float64) { g[1] = 0 }}, nlp.ConstraintEvaluation, "Constraint c2 panicked: runtime error"},
		{givingUp, fine, nlp.ObjectiveEvaluation, "ObjectiveEvaluation: no disk"},
	} {
		f := nlptest.NewFixture(nlptest.NewProblem([]float64{1}, c.objective, free(fine), free(c.second), free(fine)))
		testkit.Equal(t, f.Evaluator.Evaluate(&f.At.Point) && f.Evaluator.Differentiate(&f.At.Point, &f.At.Derivatives), false)
		testkit.Equal(t, f.Evaluator.Stopped(), true)
		testkit.Equal(t, f.Evaluator.Panic.Cause, c.cause)
		testkit.Contains(t, f.Evaluator.Panic.Message, c.message)
	}
}

func TestAProbeIsNotCountedAndItsPanicStopsNothing(t *testing.T) {
	f := nlptest.NewFixture(nlptest.NewProblem([]float64{0}, valueOnly(func(x []float64) float64 { return []float64{7}[int(x[0])] })))
	testkit.Equal(t, f.Evaluator.Probe([]float64{0}).F, 7)
	testkit.Equal(t, math.IsNaN(f.Evaluator.Probe([]float64{1}).F), true)
	testkit.Equal(t, math.IsNaN(f.Evaluator.Probe([]float64{0, 0}).F), true)
	testkit.Equal(t, f.Evaluator.Stopped(), false)
	testkit.Equal(t, f.Evaluator.Counts, nlp.Counts{})
}

func TestNothingIsEvaluatedAfterACancellationOrTheDeadline(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, stop := range []func(*nlp.Evaluator){
		func(e *nlp.Evaluator) { e.Context = ctx },
		func(e *nlp.Evaluator) { e.Deadline = time.Now().Add(-time.Second) },
	} {
		f := nlptest.NewFixture(modelProblem())
		stop(&f.Evaluator)
		testkit.Equal(t, f.Evaluator.Evaluate(&f.At.Point) || f.Evaluator.Differentiate(&f.At.Point, &f.At.Derivatives), false)
		testkit.Equal(t, f.Evaluator.Counts, nlp.Counts{})
	}
}

func TestTheHessianIsTheDerivativeOfTheLagrangiansGradient(t *testing.T) {
	for _, c := range []struct{ maximize, feasibility bool }{{false, false}, {true, false}, {false, true}} {
		p, d := modelProblem(), []float64{1, -2, 0.5}
		p.Maximize = c.maximize
		f := nlptest.Evaluated(t, p)
		copy(f.At.Multipliers, []float64{1, 0, 0, -3, 7})
		got := f.Evaluator.Hessian(&f.At, c.feasibility).Along(d)

		// The gradient is quadratic, so a central difference is exact.
		want, gradient := 0.0, make([]float64, p.N)
		for _, sign := range []float64{1, -1} {
			f.MoveTo(t, []float64{2 + sign*d[0], 3 + sign*d[1], 5 + sign*d[2]})
			f.At.LagrangianGradient(gradient, f.At.Multipliers, c.feasibility)
			want += sign * nlptest.Linear(gradient...).Value(d) / 2
		}
		nlptest.Close(t, fmt.Sprintf("curvature with %+v", c), got, want, rounding)
	}
}

func TestTheHessianLeavesOutFixedVariablesAndUndefinedEntries(t *testing.T) {
	p := modelProblem()
	p.Lower[1], p.Upper[1] = 3, 3
	f := nlptest.Evaluated(t, p)
	copy(f.At.Multipliers[p.N:], []float64{1, math.NaN()})
	if got := f.Evaluator.Hessian(&f.At, false); !slices.Equal(got, nlp.Hessian{{I: 0, J: 0, Value: 6}}) {
		t.Errorf("the Hessian is %v", got)
	}
}

func TestAskingForDifferencesGivesUpTheHessianUnlessItIsAskedForToo(t *testing.T) {
	f := nlptest.NewFixture(modelProblem())
	testkit.Equal(t, f.Evaluator.HasHessian(), true)
	f.Options.Differentiation = nlp.Central
	testkit.Equal(t, f.Evaluator.HasHessian(), false)
	f.Options.Hessian = nlp.ExactHessian
	testkit.Equal(t, f.Evaluator.HasHessian(), true)
	testkit.Equal(t, nlptest.NewFixture(nlptest.NewProblem([]float64{0}, nlptest.Linear(1))).Evaluator.HasHessian(), false)
}
