package dialogs

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
)

// Help lists the keys and explains the symbols.
type Help struct{ pager screen.Pager }

// Hints implements [scene.Pane].
func (*Help) Hints() ([]keys.Binding, bool) {
	return []keys.Binding{keys.Move.Saying("scroll"), keys.Close}, false
}

// Key implements [scene.Pane].
func (h *Help) Key(key tea.KeyMsg, s *scene.Scene) bool {
	if keys.Help.Is(key) {
		s.Dialog = nil
		return true
	}
	return scene.Scroll(&h.pager, key)
}

// Draw implements [scene.Pane]. A wide screen gets two columns.
func (h *Help) Draw(a screen.Area, s *scene.Scene) {
	const margin, columnWidth = 18, 74
	width := min(a.W-4, columnWidth)
	var sections [][]screen.Line
	for _, group := range keys.Groups() {
		lines := []screen.Line{{screen.Violet.Bold(group.Title)}}
		for _, b := range group.Bindings {
			lines = append(lines, scene.Labelled(width, margin, screen.Accent.Bold(b.Label), screen.Plain(b.Help))...)
		}
		sections = append(sections, append(lines, nil))
	}
	terms := []screen.Line{{screen.Violet.Bold("Words and symbols")}}
	for _, term := range glossary() {
		terms = append(terms, scene.Labelled(width, margin, screen.Teal.Text(term.name), screen.Plain(term.meaning))...)
	}
	sections = append(sections, terms)
	left, right := slices.Concat(sections[:4]...), slices.Concat(sections[4:]...)
	if height := max(len(left), len(right)) + 2; a.W >= 2*columnWidth && a.H >= height {
		inside, _ := scene.Window(a, s, "Help", 2*columnWidth, height)
		first, second := inside.Inset(1).CutLeft(columnWidth - 4)
		first.Lines(left)
		second.Lines(right)
		return
	}
	inside, box := scene.Window(a, s, "Help", width+4, len(left)+len(right)+2)
	h.pager.Draw(inside, slices.Concat(left, right))
	box.Caption(screen.Muted.Text("↓ for more keys and the words; : searches them"))
}

// Mistake shows an error that is too long for a notice.
type Mistake struct {
	Title, Advice string
	Err           error
	pager         screen.Pager
}

// Hints implements [scene.Pane].
func (*Mistake) Hints() ([]keys.Binding, bool) { return []keys.Binding{keys.Close}, false }

// Key implements [scene.Pane].
func (m *Mistake) Key(key tea.KeyMsg, s *scene.Scene) bool {
	if keys.Enter.Is(key) {
		s.Dialog = nil
	}
	return keys.Enter.Is(key) || scene.Scroll(&m.pager, key)
}

// Draw implements [scene.Pane].
func (m *Mistake) Draw(a screen.Area, s *scene.Scene) {
	width := min(a.W-6, 104)
	lines := slices.Concat(errorLines(m.Err, width), []screen.Line{nil}, screen.Wrap(width, screen.Muted.Text(m.Advice)))
	inside, _ := scene.Window(a, s, m.Title, width+4, len(lines)+2)
	m.pager.Draw(inside, lines)
}

// errorLines keeps an error's own line breaks, so that a caret stays under its column.
func errorLines(err error, width int) []screen.Line {
	var lines []screen.Line
	for _, line := range screen.Preformatted(screen.Bad, err.Error()) {
		lines = append(lines, screen.Wrap(width, line...)...)
	}
	return lines
}
