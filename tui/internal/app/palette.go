package app

import (
	"slices"
	"strconv"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/tui/internal/dialogs"
	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
	"github.com/minconnlp/minconnlp-tui/tui/internal/panes"
)

// openPalette lists all that can be done now: the actions, the views and the options.
// The other keys are listed too, and lead to their view if they have one.
func (m *Model) openPalette() {
	var commands []dialogs.Command
	listed := map[string]bool{keys.Palette.Help: true}
	add := func(b keys.Binding, do func()) {
		if !listed[b.Help] {
			commands, listed[b.Help] = append(commands, dialogs.Command{Keys: b.Label, Text: b.Help, More: b.Word, Do: do}), true
		}
	}
	actions := anywhere
	if m.picker == nil {
		actions = slices.Concat(solving, exploring, anywhere)
	}
	for _, a := range actions {
		add(a.Binding, func() { a.do(m, 1) })
	}
	if m.picker != nil {
		m.Dialog = dialogs.NewPalette(commands)
		return
	}
	for k, view := range m.views {
		add(keys.Binding{Label: viewKey(k), Help: view.Name + ": " + view.Shows, Word: "view"}, func() { m.showView(k) })
	}
	for _, group := range keys.Groups() {
		for _, b := range group.Bindings {
			add(b, func() {
				place, _, _ := strings.Cut(b.Help, ":")
				if k := slices.IndexFunc(m.views, func(v panes.View) bool { return strings.HasPrefix(place, v.Name) }); k >= 0 {
					m.showView(k)
				}
				m.Say(b.Help + ". Press " + b.Label + ".")
			})
		}
	}
	for _, option := range engine.OptionTable() {
		commands = append(commands, dialogs.Command{Keys: "option", Text: option.Name, About: option.Meaning, Do: func() { m.EditValue(option.Name) }})
	}
	m.Dialog = dialogs.NewPalette(commands)
}

// viewKey returns the key of view k. Those beyond the digits are reached by tab and the palette.
func viewKey(k int) string {
	if k >= len(keys.View.Keys) {
		return ""
	}
	return strconv.Itoa(k + 1)
}
