package logging

import (
	"io"
	"log/slog"
	"sync"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/report"
)

// NewTextHandler returns a handler that writes the text report to w, in lines of
// at most 100 columns. Pass a [*slog.LevelVar] to change the level mid-run.
// A record that is not a solver's gets the line of [Message.String].
func NewTextHandler(w io.Writer, level slog.Leveler) slog.Handler {
	if level == nil {
		level = engine.LevelConfig
	}
	var mu sync.Mutex
	var text report.Report
	return &eventHandler{level: level, labelsSolves: true, deliver: func(event engine.Event) error {
		mu.Lock()
		defer mu.Unlock()
		if started, ok := event.(engine.Started); ok {
			text = report.New(started.Problem, engine.LevelConfig)
		}
		// An event that was enabled is written, even if the level has just changed.
		text.Level = min(level.Level(), event.Level())
		return text.Lines(event).Write(w)
	}}
}

// WriteText writes the text report of the runs. For a fork, pass the run that
// [Session.History] returns.
func WriteText(w io.Writer, level slog.Level, runs ...Run) error {
	for k, run := range runs {
		if len(runs) > 1 || run.Note != "" || run.Fork != nil {
			if err := report.Heading(run.title(), k == 0).Write(w); err != nil {
				return err
			}
		}
		text := report.New(run.problem(), level)
		for _, event := range run.Events {
			if event.Level() < min(level, engine.LevelConfig) {
				continue
			}
			event, err := loaded(event)
			if err == nil {
				err = text.Lines(event).Write(w)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}
