package engine_test

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

// weakTruck must cover 2 m in 2 s from rest to rest, which takes an acceleration of 2.
const weakTruck = `minimize = "sum(k in 1..n, push[k]^2)"
[parameters]
n = 16
[variables]
s = { size = "n + 1" }
w = { size = "n + 1" }
push = { size = "n", min = -1.5, max = 1.5 }
[constraints]
road = { for = "k in 1..n", holds = "s[k+1] == s[k] + (w[k] + w[k+1]) / n" }
pace = { for = "k in 1..n", holds = "w[k+1] == w[k] + 2 * push[k] / n" }
depot = "s[1] == 0"
parked = "w[1] == 0"
shop = "s[n+1] == 2"
halted = "w[n+1] == 0"
`

var newEnd = regexp.MustCompile(`(\w+)(?:\[(\d+)(?:\.\.(\d+))?\])? ([≤≥=]) (-?[\d.]*\d(?:e[-+]\d+)?)`)

// suggestions returns the relaxations that a finding offers.
func suggestions(t *testing.T, f engine.Finding) []string {
	t.Helper()
	offered := regexp.MustCompile(`Relax (.*)\. \w+ was tried`).FindStringSubmatch(f.Advice)
	if offered == nil {
		t.Fatalf("no relaxation is offered: %s", f.Advice)
	}
	return strings.Split(offered[1], "; or ")
}

// relaxed does to a problem what a suggestion says, as its reader would.
func relaxed(t *testing.T, problem engine.Problem, suggestion string) engine.Problem {
	t.Helper()
	problem.Variables, problem.Constraints = slices.Clone(problem.Variables), slices.Clone(problem.Constraints)
	ranges := map[string]*engine.Limits{}
	for j, v := range problem.Variables {
		ranges[v.Name] = &problem.Variables[j].Bounds
	}
	for i, c := range problem.Constraints {
		ranges[c.Name] = &problem.Constraints[i].Limits
	}
	for _, end := range newEnd.FindAllStringSubmatch(suggestion, -1) {
		first, _ := strconv.Atoi(end[2])
		last, _ := strconv.Atoi(end[3])
		value, err := strconv.ParseFloat(end[5], 64)
		testkit.NoError(t, err)
		for k := first; k <= max(first, last); k++ {
			r := ranges[end[1]]
			if k > 0 {
				r = ranges[fmt.Sprintf("%s[%d]", end[1], k)]
			}
			*r = map[string]engine.Limits{"≤": engine.Between(r.Min(), value), "≥": engine.Between(value, r.Max()), "=": engine.EqualTo(value)}[end[4]]
		}
	}
	return problem
}

func wantFeasible(t *testing.T, problem engine.Problem, after string) {
	t.Helper()
	if r := outcomeOf(t, problem); r.Violation > 1e-6 || r.Status == engine.StatusInfeasible {
		t.Errorf("after relaxing %s: %s", after, r.Message)
	}
}

func TestConflictNamesBoundsFirstAndSaysHowFarToMoveThem(t *testing.T) {
	problem := fromTOML(t, weakTruck)
	f := diagnosisOf(t, problem)[0]
	names := regexp.MustCompile(`satisfies (.*) together`).FindStringSubmatch(f.Summary)[1]
	testkit.Contains(t, outcomeOf(t, problem).Message, "lies in "+names+".")
	testkit.Contains(t, f.Summary, "satisfies push[1..", "..16] ≥ -1.5, road[1..16], ")
	testkit.Equal(t, suggestions(t, f)[0], "the bounds on push by 0.5, to push[1..8] ≤ 2 and push[9..16] ≥ -2")
}

func TestEverySuggestedRelaxationMakesTheModelFeasible(t *testing.T) {
	const free, bowl = "start=1", "(x-2)^2 + (y-3)^2"
	for name, problem := range map[string]engine.Problem{
		"dynamics":          fromTOML(t, weakTruck),
		"curved dynamics":   fromTOML(t, strings.Replace(weakTruck, "2 * push[k]", "2 * (push[k] - 0.2*w[k]^3)", 1)),
		"the gallery's":     compiledFrom(t, "conflict").Problem,
		"bounds":            inTwoVariables(t, bowl, "min=0, max=1", "min=0, max=2", "need: x + y >= 5"),
		"narrow bounds":     fromTOML(t, "[variables]\nz = { size = 2, min = -0.1, max = 0.1 }\n[constraints]\na = \"z[1] + 2*z[2] == 7\"\nb = \"2*z[1] + z[2] == 5\""),
		"others bind later": fromTOML(t, "[variables]\nz = { size = 3, min = 0, max = [1, 2, 3] }\n[constraints]\nlink = { for = \"k in 1..2\", holds = \"z[k+1] == z[k]\" }\nneed = \"z[1] == 9\""),
		"a fixed one":       inTwoVariables(t, bowl, "min=1, max=1", "min=0, max=2", "need: x * y == 5"),
		"discs":             inTwoVariables(t, bowl, free, free, "left: (x+3)^2 + y^2 <= 1", "right: (x-3)^2 + y^2 <= 4"),
		"by itself":         inTwoVariables(t, bowl, free, free, "never: x^2 + y^2 + 1 <= 0"),
		"one against all":   inTwoVariables(t, bowl, free, free, "cap: x + y <= 1", "a: x + y >= 4", "b: x + y >= 5", "c: 2*x + 2*y >= 12"),
		"small units":       inTwoVariables(t, "x + y", "min=0, max=2e-4", "min=0, max=1e-4", "dose: x + 2*y == 7e-4"),
		"a domain's edge":   inTwoVariables(t, "sqrt(x) + y", "min=0.5, start=1", "min=3", "room: x + y <= 2"),
	} {
		t.Run(name, func(t *testing.T) {
			result, f := outcomeOf(t, problem), diagnosisOf(t, problem)[0]
			for _, suggestion := range suggestions(t, f) {
				wantFeasible(t, relaxed(t, problem, suggestion), suggestion)
			}
			for i, c := range problem.Constraints {
				holds := c.Limits.Min() <= result.Values[i] && result.Values[i] <= c.Limits.Max()
				if holds && strings.Contains(strings.Join(f.Evidence, "\n"), ", "+c.Name+" ") {
					t.Errorf("%s holds, but is blamed: %q", c.Name, f.Evidence)
				}
			}
		})
	}
}

func TestSeparateConflictsAreRelaxedTogether(t *testing.T) {
	problem := inTwoVariables(t, "x^2 + y^2", "", "", "a: x <= 0", "b: x >= 1", "c: y <= 5", "d: y >= 7")
	findings := diagnosisOf(t, problem)
	testkit.Equal(t, len(findings), 2)
	for _, f := range findings {
		problem = relaxed(t, problem, suggestions(t, f)[0])
	}
	wantFeasible(t, problem, "both")
}

// The named constraints of a linear conflict are infeasible by themselves, and feasible
// without any one of them.
func TestLinearConflictsAreIrreducible(t *testing.T) {
	random := rand.New(rand.NewPCG(16, 1))
	for range 20 {
		var constraints []string
		for k := range 9 {
			constraints = append(constraints, fmt.Sprintf("c%d: %.3f*x + %.3f*y >= %.3f", k, random.NormFloat64(), random.NormFloat64(), 0.5+random.Float64()))
		}
		only := func(refs []engine.Ref) engine.Status {
			var kept []string
			for _, ref := range refs {
				kept = append(kept, constraints[ref.Index])
			}
			return outcomeOf(t, inTwoVariables(t, "x^2 + y^2", "", "", kept...)).Status
		}
		for _, f := range diagnosisOf(t, inTwoVariables(t, "x^2 + y^2", "", "", constraints...)) {
			testkit.Equal(t, only(f.Limits), engine.StatusInfeasible)
			for k := range f.Limits {
				testkit.Equal(t, only(slices.Delete(slices.Clone(f.Limits), k, k+1)).Solved(), true)
			}
		}
	}
}

func TestGoFunctionsAreNotCalledOutsideTheirBoundsForARelaxation(t *testing.T) {
	problem := engine.Problem{
		Variables: []engine.Variable{{Name: "x", Bounds: engine.Between(0, 2)}},
		Constraints: []engine.Constraint{{
			Name: "need", Limits: engine.AtLeast(7), Gradient: func(_, g []float64) { g[0] = 2 },
			Func: func(x []float64) float64 {
				if x[0] < 0 || x[0] > 2 {
					t.Errorf("called at %g", x[0])
				}
				return 2 * x[0]
			},
		}},
	}
	testkit.Contains(t, diagnosisOf(t, problem)[0].Advice, "To first order, the bound on x would have to move by 1.5.", "Relax need by 3, to need ≥ 4.")
}
