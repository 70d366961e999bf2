package plot

import (
	"math"
	"strconv"

	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
)

// heatScale is the largest entry, and how many decades below it the colours reach.
type heatScale struct{ largest, decades float64 }

var shades = [...]string{"░", "▒", "▓", "█"}

// HeatMap shows a symmetric matrix, given by the rows of its lower triangle.
// Entries are written out where there is room. Where there are more entries
// than cells, a cell shows the largest of its block.
type HeatMap struct {
	Lower [][]float64
	Name  func(i int) string
}

// Draw draws the matrix with a key below it.
func (m HeatMap) Draw(a screen.Area) {
	const numberWidth, nameWidth = 9, 8
	n := len(m.Lower)
	a, key := a.CutTop(a.H - 1)
	if n == 0 || a.H == 0 || a.W < 2 {
		return
	}
	if n <= a.H && nameWidth+2*n <= a.W {
		margin := 0
		for i := range n {
			margin = max(margin, min(screen.Width(m.Name(i))+1, nameWidth))
		}
		h := min(a.H/n, 3+a.H/24*2)
		w := min((a.W-margin)/n, max(4*h, numberWidth+1))
		if w < numberWidth {
			w = min(w, 2*h)
		}
		names, grid := a.Centered(margin+w*n, h*n).CutLeft(margin)
		blocks, scale := m.blocks(n)
		for i := range n {
			names.Sub(0, 0, margin-1, names.H).PrintRight(i*h+(h-1)/2, screen.Muted.Text(m.Name(i)))
			for j := range n {
				drawEntry(grid.Sub(j*w, i*h, w, h), blocks[i*n+j], scale, w >= numberWidth)
			}
		}
		if a.Tinted() || w < numberWidth {
			drawHeatKey(key, scale)
		}
		return
	}
	drawHeatKey(key, m.drawDense(a))
}

// drawDense gives each entry or block half a cell, or a whole one without colours.
func (m HeatMap) drawDense(a screen.Area) heatScale {
	side := min(a.W, 2*a.H)
	size := min(side, len(m.Lower))
	blocks, scale := m.blocks(size)
	at := func(x, y int) float64 { return blocks[min(y, side-1)*size/side*size+x*size/side] }
	a = a.Centered(side, (side+1)/2)
	for y := range a.H {
		for x := range a.W {
			upper, lower := at(x, 2*y), at(x, 2*y+1)
			if a.Tinted() {
				a.Set(x, y, "▀", screen.Style{Ink: heatColor(upper, scale), Paper: heatColor(lower, scale)})
			} else {
				drawEntry(a.Sub(x, y, 1, 1), max(math.Abs(upper), math.Abs(lower)), scale, false)
			}
		}
	}
	return scale
}

// blocks reduces the matrix to size×size entries.
func (m HeatMap) blocks(size int) (blocks []float64, scale heatScale) {
	n := len(m.Lower)
	blocks = make([]float64, size*size)
	block := make([]int, n)
	for i := range block {
		block[i] = i * size / n
	}
	for i, row := range m.Lower {
		for j, v := range row[:min(len(row), n)] {
			if at := block[i]*size + block[j]; math.Abs(v) > math.Abs(blocks[at]) && finite(v) {
				blocks[at], blocks[block[j]*size+block[i]] = v, v
				scale.largest = max(scale.largest, math.Abs(v))
			}
		}
	}
	// A badly scaled problem would show only its largest entry, so the colours reach the whole diagonal.
	const leastDecades, mostDecades = 4, 16
	scale.decades = leastDecades
	for i := range size {
		if v := math.Abs(blocks[i*size+i]); v > 0 {
			scale.decades = max(scale.decades, min(math.Ceil(math.Log10(scale.largest/v))+1, mostDecades))
		}
	}
	return blocks, scale
}

// heat returns 1 for the largest entry, and 0 or less for one too small to show.
func heat(v float64, scale heatScale) float64 {
	if v == 0 {
		return 0
	}
	return 1 + math.Log10(math.Abs(v)/scale.largest)/scale.decades
}

func heatColor(v float64, scale heatScale) screen.Color {
	switch h := heat(v, scale); {
	case h <= 0:
		return screen.Panel
	case v < 0:
		return screen.Cool.At(h)
	default:
		return screen.Warm.At(h)
	}
}

func drawEntry(a screen.Area, v float64, scale heatScale, numbered bool) {
	h := heat(v, scale)
	text := screen.Plain(shortExponent(strconv.FormatFloat(v, 'g', 3, 64)))
	switch {
	case a.Tinted() && h > 0.5:
		// Reverse video writes in the background's colour, which stands out on a strong one.
		text.Style = screen.Style{Ink: heatColor(v, scale), Reverse: true}
		a.Fill(" ", text.Style)
	case a.Tinted():
		a.Tint(heatColor(v, scale))
	case numbered:
		text.Style.Bold = h > 0.75
	case h > 0:
		a.Fill(shades[min(int(h*float64(len(shades))), len(shades)-1)], screen.Style{})
	default:
		a.Set(0, 0, "·", screen.Style{Ink: screen.Faint})
	}
	if numbered && a.Tinted() { // a gap keeps neighbours of one colour apart
		a.Sub(0, 0, 1, a.H).Restyle(func(style *screen.Style) { *style = screen.Style{} })
	}
	if numbered {
		a.Print((a.W+1-len(text.Text))/2, (a.H-1)/2, text)
	} else if v < 0 && h > 0 && a.W > 1 {
		a.Set(a.W/2, (a.H-1)/2, "-", text.Style)
	}
}

func drawHeatKey(a screen.Area, scale heatScale) {
	label := func(v float64) string { return shortExponent(strconv.FormatFloat(v, 'g', 2, 64)) }
	line := screen.Line{screen.Muted.Text("size " + label(scale.largest*math.Pow(10, -scale.decades)) + " "), screen.Plain("░▒▓█")}
	if a.Tinted() {
		line = screen.Line{screen.Muted.Text(label(-scale.largest) + " ")}
		for k := -screen.RampSteps + 1; k < screen.RampSteps; k += 2 {
			ramp := screen.Warm
			if k < 0 {
				ramp = screen.Cool
			}
			line = append(line, ramp.At(math.Abs(float64(k))/screen.RampSteps).Text("█"))
		}
	}
	line = append(line, screen.Muted.Text(" "+label(scale.largest)+", log scale"))
	a.Print((a.W-line.Width())/2, 0, line...)
}
