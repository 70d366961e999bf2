package panes

import (
	"fmt"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/tui/internal/editor"
	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
	"github.com/minconnlp/minconnlp-tui/tui/internal/plot"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

type variables struct{ list }

func (v *variables) Hints() ([]keys.Binding, bool) { return v.hints(keys.Enter.Saying("edit")) }

func (v *variables) Key(key tea.KeyMsg, s *scene.Scene) bool {
	all := variablesNow(s).items(s)
	switch r, ok := v.selected(all); {
	case v.key(key, all):
	case keys.Enter.Is(key) && ok:
		s.EditValue(all.name(r.item) + ".start")
	default:
		return false
	}
	return true
}

func (v *variables) Selection(s *scene.Scene) (scene.Selection, bool) {
	now := variablesNow(s)
	r, ok := v.selected(now.items(s))
	return r.selection(editor.Item{Part: editor.Variable, Name: now.outline[r.item].Name}, func(j int) float64 { return now.X[j] }), ok
}

func (v *variables) Draw(a screen.Area, s *scene.Scene) {
	now, chartHeight := variablesNow(s), 0
	shown := v.arrange(now.items(s))
	if a.H >= 28 || shown.folded {
		chartHeight = max(a.H/3, 8)
	}
	box, below := a.CutTop(listHeight(a, len(shown.rows), chartHeight))
	if below.H < 7 || box.H < 4 || len(shown.rows) == 0 {
		box, below = a.CutTop(a.H)
	}
	inside := box.Box("Variables")
	box.Caption(screen.Muted.Text(shown.orderName+" · "), position(v.cursor.Index, len(shown.rows)))
	v.filter.Draw(box)
	if len(shown.rows) == 0 {
		inside.Notice(scene.NoMatch)
		return
	}
	table := variableTable(s, &v.list, now)
	table.Open = v.opener(shown, func(int) {})
	table.Draw(inside)
	switch r := shown.rows[v.cursor.Index]; {
	case below.H == 0:
	case r.fold != nil:
		now.vector(r.fold.Family).draw(below, r.fold.Name)
		below.Caption(screen.Muted.Text(fmt.Sprintf("%s of %s at a bound", words.Count(r.fold.count(binds)), words.Count(len(r.fold.Members)))))
	default:
		drawVariableCourse(below, s, r.item, now.X[r.item])
	}
}

func drawVariableCourse(box screen.Area, s *scene.Scene, j int, value float64) {
	variable := s.Problem().Variables[j]
	points := course(s.Run, func(f *session.Frame) float64 { return s.Run.Value(f.Number, j) })
	seen, chart := heights(points), overIterations(s)
	for _, bound := range []float64{variable.Min, variable.Max} {
		if worthPlotting(bound, seen) {
			line := []plot.Point{{X: 0, Y: bound}, {X: float64(max(s.Run.Last(), 5)), Y: bound}}
			chart.Series = append(chart.Series, plot.Series{Ink: screen.Warn, Points: line, Dotted: true})
		}
	}
	chart.Series = append(chart.Series, plot.Series{Ink: screen.Accent, Points: points, Glyph: "●"})
	chart.Draw(box.Box(variable.Name + " = " + words.Number(value, 12)))
	box.Caption(screen.Muted.Text(words.Bounds(variable.Name, variable.Min, variable.Max)))
}
