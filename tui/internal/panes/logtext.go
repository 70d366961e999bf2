package panes

import (
	"context"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/report"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
)

// place is a line of the log. Lines are never counted from the top, since a
// long log at FINEST has more than could be formatted.
type place struct{ entry, line int }

// passage is the text of one entry.
type passage struct {
	count   int
	line    func(int) string
	missing bool // its event is not at hand, and it only says so
}

// logText is a run's log as lines of text.
type logText struct {
	run    *session.Run
	report report.Report
	// missing, if set, supplies a large event that is not at hand, or says why not.
	missing func(session.Entry) (engine.Event, string)
	// recent, if set, holds the passages last laid out, by their entry. A frame
	// asks for the same few many times, and each may have a line for every variable.
	recent map[int]passage
}

func (t logText) passage(index int) passage {
	const mostRecent, leastLines = 8, 1000 // each holds on to its event, and a short one is soon laid out again
	entry := t.run.Entries[index]
	if p, known := t.recent[index]; known || entry.Level < t.report.Level {
		return p
	}
	event, note := t.run.Event(entry), "this is loaded when it comes into view"
	if event == nil && t.missing != nil {
		event, note = t.missing(entry)
	}
	if event == nil {
		return passage{count: 1, line: func(int) string { return "       (" + note + ")" }, missing: true}
	}
	lines := t.report.Lines(event)
	p := passage{count: lines.Len(), line: lines.Line}
	if t.recent != nil && p.count > leastLines {
		if len(t.recent) >= mostRecent {
			clear(t.recent)
		}
		t.recent[index] = p
	}
	return p
}

func (t logText) end() place { return place{len(t.run.Entries), 0} }

// move returns the place so many lines on, or back, as far as the log goes.
func (t logText) move(at place, lines int) place {
	at = place{min(at.entry, len(t.run.Entries)), at.line + lines} // it may be a place in another run
	for at.line < 0 && at.entry > 0 {
		at.entry--
		at.line += t.passage(at.entry).count
	}
	for at.line = max(at.line, 0); at.entry < len(t.run.Entries); at.entry++ {
		count := t.passage(at.entry).count
		if at.line < count {
			return at
		}
		at.line -= count
	}
	return t.end()
}

// find returns the first line that holds the text, going on or back from a place and round the end.
func (t logText) find(ctx context.Context, text string, from place, direction int) (place, bool) {
	text, entries := strings.ToLower(text), len(t.run.Entries)
	for visited := 0; visited <= entries && entries > 0 && ctx.Err() == nil; visited++ {
		entry := ((from.entry+direction*visited)%entries + entries) % entries
		p, line := t.passage(entry), 0
		if visited == 0 {
			line = min(from.line, p.count) + direction
		} else if direction < 0 {
			line = p.count - 1
		}
		for ; line >= 0 && line < p.count && !p.missing && ctx.Err() == nil; line += direction {
			if strings.Contains(strings.ToLower(p.line(line)), text) {
				return place{entry, line}, true
			}
		}
	}
	return place{}, false
}
