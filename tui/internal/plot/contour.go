package plot

import (
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
)

// Grid holds a function's values at evenly spaced points that span a window,
// row by row from the top. It has at least two rows and two columns.
type Grid struct {
	Columns, Rows int
	Values        []float64
}

// at interpolates at fractions of the width and the height.
func (g Grid) at(across, down float64) float64 {
	x, y := across*float64(g.Columns-1), down*float64(g.Rows-1)
	i, j := min(int(x), g.Columns-2), min(int(y), g.Rows-2)
	x, y = x-float64(i), y-float64(j)
	v := g.Values[j*g.Columns+i:]
	return (v[0]*(1-x)+v[1]*x)*(1-y) + (v[g.Columns]*(1-x)+v[g.Columns+1]*x)*y
}

// Boundary is a constraint or a bound over a window. Its margin is negative on the forbidden side.
type Boundary struct {
	Name     string
	Margin   Grid
	Equality bool // only the curve itself is allowed, so neither side is shaded
}

// Window is the part of the plane that a map shows.
type Window struct{ X, Y Range }

type ground uint8

const (
	feasible ground = iota
	infeasible
	undefined
)

type label struct {
	x, y int
	text string
}

// Terrain is the slow part of a map, made once for a window and a size: the
// contours, the boundaries and the ground between them.
type Terrain struct {
	Window               Window
	columns, rows        int
	contours, boundaries *dots
	ground               []ground
	labels               []label
	flat                 bool
}

// NewTerrain traces an objective, for which less is better, and the boundaries,
// for a field of columns×rows cells.
func NewTerrain(window Window, columns, rows int, objective Grid, boundaries []Boundary) *Terrain {
	t := &Terrain{
		Window: window, columns: columns, rows: rows,
		contours: newDots(columns, rows), boundaries: newDots(columns, rows), ground: make([]ground, columns*rows),
	}
	levels := contourLevels(objective, min(max(rows/3, 5), 11))
	t.flat = len(levels) == 0
	trace(t.contours, objective, levels, func(x, y, level int) {
		if !t.contours.touches(x, y) { // dotted, so that a boundary stands out without colour too
			t.contours.set(x, y, screen.Contour.At(float64(level)/float64(len(levels))))
		}
	})
	t.shade(objective, false)
	for _, boundary := range boundaries {
		var cells []label
		trace(t.boundaries, boundary.Margin, []float64{0}, func(x, y, _ int) {
			t.boundaries.set(x, y, screen.Warn)
			cells = append(cells, label{x / dotsAcross, y / dotsDown, boundary.Name})
		})
		t.name(cells)
		t.shade(boundary.Margin, !boundary.Equality)
	}
	return t
}

// Flat reports whether the objective has no contours in the window.
func (t *Terrain) Flat() bool { return t.flat }

// contourLevels picks levels by the area below them, closer together near the
// best value. That suits any function, however steep.
func contourLevels(g Grid, count int) []float64 {
	values := slices.DeleteFunc(slices.Clone(g.Values), func(v float64) bool { return !finite(v) })
	slices.Sort(values)
	if len(values) == 0 || values[len(values)-1]-values[0] <= 1e-14*math.Abs(values[0]) {
		return nil
	}
	levels := make([]float64, count)
	for k := range levels {
		levels[k] = values[int(math.Pow((float64(k)+0.7)/(float64(count)+0.2), 1.7)*float64(len(values)))]
	}
	return slices.Compact(levels)
}

// trace calls mark for each dot at which the function crosses a level.
func trace(layer *dots, g Grid, levels []float64, mark func(x, y, level int)) {
	above, row := make([]int, layer.w), make([]int, layer.w)
	for y := range layer.h {
		for x := range row {
			row[x] = -1
			if v := g.at(float64(x)/float64(layer.w-1), float64(y)/float64(layer.h-1)); finite(v) {
				row[x], _ = slices.BinarySearch(levels, v)
			}
			switch band := row[x]; {
			case band < 0:
			case x > 0 && row[x-1] >= 0 && row[x-1] != band:
				mark(x, y, min(band, row[x-1]))
			case y > 0 && above[x] >= 0 && above[x] != band:
				mark(x, y, min(band, above[x]))
			}
		}
		above, row = row, above
	}
}

// shade marks the cells where a function has no value and, if it forbids, where it is negative.
func (t *Terrain) shade(g Grid, forbids bool) {
	for cell := range t.ground {
		v := g.at((float64(cell%t.columns)+0.5)/float64(t.columns), (float64(cell/t.columns)+0.5)/float64(t.rows))
		switch {
		case !finite(v):
			t.ground[cell] = max(t.ground[cell], undefined)
		case forbids && v < 0:
			t.ground[cell] = infeasible
		}
	}
}

// name labels a boundary at one of its cells that is clear of earlier labels.
func (t *Terrain) name(cells []label) {
	for _, tenth := range []int{1, 9, 3, 7, 5} {
		if len(cells) == 0 || len(t.labels) >= t.rows/2 {
			return
		}
		l := cells[len(cells)*tenth/10]
		width := screen.Width(l.text)
		l.x = max(min(l.x+1, t.columns-width), 0)
		if !slices.ContainsFunc(t.labels, func(o label) bool {
			return o.y == l.y && o.x <= l.x+width && l.x <= o.x+screen.Width(o.text)
		}) {
			t.labels = append(t.labels, l)
			return
		}
	}
}

func (t *Terrain) draw(field screen.Area) {
	for cell, g := range t.ground {
		x, y := cell%t.columns, cell/t.columns
		switch {
		case g == infeasible && field.Tinted():
			field.Set(x, y, " ", screen.Style{Paper: screen.Shade})
		case g == infeasible:
			field.Set(x, y, "░", screen.Style{Ink: screen.Faint})
		case g == undefined && (x+y)%2 == 0:
			field.Set(x, y, "×", screen.Style{Ink: screen.Faint})
		}
		if bits := t.contours.bits[cell]; bits != 0 && g == feasible {
			field.Set(x, y, brailleGlyphs[bits], screen.Style{Ink: t.contours.inks[cell]})
		} else if bits != 0 && field.Tinted() {
			field.Set(x, y, brailleGlyphs[bits], screen.Style{Ink: screen.Faint})
		}
	}
	t.boundaries.draw(field)
}

func (t *Terrain) drawLabels(field screen.Area) {
	for _, l := range t.labels {
		field.Print(l.x, l.y, screen.Warn.Bold(l.text))
	}
}
