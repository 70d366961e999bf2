package scene

import (
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
)

// Prompt is a dialog that asks for one line of text.
type Prompt struct {
	title, label, about string
	input               *Input
	submit              func(text string) error
	err                 error
}

// NewPrompt returns a prompt that stays open, and shows the error, until submit takes its text.
func NewPrompt(title, label, text, about string, submit func(text string) error) *Prompt {
	return &Prompt{title: title, label: label, about: about, input: NewInput(text), submit: submit}
}

// Hints implements [Pane].
func (*Prompt) Hints() ([]keys.Binding, bool) {
	return []keys.Binding{keys.Enter.Saying("begin"), {Hint: "ctrl+u", Word: "clear"}, keys.Close.Saying("cancel")}, true
}

// Key implements [Pane].
func (p *Prompt) Key(key tea.KeyMsg, s *Scene) bool {
	switch p.err = nil; {
	case keys.Close.Is(key):
		s.Dialog = nil
	case keys.Enter.Is(key):
		if p.err = p.submit(strings.TrimSpace(p.input.Text())); p.err == nil {
			s.Dialog = nil
		}
	default:
		p.input.Key(key)
	}
	return true
}

// Draw implements [Pane].
func (p *Prompt) Draw(a screen.Area, s *Scene) {
	width := min(a.W-2, 70)
	lines := screen.Wrap(width-4, screen.Muted.Text(p.about))
	if p.err != nil {
		lines = append(screen.Wrap(width-4, screen.Bad.Text("✗ "+OneLine(p.err.Error()))), lines...)
	}
	inside, _ := Window(a, s, p.title, width, len(lines)+4)
	entry, rest := inside.Inset(1).CutTop(2)
	x := entry.Print(0, 0, screen.Plain(p.label+" "))
	p.input.Draw(entry.Sub(x, 0, entry.W-x, 1), "")
	rest.Lines(lines)
}
