package logging_test

import (
	"fmt"
	"log/slog"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/testkit"
	"github.com/minconnlp/minconnlp-tui/logging"
)

func textOf(t testing.TB, level slog.Level, runs ...logging.Run) string {
	t.Helper()
	var b strings.Builder
	testkit.NoError(t, logging.WriteText(&b, level, runs...))
	return b.String()
}

func TestTheReportAtEachLevel(t *testing.T) {
	for _, level := range logging.Levels() {
		var live strings.Builder
		emit(t.Context(), t, logging.NewTextHandler(&live, level), sampleRun().Events...)
		testkit.Golden(t, "testdata/report-"+strings.ToLower(logging.LevelName(level))+".txt", live.String())
		testkit.Equal(t, textOf(t, level, sampleRun()), live.String())
	}
}

func TestTheReportFitsAHundredColumns(t *testing.T) {
	for _, length := range []int{1, 20, 24} {
		name := strings.Repeat("n", length)
		for line := range strings.Lines(textOf(t, engine.LevelFinest, logging.Run{Events: sampleEvents(name, name, name, name)})) {
			if ansi.StringWidth(line) > 100 {
				t.Errorf("too wide: %s", line)
			}
		}
	}
}

func TestALongNameStaysWholeAndLeavesTheNumbersAligned(t *testing.T) {
	const long = "plant.reactor.outlet.mole_fraction[0.0,benzene]"
	text := textOf(t, engine.LevelConfig, logging.Run{Events: sampleEvents(long, "h", "c", "d")})
	var columns []int
	for line := range strings.Lines(text) {
		if strings.HasSuffix(line, "  "+long+"\n") || strings.HasSuffix(line, "  h\n") {
			columns = append(columns, ansi.StringWidth(line[:strings.LastIndex(line, " ")]))
		}
	}
	if len(columns) != 2 || columns[0] != columns[1] {
		t.Errorf("names are in the columns %v of:\n%s", columns, text)
	}
}

func TestSeveralRunsHaveHeadings(t *testing.T) {
	fork, _ := sampleSession().History(2)
	testkit.Contains(t, textOf(t, engine.LevelConfig, sampleRun(), fork), "══ run 1\n", "══ run 2, from iteration 1 of run 1: penalty-bound 0.1\n")
}

// largeMatrices has entry 1000i + j in row i and column j, counted from 1.
func largeMatrices(n int) (logging.Report, engine.Matrices) {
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
	return logging.NewReport(problem, engine.LevelFinest), event
}

func TestAnyLineCanBeHadAlone(t *testing.T) {
	report, event := largeMatrices(12)
	lines := report.Lines(event)
	testkit.Equal(t, lines.Len(), (2+12)+(2+7)+(2+2))
	testkit.Equal(t, strings.Join(strings.Fields(lines.Line(17)), " "), "v7 7006 7007")
	testkit.Equal(t, strings.Join(strings.Fields(lines.Line(lines.Len()-1)), " "), "v12 12011 12012")
	testkit.Equal(t, lines.Line(-1)+lines.Line(lines.Len()), "")
}

func TestEventsThatDoNotFitTheProblemStillShow(t *testing.T) {
	var b strings.Builder
	emit(t.Context(), t, logging.NewTextHandler(&b, engine.LevelFinest), sampleRun().Events[1:]...)
	testkit.Contains(t, b.String(), "x[2]", "gradient of c[1]", "iteration-limit")
}

func BenchmarkAScreenOfALargeMatrix(b *testing.B) {
	report, event := largeMatrices(500)
	for b.Loop() {
		lines := report.Lines(event)
		for i := range 48 {
			lines.Line(lines.Len()/2 + i)
		}
	}
}
