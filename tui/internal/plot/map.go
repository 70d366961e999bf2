package plot

import "github.com/minconnlp/minconnlp-tui/tui/internal/screen"

// mapMargin is the width of a map's vertical labels. It is fixed, so that
// panning does not change the size of the field.
const mapMargin = 7

// MapField returns the part of an area that a [Map] fills with its terrain.
func MapField(a screen.Area) screen.Area { return a.Sub(mapMargin+1, 0, a.W-mapMargin-2, a.H-1) }

// Map shows a path over a terrain.
type Map struct {
	Window   Window
	Terrain  *Terrain // may be nil
	Path     []Point
	Selected int // the path beyond it is dotted
}

// Draw draws the axes, the terrain and the path.
func (m Map) Draw(a screen.Area) {
	field := drawAxesAt(a, mapMargin, m.Window.X, m.Window.Y, m.Window.Y.ticks(max(a.H/4, 3), 0), 0)
	if m.Terrain != nil {
		m.Terrain.draw(field)
	}
	if len(m.Path) == 0 {
		return
	}
	layer := newDots(field.W, field.H)
	place := func(p Point) Point { return layer.place(m.Window.X, m.Window.Y, p) }
	Series{Ink: screen.Muted, Points: m.Path[m.Selected:], Dotted: true}.trace(layer, place)
	for _, shift := range []Point{{}, {X: 1}, {Y: 1}} { // a thick line stands out among the contours
		Series{Ink: screen.Good, Points: m.Path[:m.Selected+1]}.trace(layer, func(p Point) Point {
			return Point{place(p).X + shift.X, place(p).Y + shift.Y}
		})
	}
	layer.draw(field)
	if m.Terrain != nil {
		m.Terrain.drawLabels(field)
	}
	mark := func(k int, glyph string, ink screen.Color) {
		x, y := layer.cellOf(place(m.Path[k]))
		field.Set(x, y, glyph, screen.Style{Ink: ink, Bold: true})
	}
	for k := range m.Path {
		if k > m.Selected {
			mark(k, "·", screen.Muted)
		}
	}
	for k := range m.Selected {
		mark(k, "●", screen.Good)
	}
	mark(0, "○", screen.Good)
	mark(m.Selected, "◉", screen.Default)
}
