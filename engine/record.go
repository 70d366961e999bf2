package engine

import (
	"bytes"
	"encoding/json"
	"fmt"
	"log/slog"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// EventOf returns the event that a solver's log record carries.
func EventOf(record slog.Record) (event Event, ok bool) {
	record.Attrs(func(attr slog.Attr) bool {
		var carried carrier
		if attr.Value.Kind() == slog.KindLogValuer {
			carried, ok = attr.Value.LogValuer().(carrier)
		}
		event = carried.event
		return !ok
	})
	return event, ok
}

// Record returns the log record that carries event. [EventOf] reads it back,
// and any other handler sees the event's fields as attributes.
func Record(event Event) slog.Record {
	record := slog.NewRecord(time.Now(), event.Level(), event.Kind(), 0)
	record.AddAttrs(slog.Any("", carrier{event}))
	return record
}

// carrier holds an event in a record until a handler asks for attributes.
type carrier struct{ event Event }

func (c carrier) LogValue() slog.Value { return logValue(reflect.ValueOf(c.event)) }

// logValue spells a struct out as a group, under the names of its JSON tags, and a slice as a [list].
func logValue(v reflect.Value) slog.Value {
	switch {
	case v.Kind() == reflect.Struct:
		var attrs []slog.Attr
		for field, value := range v.Fields() {
			if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); field.IsExported() {
				attrs = append(attrs, slog.Attr{Key: name, Value: logValue(value)})
			}
		}
		return slog.GroupValue(attrs...)
	case v.Kind() == reflect.Slice && !isPlain(v):
		items := make(list, v.Len())
		for i := range items {
			items[i] = logValue(v.Index(i))
		}
		return slog.AnyValue(items)
	case v.Kind() == reflect.String:
		return slog.StringValue(v.String())
	case v.Kind() == reflect.Float64 && !nlp.Finite(v.Float()):
		return slog.StringValue(fmt.Sprint(v.Float())) // JSON has no NaN or Inf
	}
	return slog.AnyValue(v.Interface())
}

// isPlain reports whether encoding/json writes a slice as the list that it is.
func isPlain(slice reflect.Value) bool {
	undefined := func(values []float64) bool { return nlp.FirstUndefined(values) >= 0 }
	switch values := slice.Interface().(type) {
	case []float64:
		return values != nil && !undefined(values)
	case [][]float64:
		return values != nil && !slices.ContainsFunc(values, undefined)
	}
	return !slice.IsNil() && slice.Type().Elem().Kind() != reflect.Struct
}

// list stands in for the kind of value that package slog lacks.
type list []slog.Value

func (l list) MarshalJSON() ([]byte, error) { return appendJSON(nil, slog.AnyValue(l)) }

func appendJSON(text []byte, v slog.Value) (_ []byte, err error) {
	if v.Kind() == slog.KindGroup {
		text = append(text, '{')
		for _, attr := range v.Group() {
			if text, err = appendJSON(fmt.Appendf(text, "%q:", attr.Key), attr.Value); err != nil {
				return nil, err
			}
			text = append(text, ',')
		}
		return append(bytes.TrimSuffix(text, []byte(",")), '}'), nil
	}
	items, isList := v.Any().(list)
	if !isList {
		item, err := json.Marshal(v.Any())
		return append(text, item...), err
	}
	text = append(text, '[')
	for _, item := range items {
		if text, err = appendJSON(text, item); err != nil {
			return nil, err
		}
		text = append(text, ',')
	}
	return append(bytes.TrimSuffix(text, []byte(",")), ']'), nil
}
