package main

import (
	"fmt"
	"html"
	"math"
	"strings"
)

const (
	decades             = 3
	left, top           = 56, 52
	width, height, gap  = 240, 220, 36
	bottom, legendWidth = 52, 130
)

// Each curve has a dash pattern of its own, so that colour is not needed.
var strokes = []string{
	`stroke="#0072b2"`, `stroke="#d55e00" stroke-dasharray="7 4"`, `stroke="#009e73" stroke-dasharray="2 3"`, `stroke="#555" stroke-dasharray="9 3 2 3"`,
}

func draw(profiles []profile) string {
	var b strings.Builder
	whole := left + len(profiles)*(width+gap)
	fmt.Fprintf(&b, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %d" font-family="sans-serif" font-size="12">`+"\n", whole, top+height+bottom)
	b.WriteString(`<rect width="100%" height="100%" fill="white"/>` + "\n")
	for k, solver := range profiles[0].solvers {
		x := left + k*legendWidth
		fmt.Fprintf(&b, `<path d="M%d 14h32" stroke-width="2" %s/>`, x, strokes[k%len(strokes)])
		label(&b, x+38, 18, "start", solver)
	}
	for share := 0; share <= 100; share += 25 {
		label(&b, left-6, top+height-share*height/100+4, "end", fmt.Sprintf("%d%%", share))
	}
	for k, p := range profiles {
		p.draw(&b, left+k*(width+gap))
	}
	label(&b, whole/2, top+height+40, "middle", "Share of the models solved within this multiple of the fastest solver's time")
	return b.String() + "</svg>\n"
}

func (p *profile) draw(b *strings.Builder, x int) {
	label(b, x, top-8, "start", fmt.Sprintf("%s, %d models", p.name, p.models))
	for line := range 5 {
		fmt.Fprintf(b, `<path d="M%d %dh%d" stroke="#ddd"/>`, x, top+line*height/4, width)
	}
	for decade := range decades + 1 {
		fmt.Fprintf(b, `<path d="M%d %dv%d" stroke="#ddd"/>`, x+decade*width/decades, top, height)
		label(b, x+decade*width/decades, top+height+16, "middle", fmt.Sprint(math.Pow10(decade)))
	}
	for k, solver := range p.solvers {
		fmt.Fprintf(b, `<path fill="none" stroke-width="2" %s d="M%d %d`, strokes[k%len(strokes)], x, top+height)
		for solved, ratio := range p.ratios[solver] {
			if along := math.Log10(ratio) / decades; along <= 1 {
				fmt.Fprintf(b, "H%.1fV%.1f", float64(x)+along*width, top+height*(1-float64(solved+1)/float64(p.models)))
			}
		}
		fmt.Fprintf(b, "H%d\"/>\n", x+width)
	}
}

func label(b *strings.Builder, x, y int, anchor, text string) {
	fmt.Fprintf(b, `<text x="%d" y="%d" text-anchor="%s">%s</text>`+"\n", x, y, anchor, html.EscapeString(text))
}
