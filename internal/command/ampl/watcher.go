package ampl

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"strconv"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// The table has Ipopt's ten columns, which pyomo.contrib.solver reads by position.
// Those that belong to a barrier method hold a dash.
const (
	tableTitles = "iter       objective  violation  |grad L|  -     |d|   - -    length  trials  step"
	tableRow    = "%4d%1s %14.7e   %8.2e  %8.2e  - %9s - -  %8s  %6s  %s"
	titlesEvery = 50 // iterations
)

// watcher is the handler that prints a row for each iteration, and keeps the diagnosis.
type watcher struct {
	table           io.Writer // nil for no table
	objectiveFactor float64

	iteration engine.Iteration // waits for its figures
	findings  []engine.Finding
}

func (w *watcher) Enabled(_ context.Context, level slog.Level) bool {
	return level >= engine.LevelConfig || w.table != nil && level >= engine.LevelFine
}

func (w *watcher) WithAttrs([]slog.Attr) slog.Handler { return w }

func (w *watcher) WithGroup(string) slog.Handler { return w }

func (w *watcher) Handle(_ context.Context, record slog.Record) error {
	event, _ := engine.EventOf(record)
	switch e := event.(type) {
	case engine.Iteration:
		w.iteration = e
	case engine.Figures:
		if e.Number%titlesEvery == 0 {
			say(w.table, tableTitles)
		}
		say(w.table, w.row(w.iteration, e))
	case engine.Finished:
		w.findings = e.Findings
	}
	return nil
}

func (w *watcher) row(e engine.Iteration, figures engine.Figures) string {
	phase, step, norm, length, trials := "", "start", "-", "-", "-"
	if e.Number > 0 {
		step = string(e.Step)
	}
	if e.Step != engine.StepNone {
		norm, length, trials = fmt.Sprintf("%.2e", figures.DirectionNorm), fmt.Sprintf("%.2e", e.StepLength), strconv.Itoa(figures.Cuts+1)
	}
	if e.Feasibility {
		phase = "r" // as Ipopt marks its restoration phase
	}
	return fmt.Sprintf(tableRow, e.Number, phase, e.Objective/w.objectiveFactor, e.Violation, e.Stationarity, norm, length, trials, step)
}
