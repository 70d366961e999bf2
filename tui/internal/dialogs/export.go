package dialogs

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/atomicfile"
	"github.com/minconnlp/minconnlp-tui/logging"
	"github.com/minconnlp/minconnlp-tui/problems"
	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

// largeExport is the size, in bytes, from which an export asks before it begins.
const largeExport = 100e6

type format struct {
	name, suffix, holds string
	write               session.Export
	oneRun              bool
	levels              []slog.Level // to choose from; nil if they make no difference
	level               slog.Level
}

var levelHolds = map[slog.Level]string{
	engine.LevelConfig: "a line for each iteration", engine.LevelFine: "and each step's figures",
	engine.LevelFiner: "and each iteration's variables", engine.LevelFinest: "and each iteration's matrices",
}

func formatsOf(s *scene.Scene) []format {
	formats := []format{
		{"Session log", session.LogSuffix, "every run, to replay and rerun anywhere", session.Record.WriteLog, false, logging.Levels(), min(s.Level, engine.LevelFiner)},
		{"Text report", ".txt", "this run, as the Log view shows it", session.Record.WriteText, true, logging.Levels(), s.Level},
		{"Iterations", ".csv", "a row for each iteration of every run", session.Record.WriteCSV, false, []slog.Level{engine.LevelConfig, engine.LevelFiner}, engine.LevelFiner},
		{name: "Convergence", suffix: ".svg", holds: "a plot of every run", write: session.Record.WriteSVG},
	}
	if source := s.Run.Subject.Source; source != nil && source.Format == problems.TOML {
		formats = append(formats, format{name: "Problem file", suffix: ".toml", holds: "with this run's edits and options", write: session.Record.WriteProblem})
	}
	return append(formats, format{name: "Solution", suffix: ".csv", holds: "this run's values and multipliers", write: session.Record.WriteSolution})
}

func (f format) record(s *scene.Scene) session.Record {
	if f.oneRun {
		return s.Record().OnlyShown()
	}
	return s.Record()
}

// exportStage is what an export waits for.
type exportStage int

const (
	choosing        exportStage = iota
	estimating                  // the user has said go, and the size is not known yet
	askingSize                  // whether to write so much
	askingToReplace             // the file that is there
	writing
)

// Export writes a file. It shows the size first, and replaces nothing without asking.
type Export struct {
	formats []format
	cursor  screen.Cursor
	path    *scene.Input
	typed   bool // the path is the user's, not the one offered
	stage   exportStage
	size    int64              // as estimated, or -1 until then
	cancel  context.CancelFunc // of the estimate or the writing
	meter   atomic.Pointer[session.Meter]
	err     error
}

// NewExport returns the dialog, offering the session log under a fresh name.
func NewExport(s *scene.Scene) *Export {
	e := &Export{formats: formatsOf(s), cancel: func() {}}
	e.offer(s)
	return e
}

func (e *Export) chosen() *format { return &e.formats[e.cursor.Index] }

// offer names the file for the selected format. It keeps the stem that the user typed.
func (e *Export) offer(s *scene.Scene) {
	suffix := e.chosen().suffix
	path := session.FreshName(s.Run.Subject.Stem(), suffix)
	if e.typed {
		path = strings.TrimSuffix(e.path.Text(), filepath.Ext(e.path.Text())) + suffix
	}
	e.path = scene.NewInput(path)
	e.estimate(s)
}

// begin cancels the work in hand, and starts other work.
func (e *Export) begin(s *scene.Scene, work scene.Task) {
	e.cancel()
	e.cancel = s.GoCancellable(work)
}

func (e *Export) estimate(s *scene.Scene) {
	chosen, record := *e.chosen(), e.chosen().record(s)
	e.stage, e.size, e.err = choosing, -1, nil
	e.begin(s, func(ctx context.Context) func() {
		size, _ := record.Estimate(ctx, chosen.write, chosen.level) // the writing meets the same error
		return func() {
			if ctx.Err() != nil {
				return
			}
			if e.size = size; e.stage == estimating && s.Dialog == e {
				e.checkSize(s)
			}
		}
	})
}

// Hints implements [scene.Pane].
func (e *Export) Hints() ([]keys.Binding, bool) {
	if e.stage != choosing {
		return []keys.Binding{keys.Close.Saying("cancel")}, true
	}
	hints := []keys.Binding{keys.Move.Saying("format"), keys.Enter.Saying("write"), keys.Close}
	if e.chosen().levels != nil {
		hints = slices.Insert(hints, 1, keys.Depth)
	}
	return hints, true
}

// Key implements [scene.Pane].
func (e *Export) Key(key tea.KeyMsg, s *scene.Scene) bool {
	switch yes, chosen := strings.EqualFold(key.String(), "y"), e.chosen(); {
	case e.stage == writing:
		if keys.Close.Is(key) {
			e.cancel()
		}
	case e.stage == askingSize && yes:
		e.checkPath(s)
	case e.stage == askingToReplace && yes:
		e.write(s, atomicfile.Write)
	case e.stage != choosing:
		e.stage = choosing
	case keys.Close.Is(key):
		e.cancel()
		s.Dialog = nil
	case keys.Enter.Is(key):
		e.checkSize(s)
	case keys.Depth.Is(key):
		if count := len(chosen.levels); count > 0 {
			chosen.level = chosen.levels[(slices.Index(chosen.levels, chosen.level)+keys.Depth.Sign(key)+count)%count]
			e.estimate(s)
		}
	case key.Type == tea.KeyUp, key.Type == tea.KeyDown:
		scene.Move(&e.cursor, key, len(e.formats))
		e.offer(s)
	default:
		if !e.typed && key.Type == tea.KeyRunes && !key.Alt {
			e.path = scene.NewInput("") // typing replaces the offer, as if it were selected
		}
		e.path.Key(key)
		e.typed, e.err = true, nil
	}
	return true
}

func (e *Export) checkSize(s *scene.Scene) {
	switch e.err = nil; {
	case e.size < 0:
		e.stage = estimating
	case e.size >= largeExport:
		e.stage = askingSize
	default:
		e.checkPath(s)
	}
}

func (e *Export) checkPath(s *scene.Scene) {
	if _, err := os.Lstat(e.target()); err == nil {
		e.stage = askingToReplace
	} else {
		e.write(s, atomicfile.Create)
	}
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
	owner, chosen, record, path, done := s.Session, *e.chosen(), e.chosen().record(s), e.target(), make(chan struct{})
	e.stage = writing
	e.meter.Store(nil)
	e.begin(s, func(ctx context.Context) func() {
		defer close(done)
		err := store(path, func(w io.Writer) error {
			e.meter.Store(session.NewMeter(ctx, w))
			return chosen.write(record, ctx, e.meter.Load(), chosen.level)
		})
		return func() {
			// A briefer log may lack what the kept session has.
			if err == nil && chosen.suffix == session.LogSuffix && chosen.level <= engine.LevelFiner {
				owner.MarkSaved(record)
			}
			e.written(s, path, err)
		}
	})
	s.RedrawUntil(done)
}

func (e *Export) written(s *scene.Scene, path string, err error) {
	switch e.stage = choosing; {
	case errors.Is(err, context.Canceled):
		s.Say("The export was cancelled, and left nothing behind.")
	case errors.Is(err, fs.ErrExist):
		e.stage = askingToReplace
	case err != nil:
		if e.err = err; s.Dialog != e {
			s.Check(err)
		}
	default:
		if s.Say("Wrote " + path + " (" + words.Bytes(e.meter.Load().Bytes()) + ")."); s.Dialog == e {
			s.Dialog = nil
		}
	}
}

// Draw implements [scene.Pane].
func (e *Export) Draw(a screen.Area, s *scene.Scene) {
	inside, _ := scene.Window(a, s, "Export", min(a.W-2, 72), len(e.formats)+11)
	list, rest := inside.CutTop(len(e.formats))
	screen.Table{Rows: len(e.formats), Cursor: &e.cursor, Choose: func(int) { e.offer(s) }, Columns: []screen.Column{
		{Width: 12, Text: func(k int) screen.Span { return screen.Plain(e.formats[k].name) }},
		{Width: 6, Text: func(k int) screen.Span { return screen.Teal.Text(e.formats[k].suffix) }},
		{Width: 10, Max: 44, Spare: 1, Text: func(k int) screen.Span { return screen.Muted.Text(e.formats[k].holds) }},
	}}.Draw(list)
	if e.stage == writing { // the mouse must not change what is being written
		a.OnClick(func(int, int) {})
		a.OnWheel(func(int) {})
	}
	rest.Row(0).Fill("─", screen.Style{Ink: screen.Faint})
	rest = rest.Inset(1)
	e.path.Draw(rest.Sub(rest.Print(0, 1, screen.Muted.Text("file  ")), 1, rest.W, 1), "")
	if level := e.chosen().level; e.chosen().levels != nil {
		rest.Print(0, 2, screen.Muted.Text("level "), screen.Default.Bold(logging.LevelName(level)), screen.Muted.Text("  "+levelHolds[level]))
	}
	rest.Print(rest.Print(0, 3, screen.Muted.Text("size  ")), 3, e.sizeLine(rest.W/3)...)
	rest.Sub(0, 5, rest.W, rest.H).Lines(screen.Wrap(rest.W, e.status()))
}

// sizeLine shows the estimate and, during the writing, how much of it is done.
func (e *Export) sizeLine(barWidth int) screen.Line {
	about := "about " + words.Bytes(e.size)
	switch meter := e.meter.Load(); {
	case e.size < 0:
		return screen.Line{screen.Muted.Text("estimating…")}
	case e.stage == writing && meter != nil:
		share := min(float64(meter.Bytes())/float64(max(e.size, 1)), 0.99)
		done := int(share * float64(barWidth))
		return screen.Line{
			screen.Accent.Text(strings.Repeat("━", done)), screen.Faint.Text(strings.Repeat("─", barWidth-done)),
			screen.Plain(fmt.Sprintf(" %d%%, %s of %s", int(100*share), words.Bytes(meter.Bytes()), about)),
		}
	case e.size >= largeExport:
		return screen.Line{screen.Warn.Bold(about)}
	}
	return screen.Line{screen.Plain(about)}
}

func (e *Export) status() screen.Span {
	switch {
	case e.stage == estimating:
		return screen.Muted.Text("Waiting for the estimate…")
	case e.stage == askingSize:
		return screen.Warn.Bold("Write about " + words.Bytes(e.size) + "? y does, and any other key does not. A level with less detail is smaller.")
	case e.stage == askingToReplace:
		return screen.Warn.Bold("Replace it? y replaces, and any other key does not: " + e.target() + " exists.")
	case e.stage == writing:
		return screen.Warn.Text("Writing " + e.target() + "… esc cancels.")
	case e.err != nil:
		return screen.Bad.Text("✗ " + scene.OneLine(e.err.Error()) + ". Nothing is lost; try another path.")
	}
	return screen.Muted.Text("enter writes " + e.target())
}
