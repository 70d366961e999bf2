package logging

import (
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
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
		reader.lines.seek(file, reader.lines.offset)
	}
	return reader, nil
}

// largeOpening matches the opening of a detail or matrices record, as a [Writer] spells it.
var largeOpening = regexp.MustCompile(`^(\{"run":(\d{1,9}),"kind":"(detail|matrices)",(?:"bytes":(\d{1,9}),)?"event":)\{"number":(\d{1,9}),`)

// largeRecord is a line that can be left in the file.
type largeRecord struct {
	state *runState
	of    engine.Event // with nothing but its number
	bytes int          // of the whole line, by its own word
}

// deferrable looks at the opening of the next line.
func (r *Reader) deferrable() (large largeRecord, ok bool) {
	const longestOpening = 100
	if r.file == nil || r.lines.offset < eagerBytes {
		return large, false
	}
	opening, _ := r.lines.text.Peek(longestOpening) // an error comes again when the line is read
	match := largeOpening.FindSubmatch(opening)
	if match == nil {
		return large, false
	}
	number := func(group int) int {
		n, _ := strconv.Atoi(string(match[group])) // 0 if it is missing
		return n
	}
	large = largeRecord{r.runs[number(2)], engine.Matrices{Number: number(5)}, len(match[1]) + number(4) + len(recordEnd)}
	if string(match[3]) == (engine.Detail{}).Kind() {
		large.of = engine.Detail{Number: number(5)}
	}
	return large, large.state != nil && large.state.place(large.of) == nil
}

const recordEnd = "}\n"

// passOver jumps to the next line if this one ends where it says, and else looks for its end.
func (r *Reader) passOver(large largeRecord) (whole bool, err error) {
	next, end := r.lines.offset+int64(large.bytes), make([]byte, len(recordEnd))
	if _, err := r.file.ReadAt(end, next-int64(len(end))); err != nil || string(end) != recordEnd || large.bytes > maxRecord {
		return r.lines.read(func([]byte) {})
	}
	r.lines.number++
	r.lines.seek(r.file, next)
	return true, nil
}

// skip passes over the next line, and returns the event that stands for it.
func (r *Reader) skip(large largeRecord) (engine.Event, error) {
	file, from, of, shape := r.file, r.lines.offset, large.of, large.state.shape()
	whole, err := r.passOver(large)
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
