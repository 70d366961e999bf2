package logging

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// eagerBytes is how much of a file is read and checked in full. It takes some
// hundredths of a second.
const eagerBytes = 2 << 20

// NewFileReader is [NewReader] for a log of any size, in a file that has just
// been opened. Beyond its first megabytes, details and matrices come as
// [Deferred] events, which are read and checked when they are loaded. The file
// must stay open until then.
func NewFileReader(file *os.File) (*Reader, error) {
	reader, err := NewReader(file)
	if err != nil {
		return nil, err
	}
	// A pipe cannot be read again, and in another encoding the offsets would not hold.
	opening := make([]byte, 2)
	if _, err := file.ReadAt(opening, 0); err == nil && string(opening) == `{"` {
		reader.file = file
	}
	return reader, nil
}

// largeRecord recognises the opening of a detail or matrices record, as a [Writer] spells it.
func largeRecord(opening []byte) (run int, of engine.Event) {
	numberBetween := func(before, after string) (int, bool) {
		rest, begins := bytes.CutPrefix(opening, []byte(before))
		digits, rest, ends := bytes.Cut(rest, []byte(after))
		number, err := strconv.Atoi(string(digits))
		if !begins || !ends || err != nil {
			return 0, false
		}
		opening = rest
		return number, true
	}
	run, ok := numberBetween(`{"run":`, `,"kind":`)
	if !ok {
		return 0, nil
	}
	if number, ok := numberBetween(`"detail","event":{"number":`, ","); ok {
		return run, engine.Detail{Number: number}
	}
	if number, ok := numberBetween(`"matrices","event":{"number":`, ","); ok {
		return run, engine.Matrices{Number: number}
	}
	return 0, nil
}

// deferrable returns the run and the bare event of the next line, if that can be left in the file.
func (r *Reader) deferrable() (*runState, engine.Event) {
	const longestOpening = 80
	if r.file == nil || r.lines.offset < eagerBytes {
		return nil, nil
	}
	opening, _ := r.lines.text.Peek(longestOpening) // an error comes again when the line is read
	run, of := largeRecord(opening)
	if state := r.runs[run]; of != nil && state != nil && state.place(of) == nil {
		return state, of
	}
	return nil, nil
}

// skip passes over the next line, and returns the event that stands for it.
func (r *Reader) skip(state *runState, of engine.Event) (engine.Event, error) {
	file, from, shape := r.file, r.lines.offset, state.shape()
	whole, err := r.lines.read(func([]byte) {})
	if err != nil {
		return nil, err
	}
	number, size := r.lines.number, r.lines.offset-from
	read := func() ([]byte, error) {
		line := make([]byte, size)
		_, err := file.ReadAt(line, from)
		if errors.Is(err, io.EOF) {
			err = errChanged
		}
		return line, err
	}
	if !whole {
		line, err := read()
		if err != nil {
			return nil, err
		}
		if err := unmarshal(line, new(record)); err != nil {
			return nil, r.damaged(line, err)
		}
	}
	return Deferred{Of: of, Load: func() (event engine.Event, err error) {
		line, err := read()
		if err == nil {
			event, err = decodeDeferred(line, of, shape)
		}
		if err != nil {
			return nil, fmt.Errorf("line %d of the log: the %s record is wrong: %w", number, of.Kind(), err)
		}
		return event, nil
	}}, nil
}

var errChanged = errors.New("the file has changed since it was opened")

func decodeDeferred(line []byte, of engine.Event, shape shapeCheck) (engine.Event, error) {
	var found record
	if err := unmarshal(line, &found); err != nil {
		return nil, err
	}
	event, err := decoders[of.Kind()](found.Event)
	switch {
	case err != nil:
		return nil, err
	case found.Kind != of.Kind() || iterationOf(event) != iterationOf(of):
		return nil, errChanged
	}
	shape.event(event)
	return event, shape.err
}
