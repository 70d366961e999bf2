package panes

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/tui/internal/family"
	"github.com/minconnlp/minconnlp-tui/tui/internal/plot"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
)

// vector is a value for each member of a family. All functions but value may be nil.
type vector struct {
	*family.Family
	value    func(item int) float64
	before   func(item int) float64 // at the iteration before
	bounds   func(item int) plot.Range
	activity func(item int) activity
}

// draw shows a matrix as a heat map, and another family against its subscript.
func (v vector) draw(box screen.Area, title string) {
	if v.Grid == nil {
		chart := v.chart(len(v.Members), func(k int) float64 { return v.Positions[k] }, nil)
		chart.Whole = v.Positions[0] == math.Round(v.Positions[0]) && v.Positions[len(v.Members)-1]-v.Positions[0] >= float64(len(v.Members)-1)
		chart.Draw(box.Box(title))
		return
	}
	plot.Surface{Rows: v.Grid.Rows, Columns: v.Grid.Columns, Mark: "at a bound", At: func(row, column int) (float64, bool) {
		item := v.Grid.Cells[row*len(v.Grid.Columns)+column]
		if item < 0 {
			return math.NaN(), false
		}
		return v.value(item), v.activity != nil && v.activity(item) != inactive
	}}.Draw(box.Box(title))
}

// drawAgainst pairs the members with those of another vector, as far as both go.
func (v vector) drawAgainst(box screen.Area, across vector) {
	var before func(int) float64
	if across.before != nil {
		before = func(k int) float64 { return across.before(across.Members[k]) }
	}
	count := min(len(v.Members), len(across.Members))
	chart := v.chart(count, func(k int) float64 { return across.value(across.Members[k]) }, before)
	first := plot.Point{X: across.value(across.Members[0]), Y: v.value(v.Members[0])}
	chart.Marks = append(chart.Marks, plot.Mark{Point: first, Span: screen.Accent.Bold("○")})
	chart.Draw(box.Box(v.Name + " against " + across.Name))
	box.Caption(screen.Muted.Text("○ is the first"))
}

// chart plots the first count members, with their bounds and as they were
// before. xBefore is nil if the horizontal positions do not change.
func (v vector) chart(count int, x, xBefore func(k int) float64) (chart plot.Chart) {
	const mostMarks = 40
	const noise = 1e-6 // members that differ by less, for their size, are drawn as equal
	points := func(x func(int) float64, y func(item int) float64) []plot.Point {
		points := make([]plot.Point, count)
		for k := range points {
			points[k] = plot.Point{X: x(k), Y: y(v.Members[k])}
		}
		return points
	}
	now, seen := points(x, v.value), plot.EmptyRange()
	for _, p := range now {
		if seen = seen.With(p.Y); count <= mostMarks {
			chart.Marks = append(chart.Marks, plot.Mark{Point: p, Span: screen.Accent.Text("•")})
		}
	}
	if v.before != nil {
		if xBefore == nil {
			xBefore = x
		}
		chart.Series = append(chart.Series, plot.Series{Name: "before", Ink: screen.Faint, Points: points(xBefore, v.before), Clipped: true})
	}
	name := "bounds"
	for _, side := range []func(plot.Range) float64{func(r plot.Range) float64 { return r.Min }, func(r plot.Range) float64 { return r.Max }} {
		near := false
		bounds := points(x, func(item int) float64 {
			if v.bounds == nil || !worthPlotting(side(v.bounds(item)), seen) {
				return math.NaN()
			}
			near = true
			return side(v.bounds(item))
		})
		if near {
			chart.Series, name = append(chart.Series, plot.Series{Name: name, Ink: screen.Warn, Points: bounds, Dotted: true}), ""
		}
	}
	if size := max(math.Abs(seen.Min), math.Abs(seen.Max)); seen.Span() < noise*size { // unseen marks widen the scale
		for _, y := range []float64{seen.Min - size/10, seen.Max + size/10} {
			chart.Marks = append(chart.Marks, plot.Mark{Point: plot.Point{X: now[0].X, Y: y}})
		}
	}
	chart.Series = append(chart.Series, plot.Series{Ink: screen.Accent, Points: now})
	return chart
}

// worthPlotting reports whether a bound is so near the values seen that it would not flatten their curve.
func worthPlotting(bound float64, seen plot.Range) bool {
	return !math.IsInf(bound, 0) && (seen.With(bound).Span() <= 3*seen.Span() || seen.Span() == 0)
}
