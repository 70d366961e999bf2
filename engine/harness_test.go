package engine_test

import (
	"context"
	"log/slog"
	"math"
	"slices"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/testkit"
	"github.com/minconnlp/minconnlp-tui/problems"
)

// fromTOML compiles a problem file, which gives it exact second derivatives.
func fromTOML(t testing.TB, text string) engine.Problem {
	t.Helper()
	compiled, err := problems.Source{Format: problems.TOML, Name: "test.toml", Data: []byte(text)}.Compile()
	testkit.NoError(t, err)
	return compiled.Problem
}

// outcomeOf solves a valid problem, however the solve ends.
func outcomeOf(t testing.TB, problem engine.Problem, options ...engine.Option) engine.Result {
	t.Helper()
	result, err := engine.Solve(t.Context(), problem, options...)
	if result.Status == "" {
		t.Fatal(err)
	}
	return result
}

// solutionOf solves a problem, and ends the test unless a solution is claimed.
func solutionOf(t testing.TB, problem engine.Problem, options ...engine.Option) engine.Result {
	t.Helper()
	result, err := engine.Solve(t.Context(), problem, options...)
	if err != nil {
		t.Fatalf("%s %s after %d iterations at %v: %v", result.Status, result.Error, result.Iterations, result.X, err)
	}
	return result
}

func solverFor(t testing.TB, problem engine.Problem, options ...engine.Option) *engine.Solver {
	t.Helper()
	solver, err := engine.New(problem, options...)
	testkit.NoError(t, err)
	return solver
}

// stepToEnd runs a solver until it ends, however that is.
func stepToEnd(t testing.TB, solver *engine.Solver) engine.Result {
	for solver.Step(t.Context()) {
	}
	result, _ := solver.Result()
	return result
}

// isClose reports whether got is within tolerance of want: relative to want, or
// absolute where that is 0.
func isClose(got, want, tolerance float64) bool {
	if want != 0 {
		tolerance *= math.Abs(want)
	}
	return math.Abs(got-want) <= tolerance
}

func wantClose(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !isClose(got, want, tolerance) {
		t.Errorf("%s is %.10g, want %.10g within %g", what, got, want, tolerance)
	}
}

func wantAllClose(t testing.TB, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return isClose(a, b, tolerance) }) {
		t.Errorf("%s is %.10g, want %.10g within %g", what, got, want, tolerance)
	}
}

// eventLog is a handler that keeps the events of a level.
type eventLog struct {
	level  slog.Level
	events []engine.Event
}

func (l *eventLog) Enabled(_ context.Context, level slog.Level) bool { return level >= l.level }
func (l *eventLog) WithAttrs([]slog.Attr) slog.Handler               { return l }
func (l *eventLog) WithGroup(string) slog.Handler                    { return l }

func (l *eventLog) Handle(_ context.Context, record slog.Record) error {
	event, _ := engine.EventOf(record)
	l.events = append(l.events, event)
	return nil
}

// loggedOutcome is outcomeOf with the log at FINEST.
func loggedOutcome(t testing.TB, problem engine.Problem, options ...engine.Option) (engine.Result, *eventLog) {
	t.Helper()
	log := &eventLog{level: engine.LevelFinest}
	return outcomeOf(t, problem, append(slices.Clone(options), engine.Logger(log))...), log
}

func eventsOfType[E engine.Event](log *eventLog) (events []E) {
	for _, event := range log.events {
		if typed, ok := event.(E); ok {
			events = append(events, typed)
		}
	}
	return events
}

// safeguards returns the events of the named safeguard.
func (l *eventLog) safeguards(name string) []engine.Safeguard {
	return slices.DeleteFunc(eventsOfType[engine.Safeguard](l), func(s engine.Safeguard) bool { return s.Name != name })
}
