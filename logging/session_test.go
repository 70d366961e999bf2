package logging_test

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/logging"
)

// spelled shows every field with all its digits. Unlike ==, it takes NaN as NaN and -0 as -0.
func spelled(s *logging.Session) string {
	text := fmt.Sprintf("%#v\n", s.Source)
	for _, run := range s.Runs {
		text += fmt.Sprintf("%d %q %#v %#v %#v\n", run.Number, run.Note, run.Fork, run.Source, run.Events)
	}
	return text
}

func TestASessionComesBackExactly(t *testing.T) {
	log := logOf(t, sampleSession())
	back, err := read(log)
	testkit.NoError(t, err)
	testkit.Equal(t, spelled(back), spelled(sampleSession()))
	testkit.Contains(t, back.Program, "minconnlp-tui ")
	testkit.Contains(t, log, `h <= 2.5`)
}

func TestAProblemWrittenInGoHasNoSource(t *testing.T) {
	back, err := read(logOf(t, &logging.Session{Runs: []logging.Run{sampleRun()}}))
	testkit.NoError(t, err)
	testkit.Equal(t, back.Source, nil)
}

func TestALogOpensAsEditorsAndShellsSaveIt(t *testing.T) {
	log := logOf(t, sampleSession())
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(log)
	testkit.NoError(t, err)
	for _, saved := range []string{"\ufeff" + log, utf16, strings.ReplaceAll(log, "\n", "\r\n\r\n"), strings.TrimSpace(log)} {
		back, err := read(saved)
		testkit.NoError(t, err)
		testkit.Equal(t, spelled(back), spelled(sampleSession()))
		testkit.Equal(t, back.CutOff, false)
	}
}

func TestALogCutAnywhereOpensUpToItsLastWholeRecord(t *testing.T) {
	log := logOf(t, sampleSession())
	for end := strings.Index(log, "\n"); end < len(log); end += 23 {
		back, err := read(log[:end])
		testkit.NoError(t, err)
		whole := log[:strings.LastIndex(log[:end+1], "\n")+1]
		testkit.Equal(t, logOf(t, back), whole)
		testkit.Equal(t, back.CutOff, end > len(whole))
	}
}

func TestWhatACrashLeavesCountsAsCutOff(t *testing.T) {
	log := logOf(t, sampleSession())
	for _, left := range []string{log + "\x00\x00", log[:len(log)-9] + "\x00\x00", log[:strings.LastIndex(log, "高")+1]} {
		back, err := read(left)
		testkit.NoError(t, err)
		testkit.Equal(t, back.CutOff, true)
	}
}

func TestAFaultIsNamedWithItsLine(t *testing.T) {
	log := logOf(t, sampleSession())
	for _, c := range []struct{ old, new, want string }{
		{log, "", "it is empty"},
		{log, "name = 'can'", "not a session log"},
		{log, `{"status": "optimal"}`, "not a session log"},
		{log, log[:60], "line 1: the header is damaged"},
		{`"version":2`, `"version":3`, "version 3 of the format"},
		{`"kind":"safeguard"`, `"kind":safeguard`, "line 4: the record is damaged"},
		{`"version":2`, `"version":"2"`, "line 1: the header is damaged: version is the wrong kind of value"},
		{`tank.toml`, "r\xe9servoir.toml", "line 1: the header is damaged: it is not UTF-8"},
		{`Tank`, "R\xe9servoir", "line 3: the record is damaged: it is not UTF-8"},
		{log, strings.TrimSpace(log) + ",", "the record is damaged"},
		{`"kind":"safeguard"`, `"kind":"Safeguard"`, `line 4: there is no kind of record "Safeguard"`},
		{`"number":1,"x"`, `"number":2,"x"`, "line 9: the detail record is wrong: the log has no iteration 2"},
		{`"kind":"safeguard",`, ``, "line 4: the record has no kind"},
		{`"run":1,"kind":"safeguard"`, `"run":7,"kind":"safeguard"`, "line 4: run 7 has not been opened"},
		{`"kind":"started"`, `"kind":"begun"`, "line 4: the safeguard record is wrong: the run has not started"},
		{`"number":2,"objective":264.36`, `"number":9,"objective":264.36`, "iteration 9 follows iteration 1"},
		{`"objective":271.0625`, `"objective":"big"`, `line 7: the iteration record is wrong: objective: "big"`},
		{`"objective":271.0625`, `"objective":null`, `line 7: the iteration record is wrong: objective: null`},
		{`"x":[0.5,`, `"x":[`, "line 9: the detail record is wrong: it has 1 value for 2 variables"},
		{`"index":1`, `"index":2`, "it refers to constraint 2, and the problem has 2 constraints"},
		{`[[8.125],`, `[[],`, "it has 0 values for 1 column"},
		{`"iteration":1}`, `"iteration":5}`, "forks from iteration 5 of run 1"},
		{`"run":3,"kind":"run"`, `"run":2,"kind":"run"`, "number, 2, is below 1 or taken"},
	} {
		_, err := read(strings.Replace(log, c.old, c.new, 1))
		testkit.ErrorContains(t, err, c.want)
	}
}

func TestAReadErrorIsNotTakenForTheEnd(t *testing.T) {
	broken := errors.New("input/output error")
	_, err := logging.ReadSession(io.MultiReader(strings.NewReader(logOf(t, sampleSession())[:2000]), iotest.ErrReader(broken)), engine.LevelConfig)
	testkit.Equal(t, errors.Is(err, broken), true)
}

func TestLaterKindsAndFieldsArePassedOver(t *testing.T) {
	log := strings.ReplaceAll(logOf(t, sampleSession()), `"event":{`, `"event":{"novel":1,`) + `{"run":1,"kind":"novel"}`
	back, err := read(log)
	testkit.NoError(t, err)
	testkit.Equal(t, spelled(back), spelled(sampleSession()))
}

func kinds(events []engine.Event) string {
	var names []string
	for _, event := range events {
		names = append(names, event.Kind())
	}
	return strings.Join(names, " ")
}

func TestReadSessionKeepsOnlyItsLevel(t *testing.T) {
	back, err := logging.ReadSession(strings.NewReader(logOf(t, sampleSession())), engine.LevelConfig)
	testkit.NoError(t, err)
	testkit.Equal(t, kinds(back.Runs[0].Events), "started iteration iteration option iteration finished")
}

func TestRunsMayAlternate(t *testing.T) {
	var log strings.Builder
	writer := logging.NewWriter(&log, nil)
	testkit.NoError(t, errors.Join(writer.WriteRun(logging.Run{Number: 1}), writer.WriteRun(logging.Run{Number: 2})))
	for _, event := range sampleRun().Events {
		testkit.NoError(t, errors.Join(writer.WriteEvent(2, event), writer.Handler(1, engine.LevelFinest).Handle(t.Context(), engine.Record(event))))
	}
	back, err := read(log.String())
	testkit.NoError(t, err)
	testkit.Equal(t, kinds(back.Runs[0].Events), kinds(sampleRun().Events))
	testkit.Equal(t, kinds(back.Runs[1].Events), kinds(sampleRun().Events))
}

func TestHistoryFollowsForks(t *testing.T) {
	session := sampleSession()
	session.Runs = append(session.Runs,
		logging.Run{Number: 4, Fork: &logging.Fork{Run: 2, Iteration: 2}},
		logging.Run{Number: 5, Fork: &logging.Fork{Run: 3}, Events: sampleRun().Events[:1]})

	grandchild, _ := session.History(4)
	testkit.Equal(t, kinds(grandchild.Events), "started safeguard iteration figures iteration figures detail matrices option iteration")
	testkit.Equal(t, grandchild.Events[8].(engine.OptionChanged).Setting.Name, "penalty-bound")
	testkit.Equal(t, grandchild.Source, session.Source)

	whole, _ := session.History(5)
	testkit.Equal(t, kinds(whole.Events), "started")
	testkit.Equal(t, whole.Source.Name, "tank.nl")

	_, ok := session.History(6)
	testkit.Equal(t, ok, false)
}

// flakyDisk refuses only its second write.
type flakyDisk struct{ writes int }

func (d *flakyDisk) Write(p []byte) (int, error) {
	if d.writes++; d.writes == 2 {
		return 0, errors.New("no space left")
	}
	return len(p), nil
}

func TestAWriterStopsAtItsFirstError(t *testing.T) {
	var disk flakyDisk
	writer := logging.NewWriter(&disk, nil)
	testkit.ErrorContains(t, writer.WriteRun(sampleRun()), "no space left")
	testkit.ErrorContains(t, writer.Err(), "no space left")
	testkit.Equal(t, disk.writes, 2)
}

// Whatever opens must export, and come back the same once written again.
func FuzzReadSession(f *testing.F) {
	f.Add(logOf(f, sampleSession()))
	for _, event := range sampleRun().Events[1:] {
		f.Add(logOf(f, &logging.Session{Runs: []logging.Run{{Number: 1, Events: []engine.Event{sampleRun().Events[0], event}}}}))
	}
	// The fuzzer is slow on long inputs, so the recorded log gives only its two ends.
	recorded := strings.SplitAfter(testkit.ReadFile(f, "../testdata/session-v1.jsonl"), "\n")
	f.Add(strings.Join(recorded[:8], ""))
	f.Add(recorded[0] + strings.Join(recorded[len(recorded)-4:], ""))
	f.Add("\xff\xfe{\x00}\x00")
	f.Fuzz(func(t *testing.T, log string) {
		session, err := read(log)
		if err != nil {
			return
		}
		written := logOf(t, session)
		again, err := read(written)
		testkit.NoError(t, err)
		testkit.Equal(t, logOf(t, again), written)
		for _, run := range session.Runs {
			whole, _ := session.History(run.Number)
			checkExportsAreInert(t, whole)
		}
	})
}
