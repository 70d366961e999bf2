package panes

import (
	"context"
	"log/slog"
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
	count int
	line  func(int) string
}

// logText is a run's log as lines of text.
type logText struct {
	run    *session.Run
	level  slog.Level
	report report.Report
	// missing, if set, supplies the matrices that were not kept, or says why not.
	missing func(k int) (engine.Event, string)
}

func newLogText(run *session.Run, level slog.Level, width int) logText {
	return logText{run: run, level: level, report: report.New(run.Subject.Outline, level).Within(width)}
}

func (t logText) passage(index int) passage {
	entry := t.run.Entries[index]
	if entry.Level < t.level {
		return passage{}
	}
	event, err := t.run.Event(entry)
	note := "the matrices of this iteration are recomputed when they come into view"
	if err != nil {
		note = err.Error()
	} else if event == nil && t.missing != nil {
		event, note = t.missing(entry.Number)
	}
	if event == nil {
		return passage{1, func(int) string { return "       (" + note + ")" }}
	}
	lines := t.report.Lines(event)
	return passage{lines.Len(), lines.Line}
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
		for ; line >= 0 && line < p.count; line += direction {
			if strings.Contains(strings.ToLower(p.line(line)), text) {
				return place{entry, line}, true
			}
		}
	}
	return place{}, false
}
