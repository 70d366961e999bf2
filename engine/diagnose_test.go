package engine_test

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/problems"
)

// diagnosisOf solves a problem and returns its findings.
func diagnosisOf(t *testing.T, problem engine.Problem, options ...engine.Option) []engine.Finding {
	t.Helper()
	solver := solverFor(t, problem, options...)
	stepToEnd(t, solver)
	return engine.DiagnoseUnguarded(solver)
}

// gist gives each finding as its kind and all that it involves.
func gist(problem engine.Problem, findings []engine.Finding) (lines []string) {
	outline := problem.Outline()
	for _, f := range findings {
		var names []string
		for _, ref := range f.Limits {
			names = append(names, outline.Label(ref))
		}
		for _, j := range f.Variables {
			names = append(names, outline.Variables[j].Name)
		}
		lines = append(lines, strings.TrimSpace(string(f.Kind)+": "+strings.Join(names, ", ")))
	}
	return lines
}

// wantFinding returns the finding with that gist, which must be complete.
func wantFinding(t *testing.T, problem engine.Problem, findings []engine.Finding, want string) engine.Finding {
	t.Helper()
	k := slices.Index(gist(problem, findings), want)
	if k < 0 {
		t.Fatalf("got %q, want %q among them\n%+v", gist(problem, findings), want, findings)
	}
	f := findings[k]
	if f.Summary == "" || f.Advice == "" || len(f.Evidence) == 0 {
		t.Errorf("the finding is incomplete: %+v", f)
	}
	t.Log(f.Summary, f.Evidence, f.Advice, f.Remedy)
	return f
}

// wantRemedyToSolve reruns a problem as the finding says.
func wantRemedyToSolve(t *testing.T, problem engine.Problem, f engine.Finding, options ...engine.Option) engine.Result {
	t.Helper()
	if len(f.Remedy) == 0 {
		t.Fatalf("there is no remedy for: %s", f.Summary)
	}
	for _, setting := range f.Remedy {
		options = append(options, setting)
	}
	return solutionOf(t, problem, options...)
}

func compiledFrom(t testing.TB, ref string) *problems.Problem {
	t.Helper()
	source, err := problems.Open(ref)
	testkit.NoError(t, err)
	problem, err := source.Compile()
	testkit.NoError(t, err)
	return problem
}

// inTwoVariables states a problem in x and y. Constraints are "name: formula".
func inTwoVariables(t testing.TB, objective, x, y string, constraints ...string) engine.Problem {
	t.Helper()
	text := fmt.Sprintf("minimize = %q\n[variables]\nx = {%s}\ny = {%s}\n[constraints]\n", objective, x, y)
	for _, constraint := range constraints {
		name, formula, _ := strings.Cut(constraint, ": ")
		text += fmt.Sprintf("%s = %q\n", name, formula)
	}
	return fromTOML(t, text)
}

func TestDiagnosisNamesTheCauseAndWhoIsInvolved(t *testing.T) {
	const free, bowl = "start=1", "(x-2)^2 + (y-3)^2"
	for _, c := range []struct {
		name, objective, x, y string
		constraints           []string
		want                  []string
	}{
		{"two lines among bystanders", bowl, free, free, []string{"a: x - y <= 9", "low: x + y <= 1", "b: x >= -50", "high: x + y >= 3"},
			[]string{"conflicting-constraints: low, high"}},
		{"a line and two bounds", bowl, "min=0, max=1", "min=0, max=2", []string{"need: x + y >= 5"},
			[]string{"conflicting-constraints: need, x ≤ 1, y ≤ 2"}},
		{"two separate conflicts", bowl, free, free, []string{"a: x <= 0", "b: x >= 1", "c: y <= 5", "d: y >= 7"},
			[]string{"conflicting-constraints: a, b", "conflicting-constraints: c, d"}},
		{"two discs", bowl, free, free, []string{"left: (x+3)^2 + y^2 <= 1", "roof: y <= 4", "right: (x-3)^2 + y^2 <= 4"},
			[]string{"conflicting-constraints: left, right"}},
		{"impossible by itself", bowl, free, free, []string{"fine: x + y <= 9", "never: x^2 + y^2 + 1 <= 0"},
			[]string{"conflicting-constraints: never"}},
		{"one variable runs away", "(x-1)^2 - y", free, free, nil, []string{"unbounded: y"}},
		{"a multiple", bowl, free, free, []string{"once: x + 2*y == 4", "cap: x <= 9", "thrice: 3*x + 6*y == 12"},
			[]string{"dependent-constraints: once, thrice"}},
		{"an inequality twice", bowl, free, free, []string{"cap: x + y <= 2", "again: -2*x - 2*y >= -4"},
			[]string{"dependent-constraints: cap, again"}},
		{"discs that touch", "y", "start=0.2", "start=0.3", []string{"left: (x+1)^2 + y^2 <= 1", "right: (x-1)^2 + y^2 <= 1"},
			[]string{"dependent-constraints: left, right"}},
		{"a corner with one side to spare", bowl, free, free, []string{"a: x <= 1", "b: y <= 1", "c: x + y <= 2"}, nil},
		{"a huge objective", "1e12*(" + bowl + " + 1)", free, free, nil, []string{"bad-scaling:"}},
		{"a tiny constraint", bowl, free, free, []string{"speck: 1e-11*(x + y) <= 2e-11"}, []string{"bad-scaling: speck"}},
		{"unlike variables", "(x/1e6 - 2)^2 + (1e5*y - 3)^2", "start=1e6", "start=1e-5", nil, []string{"bad-scaling: x, y"}},
		{"unlike variables with scales", "(x/1e6 - 2)^2 + (1e5*y - 3)^2", "start=1e6, scale=1e6", "start=1e-5, scale=1e-5", nil, nil},
		{"undefined at the start", bowl, free, free, []string{"root: sqrt(y - 5) <= 3"}, []string{"undefined: root, y"}},
		{"steep at the start", "(x-2)^2 + y - 2*sqrt(y)", free, "start=0, min=0", nil, []string{"undefined: y"}},
		{"an unguarded logarithm", "(x-2)^2 + 50*y - log(y)", free, "start=4", nil, []string{"undefined: y"}},
		{"a guarded logarithm", "(x-2)^2 + 50*y - log(y)", free, "start=4, min=1e-6", nil, nil},
	} {
		t.Run(c.name, func(t *testing.T) {
			problem := inTwoVariables(t, c.objective, c.x, c.y, c.constraints...)
			findings := diagnosisOf(t, problem)
			for _, want := range c.want {
				wantFinding(t, problem, findings, want)
			}
			if len(findings) != len(c.want) {
				t.Errorf("got %q, want %q", gist(problem, findings), c.want)
			}
		})
	}
}

func TestDiagnosisSparesNoConstraintOfAConflict(t *testing.T) {
	problem := inTwoVariables(t, "x^2 + y^2", "", "", "cap: x + y <= 1", "a: x + y >= 4", "b: x + y >= 5", "c: 2*x + 2*y >= 12")
	findings := diagnosisOf(t, problem)
	if len(findings) != 1 || len(findings[0].Limits) != 2 || findings[0].Limits[0].Index != 0 {
		t.Errorf("got %q, want cap and one other", gist(problem, findings))
	}
}

func TestDiagnosisFindsAJump(t *testing.T) {
	for objective, want := range map[string]string{
		"(x > 10 ? 50 + 2*x : 4*x) + 900/x + y^2": "At x = 10, the objective jumps from 130 to 160.",
		"500*ceil(x) + 2000/x + y^2":              "the objective jumps from",
	} {
		problem := inTwoVariables(t, objective, "start=5.5, min=1", "start=0")
		testkit.Contains(t, wantFinding(t, problem, diagnosisOf(t, problem), "not-smooth: x").Evidence[0], want)
	}
}

func TestDiagnosisWarnsOfAPlateauOfUnderflow(t *testing.T) {
	problem := inTwoVariables(t, "(y * exp(2000*x) - 5)^2", "start=0.1", "start=1")
	f := wantFinding(t, problem, diagnosisOf(t, problem, engine.Recovery.Set(false), engine.CurvatureCheck.Set(false)), "bad-scaling:")
	testkit.Contains(t, f.Advice, "constant around the point reached")
}

func TestDiagnosisSuspectsALimitInAnotherUnit(t *testing.T) {
	problem := inTwoVariables(t, "x * y", "start=50, min=10", "start=100, min=10", "sag: 1e-6 / (x * y^3) <= 0.005")
	f := wantFinding(t, problem, diagnosisOf(t, problem), "bad-scaling: sag")
	testkit.Contains(t, f.Evidence[0], "the same unit")
}

func TestDiagnosisOfTheGallery(t *testing.T) {
	causes := map[string]string{
		"bad-start": "undefined: duty, outlet", "conflict": "conflicting-constraints: area, fence",
		"dependent": "dependent-constraints: joint_a, joint_b, joint_c", "domain-error": "undefined: excited",
		"mixed-units": "bad-scaling: pressure, piston", "runaway": "unbounded: sold, bought",
	}
	for _, entry := range problems.Gallery() {
		problem := compiledFrom(t, entry.Name)
		findings := diagnosisOf(t, problem.Problem, problem.Options)
		if got := strings.Join(gist(problem.Problem, findings), "; "); got != causes[entry.Name] {
			t.Errorf("%s: got %q, want %q", entry.Name, got, causes[entry.Name])
		}
	}
}

// sharedFiles lists files of the folder shared beside the repository.
func sharedFiles(t *testing.T, pattern string) []string {
	t.Helper()
	paths, err := filepath.Glob(filepath.Join("..", "..", "shared", pattern))
	if err != nil || len(paths) == 0 {
		t.Skip("there is no folder shared beside the repository")
	}
	return paths
}

func TestDiagnosisOfTheSharedProblems(t *testing.T) {
	causes := map[string]string{
		"cusp-no-multipliers.toml":            "dependent-constraints: cusp, y ≥ 0",
		"duplicate-equality.toml":             "dependent-constraints: total, total_again",
		"more-equalities-than-variables.toml": "dependent-constraints: total, gap, product",
		"huge-constraint-scale.toml":          "bad-scaling: circle",
		"huge-objective-scale.toml":           "bad-scaling:",
		"tiny-objective-scale.toml":           "bad-scaling:",
		"steep-start.toml":                    "bad-scaling:",
		"incompatible-but-feasible.toml":      "bad-scaling: duty",
		"ohms-and-farads.toml":                "bad-scaling: r, c",
		"infeasible-linear.toml":              "conflicting-constraints: demand, capacity, y ≥ 0",
		"infinite-slope-at-start.toml":        "undefined: x, y",
		"nan-in-line-search.toml":             "undefined: x",
		"undefined-at-start.toml":             "undefined: x",
		"unbounded-fading-slope.toml":         "unbounded: x",
		"unbounded-ray.toml":                  "unbounded: x, y",
	}
	// These have a cusp, a redundant equality, and an objective near 1e9.
	flawed := []string{"hs013.nl", "hs055.nl", "hs099.nl"}
	for _, path := range append(sharedFiles(t, "cases/*.toml"), sharedFiles(t, "models/small/hs[0-9][0-9][0-9].nl")...) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			problem := compiledFrom(t, path).Problem
			findings := diagnosisOf(t, problem)
			if want, has := causes[filepath.Base(path)]; has {
				wantFinding(t, problem, findings, want)
			} else if flawed := slices.Contains(flawed, filepath.Base(path)); flawed != (len(findings) > 0) {
				t.Errorf("got %q", gist(problem, findings))
			}
		})
	}
}

// tiltedBowl is least at (1, 2), where it is 3. Its values pass through distort.
func tiltedBowl(distort func(f float64, x []float64) float64) engine.Problem {
	return engine.Problem{
		Variables: []engine.Variable{{Name: "x", Start: -1.3}, {Name: "y", Start: 0.4}},
		Objective: func(x []float64) float64 {
			a, b := x[0]-1, x[1]-2
			return distort(3+a*a+a*b+2*b*b+a*a*a*a, x)
		},
	}
}

func undistorted(f float64, _ []float64) float64 { return f }

// jitter is noise in ±1 that depends on every bit of x.
func jitter(x []float64) float64 {
	h := (math.Float64bits(x[0])*0x9E3779B97F4A7C15 ^ math.Float64bits(x[1])) * 0xD1B54A32D192ED03
	return float64((h^h>>31)*0xAEF17502108EF2D9>>11)/(1<<52) - 1
}

func TestDiagnosisFindsAWrongGradient(t *testing.T) {
	problem := tiltedBowl(undistorted)
	problem.Constraints = []engine.Constraint{{
		Name: "disc", Limits: engine.AtMost(1),
		Func:     func(x []float64) float64 { return x[0]*x[0] + x[1]*x[1] },
		Gradient: func(x, grad []float64) { grad[0], grad[1] = 2*x[0], x[1] },
	}}
	f := wantFinding(t, problem, diagnosisOf(t, problem), "wrong-gradient: disc, y")
	wantRemedyToSolve(t, problem, f)

	// With an entry left out, the wrong point looks stationary.
	problem = tiltedBowl(undistorted)
	problem.Gradient = func(x, grad []float64) {
		a := x[0] - 1
		grad[0] = 2*a + x[1] - 2 + 4*a*a*a
	}
	f = wantFinding(t, problem, diagnosisOf(t, problem), "wrong-gradient: y")
	wantAllClose(t, "x", wantRemedyToSolve(t, problem, f).X, []float64{1, 2}, 1e-3)
}

func TestDiagnosisMeasuresNoise(t *testing.T) {
	for name, distort := range map[string]func(float64, []float64) float64{
		"jitter":           func(f float64, x []float64) float64 { return f * (1 + 1e-7*jitter(x)) },
		"single precision": func(f float64, _ []float64) float64 { return float64(float32(f+4)) - 4 },
		"six decimals":     func(f float64, _ []float64) float64 { return math.Round(f*1e6) / 1e6 },
	} {
		t.Run(name, func(t *testing.T) {
			problem := tiltedBowl(distort)
			f := wantFinding(t, problem, diagnosisOf(t, problem), "tolerance-below-noise:")
			options, err := engine.Options{}.With(f.Remedy...)
			testkit.NoError(t, err)
			if precision := engine.FunctionPrecision.Get(options); precision < 1e-8 || precision > 1e-5 {
				t.Errorf("function-precision would be %g, for noise near 1e-7", precision)
			}
			testkit.Equal(t, engine.Tolerance.Get(options), engine.Tolerance.Get(engine.Options{}))
			wantAllClose(t, "x", outcomeOf(t, problem, options).X, []float64{1, 2}, 1e-2)
			testkit.Equal(t, len(diagnosisOf(t, problem, options)), 0)
		})
	}
}

func TestAdviceAsksForNoLessPrecisionThanTheDefault(t *testing.T) {
	veryNoisy := tiltedBowl(func(f float64, x []float64) float64 { return f * (1 + 1e-3*jitter(x)) })
	if f := wantFinding(t, veryNoisy, diagnosisOf(t, veryNoisy), "tolerance-below-noise:"); f.Remedy != nil {
		t.Errorf("%v would accept nearly any point", f.Remedy)
	}
	hugeTerms := inTwoVariables(t, "(y-1)^2", "start=2", "start=2", "root: 1e13*x^2 == 2e13")
	for _, f := range diagnosisOf(t, hugeTerms) {
		testkit.Lacks(t, fmt.Sprint(f.Remedy), "violation-bound")
	}
}

func TestAdviceAsksForMoreIterationsOnlyWithEvidence(t *testing.T) {
	// Each step of a quasi-Newton method moves a disturbance by one link of this chain.
	chain := fromTOML(t, `minimize = "sum(k in 2..120, 100*(x[k] - x[k-1]^2)^2 + (1 - x[k-1])^2)"
[variables]
x = { size = 120, start = -1 }`)
	quasiNewton := engine.Hessian.Set(engine.QuasiNewton)
	for _, f := range diagnosisOf(t, chain, quasiNewton, engine.MaxIterations.Set(200)) {
		testkit.Equal(t, fmt.Sprint(f.Remedy), fmt.Sprint([]engine.Setting{engine.Hessian.Set(engine.ExactHessian)}))
	}
	needed := solutionOf(t, chain, quasiNewton, engine.MaxIterations.Set(5000)).Iterations
	f := wantFinding(t, chain, diagnosisOf(t, chain, quasiNewton, engine.MaxIterations.Set(needed-5)), "stopped-early:")
	wantRemedyToSolve(t, chain, f, quasiNewton)
}

func TestDiagnosisFindsLimitsBelowRounding(t *testing.T) {
	problem := inTwoVariables(t, "exp(x) - 3*x + (y - x/7)^2 + sin(y)", "start=2", "start=1")
	f := wantFinding(t, problem, diagnosisOf(t, problem, engine.Tolerance.Set(1e-30)), "tolerance-below-noise:")
	testkit.Equal(t, wantRemedyToSolve(t, problem, f).Status, engine.StatusOptimal)

	// No float64 has a square of exactly 2.
	problem = inTwoVariables(t, "(y-1)^2", "start=2", "start=2", "root: x^2 == 2")
	f = wantFinding(t, problem, diagnosisOf(t, problem, engine.ViolationBound.Set(1e-20)), "tolerance-below-noise: root")
	testkit.Equal(t, wantRemedyToSolve(t, problem, f).Status, engine.StatusOptimal)
}

func TestDiagnosisFindsAKink(t *testing.T) {
	problem := inTwoVariables(t, "(x - 2)^2 + 3*abs(y - 0.3) + y", "start=1", "start=1.7")
	f := wantFinding(t, problem, diagnosisOf(t, problem), "not-smooth: y")
	testkit.Contains(t, f.Evidence[0], "from -2 to 4")
	testkit.Lacks(t, f.Advice, "not been shown")

	f = wantFinding(t, problem, diagnosisOf(t, problem, engine.Recovery.Set(false)), "not-smooth: y")
	testkit.Contains(t, f.Advice, "not been shown to be a minimum")
	wantAllClose(t, "x", wantRemedyToSolve(t, problem, f, engine.Recovery.Set(false)).X, []float64{2, 0.3}, 1e-3)
}

func TestDiagnosisOffersTheOptionThatIsOff(t *testing.T) {
	problem := inTwoVariables(t, "(x/1e6 - 2)^2 + (1e5*y - 3)^2", "start=1e6", "start=1e-5")
	f := wantFinding(t, problem, diagnosisOf(t, problem, engine.Scaling.Set(false)), "bad-scaling: x, y")
	wantAllClose(t, "x", wantRemedyToSolve(t, problem, f, engine.Scaling.Set(false)).X, []float64{2e6, 3e-5}, 1e-3)

	problem = inTwoVariables(t, "(x-1)^2 - y", "", "")
	f = wantFinding(t, problem, diagnosisOf(t, problem, engine.Verdicts.Set(false), engine.MaxIterations.Set(100)), "unbounded: y")
	testkit.Equal(t, f.Remedy[0], engine.Verdicts.Set(true))

	problem = inTwoVariables(t, "x^2 + y^2", "", "", "low: x + y <= 1", "high: x + y >= 3")
	wantFinding(t, problem, diagnosisOf(t, problem, engine.Verdicts.Set(false)), "conflicting-constraints: low, high")
}

func TestDiagnosisOfASolveThatStoppedEarly(t *testing.T) {
	problem := compiledFrom(t, "rosenbrock-disc").Problem
	f := wantFinding(t, problem, diagnosisOf(t, problem, engine.MaxIterations.Set(2)), "stopped-early:")
	wantRemedyToSolve(t, problem, f)

	// Large multipliers and crowded corners on the way are no cause.
	for _, name := range []string{"cable", "corners", "truss", "vessel"} {
		for limit := 1; limit < 8; limit++ {
			for _, f := range diagnosisOf(t, compiledFrom(t, name).Problem, engine.MaxIterations.Set(limit)) {
				if f.Kind == engine.FindingDependent {
					t.Errorf("%s after %d iterations: %s", name, limit, f.Summary)
				}
			}
		}
	}
}

func TestDiagnosisIsQuietAtEveryIterationOfASoundSolve(t *testing.T) {
	for _, name := range []string{"hs071", "hs100", "rosenbrock-disc", "far-start", "spring", "corners", "portfolio"} {
		problem := compiledFrom(t, name).Problem
		solver := solverFor(t, problem)
		for k, more := -1, true; more; k, more = k+1, solver.Step(t.Context()) {
			if findings := engine.DiagnoseUnguarded(solver); len(findings) > 0 {
				t.Errorf("%s, iteration %d: %q", name, k, gist(problem, findings))
			}
		}
	}
}

func TestDiagnosisLeavesTheSolveAlone(t *testing.T) {
	for _, name := range []string{"conflict", "dependent", "domain-error", "runaway", "spring"} {
		problem := compiledFrom(t, name).Problem
		want, watched := outcomeOf(t, problem), solverFor(t, problem)
		for watched.Step(t.Context()) {
			watched.Diagnose()
		}
		findings := watched.Diagnose()
		got, _ := watched.Result()
		if got.Elapsed = want.Elapsed; !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v\nwant %+v", name, got, want)
		}
		_, log := loggedOutcome(t, problem)
		if logged := eventsOfType[engine.Finished](log)[0].Findings; !reflect.DeepEqual(logged, findings) {
			t.Errorf("%s: logged %+v\nwant %+v", name, logged, findings)
		}
	}
}

func TestDiagnosisCallsFunctionsSparingly(t *testing.T) {
	calls := 0
	problem := tiltedBowl(func(f float64, _ []float64) float64 { calls++; return f })
	solver := solverFor(t, problem)
	testkit.Equal(t, stepToEnd(t, solver).Evaluations.Objective, calls)
	calls = 0
	if findings := solver.Diagnose(); len(findings) > 0 || calls > 60 {
		t.Errorf("got %q after %d calls", gist(problem, findings), calls)
	}

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	interrupted, late := solverFor(t, problem), solverFor(t, problem)
	interrupted.Step(t.Context())
	interrupted.Step(cancelled)
	late.Step(t.Context())
	testkit.NoError(t, late.Set(engine.MaxTime.Set(time.Nanosecond)))
	stepToEnd(t, late)
	calls = 0
	testkit.Equal(t, len(interrupted.Diagnose()), 0)
	wantFinding(t, problem, late.Diagnose(), "stopped-early:")
	testkit.Equal(t, calls, 0)
}

func TestDiagnosisSurvivesAPanickingFunction(t *testing.T) {
	for working := range 40 {
		calls := 0
		problem := tiltedBowl(func(f float64, _ []float64) float64 {
			if calls++; calls > 2*working {
				panic("worn out")
			}
			return f
		})
		for _, f := range diagnosisOf(t, problem) {
			testkit.Equal(t, f.Kind, engine.FindingUndefined)
		}
	}
}
