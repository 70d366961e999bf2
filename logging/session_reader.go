package logging

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/minconnlp/minconnlp-tui/engine"
)

var errNotSession = errors.New("this is not a session log")

// Reader reads a session log record by record. It checks each against its
// run's problem, so an event's slices have the lengths that the outline says
// and its references are in range.
type Reader struct {
	lines  lineReader
	file   io.ReaderAt // nil unless events may be deferred
	header Header
	runs   map[int]*runState
	cutOff bool
	// From version 2 on, a whole log stops only where atRest is true: after a finished or an end record.
	promisesEnd, atRest bool
}

// NewReader reads the header of a session log.
func NewReader(r io.Reader) (*Reader, error) {
	// An editor or a shell may have added a byte-order mark, or gone to UTF-16.
	text := bufio.NewReaderSize(transform.NewReader(r, unicode.BOMOverride(transform.Nop)), 64<<10)
	if opening, _ := text.Peek(64); len(bytes.TrimSpace(opening)) > 0 && bytes.TrimSpace(opening)[0] != '{' {
		return nil, errNotSession // before reading a long line of something else
	}
	reader := &Reader{lines: lineReader{text: text}, runs: map[int]*runState{}}
	line, err := reader.lines.next()
	if errors.Is(err, io.EOF) {
		return nil, fmt.Errorf("%w: it is empty", errNotSession)
	} else if err != nil {
		return nil, err
	}
	var header headerRecord
	err = unmarshal(line, &header)
	switch {
	case header.Format == formatName && header.Version > formatVersion:
		return nil, fmt.Errorf("the session log is in version %d of the format, and this program reads up to %d; it was written by %q",
			header.Version, formatVersion, header.Program)
	case err != nil && bytes.Contains(line, []byte(formatName)):
		return nil, fmt.Errorf("line %d: the header is damaged: %w", reader.lines.number, err)
	case err != nil || header.Format != formatName || header.Version < 1:
		return nil, errNotSession
	}
	reader.header = Header{header.Program, header.Source.source()}
	reader.promisesEnd = header.Version >= 2
	return reader, nil
}

// Header returns what the first line says.
func (r *Reader) Header() Header { return r.header }

// CutOff reports whether the log ended in the middle of a record.
func (r *Reader) CutOff() bool { return r.cutOff }

// CutShort reports, once all is read, whether the log lacks its end: it is cut
// off, or it stops in the course of a run and [Writer.End] was not called. Of a
// log in version 1 only the former can be known.
func (r *Reader) CutShort() bool { return r.cutOff || r.promisesEnd && !r.atRest }

// Next returns the next event and its run, whose Events are empty. The event is
// nil for the record that opens the run. After the last whole record the error
// is [io.EOF]; any other names the line at fault.
func (r *Reader) Next() (Run, engine.Event, error) {
	for {
		if large, ok := r.deferrable(); ok {
			event, err := r.skip(large)
			r.atRest = false
			return large.state.run, event, err
		}
		line, err := r.lines.next()
		if err != nil {
			return Run{}, nil, err
		}
		var next record
		if err := unmarshal(line, &next); err != nil {
			return Run{}, nil, r.damaged(line, err)
		}
		if r.atRest = r.atRest || next.Kind == kindEnd; next.Kind == kindEnd || laterKind(next.Kind) {
			continue
		}
		run, event, err := r.interpret(next)
		if err != nil {
			return Run{}, nil, fmt.Errorf("line %d: %w", r.lines.number, err)
		}
		if _, aside := event.(Message); !aside {
			_, r.atRest = event.(engine.Finished)
		}
		return run, event, nil
	}
}

// unmarshal is json.Unmarshal in a user's words. It refuses other encodings,
// whose letters encoding/json would replace unasked.
func unmarshal[R headerRecord | record](line []byte, into *R) error {
	if !utf8.Valid(line) {
		return errors.New("it is not UTF-8; was the file saved in another encoding?")
	}
	err := json.Unmarshal(line, into)
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("%s is the wrong kind of value", cmp.Or(mismatch.Field, "it"))
	}
	return err
}

// laterKind reports whether kind is unknown here, but one that a later program might write.
func laterKind(kind string) bool {
	return kind != "" && kind != kindRun && decoders[kind] == nil && strings.Trim(kind, "abcdefghijklmnopqrstuvwxyz-") == ""
}

// damaged tells a last line that was cut off from any other damage.
func (r *Reader) damaged(line []byte, cause error) error {
	number := r.lines.number
	// A crash may leave zeros at the end of a file, and half a character.
	opening := json.NewDecoder(bytes.NewReader(bytes.TrimRight(line, "\x00\ufffd")))
	if err := opening.Decode(new(json.RawMessage)); errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		if _, err := r.lines.next(); err != nil {
			r.cutOff = errors.Is(err, io.EOF)
			return err
		}
	}
	return fmt.Errorf("line %d: the record is damaged: %w", number, cause)
}

func (r *Reader) interpret(next record) (Run, engine.Event, error) {
	state := r.runs[next.Run]
	switch {
	case next.Kind == "":
		return Run{}, nil, errors.New("the record has no kind")
	case next.Kind == kindRun:
		run := Run{Number: next.Run, Note: next.Note, Fork: next.Fork, Source: next.Source.source()}
		return run, nil, r.open(run)
	case decoders[next.Kind] == nil:
		return Run{}, nil, fmt.Errorf("there is no kind of record %.40q", next.Kind)
	case state == nil:
		return Run{}, nil, fmt.Errorf("run %d has not been opened", next.Run)
	}
	event, err := decoders[next.Kind](next.Event)
	if err == nil {
		err = state.admit(event)
	}
	if err != nil {
		return Run{}, nil, fmt.Errorf("the %s record is wrong: %w", next.Kind, err)
	}
	return state.run, event, nil
}

func (r *Reader) open(run Run) error {
	if run.Number < 1 || r.runs[run.Number] != nil {
		return fmt.Errorf("the run's number, %d, is below 1 or taken", run.Number)
	}
	state := &runState{run: run}
	if fork := run.Fork; fork != nil {
		parent := r.runs[fork.Run]
		if parent == nil || parent.problem == nil || fork.Iteration < 0 || fork.Iteration > parent.reached {
			return fmt.Errorf("run %d forks from iteration %d of run %d, which the log does not have", run.Number, fork.Iteration, fork.Run)
		}
		state.problem, state.reached = parent.problem, fork.Iteration
	}
	r.runs[run.Number] = state
	return nil
}
