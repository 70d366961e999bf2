package engine_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

func TestWarmStartAtTheSolutionEndsAtOnce(t *testing.T) {
	for seed := range 40 {
		d := newDice(seed)
		g := undisguised(plant(d, true))
		g.objectiveFactor = d.sign()
		cold := solutionOf(t, g.withGradients())
		warm, log := loggedOutcome(t, g.withGradients(), engine.WarmStart(cold))
		if warm.Status != engine.StatusOptimal || warm.Iterations > 1 || len(log.safeguards("warm-start")) != 1 {
			t.Errorf("seed %d: %s after %d iterations, with the events %v", seed, warm.Status, warm.Iterations, log.safeguards("warm-start"))
		}
	}
}

func TestWarmStartCarriesPointMultipliersWorkingSetAndMatrix(t *testing.T) {
	cold, coldLog := loggedOutcome(t, problem71())
	_, warmLog := loggedOutcome(t, problem71(), engine.WarmStart(cold))
	last, first := eventsOfType[engine.Detail](coldLog)[cold.Iterations], eventsOfType[engine.Detail](warmLog)[0]
	wantAllClose(t, "x", first.X, cold.X, 0)
	wantAllClose(t, "the multipliers", first.Multipliers, cold.Multipliers, 1e-6)
	if !slices.EqualFunc(first.WorkingSet, last.WorkingSet, func(a, b engine.Member) bool { return a.Ref == b.Ref }) {
		t.Errorf("the working set is %v, want %v", first.WorkingSet, last.WorkingSet)
	}
	wantAllClose(t, "the matrix", slices.Concat(eventsOfType[engine.Matrices](warmLog)[0].Matrix...),
		slices.Concat(eventsOfType[engine.Matrices](coldLog)[cold.Iterations].Matrix...), 1e-9)
}

func TestWarmStartSavesIterationsOnANearbyProblem(t *testing.T) {
	var cold, pointOnly, warm int
	for seed := range 40 {
		d := newDice(seed)
		g := undisguised(plant(d, true))
		earlier := solutionOf(t, g.withGradients())
		floats.Add(g.base.objective.slope, d.vector(len(earlier.X), 0.05))
		want := solutionOf(t, g.withGradients())
		got := solutionOf(t, g.withGradients(), engine.WarmStart(earlier))
		wantSameBits(t, "a second use of the warm start", solutionOf(t, g.withGradients(), engine.WarmStart(earlier)), got)
		wantClose(t, "the distance from the cold solution", floats.Distance(got.X, want.X, 2), 0, 2e-3)
		cold, warm = cold+want.Iterations, warm+got.Iterations
		pointOnly += solutionOf(t, g.withGradients(), engine.WarmStart(engine.Result{X: earlier.X})).Iterations
	}
	if warm >= pointOnly || pointOnly >= cold {
		t.Errorf("%d iterations from cold, %d from the point alone and %d warm", cold, pointOnly, warm)
	}
}

// A warm start is only a hint, however little it has to do with the problem.
func TestMisleadingWarmStartStillSolves(t *testing.T) {
	for _, seed := range plantedSeeds() {
		d := newDice(seed)
		g := undisguised(plant(d, true))
		scaleObjective(d, g)
		other := g.withGradients()
		earlier := outcomeOf(t, other, engine.MaxIterations.Set(1+d.IntN(20)))
		g.objectiveFactor = 1
		floats.Add(g.base.objective.slope, d.vector(len(earlier.X), 3))
		want, got := solutionOf(t, g.withGradients()), outcomeOf(t, g.withGradients(), engine.WarmStart(earlier))
		if miss := floats.Distance(got.X, want.X, 2); !got.Status.Solved() || miss > 2e-3 {
			t.Errorf("seed %d: %s, %.1e from the solution: %s", seed, got.Status, miss, got.Message)
		}
	}
}

func TestWarmStartMovesInsideNewBounds(t *testing.T) {
	problem := problem71()
	earlier := solutionOf(t, problem)
	problem.Variables[0].Bounds = engine.Between(1.2, 5)
	r := solutionOf(t, spiedOn(problem, func(x []float64) {
		if x[0] < 1.2 {
			t.Errorf("evaluated at %v", x)
		}
	}), engine.WarmStart(earlier))
	wantAllClose(t, "x", r.X, solutionOf(t, problem).X, 1e-4)
}

func TestUnfitWarmStartIsRefused(t *testing.T) {
	_, err := engine.New(twentyVariables(), engine.WarmStart(solutionOf(t, problem71())))
	testkit.ErrorContains(t, err, "warm start", "4 variables", "20")
	_, err = engine.New(problem71(), engine.WarmStart(engine.Result{X: []float64{1, math.NaN(), 1, 1}}))
	testkit.ErrorContains(t, err, "warm start", " b ", "NaN")
	testkit.ErrorContains(t, solverFor(t, problem71()).Set(engine.WarmStart(engine.Result{})), "New or Solve")
}

func TestWarmStartTrustsNoSizesOfAnotherObjective(t *testing.T) {
	first := solutionOf(t, formulas(t, "min (u - 1)^2", "u:"))
	wantClose(t, "u", solutionOf(t, formulas(t, "min 1e-8*(u - 5)^2", "u:"), engine.WarmStart(first)).X[0], 5, 1e-4)
}

func TestWarmStartFarOutIsNoRunaway(t *testing.T) {
	r := solutionOf(t, formulas(t, "min 1 + (u/1e16 - 2)^2", "u:"), engine.WarmStart(engine.Result{X: []float64{1e16}}))
	wantClose(t, "u", r.X[0], 2e16, 1e-4)
}

// A modelling system hands back only the point, and perhaps the multipliers.
func TestASecondSolveFromTheAnswerStopsAtOnce(t *testing.T) {
	for _, name := range []string{"hs071", "hs100", "rosenbrock-disc", "can", "portfolio", "spring", "himmelblau"} {
		problem := compiledFrom(t, name).Problem
		for j, x := range solutionOf(t, problem).X {
			problem.Variables[j].Start = x
		}
		if again := solutionOf(t, problem); again.Iterations > 2 {
			t.Errorf("%s took %d iterations from its answer", name, again.Iterations)
		}
	}
}
