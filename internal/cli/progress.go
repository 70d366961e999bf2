package cli

import (
	"fmt"
	"io"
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

// progress keeps one line of a terminal up to date. It has its own goroutine,
// so the clock runs on through a long iteration.
type progress struct {
	latest   atomic.Pointer[engine.Result]
	observed time.Time
	done     chan struct{}
	drawing  sync.WaitGroup
}

func startProgress(terminal io.Writer, width int) *progress {
	p := &progress{observed: time.Now(), done: make(chan struct{})}
	p.drawing.Go(func() { p.draw(terminal, width-1) })
	return p
}

// observe takes a result now and then, since one for each iteration would slow the solve.
func (p *progress) observe(result func() (engine.Result, error)) {
	if time.Since(p.observed) >= progressInterval {
		best, _ := result()
		p.latest.Store(&best)
		p.observed = time.Now()
	}
}

// stop clears the line.
func (p *progress) stop() {
	close(p.done)
	p.drawing.Wait()
}

// draw overwrites the line with spaces, which every terminal understands. A
// failure to show progress is no reason to stop a solve, so errors are dropped.
func (p *progress) draw(terminal io.Writer, width int) {
	began, shown := time.Now(), 0
	for wait := progressDelay; ; wait = progressInterval {
		select {
		case <-p.done:
			if shown > 0 { // a terminal echoes Ctrl-C as two more characters
				_, _ = fmt.Fprintf(terminal, "\r%s\r", strings.Repeat(" ", min(shown+2, width)))
			}
			return
		case <-time.After(wait):
			line := ansi.Truncate(progressLine(time.Since(began), p.latest.Load()), width, "")
			shown = max(shown, len(line))
			_, _ = fmt.Fprintf(terminal, "\r%-*s", shown, line)
		}
	}
}

func progressLine(elapsed time.Duration, best *engine.Result) string {
	line := fmt.Sprintf("solving for %v", elapsed.Truncate(time.Second))
	if best == nil {
		return line
	}
	return fmt.Sprintf("%s: iteration %d, objective %.8g, violation %.1e", line, best.Iterations, best.Objective, best.Violation)
}
