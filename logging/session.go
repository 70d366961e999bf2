package logging

import (
	"errors"
	"io"
	"log/slog"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// Source is all that it takes to build a problem again. This package stores it
// without looking inside; the fields are those of problems.Source.
type Source struct {
	Format        string
	Name          string
	Data          []byte
	Rows, Columns []byte
	Overrides     []Override
}

// Override replaces a value of a [Source].
type Override struct {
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
	// Events begins with an [engine.Started], whose settings are the run's
	// options. A fork's may instead begin where it leaves its parent; see
	// [Session.History]. The result is in the last [engine.Finished].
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
}

// ReadSession reads a session log, and keeps the events that level lets through.
func ReadSession(r io.Reader, level slog.Level) (*Session, error) {
	reader, err := NewReader(r)
	if err != nil {
		return nil, err
	}
	session := &Session{Header: reader.Header()}
	places := map[int]int{}
	for {
		run, event, err := reader.Next()
		switch {
		case errors.Is(err, io.EOF):
			session.CutOff = reader.CutOff()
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

// History returns the session's run number as it would be had it not been
// forked: with its ancestors' events up to the fork before its own, and with
// the Source in force. It reports whether there is such a run.
func (s *Session) History(number int) (Run, bool) {
	return history(s.Runs, number, s.Source)
}

// history looks for a parent among earlier runs only, so it ends on any input.
func history(runs []Run, number int, source *Source) (Run, bool) {
	k := slices.IndexFunc(runs, func(run Run) bool { return run.Number == number })
	if k < 0 {
		return Run{}, false
	}
	run := runs[k]
	if run.Fork != nil {
		if parent, ok := history(runs[:k], run.Fork.Run, source); ok {
			source = parent.Source
			if !opensItself(run.Events) {
				run.Events = slices.Concat(upTo(parent.Events, run.Fork.Iteration), run.Events)
			}
		}
	}
	if run.Source == nil {
		run.Source = source
	}
	return run, true
}

func opensItself(events []engine.Event) bool {
	if len(events) == 0 {
		return false
	}
	_, started := events[0].(engine.Started)
	return started
}

// upTo returns the events that led to an iteration's point. An edit made after
// that iteration is not among them.
func upTo(events []engine.Event, iteration int) []engine.Event {
	end := 0
	for k, event := range events {
		switch event.(type) {
		case engine.Finished, engine.OptionChanged:
		default:
			if iterationOf(event) > iteration {
				return events[:end]
			}
			end = k + 1
		}
	}
	return events[:end]
}

// iterationOf returns the number of the iteration in or after which event came.
func iterationOf(event engine.Event) int {
	switch e := event.(type) {
	case engine.Iteration:
		return e.Number
	case engine.Figures:
		return e.Number
	case engine.Detail:
		return e.Number
	case engine.Matrices:
		return e.Number
	case engine.Safeguard:
		return e.Number
	case engine.OptionChanged:
		return e.Number
	case engine.Finished:
		return e.Result.Iterations
	}
	return 0
}
