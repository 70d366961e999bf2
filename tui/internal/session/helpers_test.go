package session

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"path/filepath"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/atomicfile"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/logging"
	"github.com/minconnlp/minconnlp-tui/problems"
)

// valley is a chained Rosenbrock function in a ball, which takes dozens of iterations.
const valley = `
minimize = "sum(i in 1..n-1, 100*(x[i+1] - x[i]^2)^2 + (1 - x[i])^2)"
[parameters]
n = 4
[variables]
x = { size = "n", start = -0.9, min = -2, max = 0.95 }
[constraints]
ball = "sum(i in 1..n, x[i]^2) <= 0.55 * n"
`

func valleyOf(t *testing.T, n int) *Subject {
	t.Helper()
	subject, err := FromSource(problems.Source{Format: problems.TOML, Name: "valley.toml", Data: []byte(valley)}.Set("n", fmt.Sprint(n)))
	testkit.NoError(t, err)
	return subject
}

// goValley is a problem written in Go that calls watch at each value of its objective.
func goValley(t *testing.T, watch func() float64) *Subject {
	t.Helper()
	subject, err := FromGo(engine.Problem{
		Variables: []engine.Variable{{Start: -1.2}, {Start: 1}},
		Objective: func(x []float64) float64 {
			return 100*(x[1]-x[0]*x[0])*(x[1]-x[0]*x[0]) + (1-x[0])*(1-x[0]) + watch()
		},
	})
	testkit.NoError(t, err)
	return subject
}

func opened(t *testing.T, subject *Subject, settings ...engine.Setting) *Session {
	t.Helper()
	s, err := New(subject, settings...)
	testkit.NoError(t, err)
	t.Cleanup(func() { testkit.NoError(t, s.Close()) })
	testkit.NoError(t, settle(s).Err)
	return s
}

// settle applies the engine's events until it is idle.
func settle(s *Session) (halt Halt) {
	for s.Busy() {
		halt = s.Apply(s.Receive())
	}
	return halt
}

func finish(t *testing.T, s *Session) {
	t.Helper()
	s.Continue()
	testkit.NoError(t, settle(s).Err)
	if s.Run.Finished == nil {
		t.Fatalf("run %d stopped at iteration %d without ending", s.Run.Number, s.Run.Last())
	}
}

func stepTo(t *testing.T, s *Session, k int) {
	t.Helper()
	for range k - s.Selected {
		s.Step()
		testkit.NoError(t, settle(s).Err)
	}
	testkit.Equal(t, s.Selected, k)
}

// spell writes an event with all its bits, but for the time taken.
func spell(event engine.Event) string {
	if e, ok := event.(engine.Finished); ok {
		return fmt.Sprintf("%s %d %x %x\n", e.Result.Status, e.Result.Iterations, e.Result.Objective, e.Result.X)
	}
	return fmt.Sprintf("%+v\n", event)
}

func transcript(t *testing.T, run *Run) (text string) {
	t.Helper()
	for _, entry := range run.Entries {
		if entry.Level >= engine.LevelFiner {
			text += spell(run.Event(entry))
		}
	}
	return text
}

// headless returns the events of a plain solve.
func headless(subject *Subject, level slog.Level, settings ...engine.Option) (events []engine.Event) {
	channel := make(chan engine.Event)
	go func() {
		defer close(channel)
		_, _ = engine.Solve(context.Background(), subject.File.Problem, append(settings, engine.Logger(logging.NewChannelHandler(channel, level)))...)
	}()
	for event := range channel {
		events = append(events, event)
	}
	return events
}

func replayed(t *testing.T, s *Session, level slog.Level) *Session {
	t.Helper()
	path := filepath.Join(t.TempDir(), "session.jsonl")
	testkit.NoError(t, atomicfile.Create(path, func(w io.Writer) error { return s.Record().WriteLog(t.Context(), w, level) }))
	again, notice, err := Replay(path, nil)
	testkit.NoError(t, err)
	testkit.Equal(t, notice, "")
	t.Cleanup(func() { testkit.NoError(t, again.Close()) })
	return again
}

func same(t *testing.T, what, got, want string) {
	t.Helper()
	for k := range min(len(got), len(want)) + 1 {
		if k == len(got) != (k == len(want)) || k < len(got) && got[k] != want[k] {
			from := max(k-200, 0)
			t.Fatalf("%s differs:\ngot  …%s\nwant …%s", what, got[from:min(k+100, len(got))], want[from:min(k+100, len(want))])
		}
	}
}
