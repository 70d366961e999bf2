package dialogs

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/atomicfile"
	"github.com/minconnlp/minconnlp-tui/logging"
	"github.com/minconnlp/minconnlp-tui/problems"
	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
)

type format struct {
	name, suffix, holds string
	write               func(session.Record, context.Context, io.Writer, slog.Level) error
}

func simple(write func(session.Record, io.Writer) error) func(session.Record, context.Context, io.Writer, slog.Level) error {
	return func(record session.Record, _ context.Context, w io.Writer, _ slog.Level) error {
		return write(record, w)
	}
}

// Export writes a file, and never replaces one without asking.
type Export struct {
	formats []format
	cursor  screen.Cursor
	path    *scene.Input
	typed   bool // the path is the user's, not the one offered
	asking  bool // whether to replace the file
	cancel  context.CancelFunc
	err     error
}

// NewExport returns the dialog, offering the session log under a fresh name.
func NewExport(s *scene.Scene) *Export {
	whole := "every run, to replay and rerun anywhere"
	if s.Level == engine.LevelFinest {
		whole = "every run, with all matrices (FINEST)"
	}
	e := &Export{formats: []format{
		{"Session log", session.LogSuffix, whole, session.Record.WriteLog},
		{"Text report", ".txt", "this run at " + logging.LevelName(s.Level) + ", the Log view's level", session.Record.WriteText},
		{"Iterations", ".csv", "a row for each iteration of every run", simple(session.Record.WriteCSV)},
		{"Convergence", ".svg", "a plot of every run", simple(session.Record.WriteSVG)},
	}}
	if source := s.Run.Subject.Source; source != nil && source.Format == problems.TOML {
		e.formats = append(e.formats, format{"Problem file", ".toml", "with this run's edits and options", simple(session.Record.WriteProblem)})
	}
	e.offer(s)
	return e
}

// offer names the file for the selected format. It keeps the stem that the user typed.
func (e *Export) offer(s *scene.Scene) {
	suffix := e.formats[e.cursor.Index].suffix
	path := session.FreshName(s.Run.Subject.Stem(), suffix)
	if e.typed {
		path = strings.TrimSuffix(e.path.Text(), filepath.Ext(e.path.Text())) + suffix
	}
	e.path, e.asking, e.err = scene.NewInput(path), false, nil
}

// Hints implements [scene.Pane].
func (e *Export) Hints() ([]keys.Binding, bool) {
	if e.asking || e.cancel != nil {
		return []keys.Binding{keys.Close.Saying("cancel")}, true
	}
	return []keys.Binding{keys.Move.Saying("format"), keys.Enter.Saying("write"), keys.Close}, true
}

// Key implements [scene.Pane].
func (e *Export) Key(key tea.KeyMsg, s *scene.Scene) bool {
	switch {
	case e.cancel != nil:
		if keys.Close.Is(key) {
			e.cancel()
		}
	case e.asking:
		if e.asking = false; strings.EqualFold(key.String(), "y") {
			e.write(s, atomicfile.Write)
		}
	case keys.Close.Is(key):
		s.Dialog = nil
	case keys.Enter.Is(key):
		if _, err := os.Lstat(e.target()); err == nil {
			e.asking, e.err = true, nil
		} else {
			e.write(s, atomicfile.Create)
		}
	case key.Type == tea.KeyUp, key.Type == tea.KeyDown:
		scene.Move(&e.cursor, key, len(e.formats))
		e.offer(s)
	default:
		if !e.typed && key.Type == tea.KeyRunes {
			e.path = scene.NewInput("") // typing replaces the offer, as if it were selected
		}
		e.path.Key(key)
		e.typed, e.err = true, nil
	}
	return true
}

// target returns the absolute path of the file.
func (e *Export) target() string {
	path := strings.TrimSpace(e.path.Text())
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(filepath.ToSlash(path), "~/") {
		path = filepath.Join(home, path[2:])
	}
	if absolute, err := filepath.Abs(path); err == nil {
		return absolute
	}
	return path
}

func (e *Export) write(s *scene.Scene, store func(string, func(io.Writer) error) error) {
	owner, record, level, path, chosen := s.Session, s.Record(), s.Level, e.target(), e.formats[e.cursor.Index]
	ctx, cancel := context.WithCancel(context.Background())
	e.cancel, e.err = cancel, nil
	s.Go(func(program context.Context) func() {
		defer context.AfterFunc(program, cancel)()
		defer cancel()
		err := store(path, func(w io.Writer) error { return chosen.write(record, ctx, w, level) })
		return func() {
			switch e.cancel = nil; {
			case errors.Is(err, context.Canceled):
			case errors.Is(err, fs.ErrExist):
				e.asking = true
			case err != nil:
				if e.err = err; s.Dialog != e {
					s.Check(err)
				}
			default:
				if chosen.suffix == session.LogSuffix {
					owner.MarkSaved(record)
				}
				if s.Say("Wrote " + path); s.Dialog == e {
					s.Dialog = nil
				}
			}
		}
	})
}

// Draw implements [scene.Pane].
func (e *Export) Draw(a screen.Area, s *scene.Scene) {
	inside, _ := scene.Window(a, s, "Export", min(a.W-2, 72), len(e.formats)+9)
	list, rest := inside.CutTop(len(e.formats))
	screen.Table{Rows: len(e.formats), Cursor: &e.cursor, Choose: func(int) { e.offer(s) }, Columns: []screen.Column{
		{Width: 12, Text: func(k int) screen.Span { return screen.Plain(e.formats[k].name) }},
		{Width: 6, Text: func(k int) screen.Span { return screen.Teal.Text(e.formats[k].suffix) }},
		{Width: 10, Max: 44, Spare: 1, Text: func(k int) screen.Span { return screen.Muted.Text(e.formats[k].holds) }},
	}}.Draw(list)
	rest.Row(0).Fill("─", screen.Style{Ink: screen.Faint})
	rest = rest.Inset(1)
	e.path.Draw(rest.Sub(rest.Print(0, 1, screen.Muted.Text("file ")), 1, rest.W, 1), "")
	status := screen.Muted.Text("enter writes " + e.target())
	switch {
	case e.cancel != nil:
		status = screen.Warn.Text("Writing " + e.target() + "…")
	case e.asking:
		status = screen.Warn.Bold("Replace it? y replaces, and any other key does not: " + e.target() + " exists.")
	case e.err != nil:
		status = screen.Bad.Text("✗ " + scene.OneLine(e.err.Error()) + ". The session is unharmed; try another path.")
	}
	rest.Sub(0, 3, rest.W, rest.H).Lines(screen.Wrap(rest.W, status))
}
