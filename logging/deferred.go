package logging

import (
	"log/slog"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// Deferred stands for an [engine.Detail] or an [engine.Matrices] that is not in
// memory. What writes events in this package loads one when it comes to it.
type Deferred struct {
	// Of is the event with nothing but its Number.
	Of engine.Event
	// Load returns the whole event. It is safe for concurrent use.
	Load func() (engine.Event, error)
}

// Kind returns that of the event.
func (d Deferred) Kind() string { return d.Of.Kind() }

// Level returns that of the event.
func (d Deferred) Level() slog.Level { return d.Of.Level() }

// loaded returns the event that a [Deferred] stands for, and any other as it is.
func loaded(event engine.Event) (engine.Event, error) {
	if deferred, ok := event.(Deferred); ok {
		return deferred.Load()
	}
	return event, nil
}
