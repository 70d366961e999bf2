package logging

import (
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// History returns the session's run number as it would be had it not been
// forked: with its ancestors' events up to the fork before its own, and with
// the Source in force. It reports whether there is such a run.
func (s *Session) History(number int) (Run, bool) {
	return history(s.Runs, number, s.Source)
}

// history looks for a parent among earlier runs only, so it ends on any input.
func history(runs []Run, number int, source *Source) (Run, bool) {
	k := slices.IndexFunc(runs, func(run Run) bool { return run.Number == number })
	if k < 0 {
		return Run{}, false
	}
	run := runs[k]
	if run.Fork != nil {
		if parent, ok := history(runs[:k], run.Fork.Run, source); ok {
			source = parent.Source
			if !opensItself(run.Events) {
				run.Events = slices.Concat(upTo(parent.Events, run.Fork.Iteration), run.Events)
			}
		}
	}
	if run.Source == nil {
		run.Source = source
	}
	return run, true
}

func opensItself(events []engine.Event) bool {
	return slices.ContainsFunc(events, func(event engine.Event) bool { return event.Kind() == engine.Started{}.Kind() })
}

// upTo returns the events that led to an iteration's point. An edit made after
// that iteration is not among them.
func upTo(events []engine.Event, iteration int) []engine.Event {
	end := 0
	for k, event := range events {
		switch event.(type) {
		case engine.Finished, engine.OptionChanged, Message:
		default:
			if iterationOf(event) > iteration {
				return events[:end]
			}
			end = k + 1
		}
	}
	return events[:end]
}

// iterationOf returns the number of the iteration in or after which event came.
func iterationOf(event engine.Event) int {
	switch e := event.(type) {
	case Deferred:
		return iterationOf(e.Of)
	case engine.Iteration:
		return e.Number
	case engine.Figures:
		return e.Number
	case engine.Detail:
		return e.Number
	case engine.Matrices:
		return e.Number
	case engine.Safeguard:
		return e.Number
	case engine.OptionChanged:
		return e.Number
	case engine.Finished:
		return e.Result.Iterations
	}
	return 0
}
