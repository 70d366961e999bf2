package logging_test

import (
	"encoding/csv"
	"encoding/xml"
	"errors"
	"io"
	"math"
	"strings"
	"testing"
	"unicode"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/logging"
)

func exported(t *testing.T, write func(io.Writer, ...logging.Run) error, runs ...logging.Run) string {
	t.Helper()
	var b strings.Builder
	testkit.NoError(t, write(&b, runs...))
	return b.String()
}

func TestCSVAndSVGOfARunAndItsFork(t *testing.T) {
	fork, _ := sampleSession().History(2)
	testkit.Golden(t, "testdata/iterations.csv", exported(t, logging.WriteCSV, sampleRun(), fork))
	testkit.Golden(t, "testdata/convergence.svg", exported(t, logging.WriteSVG, sampleRun(), fork))
}

func TestCSVMatchesVariablesByName(t *testing.T) {
	table := exported(t, logging.WriteCSV,
		logging.Run{Number: 1, Events: sampleEvents("a", "b", "c", "d")}, logging.Run{Number: 2, Events: sampleEvents("b", "b", "c", "d")})
	testkit.Contains(t, table, "hessian_evaluations,a,b,b\n", ",0.5,7.4912345678,\n", ",,0.5,7.4912345678\n")
}

func TestNamesStayText(t *testing.T) {
	run := logging.Run{Number: 1, Note: "</text><script>", Events: sampleEvents("=cmd|<a>&\x1b[2J", "@x,\"y\"\n", "\u009b31m", "\xff\u202e")}
	checkExportsAreInert(t, run)
	testkit.Contains(t, textOf(t, engine.LevelFinest, run), `=cmd|<a>&\x1b[2J`, `\u009b31m`)
	testkit.Contains(t, exported(t, logging.WriteCSV, run), `,'=cmd|<a>&\x1b[2J,`)
	testkit.Contains(t, exported(t, logging.WriteSVG, run), "&lt;/text&gt;&lt;script&gt;")
}

func TestExtremeRunsPlot(t *testing.T) {
	for _, values := range [][]float64{nil, {0}, {1, 1}, {math.NaN(), inf, -1}, {math.SmallestNonzeroFloat64, math.MaxFloat64}} {
		var run logging.Run
		for k, v := range values {
			run.Events = append(run.Events, engine.Iteration{Number: k, Violation: v, Stationarity: v})
		}
		checkExportsAreInert(t, run)
		testkit.Lacks(t, exported(t, logging.WriteSVG, run), "NaN", "Inf")
	}
}

// checkExportsAreInert checks that each export is well formed, and that a
// terminal, a spreadsheet or a browser would do nothing but show it.
func checkExportsAreInert(t *testing.T, run logging.Run) {
	t.Helper()
	table, plot := exported(t, logging.WriteCSV, run), exported(t, logging.WriteSVG, run)
	for _, text := range []string{textOf(t, engine.LevelFinest, run), table, plot} {
		if strings.ContainsFunc(text, func(r rune) bool { return r != '\n' && unicode.In(r, unicode.Cc, unicode.Bidi_Control) }) {
			t.Errorf("a control character is in %q", text)
		}
	}
	rows, err := csv.NewReader(strings.NewReader(table)).ReadAll()
	testkit.NoError(t, err)
	for _, title := range rows[0] {
		if strings.IndexAny(strings.TrimSpace(title), "=+-@") == 0 {
			t.Errorf("the title %q is a formula", title)
		}
	}
	for decoder := xml.NewDecoder(strings.NewReader(plot)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return
		}
		testkit.NoError(t, err)
		if element, ok := token.(xml.StartElement); ok {
			testkit.Contains(t, " svg title rect text path g circle ", " "+element.Name.Local+" ")
		}
	}
}
