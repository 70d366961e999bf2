package logging

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"log/slog"
	"slices"
	"sync"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/version"
)

// Writer writes a session log as it happens, each line in one Write. The
// events of several runs may alternate. After an error it writes nothing more,
// so the log stays readable up to there. It is safe for concurrent use.
type Writer struct {
	mu   sync.Mutex
	out  io.Writer
	line []byte // the last one, for its memory
	err  error
}

// NewWriter writes the header of a session log to w. The source is nil for a
// problem written in Go. An error comes back from every later call.
func NewWriter(w io.Writer, source *Source) *Writer {
	writer := &Writer{out: w}
	writer.put(marshalReadably(headerRecord{formatName, formatVersion, version.Program + " " + version.Number, recordOf(source)}))
	return writer
}

// WriteRun opens a run, and writes the events that it has so far.
func (w *Writer) WriteRun(run Run) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.put(marshalReadably(record{Run: run.Number, Kind: kindRun, Note: run.Note, Fork: run.Fork, Source: recordOf(run.Source)}))
	for _, event := range run.Events {
		w.putEvent(run.Number, event)
	}
	return w.err
}

// WriteEvent adds an event to a run that [Writer.WriteRun] has opened.
func (w *Writer) WriteEvent(run int, event engine.Event) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.putEvent(run, event)
	return w.err
}

// End marks the log as whole. Without it, a log that stops before its latest
// run has finished counts as cut short.
func (w *Writer) End() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.put(marshalReadably(record{Kind: kindEnd}))
	return w.err
}

// Handler returns a handler that adds a solver's events to an opened run, and
// any other record as a [Message]. The solver ignores a handler's errors, so ask
// [Writer.Err] afterwards.
func (w *Writer) Handler(run int, level slog.Leveler) slog.Handler {
	return &eventHandler{level: level, labelsSolves: true, deliver: func(event engine.Event) error { return w.WriteEvent(run, event) }}
}

// Err returns the error that stopped the writing, if any.
func (w *Writer) Err() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.err
}

// longEvent is the size from which an event's record states it, so that a reader can jump to the next.
const longEvent = 64 << 10

func (w *Writer) putEvent(run int, event engine.Event) {
	if w.err != nil {
		return
	}
	const key = `"event":`
	line := fmt.Appendf(w.line[:0], `{"run":%d,"kind":%q,%s`, run, event.Kind(), key)
	opening := len(line)
	event, err := loaded(event)
	if message, ok := event.(Message); ok {
		line, err = message.appendTo(line)
	} else if err == nil {
		line, err = appendJSON(line, event)
	}
	if size := len(line) - opening; size >= longEvent {
		line = slices.Insert(line, opening-len(key), fmt.Appendf(nil, `"bytes":%d,`, size)...)
	}
	w.put(append(line, '}'), err)
}

func (w *Writer) put(line []byte, err error) {
	const mostKept = 16 << 20 // a session may stay open long after its longest line
	if w.err != nil {
		return
	}
	if w.err = err; err == nil {
		line = append(line, '\n')
		_, w.err = w.out.Write(line)
		if w.line = line; cap(line) > mostKept {
			w.line = nil
		}
	}
}

// marshalReadably is json.Marshal that leaves a formula's < and > as they are.
func marshalReadably(value any) ([]byte, error) {
	var buffer bytes.Buffer
	encoder := json.NewEncoder(&buffer)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(value)
	return bytes.TrimSpace(buffer.Bytes()), err
}
