package logging

import (
	"context"
	"log/slog"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// NewChannelHandler returns a handler that sends the solver's events on a
// channel. It drops none: the solver waits while the channel is full, even
// after its context is cancelled, so keep receiving until the solver returns.
//
// Pass a [*slog.LevelVar] to change the level mid-run, from any goroutine.
func NewChannelHandler(events chan<- engine.Event, level slog.Leveler) slog.Handler {
	return &eventHandler{level, func(event engine.Event) error {
		events <- event
		return nil
	}}
}

// eventHandler passes on the records that carry an event, and ignores others.
type eventHandler struct {
	level   slog.Leveler // nil means engine.LevelConfig
	deliver func(engine.Event) error
}

func (h *eventHandler) Enabled(_ context.Context, level slog.Level) bool {
	if h.level == nil {
		return level >= engine.LevelConfig
	}
	return level >= h.level.Level()
}

func (h *eventHandler) Handle(_ context.Context, record slog.Record) error {
	if event, ok := engine.EventOf(record); ok {
		return h.deliver(event)
	}
	return nil
}

func (h *eventHandler) WithAttrs([]slog.Attr) slog.Handler { return h }

func (h *eventHandler) WithGroup(string) slog.Handler { return h }
