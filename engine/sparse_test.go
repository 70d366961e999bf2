package engine_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"
	"time"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

// gradientsOnly hides a model's second derivatives, and listedHessian their pattern.
type (
	gradientsOnly struct{ engine.Model }
	listedHessian struct{ engine.Model }
)

func (m gradientsOnly) NewEvaluator() engine.Evaluator {
	return struct{ engine.Evaluator }{m.Model.NewEvaluator()}
}

func (m listedHessian) NewEvaluator() engine.Evaluator {
	second, _ := m.Model.NewEvaluator().(engine.HessianEvaluator)
	return struct{ engine.HessianEvaluator }{second}
}

func withModel(p engine.Problem, model engine.Model) engine.Problem {
	p.Model = model
	return p
}

// sprint covers a unit distance from rest to rest in the least time, with an acceleration
// of at most 1. That takes 2, for any even n. The time acts on every constraint.
func sprint(t testing.TB, n int) engine.Problem {
	return fromTOML(t, fmt.Sprintf(`
		minimize = "time"
		parameters.n = %d
		[variables]
		x = { size = "n + 1", start = "(i - 1)/n" }
		v = { size = "n + 1", start = 0.5 }
		a = { size = "n", min = -1, max = 1 }
		time = { start = 3, min = 0.1 }
		[constraints]
		from = "x[1] == 0"
		to = "x[n + 1] == 1"
		launch = "v[1] == 0"
		rest = "v[n + 1] == 0"
		moves = { for = "k in 1..n", holds = "x[k+1] == x[k] + time/n * (v[k] + v[k+1])/2" }
		speeds = { for = "k in 1..n", holds = "v[k+1] == v[k] + time/n * a[k]" }`, n))
}

// membrane has a factor that fills in, with (n + 1)² variables.
func membrane(t testing.TB, n int) engine.Problem {
	return fromTOML(t, fmt.Sprintf(`
		minimize = "sum(i in 1..n, j in 1..n, sqrt(1/n^2 + (z[i+1, j] - z[i, j])^2 + (z[i, j+1] - z[i, j])^2)/n + z[i, j]/n^2)"
		parameters.n = %d
		[variables.z]
		size = ["n + 1", "n + 1"]
		min = "i == 1 or j == 1 or i == n + 1 or j == n + 1 ? 0 : 0.1 - 2*(((i - 1)/n - 0.5)^2 + ((j - 1)/n - 0.5)^2)"
		max = "i == 1 or j == 1 or i == n + 1 or j == n + 1 ? 0 : 10"`, n))
}

func TestEverySourceOfDerivativesSolvesASparseModel(t *testing.T) {
	p := sprint(t, 400)
	for name, c := range map[string]solveCase{
		"pattern":      {problem: p},
		"entries":      {problem: withModel(p, listedHessian{p.Model})},
		"gradients":    {problem: withModel(p, gradientsOnly{p.Model})},
		"quasi-newton": {problem: p, options: []engine.Option{engine.Hessian.Set(engine.QuasiNewton)}},
		"values":       {problem: p, options: []engine.Option{engine.Differentiation.Set(engine.Central)}},
	} {
		t.Run(name, func(t *testing.T) {
			r := solutionOf(t, c.problem, c.with(onSparsePath)...)
			wantClose(t, "the time", r.Objective, 2, 1e-5)
			// The time is 2√distance.
			wantClose(t, "the distance's multiplier", r.Multipliers[1], 1, 1e-3)
		})
	}
}

func TestThePathAndItsDefaultsFollowTheProblem(t *testing.T) {
	small, medium, large := sprint(t, 10), sprint(t, 100), sprint(t, 400)
	for _, c := range []solveCase{
		{"dense quasi-newton 200", small, nil},
		{"sparse exact 3000", small, []engine.Option{onSparsePath}},
		{"sparse exact 3000", medium, nil},
		{"sparse exact 200", medium, []engine.Option{engine.MaxIterations.Set(200)}},
		{"dense quasi-newton 200", medium, []engine.Option{engine.Hessian.Set(engine.QuasiNewton)}},
		{"dense quasi-newton 200", withModel(medium, gradientsOnly{medium.Model}), nil},
		{"sparse differences 3000", withModel(large, gradientsOnly{large.Model}), nil},
		{"sparse quasi-newton 3000", large, []engine.Option{engine.Differentiation.Set(engine.Forward)}},
	} {
		o := solverFor(t, c.problem, c.options...).Options()
		testkit.Equal(t, fmt.Sprintf("%s %s %d", engine.LinearAlgebra.Get(o), engine.Hessian.Get(o), engine.MaxIterations.Get(o)), c.name)
	}
	// Options taken from one solver bring only their settings to another.
	taken := solverFor(t, small, solverFor(t, large).Options()).Options()
	testkit.Equal(t, engine.LinearAlgebra.Get(taken), engine.DenseAlgebra)
}

func TestTheSparsePathFindsPlantedSolutions(t *testing.T) {
	for _, source := range derivativeSources {
		for _, seed := range plantedSeeds() {
			g := undisguised(plant(newDice(seed), true))
			want := solutionOf(t, g.withGradients())
			got := outcomeOf(t, source.problem(g), source.option, onSparsePath)
			if e := kktErrorsOf(g.withGradients(), got); !got.Status.Solved() || !e.below(1e-4) || math.Abs(got.Objective-want.Objective) > 1e-5*(1+math.Abs(want.Objective)) {
				t.Errorf("%s, seed %d: %s at %g, want %g; %+v", source.name, seed, got.Status, got.Objective, want.Objective, e)
			}
		}
	}
}

func TestVerdictsOnTheSparsePath(t *testing.T) {
	for name, want := range map[string]engine.Status{"conflict": engine.StatusInfeasible, "runaway": engine.StatusUnbounded, "dependent": engine.StatusOptimal} {
		if r := outcomeOf(t, compiledFrom(t, name).Problem, onSparsePath); r.Status != want {
			t.Errorf("%s is %s, want %s: %s", name, r.Status, want, r.Message)
		}
	}
}

func TestThePathCanChangeDuringASolve(t *testing.T) {
	paths := [2]engine.Algebra{engine.DenseAlgebra, engine.SparseAlgebra}
	for first := range paths {
		for steps := range 6 {
			solver := solverFor(t, problem71(), engine.LinearAlgebra.Set(paths[first]))
			for range steps {
				solver.Step(t.Context())
			}
			testkit.NoError(t, solver.Set(engine.LinearAlgebra.Set(paths[1-first])))
			r := stepToEnd(t, loadedFrom(t, savedText(t, solver), problem71()))
			wantSameBits(t, "the loaded solve", r.X, stepToEnd(t, solver).X)
			testkit.Equal(t, r.Status, engine.StatusOptimal)
			wantAllClose(t, "x", r.X, solution71, 1e-4)
		}
	}
}

func TestASparseSolveTakesAWarmStart(t *testing.T) {
	p := sprint(t, 200)
	cold := solutionOf(t, p)
	warm := solutionOf(t, p, engine.WarmStart(cold))
	if wantClose(t, "the time", warm.Objective, 2, 1e-5); warm.Iterations >= cold.Iterations {
		t.Errorf("%d iterations warm, and %d cold", warm.Iterations, cold.Iterations)
	}
}

func TestThreadsGiveTheSameBitsOnTheSparsePath(t *testing.T) {
	p, few := membrane(t, 70), engine.MaxIterations.Set(2)
	wantSameBits(t, "x", outcomeOf(t, p, few, engine.Threads.Set(3)).X, outcomeOf(t, p, few).X)
}

// impatient is a context that is cancelled once it has been asked so many times.
type impatient struct {
	context.Context //nolint:containedctx // it is one
	left            int
}

func (c *impatient) Err() error {
	if c.left--; c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestASparseSolveGoesOnAfterAnInterruptionAnywhere(t *testing.T) {
	p := membrane(t, 15)
	want := solutionOf(t, p).Objective
	for _, problem := range []engine.Problem{p, withModel(p, gradientsOnly{p.Model})} {
		for polls := 0; polls < 300; polls += 1 + polls/6 {
			solver, ctx := solverFor(t, problem, onSparsePath), &impatient{t.Context(), polls}
			for solver.Step(ctx) {
			}
			r := stepToEnd(t, loadedFrom(t, savedText(t, solver), problem))
			if r.Status != engine.StatusOptimal || !isClose(r.Objective, want, 1e-6) {
				t.Fatalf("after %d polls: %s at %g, want %g", polls, r.Status, r.Objective, want)
			}
		}
	}
}

func TestLoadRefusesABarrierStateThatDoesNotFit(t *testing.T) {
	text := savedAfter(t, 3, handWritten71(), onSparsePath)
	for _, line := range []string{
		"Barrier.Gaps 1 1", "Barrier.Values 0 0 0 0 0 0", "Barrier.Y 1", "Barrier.Units 1 1 1 1 1 0", "Barrier.Mu NaN",
		"Watchdog.Steps 2", "Secants.Steps 1", "Filter.Barriers 1 2 3 4 5 6 7", "Inertia.Threshold 0", "Inertia.Shift -1",
	} {
		wantRefusal(t, withField(t, text, strings.Fields(line)[0], line), handWritten71(), "damaged")
	}
}

// crowded states that each variable acts on those a few irregular distances away, so that
// its factor is nearly full.
type crowded struct{ tank }

func (c crowded) NewEvaluator() engine.Evaluator { return c }

func (c crowded) HessianPattern() (rowStart, columns []int) {
	rowStart = []int{0}
	for i := range 2 * c.steps {
		for part := 0; part < 4 && i >= 4; part++ {
			columns = append(columns, part*(i/4)+(i*i*7919+part*104729)%(i/4))
		}
		rowStart = append(rowStart, len(columns))
	}
	return rowStart, columns
}

type upperTriangle struct{ tank }

func (u upperTriangle) NewEvaluator() engine.Evaluator { return u }

func (upperTriangle) HessianPattern() (rowStart, columns []int) { return []int{0, 1, 1}, []int{1} }

func TestRefusalsOfLargeModelsNameTheirCause(t *testing.T) {
	large := tank{10_000}
	_, err := engine.New(large.problem(), engine.LinearAlgebra.Set(engine.DenseAlgebra))
	testkit.ErrorContains(t, err, "dense takes up to 5000 variables", "has 20000")
	_, err = engine.New(problem71(), engine.Hessian.Set(engine.GradientDifferences), engine.LinearAlgebra.Set(engine.DenseAlgebra))
	testkit.ErrorContains(t, err, "needs linear-algebra = sparse")
	_, err = engine.Solve(t.Context(), withModel(tank{1}.problem(), upperTriangle{tank{1}}), onSparsePath)
	testkit.ErrorContains(t, err, "HessianPattern is not a lower triangle")

	defer debug.SetMemoryLimit(debug.SetMemoryLimit(200 << 20))
	r, err := engine.Solve(t.Context(), withModel(large.problem(), crowded{large}))
	testkit.ErrorContains(t, err, "GB of memory", "hessian = quasi-newton")
	testkit.Equal(t, errors.Is(err, engine.ErrTooMuchMemory) && r.Status == engine.StatusFailed, true)
}

// BenchmarkLargeSolver measures what the explorer asks of a solver at 100,000 variables.
func BenchmarkLargeSolver(b *testing.B) {
	p := tank{50_000}.problem()
	solver := solverFor(b, p)
	for range 4 {
		solver.Step(b.Context())
	}
	text := savedText(b, solver)
	for name, work := range map[string]func(){
		"clone": func() { solver.Clone() }, "save": func() { savedText(b, solver) }, "load": func() { loadedFrom(b, text, p) },
		"result": func() { _, _ = solver.Result() }, "diagnose": func() { solver.Diagnose() }, "matrices": func() { solver.Matrices() },
	} {
		b.Run(name, func(b *testing.B) {
			for b.ReportAllocs(); b.Loop(); {
				work()
			}
		})
	}
}

// BenchmarkSparseStopLatency reports the longest wait after max-time, over limits that fall in
// the analysis and the factorisations.
func BenchmarkSparseStopLatency(b *testing.B) {
	for name, p := range map[string]engine.Problem{"grid": membrane(b, 300), "full": withModel(tank{10_000}.problem(), crowded{tank{10_000}})} {
		b.Run(name, func(b *testing.B) {
			longest := time.Duration(0)
			for b.Loop() {
				for limit := 20 * time.Millisecond; limit < 3*time.Second; limit += limit / 2 {
					runtime.GC()
					longest = max(longest, outcomeOf(b, p, engine.MaxTime.Set(limit)).Elapsed-limit)
				}
			}
			b.ReportMetric(float64(longest.Milliseconds()), "ms-late")
		})
	}
}
