package app

import "github.com/minconnlp/minconnlp-tui/tui/internal/panes"

// studies returns the pane of the view of that name.
func (m *Model) studies() *panes.Studies {
	studies, _ := m.views[m.viewNamed(panes.StudiesView)].Pane.(*panes.Studies)
	return studies
}
