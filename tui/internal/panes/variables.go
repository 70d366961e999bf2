package panes

import (
	"math"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
	"github.com/minconnlp/minconnlp-tui/tui/internal/plot"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

// variableState is a variable at one iteration.
type variableState struct {
	index                             int
	value, step, gradient, multiplier float64
}

var variableOrders = []ordering[variableState]{
	{"in file order", nil},
	{"by step", func(_ *scene.Scene, v variableState) float64 { return -math.Abs(v.step) }},
	{"by ∇L", func(_ *scene.Scene, v variableState) float64 { return -math.Abs(v.gradient) }},
	{"by size", func(_ *scene.Scene, v variableState) float64 { return -math.Abs(v.value) }},
}

type variables struct {
	cursor screen.Cursor
	filter scene.Filter
	order  int
}

func (v *variables) Hints() ([]keys.Binding, bool) {
	return v.filter.Hints(keys.Enter.Saying("edit"), keys.Sort, keys.Filter)
}

// coordinate returns variable j at a frame, or NaN if the log lacks it.
func coordinate(frame *session.Frame, j int) float64 {
	if frame.X == nil {
		return math.NaN()
	}
	return frame.X[j]
}

func variableRows(s *scene.Scene) []variableState {
	d, before := s.Now().Detail, s.Run.Frames[max(s.Selected-1, 0)]
	rows := make([]variableState, len(d.X))
	for j, x := range d.X {
		rows[j] = variableState{j, x, x - coordinate(before, j), d.LagrangianGradient[j], d.BoundMultipliers[j]}
	}
	return rows
}

func (v *variables) rows(s *scene.Scene) []variableState {
	rows := slices.DeleteFunc(variableRows(s), func(r variableState) bool { return !v.filter.Matches(s.Problem().Variables[r.index].Name) })
	variableOrders[v.order].sort(s, rows)
	v.cursor.Clamp(len(rows))
	return rows
}

func (v *variables) Key(key tea.KeyMsg, s *scene.Scene) bool {
	switch rows := v.rows(s); {
	case v.filter.Key(key), scene.Move(&v.cursor, key, len(rows)):
	case keys.Sort.Is(key):
		v.order, v.cursor.Index = (v.order+1)%len(variableOrders), 0
	case keys.Enter.Is(key) && len(rows) > 0:
		s.EditValue(s.Problem().Variables[rows[v.cursor.Index].index].Name + ".start")
	default:
		return false
	}
	return true
}

func (v *variables) Draw(a screen.Area, s *scene.Scene) {
	rows, chartHeight := v.rows(s), 0
	if a.H >= 28 {
		chartHeight = a.H / 3
	}
	box, below := a.CutTop(listHeight(a, len(rows), chartHeight))
	if below.H < 7 || len(rows) == 0 {
		box, below = a.CutTop(a.H)
	}
	list := box.Box("Variables")
	box.Caption(screen.Muted.Text(variableOrders[v.order].name+" · "), position(v.cursor.Index, len(rows)))
	v.filter.Draw(box)
	if len(rows) == 0 {
		list.Notice(noMatch(v.filter))
		return
	}
	variableTable(s, rows, &v.cursor, true).Draw(list)
	if below.H > 0 {
		drawVariableCourse(below, s, rows[v.cursor.Index])
	}
}

func drawVariableCourse(box screen.Area, s *scene.Scene, state variableState) {
	variable := s.Problem().Variables[state.index]
	points := course(s.Run, func(f *session.Frame) float64 { return coordinate(f, state.index) })
	seen, chart := seenRange(s.Run, state.index, len(points)), overIterations(s)
	for _, bound := range []float64{variable.Min, variable.Max} {
		// A distant bound would flatten the curve.
		if seen.With(bound).Span() <= 3*seen.Span() && !math.IsInf(bound, 0) {
			line := []plot.Point{{X: 0, Y: bound}, {X: float64(max(s.Run.Last(), 5)), Y: bound}}
			chart.Series = append(chart.Series, plot.Series{Ink: screen.Warn, Points: line, Dotted: true})
		}
	}
	chart.Series = append(chart.Series, plot.Series{Ink: screen.Accent, Points: points, Glyph: "●"})
	chart.Draw(box.Box(variable.Name + " = " + words.Number(state.value, 12)))
	box.Caption(screen.Muted.Text(words.Limits(variable.Name, variable.Min, variable.Max)))
}

// seenRange returns the values that variable j takes at up to count iterations, spread over the run.
func seenRange(run *session.Run, j, count int) plot.Range {
	seen := plot.EmptyRange()
	for k := 0; k < len(run.Frames); k += max(len(run.Frames)/count, 1) {
		seen = seen.With(coordinate(run.Frames[k], j))
	}
	return seen
}

// variableTable lists variables: in full, or with the few columns of the overview.
func variableTable(s *scene.Scene, rows []variableState, cursor *screen.Cursor, full bool) screen.Table {
	outline, only := s.Problem().Variables, onlyIf(full)
	longest := nameWidth(len(rows), func(k int) string { return outline[rows[k].index].Name })
	bound := func(v float64) screen.Span {
		if math.IsInf(v, 0) {
			return screen.Faint.Text(words.Number(v, 1))
		}
		return screen.Muted.Text(words.Fit(v, 6))
	}
	return screen.Table{Rows: len(rows), Cursor: cursor, Columns: []screen.Column{
		{Title: "name", Width: min(longest, 10), Max: longest, Text: func(k int) screen.Span { return screen.Plain(outline[rows[k].index].Name) }},
		{Title: "value", Width: 11, Right: true, Text: func(k int) screen.Span { return screen.Default.Bold(words.Aligned(rows[k].value, 11)) }},
		{Title: "min", Width: 6, Right: true, Spare: 2, Text: func(k int) screen.Span { return bound(outline[rows[k].index].Min) }},
		{Width: 9, Max: 30, Draw: func(a screen.Area, k int) {
			v := outline[rows[k].index]
			plot.Gauge(a, rows[k].value, plot.Range{Min: v.Min, Max: v.Max}, seenRange(s.Run, rows[k].index, 32))
		}},
		{Title: "max", Width: 6, Spare: 2, Text: func(k int) screen.Span { return bound(outline[rows[k].index].Max) }},
		{Title: "step", Width: 8, Right: true, Text: func(k int) screen.Span { return orDot(rows[k].step, words.Size(rows[k].step)) }},
		{Title: "∇L", Width: only(8), Right: true, Text: func(k int) screen.Span { return screen.Plain(words.Size(rows[k].gradient)) }},
		{Title: "multiplier", Width: only(10), Right: true, Spare: 3, Text: func(k int) screen.Span {
			return orDot(rows[k].multiplier, words.Number(rows[k].multiplier, 4))
		}},
		{Title: "history", Width: 7, Max: min(3*len(s.Run.Frames), 60), Spare: 1, Draw: func(a screen.Area, k int) {
			timeline(s).Sparkline(a, screen.Accent, func(at int) float64 { return coordinate(s.Run.Frames[at], rows[k].index) })
		}},
	}}
}
