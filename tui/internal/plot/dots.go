// Package plot draws charts, gauges, heat maps and contour maps on a screen area.
package plot

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
)

// A braille cell has this many dots across and down. They are about square.
const (
	dotsAcross = 2
	dotsDown   = 4
)

var dotBits = [dotsDown][dotsAcross]uint8{{0x01, 0x08}, {0x02, 0x10}, {0x04, 0x20}, {0x40, 0x80}}

var brailleGlyphs = func() (glyphs [256]string) {
	for bits := range glyphs {
		glyphs[bits] = string(rune(0x2800 + bits))
	}
	return glyphs
}()

// dots is a layer of braille dots. A cell takes the colour of its latest dot.
type dots struct {
	w, h int // in dots
	bits []uint8
	inks []screen.Color
}

func newDots(columns, rows int) *dots {
	return &dots{columns * dotsAcross, rows * dotsDown, make([]uint8, columns*rows), make([]screen.Color, columns*rows)}
}

func (d *dots) set(x, y int, ink screen.Color) {
	if x >= 0 && x < d.w && y >= 0 && y < d.h {
		cell := y/dotsDown*(d.w/dotsAcross) + x/dotsAcross
		d.bits[cell] |= dotBits[y%dotsDown][x%dotsAcross]
		d.inks[cell] = ink
	}
}

// touches reports whether a dot next to a place is set.
func (d *dots) touches(x, y int) bool {
	for j := max(y-1, 0); j <= min(y+1, d.h-1); j++ {
		for i := max(x-1, 0); i <= min(x+1, d.w-1); i++ {
			if d.bits[j/dotsDown*(d.w/dotsAcross)+i/dotsAcross]&dotBits[j%dotsDown][i%dotsAcross] != 0 {
				return true
			}
		}
	}
	return false
}

// line joins two points given in dots, setting every stride-th dot.
func (d *dots) line(from, to Point, stride int, ink screen.Color) {
	from, to, ok := clip(from, to, float64(d.w), float64(d.h))
	if !ok {
		return
	}
	dx, dy := to.X-from.X, to.Y-from.Y
	steps := max(math.Ceil(max(math.Abs(dx), math.Abs(dy))), 1)
	for k := 0.0; k <= steps; k++ {
		x, y := round(from.X+dx*k/steps), round(from.Y+dy*k/steps)
		along := x
		if math.Abs(dy) > math.Abs(dx) {
			along = y
		}
		if along%stride == 0 {
			d.set(x, y, ink)
		}
	}
}

// clip cuts a segment to just beyond the w×h box, by Liang and Barsky's method.
func clip(from, to Point, w, h float64) (Point, Point, bool) {
	dx, dy := to.X-from.X, to.Y-from.Y
	if !finite(dx) || !finite(dy) {
		return from, to, false
	}
	enter, leave := 0.0, 1.0
	for _, edge := range [4][2]float64{{-dx, from.X + 1}, {dx, w - from.X}, {-dy, from.Y + 1}, {dy, h - from.Y}} {
		switch toward, room := edge[0], edge[1]; {
		case toward < 0:
			enter = max(enter, room/toward)
		case toward > 0:
			leave = min(leave, room/toward)
		case room < 0:
			return from, to, false
		}
	}
	// Rounding can leave a very long segment's ends far outside.
	at := func(t float64) Point { return Point{min(max(from.X+t*dx, -1), w), min(max(from.Y+t*dy, -1), h)} }
	return at(enter), at(leave), enter <= leave
}

// draw shows the cells that have dots, and leaves the others as they are.
func (d *dots) draw(a screen.Area) {
	columns := d.w / dotsAcross
	for cell, bits := range d.bits {
		if bits != 0 {
			a.Set(cell%columns, cell/columns, brailleGlyphs[bits], screen.Style{Ink: d.inks[cell]})
		}
	}
}

// cellOf returns the cell of a point given in dots, or -1, -1 for one outside.
func (d *dots) cellOf(p Point) (x, y int) {
	if !(p.X > -0.5 && p.X < float64(d.w)-0.5 && p.Y > -0.5 && p.Y < float64(d.h)-0.5) {
		return -1, -1
	}
	return round(p.X) / dotsAcross, round(p.Y) / dotsDown
}

func round(v float64) int { return int(math.Round(v)) }

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
