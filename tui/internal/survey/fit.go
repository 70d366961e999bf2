package survey

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/tui/internal/plot"
)

// Fit returns a window that shows a path with its surroundings, for a field of
// columns×rows cells. Where the two ranges are alike they get the same scale, so
// that a circle looks like one.
func Fit(path []plot.Point, across, up engine.VariableOutline, columns, rows int) plot.Window {
	xs, ys := plot.EmptyRange(), plot.EmptyRange()
	for _, p := range path {
		xs, ys = xs.With(p.X), ys.With(p.Y)
	}
	xs, ys = surround(xs, across), surround(ys, up)
	const mostStretch = 3
	switch stretch := ys.Span() / xs.Span() * float64(columns) / float64(2*rows); {
	case stretch > 1 && stretch <= mostStretch:
		xs = widen(xs, xs.Span()*(stretch-1)/2)
	case stretch < 1 && stretch >= 1.0/mostStretch:
		ys = widen(ys, ys.Span()*(1/stretch-1)/2)
	}
	return plot.Window{X: xs.Drawable(), Y: ys.Drawable()}
}

// surround adds a margin to the values seen, but little of what lies beyond the bounds.
func surround(seen plot.Range, v engine.VariableOutline) plot.Range {
	if seen.Min > seen.Max {
		return seen.Drawable()
	}
	size := max(math.Abs(seen.Min), math.Abs(seen.Max))
	margin := max(0.35*seen.Span(), 0.15*size)
	if seen.Span() == 0 {
		margin = 1.5 * size
	}
	if margin == 0 {
		margin = 2
	}
	r := widen(seen, margin)
	if inside := (plot.Range{Min: max(r.Min, v.Min), Max: min(r.Max, v.Max)}); inside.Span() > 0 {
		beyond := widen(inside, inside.Span()/10)
		r = plot.Range{Min: max(r.Min, beyond.Min), Max: min(r.Max, beyond.Max)}
	}
	return r.Drawable()
}

func widen(r plot.Range, by float64) plot.Range { return plot.Range{Min: r.Min - by, Max: r.Max + by} }
