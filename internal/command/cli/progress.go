package cli

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/charmbracelet/x/ansi"

	"github.com/minconnlp/minconnlp-tui/engine"
)

const (
	progressDelay    = time.Second // quicker solves show nothing
	progressInterval = 200 * time.Millisecond
)

// watcher is the handler that keeps a solve's latest iteration, and its two ends
// for the summary. The solver's own diagnosis comes with the last, and heeds Ctrl-C.
type watcher struct {
	latest atomic.Pointer[engine.Iteration]
	ends   []engine.Event
}

func (w *watcher) Enabled(_ context.Context, level slog.Level) bool {
	return level >= engine.LevelConfig
}

func (w *watcher) WithAttrs([]slog.Attr) slog.Handler { return w }

func (w *watcher) WithGroup(string) slog.Handler { return w }

func (w *watcher) Handle(_ context.Context, record slog.Record) error {
	event, _ := engine.EventOf(record)
	switch e := event.(type) {
	case engine.Started:
		e.Warnings = nil // they belong on standard error
		w.ends = append(w.ends, e)
	case engine.Iteration:
		w.latest.Store(&e)
	case engine.Finished:
		w.ends = append(w.ends, e)
	}
	return nil
}

// showProgress keeps one line of a terminal up to date, until stop clears it.
// It has its own goroutine, so the clock runs on through a long iteration.
func (w *watcher) showProgress(terminal io.Writer, width int) (stop func()) {
	done := make(chan struct{})
	var drawing sync.WaitGroup
	drawing.Go(func() { w.draw(terminal, width-1, done) })
	return func() {
		close(done)
		drawing.Wait()
	}
}

// draw overwrites the line with spaces, which every terminal understands. A
// failure to show progress is no reason to stop a solve, so errors are dropped.
func (w *watcher) draw(terminal io.Writer, width int, done <-chan struct{}) {
	began, shown := time.Now(), 0
	for wait := progressDelay; ; wait = progressInterval {
		select {
		case <-done:
			if shown > 0 { // a terminal echoes Ctrl-C as two more characters
				_, _ = fmt.Fprintf(terminal, "\r%s\r", strings.Repeat(" ", min(shown+2, width)))
			}
			return
		case <-time.After(wait):
			line := ansi.Truncate(progressLine(time.Since(began), w.latest.Load()), width, "")
			shown = max(shown, len(line))
			_, _ = fmt.Fprintf(terminal, "\r%-*s", shown, line)
		}
	}
}

func progressLine(elapsed time.Duration, latest *engine.Iteration) string {
	line := fmt.Sprintf("solving for %v", elapsed.Truncate(time.Second))
	if latest == nil {
		return line
	}
	return fmt.Sprintf("%s: iteration %d, objective %.8g, violation %.1e", line, latest.Number, latest.Objective, latest.Violation)
}
