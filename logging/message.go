package logging

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"log/slog"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// Message is the event for a log record that is not a solver's, such as one of
// the program's own. The record includes the attributes and groups of its logger.
type Message struct{ Record slog.Record }

// Kind returns "message".
func (Message) Kind() string { return "message" }

// Level returns the record's level.
func (m Message) Level() slog.Level { return m.Record.Level }

// String returns the line that [slog.TextHandler] writes for the record.
func (m Message) String() string {
	var line strings.Builder
	_ = slog.NewTextHandler(&line, nil).Handle(context.Background(), m.Record) // memory takes it all
	return strings.TrimSuffix(line.String(), "\n")
}

// appendTo adds the object that [slog.JSONHandler] writes for the record.
func (m Message) appendTo(line []byte) ([]byte, error) {
	buffer := bytes.NewBuffer(line)
	err := slog.NewJSONHandler(buffer, nil).Handle(context.Background(), m.Record)
	return bytes.TrimSuffix(buffer.Bytes(), []byte("\n")), err
}

// decodeMessage reads what appendTo wrote. Attributes follow the message, and may use any key.
func decodeMessage(data []byte) (engine.Event, error) {
	var record slog.Record
	text := jsonText{data}
	for opened := len(data) > 0 && text.takes('{'); opened && !text.takes('}'); {
		var err error
		switch key, value := string(unquote(text.value())), text.value(); key {
		case slog.TimeKey:
			err = json.Unmarshal(value, &record.Time)
		case slog.LevelKey:
			err = json.Unmarshal(value, &record.Level)
		case slog.MessageKey:
			err = json.Unmarshal(value, &record.Message)
			record.AddAttrs(decodeAttrs(&text)...)
			return Message{record}, err
		default: // a tool has sorted the keys
			record.AddAttrs(slog.Any(key, jsonLiteral(value)))
		}
		if err != nil {
			return nil, err
		}
	}
	return nil, errors.New("it has no msg")
}

// decodeAttrs reads the rest of an object.
func decodeAttrs(text *jsonText) (attrs []slog.Attr) {
	for !text.takes('}') {
		switch key := string(unquote(text.value())); {
		case text.takes('{'):
			attrs = append(attrs, slog.GroupAttrs(key, decodeAttrs(text)...))
		case text.peek() == '"':
			attrs = append(attrs, slog.String(key, string(unquote(text.value()))))
		default:
			attrs = append(attrs, slog.Any(key, jsonLiteral(text.value())))
		}
	}
	return attrs
}

// jsonLiteral is a number, a truth value or a list, which reads the same as text and as JSON.
type jsonLiteral string

func (l jsonLiteral) MarshalJSON() ([]byte, error) { return []byte(l), nil }
