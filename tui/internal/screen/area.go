package screen

import (
	"image"

	"github.com/charmbracelet/lipgloss"
)

// Area is a rectangle of a canvas, with coordinates of its own.
type Area struct {
	canvas *Canvas
	x, y   int
	W, H   int
}

// Sub returns a part of the area, cut to fit.
func (a Area) Sub(x, y, w, h int) Area {
	x, y = min(max(x, 0), a.W), min(max(y, 0), a.H)
	return Area{a.canvas, a.x + x, a.y + y, min(max(w, 0), a.W-x), min(max(h, 0), a.H-y)}
}

// Row returns row y, which is empty if the area has none.
func (a Area) Row(y int) Area {
	if y < 0 {
		return a.Sub(0, 0, a.W, 0)
	}
	return a.Sub(0, y, a.W, 1)
}

// CutLeft splits the area after w columns.
func (a Area) CutLeft(w int) (left, right Area) {
	left = a.Sub(0, 0, w, a.H)
	return left, a.Sub(left.W, 0, a.W, a.H)
}

// CutTop splits the area after h rows.
func (a Area) CutTop(h int) (top, bottom Area) {
	top = a.Sub(0, 0, a.W, h)
	return top, a.Sub(0, top.H, a.W, a.H)
}

// Inset returns the area less a margin on its left and right.
func (a Area) Inset(margin int) Area { return a.Sub(margin, 0, a.W-2*margin, a.H) }

// Centered returns a part of the given size in the middle.
func (a Area) Centered(w, h int) Area { return a.Sub((a.W-w)/2, (a.H-h)/2, w, h) }

// Tinted reports whether backgrounds and ramps show on this terminal.
func (a Area) Tinted() bool { return a.canvas.theme.Tinted() }

// Set draws one of the program's own narrow glyphs.
func (a Area) Set(x, y int, glyph string, style Style) {
	if x >= 0 && x < a.W && y >= 0 && y < a.H {
		a.canvas.put(a.x+x, a.y+y, glyph, style)
	}
}

// Fill draws the glyph everywhere.
func (a Area) Fill(glyph string, style Style) {
	for y := range a.H {
		for x := range a.W {
			a.canvas.put(a.x+x, a.y+y, glyph, style)
		}
	}
}

// Restyle changes the style of all that has been drawn in the area.
func (a Area) Restyle(change func(*Style)) {
	for y := range a.H {
		for x := range a.W {
			change(&a.canvas.cells[(a.y+y)*a.canvas.width+a.x+x].style)
		}
	}
}

// Tint sets the background.
func (a Area) Tint(paper Color) { a.Restyle(func(s *Style) { s.Paper = paper }) }

// Print draws spans from column x of row y, ending in an ellipsis if they do
// not fit, and returns the column after them.
func (a Area) Print(x, y int, spans ...Span) int {
	if y < 0 || y >= a.H {
		return x
	}
	x = max(x, 0)
	start := x
	for _, span := range spans {
		for text, width := range graphemes(span.Text) {
			if x+width > a.W {
				if start < a.W && text != " " {
					a.Set(a.W-1, y, "…", span.Style)
				}
				if text != " " {
					return a.W
				}
				continue
			}
			a.canvas.put(a.x+x, a.y+y, text, span.Style)
			if width == 2 {
				a.canvas.put(a.x+x+1, a.y+y, "", span.Style)
			}
			x += width
		}
	}
	return x
}

// PrintRight draws spans against the right edge, and returns their first column.
func (a Area) PrintRight(y int, spans ...Span) int {
	x := max(a.W-Line(spans).Width(), 0)
	a.Print(x, y, spans...)
	return x
}

// Lines draws lines from the top. If some are left over, the last row says so.
func (a Area) Lines(lines []Line) {
	for y, line := range lines[:min(len(lines), a.H)] {
		end := a.Print(0, y, line...)
		if y == a.H-1 && len(lines) > a.H {
			a.Set(min(end, a.W-1), y, "…", Style{Ink: Muted})
		}
	}
}

// Notice draws a muted message in the middle, in place of what is not there.
func (a Area) Notice(message string) {
	lines := Wrap(min(a.W-2, 64), Muted.Text(message))
	for k, line := range lines {
		a.Print((a.W-line.Width())/2, max(a.H-len(lines), 0)/2+k, line...)
	}
}

// Box draws a frame with a title, and returns the area inside it.
func (a Area) Box(title string) Area { return a.Frame(Faint, Default.Bold(title)) }

// Frame is [Area.Box] with a choice of colour and a styled title.
func (a Area) Frame(ink Color, title ...Span) Area {
	border, style := lipgloss.RoundedBorder(), Style{Ink: ink}
	a.Row(0).Fill(border.Top, style)
	a.Row(a.H-1).Fill(border.Bottom, style)
	a.Sub(0, 0, 1, a.H).Fill(border.Left, style)
	a.Sub(a.W-1, 0, 1, a.H).Fill(border.Right, style)
	a.Set(0, 0, border.TopLeft, style)
	a.Set(a.W-1, 0, border.TopRight, style)
	a.Set(0, a.H-1, border.BottomLeft, style)
	a.Set(a.W-1, a.H-1, border.BottomRight, style)
	if Line(title).Width() > 0 {
		a.Inset(1).Print(0, 0, padded(title)...)
	}
	return a.Sub(1, 1, a.W-2, a.H-2)
}

// Caption writes on the right of a box's lower edge.
func (a Area) Caption(spans ...Span) {
	if Line(spans).Width() > 0 {
		a.Inset(1).PrintRight(a.H-1, padded(spans)...)
	}
}

func padded(spans []Span) Line { return append(append(Line{Plain(" ")}, spans...), Plain(" ")) }

// OnClick has clicks in the area call do, with the place within the area.
func (a Area) OnClick(do func(x, y int)) {
	a.canvas.zones = append(a.canvas.zones, zone{Rectangle: a.rectangle(), click: do})
}

// OnWheel has turns of the wheel over the area call do.
func (a Area) OnWheel(do func(rows int)) {
	a.canvas.zones = append(a.canvas.zones, zone{Rectangle: a.rectangle(), wheel: do})
}

func (a Area) rectangle() image.Rectangle { return image.Rect(a.x, a.y, a.x+a.W, a.y+a.H) }
