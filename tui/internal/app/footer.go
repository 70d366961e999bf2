package app

import (
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
	"github.com/minconnlp/minconnlp-tui/tui/internal/panes"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
)

// hints returns the keys for the footer, the most useful first, and those that keep their place at the right.
func (m *Model) hints() (hints, fixed []keys.Binding) {
	typing := false
	if pane := m.focus(); pane != nil {
		hints, typing = pane.Hints()
	}
	if typing || m.Dialog != nil {
		return hints, nil
	}
	if m.picker != nil {
		if m.Session != nil {
			hints = append(hints, keys.Close.Saying("back"))
		}
		return hints, []keys.Binding{keys.Help}
	}
	lead, rest := []keys.Binding{keys.Run, keys.Step}, []keys.Binding{keys.Finish, keys.History, keys.Options, keys.Break}
	switch {
	case m.playing || m.Racing():
		lead, rest = []keys.Binding{keys.Run.Saying("pause")}, []keys.Binding{keys.Finish, keys.Pace, keys.Stop}
	case m.AtEnd() && m.Run.Failed() && m.views[m.view].Name != panes.StudiesView:
		lead, rest = []keys.Binding{keys.History}, []keys.Binding{keys.Remedies, keys.Options, keys.Rerun, keys.Export, keys.Fork}
	case m.AtEnd():
		lead, rest = []keys.Binding{keys.History}, []keys.Binding{keys.Options, keys.Rerun, keys.Export, keys.Fork}
	case m.Run.Last() < 1:
		rest = []keys.Binding{keys.Finish, keys.Options}
	case m.Selected < m.Run.Last():
		lead, rest = []keys.Binding{keys.History, keys.Fork}, []keys.Binding{keys.Run.Saying("play"), keys.Ends, keys.Restart, keys.Options}
	}
	return slices.Concat(lead, hints, rest), []keys.Binding{keys.Palette, keys.Help, keys.Quit}
}

func (m *Model) drawFooter(a screen.Area) {
	label := func(b keys.Binding) screen.Line {
		return screen.Line{screen.Accent.Bold(" " + b.Hint), screen.Muted.Text(" " + b.Word + " ")}
	}
	draw := func(x int, b keys.Binding) int {
		if key, ok := clickable(b); ok {
			a.Sub(x, 0, label(b).Width(), 1).OnClick(func(int, int) { m.commands = append(m.commands, func() tea.Msg { return key }) })
		}
		return a.Print(x, 0, label(b)...)
	}
	hints, fixed := m.hints()
	a.Tint(screen.Panel)
	x, end := 0, a.W
	for _, b := range slices.Backward(fixed) {
		end -= label(b).Width()
		draw(end, b)
	}
	for _, b := range hints {
		if x+label(b).Width() <= end {
			x = draw(x, b)
		}
	}
}

// clickable returns the key that a click on a hint stands for, if the hint names one key.
func clickable(b keys.Binding) (tea.KeyMsg, bool) {
	if special, ok := map[string]tea.KeyType{"space": tea.KeySpace, "enter": tea.KeyEnter, "esc": tea.KeyEscape, "end": tea.KeyEnd}[b.Hint]; ok {
		return tea.KeyMsg{Type: special}, true
	}
	return tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(b.Hint)}, len(b.Hint) == 1
}
