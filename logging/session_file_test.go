package logging_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/logging"
)

// longLog is the sample session with a source so long that all large events are deferred.
func longLog(t *testing.T) string {
	session := sampleSession()
	session.Source.Data = []byte(strings.Repeat("#", 2<<20))
	return logOf(t, session)
}

func readFile(t *testing.T, log string) (*logging.Session, error) {
	file, err := os.Open(testkit.TempFile(t, "log.jsonl", log))
	testkit.NoError(t, err)
	t.Cleanup(func() { file.Close() })
	reader, err := logging.NewFileReader(file)
	testkit.NoError(t, err)
	return reader.ReadAll(engine.LevelFinest)
}

func deferredIn(session *logging.Session) []engine.Event {
	return slices.DeleteFunc(slices.Clone(session.Runs[0].Events), func(event engine.Event) bool {
		_, deferred := event.(logging.Deferred)
		return !deferred
	})
}

func exportsOf(t *testing.T, session *logging.Session) string {
	var b strings.Builder
	fork, _ := session.History(2)
	testkit.NoError(t, logging.WriteText(&b, engine.LevelFinest, session.Runs[0], fork))
	testkit.NoError(t, logging.WriteCSV(&b, session.Runs[0], fork))
	return b.String()
}

func TestDeferredEventsComeBackAsTheOthersDo(t *testing.T) {
	log := longLog(t)
	for saved, want := range map[string]string{log: "detail matrices", strings.ReplaceAll(log, "\n", "\r\n"): "detail matrices", "\ufeff" + log: ""} {
		back, err := readFile(t, saved)
		testkit.NoError(t, err)
		testkit.Equal(t, kinds(deferredIn(back)), want)
		testkit.Equal(t, logOf(t, back) == log, true)
		testkit.Equal(t, exportsOf(t, back), exportsOf(t, sampleSession()))
	}
}

func TestAFaultInADeferredEventIsNamedWhenItIsLoaded(t *testing.T) {
	back, err := readFile(t, strings.Replace(longLog(t), `"x":[0.5,`, `"x":[`, 1))
	testkit.NoError(t, err)
	_, err = deferredIn(back)[0].(logging.Deferred).Load()
	testkit.ErrorContains(t, err, "line 9", "it has 1 value for 2 variables")
}

func TestALogMayBeCutOffWithinADeferredEvent(t *testing.T) {
	log := longLog(t)
	end := strings.Index(log, "1.5]]}}\n") + len("1.5]]}}")
	for size, want := range map[int]string{end - 3: "detail", end: "detail matrices"} {
		back, err := readFile(t, log[:size])
		testkit.NoError(t, err)
		testkit.Equal(t, kinds(deferredIn(back)), want)
		testkit.Equal(t, back.CutOff, size < end)
	}
}

func TestALongRecordIsJumpedOverUnlessItsSizeIsWrong(t *testing.T) {
	session := sampleSession()
	session.Source.Data = []byte(strings.Repeat("#", 2<<20))
	for k, event := range session.Runs[0].Events {
		if detail, ok := event.(engine.Detail); ok {
			detail.Trials = slices.Repeat(detail.Trials, 500)
			session.Runs[0].Events[k] = detail
		}
	}
	log := logOf(t, session)
	testkit.Equal(t, strings.Count(log, `"bytes":`), 1)
	for _, saved := range []string{log, strings.ReplaceAll(log, "\n", "\r\n"), strings.Replace(log, `"bytes":`, `"bytes":9`, 1), strings.Replace(log, `"x":[`, `"x": [`, 1)} {
		back, err := readFile(t, saved)
		testkit.NoError(t, err)
		testkit.Equal(t, logOf(t, back) == log, true)
	}
	back, err := readFile(t, strings.Replace(log, `"x":[`, "\nx\n\n\n", 1)) // which a search for the line's end would stumble over
	testkit.NoError(t, err)
	testkit.Equal(t, len(back.Runs), 3)
	back, err = readFile(t, log[:strings.Index(log, `"bytes":`)+5000])
	testkit.NoError(t, err)
	testkit.Equal(t, back.CutOff, true)
}

func TestALogThatStopsInARunIsCutShortUnlessItWasEnded(t *testing.T) {
	var log strings.Builder
	writer := logging.NewWriter(&log, nil)
	cutShort := func(log string) bool {
		back, err := read(log)
		testkit.NoError(t, err)
		return back.CutShort
	}
	testkit.NoError(t, writer.WriteRun(sampleRun()))
	testkit.Equal(t, cutShort(log.String()), false)
	testkit.NoError(t, writer.WriteRun(logging.Run{Number: 2, Events: sampleRun().Events[:3]}))
	testkit.Equal(t, cutShort(log.String()), true)
	testkit.Equal(t, cutShort(strings.Replace(log.String(), `"version":2`, `"version":1`, 1)), false)
	testkit.NoError(t, writer.End())
	testkit.Equal(t, cutShort(log.String()), false)
}
