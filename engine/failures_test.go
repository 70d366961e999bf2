package engine_test

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

// provocations lead to each error. Which of its near relations a stalled solve
// names turns on rounding, so most have a factor K that is tried at many sizes.
var provocations = []struct {
	kind        error
	status      engine.Status // empty if it may vary
	goal, start string
	constraints []string
	settings    []engine.Option
	says        []string // a pattern each: the cause in the user's names, and what to try
}{
	{
		engine.ErrObjectiveEvaluation, engine.StatusEvaluationError, "min log(flow - 5) + heat", "flow:; heat:", nil,
		nil, []string{"objective", "log", "Start where"},
	},
	{
		engine.ErrConstraintEvaluation, engine.StatusEvaluationError, "min flow^2", "flow:; heat:", []string{"cap: flow <= 1", "duty: sqrt(heat - 5) >= 1"},
		nil, []string{"duty", "sqrt", "Start where"},
	},
	{
		engine.ErrBadInitialGuess, engine.StatusInfeasible, "min flow^2 + heat^2", "flow:; heat:", []string{"duty: flow + heat >= 500", "cap: flow + heat <= -500"},
		nil, []string{"duty", "cap", "Relax"},
	},
	{
		engine.ErrPenaltyFunctionPointInfeasible, "", "min flow^2 + heat^2", "flow:; heat:", []string{"duty: flow + heat >= 0.1", "cap: flow + heat <= -0.1"},
		nil, []string{"duty", "cap", "(?i)relax"},
	},
	{
		engine.ErrQPInfeasible, engine.StatusFailed, "min flow^2 + heat^2", "flow:; heat:", []string{"duty: flow + heat >= 0.1", "cap: flow + heat <= -0.1"},
		[]engine.Option{engine.Recovery.Set(false)}, []string{"duty", "cap", "(?i)relax"},
	},
	{
		engine.ErrWorkingSetSingular, engine.StatusFailed, "min flow^2 + heat^2", "flow: start = 1, min = 0, max = 2; heat: start = 1, min = 0, max = 2",
		[]string{"duty: flow + heat >= 1e150*K^6"}, nil, []string{"duty", "scales"},
	},
	{
		engine.ErrLinearlyDependentGradients, engine.StatusFailed, "min K*max(3*flow - 1, -flow) + heat^2/9", "flow: start = -1.3; heat: start = 0.7",
		[]string{"balance: flow + heat == 1", "balance_again: 2*flow + 2*heat == 2"}, []engine.Option{engine.Recovery.Set(false)}, []string{"balance", "Remove"},
	},
	{
		engine.ErrNoAcceptableStepsize, engine.StatusFailed, "min K*abs(heat - 0.3*flow) + (1 - flow - heat)^2", "flow: start = -1.2; heat: start = 1", nil,
		[]engine.Option{engine.Recovery.Set(false)}, []string{"flow|heat", "smooth"},
	},
	{
		engine.ErrSingular, engine.StatusFailed, "min flow + heat", "flow: start = -1.2; heat: start = 1", []string{"pinch: K*(flow^2 + heat^2) <= 0"},
		[]engine.Option{engine.Verdicts.Set(false), engine.Scaling.Set(false), engine.Recovery.Set(false)}, []string{"pinch", "Restate|relax"},
	},
	{
		engine.ErrIllConditioned, engine.StatusFailed, "min K + abs(heat - 0.3) + (1 - flow)^2", "flow: start = -1.2; heat: start = 1", nil,
		[]engine.Option{engine.Recovery.Set(false)}, []string{"flow|heat", "scales"},
	},
	{
		engine.ErrLimitingAccuracy, engine.StatusFailed, "min flow + heat", "flow: start = -1.2; heat: start = 1", []string{"cusp: K*(flow^2 + heat^2) <= 0"},
		[]engine.Option{engine.Verdicts.Set(false), engine.Scaling.Set(false), engine.Recovery.Set(false), engine.Tolerance.Set(1e-3)}, []string{"flow|heat|cusp", "Restate"},
	},
	{
		engine.ErrTerminationCriteriaNotSatisfied, engine.StatusFailed, "min heat^2 - K*flow + 0*sqrt(1 - flow)", "flow:; heat: start = 0.7", nil,
		[]engine.Option{engine.Recovery.Set(false)}, []string{"flow|heat", "tolerance|another start"},
	},
	{
		engine.ErrTooManyIterations, engine.StatusIterationLimit, "min 100*(heat - flow^2)^2 + (1 - flow)^2", "flow: start = -1.2; heat: start = 1", nil,
		[]engine.Option{engine.MaxIterations.Set(3)}, []string{"3 iterations", "flow|heat", "max-iterations"},
	},
	{
		engine.ErrTooMuchTime, engine.StatusTimeLimit, "min sum(i in 1..60, cosh(flow[i] - i))", "flow: size = 60", nil,
		[]engine.Option{engine.MaxTime.Set(time.Nanosecond)}, []string{"1ns", "max-time"},
	},
	{
		engine.ErrUnbounded, engine.StatusUnbounded, "max flow - (heat - 1)^2", "flow:; heat:", nil,
		nil, []string{"Bound flow"},
	},
}

func TestEveryErrorIsProvoked(t *testing.T) {
	for _, c := range provocations {
		t.Run(c.kind.Error(), func(t *testing.T) {
			endings := map[string]int{}
			for exponent := 0.0; exponent <= 24; exponent += 0.125 {
				sized := strings.NewReplacer("K", fmt.Sprintf("%g", math.Pow(10, exponent)))
				constraints := slices.Clone(c.constraints)
				for i := range constraints {
					constraints[i] = sized.Replace(constraints[i])
				}
				problem, log := formulas(t, sized.Replace(c.goal), c.start, constraints...), &eventLog{level: engine.LevelFiner}
				r, err := engine.Solve(t.Context(), problem, append(slices.Clone(c.settings), engine.Logger(log))...)
				if endings[string(r.Status)+" "+r.Error]++; !errors.Is(err, c.kind) {
					continue
				}
				wantFailure(t, r, err, c.kind, cmp.Or(c.status, r.Status))
				wantBestPoint(t, problem, r, log)
				for _, pattern := range c.says {
					if !regexp.MustCompile(pattern).MatchString(r.Message) {
						t.Errorf("%q is missing from: %s", pattern, r.Message)
					}
				}
				return
			}
			t.Errorf("the solves ended otherwise: %v", endings)
		})
	}
}

// wantFailure checks that the error is of one kind only, and agrees with the result.
func wantFailure(t *testing.T, r engine.Result, err, kind error, status engine.Status) {
	t.Helper()
	if !errors.Is(err, kind) {
		t.Fatalf("got %s %s (%v), want %v", r.Status, r.Error, err, kind)
	}
	for _, other := range provocations {
		if errors.Is(err, other.kind) && !errors.Is(kind, other.kind) {
			t.Errorf("the error is %v too", other.kind)
		}
	}
	if status != engine.StatusInterrupted {
		testkit.Equal(t, r.Error, kind.Error())
	}
	testkit.Equal(t, r.Status, status)
	testkit.Equal(t, r.Termination, 0)
	testkit.Equal(t, r.Message, err.Error())
	testkit.Lacks(t, r.Message, "%!", "internally")
}

// wantBestPoint checks that a failed solve's result describes one point truly,
// and that no iterate was less violating, or feasible with a better objective.
func wantBestPoint(t *testing.T, problem engine.Problem, r engine.Result, log *eventLog) {
	t.Helper()
	iterations := eventsOfType[engine.Iteration](log)
	if len(iterations) == 0 {
		for j, v := range problem.Variables {
			testkit.Equal(t, r.X[j], v.Start)
		}
		return
	}
	objective, values := solverFor(t, problem).Evaluate(r.X)
	if objective != r.Objective || !slices.Equal(values, r.Values) {
		t.Errorf("the result has %g and %g, but its point gives %g and %g", r.Objective, r.Values, objective, values)
	}
	const feasible = 5e-7
	for _, it := range iterations {
		better := it.Objective != r.Objective && it.Objective < r.Objective != problem.Maximize
		if max(it.Violation, feasible) < r.Violation || it.Violation <= feasible && better {
			t.Errorf("the result has objective %g and violation %g, but passed %+v", r.Objective, r.Violation, it)
		}
	}
}

func TestEarlyEndReturnsTheBestPoint(t *testing.T) {
	for seed := range 60 {
		d := newDice(seed)
		g := undisguised(plant(d, false))
		g.objectiveFactor = d.sign()
		if r, log := loggedOutcome(t, g.withGradients(), engine.MaxIterations.Set(1+d.IntN(6))); !r.Status.Solved() {
			wantBestPoint(t, g.withGradients(), r, log)
		}
	}
}

func TestWrongGradientIsNoSuccess(t *testing.T) {
	problem := oneVariable(engine.Variable{Name: "flow", Start: 3}, func(x float64) float64 { return x * x })
	problem.Gradient = func(x, grad []float64) { grad[0] = -2 * x[0] }
	r, err := engine.Solve(t.Context(), problem)
	wantFailure(t, r, err, engine.ErrNoAcceptableStepsize, engine.StatusFailed)
	testkit.Contains(t, r.Message, "flow", "gradient")
}

func TestRefusedPointsShortenTheStep(t *testing.T) {
	for _, refusal := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
		for _, refuser := range []string{"objective", "constraint", "gradient"} {
			refused := 0
			guard := func(who string, x []float64, value float64) float64 {
				if who == refuser && x[0] < 0.9 {
					refused++
					return refusal
				}
				return value
			}
			problem := engine.Problem{
				Variables: []engine.Variable{{Start: 7.3}},
				Objective: func(x []float64) float64 { return guard("objective", x, math.Hypot(0.1, x[0]-1)) },
				Gradient:  func(x, grad []float64) { grad[0] = guard("gradient", x, (x[0]-1)/math.Hypot(0.1, x[0]-1)) },
				Constraints: []engine.Constraint{{
					Limits: engine.AtMost(100), Func: func(x []float64) float64 { return guard("constraint", x, x[0]) },
					Gradient: func(_, grad []float64) { grad[0] = 1 },
				}},
			}
			_, log := loggedOutcome(t, problem)
			refused = 0 // the log's diagnosis evaluates too
			r, logged := outcomeOf(t, problem), 0
			for _, f := range eventsOfType[engine.Figures](log) {
				logged += f.Undefined
			}
			if r.Status != engine.StatusOptimal || !isClose(r.X[0], 1, 1e-4) || refused == 0 || logged != refused {
				t.Errorf("the %s gave %g at %d points, %d were logged, and the solve is %s at %g", refuser, refusal, refused, logged, r.Status, r.X)
			}
		}
	}
}

func TestPanicsBecomeEvaluationErrors(t *testing.T) {
	for _, c := range []struct {
		kind error
		name string
		trap func(p *engine.Problem, spring func())
	}{
		{engine.ErrObjectiveEvaluation, "objective", func(p *engine.Problem, spring func()) {
			*p = spiedOn(*p, func([]float64) { spring() })
		}},
		{engine.ErrObjectiveEvaluation, "objective", func(p *engine.Problem, spring func()) {
			*p = spiedOn(withoutGradients(*p), func([]float64) { spring() })
		}},
		{engine.ErrObjectiveEvaluation, "objective", func(p *engine.Problem, spring func()) {
			p.Gradient = func(x, grad []float64) { spring(); problem71().Gradient(x, grad) }
		}},
		{engine.ErrConstraintEvaluation, "sphere", func(p *engine.Problem, spring func()) {
			p.Constraints[1].Func = func(x []float64) float64 { spring(); return floats.Dot(x, x) }
		}},
		{engine.ErrConstraintEvaluation, "product", func(p *engine.Problem, spring func()) {
			p.Constraints[0].Gradient = func(x, grad []float64) { spring(); problem71().Constraints[0].Gradient(x, grad) }
		}},
	} {
		// The panic comes at each call in turn, until the solve ends before it.
		for fatal, sprung := int64(1), true; sprung; fatal++ {
			var calls atomic.Int64
			problem, log := problem71(), &eventLog{level: engine.LevelFinest}
			c.trap(&problem, func() {
				if calls.Add(1) == fatal {
					panic("the licence has expired")
				}
			})
			solver := solverFor(t, problem, engine.Threads.Set(1+int(fatal%3)), engine.Logger(log))
			stepToEnd(t, solver)
			r, err := solver.Result()
			if sprung = r.Status != engine.StatusOptimal; sprung || fatal == 1 {
				wantFailure(t, r, err, c.kind, engine.StatusEvaluationError)
				testkit.Contains(t, r.Message, c.name, "the licence has expired")
				wantBestPoint(t, problem71(), r, log)
			} else if fatal <= int64(r.Evaluations.Gradient) {
				t.Errorf("a panic in call %d of the %s went unnoticed", fatal, c.name)
			}
		}
	}
}

func TestInvalidProblemsAreRefusedByName(t *testing.T) {
	for want, spoil := range map[string]func(*engine.Problem){
		"no variables":                  func(p *engine.Problem) { p.Variables = nil },
		"variable b: its start":         func(p *engine.Problem) { p.Variables[1].Start = math.NaN() },
		"variable c: its scale":         func(p *engine.Problem) { p.Variables[2].Scale = -1 },
		"variable d: its min 2":         func(p *engine.Problem) { p.Variables[3].Bounds = engine.Between(2, 1) },
		"variable x[1]: a bound is NaN": func(p *engine.Problem) { p.Variables[0] = engine.Variable{Bounds: engine.AtMost(math.NaN())} },
		"product: it has no Limits":     func(p *engine.Problem) { p.Constraints[0].Limits = engine.Limits{} },
		"product: its bounds allow no":  func(p *engine.Problem) { p.Constraints[0].Limits = engine.AtLeast(math.Inf(1)) },
		"sphere: it has no Func":        func(p *engine.Problem) { p.Constraints[1].Func = nil },
		"Structure does not fit":        func(p *engine.Problem) { p.Model = formulas(t, "min x", "x:", "c: x >= 0").Model },
	} {
		problem := problem71()
		spoil(&problem)
		r, err := engine.Solve(t.Context(), problem)
		testkit.ErrorContains(t, err, want)
		testkit.Equal(t, r.Status, "")
	}
}

func TestPanicInAModelIsAnEvaluationError(t *testing.T) {
	for fatal := range 3 { // in its values, gradients or Hessian
		problem := watched(formulas(t, "min cosh(flow - 1)", "flow:"), func(order int, x []float64) {
			if order == fatal && x[0] != 0 {
				panic("the table ends here")
			}
		})
		r, err := engine.Solve(t.Context(), problem)
		wantFailure(t, r, err, engine.ErrObjectiveEvaluation, engine.StatusEvaluationError)
		testkit.Contains(t, r.Message, "the table ends here")
	}
}

func TestUndefinedDerivativeAtTheStartIsNamed(t *testing.T) {
	problem := problem71()
	problem.Constraints[1].Gradient = func(_, grad []float64) { grad[2] = math.NaN() }
	r, err := engine.Solve(t.Context(), problem)
	wantFailure(t, r, err, engine.ErrConstraintEvaluation, engine.StatusEvaluationError)
	testkit.Contains(t, r.Message, "sphere", "derivative")
}
