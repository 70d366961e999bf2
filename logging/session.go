package logging

import (
	"encoding/json"
	"errors"
	"io"
	"log/slog"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// Source is all that it takes to build a problem again. This package stores it
// without looking inside; the fields are those of problems.Source.
type Source struct {
	Format        string
	Name          string
	Data          []byte
	Rows, Columns []byte
	Overrides     []Assignment
	Tables        json.RawMessage // the numbers that it uses of its data files
}

// Assignment is a name and its value, as a person would type them.
type Assignment struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// Header is what the first line of a session log says.
type Header struct {
	Program string  // the name and version of what wrote the log
	Source  *Source // nil for a problem written in Go
}

// Run is one solve of a session.
type Run struct {
	Number int    // from 1, and unique in its session
	Note   string // what was changed for this run
	Fork   *Fork  // nil unless it continues another run
	// Source is set if the problem differs from the header's: it was edited,
	// reloaded or replaced. A fork without one has its parent's.
	Source *Source
	// Events begins, but for any [Message], with an [engine.Started], whose
	// settings are the run's options. A fork's may instead begin where it leaves
	// its parent; see [Session.History]. The result is in the last [engine.Finished].
	Events []engine.Event
}

// Fork is the place from which a run continues another.
type Fork struct {
	Run       int `json:"run"`
	Iteration int `json:"iteration"`
}

// Session is a whole session log.
type Session struct {
	Header
	Runs []Run // a fork comes after its parent
	// CutOff says that the file ends in the middle of a record, which is left out.
	CutOff bool
	// CutShort says that the log lacks its end, as [Reader.CutShort] does.
	CutShort bool
}

// ReadSession reads a session log, and keeps the events that level lets through.
func ReadSession(r io.Reader, level slog.Level) (*Session, error) {
	reader, err := NewReader(r)
	if err != nil {
		return nil, err
	}
	return reader.ReadAll(level)
}

// ReadAll is [ReadSession] for a reader that has yet to return a record.
func (r *Reader) ReadAll(level slog.Level) (*Session, error) {
	session := &Session{Header: r.Header()}
	places := map[int]int{}
	for {
		run, event, err := r.Next()
		switch {
		case errors.Is(err, io.EOF):
			session.CutOff, session.CutShort = r.CutOff(), r.CutShort()
			return session, nil
		case err != nil:
			return nil, err
		case event == nil:
			places[run.Number] = len(session.Runs)
			session.Runs = append(session.Runs, run)
		case event.Level() >= min(level, engine.LevelConfig):
			kept := &session.Runs[places[run.Number]]
			kept.Events = append(kept.Events, event)
		}
	}
}
