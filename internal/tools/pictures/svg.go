package main

import (
	"cmp"
	"fmt"
	"html"
	"image/color"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	uv "github.com/charmbracelet/ultraviolet"

	"github.com/minconnlp/minconnlp-tui/internal/tools/terminal"
)

// A cell's size, and the font size at which the usual monospace fonts fill it.
const (
	cellWidth, cellHeight = 12, 24
	fontSize              = 20
	margin                = 16
)

// drawing collects a screen's shapes by colour, to keep the file small.
type drawing struct {
	papers, blocks, strokes, dots map[string]*strings.Builder
	text                          strings.Builder
}

func path(paths map[string]*strings.Builder, ink string) *strings.Builder {
	if paths[ink] == nil {
		paths[ink] = &strings.Builder{}
	}
	return paths[ink]
}

func hex(c color.Color) string {
	r, g, b, _ := c.RGBA()
	return fmt.Sprintf("#%02x%02x%02x", r>>8, g>>8, b>>8)
}

// look is all of a cell's style that a picture shows.
type look struct {
	ink, paper string
	bold       bool
}

func lookOf(style uv.Style, screen terminal.Look) look {
	l := look{hex(cmp.Or[color.Color](style.Fg, screen.Foreground)), hex(cmp.Or[color.Color](style.Bg, screen.Background)), style.Attrs&uv.AttrBold != 0}
	if style.Attrs&uv.AttrReverse != 0 {
		l.ink, l.paper = l.paper, l.ink
	}
	if style.Attrs&uv.AttrFaint != 0 {
		l.ink += "80"
	}
	return l
}

// svg draws a screen. Braille, lines and blocks are shapes and not text, since
// few fonts have them all at the right width.
func svg(cells [][]uv.Cell, screen terminal.Look, title string) string {
	newPaths := func() map[string]*strings.Builder { return map[string]*strings.Builder{} }
	d := &drawing{papers: newPaths(), blocks: newPaths(), strokes: newPaths(), dots: newPaths()}
	for row, line := range cells {
		d.row(line, margin+row*cellHeight, screen)
	}
	var b strings.Builder
	width, height := 2*margin+screen.Columns*cellWidth, 2*margin+screen.Rows*cellHeight
	fmt.Fprintf(&b, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %d" width="%d" height="%d" role="img">`+"\n", width, height, width*3/4, height*3/4)
	fmt.Fprintf(&b, "<title>%s</title>\n"+`<rect width="%d" height="%d" rx="12" fill="%s"/>`+"\n", html.EscapeString(title), width, height, hex(screen.Background))
	for _, layer := range []struct {
		attributes, paint string
		paths             map[string]*strings.Builder
	}{
		{`shape-rendering="crispEdges"`, "fill", d.papers},
		{`shape-rendering="crispEdges"`, "fill", d.blocks},
		{`fill="none" stroke-width="1.6"`, "stroke", d.strokes},
		{`fill="none" stroke-width="3.4" stroke-linecap="round"`, "stroke", d.dots},
	} {
		fmt.Fprintf(&b, "<g %s>\n", layer.attributes)
		for _, ink := range slices.Sorted(maps.Keys(layer.paths)) {
			fmt.Fprintf(&b, `<path %s="%s" d="%s"/>`+"\n", layer.paint, ink, layer.paths[ink])
		}
		b.WriteString("</g>\n")
	}
	fmt.Fprintf(&b, `<g font-family="'DejaVu Sans Mono',Menlo,'Liberation Mono',Consolas,monospace" font-size="%d">`+"\n%s</g>\n</svg>\n", fontSize, &d.text)
	return b.String()
}

func (d *drawing) row(line []uv.Cell, y int, screen terminal.Look) {
	for from, to := 0, 0; from < len(line); from = to {
		paper := lookOf(line[from].Style, screen).paper
		for to < len(line) && lookOf(line[to].Style, screen).paper == paper {
			to++
		}
		if paper != hex(screen.Background) {
			rectangle(path(d.papers, paper), margin+from*cellWidth, y, (to-from)*cellWidth, cellHeight)
		}
	}
	isLetter := func(c uv.Cell) bool { return len(c.Content) == 1 && c.Content != " " }
	for column := 0; column < len(line); column++ {
		cell, x := line[column], margin+column*cellWidth
		l, word := lookOf(cell.Style, screen), cell.Content
		if glyph, _ := utf8.DecodeRuneInString(word); word == "" || word == " " || d.shape(glyph, x, y, l.ink) {
			continue
		}
		// Any other glyph is placed alone, since it may come from another font.
		for isLetter(cell) && column+1 < len(line) && isLetter(line[column+1]) && lookOf(line[column+1].Style, screen) == l {
			column++
			word += line[column].Content
		}
		attributes := ""
		if l.bold {
			attributes = ` font-weight="bold"`
		}
		if isLetter(cell) && len(word) > 1 {
			attributes += fmt.Sprintf(` textLength="%d"`, len(word)*cellWidth)
		}
		fmt.Fprintf(&d.text, `<text x="%d" y="%d" fill="%s"%s>%s</text>`, x, y+18, l.ink, attributes, html.EscapeString(word))
	}
	d.text.WriteByte('\n')
}

func rectangle(b *strings.Builder, x, y, w, h int) {
	fmt.Fprintf(b, "M%d %dh%dv%dh%dz", x, y, w, h, -w)
}

// lines holds the paths of the box glyphs, from a cell's top left.
var lines = map[rune]string{
	'─': "m0 12h12", '│': "m6 0v24", '├': "m6 0v24m0-12h6", '┤': "m6 0v24m0-12h-6", '┄': "m1 12h2m2 0h2m2 0h2",
	'╭': "m12 12q-6 0-6 6v6", '╮': "m0 12q6 0 6 6v6", '╰': "m12 12q-6 0-6-6v-6", '╯': "m0 12q6 0 6-6v-6",
}

// blocks holds the rectangles of the block glyphs.
var blocks = map[rune][4]int{'▀': {0, 0, 12, 12}, '▐': {6, 0, 6, 24}, '▎': {0, 0, 3, 24}, '━': {0, 10, 12, 4}}

// shape draws the glyph if it is one of the drawn kinds, and reports whether it is.
func (d *drawing) shape(glyph rune, x, y int, ink string) bool {
	switch block, isBlock := blocks[glyph]; {
	case isBlock:
		rectangle(path(d.blocks, ink), x+block[0], y+block[1], block[2], block[3])
	case lines[glyph] != "":
		fmt.Fprintf(path(d.strokes, ink), "M%d %d%s", x, y, lines[glyph])
	case glyph >= '▁' && glyph <= '█':
		h := int(glyph-'▀') * cellHeight / 8
		rectangle(path(d.blocks, ink), x, y+cellHeight-h, cellWidth, h)
	case glyph >= '░' && glyph <= '▓':
		rectangle(path(d.blocks, ink[:len("#rrggbb")]+[]string{"30", "70", "b0"}[glyph-'░']), x, y, cellWidth, cellHeight)
	case glyph >= '⠀' && glyph <= '⣿':
		for bit, at := range [8][2]int{{0, 0}, {0, 1}, {0, 2}, {1, 0}, {1, 1}, {1, 2}, {0, 3}, {1, 3}} {
			if glyph&(1<<bit) != 0 {
				fmt.Fprintf(path(d.dots, ink), "M%d %dh.1", x+3+6*at[0], y+3+6*at[1])
			}
		}
	default:
		return false
	}
	return true
}
