package report_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/report"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/logging"
	"github.com/minconnlp/minconnlp-tui/problems"
)

// largeMatrices has entry 1000i + j in row i and column j, counted from 1.
func largeMatrices(n int) (report.Report, engine.Matrices) {
	var problem engine.Outline
	var event engine.Matrices
	for i := 1; i <= n; i++ {
		problem.Variables = append(problem.Variables, engine.VariableOutline{Name: fmt.Sprintf("v%d", i)})
		row := make([]float64, i)
		for j := range row {
			row[j] = float64(1000*i + j + 1)
		}
		event.Matrix = append(event.Matrix, row)
	}
	return report.New(problem, engine.LevelFinest), event
}

func TestAnyLineCanBeHadAlone(t *testing.T) {
	text, event := largeMatrices(12)
	lines := text.Lines(event)
	testkit.Equal(t, lines.Len(), (2+12)+(2+7)+(2+2))
	testkit.Equal(t, strings.Join(strings.Fields(lines.Line(17)), " "), "7 v7 7006 7007")
	testkit.Equal(t, strings.Join(strings.Fields(lines.Line(lines.Len()-1)), " "), "12 v12 12011 12012")
	testkit.Equal(t, lines.Line(-1)+lines.Line(lines.Len()), "")
}

func BenchmarkAScreenOfALargeMatrix(b *testing.B) {
	text, event := largeMatrices(500)
	for b.Loop() {
		lines := text.Lines(event)
		for i := range 48 {
			lines.Line(lines.Len()/2 + i)
		}
	}
}

func TestANarrowReportFits(t *testing.T) {
	for _, name := range []string{"hs071", "far-start", "dependent", "mixed-units", "reformer", "conflict", "runaway"} {
		source, err := problems.Open(name)
		testkit.NoError(t, err)
		problem, err := source.Compile()
		testkit.NoError(t, err)
		events := make(chan engine.Event, 1000)
		_, _ = engine.Solve(t.Context(), problem.Problem, engine.MaxIterations.Set(8), engine.Logger(logging.NewChannelHandler(events, engine.LevelFinest)))
		close(events)
		for event := range events {
			for _, width := range []int{76, 88, 99} {
				lines := report.New(problem.Outline(), engine.LevelFinest).Within(width).Lines(event)
				testkit.Equal(t, lines.Len() > 0, true)
				for i := range lines.Len() {
					if ansi.StringWidth(lines.Line(i)) > width {
						t.Errorf("%s is wider than %d columns: %s", name, width, lines.Line(i))
					}
				}
			}
		}
	}
}

func summaryOf(c engine.ConstraintOutline, result engine.Result) string {
	var b strings.Builder
	_ = report.New(engine.Outline{Constraints: []engine.ConstraintOutline{c}}, engine.LevelConfig).Lines(engine.Finished{Result: result}).Write(&b)
	return strings.Join(strings.Fields(b.String()), " ")
}

func TestLimitsKeepTheDigitsThatFit(t *testing.T) {
	result := engine.Result{Status: engine.StatusOptimal, Values: []float64{2}, Residuals: []float64{1}, Binding: []bool{false}}
	testkit.Contains(t, summaryOf(engine.ConstraintOutline{Name: "c", Min: 1.000001, Max: 750000}, result), "c 2 1.000001 750000 ")
	testkit.Contains(t, summaryOf(engine.ConstraintOutline{Name: "c", Min: -1.23456789e100, Max: 1234567.89}, result), "c 2 -1.235e+100 1234567.89 ")
}

func TestAConflictInSmallUnitsIsMarked(t *testing.T) {
	result := engine.Result{Status: engine.StatusInfeasible, Violation: 1e-9, Values: []float64{1e-9}, Residuals: []float64{-1e-9}, Binding: []bool{true}}
	testkit.Contains(t, summaryOf(engine.ConstraintOutline{Name: "gap", Min: 2e-9, Max: 1}, result), "violated")
}
