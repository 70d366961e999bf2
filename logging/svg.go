package logging

import (
	"cmp"
	"fmt"
	"html"
	"io"
	"math"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
)

// The plot's layout, in pixels.
const (
	svgWidth                 = 800
	plotLeft, plotRight      = 70, 770
	plotTop, plotBottom      = 50, 390
	zeroRow                  = plotBottom - 10 // a logarithmic axis has no place for 0
	lowestDecadeRow          = zeroRow - 26
	legendTop, legendSpacing = 450, 20
)

// runColours can be told apart with any kind of colour blindness (Okabe and Ito).
var runColours = []string{"#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"}

// curves lists what is plotted of each run.
var curves = []struct {
	label, dashes string
	value         func(engine.Iteration) float64
}{
	{"‖∇L‖", "none", func(e engine.Iteration) float64 { return e.Stationarity }},
	{"violation", "6 4", func(e engine.Iteration) float64 { return e.Violation }},
}

// WriteSVG plots the runs' convergence: ‖∇L‖ and the violation against the
// iteration, on a logarithmic scale.
func WriteSVG(w io.Writer, runs ...Run) error {
	p := newPlot(runs)
	title := "Convergence"
	if len(runs) > 0 {
		title += " of " + cmp.Or(runs[0].problem().Name, "the problem")
	}
	height := legendTop + legendSpacing*len(runs)
	p.add(`<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" viewBox="0 0 %[1]d %[2]d" font-family="sans-serif" font-size="13">`,
		svgWidth, height)
	p.add(`<title>%s</title>`, svgText(title, 200))
	p.add(`<rect width="100%%" height="100%%" fill="white"/>`)
	p.add(`<text x="%d" y="30" font-size="17">%s</text>`, plotLeft, svgText(title, 52))
	p.axes()
	for k, curve := range curves {
		p.key(plotRight-190+k*90, 26, "#444444", curve.dashes, curve.label)
	}
	for k, run := range runs {
		colour := runColours[k%len(runColours)]
		for _, curve := range curves {
			p.curve(run, curve.value, colour, curve.dashes)
		}
		p.key(plotLeft, legendTop+k*legendSpacing, colour, "none", run.title())
	}
	p.add(`</svg>`)
	_, err := io.WriteString(w, p.out.String())
	return err
}

func svgText(s string, width int) string {
	return html.EscapeString(ansi.Truncate(wording.SafeLine(s), width, "…"))
}

// plot maps iterations and values to pixels, and collects the drawing.
type plot struct {
	out       strings.Builder
	last      int // iteration
	low, high int // powers of ten
}

func newPlot(runs []Run) *plot {
	last, low, high := 1, math.Inf(1), math.Inf(-1)
	for _, run := range runs {
		for e := range eventsOf[engine.Iteration](run) {
			last = max(last, e.Number)
			for _, curve := range curves {
				if v := curve.value(e); v > 0 && !math.IsInf(v, 1) {
					low, high = min(low, math.Log10(v)), max(high, math.Log10(v))
				}
			}
		}
	}
	if low > high {
		low, high = 0, 0
	}
	lowest := int(math.Floor(low))
	return &plot{last: last, low: lowest, high: max(int(math.Ceil(high)), lowest+1)}
}

func (p *plot) add(format string, args ...any) { fmt.Fprintf(&p.out, format+"\n", args...) }

func (p *plot) x(iteration int) float64 {
	return plotLeft + (plotRight-plotLeft)*float64(iteration)/float64(p.last)
}

func (p *plot) y(power float64) float64 {
	return lowestDecadeRow - (lowestDecadeRow-plotTop)*(power-float64(p.low))/float64(p.high-p.low)
}

func (p *plot) axes() {
	rule := func(y float64, label string) {
		p.add(`<path d="M%d %.1fH%d" stroke="#e2e2e2"/>`, plotLeft, y, plotRight)
		p.add(`<text x="%d" y="%.1f" text-anchor="end">%s</text>`, plotLeft-8, y+4, label)
	}
	for power := p.high; power >= p.low; power-- {
		if power%tickStep(p.high-p.low) == 0 {
			rule(p.y(float64(power)), fmt.Sprintf("1e%d", power))
		}
	}
	rule(zeroRow, "0")
	step := tickStep(p.last)
	for tick := range p.last/step + 1 {
		x := p.x(tick * step)
		p.add(`<path d="M%.1f %dv5" stroke="#444444"/>`, x, plotBottom)
		p.add(`<text x="%.1f" y="%d" text-anchor="middle">%d</text>`, x, plotBottom+20, tick*step)
	}
	p.add(`<path d="M%d %dV%dH%d" fill="none" stroke="#444444"/>`, plotLeft, plotTop, plotBottom, plotRight)
	p.add(`<text x="%d" y="%d" text-anchor="middle">iteration</text>`, (plotLeft+plotRight)/2, plotBottom+40)
}

// tickStep returns 1, 2 or 5 times a power of ten, to give about ten ticks or fewer.
func tickStep(span int) int {
	for power := 1; ; power *= 10 {
		for _, factor := range []int{1, 2, 5} {
			if span/(factor*power) <= 10 {
				return factor * power
			}
		}
	}
}

// curve leaves a gap where a value is not finite. Points are marked while
// there is room, and always where one stands alone.
func (p *plot) curve(run Run, value func(engine.Iteration) float64, colour, dashes string) {
	var path, marks strings.Builder
	command := 'M'
	for e := range eventsOf[engine.Iteration](run) {
		v, y := value(e), float64(zeroRow)
		if !(v >= 0) || math.IsInf(v, 1) {
			command = 'M'
			continue
		}
		if v > 0 {
			y = p.y(math.Log10(v))
		}
		fmt.Fprintf(&path, "%c%.1f %.1f", command, p.x(e.Number), y)
		if p.last <= 60 || command == 'M' {
			fmt.Fprintf(&marks, `<circle cx="%.1f" cy="%.1f" r="2.5"/>`, p.x(e.Number), y)
		}
		command = 'L'
	}
	if path.Len() > 0 {
		p.add(`<path d="%s" fill="none" stroke="%s" stroke-width="1.8" stroke-dasharray="%s"/>`, path.String(), colour, dashes)
		p.add(`<g fill="%s">%s</g>`, colour, marks.String())
	}
}

func (p *plot) key(x, y int, colour, dashes, label string) {
	p.add(`<path d="M%d %dh28" stroke="%s" stroke-width="1.8" stroke-dasharray="%s"/>`, x, y, colour, dashes)
	p.add(`<text x="%d" y="%d">%s</text>`, x+34, y+4, svgText(label, 90))
}
