package panes

import (
	"cmp"
	"fmt"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

// constraintSheet is the dialog with one constraint's formula and gradient.
type constraintSheet struct {
	ref         engine.Ref
	subject     *session.Subject
	pager       screen.Pager
	gradient    gradientQuery
	constraints constraintsMemo
}

func (*constraintSheet) Hints() ([]keys.Binding, bool) {
	return []keys.Binding{keys.Move.Saying("scroll"), keys.History, keys.Close}, false
}

func (l *constraintSheet) Key(key tea.KeyMsg, s *scene.Scene) bool {
	switch {
	case keys.History.Is(key):
		s.Select(s.Selected + keys.History.Sign(key))
	case keys.Enter.Is(key):
		s.Dialog = nil
	default:
		return scene.Scroll(&l.pager, key)
	}
	return true
}

func (l *constraintSheet) Draw(a screen.Area, s *scene.Scene) {
	if l.subject = cmp.Or(l.subject, s.Run.Subject); l.subject != s.Run.Subject || s.Selected < 0 {
		s.Dialog = nil // the file was reloaded
		return
	}
	if s.Now().Detail == nil {
		return // until it has been fetched
	}
	const margin = 12
	width := min(a.W, 78) - 4
	state := l.constraints.now(s).state(s.Families().Place(l.ref))
	var lines []screen.Line
	add := func(label string, text ...screen.Span) {
		lines = append(lines, scene.Labelled(width, margin, screen.Muted.Text(label), text...)...)
	}
	add("formula", screen.Default.Bold(statement(s, l.ref)))
	add("state", state.state())
	add("value", screen.Plain(words.Number(state.value, 10)))
	add("residual", screen.Plain(words.Number(state.residual, 6)))
	add("multiplier", screen.Plain(words.Number(state.multiplier, 8)), screen.Muted.Text("  the objective's change per unit of its bound"))
	lines = append(lines, nil)
	label := "gradient"
	for _, entry := range l.gradient.lines(s, l.ref) {
		lines = append(lines, append(screen.Line{screen.Muted.Text(fmt.Sprintf("%-*s", margin, label))}, entry...))
		label = ""
	}
	title := fmt.Sprintf("%s at iteration %d", s.Problem().Label(l.ref), s.Selected)
	inside, _ := scene.Window(a, s, title, width+4, len(lines)+2)
	l.pager.Draw(inside, lines)
}
