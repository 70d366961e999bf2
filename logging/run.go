package logging

import (
	"fmt"
	"iter"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// eventsOf yields a run's events of one kind.
func eventsOf[E engine.Event](run Run) iter.Seq[E] {
	return func(yield func(E) bool) {
		for _, event := range run.Events {
			if e, ok := event.(E); ok && !yield(e) {
				return
			}
		}
	}
}

func firstOf[E engine.Event](run Run) (first E, ok bool) {
	for e := range eventsOf[E](run) {
		return e, true
	}
	return first, false
}

func (r Run) problem() engine.Outline {
	started, _ := firstOf[engine.Started](r)
	return started.Problem
}

func (r Run) title() string {
	title := fmt.Sprintf("run %d", r.Number)
	if r.Fork != nil {
		title += fmt.Sprintf(", from iteration %d of run %d", r.Fork.Iteration, r.Fork.Run)
	}
	if r.Note != "" {
		title += ": " + r.Note
	}
	return title
}
