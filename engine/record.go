package engine

import (
	"fmt"
	"log/slog"
	"reflect"
	"slices"
	"strconv"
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

// logValue spells structs out as groups, under the names of their JSON tags.
func logValue(v reflect.Value) slog.Value {
	var attrs []slog.Attr
	switch {
	case v.Kind() == reflect.Struct:
		for field, value := range v.Fields() {
			if field.IsExported() {
				attrs = append(attrs, slog.Attr{Key: field.Tag.Get("json"), Value: logValue(value)})
			}
		}
	case v.Kind() == reflect.Slice && v.Type().Elem().Kind() == reflect.Struct:
		for i := range v.Len() {
			attrs = append(attrs, slog.Attr{Key: strconv.Itoa(i), Value: logValue(v.Index(i))})
		}
	case v.Kind() == reflect.String:
		return slog.StringValue(v.String())
	case v.Kind() == reflect.Float64 && !nlp.Finite(v.Float()), v.Kind() == reflect.Slice && holdsUndefined(v):
		return slog.StringValue(fmt.Sprint(v.Interface())) // JSON has no NaN or Inf
	default:
		return slog.AnyValue(v.Interface())
	}
	return slog.GroupValue(attrs...)
}

func holdsUndefined(slice reflect.Value) bool {
	switch values := slice.Interface().(type) {
	case []float64:
		return nlp.FirstUndefined(values) >= 0
	case [][]float64:
		return slices.ContainsFunc(values, func(row []float64) bool { return nlp.FirstUndefined(row) >= 0 })
	}
	return false
}
