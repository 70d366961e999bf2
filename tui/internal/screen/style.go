package screen

// Color is a colour's role. A [Theme] decides what it looks like.
type Color uint8

// The roles. Selection, Panel and Shade are backgrounds.
const (
	Default Color = iota
	Muted
	Faint
	Accent
	Good
	Warn
	Bad
	Violet
	Teal
	Selection
	Panel
	Shade
	firstRamp
)

// RampSteps is the number of colours in a [Ramp].
const RampSteps = 8

// Ramp is a scale of colours.
type Ramp uint8

// The ramps. Warm and Cool rise from the background; Contour runs from best to worst.
const (
	Warm Ramp = iota
	Cool
	Contour
)

// At returns the colour at a fraction of the way along the ramp.
func (r Ramp) At(fraction float64) Color {
	step := 0
	if fraction > 0 {
		step = int(min(fraction*RampSteps, RampSteps-1))
	}
	return firstRamp + Color(int(r)*RampSteps+step)
}

// Style is the look of a cell.
type Style struct {
	Ink, Paper    Color
	Bold, Reverse bool
}

// Span is text in one style.
type Span struct {
	Text  string
	Style Style
}

// Line is a row of spans.
type Line []Span

// Text returns text in the colour.
func (c Color) Text(text string) Span { return Span{text, Style{Ink: c}} }

// Bold returns bold text in the colour.
func (c Color) Bold(text string) Span { return Span{text, Style{Ink: c, Bold: true}} }

// Plain returns text in the terminal's own colour.
func Plain(text string) Span { return Span{Text: text} }

// Width returns the number of columns that the line takes.
func (l Line) Width() int {
	width := 0
	for _, span := range l {
		width += Width(span.Text)
	}
	return width
}
