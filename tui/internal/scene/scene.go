// Package scene is what the views and the dialogs share: the session, the ways
// to ask things of the program, and a few controls.
package scene

import (
	"context"
	"log/slog"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/tui/internal/editor"
	"github.com/minconnlp/minconnlp-tui/tui/internal/family"
	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
)

// Pane is a view or a dialog. It keeps its own cursor, and is given its data and its size.
type Pane interface {
	Draw(a screen.Area, s *Scene)
	// Key acts on a key, and reports whether it was the pane's.
	Key(key tea.KeyMsg, s *Scene) bool
	// Hints returns the pane's own keys for the footer, and whether it is
	// taking typed text, which leaves the program's keys without effect.
	Hints() (bindings []keys.Binding, typing bool)
}

// Selector is a pane in which something of the problem is selected.
type Selector interface {
	Selection(s *Scene) (Selection, bool)
}

// Selection is a variable, a constraint or a family, with its values at the selected iteration.
type Selection struct {
	editor.Item
	Label  string
	Values []float64
}

// Scene is the state of the explorer that is no single pane's.
type Scene struct {
	*session.Session // nil until a problem is picked
	Level            slog.Level
	Dialog           Pane        // over the view; nil for none
	Notice           screen.Line // shown until the next key

	// EditValue opens the option editor on a value, as named for [session.Session.Edit].
	EditValue func(name string)
	// ShowView brings up the view of that name.
	ShowView func(name string)

	detail     Query[*session.Frame, *engine.Detail]
	families   Memo[*session.Subject, *family.Problem]
	tasks      []Task
	looking    context.Context
	endLooking context.CancelFunc
}

// Task is work for another goroutine. The function that it returns is called
// on the user interface's. The context ends with the program.
type Task func(ctx context.Context) (then func())

// Go has a task run.
func (s *Scene) Go(task Task) { s.tasks = append(s.tasks, task) }

// GoCancellable is [Scene.Go] for a task whose context also ends with cancel.
func (s *Scene) GoCancellable(task Task) (cancel context.CancelFunc) {
	ctx, cancel := context.WithCancel(context.Background())
	s.Go(func(program context.Context) func() {
		defer context.AfterFunc(program, cancel)()
		return task(ctx)
	})
	return cancel
}

// RedrawUntil has the screen drawn a few times a second, to show progress, and once more when done is closed.
func (s *Scene) RedrawUntil(done <-chan struct{}) {
	const interval = 200 * time.Millisecond
	s.Go(func(ctx context.Context) func() {
		select {
		case <-time.After(interval):
			return func() { s.RedrawUntil(done) }
		case <-done:
		case <-ctx.Done():
		}
		return func() {}
	})
}

// TakeTasks returns the tasks that have yet to be started.
func (s *Scene) TakeTasks() []Task {
	tasks := s.tasks
	s.tasks = nil
	return tasks
}

// CancelQueries gives up the queries in hand, so that the engine is free. Those still wanted are asked again.
func (s *Scene) CancelQueries() {
	if s.endLooking != nil {
		s.endLooking()
	}
	s.looking, s.endLooking = nil, nil
}

// Say shows a notice.
func (s *Scene) Say(text string) {
	s.Notice = screen.Line{screen.Accent.Bold("» "), screen.Plain(text)}
}

// Check shows err, if there is one, and reports whether there is none.
func (s *Scene) Check(err error) bool {
	if err != nil {
		s.Notice = screen.Line{screen.Bad.Bold("✗ "), screen.Bad.Text(err.Error())}
	}
	return err == nil
}

// Window draws a dialog's frame in the middle of the area, and returns its
// inside and the whole. A click beside it closes the dialog.
func Window(a screen.Area, s *Scene, title string, width, height int) (inside, box screen.Area) {
	a.Restyle(func(style *screen.Style) { *style = screen.Style{Ink: screen.Faint} })
	a.OnClick(func(int, int) { s.Dialog = nil })
	a.OnWheel(func(int) {})
	if width >= a.W-8 { // a sliver of the view on either side would only be clutter
		width = a.W
	}
	box = a.Centered(width, height)
	box.Fill(" ", screen.Style{})
	box.OnClick(func(int, int) {})
	return box.Frame(screen.Accent, screen.Accent.Bold(title)), box
}
