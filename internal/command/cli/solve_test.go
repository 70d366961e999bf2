package cli_test

import (
	"context"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"
	"unicode"

	"github.com/minconnlp/minconnlp-tui/internal/command/cli"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/problems"
)

// answer is the result as a script would read it.
type answer struct {
	Problem, Status, Message string
	Termination              *int
	Error                    *string
	Objective, Violation     *float64
	Iterations               int
	Seconds                  float64
	Evaluations              struct{ Objective, Gradient, Hessian int }
	Variables                []struct {
		Name              string
		Value, Multiplier *float64
	}
	Constraints []struct {
		Name                        string
		Value, Residual, Multiplier *float64
		Binding                     bool
	}
}

func (o outcome) answer(t *testing.T) (a answer) {
	t.Helper()
	decoder := json.NewDecoder(strings.NewReader(o.stdout))
	decoder.DisallowUnknownFields()
	testkit.NoError(t, decoder.Decode(&a))
	testkit.Equal(t, decoder.More(), false)
	return a
}

func near(t *testing.T, got *float64, want float64) {
	t.Helper()
	if got == nil {
		t.Errorf("got null, want %g", want)
	} else if !(math.Abs(*got-want) <= 1e-3*(1+math.Abs(want))) {
		t.Errorf("got %g, want %g", *got, want)
	}
}

func TestJSONHoldsTheAnswerInTheFilesOrder(t *testing.T) {
	inFolder(t, "field.toml", field)
	got := run(t, 0, "solve", "field.toml", "--json")
	testkit.Equal(t, got.stderr, "")
	a := got.answer(t)
	testkit.Equal(t, a.Problem+" "+a.Status, "Field optimal")
	testkit.Equal(t, a.Error, nil)
	if *a.Termination != 10 && *a.Termination != 11 || a.Message == "" || a.Iterations < 1 || a.Evaluations.Objective < a.Iterations || a.Evaluations.Gradient < 1 || a.Seconds < 0 {
		t.Errorf("implausible:\n%s", got.stdout)
	}
	near(t, a.Objective, 100)
	near(t, a.Violation, 0)
	testkit.Equal(t, len(a.Variables)+len(a.Constraints), 4)
	width, fence, shape := a.Variables[0], a.Constraints[0], a.Constraints[1]
	testkit.Equal(t, fmt.Sprintln(width.Name, a.Variables[1].Name, fence.Name, fence.Binding, shape.Name, shape.Binding), "width depth fence true shape false\n")
	near(t, width.Value, 10)
	near(t, width.Multiplier, 0)
	near(t, fence.Value, 40)
	near(t, fence.Residual, 0)
	near(t, fence.Multiplier, 5)
	near(t, shape.Residual, 30)
}

func TestEveryFailureExitsWithOneAndStillAnswers(t *testing.T) {
	for line, want := range map[string]string{
		"conflict":                 "infeasible",
		"runaway":                  "unbounded",
		"bad-start":                "evaluation-error",
		"hs100 --max-iterations 1": "iteration-limit",
		"cable --max-time 1ns":     "time-limit",
	} {
		a := run(t, 1, strings.Fields("solve --json "+line)...).answer(t)
		testkit.Equal(t, a.Status, want)
		testkit.Equal(t, a.Termination, nil)
		testkit.Equal(t, a.Error != nil && a.Variables[0].Value != nil, true)
		testkit.Contains(t, run(t, 1, strings.Fields("solve "+line)...).stdout, "\nStatus       "+want)
	}
}

func TestTheSummaryOfAFailureHasTheDiagnosis(t *testing.T) {
	for line, want := range map[string][]string{
		"conflict":                 {"area", "fence"},
		"runaway":                  {"sold", "bought"},
		"bad-start":                {"duty", "log of"},
		"hs100 --max-iterations 1": {"\nRerun with   --max-iterations="},
	} {
		_, diagnosis, _ := strings.Cut(run(t, 1, strings.Fields("solve "+line)...).stdout, "\nFinding ")
		testkit.Contains(t, diagnosis, append(want, "\nWhat to try  ")...)
	}
	testkit.Lacks(t, run(t, 0, "solve", "hs071").stdout, "Finding")
}

func TestWhatIsNotFiniteIsNullAndNoListIs(t *testing.T) {
	inFolder(t, "log.toml", "minimize = 'log(x - 1000)'\n[variables]\nx = { start = 0, max = 1 }\n")
	testkit.Contains(t, run(t, 1, "solve", "log.toml", "--json").stdout, `"objective": null`, `"error": "ObjectiveEvaluation"`, `"constraints": []`)
	testkit.Contains(t, run(t, 1, "solve", "log.toml").stdout, "Objective    undefined\n")
}

func TestAnInterruptedSolveAnswers(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	got := runIn(ctx, "solve", "hs071", "--json")
	testkit.Equal(t, got.code, 1)
	testkit.Equal(t, got.answer(t).Status, "interrupted")
	testkit.Contains(t, runIn(ctx, "solve", "hs071").stdout, "\nx[4] ", "Status       interrupted")
}

func TestFlagsBeatTheFilesOptions(t *testing.T) {
	inFolder(t, "field.toml", field+"[options]\nmax-iterations = 1\ntolerance = 1e-6\n")
	testkit.Equal(t, run(t, 1, "solve", "field.toml", "--json").answer(t).Status, "iteration-limit")
	testkit.Contains(t, run(t, 0, "solve", "field.toml", "--max-iterations", "1", "--max_iterations=90").stdout, "Options: tolerance=1e-06, max-iterations=90\n")
	testkit.Contains(t, run(t, 0, "solve", "field.toml", "--max-iterations", "default").stdout, "Options: tolerance=1e-06\n")
}

func TestSetChangesParametersAndBounds(t *testing.T) {
	inFolder(t, "field.toml", field)
	a := run(t, 0, "solve", "field.toml", "--json", "--set", "length = 2*40", "--set", "width.max=15").answer(t)
	near(t, a.Objective, 15*25)
	near(t, a.Variables[0].Multiplier, 40-2*15) // the slope of width·(40 − width)
}

func TestTheReportGoesToStandardErrorAndGrowsWithItsLevel(t *testing.T) {
	marks := []string{"  start\n", "binding threshold", "working set  ", "matrix B"}
	for k, level := range []string{"config", "FINE", "finer", "finest"} {
		got := run(t, 0, "solve", "hs071", "--json", "--log-level", level)
		got.answer(t)
		testkit.Contains(t, got.stderr, append(marks[:k+1:k+1], "\nStatus       optimal")...)
		testkit.Lacks(t, got.stderr, marks[k+1:]...)
	}
}

func TestTheReportsOfTheGalleryFitAHundredColumns(t *testing.T) {
	for _, entry := range problems.Gallery() {
		level := "finest"
		if entry.Variables > 20 {
			level = "fine"
		}
		got := runIn(t.Context(), "solve", entry.Name, "--log-level", level)
		checkWidth(t, got.stderr+got.stdout, 100)
		testkit.Contains(t, got.stdout, entry.Title, "\nStatus ")
	}
}

func TestTheSummaryShowsOnceWhereBothStreamsMeet(t *testing.T) {
	inFolder(t)
	both, err := os.Create("out.txt")
	testkit.NoError(t, err)
	args := []string{"solve", "hs071", "--log-level", "config"}
	testkit.Equal(t, cli.Run(t.Context(), args, both, both), 0)
	testkit.NoError(t, both.Close())
	testkit.Equal(t, strings.Count(testkit.ReadFile(t, "out.txt"), "\nStatus "), 1)

	readOnly, err := os.Open("out.txt")
	testkit.NoError(t, err)
	defer readOnly.Close()
	testkit.Equal(t, cli.Run(t.Context(), args, readOnly, readOnly), 2)
}

func TestAnUnwiseOptionIsNotedOnce(t *testing.T) {
	for _, more := range []string{"", "--json", "--log-level config"} {
		got := runIn(t.Context(), strings.Fields("solve can --tolerance 1e-12 "+more)...)
		testkit.Equal(t, strings.Count(got.stderr, "rounding errors may"), 1)
		testkit.Lacks(t, got.stdout, "rounding errors may")
	}
}

func TestALogExportsAsTheReportThatWasShown(t *testing.T) {
	inFolder(t, "field.toml", field)
	for _, level := range []string{"finest", "config"} { // the second replaces the first's log
		shown := run(t, 0, "solve", "field.toml", "--log", "run.jsonl", "--log-level", level).stderr
		testkit.Equal(t, run(t, 0, "export", "run.jsonl", "--log-level", level), outcome{stdout: shown})
	}
	testkit.Equal(t, run(t, 0, "export", "run.jsonl", "--log-level", "finer").stderr, "")
	testkit.Contains(t, run(t, 0, "export", "run.jsonl", "--log-level", "finest").stderr, "holds nothing beyond FINER")
}

func TestHostileNamesStayText(t *testing.T) {
	const hostile = "=1+1<b>\x1b[2J\u009b\u202e"
	inFolder(t, "tank.nl", testkit.ReadFile(t, "../ampl/testdata/tank.nl"), "tank.col", hostile+"\nb\nc\nd\n", "tank.row", "@"+hostile+"\nsecond\ncost\n",
		"field.toml", strings.Replace(field, "Field", `\u001b]0;title\u0007</text>`, 1))
	for _, file := range []string{"field.toml", "tank.nl"} {
		for _, args := range [][]string{
			{"solve", file, "--log-level", "finest", "--log", "run.jsonl"}, {"solve", file, "--json"}, {"check", file},
			{"export", "run.jsonl"}, {"export", "run.jsonl", "--format", "csv", "--log-level", "finer"}, {"export", "run.jsonl", "--format", "svg"},
			{"solve", hostile}, {"solve", file, "--" + hostile}, {"solve", file, "--set", hostile + "=1"}, {"export", hostile}, {"new", hostile},
		} {
			got := runIn(t.Context(), args...)
			text := got.stdout + got.stderr
			if text == "" || strings.ContainsFunc(text, func(r rune) bool { return r != '\n' && unicode.In(r, unicode.Cc, unicode.Bidi_Control) }) {
				t.Errorf("%q printed %q", args, text)
			}
		}
	}
	name := runIn(t.Context(), "solve", "tank.nl", "--json").answer(t).Variables[0].Name
	testkit.Contains(t, name, "=1+1<b>")
	rows, err := csv.NewReader(strings.NewReader(run(t, 0, "export", "run.jsonl", "--format", "csv", "--log-level", "finer").stdout)).ReadAll()
	testkit.NoError(t, err)
	testkit.Contains(t, strings.Join(rows[0], ","), ",'=1+1<b>")
}
