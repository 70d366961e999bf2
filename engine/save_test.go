package engine_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

var rewriteSample = flag.Bool("rewrite-state-sample", false, "write the present version's samples of a saved state anew; never after its release")

func savedText(t testing.TB, solver *engine.Solver) string {
	t.Helper()
	var text strings.Builder
	testkit.NoError(t, solver.Save(&text))
	return text.String()
}

func loadedFrom(t testing.TB, text string, problem engine.Problem, options ...engine.Option) *engine.Solver {
	t.Helper()
	solver, err := engine.Load(strings.NewReader(text), problem, options...)
	testkit.NoError(t, err)
	return solver
}

// savedAfter returns the state after so many calls of Step.
func savedAfter(t testing.TB, steps int, problem engine.Problem, options ...engine.Option) string {
	t.Helper()
	solver := solverFor(t, problem, options...)
	for range steps {
		solver.Step(t.Context())
	}
	return savedText(t, solver)
}

// resealed gives an edited state the right checksum, as a careful liar would.
func resealed(text string) string {
	if end := strings.LastIndex(text, "\nend "); end >= 0 {
		text = text[:end+1]
	}
	return fmt.Sprintf("%send %08x\n", text, crc32.ChecksumIEEE([]byte(text)))
}

// withField replaces a field's line, which an empty line removes.
func withField(t testing.TB, text, name, line string) string {
	t.Helper()
	old := regexp.MustCompile(`(?m)^` + regexp.QuoteMeta(name) + `( .*)?\n`)
	if !old.MatchString(text) {
		t.Fatalf("the state has no field %s", name)
	}
	if line != "" {
		line += "\n"
	}
	return resealed(old.ReplaceAllLiteralString(text, line))
}

// handWritten71 is problem 71 of Hock and Schittkowski, without gradients.
func handWritten71() engine.Problem {
	problem := engine.Problem{
		Objective: func(x []float64) float64 { return x[0]*x[3]*(x[0]+x[1]+x[2]) + x[2] },
		Constraints: []engine.Constraint{
			{Name: "product", Func: func(x []float64) float64 { return x[0] * x[1] * x[2] * x[3] }, Limits: engine.AtLeast(25)},
			{Name: "the \"sphere\"\n", Func: func(x []float64) float64 { return x[0]*x[0] + x[1]*x[1] + x[2]*x[2] + x[3]*x[3] }, Limits: engine.EqualTo(40)},
		},
	}
	for _, start := range []float64{1, 5, 5, 1} {
		problem.Variables = append(problem.Variables, engine.Variable{Start: start, Bounds: engine.Between(1, 5)})
	}
	return problem
}

func wantSolutionOf71(t *testing.T, solver *engine.Solver) engine.Result {
	t.Helper()
	result := stepToEnd(t, solver)
	if !result.Status.Solved() {
		t.Fatalf("%s: %s", result.Status, result.Message)
	}
	wantAllClose(t, "x", result.X, []float64{1, 4.7429996, 3.8211500, 1.3794083}, 1e-4)
	return result
}

func TestASolverLoadedAtEveryIterationKeepsEveryBit(t *testing.T) {
	timing := regexp.MustCompile(`(?m)^(Elapsed|end) .*$`)
	follow := func(name string, problem engine.Problem, options ...engine.Option) {
		original, relay := solverFor(t, problem, options...), solverFor(t, problem, options...)
		for k, more := 0, true; more && k < 60; k++ {
			if k == 4 {
				change := engine.BindingThreshold.Set(0.05)
				testkit.NoError(t, errors.Join(original.Set(change), relay.Set(change)))
			}
			relay = loadedFrom(t, savedText(t, relay), problem)
			more = original.Step(t.Context())
			relay.Step(t.Context())
			got, want := strings.Split(savedText(t, relay), "\n"), strings.Split(savedText(t, original), "\n")
			for line := range want {
				if got[line] != want[line] && !timing.MatchString(want[line]) {
					t.Fatalf("%s %v, iteration %d:\ngot  %.200s\nwant %.200s", name, options, k, got[line], want[line])
				}
			}
		}
		got, _ := loadedFrom(t, savedText(t, relay), problem).Result()
		want, _ := original.Result()
		testkit.Equal(t, fmt.Sprint(got.Status, got.Message, got.X, got.Multipliers), fmt.Sprint(want.Status, want.Message, want.X, want.Multipliers))
	}
	follow("by hand", handWritten71())
	for _, name := range []string{"bad-start", "cable", "cart", "conflict", "dependent", "far-start", "hs100", "runaway", "saddle", "shopper", "taut-string"} {
		for _, option := range []engine.Option{nil, engine.Hessian.Set(engine.ExactHessian), engine.Differentiation.Set(engine.Central), onSparsePath} {
			follow(name, compiledFrom(t, name).Problem, option)
		}
	}
}

// A tolerance out of reach ends solves in a stall, whose result is often an earlier iterate.
func TestEveryEndedSolveLoads(t *testing.T) {
	for degree := 3; degree <= 9; degree++ {
		fit := fromTOML(t, fmt.Sprintf(`minimize = "sum(t in 1..30, (sum(k in 1..%d, a[k]*(t/9)^k) - 100*sin(t))^2)"
			variables.a.size = %[1]d`, degree))
		solver := solverFor(t, fit, engine.Tolerance.Set(1e-14))
		want := stepToEnd(t, solver)
		got, _ := loadedFrom(t, savedText(t, solver), fit).Result()
		testkit.Equal(t, fmt.Sprint(got.Status, got.X), fmt.Sprint(want.Status, want.X))
	}
}

func TestTheSampleOfEachVersionOpens(t *testing.T) {
	for _, algebra := range []engine.Algebra{engine.DenseAlgebra, engine.SparseAlgebra} {
		text := savedAfter(t, 3, handWritten71(), engine.Tolerance.Set(2e-6), engine.LinearAlgebra.Set(algebra))
		path := fmt.Sprintf("../testdata/state-v%s-%s.txt", strings.Fields(text)[1], algebra)
		if *rewriteSample {
			testkit.NoError(t, os.WriteFile(path, []byte(text), 0o666))
		}
		testkit.Contains(t, testkit.ReadFile(t, path), "minconnlp-state "+strings.Fields(text)[1])
	}
	paths, err := filepath.Glob("../testdata/state-v*.txt")
	testkit.NoError(t, err)
	for _, path := range paths {
		sample := strings.ReplaceAll(testkit.ReadFile(t, path), "\r\n", "\n")
		for _, text := range []string{sample, strings.ReplaceAll(sample, "\n", "\r\n")} {
			solver := loadedFrom(t, text, handWritten71())
			sofar, _ := solver.Result()
			testkit.Equal(t, sofar.Iterations, 2)
			testkit.Equal(t, engine.Tolerance.Get(solver.Options()), 2e-6)
			testkit.Equal(t, engine.LinearAlgebra.Get(solver.Options()) == engine.SparseAlgebra, strings.Contains(path, "sparse"))
			wantSolutionOf71(t, solver)
		}
	}
}

func TestAStateFromAnotherReleaseSolves(t *testing.T) {
	problem := handWritten71()
	for _, steps := range []int{0, 3} {
		text := savedAfter(t, steps, problem)
		for line := range strings.Lines(text) {
			name := strings.Fields(line)[0]
			if slices.Contains([]string{"minconnlp-state", "end", "Options", "Iteration", "At.X"}, name) || strings.HasPrefix(name, "Problem.") {
				continue
			}
			t.Run(fmt.Sprint(steps, " steps, without ", name), func(t *testing.T) {
				if result := wantSolutionOf71(t, loadedFrom(t, withField(t, text, name, ""), problem)); result.Iterations < steps {
					t.Errorf("the count of iterations went back to %d", result.Iterations)
				}
			})
		}
		wantSolutionOf71(t, loadedFrom(t, withField(t, text, "Warm", "Warm false\nNot.Yet.Invented 1 2 3"), problem))
		wantSolutionOf71(t, loadedFrom(t, withField(t, withField(t, text, "Jacobian", "Jacobian 1"), "Problem.Sparsity", `Problem.Sparsity "0"`), problem))
	}
}

func TestLoadOpensAnInterruptedSolveAndTakesOptions(t *testing.T) {
	for patience := range 40 {
		ctx, cancel := context.WithCancel(t.Context())
		problem, calls := handWritten71(), 0
		objective := problem.Objective
		problem.Objective = func(x []float64) float64 {
			if calls++; calls > patience {
				cancel()
			}
			return objective(x)
		}
		solver := solverFor(t, problem)
		for solver.Step(ctx) {
		}
		cancel()
		wantSolutionOf71(t, loadedFrom(t, savedText(t, solver), problem))
	}

	text := savedAfter(t, 9, handWritten71(), engine.MaxIterations.Set(2))
	testkit.Equal(t, stepToEnd(t, loadedFrom(t, text, handWritten71())).Status, engine.StatusIterationLimit)
	wantSolutionOf71(t, loadedFrom(t, text, handWritten71(), engine.MaxIterations.Set(100)))
	_, err := engine.Load(strings.NewReader(text), handWritten71(), engine.Tolerance.Set(-1))
	testkit.ErrorContains(t, err, "option tolerance")
}

func wantRefusal(t *testing.T, text string, problem engine.Problem, parts ...string) {
	t.Helper()
	_, err := engine.Load(strings.NewReader(text), problem)
	testkit.ErrorContains(t, err, parts...)
}

func TestLoadRefusesEveryTruncationAndEveryChangedByte(t *testing.T) {
	problem := handWritten71()
	text := savedAfter(t, 3, problem)
	wantRefusal(t, "", problem, "empty")
	for k := 1; k < len(text)-1; k++ {
		wantRefusal(t, text[:k], problem, "cut short")
		wantRefusal(t, text[:k]+string(text[k]^1)+text[k+1:], problem, "loading the solver")
	}
	wantRefusal(t, text+text, problem, "damaged")
	wantRefusal(t, `{"status": "optimal"}`, problem, "not a saved solver state")
	wantRefusal(t, strings.Replace(text, "state 2", "state 3", 1), problem, "has version 3")
}

func TestLoadRefusesLies(t *testing.T) {
	problem := handWritten71()
	text := savedAfter(t, 3, problem)
	for line, complaint := range map[string]string{
		"At.X 1 2 3":                "At.X has too few values",
		"At.X 1 2 3 4 5":            "At.X has too many values",
		"At.X 1 2 3 NaN":            "x[4] = NaN is outside its bounds",
		"At.X 1 2 3 4":              "the objective was",
		"At.F -1000":                "the objective was -1000",
		"Iteration -7":              `Iteration cannot be "-7"`,
		"Members 0 0 0 0 0 9":       "does not exist",
		"Differences \"psychic\"":   "unknown kind",
		"Outcome.Status \"great\"":  "unknown status",
		"Options \"tolerance=-1\"":  "option tolerance",
		"QP.Active 7":               "contradicts itself",
		"Factors.Order 0 0 1 2":     "contradicts itself",
		"Factors.R 1":               "wrong size",
		"Problem.Names \"x[1]\"":    "another size",
		"Iteration 2\nIteration 2":  "twice",
		"Problem.Start 1 5 5 1e999": "Problem.Start cannot be",
	} {
		wantRefusal(t, withField(t, text, strings.Fields(line)[0], line), problem, complaint)
	}
	wantRefusal(t, withField(t, text, "At.X", ""), problem, "At.X is missing")
	wantRefusal(t, withField(t, savedAfter(t, 1, problem), "Outcome.Status", `Outcome.Status "optimal"`), problem, "claims a solution")
}

func TestLoadRefusesAnotherProblem(t *testing.T) {
	text := savedAfter(t, 3, handWritten71())
	for complaint, change := range map[string]func(*engine.Problem){
		"4 variables and 2 constraints, not 4 and 1": func(p *engine.Problem) { p.Constraints = p.Constraints[:1] },
		"maximised":                        func(p *engine.Problem) { p.Maximize = true },
		`"product" where this has "other"`: func(p *engine.Problem) { p.Constraints[0].Name = "other" },
		"[25, +Inf], not [26, +Inf]":       func(p *engine.Problem) { p.Constraints[0].Limits = engine.AtLeast(26) },
		"x[2] had the scale 0, not 3":      func(p *engine.Problem) { p.Variables[1].Scale = 3 },
		"constraint product was":           func(p *engine.Problem) { p.Constraints[0].Func = slices.Max },
		"is NaN now":                       func(p *engine.Problem) { p.Objective = func([]float64) float64 { panic("gone") } },
	} {
		problem := handWritten71()
		change(&problem)
		wantRefusal(t, text, problem, "another problem", complaint)
	}

	// At the origin, only the slope shows that a coefficient has changed.
	wantRefusal(t, savedAfter(t, 1, inTwoVariables(t, "x^2 + y^2 + x", "", "")), inTwoVariables(t, "x^2 + y^2 + 2*x", "", ""),
		"the slope of the objective along x")

	moved := handWritten71()
	moved.Variables[0].Start = 3
	wantSolutionOf71(t, loadedFrom(t, text, moved))
	testkit.Equal(t, moved.Variables[0].Start, 3)
}

type endlessZeros struct{}

func (endlessZeros) Read(p []byte) (int, error) {
	for k := range p {
		p[k] = "0 "[k%2]
	}
	return len(p), nil
}

func TestLoadRefusesHugeInputInLittleMemory(t *testing.T) {
	problem := handWritten71()
	for _, opening := range []string{"", "minconnlp-state 1 4 2\nFactors.Q ", "minconnlp-state 1 1000000000 1000000000\n"} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := engine.Load(io.MultiReader(strings.NewReader(opening), endlessZeros{}), problem)
		runtime.ReadMemStats(&after)
		if spent := after.TotalAlloc - before.TotalAlloc; err == nil || spent > 20<<20 {
			t.Errorf("after %q: %d bytes, error %v", opening, spent, err)
		}
	}
}

func TestSaveAndLoadPassOnErrorsOfTheFile(t *testing.T) {
	problem := handWritten71()
	reader, writer := io.Pipe()
	reader.CloseWithError(os.ErrPermission)
	testkit.Equal(t, errors.Is(solverFor(t, problem).Save(writer), os.ErrPermission), true)
	for _, length := range []int{0, 500} {
		_, err := engine.Load(io.MultiReader(strings.NewReader(savedAfter(t, 1, problem)[:length]), iotest.ErrReader(os.ErrClosed)), problem)
		testkit.Equal(t, errors.Is(err, os.ErrClosed), true)
	}
}

// FuzzLoad feeds Load a sound state with one value replaced and some lines of the
// fuzzer's own, under the right checksum. The state is made here, so that the
// seeds outlast changes to it.
func FuzzLoad(f *testing.F) {
	subjects := []engine.Problem{handWritten71()}
	for _, name := range []string{"conflict", "dependent", "saddle", "corners", "far-start"} {
		subjects = append(subjects, compiledFrom(f, name).Problem)
	}
	var states []string
	for steps := range 5 {
		for _, problem := range subjects {
			states = append(states, savedAfter(f, steps, problem))
		}
	}
	for k, lines := range []string{
		"", "Phase.Price 0", "Phase.Price 1e-320", "Watch.Rung -1", "QP.Factored true", "QP.Free 0", "QP.Slacks 0 0", "Stale true",
		"Escape.Kind \"nudge\"", "Matrix.Restart 2", "Phase.Feasibility true", "Factors.Diagonal true", "Scales.Objective NaN", "QP.Age",
		"Options \"hessian=exact\" \"threads=3\"", "Outcome.Status \"optimal\"", "Iteration 4611686018427387903", "Members 1 -1 1 -1",
	} {
		f.Add(uint8(7+5*k), uint16(37*k), math.Pow(-1e20, float64(k-3)), lines)
	}
	f.Add(uint8(2), uint16(0), 0.0, "Scales.Peak 1e308 1e308 1e308") // slacks too stiff to count
	f.Fuzz(func(t *testing.T, which uint8, place uint16, value float64, lines string) {
		k := int(which) % len(states)
		problem := subjects[k%len(subjects)]
		_, _ = engine.Load(strings.NewReader(lines), problem)
		solver, err := engine.Load(strings.NewReader(tampered(states[k], int(place), value, lines)), problem)
		if err != nil {
			return
		}
		ctx, cancel := context.WithTimeout(t.Context(), 5*time.Second)
		defer cancel()
		solver.Matrices()
		engine.DiagnoseUnguarded(solver)
		testkit.NoError(t, solver.Set(engine.MaxIterations.Set(30), engine.MaxTime.Set(0)))
		for solver.Step(ctx) {
		}
		if result, _ := solver.Result(); ctx.Err() != nil || strings.Contains(result.Message, "internally") {
			t.Fatal(result.Message)
		}
		solver.Clone().Matrices()
		savedText(t, solver)
	})
}

// tampered replaces the value at a place in the state, and the fields named by lines.
func tampered(text string, place int, value float64, lines string) string {
	fields := strings.Split(text[:strings.LastIndex(text, "\nend ")], "\n")
	if words := strings.Fields(fields[place%len(fields)]); len(words) > 1 && place > 0 {
		words[1+place/len(fields)%(len(words)-1)] = fmt.Sprint(value)
		fields[place%len(fields)] = strings.Join(words, " ")
	}
	for line := range strings.SplitSeq(lines, "\n") {
		name, _, _ := strings.Cut(line, " ")
		fields = slices.DeleteFunc(fields, func(field string) bool { return strings.HasPrefix(field+" ", name+" ") })
		if line != name {
			fields = append(fields, line)
		}
	}
	return resealed(strings.Join(fields, "\n") + "\n")
}
