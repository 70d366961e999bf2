package panes

import (
	"cmp"
	"context"
	"log/slog"
	"regexp"
	"slices"
	"strconv"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/report"
	"github.com/minconnlp/minconnlp-tui/logging"
	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
)

// logFocus is what the log was last scrolled to.
type logFocus struct {
	run               *session.Run
	selected, entries int
	level             slog.Level
}

type logView struct {
	focus               logFocus
	top, match          place
	left, width, height int
	search              scene.Filter
	endSearch           context.CancelFunc // set while one is in hand
	fetched             scene.Query[largeEvent, engine.Event]
	layout              scene.Memo[logLayout, logText]
}

// logLayout is all that the lines of an entry depend on.
type logLayout struct {
	run   *session.Run
	level slog.Level
	width int
}

// largeEvent is the detail or the matrices of an iteration.
type largeEvent struct {
	frame *session.Frame
	level slog.Level
}

func (l *logView) Hints() ([]keys.Binding, bool) {
	if l.search.Text != "" {
		return l.search.Hints(keys.Match, keys.Level, keys.Close.Saying("clear"))
	}
	return l.search.Hints(keys.Level, keys.Filter.Saying("search"), keys.Pan.Saying("scroll"))
}

// text returns the log, with the large event that was fetched last.
func (l *logView) text(s *scene.Scene) logText {
	text := l.layout.Get(logLayout{s.Run, s.Level, l.width}, func() logText {
		return logText{run: s.Run, report: report.New(s.Problem(), s.Level).Within(l.width), recent: map[int]passage{}}
	})
	text.missing = func(entry session.Entry) (engine.Event, string) {
		what := "the variables"
		if entry.Level == engine.LevelFinest {
			what = "the matrices"
		}
		switch {
		case l.fetched.Answered() != largeEvent{s.Run.Frames[entry.Number], entry.Level}:
			return nil, "loading " + what + "…"
		case l.fetched.Err != nil:
			return nil, what + " cannot be shown: " + l.fetched.Err.Error()
		}
		return l.fetched.Value, ""
	}
	return text
}

func (l *logView) fetch(s *scene.Scene, entry session.Entry) {
	owner, run := s.Session, s.Run.Snapshot()
	l.fetched.Ask(s, largeEvent{run.Frames[entry.Number], entry.Level}, func(ctx context.Context) (engine.Event, error) {
		return owner.Large(ctx, run, entry)
	})
}

func (l *logView) Key(key tea.KeyMsg, s *scene.Scene) bool {
	submitted := l.search.Typing() && keys.Enter.Is(key)
	switch {
	case l.search.Key(key):
		if l.stopSearch(); submitted {
			l.find(s, place{l.top.entry, l.top.line - 1}, 1)
		}
	case keys.Match.Is(key):
		l.find(s, l.match, keys.Match.Sign(key))
	case keys.Level.Is(key):
		levels := logging.Levels()
		s.Level = levels[(slices.Index(levels, s.Level)+keys.Level.Sign(key)+len(levels))%len(levels)]
	case keys.Edge.Sign(key) < 0:
		l.top = place{}
	case keys.Edge.Sign(key) > 0:
		l.top = l.text(s).end()
	case keys.Pan.Is(key):
		l.left = max(l.left+map[string]int{"a": -12, "d": 12}[key.String()], 0)
		l.top = l.text(s).move(l.top, map[string]int{"w": -3, "s": 3}[key.String()])
	case keys.Rows(key, 1) != 0:
		l.top = l.text(s).move(l.top, keys.Rows(key, max(l.height-1, 1)))
	default:
		return false
	}
	return true
}

func (l *logView) stopSearch() {
	if l.endSearch != nil {
		l.endSearch()
		l.endSearch = nil
	}
}

func (l *logView) find(s *scene.Scene, from place, direction int) {
	if l.search.Text == "" {
		return
	}
	l.stopSearch()
	run, wanted, text := s.Run, l.search.Text, logText{run: s.Run.Snapshot(), report: l.text(s).report}
	l.endSearch = s.GoCancellable(func(ctx context.Context) func() {
		at, found := text.find(ctx, wanted, from, direction)
		return func() {
			if ctx.Err() != nil {
				return
			}
			if l.stopSearch(); !found {
				s.Say("The log has no " + strconv.Quote(wanted) + " at " + logging.LevelName(text.report.Level) + ".")
			} else if s.Run == run {
				s.Select(run.Entries[at.entry].Number)
				l.match, l.top, l.focus = at, l.text(s).move(at, -l.height/3), focusOf(s)
			}
		}
	})
}

func focusOf(s *scene.Scene) logFocus {
	focus := logFocus{run: s.Run, selected: s.Selected, level: s.Level}
	if s.Selected == s.Run.Last() {
		focus.entries = len(s.Run.Entries)
	}
	return focus
}

// follow scrolls to the selected iteration when that changes, and keeps the page full.
func (l *logView) follow(s *scene.Scene, text logText) {
	if focus := focusOf(s); focus != l.focus {
		first, _ := slices.BinarySearchFunc(s.Run.Entries, s.Selected, func(e session.Entry, k int) int { return cmp.Compare(e.Number, k) })
		l.focus, l.top = focus, place{first, 0}
		if s.Level == engine.LevelConfig {
			l.top = text.move(l.top, -l.height/2)
		}
		if s.Run.Finished != nil && s.Selected == s.Run.Last() && s.Level == engine.LevelConfig {
			l.top = text.end()
		}
	}
	if l.top = text.move(l.top, 0); text.move(l.top, l.height) == text.end() {
		l.top = text.move(text.end(), -l.height)
	}
}

func (l *logView) Draw(box screen.Area, s *scene.Scene) {
	a := box.Box("Log")
	l.width, l.height = a.W-2, a.H
	text := l.text(s)
	l.follow(s, text)
	l.drawLevels(box.Sub(7, 0, box.W-8, 1), s)
	a.OnWheel(func(rows int) { l.top = text.move(l.top, 3*rows) })
	asked, widest := false, 0
	for y, at := 0, l.top; y < a.H && at.entry < len(s.Run.Entries); at = (place{at.entry + 1, 0}) {
		entry, p := s.Run.Entries[at.entry], text.passage(at.entry)
		if !asked && entry.Level <= engine.LevelFiner && p.count > 0 && s.Run.Event(entry) == nil {
			l.fetch(s, entry) // one at a time, since each answer replaces the last
			asked = true
		}
		for ; at.line < p.count && y < a.H; at.line, y = at.line+1, y+1 {
			line := p.line(at.line)
			widest = max(widest, screen.Width(line))
			if entry.Number == s.Selected {
				a.Set(0, y, "▎", screen.Style{Ink: screen.Accent})
			}
			a.Print(1, y, l.highlight(screen.Skip(line, l.left), at == l.match)...)
			a.Row(y).OnClick(func(int, int) {
				s.Select(entry.Number)
				l.focus = focusOf(s)
			})
		}
	}
	l.left = min(l.left, max(widest-a.W+1, 0))
	l.search.Draw(box)
	if l.endSearch != nil {
		box.Caption(screen.Warn.Text("searching…"))
	} else if widest >= a.W {
		box.Caption(screen.Muted.Text("a d scroll sideways"))
	}
}

func (*logView) drawLevels(a screen.Area, s *scene.Scene) {
	x := 0
	for _, level := range logging.Levels() {
		span := screen.Muted.Text(" " + logging.LevelName(level) + " ")
		if level == s.Level {
			span.Style = screen.Style{Ink: screen.Accent, Bold: true, Reverse: true}
		}
		a.Sub(x, 0, len(span.Text), 1).OnClick(func(int, int) { s.Level = level })
		x = a.Print(x, 0, span)
	}
}

// columnTitles matches three or more columns without a figure among them.
var columnTitles = regexp.MustCompile(`^ *[^ \d](\D*  +[^ \d]){2}\D*$`)

// highlight marks the searched text in a line, and mutes a line of column titles.
func (l *logView) highlight(line string, current bool) screen.Line {
	ink := screen.Default
	if columnTitles.MatchString(line) {
		ink = screen.Muted
	}
	var spans screen.Line
	wanted, lower := strings.ToLower(l.search.Text), strings.ToLower(line)
	for wanted != "" && len(lower) == len(line) {
		at := strings.Index(lower, wanted)
		if at < 0 {
			break
		}
		end := at + len(wanted)
		spans = append(spans, ink.Text(line[:at]), screen.Span{Text: line[at:end], Style: screen.Style{Ink: screen.Warn, Reverse: true, Bold: current}})
		line, lower = line[end:], lower[end:]
	}
	return append(spans, ink.Text(line))
}
