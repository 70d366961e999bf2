package plot

import (
	"math"
	"strconv"

	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
)

// Surface shows a matrix of values as a heat map, on a linear scale. Where there
// are more entries than cells, a cell shows the mean of its block.
type Surface struct {
	// Rows and Columns are the subscripts, which label the edges.
	Rows, Columns []float64
	// At returns an entry, or NaN for a gap, and whether it is to be marked.
	At   func(row, column int) (value float64, marked bool)
	Mark string // what a mark means, for the key
}

// patch is a block of entries.
type patch struct {
	sum           float64
	count, marked int
}

func (p patch) plus(other patch) patch {
	return patch{p.sum + other.sum, p.count + other.count, p.marked + other.marked}
}

func (p patch) mean() float64 { return p.sum / float64(p.count) }

// Draw draws the matrix, with its first row at the top, and a key below it.
func (m Surface) Draw(a screen.Area) {
	label := func(v float64) string { return shortExponent(strconv.FormatFloat(v, 'g', 6, 64)) }
	margin := max(len(label(m.Rows[0])), len(label(m.Rows[len(m.Rows)-1]))) + 1
	a, key := a.CutTop(a.H - 1)
	// A cell holds two patches, which are about square. A long, thin matrix is stretched.
	width, height := a.W-margin-1, 2*(a.H-1)
	if shape := float64(len(m.Columns)) / float64(len(m.Rows)); shape > 0.25 && shape < 4 {
		width = min(width, int(shape*float64(height)))
	}
	if width < 2 || height < 2 {
		return
	}
	a = a.Centered(margin+width, a.H)
	field := a.Sub(margin, 0, width, height/2)
	patches, values, marked := m.patches(width, height)
	for y := range field.H {
		for x := range field.W {
			drawPatches(field, x, y, patches[2*y*width+x], patches[(2*y+1)*width+x], values)
		}
	}
	a.Sub(0, 0, margin-1, 1).PrintRight(0, screen.Muted.Text(label(m.Rows[0])))
	a.Sub(0, field.H-1, margin-1, 1).PrintRight(0, screen.Muted.Text(label(m.Rows[len(m.Rows)-1])))
	a.PrintRight(field.H, screen.Muted.Text(label(m.Columns[len(m.Columns)-1])))
	a.Print(margin, field.H, screen.Muted.Text(label(m.Columns[0])))
	m.drawKey(key, values, marked)
}

// patches reduces or enlarges the matrix to width×height.
func (m Surface) patches(width, height int) (patches []patch, values Range, marked bool) {
	patches, values = make([]patch, width*height), EmptyRange()
	stretch := func(k, from, to int) (first, end int) { return k * from / to, max((k+1)*from/to, k*from/to+1) }
	for k := range patches {
		top, bottom := stretch(k/width, len(m.Rows), height)
		left, right := stretch(k%width, len(m.Columns), width)
		for row := top; row < bottom; row++ {
			for column := left; column < right; column++ {
				if value, mark := m.At(row, column); finite(value) {
					entry := patch{sum: value, count: 1}
					if mark {
						entry.marked, marked = 1, true
					}
					patches[k], values = patches[k].plus(entry), values.With(value)
				}
			}
		}
	}
	return patches, values, marked
}

// surfaceColor is cool below zero and warm above it, or warm from the least value on if none is negative.
func surfaceColor(value float64, values Range) screen.Color {
	switch {
	case !finite(value):
		return screen.Panel
	case values.Min >= 0 || values.Max <= 0:
		return screen.Warm.At(values.Fraction(value))
	case value < 0:
		return screen.Cool.At(value / values.Min)
	}
	return screen.Warm.At(value / values.Max)
}

func drawPatches(field screen.Area, x, y int, upper, lower patch, values Range) {
	both := upper.plus(lower)
	switch marked := 2*both.marked >= max(both.count, 1); {
	case field.Tinted() && marked:
		field.Set(x, y, "·", screen.Style{Paper: surfaceColor(both.mean(), values), Bold: true})
	case field.Tinted():
		field.Set(x, y, "▀", screen.Style{Ink: surfaceColor(upper.mean(), values), Paper: surfaceColor(lower.mean(), values)})
	case marked:
		field.Set(x, y, "·", screen.Style{Bold: true})
	case both.count > 0:
		level := 0
		if fraction := values.Fraction(both.mean()); fraction > 0 {
			level = int(math.Min(fraction*float64(len(shades)), float64(len(shades)-1)))
		}
		field.Set(x, y, shades[level], screen.Style{})
	}
}

func (m Surface) drawKey(a screen.Area, values Range, marked bool) {
	if values.Min > values.Max {
		return
	}
	label := func(v float64) string { return shortExponent(strconv.FormatFloat(v, 'g', 3, 64)) }
	line := screen.Line{screen.Muted.Text(label(values.Min) + " ")}
	for k := 0; k < screen.RampSteps && a.Tinted(); k++ {
		line = append(line, surfaceColor(values.At((float64(k)+0.5)/screen.RampSteps), values).Text("█"))
	}
	if !a.Tinted() {
		line = append(line, screen.Plain("░▒▓█"))
	}
	if line = append(line, screen.Muted.Text(" "+label(values.Max))); marked {
		line = append(line, screen.Default.Bold("   · "), screen.Muted.Text(m.Mark))
	}
	a.Print((a.W-line.Width())/2, 0, line...)
}
