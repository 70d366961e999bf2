package logging_test

import (
	"log/slog"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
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

func TestTheReportFitsAHundredColumnsAndKeepsNamesWhole(t *testing.T) {
	for length := 1; length <= 78; length++ {
		name := strings.Repeat("n", length%2) + strings.Repeat("高", length/2)
		text := textOf(t, engine.LevelFinest, logging.Run{Events: sampleEvents(name, "y", "c", name)})
		for line := range strings.Lines(text) {
			if ansi.StringWidth(line) > 100 {
				t.Errorf("too wide with a name of %d columns: %s", length, line)
			}
		}
		testkit.Contains(t, text[strings.LastIndex(text, "\nvariable"):strings.LastIndex(text, "\nconstraint")], "\n"+name)
	}
}

func TestLongNamesLeaveTheNumbersAligned(t *testing.T) {
	events := sampleEvents("plant.reactor.outlet.mole_fraction[0.0,benzene]", "h", "plant.reactor.control_volume.material_balances[0.0,vapour,benzene]", "d")
	testkit.Golden(t, "testdata/report-long-names.txt", textOf(t, engine.LevelFinest, logging.Run{Events: events}))
}

func TestSeveralRunsHaveHeadings(t *testing.T) {
	fork, _ := sampleSession().History(2)
	testkit.Contains(t, textOf(t, engine.LevelConfig, sampleRun(), fork), "══ run 1\n", "══ run 2, from iteration 1 of run 1: penalty-bound 0.1\n")
}

func TestEventsThatDoNotFitTheProblemStillShow(t *testing.T) {
	var b strings.Builder
	emit(t.Context(), t, logging.NewTextHandler(&b, engine.LevelFinest), sampleRun().Events[1:]...)
	testkit.Contains(t, b.String(), "x[2]", "gradient of c[1]", "iteration-limit")
}
