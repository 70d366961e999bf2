package logging

import (
	"context"
	"log/slog"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// NewChannelHandler returns a handler that sends the solver's events on a
// channel, and any other record as a [Message]. It drops none: the solver waits
// while the channel is full, even after its context is cancelled, so keep
// receiving until the solver returns.
//
// Pass a [*slog.LevelVar] to change the level mid-run, from any goroutine.
func NewChannelHandler(events chan<- engine.Event, level slog.Leveler) slog.Handler {
	return &eventHandler{level: level, deliver: func(event engine.Event) error {
		events <- event
		return nil
	}}
}

// eventHandler turns each record into an event.
type eventHandler struct {
	level   slog.Leveler // nil means engine.LevelConfig
	deliver func(engine.Event) error
	// labelsSolves has the handler's attributes, for which a solver's events have
	// no place, delivered as a message after each [engine.Started].
	labelsSolves bool
	scopes       []scope // the outermost first
}

// scope is one call of WithAttrs or of WithGroup.
type scope struct {
	attrs []slog.Attr
	group string
}

func (h *eventHandler) Enabled(_ context.Context, level slog.Level) bool {
	if h.level == nil {
		return level >= engine.LevelConfig
	}
	return level >= h.level.Level()
}

func (h *eventHandler) Handle(_ context.Context, record slog.Record) error {
	event, ok := engine.EventOf(record)
	if !ok {
		return h.deliver(h.message(record))
	}
	err := h.deliver(event)
	if _, started := event.(engine.Started); started && h.labelsSolves && err == nil {
		if label := h.message(slog.NewRecord(record.Time, record.Level, record.Message, 0)); label.Record.NumAttrs() > 0 {
			return h.deliver(label)
		}
	}
	return err
}

// message puts a record within the handler's scopes.
func (h *eventHandler) message(record slog.Record) Message {
	attrs := slices.Collect(record.Attrs)
	for _, s := range slices.Backward(h.scopes) {
		if attrs = slices.Concat(s.attrs, attrs); s.group != "" {
			attrs = []slog.Attr{slog.GroupAttrs(s.group, attrs...)}
		}
	}
	whole := slog.NewRecord(record.Time, record.Level, record.Message, record.PC)
	whole.AddAttrs(resolved(attrs)...)
	return Message{whole}
}

// resolved gives attributes the values that they have now, since a message may
// be read later. As package slog asks, it drops empty attributes and groups,
// and spreads out a group without a key.
func resolved(attrs []slog.Attr) (values []slog.Attr) {
	for _, attr := range attrs {
		switch attr.Value = attr.Value.Resolve(); {
		case attr.Value.Kind() != slog.KindGroup:
			if attr.Key != "" || attr.Value.Any() != nil {
				values = append(values, attr)
			}
		case attr.Key == "":
			values = append(values, resolved(attr.Value.Group())...)
		default:
			if members := resolved(attr.Value.Group()); len(members) > 0 {
				values = append(values, slog.GroupAttrs(attr.Key, members...))
			}
		}
	}
	return values
}

func (h *eventHandler) WithAttrs(attrs []slog.Attr) slog.Handler {
	return h.within(scope{attrs: attrs})
}

func (h *eventHandler) WithGroup(name string) slog.Handler { return h.within(scope{group: name}) }

func (h *eventHandler) within(s scope) slog.Handler {
	inner := *h
	inner.scopes = append(slices.Clip(h.scopes), s)
	return &inner
}
