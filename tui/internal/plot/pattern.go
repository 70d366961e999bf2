package plot

import "github.com/minconnlp/minconnlp-tui/tui/internal/screen"

// Pattern is where a sparse matrix has entries, drawn for a field of one size.
type Pattern struct {
	layer *dots
	rows  int
}

// NewPattern draws a matrix that is given in compressed rows, with its first row at the top.
func NewPattern(rowStart, entries []int, columns, width, height int) Pattern {
	p := Pattern{newDots(width, height), len(rowStart) - 1}
	for i := range p.rows {
		top, bottom := span(i, p.rows, p.layer.h)
		for _, j := range entries[rowStart[i]:rowStart[i+1]] {
			left, right := span(j, columns, p.layer.w)
			for y := top; y < bottom; y++ {
				for x := left; x < right; x++ {
					p.layer.set(x, y, screen.Accent)
				}
			}
		}
	}
	return p
}

// span returns the dots that item k of count takes of size, with a gap after it where there is room.
func span(k, count, size int) (first, end int) {
	first, end = k*size/count, (k+1)*size/count
	if end-first > 2 {
		end--
	}
	return first, max(end, first+1)
}

// Line returns the line of the field on which a row of the matrix begins.
func (p Pattern) Line(row int) int { return row * p.layer.h / p.rows / dotsDown }

// Draw draws the pattern, and a cross in the margin of each line that has a marked row.
func (p Pattern) Draw(field, margin screen.Area, marked func(row int) bool) {
	p.layer.draw(field)
	for row, next := 0, 0; row < p.rows; row++ {
		top, bottom := span(row, p.rows, p.layer.h)
		if last := (bottom - 1) / dotsDown; last >= next && marked(row) {
			for y := top / dotsDown; y <= last; y++ {
				margin.Set(0, y, "✗", screen.Style{Ink: screen.Bad, Bold: true})
				field.Row(y).Restyle(func(style *screen.Style) { style.Ink = screen.Bad })
			}
			next = last + 1
		}
	}
}
