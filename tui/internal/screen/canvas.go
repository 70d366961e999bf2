// Package screen is the grid of cells that the explorer draws on. Drawing is
// clipped and text is made harmless on the way in, so no view can overflow its
// place or send the terminal a command.
package screen

import (
	"image"
	"slices"
	"strings"
)

// cell holds one grapheme. The cell after a wide one has empty text.
type cell struct {
	text  string
	style Style
}

// zone is a part of the screen that answers the mouse.
type zone struct {
	image.Rectangle
	click func(x, y int)
	wheel func(rows int)
}

// Canvas is one frame.
type Canvas struct {
	theme         *Theme
	width, height int
	cells         []cell
	zones         []zone
}

// Reset blanks the canvas for a new frame, and returns the whole of it.
func (c *Canvas) Reset(width, height int, theme *Theme) Area {
	c.theme, c.width, c.height = theme, max(width, 0), max(height, 0)
	c.cells = slices.Grow(c.cells[:0], c.width*c.height)[:c.width*c.height]
	for i := range c.cells {
		c.cells[i] = cell{text: " "}
	}
	c.zones = c.zones[:0]
	return Area{canvas: c, W: c.width, H: c.height}
}

// put sets a cell, and blanks the other half of a wide grapheme that it cuts.
func (c *Canvas) put(x, y int, text string, style Style) {
	row := c.cells[y*c.width : (y+1)*c.width]
	if row[x].text == "" && text != "" && x > 0 {
		row[x-1].text = " "
	}
	if x+1 < len(row) && row[x+1].text == "" {
		row[x+1].text = " "
	}
	if style.Paper == Default {
		style.Paper = row[x].style.Paper
	}
	row[x] = cell{text, style}
}

// String returns the frame with its escape sequences.
func (c *Canvas) String() string {
	const reset = "\x1b[m"
	var b strings.Builder
	b.Grow(4 * len(c.cells))
	for y := range c.height {
		if y > 0 {
			b.WriteByte('\n')
		}
		var current Style
		for _, cell := range c.cells[y*c.width : (y+1)*c.width] {
			sameBlank := cell.text == " " && cell.style.Paper == current.Paper && !cell.style.Reverse && !current.Reverse
			if cell.style != current && !sameBlank {
				if current != (Style{}) {
					b.WriteString(reset)
				}
				current = cell.style
				b.WriteString(c.theme.opener(current))
			}
			b.WriteString(cell.text)
		}
		if current != (Style{}) {
			b.WriteString(reset)
		}
	}
	return b.String()
}

// Click passes a click to whatever was drawn last at that place and takes clicks.
func (c *Canvas) Click(x, y int) {
	for _, z := range slices.Backward(c.zones) {
		if z.click != nil && image.Pt(x, y).In(z.Rectangle) {
			z.click(x-z.Min.X, y-z.Min.Y)
			return
		}
	}
}

// Wheel is [Canvas.Click] for a turn of the wheel: rows is positive downwards.
func (c *Canvas) Wheel(x, y, rows int) {
	for _, z := range slices.Backward(c.zones) {
		if z.wheel != nil && image.Pt(x, y).In(z.Rectangle) {
			z.wheel(rows)
			return
		}
	}
}
