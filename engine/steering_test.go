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

// These tests show that each option steers the method. Those of the differences,
// the limits on time, the threads and the safeguards' switches have their own files.

func TestToleranceSetsThePrecision(t *testing.T) {
	// Convergence to a flat minimum is linear, so the solve cannot overshoot far.
	problem := formulas(t, "min (x - 1)^4", "x: start = 2.3")
	iterations := 0
	for _, tolerance := range []float64{1e-2, 1e-5, 1e-8} {
		r := solutionOf(t, problem, engine.Tolerance.Set(tolerance))
		if slope := 4 * math.Pow(math.Abs(r.X[0]-1), 3); slope > tolerance*(1+slope) || r.Iterations <= iterations {
			t.Errorf("tolerance %g: slope %g after %d iterations, and the looser one took %d", tolerance, slope, r.Iterations, iterations)
		}
		iterations = r.Iterations
	}
}

func TestToleranceIsRelaxedOnASingularProblem(t *testing.T) {
	cusp := formulas(t, "max x", "x:; y: start = 0.5, min = 0", "cusp: y <= (1 - x)^3")
	r := solutionOf(t, cusp, engine.Tolerance.Set(1e-14))
	wantClose(t, "x", r.X[0], 1, 1e-2)
}

func TestViolationBoundSetsWhatCountsAsFeasible(t *testing.T) {
	// Newton's method only halves the distance to a double root.
	double := formulas(t, "min y^2", "x: start = 2; y: start = 1", "root: (x - 1)^2 == 0")
	for _, bound := range []float64{1e-3, 1e-8, 1e-13} {
		r := solutionOf(t, double, engine.ViolationBound.Set(bound))
		if violation := (r.X[0] - 1) * (r.X[0] - 1); violation > bound {
			t.Errorf("the violation is %g, above its bound %g", violation, bound)
		}
	}
	rounded := formulas(t, "min x^2 + y^2", "x: start = 2; y:", "measured: x + y == 1", "remeasured: x + y == 1.0001")
	testkit.Equal(t, outcomeOf(t, rounded).Status, engine.StatusInfeasible)
	wantAllClose(t, "x", solutionOf(t, rounded, engine.ViolationBound.Set(1e-3)).X, []float64{0.5, 0.5}, 1e-3)
}

func TestMultiplierErrorForgivesASmallNegativeMultiplier(t *testing.T) {
	// At the start both constraints bind, with multipliers 1 and -0.002.
	problem := formulas(t, "min 1 + x + (y - 0.001)^2", "x:; y:", "firm: x >= 0", "slight: y >= 0")
	wantAllClose(t, "x", solutionOf(t, problem).X, []float64{0, 0.001}, 1e-2)
	forgiven := solutionOf(t, problem, engine.MultiplierError.Set(0.01), engine.ViolationBound.Set(5e-7))
	wantAllClose(t, "x with multiplier-error 0.01", forgiven.X, []float64{0, 0}, 1e-9)
}

func TestBindingThresholdDecidesWhatStartsInTheWorkingSet(t *testing.T) {
	// The wall is 0.3 away, in units of its gradient, and the objective pushes into it.
	problem := formulas(t, "min (x - 5)^2 + y^2", "x:; y:", "wall: 10*x <= 3")
	for threshold, want := range map[float64]engine.StepKind{0.29: engine.StepRegularised, 0.31: engine.StepRegular} {
		r, log := loggedOutcome(t, problem, engine.BindingThreshold.Set(threshold))
		wantAllClose(t, "x", r.X, []float64{0.3, 0}, 1e-6)
		if got := eventsOfType[engine.Iteration](log)[1].Step; got != want {
			t.Errorf("with binding-threshold %g the first step is %s, want %s", threshold, got, want)
		}
	}
}

func TestBindingThresholdShrinksTowardsTheViolationBound(t *testing.T) {
	_, log := loggedOutcome(t, problem71(), engine.BindingThreshold.Set(0.2), engine.ViolationBound.Set(1e-6))
	figures := eventsOfType[engine.Figures](log)
	for _, f := range figures {
		if f.Threshold < 1e-6 || f.Threshold > 0.2 {
			t.Errorf("iteration %d has the threshold %g", f.Number, f.Threshold)
		}
	}
	if first, last := figures[0].Threshold, figures[len(figures)-1].Threshold; first < 1e-2 || last > 1e-4 {
		t.Errorf("the threshold went from %g to %g", first, last)
	}
}

func TestRangeNarrowerThanTheThresholdBindsOnOneSide(t *testing.T) {
	r, log := loggedOutcome(t, formulas(t, "min (x - 2)^2 + (y - 3)^2", "x: start = 0.5; y: start = 0.5", "band: 1 <= x + y <= 1.001"))
	wantAllClose(t, "x", r.X, []float64{0.0005, 1.0005}, 1e-2)
	for _, f := range eventsOfType[engine.Figures](log) {
		if f.Reason == engine.ReasonDependent {
			t.Errorf("iteration %d found the range's two sides dependent", f.Number)
		}
	}
}

func TestPenaltyBoundKeepsTheIteratesNearTheConstraints(t *testing.T) {
	circle := formulas(t, "min x + 0.1*y", "x: start = 1; y:", "circle: x^2 + y^2 == 1")
	strays, iterations := map[float64]float64{}, map[float64]int{}
	for _, bound := range []float64{1, 0.003} {
		r, log := loggedOutcome(t, circle, engine.PenaltyBound.Set(bound), engine.Scaling.Set(false))
		wantClose(t, "the objective", r.Objective, -math.Sqrt(1.01), 1e-6)
		for _, it := range eventsOfType[engine.Iteration](log) {
			strays[bound], iterations[bound] = max(strays[bound], it.Violation), r.Iterations
		}
	}
	if strays[1] > 1 || strays[1] <= 0.003 || strays[0.003] > 0.003 || iterations[0.003] <= iterations[1] {
		t.Errorf("by penalty-bound, the largest violations are %v and the iterations %v", strays, iterations)
	}
}

func TestPenaltyBoundEndsTheFeasibilityPhase(t *testing.T) {
	far := formulas(t, "min x + y", "x: start = 6; y: start = 3", "disc: x^2 + y^2 <= 2") // violated by 43
	for _, bound := range []float64{0.5, 10, 100} {
		r, log := loggedOutcome(t, far, engine.PenaltyBound.Set(bound), engine.Scaling.Set(false))
		wantAllClose(t, "x", r.X, []float64{-1, -1}, 1e-3)
		steps := eventsOfType[engine.Iteration](log)
		for k, step := range steps[1:] {
			if from := steps[k].Violation; step.Feasibility != (from > bound) {
				t.Errorf("penalty-bound %g: step %d, from a violation of %g, has Feasibility %t", bound, k+1, from, step.Feasibility)
			}
		}
	}
}

func TestScalingBoundLimitsTheObjectiveScale(t *testing.T) {
	for _, c := range []struct{ factor, bound, want float64 }{{1e6, 1e2, 1e-2}, {1e6, 1e4, 1e-4}, {1e-6, 1e2, 1e2}, {1e-6, 1e4, 1e4}} {
		problem := formulas(t, fmt.Sprintf("min %g*(x + y)", c.factor), "x: start = 1; y:", "disc: x^2 + y^2 <= 2")
		_, log := loggedOutcome(t, problem, engine.ScalingBound.Set(c.bound), engine.Scaling.Set(false))
		for _, f := range eventsOfType[engine.Figures](log) {
			wantClose(t, fmt.Sprintf("the scale for %+v", c), f.ObjectiveScale, c.want, 1e-12)
		}
	}
}

func TestGradientPrecisionDecidesWhatIsDependent(t *testing.T) {
	problem := formulas(t, "min (x - 1)^2 + y^2 + (z - 1)^2", "x: start = 1; y:; z:", "one: x + y == 1", "other: x + 1.00001*y == 1")
	for precision, want := range map[float64]engine.StepReason{1e-15: "", 1e-4: engine.ReasonDependent} {
		_, log := loggedOutcome(t, problem, engine.GradientPrecision.Set(precision), engine.ViolationBound.Set(1e-4))
		if got := eventsOfType[engine.Figures](log)[1].Reason; got != want {
			t.Errorf("with gradient-precision %g, gradients that differ by 1e-5 give the reason %q", precision, got)
		}
	}
}

func TestMaxIterationsStopsAndCanBeRaised(t *testing.T) {
	whole := solutionOf(t, problem71())
	solver := solverFor(t, problem71())
	for limit := 1; limit < whole.Iterations; limit++ {
		testkit.NoError(t, solver.Set(engine.MaxIterations.Set(limit)))
		r := stepToEnd(t, solver)
		testkit.Equal(t, r.Status, engine.StatusIterationLimit)
		testkit.Equal(t, r.Iterations, limit)
	}
	testkit.NoError(t, solver.Set(engine.MaxIterations.Set(whole.Iterations)))
	wantSameBits(t, "the resumed solve", stepToEnd(t, solver), whole)
}

func TestExactHessianReplacesTheUpdate(t *testing.T) {
	// The Lagrangian's Hessian at the solution (-1, -1) is [[3, 1], [1, 3]].
	problem := formulas(t, "min (x + y + 3)^2 / 2 + x + y", "x: start = 0.3; y: start = -1", "disc: x^2 + y^2 <= 2")
	r, log := loggedOutcome(t, problem, engine.Hessian.Set(engine.ExactHessian))
	wantAllClose(t, "x", r.X, []float64{-1, -1}, 1e-4)
	matrices := eventsOfType[engine.Matrices](log)
	wantAllClose(t, "the last matrix", slices.Concat(matrices[len(matrices)-1].Matrix...), []float64{3, 1, 3}, 1e-2)
	testkit.Equal(t, eventsOfType[engine.Figures](log)[r.Iterations].Update, engine.UpdateExact)

	bowl := formulas(t, "min sum(i in 1..12, i^2 * (x[i] - 1)^2) + x[1]*x[12]", "x: size = 12")
	exact, learnt := solutionOf(t, bowl, engine.Hessian.Set(engine.ExactHessian)), solutionOf(t, bowl)
	if 2*exact.Iterations > learnt.Iterations || exact.Evaluations.Hessian < exact.Iterations {
		t.Errorf("the exact Hessian took %d iterations and %+v, and the update %d", exact.Iterations, exact.Evaluations, learnt.Iterations)
	}
}

func TestExactHessianIsConvexified(t *testing.T) {
	// Newton's own step from here leads to the maximum at the origin.
	r, log := loggedOutcome(t, formulas(t, "min cos(x) + cos(y)", "x: start = 0.3, max = 5; y: start = -0.2, min = -5"), engine.Hessian.Set(engine.ExactHessian))
	wantAllClose(t, "x", r.X, []float64{math.Pi, -math.Pi}, 1e-4)
	for _, m := range eventsOfType[engine.Matrices](log) {
		wantPositiveDefinite(t, m)
	}
}

// With scales given and nothing automatic, a problem in odd units is the problem
// in natural ones. Powers of two keep even the rounding the same.
func TestVariableScalesUndoOddUnits(t *testing.T) {
	for seed := range 20 {
		d := newDice(seed)
		base := plant(d, true)
		natural, odd := undisguised(base), undisguised(base)
		for j := range odd.columnFactors {
			odd.columnFactors[j] = math.Ldexp(1, d.IntN(61)-30)
		}
		paths := [2][]engine.Detail{}
		for k, g := range []*disguise{natural, odd} {
			problem := g.withGradients()
			for j := range problem.Variables {
				problem.Variables[j].Scale = g.columnFactors[j]
			}
			r, log := loggedOutcome(t, problem, engine.Scaling.Set(false))
			paths[k] = eventsOfType[engine.Detail](log)
			if miss := floats.Norm(g.distance(r.X), 2); !r.Status.Solved() || miss > 2e-3 {
				t.Errorf("seed %d, %v: %.1e from the solution: %s", seed, g, miss, r.Message)
			}
		}
		for k := range min(len(paths[0]), len(paths[1]), 3) {
			if a, b := natural.distance(paths[0][k].X), odd.distance(paths[1][k].X); !floats.EqualApprox(a, b, 1e-6) {
				t.Errorf("seed %d: iterate %d is %v in natural units and %v in odd ones", seed, k, a, b)
			}
		}
	}
}

func TestTighterViolationBoundOutdatesTheBestPoint(t *testing.T) {
	solver := solverFor(t, formulas(t, "min u + v", "u: start = -3; v: start = -2", "ring: u^2 + v^2 == 2"), engine.ViolationBound.Set(0.3), engine.Tolerance.Set(0.1))
	for solver.Step(t.Context()) {
	}
	loose, _ := solver.Result()
	testkit.NoError(t, solver.Set(engine.ViolationBound.Set(1e-15), engine.Tolerance.Set(1e-15), engine.MaxIterations.Set(loose.Iterations+1)))
	for solver.Step(t.Context()) {
	}
	if tight, _ := solver.Result(); !(tight.Violation < loose.Violation) {
		t.Errorf("the violation went from %g to %g", loose.Violation, tight.Violation)
	}
}
