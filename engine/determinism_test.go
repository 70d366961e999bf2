package engine_test

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

// exactly spells out events or a result, less the time taken, so that different
// bits give different text.
func exactly(v any) string {
	switch v := v.(type) {
	case engine.Result:
		return fmt.Sprint(v.Status, v.Termination, v.Error, v.Message, v.Objective, v.Violation, v.Iterations, v.Evaluations,
			v.X, v.BoundMultipliers, v.Values, v.Residuals, v.Multipliers, v.Binding)
	case []engine.Event:
		var text strings.Builder
		for _, event := range v {
			switch e := event.(type) {
			case engine.Started: // it lists the settings
			case engine.Finished:
				fmt.Fprintln(&text, exactly(e.Result), e.Findings)
			default:
				fmt.Fprintf(&text, "%+v\n", e)
			}
		}
		return text.String()
	}
	return fmt.Sprint(v)
}

func wantSameBits[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	gotLines, wantLines := strings.Split(exactly(got), "\n"), strings.Split(exactly(want), "\n")
	for k := range min(len(gotLines), len(wantLines)) {
		if gotLines[k] != wantLines[k] {
			t.Fatalf("%s differs in line %d:\ngot  %.2000s\nwant %.2000s", what, k+1, gotLines[k], wantLines[k])
		}
	}
	testkit.Equal(t, len(gotLines), len(wantLines))
}

type solveCase struct {
	name    string
	problem engine.Problem
	options []engine.Option
}

func (c solveCase) with(more ...engine.Option) []engine.Option { return slices.Concat(c.options, more) }

var onSparsePath engine.Option = engine.LinearAlgebra.Set(engine.SparseAlgebra)

// variedSolves take every kind of step, safeguard and ending between them.
func variedSolves(t *testing.T) (cases []solveCase) {
	for seed := range 24 {
		d, source := newDice(seed), derivativeSources[seed%len(derivativeSources)]
		g := undisguised(plant(d, seed%3 == 0))
		disguises[seed%len(disguises)].apply(d, g)
		cases = append(cases, solveCase{fmt.Sprint("planted ", seed), source.problem(g), []engine.Option{source.option}})
	}
	for _, c := range faultKinds {
		cases = append(cases, solveCase{c.name, formulas(t, c.goal, c.variables, c.constraints...), nil})
	}
	for _, c := range safeguardCases {
		cases = append(cases, solveCase{c.name, formulas(t, c.goal, c.variables, c.constraints...), c.options})
	}
	for k := 0; k < len(cases); k += 3 {
		if c := cases[k]; !slices.Contains(c.options, onSparsePath) {
			cases = append(cases, solveCase{c.name + ", sparse", c.problem, c.with(onSparsePath, engine.MaxIterations.Set(25))})
		}
	}
	// Many linear rows stay factored from one iteration to the next.
	return append(cases, solveCase{"linear rows", chainProblem(t, 40, 16), nil})
}

// watchedModel shows spy each point at which a model computes anything.
type watchedModel struct {
	engine.Model
	engine.HessianEvaluator
	spy func(order int, x []float64)
}

func (m watchedModel) NewEvaluator() engine.Evaluator {
	m.HessianEvaluator, _ = m.Model.NewEvaluator().(engine.HessianEvaluator)
	return m
}

func (m watchedModel) Values(x, constraints []float64) float64 {
	m.spy(0, x)
	return m.HessianEvaluator.Values(x, constraints)
}

func (m watchedModel) Gradients(x, objective, jacobian []float64) {
	m.spy(1, x)
	m.HessianEvaluator.Gradients(x, objective, jacobian)
}

func (m watchedModel) Hessian(x []float64, weight float64, multipliers []float64, add func(i, j int, value float64)) {
	m.spy(2, x)
	m.HessianEvaluator.Hessian(x, weight, multipliers, add)
}

// watched returns the problem with a spy on its values, which are of order 0, and
// on its first and second derivatives.
func watched(p engine.Problem, spy func(order int, x []float64)) engine.Problem {
	if p.Model != nil {
		p.Model = watchedModel{Model: p.Model, spy: spy}
		return p
	}
	if gradient := p.Gradient; gradient != nil {
		p.Gradient = func(x, grad []float64) {
			spy(1, x)
			gradient(x, grad)
		}
	}
	return spiedOn(p, func(x []float64) { spy(0, x) })
}

// pathOf returns every point at which the solve evaluates anything, and its result.
// Between the steps it calls pause, whose evaluations are left out.
func pathOf(t *testing.T, c solveCase, log *eventLog, pause func(*engine.Solver)) string {
	var path []string
	options := c.options
	if log != nil {
		options = c.with(engine.Logger(log))
	}
	solver := solverFor(t, watched(c.problem, func(order int, x []float64) { path = append(path, fmt.Sprint(order, x)) }), options...)
	for more := true; more; more = solver.Step(t.Context()) {
		length := len(path)
		pause(solver)
		path = path[:length]
	}
	pause(solver)
	r, _ := solver.Result()
	// A logged solve ends with a diagnosis, which may evaluate more.
	values := 0
	end := slices.IndexFunc(path, func(line string) bool {
		if line[0] == '0' {
			values++
		}
		return values == r.Evaluations.Objective
	})
	return strings.Join(append(path[:end+1], exactly(r)), "\n")
}

func TestSameIteratesHeadlessLoggedAndStepped(t *testing.T) {
	for _, c := range variedSolves(t) {
		t.Run(c.name, func(t *testing.T) {
			logged, stepped := &eventLog{level: engine.LevelFinest}, &eventLog{level: engine.LevelFinest}
			inspect := func(s *engine.Solver) {
				r, _ := s.Result()
				floats.AddConst(0.37, r.X)
				s.Evaluate(r.X)
				s.Gradients(r.X)
				s.Matrices()
				s.Diagnose()
				s.Clone()
				testkit.NoError(t, s.Save(io.Discard))
				testkit.NoError(t, s.Set(s.Options()))
			}
			headless := pathOf(t, c, nil, func(*engine.Solver) {})
			wantSameBits(t, "the logged solve", pathOf(t, c, logged, func(*engine.Solver) {}), headless)
			wantSameBits(t, "the paused solve", pathOf(t, c, nil, inspect), headless)
			wantSameBits(t, "the paused and logged solve", pathOf(t, c, stepped, inspect), headless)
			wantSameBits(t, "the paused solve's log", stepped.events, logged.events)
			wantSameBits(t, "Solve's result", exactly(outcomeOf(t, watched(c.problem, func(int, []float64) {}), c.options...)),
				headless[strings.LastIndex(headless, "\n")+1:])
		})
	}
}

func TestCloneContinuesBitForBit(t *testing.T) {
	for _, c := range variedSolves(t) {
		t.Run(c.name, func(t *testing.T) {
			want, wantLog := loggedOutcome(t, c.problem, c.options...)
			// Every step is taken by a new clone, while its original goes another way.
			log := &eventLog{level: engine.LevelFinest}
			solver := solverFor(t, c.problem, c.with(engine.Logger(log))...)
			for more := true; more; more = solver.Step(t.Context()) {
				original := solver
				solver = original.Clone()
				testkit.NoError(t, original.Set(engine.Logger(nil), engine.PenaltyBound.Set(0.3)))
				original.Step(t.Context())
			}
			wantSameBits(t, "the clones' log", log.events, wantLog.events)
			wantSameBits(t, "the result of an ended solve's clone", stepToEnd(t, solver.Clone()), want)
		})
	}
}

func TestClonesRunSideBySide(t *testing.T) {
	solver := solverFor(t, chainProblem(t, 30, 5))
	for range 3 {
		solver.Step(t.Context())
	}
	var group sync.WaitGroup
	results := make([]engine.Result, 3)
	for k := range results {
		clone := solver.Clone()
		group.Go(func() { results[k] = stepToEnd(t, clone) })
	}
	want := stepToEnd(t, solver)
	group.Wait()
	for _, r := range results {
		wantSameBits(t, "a clone's result", r, want)
	}
}

func TestThreadsGiveTheSameBits(t *testing.T) {
	cases := []solveCase{{"large factorisations", chainProblem(t, 400, 200), []engine.Option{engine.Hessian.Set(engine.ExactHessian), engine.MaxIterations.Set(2), engine.LinearAlgebra.Set(engine.DenseAlgebra)}}}
	for _, k := range differenceKinds {
		kind := []engine.Option{engine.Differentiation.Set(k.kind)}
		cases = append(cases, solveCase{"functions", twentyVariables(), kind}, solveCase{"model", chainProblem(t, 12, 3), kind},
			solveCase{"refusals", formulas(t, "min x^1.5 + x + sqrt(1 - y) * (1 - y) - y", "x: start = 1, min = 0; y: max = 1"), kind})
	}
	for _, c := range cases {
		logs := map[int]*eventLog{}
		for _, threads := range []int{1, 2, 7} {
			logs[threads] = &eventLog{level: engine.LevelFiner}
			outcomeOf(t, c.problem, c.with(engine.Threads.Set(threads), engine.Logger(logs[threads]))...)
			wantSameBits(t, fmt.Sprintf("%s, %v, with %d threads", c.name, c.options, threads), logs[threads].events, logs[1].events)
		}
	}
}

// chainProblem is a family of any size: n variables on a curved valley, of which
// each of m linear equalities ties two.
func chainProblem(t testing.TB, n, m int) engine.Problem {
	return fromTOML(t, fmt.Sprintf(`
		minimize = "sum(i in 1..n-1, 20*(x[i+1] - x[i]^2)^2 + (1 + i/n) * (x[i] - 0.5 - 0.3*sin(i))^2)"
		[parameters]
		n = %d
		[variables]
		x = { size = "n", start = "0.5*cos(3*i)" }
		[constraints]
		ties = { for = "i in 1..%d", holds = "x[i] + 2*x[n + 1 - i] == 1" }`, n, m))
}
