package ampl

import (
	"context"
	"flag"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/logfile"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/logging"
)

var aslHeaders = flag.String("asl", "", "the folder of asl.h, to have the AMPL Solver Library read the .sol files back")

// checkAnswer compares the numbers of a successful .sol file, from the first
// dual to the last suffix, with the lists in want.
func checkAnswer(t *testing.T, got outcome, want ...[]float64) {
	t.Helper()
	testkit.Equal(t, got.code, 0)
	testkit.Contains(t, got.sol, "\nobjno 0 0\n")
	_, body, _ := strings.Cut(got.sol, "\n\nOptions\n3\n1\n1\n0\n")
	var numbers []float64
	for _, line := range strings.Split(strings.TrimSpace(body), "\n")[4:] {
		words := strings.Fields(line)
		if v, err := strconv.ParseFloat(words[len(words)-1], 64); err == nil && len(words) <= 2 {
			numbers = append(numbers, v)
		}
	}
	all := slices.Concat(want...)
	if len(numbers) < len(all) || !slices.EqualFunc(numbers[:len(all)], all, func(a, b float64) bool { return math.Abs(a-b) < 1e-3 }) {
		t.Errorf("got %g, want %g", numbers, want)
	}
}

var maximising = []string{"O0 0\n", "O0 1\no16\n"}

// At (3, 4, 1, 1) the tank's gradient is (-2, 0, 4, -4), which is -1/3 of the
// first row's, 2 of the second's, 8/3 of b's lower bound and -4 of d's upper one.
func TestDualsHaveTheModelsSigns(t *testing.T) {
	point := []float64{3, 4, 1, 1}
	checkAnswer(t, run(t.Context(), tank(t), "-AMPL"),
		[]float64{-1.0 / 3, 2}, point, []float64{0, 8.0 / 3, 0, 0}, []float64{0, 0, 0, -4})
	checkAnswer(t, run(t.Context(), strings.TrimSuffix(tank(t, maximising...), ".nl"), "-AMPL"),
		[]float64{1.0 / 3, -2}, point, []float64{0, -8.0 / 3, 0, 0}, []float64{0, 0, 0, 4})
}

func TestSolutionFileIsWrittenOnlyOnRequest(t *testing.T) {
	got := run(t.Context(), tank(t), "wantsol=0", "log_level=config")
	testkit.Contains(t, got.stdout, "optimal solution; objective ")
	testkit.Equal(t, got.sol, "")
	testkit.Contains(t, run(t.Context(), tank(t), "wantsol=1").sol, "objno 0 0")
}

func TestEveryEndingExitsWithZero(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for code, got := range map[string]outcome{
		"200": run(t.Context(), tank(t, "1 25", "1 9"), "-AMPL"),
		"201": run(t.Context(), tank(t, "0 2 10", "0 10 2"), "-AMPL"),
		"300": run(t.Context(), tank(t, "o5\no0\nv3\nn-3\nn2", "v3"), "-AMPL"),
		"400": run(t.Context(), tank(t), "-AMPL", "max_iterations=1"),
		"401": run(t.Context(), tank(t), "-AMPL", "max_time=1ns"),
		"402": run(cancelled, tank(t), "-AMPL"),
		"501": run(t.Context(), tank(t, "n-3", "o43\nn-3"), "-AMPL"),
	} {
		testkit.Equal(t, got.code, 0)
		testkit.Contains(t, got.sol, "\nobjno 0 "+code+"\n")
		testkit.Contains(t, got.stdout, "Reason: ")
		testkit.Lacks(t, got.sol, "\nNaN", "Inf\n")
	}
}

func TestLogRerunsWithoutTheModel(t *testing.T) {
	model, path := tank(t), filepath.Join(t.TempDir(), "my run.jsonl")
	testkit.Equal(t, run(t.Context(), model, "-AMPL", "max_iterations=1", "log="+path).code, 0)
	testkit.NoError(t, os.Remove(model)) // as Pyomo does

	session, err := logging.ReadSession(strings.NewReader(testkit.ReadFile(t, path)), engine.LevelFinest)
	testkit.NoError(t, err)
	events := session.Runs[0].Events
	finished, _ := events[len(events)-1].(engine.Finished)
	testkit.Equal(t, finished.Result.Status, engine.StatusIterationLimit)

	problem, err := logfile.RestoreSource(*session.Source).Compile()
	testkit.NoError(t, err)
	result, err := engine.Solve(t.Context(), problem.Problem)
	testkit.NoError(t, err)
	testkit.Equal(t, math.Round(1000*result.Objective), 9000)
}

func TestFilesThatPyomoWrote(t *testing.T) {
	folder := t.TempDir()
	if err := os.CopyFS(folder, os.DirFS("../../../../shared/design/ampl-samples")); err != nil {
		t.Skip("the shared samples are not beside the repository")
	}
	for stub, want := range map[string][][]float64{
		"maximise":    {{0, 2}, {4, 2}},
		"range":       {{-1.5, 2}, {1.2, 1.6, 0}},
		"defined":     {{-4}, {1, 1}},
		"fixed":       {{-3, 0}, {1, 2, 2}},
		"noobjective": {{0, 0}, {3, 4}},
	} {
		t.Run(stub, func(t *testing.T) {
			checkAnswer(t, run(t.Context(), filepath.Join(folder, stub+".nl"), "-AMPL"), want...)
		})
	}
	names := strings.Fields(testkit.ReadFile(t, folder, "integer.col"))
	testkit.Contains(t, run(t.Context(), filepath.Join(folder, "integer.nl"), "-AMPL").sol,
		"("+strings.Join([]string{names[1], names[3], names[5], names[7], names[8]}, ", ")+")", "objno 0 502")
}

func TestASLReadsTheSolutionsBack(t *testing.T) {
	if *aslHeaders == "" {
		t.Skip("give -asl with the folder of asl.h to run this")
	}
	reader := filepath.Join(t.TempDir(), "readsol")
	output, err := exec.CommandContext(t.Context(), "cc", "-I", *aslHeaders, "testdata/readsol.c", "-o", reader, "-lamplsolver", "-lm").CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %s", err, output)
	}
	const solved = "code 0\nvalues 3.000 4.000 1.000 1.000\nduals -0.333 2.000\n" + banner + ": optimal solution"
	for path, want := range map[string]string{
		tank(t):                solved,
		tank(t, maximising...): "duals 0.333 -2.000\n",
		tank(t, "g3 1 1 0", "g9 0 1 0 0 20200101 0 4 0 240"): solved,
		tank(t, "g3 1 1 0", "g3 1 3 0 1e-7"):                 solved,
		tank(t, "g3 1 1 0", "g0"):                            "values 3.000 4.000 1.000 1.000\nduals -0.333 2.000\n",
		tank(t, "1 25", "1 9"):                               "code 200\n",
		tank(t, " 0 0 0 0 0\n 3 4", " 0 0 1 0 0\n 3 4"):      "\nvalues\nduals\n" + banner + ": model refused", // without values, the library stops before the code
	} {
		run(t.Context(), path, "-AMPL")
		output, err := exec.CommandContext(t.Context(), reader, strings.TrimSuffix(path, ".nl")).CombinedOutput()
		testkit.Contains(t, string(output), want)
		testkit.NoError(t, err)
	}
}

// With -(c-2)² for its term in c, the tank has a minimum at each end of that range.
func TestStartsAreAnOption(t *testing.T) {
	path := tank(t, "o5\no0\nv2\nn1\nn2", "o16\no5\no0\nv2\nn-2\nn2")
	checkAnswer(t, run(t.Context(), path, "-AMPL"), []float64{-1.0 / 3, 1}, []float64{3, 4, 1, 1})
	got := run(t.Context(), path, "-AMPL", "starts=20", "jobs=2", "log="+filepath.Join(t.TempDir(), "best.jsonl"))
	checkAnswer(t, got, []float64{-1.0 / 3, -3}, []float64{3, 4, 5, 1})
	testkit.Contains(t, got.stdout, "20 starts reached 2 distinct minima")
}
