package panes

import (
	"slices"

	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

// drawSide draws what stands beside the map: the choice of axes, the iterate's figures and the key.
func (m *contourMap) drawSide(a screen.Area, s *scene.Scene) {
	infeasible := screen.Faint.Text("░░")
	if a.Tinted() {
		infeasible = screen.Span{Text: "  ", Style: screen.Style{Paper: screen.Shade}}
	}
	legend := []screen.Line{
		{screen.Default.Bold("◉ "), screen.Muted.Text(" this iterate")},
		{screen.Good.Text("○●"), screen.Muted.Text(" start, path")},
		{screen.Contour.At(0).Text("⠂"), screen.Contour.At(1).Text("⠂"), screen.Muted.Text(" contours")},
		{screen.Faint.Text("× "), screen.Muted.Text(" undefined")},
		{screen.Warn.Text("⠒⠒"), screen.Muted.Text(" constraint")},
		{infeasible, screen.Muted.Text(" infeasible")},
	}
	if len(s.Problem().Variables) == 1 {
		legend = legend[:2] // the curve has a legend of its own
	} else if len(s.Families().Refs) == 0 {
		legend = legend[:4]
	}
	list, key := a.CutTop(a.H - len(legend) - 2)
	key.Box("Key").Inset(1).Lines(legend)
	variables, x := s.Problem().Variables, s.Now().Detail.X
	if axes := min(len(variables)+2, max(list.H/2, list.H-len(s.Problem().Constraints)-4, 10)); list.H-axes >= 4 {
		var here screen.Area
		list, here = list.CutTop(axes)
		m.drawHere(here.Box("Here").Inset(1), s)
	}
	longest := m.longestName(s)
	screen.Table{Rows: len(variables), Cursor: &m.cursor, Columns: []screen.Column{
		{Width: 1, Text: func(j int) screen.Span {
			if axis := slices.Index(m.axes[:], j); axis >= 0 {
				return screen.Accent.Bold([]string{"→", "↑"}[axis])
			}
			return screen.Span{}
		}},
		{Width: min(longest, max(list.W-15, 7)), Max: longest, Text: func(j int) screen.Span { return screen.Plain(variables[j].Name) }},
		{Width: 6, Max: 12, Draw: func(cell screen.Area, j int) { cell.PrintRight(0, screen.Plain(words.Fit(x[j], cell.W))) }},
	}}.Draw(list.Box("Axes"))
}

func (m *contourMap) longestName(s *scene.Scene) int {
	variables := s.Problem().Variables
	return m.longest.Get(s.Run.Subject, func() int { return nameWidth(len(variables), func(j int) string { return variables[j].Name }) })
}

// drawHere lists the objective, and the residuals of the constraints that matter.
func (m *contourMap) drawHere(a screen.Area, s *scene.Scene) {
	row := func(y int, figure screen.Span, label ...screen.Span) {
		a.Sub(0, y, a.PrintRight(y, figure)-1, 1).Print(0, 0, label...)
	}
	row(0, screen.Plain(words.Fit(s.Now().Objective, min(a.W-10, 12))), screen.Muted.Text("objective"))
	rows := m.constraints.arrange(m.constraints.items(s)).rows
	for k, r := range rows[:min(len(rows), max(a.H-1, 0))] {
		c := m.constraints.all.now(s).state(r.item)
		row(k+1, c.residualText(), c.glyph(), screen.Plain(" "+s.Problem().Label(c.ref)))
	}
}
