package engine_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

func TestMultipliersMatchClosedForms(t *testing.T) {
	// Each limit holds one variable away from its own minimum at 0, so that the
	// optimal objective is the sum of the squared limits, over the rows' factors.
	const squares = "a^2 + b^2 + c^2 + d^2 + e^2 + f^2 + g^2 + h^2 + k^2"
	for goal, sign := range map[string]float64{"min " + squares: 1, "max 7 - (" + squares + ")": -1} {
		problem := formulas(t, goal, "a:; b:; c:; d:; e:; f: min = 1.5; g: max = -2.5; h: min = 3, max = 3; k: start = 1, min = -1, max = 4",
			"floor: 2*a >= 2", "ceiling: b <= -2", "level: -c == 3", "low_end: 4 <= d <= 9", "high_end: -9 <= e/2 <= -2.5", "idle: a + k <= 50")
		for _, kind := range []engine.Differences{engine.ExactGradients, engine.Central} {
			r := solutionOf(t, problem, engine.Differentiation.Set(kind))
			wantAllClose(t, "x", r.X, []float64{1, -2, -3, 4, -5, 1.5, -2.5, 3, 0}, 1e-3)
			wantClose(t, "the objective", r.Objective, sign*72.5+3.5*(1-sign), 1e-6)
			wantAllClose(t, "the values", r.Values, []float64{2, -2, 3, 4, -2.5, 1}, 1e-3)
			wantAllClose(t, "the residuals", r.Residuals, []float64{0, 0, 0, 0, 0, 49}, 1e-4)
			testkit.Equal(t, fmt.Sprint(r.Binding), "[true true true true true false]")
			floats.Scale(sign, r.Multipliers)
			floats.Scale(sign, r.BoundMultipliers)
			wantAllClose(t, goal[:3]+": the multipliers, as if minimised,", r.Multipliers, []float64{1, -4, 6, 8, -20, 0}, 1e-3)
			wantAllClose(t, goal[:3]+": the bounds' multipliers", r.BoundMultipliers, []float64{0, 0, 0, 0, 0, 3, -5, 6, 0}, 1e-3)
		}
	}
}

func TestMultiplierIsTheOptimumsRateOfChange(t *testing.T) {
	const shift = 1e-4
	for seed := range 20 {
		d := newDice(seed)
		g := undisguised(plant(d, true))
		g.objectiveFactor = d.sign()
		precise := []engine.Option{engine.Tolerance.Set(1e-8), engine.ViolationBound.Set(1e-11)}
		for i, multiplier := range solutionOf(t, g.withGradients(), precise...).Multipliers {
			optimum := func(shift float64) float64 {
				problem := g.withGradients()
				limits := &problem.Constraints[i].Limits
				*limits = engine.Between(limits.Min()+shift, limits.Max()+shift)
				return solutionOf(t, problem, precise...).Objective
			}
			if rate := (optimum(shift) - optimum(-shift)) / (2 * shift); math.Abs(rate-multiplier) > 1e-3*(1+math.Abs(rate)) {
				t.Errorf("seed %d: constraint %d has the multiplier %g, but the optimum changes at the rate %g", seed, i, multiplier, rate)
			}
		}
	}
}

func TestResidualsAreNegativeWhereViolated(t *testing.T) {
	solver := solverFor(t, formulas(t, "min x", "x: start = 2", "floor: x >= 5", "ceiling: x <= 1", "level: x == 0.5", "range: -1 <= x <= 2.25"))
	solver.Step(t.Context())
	r, _ := solver.Result()
	wantAllClose(t, "the residuals", r.Residuals, []float64{-3, -1, 1.5, 0.25}, 0)
	testkit.Equal(t, r.Violation, 5.5)
}

func TestCountersCountEveryPoint(t *testing.T) {
	for _, c := range variedSolves(t) {
		var calls [3]int
		r := outcomeOf(t, watched(c.problem, func(order int, _ []float64) { calls[order]++ }), c.options...)
		want := engine.Evaluations{Objective: calls[0], Gradient: calls[1], Hessian: calls[2]}
		if calls[1] == 0 && r.Evaluations.Gradient > 0 { // by differences, each of which takes n values or more
			want.Gradient = min(r.Evaluations.Gradient, calls[0]/len(r.X))
		}
		if calls[2] == 0 && r.Evaluations.Hessian < calls[1] && slices.Contains(c.options, onSparsePath) { // by differences of gradients
			want.Hessian = r.Evaluations.Hessian
		}
		if r.Evaluations != want {
			t.Errorf("%s: the counters say %+v, but the functions saw %+v", c.name, r.Evaluations, want)
		}
	}
}

func TestDefaultStartIsThePointOfLeastNorm(t *testing.T) {
	var first []float64
	solutionOf(t, spiedOn(engine.Problem{
		Variables: []engine.Variable{
			{}, {Bounds: engine.AtLeast(2)}, {Bounds: engine.Between(-7, -3)}, {Bounds: engine.Between(-math.MaxFloat64, math.MaxFloat64)},
		},
		Objective: func(x []float64) float64 { return floats.Dot(x, x) },
	}, func(x []float64) {
		if first == nil {
			first = slices.Clone(x)
		}
	}))
	wantAllClose(t, "the start", first, []float64{0, 2, -3, 0}, 0)
}

func TestLargestFloatMeansNoBound(t *testing.T) {
	for _, none := range []float64{math.MaxFloat64, math.Inf(1)} {
		ray := oneVariable(engine.Variable{Bounds: engine.Between(-none, none)}, func(x float64) float64 { return x })
		testkit.Equal(t, outcomeOf(t, ray).Status, engine.StatusUnbounded)
	}
}

func TestProblemWithoutObjectiveFindsAFeasiblePoint(t *testing.T) {
	problem := problem71()
	problem.Objective, problem.Gradient = nil, nil
	for _, p := range []engine.Problem{problem, withoutGradients(problem)} {
		r := solutionOf(t, p)
		if floats.Prod(r.X) < 25-5e-7 || math.Abs(floats.Dot(r.X, r.X)-40) > 5e-7 || r.Objective != 0 {
			t.Errorf("got %+v", r)
		}
	}
}

func TestTerminationCriteria(t *testing.T) {
	for _, c := range variedSolves(t) {
		r, log := loggedOutcome(t, c.problem, c.options...)
		allowed := map[engine.Status][]int{engine.StatusOptimal: {10, 11}, engine.StatusAcceptable: {12}}[r.Status]
		if r.Status.Solved() != (r.Error == "") || r.Status.Solved() != slices.Contains(allowed, r.Termination) {
			t.Errorf("%s: %s with criterion %d and error %q", c.name, r.Status, r.Termination, r.Error)
		}
		if r.Status != engine.StatusOptimal {
			continue
		}
		last := eventsOfType[engine.Figures](log)[r.Iterations]
		if last.Criterion != r.Termination || slices.ContainsFunc(last.Checks, func(c engine.Check) bool { return !(c.Value <= c.Limit) }) {
			t.Errorf("%s ended on criterion %d, but its log shows %d: %+v", c.name, r.Termination, last.Criterion, last.Checks)
		}
	}
}

func TestUnreachableToleranceEndsAsAcceptable(t *testing.T) {
	r := solutionOf(t, formulas(t, "min 1e9*(exp(x) + exp(y) - 3.3*x - 0.7*y + (x - y)^2/7)", "x:; y:"), engine.Tolerance.Set(1e-12))
	testkit.Equal(t, r.Termination, 12)
	x, y := r.X[0], r.X[1]
	wantAllClose(t, "the gradient", []float64{math.Exp(x) - 3.3 + 2*(x-y)/7, math.Exp(y) - 0.7 - 2*(x-y)/7}, []float64{0, 0}, 1e-10)
}

func TestEvaluateAndGradientsKeepTheUsersSigns(t *testing.T) {
	problem, x := problem71(), []float64{1, 2, 3, 4}
	problem.Maximize = true
	for _, p := range []engine.Problem{problem, withoutGradients(problem)} {
		solver := solverFor(t, p)
		objective, values := solver.Evaluate(x)
		wantAllClose(t, "the values", append(values, objective), []float64{24, 30, 27}, 0)
		gradient, rows := solver.Gradients(x)
		wantAllClose(t, "the gradients", slices.Concat(gradient, rows[0].Values, rows[1].Values), []float64{28, 4, 5, 6, 24, 12, 8, 6, 2, 4, 6, 8}, 1e-5)

		objective, _ = solver.Evaluate(x[:3])
		if gradient, _ = solver.Gradients(x[:3]); !math.IsNaN(objective) || !math.IsNaN(gradient[0]) {
			t.Errorf("a point of the wrong size has the value %g and the gradient %g", objective, gradient)
		}
	}
}
