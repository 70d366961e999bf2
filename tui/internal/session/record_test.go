package session

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/logging"
	"github.com/minconnlp/minconnlp-tui/problems"
)

func TestWhatIsSpilledOrNotKeptComesBackTheSame(t *testing.T) {
	subject, limit := valleyOf(t, 32), engine.MaxIterations.Set(12)
	var want string
	var matrices []engine.Event
	for _, event := range headless(subject, engine.LevelFinest, limit) {
		if event.Level() == engine.LevelFinest {
			matrices = append(matrices, event)
		} else {
			want += spell(event)
		}
	}
	s := opened(t, subject, limit)
	s.archive.eventRoom, s.archive.pointRoom, s.driver.budget = 0, 0, 0
	finish(t, s)
	testkit.Equal(t, s.archive.spilled > 0, true)
	same(t, "the spilled run", transcript(t, s.Run), want)
	testkit.Equal(t, s.Run.Value(5, 7), s.Run.Point(5)[7])
	logged := replayed(t, s, engine.LevelFinest)
	for k, want := range slices.Backward(matrices) {
		_, kept := s.Run.KeptMatrices(k)
		testkit.Equal(t, kept, false)
		got, err := s.Matrices(t.Context(), s.Run.Snapshot(), k)
		testkit.NoError(t, err)
		same(t, "a recomputed matrix", spell(got), spell(want))
		got, _ = logged.Run.KeptMatrices(k)
		same(t, "an exported matrix", spell(got), spell(want))
	}
}

func TestAReplayHasEveryRunAndWritesTheSameLog(t *testing.T) {
	s := edited(t)
	s.Select(4)
	testkit.NoError(t, s.Set(engine.Tolerance.Set(1e-2)))
	settle(s)
	finish(t, s)
	testkit.NoError(t, s.Edit("n", "3"))
	settle(s)
	stepTo(t, s, 2)
	testkit.NoError(t, s.Fork())
	again := replayed(t, s, engine.LevelFiner)
	testkit.Equal(t, len(again.Runs), 4)
	testkit.Equal(t, again.Unsaved(), false)
	var first, second bytes.Buffer
	testkit.NoError(t, s.Record().WriteLog(t.Context(), &first, engine.LevelFiner))
	testkit.NoError(t, again.Record().WriteLog(t.Context(), &second, engine.LevelFiner))
	same(t, "the second log", second.String(), first.String())
	finish(t, again)
	testkit.Equal(t, len(again.Run.Finished.Result.X), 3)
}

func TestALogCutOffAnywhereOpensOrSaysWhy(t *testing.T) {
	s := opened(t, valleyOf(t, 2))
	stepTo(t, s, 3)
	var log bytes.Buffer
	testkit.NoError(t, s.Record().WriteLog(t.Context(), &log, engine.LevelFiner))
	path, reached := filepath.Join(t.TempDir(), "cut.jsonl"), -1
	for size := 0; size < log.Len(); size += 97 {
		testkit.NoError(t, os.WriteFile(path, log.Bytes()[:size], 0o666))
		cut, _, err := Replay(path, nil)
		if err != nil {
			testkit.ErrorContains(t, err, "cut.jsonl")
			testkit.Equal(t, reached, -1)
			continue
		}
		reached = cut.Run.Last()
		finish(t, cut)
		testkit.NoError(t, cut.Close())
	}
	testkit.Equal(t, reached, 3)
}

func TestTheLogOfAGoProblemCanBeSeenButNotRerun(t *testing.T) {
	s := opened(t, goValley(t, func() float64 { return 0 }))
	finish(t, s)
	again := replayed(t, s, engine.LevelFiner)
	same(t, "the replay", transcript(t, again.Run), transcript(t, s.Run))
	testkit.ErrorContains(t, again.Rerun(), "written in Go")
	testkit.ErrorContains(t, again.Fork(), "written in Go")
}

func TestWhatTheTemporaryFileLetsGoIsRecomputed(t *testing.T) {
	reference, s := opened(t, valleyOf(t, 32), engine.MaxIterations.Set(20)), opened(t, valleyOf(t, 32), engine.MaxIterations.Set(20))
	s.archive.eventRoom, s.archive.pointRoom, s.archive.fileSize = 0, 0, 5000
	finish(t, reference)
	finish(t, s)
	testkit.Equal(t, s.Run.Point(3) == nil && math.IsNaN(s.Run.Value(3, 0)), true)
	info, err := s.archive.file.Stat()
	testkit.NoError(t, err)
	testkit.Equal(t, info.Size() <= 5000, true)
	for _, k := range []int{3, 20, 0, 19, 4} {
		detail, err := s.Detail(t.Context(), s.Run.Snapshot(), k)
		testkit.NoError(t, err)
		same(t, "a recomputed detail", spell(*detail), spell(*reference.Run.Moment(k).Detail))
	}
	same(t, "the export", transcript(t, replayed(t, s, engine.LevelFiner).Run), transcript(t, reference.Run))
}

func TestTheEstimateOfAnExportIsNearItsSize(t *testing.T) {
	s := opened(t, valleyOf(t, 32), engine.MaxIterations.Set(20))
	finish(t, s)
	testkit.NoError(t, s.Rerun())
	settle(s)
	for _, level := range logging.Levels() {
		for name, c := range map[string]struct {
			Record
			Export
		}{"log": {s.Record(), Record.WriteLog}, "text": {s.Record().OnlyShown(), Record.WriteText}, "csv": {s.Record(), Record.WriteCSV}} {
			var file bytes.Buffer
			testkit.NoError(t, c.Export(c.Record, t.Context(), &file, level))
			estimate, err := c.Estimate(t.Context(), c.Export, level)
			testkit.NoError(t, err)
			if ratio := float64(estimate) / float64(file.Len()); ratio < 0.7 || ratio > 1.5 {
				t.Errorf("the %s at %v has %d bytes, and the estimate is %d", name, level, file.Len(), estimate)
			}
		}
	}
}

func TestARestartIsReplayedEditedAndExportedWithItsStart(t *testing.T) {
	s := opened(t, valleyOf(t, 4))
	stepTo(t, s, 5)
	x := s.Run.Point(3)
	testkit.NoError(t, s.Restart(3))
	settle(s)
	testkit.Equal(t, [4]float64(s.Run.Point(0)), [4]float64(x))

	again := replayed(t, s, engine.LevelFiner)
	testkit.NoError(t, again.Rerun())
	settle(again)
	same(t, "the rerun of a replayed restart", transcript(t, again.Run), transcript(t, s.Run))

	testkit.NoError(t, s.Edit("x[2].start", "0.5"))
	settle(s)
	want := [4]float64{x[0], 0.5, x[2], x[3]}
	testkit.Equal(t, [4]float64(s.Run.Point(0)), want)
	var file bytes.Buffer
	testkit.NoError(t, s.Record().WriteProblem(t.Context(), &file, 0))
	exported, err := FromSource(problems.Source{Format: problems.TOML, Data: file.Bytes()})
	testkit.NoError(t, err)
	testkit.Equal(t, [4]float64(startOf(exported.Outline)), want)
}

func TestTheBestIterationIsFeasibleIfAnyIs(t *testing.T) {
	run := &Run{Subject: valleyOf(t, 2)}
	for _, c := range []struct {
		objective, violation float64
		best                 int
	}{{1, 3, 0}, {9, 2, 1}, {8, 0, 2}, {7, 1e-12, 3}, {0, 1, 3}, {math.NaN(), 0, 3}} {
		run.Frames = append(run.Frames, &Frame{Iteration: engine.Iteration{Objective: c.objective, Violation: c.violation}})
		testkit.Equal(t, run.Best(), c.best)
	}
}

func TestBreakpointsPauseAtTheFirstIterationThatMeetsThem(t *testing.T) {
	reference := opened(t, valleyOf(t, 4))
	finish(t, reference)
	for text, holds := range map[string]func(Moment) bool{
		"violation < 1e-6 && x[2] > 0.1":          func(m Moment) bool { return m.Violation < 1e-6 && m.Detail.X[1] > 0.1 },
		"iteration == 7":                          func(m Moment) bool { return m.Number == 7 },
		"abs(ball - 2.2) < 0.1":                   func(m Moment) bool { return m.Detail.Values[0] > 2.1 && m.Detail.Values[0] < 2.3 },
		`multiplier("ball") < 0 && binding(ball)`: func(m Moment) bool { return m.Detail.Multipliers[0] < 0 },
		"working set changed":                     func(m Moment) bool { return len(m.Figures.Changes) > 0 },
		"step cut":                                func(m Moment) bool { return m.Figures.Cuts > 0 },
	} {
		want := 1 + slices.IndexFunc(reference.Run.Frames[1:], func(f *Frame) bool { return holds(reference.Run.Moment(f.Number)) })
		s := opened(t, valleyOf(t, 4))
		if k := slices.IndexFunc(s.Breakpoints, func(b Breakpoint) bool { return b.Name == text }); k >= 0 {
			s.Breakpoints[k].On = true
		} else {
			testkit.NoError(t, s.AddCondition(text))
		}
		s.Continue()
		testkit.Equal(t, settle(s).Breakpoint, text)
		testkit.Equal(t, s.Run.Last(), want)
		s.Select(0)
		testkit.Equal(t, s.Continue(), text) // in the history, too
		testkit.Equal(t, s.Selected, want)
	}
}

func TestAMistakeInAConditionIsNamed(t *testing.T) {
	s := opened(t, valleyOf(t, 4))
	for text, want := range map[string]string{
		"x[9] > 1": "x[9]", "violaton < 1": "violaton", "objective": "true or false", "cuts >": "column", `binding("bal")`: "bal",
	} {
		testkit.ErrorContains(t, s.AddCondition(text), want)
	}
}

func TestAFileNameIsMadeOfLettersAndDigits(t *testing.T) {
	subject := &Subject{Outline: engine.Outline{Name: "../\x1b[2J =α β" + strings.Repeat("!", 9)}}
	testkit.Equal(t, subject.Stem(), "2J-α-β")
}

func TestALogThatBeginsLateSaysSo(t *testing.T) {
	s := opened(t, valleyOf(t, 2))
	stepTo(t, s, 3)
	var log bytes.Buffer
	testkit.NoError(t, s.Record().WriteLog(t.Context(), &log, engine.LevelFiner))
	lines := slices.DeleteFunc(slices.Collect(strings.Lines(log.String())), func(line string) bool {
		return strings.Contains(line, `"event":{"number":0,`)
	})
	path := filepath.Join(t.TempDir(), "late.jsonl")
	testkit.NoError(t, os.WriteFile(path, []byte(strings.Join(lines, "")), 0o666))
	late, notice, err := Replay(path, nil)
	testkit.NoError(t, err)
	testkit.Contains(t, notice, "Run 1 was resumed")
	testkit.NoError(t, late.Close())
}
