package engine_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// differenceKinds holds each kind's step, factor·precision^power, and its order.
var differenceKinds = []struct {
	kind          engine.Differences
	factor, power float64
	nodes         []float64 // in steps, where no bound is near
	order         int
	accuracy      float64
}{
	{engine.Forward, 0.1, 1.0 / 2, []float64{1}, 1, 1e-5},
	{engine.Central, 0.1, 1.0 / 3, []float64{-1, 1}, 2, 1e-8},
	{engine.Richardson, 0.01, 1.0 / 7, []float64{-4, -2, -1, 1, 2, 4}, 6, 1e-9},
}

func oneVariable(v engine.Variable, f func(float64) float64) engine.Problem {
	return engine.Problem{Variables: []engine.Variable{v}, Objective: func(x []float64) float64 { return f(x[0]) }}
}

// differenceAtStart returns the derivative that the solver takes at the start,
// and the other points at which it evaluates the objective for it, in order.
func differenceAtStart(t *testing.T, p engine.Problem, options ...engine.Option) (slope float64, nodes []float64) {
	t.Helper()
	start := p.Variables[0].Start
	solver := solverFor(t, spiedOn(p, func(x []float64) {
		if x[0] != start {
			nodes = append(nodes, x[0])
		}
	}), options...)
	gradient, _ := solver.Gradients([]float64{start})
	slices.Sort(nodes)
	return gradient[0], nodes
}

func TestDifferenceStepsFollowThePrecisionAndTheComponent(t *testing.T) {
	for _, k := range differenceKinds {
		for _, precision := range []float64{machineEpsilon, 1e-8} {
			for _, v := range []engine.Variable{{Start: 1}, {Start: -3000}, {Start: 0, Scale: 1e-3}} {
				_, nodes := differenceAtStart(t, oneVariable(v, func(x float64) float64 { return x*x + x }),
					engine.Differentiation.Set(k.kind), engine.FunctionPrecision.Set(precision))
				floats.AddConst(-v.Start, nodes)
				floats.Scale(1/(k.factor*math.Pow(precision, k.power)*max(math.Abs(v.Start), v.Scale)), nodes)
				wantAllClose(t, fmt.Sprintf("%s at %g with precision %g: the stencil", k.kind, v.Start, precision), nodes, k.nodes, 1e-5)
			}
		}
	}
}

// besideBounds are the bounds of a variable at 1: none, on either side, and narrow.
var besideBounds = []engine.Limits{{}, engine.AtLeast(1), engine.AtMost(1), engine.Between(1-1e-12, 2), engine.Between(0, 1+1e-12)}

func TestDifferencesAreAccurateAndStayInsideBounds(t *testing.T) {
	for _, k := range differenceKinds {
		for _, bounds := range besideBounds {
			slope, nodes := differenceAtStart(t, oneVariable(engine.Variable{Start: 1, Bounds: bounds}, math.Exp), engine.Differentiation.Set(k.kind))
			what := fmt.Sprintf("%s within %v", k.kind, bounds)
			wantClose(t, what, slope, math.E, k.accuracy)
			if nodes[0] < bounds.Min() || nodes[len(nodes)-1] > bounds.Max() {
				t.Errorf("%s went to %v", what, nodes)
			}
		}
	}
}

// With long steps the truncation error shows: a rule is exact for polynomials up
// to its order, beside a bound too, and for none beyond.
func TestDifferencesHaveTheirOrder(t *testing.T) {
	for _, k := range differenceKinds {
		for _, bounds := range besideBounds {
			for _, degree := range []int{k.order, k.order + 1} {
				step := k.factor * math.Pow(0.01, k.power)
				power := func(x float64) float64 { return (x - 1) + step*math.Pow((x-1)/step, float64(degree)) }
				slope, _ := differenceAtStart(t, oneVariable(engine.Variable{Start: 1, Bounds: bounds, Scale: 1}, power),
					engine.Differentiation.Set(k.kind), engine.FunctionPrecision.Set(0.01))
				want := 1.0
				if degree == 1 {
					want = 2
				}
				if exact := isClose(slope, want, 1e-8); exact != (degree == k.order) {
					t.Errorf("%s within %v gives %g for %g at degree %d", k.kind, bounds, slope, want, degree)
				}
			}
		}
	}
}

func TestBoundViolationLimitsDifferencingWhereTheBoxHasNoRoom(t *testing.T) {
	for _, k := range differenceKinds {
		for _, bounds := range []engine.Limits{engine.EqualTo(1), engine.Between(1, 1+1e-14)} {
			outside := map[float64]float64{}
			for _, allowed := range []float64{1, 1e-10} {
				slope, nodes := differenceAtStart(t, oneVariable(engine.Variable{Start: 1, Bounds: bounds}, math.Exp),
					engine.Differentiation.Set(k.kind), engine.BoundViolation.Set(allowed))
				wantClose(t, string(k.kind), slope, math.E, 1e-3)
				outside[allowed] = max(bounds.Min()-nodes[0], nodes[len(nodes)-1]-bounds.Max())
			}
			if outside[1e-10] > 1.001e-10 || outside[1] < 1e-9 {
				t.Errorf("%s within %v steps outside by %v, by bound-violation", k.kind, bounds, outside)
			}
		}
	}
}

func TestDifferencesGoRoundARefusedSide(t *testing.T) {
	for _, k := range differenceKinds {
		for _, side := range []float64{1, -1} {
			slope, _ := differenceAtStart(t, oneVariable(engine.Variable{Start: 1}, func(x float64) float64 {
				return math.Exp(x) + 0*math.Sqrt(side*(x-1))
			}), engine.Differentiation.Set(k.kind))
			wantClose(t, string(k.kind), slope, math.E, k.accuracy)
		}
	}
}

func TestSolvesByDifferencesNeverLeaveTheBounds(t *testing.T) {
	for _, k := range differenceKinds {
		for _, seed := range plantedSeeds() {
			g := undisguised(plant(newDice(seed), true))
			problem := g.withGradients()
			problem.Gradient = func(_, _ []float64) { t.Errorf("%s differences called the gradient", k.kind) }
			r := solutionOf(t, spiedOn(problem, func(x []float64) {
				for j, v := range problem.Variables {
					if x[j] < v.Bounds.Min() || x[j] > v.Bounds.Max() {
						t.Errorf("%s, seed %d: variable %d is %g, outside %v", k.kind, seed, j, x[j], v.Bounds)
					}
				}
			}), engine.Differentiation.Set(k.kind))
			wantClose(t, "the distance from the solution", floats.Norm(g.distance(r.X), 2), 0, 2e-3)
		}
	}
}

func TestOnlyMissingGradientsAreDifferenced(t *testing.T) {
	for _, maximize := range []bool{false, true} {
		for missing := range 8 { // a bit for each function
			g := undisguised(plant(newDice(missing), true))
			for len(g.rows) < 2 {
				duplicateConstraints(newDice(1), g)
			}
			if maximize {
				g.objectiveFactor = -1
			}
			calls := 0
			problem := spiedOn(g.withGradients(), func([]float64) { calls++ })
			if missing&1 != 0 {
				problem.Gradient = nil
			}
			for i := range 2 {
				if missing>>(i+1)&1 != 0 {
					problem.Constraints[i].Gradient = nil
				}
			}
			r := solutionOf(t, problem)
			wantClose(t, "the distance from the solution", floats.Norm(g.distance(r.X), 2), 0, 2e-3)
			if spared := missing != 0 && missing&1 == 0; (calls < r.Evaluations.Objective) != spared {
				t.Errorf("missing %03b: the objective was called at %d of %d points", missing, calls, r.Evaluations.Objective)
			}
		}
	}
}

func TestFunctionPrecisionLetsANoisyFunctionBeSolved(t *testing.T) {
	noisy := withoutGradients(problem71())
	objective := noisy.Objective
	noisy.Objective = func(x []float64) float64 { return float64(float32(objective(x))) }
	for _, k := range differenceKinds {
		r := solutionOf(t, noisy, engine.Differentiation.Set(k.kind), engine.FunctionPrecision.Set(1e-7), engine.Tolerance.Set(1e-3))
		wantAllClose(t, string(k.kind), r.X, solution71, 1e-2)
	}
}

// Steps that are too short for a function's real precision see no slope at all.
func TestVanishingDifferencesAreNoProofOfASolution(t *testing.T) {
	for name, f := range map[string]func(float64) float64{
		"a large constant": func(x float64) float64 { return 1e11 + (x-1)*(x-1) },
		"single precision": func(x float64) float64 { return float64(float32(100 + (x-1)*(x-1))) },
	} {
		if r := outcomeOf(t, oneVariable(engine.Variable{Start: -1.2}, f)); r.Status == engine.StatusOptimal && !isClose(r.X[0], 1, 0.1) {
			t.Errorf("%s: optimal at %g, where the solution is 1", name, r.X[0])
		}
	}
}
