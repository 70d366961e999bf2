package engine_test

import (
	"flag"
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/minconnlp/minconnlp-tui/engine"
)

var (
	seedCount = flag.Int("seeds", 30, "problems for each property test")
	firstSeed = flag.Int("first-seed", 1, "the first of their seeds; with -seeds 1, a failure's iterations are shown")
)

// knownSeeds have each found a fault, so every run but that of one seed has them.
var knownSeeds = []int{132, 164, 186, 229, 261, 294, 414, 421, 595, 671, 2179}

func plantedSeeds() (seeds []int) {
	for k := range *seedCount {
		seeds = append(seeds, *firstSeed+k)
	}
	if *seedCount > 1 {
		seeds = append(seeds, knownSeeds...)
	}
	slices.Sort(seeds)
	return slices.Compact(seeds)
}

// disguises are the changes to a problem's statement that leave its answer alone.
var disguises = []struct {
	name  string
	apply func(dice, *disguise)
}{
	{"none", func(dice, *disguise) {}},
	{"objective", scaleObjective},
	{"constraint", scaleConstraint},
	{"variable", scaleVariable},
	{"order", reorder},
	{"duplicates", duplicateConstraints},
	{"together", func(d dice, g *disguise) {
		for _, apply := range []func(dice, *disguise){duplicateConstraints, reorder, scaleObjective, scaleConstraint, scaleVariable} {
			apply(d, g)
		}
	}},
	{"every-unit", func(d dice, g *disguise) {
		for _, factors := range [][]float64{g.columnFactors, g.rowFactors} {
			for k := range factors {
				factors[k] = d.sign() * d.magnitude()
			}
		}
	}},
}

func scaleObjective(d dice, g *disguise) { g.objectiveFactor = d.sign() * d.magnitude() }

func scaleConstraint(d dice, g *disguise) {
	g.rowFactors[d.IntN(len(g.rows))] = d.sign() * d.magnitude()
}

func scaleVariable(d dice, g *disguise) {
	g.columnFactors[d.IntN(len(g.columns))] = d.sign() * d.magnitude()
}

// reorder must come before any scaling.
func reorder(d dice, g *disguise) {
	d.Shuffle(len(g.columns), func(a, b int) { g.columns[a], g.columns[b] = g.columns[b], g.columns[a] })
	d.Shuffle(len(g.rows), func(a, b int) {
		g.rows[a], g.rows[b] = g.rows[b], g.rows[a]
		g.rowFactors[a], g.rowFactors[b] = g.rowFactors[b], g.rowFactors[a]
	})
}

func duplicateConstraints(d dice, g *disguise) {
	for range 1 + d.IntN(2*len(g.rows)) {
		g.rows, g.rowFactors = append(g.rows, g.rows[d.IntN(len(g.rows))]), append(g.rowFactors, []float64{1, 1, -1, 3}[d.IntN(4)])
	}
}

// derivativeSources are the ways of giving the solver a problem's derivatives.
var derivativeSources = []struct {
	name    string
	problem func(*disguise) engine.Problem
	option  engine.Option
}{
	{"model", (*disguise).withHessians, nil},
	{"exact-hessian", (*disguise).withHessians, engine.Hessian.Set(engine.ExactHessian)},
	{"gradients", (*disguise).withGradients, nil},
	{"differences", (*disguise).withValuesOnly, nil},
}

// checkPlanted solves planted problems in every disguise, and reports the seeds
// of each kind of fault that judge finds.
func checkPlanted(t *testing.T, generate func(dice) *plantedProblem, judge func(*disguise, engine.Result) (fault string)) {
	for _, source := range derivativeSources {
		for _, change := range disguises {
			t.Run(source.name+"/"+change.name, func(t *testing.T) {
				faults := map[string][]int{}
				seeds := plantedSeeds()
				for _, seed := range seeds {
					d := newDice(seed)
					g := undisguised(generate(d))
					change.apply(d, g)
					if fault := judge(g, outcomeOf(t, source.problem(g), source.option)); fault != "" {
						faults[fault] = append(faults[fault], seed)
						if *seedCount == 1 {
							showPlanted(t, g, source.problem(g), source.option)
						}
					}
				}
				for _, fault := range slices.Sorted(maps.Keys(faults)) {
					found := faults[fault]
					t.Errorf("%s: %d of %d, first with seeds %v", fault, len(found), len(seeds), found[:min(len(found), 5)])
				}
			})
		}
	}
}

func showPlanted(t *testing.T, g *disguise, problem engine.Problem, option engine.Option) {
	result, log := loggedOutcome(t, problem, option)
	text := fmt.Sprintf("%v\n%v\n", g, problem.Outline().Variables)
	for _, event := range log.events {
		switch e := event.(type) {
		case engine.Iteration:
			text += fmt.Sprintf("%3d f %.9e violation %.1e ‖∇L‖ %.1e %s σ %.1e feasibility %t",
				e.Number, e.Objective, e.Violation, e.Stationarity, e.Step, e.StepLength, e.Feasibility)
		case engine.Detail:
			text += fmt.Sprintf(" from the solution %.1e\n", g.distance(e.X))
		case engine.Safeguard:
			text += e.Message + "\n"
		}
	}
	t.Logf("%s%s %d: %s\nas stated %+v\nin natural units %+v", text, result.Status, result.Termination, result.Message,
		kktErrorsOf(g.withGradients(), result), kktErrorsOf(undisguised(g.base).withGradients(), g.unmask(result)))
}

// falseClaim checks a claim of success against the Kuhn-Tucker conditions, both
// as the problem is stated and in the natural units that the solver never saw.
func falseClaim(g *disguise, r engine.Result) string {
	natural := kktErrorsOf(undisguised(g.base).withGradients(), g.unmask(r))
	switch {
	case r.Status == engine.StatusOptimal && !natural.below(1e-3), r.Status == engine.StatusAcceptable && !natural.below(1e-2):
		return string(r.Status) + ", but no Kuhn-Tucker point in natural units"
	case r.Status == engine.StatusOptimal && !kktErrorsOf(g.withGradients(), r).meetContract(g.gradientNoise()):
		return "optimal, but the criteria do not hold as stated"
	}
	return ""
}

func missedSolution(g *disguise, r engine.Result) string {
	switch miss := floats.Norm(g.distance(r.X), math.Inf(1)); {
	case !r.Status.Solved() && miss <= 1e-3:
		return fmt.Sprintf("%s (%s) at the solution", r.Status, r.Error)
	case !r.Status.Solved():
		return fmt.Sprintf("%s (%s) away from the solution", r.Status, r.Error)
	case miss > 1e-1:
		return string(r.Status) + " far from the solution"
	case miss > 2e-3:
		return string(r.Status) + " with fewer than three digits"
	}
	return falseClaim(g, r)
}

func TestPlantedSolutionSurvivesDisguise(t *testing.T) {
	checkPlanted(t, func(d dice) *plantedProblem { return plant(d, true) }, missedSolution)
}

func TestDegenerateSolutionSurvivesDisguise(t *testing.T) {
	checkPlanted(t, plantDegenerate, missedSolution)
}

// A nonconvex problem may end at any local solution, or at none. What the solver
// claims must still be true, and these problems are all bounded.
func TestClaimsOnNonconvexProblemsAreTrue(t *testing.T) {
	checkPlanted(t, func(d dice) *plantedProblem { return plant(d, false) }, func(g *disguise, r engine.Result) string {
		if r.Status == engine.StatusUnbounded {
			return "unbounded"
		}
		return falseClaim(g, r)
	})
}
