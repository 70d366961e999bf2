package ampl

import (
	"math"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/nlheader"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

// written returns a .sol file with a bar for each line break.
func written(t *testing.T, result engine.Result, maximize bool, h nlheader.Header) string {
	var text strings.Builder
	h.Variables, h.Rows = 2, 1
	testkit.NoError(t, solutionOf(result, maximize, engine.Options{}).write(&text, h))
	return strings.ReplaceAll(text.String(), "\n", "|")
}

func TestSolutionFile(t *testing.T) {
	result := engine.Result{
		Status: engine.StatusOptimal, Objective: 2.5, X: []float64{1.0 / 3, math.Copysign(0, -1)},
		Multipliers: []float64{-1e-20}, BoundMultipliers: []float64{4, -5},
	}
	const message, numbers = banner + ": optimal solution; objective 2.5||", "-1e-20|0.3333333333333333|0|objno 0 0|"
	plain := nlheader.Header{Options: []int{1, 1, 0}, WantsSuffixes: true}
	testkit.Equal(t, written(t, result, false, plain), message+"Options|3|1|1|0|1|1|2|2|"+numbers+
		"suffix 4 2 18 0 0|lower_bound_duals|0 4|1 0|suffix 4 2 18 0 0|upper_bound_duals|0 0|1 -5|"+
		"suffix 4 2 13 0 0|ipopt_zL_out|0 4|1 0|suffix 4 2 13 0 0|ipopt_zU_out|0 0|1 -5|suffix 4 2 3 0 0|rc|0 4|1 -5|")
	testkit.Equal(t, written(t, result, false, nlheader.Header{}), message+numbers)
	testkit.Contains(t, written(t, result, true, plain), "lower_bound_duals|0 0|1 -5|", "upper_bound_duals|0 4|1 0|")
	testkit.Equal(t, written(t, result, false, nlheader.Header{Options: []int{0, 3, 0, 7}, Tolerance: "1e-7"}),
		message+"Options|6|0|3|0|7|1|1|2|2|1e-7|"+numbers)

	result.Status, result.Objective, result.Multipliers[0], result.BoundMultipliers[1] = engine.StatusFailed, math.NaN(), math.NaN(), math.Inf(1)
	testkit.Equal(t, written(t, result, false, plain), banner+": failure||Options|3|1|1|0|1|0|2|2|0.3333333333333333|0|objno 0 500|")
}

func TestOnlySolutionsPassForOptimal(t *testing.T) {
	for status, hundreds := range map[engine.Status]int{
		engine.StatusOptimal: 0, engine.StatusAcceptable: 1, engine.StatusInfeasible: 2, engine.StatusUnbounded: 3,
		engine.StatusIterationLimit: 4, engine.StatusTimeLimit: 4, engine.StatusInterrupted: 4,
		engine.StatusEvaluationError: 5, engine.StatusFailed: 5, "a later status": 5,
	} {
		testkit.Equal(t, solutionOf(engine.Result{Status: status}, false, engine.Options{}).code/100, hundreds)
	}
}

func TestTimeLimitSaysWhetherThePointIsFeasible(t *testing.T) {
	result := engine.Result{Status: engine.StatusTimeLimit, X: []float64{1, 2}}
	testkit.Contains(t, written(t, result, false, nlheader.Header{}), "time limit, feasible solution")
	result.Violation = 0.01
	testkit.Lacks(t, written(t, result, false, nlheader.Header{}), "feasible")
}

func TestNoReasonCanEndTheMessage(t *testing.T) {
	lines := solution{reason: "Options\n\nOptions\r\n\x1b[2J " + strings.Repeat("θ", 900) + strings.Repeat(" Options", 200) + " end"}.message()
	for _, line := range lines {
		if line == "" || len(line) > 510 || strings.HasPrefix(line, "Options") || strings.ContainsAny(line, "\r\n\x1b") || !utf8.ValidString(line) {
			t.Errorf("a reader would trip on %q", line)
		}
	}
	testkit.Contains(t, lines[len(lines)-1], "Options end")
}
