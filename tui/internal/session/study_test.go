package session

import (
	"math"
	"runtime"
	"sync/atomic"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/studies"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

func sessionOn(t *testing.T, problem engine.Problem) *Session {
	t.Helper()
	subject, err := FromGo(problem)
	testkit.NoError(t, err)
	return opened(t, subject)
}

func TestAStudyTakesTurnsWithTheEngineAtAGoFunction(t *testing.T) {
	var calls atomic.Int32
	s := sessionOn(t, engine.Problem{
		Variables: []engine.Variable{{Start: 5, Bounds: engine.Between(-8, 8)}},
		Objective: func(x []float64) float64 {
			if calls.Add(1) > 1 {
				t.Error("the function was called twice at once")
			}
			defer calls.Add(-1)
			return x[0]*x[0]/100 - math.Cos(x[0])
		},
	})
	search, err := s.Multistart(1000)
	testkit.NoError(t, err)
	for range 20 {
		testkit.NoError(t, s.Rerun())
		settle(s)
	}
	<-search.Done()
	state := search.State()
	testkit.Equal(t, state.Finished, 1000)
	for _, minimum := range state.Found.Minima {
		s.Open(search.Variant(minimum))
		s.Continue()
		settle(s)
		if got := s.Run.Result().Objective; math.Abs(got-minimum.Objective) > 1e-6 {
			t.Errorf("the run of start %d ends at %g, and the list says %g", minimum.Start, got, minimum.Objective)
		}
	}
}

func TestASweepKeepsAFixedAmountOfNumbers(t *testing.T) {
	const n = 600
	problem := engine.Problem{Variables: make([]engine.Variable, n), Objective: func([]float64) float64 { return 0 }, Gradient: func(_, _ []float64) {}}
	over, err := studies.ParseRange("x[1].max=1..2:10000")
	testkit.NoError(t, err)
	sweep, err := sessionOn(t, problem).Sweep(over)
	testkit.NoError(t, err)
	for len(sweep.State().Found) < 3 && !sweep.State().Ended {
		runtime.Gosched()
	}
	sweep.Stop()
	<-sweep.Done()
	row := sweep.State().Found[2]
	if kept := len(row.Numbers) + len(row.From); kept == 0 || kept*len(over.Values) > mostSweepNumbers {
		t.Errorf("a row keeps %d numbers", kept)
	}
}
