package cli

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/charmbracelet/x/ansi"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
)

const (
	progressDelay    = time.Second // quicker solves show nothing
	progressInterval = 200 * time.Millisecond
)

// watcher is the handler that keeps a solve's latest iteration, and its two ends
// for the summary. The solver's own diagnosis comes with the last, and heeds Ctrl-C.
type watcher struct {
	latest   atomic.Pointer[engine.Iteration]
	started  engine.Started
	finished engine.Finished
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
		w.started = e
	case engine.Iteration:
		w.latest.Store(&e)
	case engine.Finished:
		w.finished = e
	}
	return nil
}

func (w *watcher) progress(elapsed time.Duration) string {
	return progressLine(elapsed, w.latest.Load())
}

// tally counts a study's runs for its line of progress.
type tally struct{ finished, total atomic.Int64 }

func (t *tally) count(finished, total int) {
	t.finished.Store(int64(finished))
	t.total.Store(int64(total))
}

func (t *tally) progress(noun string) func(time.Duration) string {
	return func(elapsed time.Duration) string {
		line := progressLine(elapsed, nil)
		if t.total.Load() == 0 {
			return line + ": no " + noun + " has finished yet"
		}
		return fmt.Sprintf("%s: %d of %s finished", line, t.finished.Load(), wording.Count(int(t.total.Load()), noun))
	}
}

func showsProgress(w io.Writer) bool { return terminalWidth(w) > 0 && os.Getenv("TERM") != "dumb" }

// progressBar keeps one line of a terminal up to date. It has its own goroutine, so
// the clock runs on through a long iteration. It overwrites the line with spaces,
// which every terminal understands. A failure to show progress is no reason to stop
// a solve, so errors are dropped.
type progressBar struct {
	terminal io.Writer
	width    int
	done     chan struct{}
	drawing  sync.WaitGroup

	mu    sync.Mutex
	shown int // columns
}

// showProgress shows what line returns, if w is a terminal.
func showProgress(w io.Writer, line func(elapsed time.Duration) string) *progressBar {
	p := &progressBar{terminal: w, width: terminalWidth(w) - 1, done: make(chan struct{})}
	if showsProgress(w) {
		p.drawing.Go(func() { p.draw(line) })
	}
	return p
}

func (p *progressBar) draw(line func(time.Duration) string) {
	began := time.Now()
	for wait := progressDelay; ; wait = progressInterval {
		select {
		case <-p.done:
			return
		case <-time.After(wait):
			text := ansi.Truncate(line(time.Since(began)), p.width, "")
			p.mu.Lock()
			p.shown = max(p.shown, len(text))
			_, _ = fmt.Fprintf(p.terminal, "\r%-*s", p.shown, text)
			p.mu.Unlock()
		}
	}
}

// without clears the line while write puts something else on the terminal.
func (p *progressBar) without(write func()) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.shown > 0 { // a terminal echoes Ctrl-C as two more characters
		_, _ = fmt.Fprintf(p.terminal, "\r%s\r", strings.Repeat(" ", min(p.shown+2, p.width)))
	}
	p.shown = 0
	write()
}

func (p *progressBar) stop() {
	close(p.done)
	p.drawing.Wait()
	p.without(func() {})
}

func progressLine(elapsed time.Duration, latest *engine.Iteration) string {
	line := fmt.Sprintf("solving for %v", elapsed.Truncate(time.Second))
	if latest == nil {
		return line
	}
	return fmt.Sprintf("%s: iteration %d, objective %.8g, violation %.1e", line, latest.Number, latest.Objective, latest.Violation)
}
