package plot

import "github.com/minconnlp/minconnlp-tui/tui/internal/screen"

// Timeline spreads iterations over the columns of a one-row strip.
type Timeline struct {
	Count    int // of iterations
	Selected int
}

// Span returns the first and last iteration of column x, in a strip w wide. A
// short run leaves columns at the right empty, where ok is false.
func (t Timeline) Span(x, w int) (first, last int, ok bool) {
	if t.Count <= w {
		k := x / min(w/max(t.Count, 1), 3)
		return k, k, k < t.Count
	}
	return x * t.Count / w, (x+1)*t.Count/w - 1, true
}

// Draw draws a glyph for each column, and lights up the selected iteration's.
func (t Timeline) Draw(a screen.Area, glyph func(first, last int) screen.Span) {
	for x := range a.W {
		first, last, ok := t.Span(x, a.W)
		if !ok {
			return
		}
		span := glyph(first, last)
		if first <= t.Selected && t.Selected <= last {
			span.Style = screen.Style{Bold: true}
		}
		a.Set(x, 0, span.Text, span.Style)
	}
}

var bars = [...]string{"▁", "▂", "▃", "▄", "▅", "▆", "▇"}

// Sparkline draws a value's course, from the least to the greatest shown.
func (t Timeline) Sparkline(a screen.Area, ink screen.Color, value func(k int) float64) {
	values := EmptyRange()
	for x := range a.W {
		if first, _, ok := t.Span(x, a.W); ok {
			values = values.With(value(first))
		}
	}
	t.Draw(a, func(first, _ int) screen.Span {
		switch v := value(first); {
		case !finite(v):
			return screen.Faint.Text("·")
		case !finite(values.Fraction(v)):
			return ink.Text(bars[0])
		default:
			return ink.Text(bars[round(values.Fraction(v)*float64(len(bars)-1))])
		}
	})
}

// Gauge shows where a value lies between its bounds. A missing bound is an open
// end, and seen, the values that the variable has had, then sets the scale.
func Gauge(a screen.Area, value float64, bounds, seen Range) {
	a.Fill("─", screen.Style{Ink: screen.Faint})
	scale := seen.With(value).With(bounds.Min).With(bounds.Max).Drawable()
	pad := scale.Span() / 4
	end := func(x int, bound float64, glyph string, edge *float64, outward float64) {
		if finite(bound) {
			a.Set(x, 0, glyph, screen.Style{Ink: screen.Muted})
			*edge = bound
			return
		}
		a.Set(x, 0, "┄", screen.Style{Ink: screen.Faint})
		*edge += outward
	}
	end(0, bounds.Min, "├", &scale.Min, -pad)
	end(a.W-1, bounds.Max, "┤", &scale.Max, pad)
	switch fraction := scale.Fraction(value); {
	case value == bounds.Min:
		a.Set(0, 0, "◆", screen.Style{Ink: screen.Warn})
	case value == bounds.Max:
		a.Set(a.W-1, 0, "◆", screen.Style{Ink: screen.Warn})
	case finite(fraction):
		a.Set(1+round(min(max(fraction, 0), 1)*float64(a.W-3)), 0, "●", screen.Style{Ink: screen.Accent})
	}
}
