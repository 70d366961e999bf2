package session

import (
	"fmt"
	"sync/atomic"
	"testing"
	"time"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

func TestSteppedFlatOutAndHeadlessSolvesAgreeBitForBit(t *testing.T) {
	subject, want := valleyOf(t, 4), ""
	for _, event := range headless(subject, engine.LevelFiner) {
		want += spell(event)
	}
	s := opened(t, subject)
	testkit.Equal(t, s.Run.Last(), 0)
	for !s.AtEnd() {
		s.Step()
		settle(s)
		_, err := s.Diagnose(t.Context(), s.Run.Snapshot(), s.Selected) // looking must change nothing
		testkit.NoError(t, err)
	}
	same(t, "the stepped run", transcript(t, s.Run), want)
	testkit.NoError(t, s.Rerun())
	settle(s)
	same(t, "the rerun", transcript(t, s.Run), want)
}

// edited returns a finished session with an edit in mid-run, and another that reopened it at a limit.
func edited(t *testing.T) *Session {
	t.Helper()
	s := opened(t, valleyOf(t, 4), engine.MaxIterations.Set(6))
	s.driver.budget = 0 // so that most forks are recomputed
	stepTo(t, s, 3)
	testkit.NoError(t, s.Set(engine.PenaltyBound.Set(0.01)))
	settle(s)
	finish(t, s)
	testkit.Equal(t, s.Run.Finished.Result.Status, engine.StatusIterationLimit)
	testkit.NoError(t, s.Set(engine.MaxIterations.Set(500)))
	finish(t, s)
	testkit.Equal(t, s.Run.Finished.Result.Status.Solved(), true)
	testkit.Equal(t, len(s.Run.Edits()), 2)
	return s
}

func TestAnUnchangedForkRepeatsItsParentFromEveryIteration(t *testing.T) {
	live := edited(t)
	for name, s := range map[string]*Session{"live": live, "replayed": replayed(t, live, engine.LevelFiner)} {
		parent := s.Run
		for k := range parent.Frames {
			s.Show(parent)
			s.Select(k)
			testkit.NoError(t, s.Fork())
			finish(t, s)
			same(t, fmt.Sprintf("the %s fork at %d", name, k), transcript(t, s.Run), transcript(t, parent))
		}
	}
}

func TestAnEditInThePastForksAndLeavesTheParentAlone(t *testing.T) {
	s := opened(t, valleyOf(t, 4))
	finish(t, s)
	parent, before := s.Run, transcript(t, s.Run)
	s.Select(2)
	testkit.NoError(t, s.Set(engine.MaxIterations.Set(4)))
	settle(s)
	finish(t, s)
	testkit.Equal(t, s.Run.Fork.Iteration, 2)
	testkit.Equal(t, s.Run.Last(), 4)
	testkit.Equal(t, s.Run.Edits()[0], engine.OptionChanged{Number: 2, Setting: engine.MaxIterations.Set(4)})
	same(t, "the parent", transcript(t, parent), before)
	testkit.ErrorContains(t, s.Set(engine.Setting{Name: "tolerance", Value: "-1"}), "tolerance", "positive")
}

func TestAnEditOfAFinishedRunGoesToTheRerun(t *testing.T) {
	s := opened(t, valleyOf(t, 4))
	finish(t, s)
	first := s.Run
	testkit.NoError(t, s.Set(engine.Tolerance.Set(1e-3)))
	testkit.NoError(t, s.Rerun())
	settle(s)
	testkit.Equal(t, s.Run.Note, "tolerance=0.001")
	testkit.Equal(t, first.Over(), true)
	testkit.Equal(t, engine.Tolerance.Get(first.Options()), 1e-5)
}

func TestEditsOfTheProblemStartOneNewRun(t *testing.T) {
	for _, subject := range []*Subject{valleyOf(t, 2), goValley(t, func() float64 { return 0 })} {
		s := opened(t, subject)
		testkit.NoError(t, s.Edit("x[1].start", "0.25"))
		settle(s)
		testkit.NoError(t, s.Edit("x[2].max", "-1"))
		settle(s)
		testkit.Equal(t, len(s.Runs), 2)
		testkit.Equal(t, [2]float64(s.Run.Point(0)), [2]float64{0.25, -1})
		testkit.ErrorContains(t, s.Edit("x[2].min", "5"), "x[2]")
		testkit.Equal(t, len(s.Runs), 2)
	}
}

func TestAPauseStopsTheEngineAndAStopCanBeContinued(t *testing.T) {
	var calls atomic.Int64
	var interrupt func()
	s := opened(t, goValley(t, func() float64 {
		if calls.Add(1) == 30 {
			interrupt()
		}
		return 0
	}))
	reference := opened(t, goValley(t, func() float64 { return 0 }))
	finish(t, reference)
	for _, halt := range []func(){s.Pause, s.Stop} {
		reached, resume := make(chan struct{}), make(chan struct{})
		interrupt = func() { close(reached); <-resume }
		calls.Store(0)
		testkit.NoError(t, s.Rerun())
		<-reached
		halt()
		close(resume)
		settle(s)
		after := calls.Load()
		time.Sleep(20 * time.Millisecond)
		testkit.Equal(t, calls.Load(), after)
		testkit.Equal(t, s.Run.Last() < reference.Run.Last(), true)
		finish(t, s)
		same(t, "the result", spell(*s.Run.Finished), spell(*reference.Run.Finished))
	}
}

func TestARecomputationIgnoresTheTimeLimit(t *testing.T) {
	var slow atomic.Bool
	s := opened(t, goValley(t, func() float64 {
		if slow.Load() {
			time.Sleep(time.Millisecond)
		}
		return 0
	}))
	stepTo(t, s, 5)
	slow.Store(true)
	run := s.Run.Snapshot()
	run.settings, run.track = []engine.Setting{engine.MaxTime.Set(time.Nanosecond)}, &track{stride: 1}
	_, err := s.Diagnose(t.Context(), run, 5)
	testkit.NoError(t, err)
}

func TestAForkSaysSoIfTheFunctionsHaveChanged(t *testing.T) {
	var drift atomic.Int64
	s := opened(t, goValley(t, func() float64 { return float64(drift.Load()) }))
	s.driver.budget = 0
	finish(t, s)
	drift.Store(1)
	s.Select(3)
	testkit.NoError(t, s.Fork())
	s.Step()
	testkit.ErrorContains(t, settle(s).Err, "comes out differently")
}

func TestCheckpointsStayWithinTheirBudget(t *testing.T) {
	s := opened(t, valleyOf(t, 6))
	s.driver.budget = 8 * leastSolverBytes
	for range 3 {
		testkit.NoError(t, s.Rerun())
		settle(s)
		kept := 0
		for _, run := range s.Runs {
			kept += len(run.track.checkpoints)
		}
		if kept > 8 || len(s.Run.track.checkpoints) < 1 {
			t.Errorf("%d checkpoints are kept, %d of them of the latest run", kept, len(s.Run.track.checkpoints))
		}
	}
}
