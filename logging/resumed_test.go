package logging_test

import (
	"bytes"
	"context"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/logging"
)

var quartic = engine.Problem{
	Variables: []engine.Variable{{Name: "depth", Start: 3}},
	Objective: func(x []float64) float64 { return x[0]*x[0]*x[0]*x[0] - x[0] },
}

// reportOf returns the text report of the session log that solve writes.
func reportOf(t *testing.T, solve func(logger engine.Option)) string {
	t.Helper()
	var log, text strings.Builder
	writer := logging.NewWriter(&log, nil)
	testkit.NoError(t, writer.WriteRun(logging.Run{Number: 1}))
	solve(engine.Logger(writer.Handler(1, engine.LevelFinest)))
	session, err := read(log.String())
	testkit.NoError(t, err)
	testkit.NoError(t, logging.WriteText(&text, engine.LevelFinest, session.Runs...))
	return text.String()
}

func TestTheLogOfALoadedSolveOpensAndHasItsNames(t *testing.T) {
	first, err := engine.New(quartic, engine.MaxIterations.Set(1))
	testkit.NoError(t, err)
	for first.Step(t.Context()) {
	}
	var state bytes.Buffer
	testkit.NoError(t, first.Save(&state))
	testkit.Contains(t, reportOf(t, func(logger engine.Option) {
		solver, err := engine.Load(&state, quartic, logger, engine.MaxIterations.Set(100))
		testkit.NoError(t, err)
		for solver.Step(t.Context()) {
		}
	}), "depth", "optimal")
}

func TestTheLogOfASolveInterruptedBeforeItsStartOpens(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	testkit.Contains(t, reportOf(t, func(logger engine.Option) {
		solver, err := engine.New(quartic, logger)
		testkit.NoError(t, err)
		solver.Step(cancelled)
		for solver.Step(t.Context()) {
		}
	}), "interrupted", "optimal")
}
