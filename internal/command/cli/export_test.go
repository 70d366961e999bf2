package cli_test

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/logfile"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/logging"
)

// sampleLog must open for good, so it is never recorded again. It has a can of
// 330 ml at FINEST, a fork, an infeasible edit, and a .nl model undefined at its start.
const sampleLog = "../../../testdata/session-v1.jsonl"

// sampleLog2 has what version 2 added: a fit to a data file, a program's message,
// records that state their size, and a paused run without an objective.
const sampleLog2 = "../../../testdata/session-v2.jsonl"

func readLog(t *testing.T, path string) (text string, session *logging.Session) {
	t.Helper()
	text = testkit.ReadFile(t, path)
	session, err := logging.ReadSession(strings.NewReader(text), engine.LevelFinest)
	testkit.NoError(t, err)
	return text, session
}

// within reports whether every value in the JSON old has its place in now, which may have more fields.
func within(old, now any) bool {
	switch old := old.(type) {
	case map[string]any:
		fields, _ := now.(map[string]any)
		for name, value := range old {
			if kept, ok := fields[name]; !ok || !within(value, kept) {
				return false
			}
		}
		return true
	case []any:
		items, _ := now.([]any)
		return slices.EqualFunc(old, items, within)
	}
	return reflect.DeepEqual(old, now)
}

func TestALogOfEachVersionOpensWhole(t *testing.T) {
	opensWhole(t, sampleLog, "run", "started", "iteration", "figures", "detail", "matrices", "safeguard", "option", "finished")
	opensWhole(t, sampleLog2, "message", "end")
}

func opensWhole(t *testing.T, path string, kinds ...string) {
	t.Helper()
	text, session := readLog(t, path)
	testkit.Equal(t, session.CutShort, false)
	var again strings.Builder
	writer := logging.NewWriter(&again, session.Source)
	for _, run := range session.Runs {
		testkit.NoError(t, writer.WriteRun(run))
	}
	testkit.NoError(t, writer.End())
	rewritten := json.NewDecoder(strings.NewReader(again.String()))
	for line := range strings.Lines(text) {
		var old, now map[string]any
		testkit.NoError(t, json.Unmarshal([]byte(line), &old))
		testkit.NoError(t, rewritten.Decode(&now))
		delete(old, "program")
		delete(old, "version")
		delete(old, "bytes")
		if !within(old, now) {
			t.Errorf("something was lost of %s", line)
		}
	}
	for _, kind := range kinds {
		testkit.Contains(t, text, `"kind":"`+kind+`"`)
	}
}

func TestAVersion1LogReruns(t *testing.T) {
	_, session := readLog(t, sampleLog)
	testkit.Equal(t, len(session.Runs), 4)
	for number := 1; number <= 4; number++ {
		run, _ := session.History(number)
		problem, err := logfile.RestoreSource(*run.Source).Compile()
		testkit.NoError(t, err)
		options, err := engine.Options{}.With(run.Events[0].(engine.Started).Settings...)
		testkit.NoError(t, err)
		result, _ := engine.Solve(t.Context(), problem.Problem, options)
		recorded := run.Events[len(run.Events)-1].(engine.Finished).Result
		testkit.Equal(t, result.Status, recorded.Status)
		if recorded.Status.Solved() {
			near(t, &result.Objective, recorded.Objective)
			near(t, &result.X[0], 3.5)
		}
	}
}

func TestAVersion2LogRerunsWithoutItsDataFileAndExports(t *testing.T) {
	_, session := readLog(t, sampleLog2)
	problem, err := logfile.RestoreSource(*session.Source).Compile()
	testkit.NoError(t, err)
	result, err := engine.Solve(t.Context(), problem.Problem)
	testkit.NoError(t, err)
	near(t, &result.X[1], 2) // the slope of the least-squares line
	report := run(t, 0, "export", sampleLog2)
	testkit.Equal(t, report.stderr, "")
	testkit.Contains(t, report.stdout, "calibrating sensor=7", "Line: minimise", "Root: find a feasible point")
}

func TestAVersion1LogExports(t *testing.T) {
	text, _ := readLog(t, sampleLog)
	report := run(t, 0, "export", sampleLog, "--log-level", "finest")
	testkit.Equal(t, report.stderr, "")
	testkit.Contains(t, report.stdout, "══ run 2, from iteration 1 of run 1", "binding-threshold was set to 0.01", "matrix B", "infeasible", "log of -6")
	checkWidth(t, report.stdout, 100)
	testkit.Contains(t, run(t, 0, "export", sampleLog, "--format", "SVG").stdout, "<svg ", "Convergence of Can", "run 3: h.max 5")

	rows, err := csv.NewReader(strings.NewReader(run(t, 0, "export", sampleLog, "--format", "csv", "--run", "1", "--log-level", "finest").stdout)).ReadAll()
	testkit.NoError(t, err)
	testkit.Equal(t, len(rows)-1, strings.Count(text, `{"run":1,"kind":"iteration"`))
	testkit.Equal(t, fmt.Sprint(rows[0][len(rows[0])-2:], rows[1][len(rows[0])-2:]), "[r h] [3 10]")
}

func TestExportSaysWhatALogLacks(t *testing.T) {
	text, _ := readLog(t, sampleLog)
	header, _, _ := strings.Cut(text, "\n")
	inFolder(t, "whole.jsonl", text, "cut.jsonl", strings.TrimSpace(text[:len(text)-20]), "empty.jsonl", header,
		"damaged.jsonl", strings.Replace(text, `"kind":"started"`, `"kind":`, 1))
	cut := run(t, 0, "export", "cut.jsonl")
	testkit.Contains(t, cut.stderr, "cut.jsonl is cut off")
	testkit.Contains(t, cut.stdout, "══ run 4")
	testkit.Contains(t, run(t, 0, "export", "whole.jsonl", "--run", "3", "--log-level", "fine").stderr, "holds nothing beyond CONFIG")
	testkit.Equal(t, run(t, 0, "export", "whole.jsonl", "--run", "4", "--log-level", "finer").stderr, "")
	testkit.Contains(t, run(t, 2, "export", "whole.jsonl", "--run", "9").stderr, "has no run 9; its last is run 4")
	testkit.Contains(t, run(t, 2, "export", "empty.jsonl").stderr, "holds no run")
	testkit.Contains(t, run(t, 2, "export", "damaged.jsonl").stderr, "damaged.jsonl: line 3")
	testkit.Contains(t, run(t, 2, "replay", "whole.jsonl").stderr, "use: minconnlp-tui export whole.jsonl")
}
