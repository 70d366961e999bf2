package engine_test

import (
	"context"
	"fmt"
	"log/slog"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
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

// formulas compiles a small problem. The goal is "min f", "max f" or empty. A
// variable is its name and the keys of its table, as in "x: start = 1, min = 0",
// with semicolons between variables. A constraint is "name: formula".
func formulas(t testing.TB, goal, variables string, constraints ...string) engine.Problem {
	t.Helper()
	var text strings.Builder
	if sense, objective, found := strings.Cut(goal, " "); found {
		fmt.Fprintf(&text, "%simize = %q\n", sense, objective)
	}
	text.WriteString("[variables]\n")
	for variable := range strings.SplitSeq(variables, ";") {
		name, keys, _ := strings.Cut(variable, ":")
		fmt.Fprintf(&text, "%s = {%s}\n", name, keys)
	}
	text.WriteString("[constraints]\n")
	for _, constraint := range constraints {
		name, formula, _ := strings.Cut(constraint, ":")
		fmt.Fprintf(&text, "%s = %q\n", name, formula)
	}
	return fromTOML(t, text.String())
}

// problem71 is problem 71 of Hock and Schittkowski, as plain functions with their
// gradients. At its solution an equality, an inequality and a bound all bind.
func problem71() engine.Problem {
	box := engine.Between(1, 5)
	return engine.Problem{
		Name: "problem 71",
		Variables: []engine.Variable{
			{Name: "a", Start: 1, Bounds: box}, {Name: "b", Start: 5, Bounds: box},
			{Name: "c", Start: 5, Bounds: box}, {Name: "d", Start: 1, Bounds: box},
		},
		Objective: func(x []float64) float64 { return x[0]*x[3]*(x[0]+x[1]+x[2]) + x[2] },
		Gradient: func(x, grad []float64) {
			copy(grad, []float64{x[3] * (2*x[0] + x[1] + x[2]), x[0] * x[3], x[0]*x[3] + 1, x[0] * (x[0] + x[1] + x[2])})
		},
		Constraints: []engine.Constraint{{
			Name: "product", Limits: engine.AtLeast(25), Func: floats.Prod,
			Gradient: func(x, grad []float64) {
				for j := range x {
					grad[j] = floats.Prod(x) / x[j]
				}
			},
		}, {
			Name: "sphere", Limits: engine.EqualTo(40),
			Func:     func(x []float64) float64 { return floats.Dot(x, x) },
			Gradient: func(x, grad []float64) { floats.ScaleTo(grad, 2, x) },
		}},
	}
}

// solution71 is the published solution of problem71.
var solution71 = []float64{1, 4.7429994, 3.8211503, 1.3794082}

// spiedOn returns the problem with an objective that shows each point to spy first.
func spiedOn(p engine.Problem, spy func(x []float64)) engine.Problem {
	objective := p.Objective
	p.Objective = func(x []float64) float64 {
		spy(x)
		return objective(x)
	}
	return p
}
