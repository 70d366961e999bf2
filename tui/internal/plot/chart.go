package plot

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
)

// Series is one curve of a chart.
type Series struct {
	Name   string // for the legend; empty leaves it out
	Ink    screen.Color
	Points []Point
	Dotted bool
	// Scattered shows the points without lines between them.
	Scattered bool
	// Clipped leaves the scales to the other curves and the marks.
	Clipped bool
	// Glyph marks the curve in the legend and at the chart's cursor, or else at
	// its end, so that colour is not needed to tell curves apart.
	Glyph string
}

// Mark is a glyph at a point.
type Mark struct {
	Point
	screen.Span
}

// Chart plots curves against axes. Points that are not finite leave gaps.
type Chart struct {
	Series []Series
	Marks  []Mark
	// Log makes the vertical scale logarithmic. Zero lies on the lower edge.
	Log bool
	// Whole keeps the ticks of X at whole numbers.
	Whole bool
	// Counted says that X counts iterations. Cursor is then the selected one,
	// or -1, and Choose takes the one clicked.
	Counted bool
	Cursor  int
	Choose  func(k int)
}

// Draw draws the legend, the axes and the curves.
func (c Chart) Draw(a screen.Area) {
	if legend := c.legend(a.W); len(legend) > 0 && a.H > len(legend)+3 {
		for y, line := range legend {
			a.PrintRight(y, line...)
		}
		_, a = a.CutTop(len(legend))
	}
	xs, ys := c.ranges()
	rows := max((a.H-1)/2, 2)
	yTicks, least := ys.ticks(min(rows, 8), 0), 0.0
	if len(yTicks) < 2 { // one label gives no scale
		yTicks = ys.ticks(2*rows, 0)
	}
	if c.Log {
		yTicks = ys.decades(rows)
	}
	if c.Counted || c.Whole {
		least = 1
	}
	field := drawAxes(a, xs, ys, yTicks, least)
	if field.W < 2 || field.H < 1 {
		return
	}
	layer := newDots(field.W, field.H)
	place := func(p Point) Point {
		if c.Log && p.Y >= 0 {
			p.Y = max(math.Log10(p.Y), ys.Min)
		}
		return layer.place(xs, ys, p)
	}
	if c.Counted && c.Cursor >= 0 {
		if x, _ := layer.cellOf(Point{place(Point{X: float64(c.Cursor)}).X, 0}); x >= 0 {
			field.Sub(x, 0, 1, field.H).Fill("│", screen.Style{Ink: screen.Faint})
		}
	}
	for _, s := range c.Series {
		s.trace(layer, place)
	}
	layer.draw(field)
	for _, mark := range append(c.glyphs(), c.Marks...) {
		if x, y := layer.cellOf(place(mark.Point)); x >= 0 {
			field.Print(min(x, field.W-screen.Width(mark.Text)), y, mark.Span)
		}
	}
	if c.Choose != nil {
		field.OnClick(func(x, _ int) { c.Choose(round(xs.At(float64(x) / float64(field.W-1)))) })
		field.OnWheel(func(rows int) { c.Choose(c.Cursor + rows) })
	}
}

func (d *dots) place(xs, ys Range, p Point) Point {
	return Point{xs.Fraction(p.X) * float64(d.w-1), (1 - ys.Fraction(p.Y)) * float64(d.h-1)}
}

func (s Series) trace(layer *dots, place func(Point) Point) {
	stride := 1
	if s.Dotted {
		stride = 3
	}
	previous := Point{math.NaN(), math.NaN()}
	for _, p := range s.Points {
		at := place(p)
		if !finite(previous.Y) || s.Scattered {
			previous = at
		}
		layer.line(previous, at, stride, s.Ink)
		previous = at
	}
}

func (c Chart) glyphs() []Mark {
	var marks []Mark
	for _, s := range c.Series {
		if s.Glyph == "" || len(s.Points) == 0 {
			continue
		}
		k := len(s.Points) - 1
		if c.Cursor >= 0 {
			k = min(k, c.Cursor)
		}
		marks = append(marks, Mark{s.Points[k], s.Ink.Bold(s.Glyph)})
	}
	return marks
}

func (c Chart) legend(width int) []screen.Line {
	var lines []screen.Line
	for _, s := range c.Series {
		if s.Name == "" {
			continue
		}
		glyph := s.Glyph
		switch {
		case glyph != "":
		case s.Scattered:
			glyph = "⠂"
		case s.Dotted:
			glyph = "┄"
		default:
			glyph = "─"
		}
		entry := screen.Line{s.Ink.Bold(" " + glyph), screen.Muted.Text(" " + s.Name + " ")}
		if last := len(lines) - 1; last >= 0 && lines[last].Width()+entry.Width() <= width {
			lines[last] = append(lines[last], entry...)
		} else {
			lines = append(lines, entry)
		}
	}
	return lines
}

func (c Chart) ranges() (xs, ys Range) {
	xs, ys = EmptyRange(), EmptyRange()
	zero := false
	include := func(p Point) {
		xs = xs.With(p.X)
		if zero = zero || p.Y == 0; !c.Log || p.Y > 0 {
			ys = ys.With(p.Y)
		}
	}
	for _, s := range c.Series {
		if s.Clipped {
			continue
		}
		for _, p := range s.Points {
			include(p)
		}
	}
	for _, mark := range c.Marks {
		include(mark.Point)
	}
	if c.Counted {
		xs = xs.With(0).With(5)
	}
	if !c.Log {
		return xs.Drawable(), ys.Drawable()
	}
	if ys.Min > ys.Max {
		ys = Range{1, 1}
	}
	// Nothing is learnt from the decades far below rounding error.
	top := math.Floor(math.Log10(ys.Max)) + 1
	bottom := max(math.Floor(math.Log10(ys.Min)), min(top-18, -16))
	if zero {
		bottom--
	}
	return xs.Drawable(), Range{bottom, top}
}

// drawAxes labels the left and lower edges, and returns the field between them.
func drawAxes(a screen.Area, xs, ys Range, yTicks []tick, leastX float64) screen.Area {
	margin := 0
	for _, t := range yTicks {
		margin = max(margin, len(t.label))
	}
	return drawAxesAt(a, margin, xs, ys, yTicks, leastX)
}

func drawAxesAt(a screen.Area, margin int, xs, ys Range, yTicks []tick, leastX float64) screen.Area {
	field := a.Sub(margin+1, 0, a.W-margin-2, a.H-1)
	rule := screen.Style{Ink: screen.Faint}
	a.Sub(margin, 0, 1, field.H).Fill("│", rule)
	for _, t := range yTicks {
		y := round((1-ys.Fraction(t.at))*float64(field.H*dotsDown-1)) / dotsDown
		if y < field.H {
			label := a.Row(y).Sub(0, 0, margin, 1)
			label.Fill(" ", rule)
			label.PrintRight(0, screen.Muted.Text(t.label))
			a.Set(margin, y, "┤", rule)
		}
	}
	free := 0
	for _, t := range xs.ticks(max(field.W/8, 2), leastX) {
		x := margin + 1 + round(xs.Fraction(t.at)*float64(field.W*dotsAcross-1))/dotsAcross - len(t.label)/2
		if x = min(x, a.W-len(t.label)); x >= free {
			free = a.Print(x, a.H-1, screen.Muted.Text(t.label)) + 1
		}
	}
	return field
}
