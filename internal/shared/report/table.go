package report

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
)

// column is a column of a table, aligned on the right.
type column struct {
	title string
	width int
	cell  func(row int) string
}

// numbers is a column of values to the given significant digits. A value that
// is missing shows as "?".
func numbers(title string, digits int, values []float64) column {
	return column{title, max(digits+8, len(title)+2), func(row int) string {
		if row >= len(values) {
			return "?"
		}
		return number(values[row], digits)
	}}
}

// table lists named rows. Where long names need the room, the columns close up,
// and a name that is still too long gets a line to itself above its figures.
type table struct {
	indent    string
	title     string
	rows      int
	name      func(row int) string
	nameWidth int
	columns   []column
}

func (l *Lines) table(t table) {
	if t.rows == 0 {
		return
	}
	longest := max(t.nameWidth, len("working set"))
	if longest > t.room(l.width) {
		t.columns = t.closedUp()
	}
	t.nameWidth = min(longest, t.room(l.width))
	figures := func(row int) func(column) string { return func(c column) string { return c.cell(row) } }
	put := func(name string, cell func(column) string) {
		if displayWidth(name) > t.nameWidth {
			l.text(t.indent + name)
			name = ""
		}
		l.line(func() string { return t.format(name, cell) })
	}
	l.text("")
	put(t.title, func(c column) string { return c.title })
	if longest == t.nameWidth {
		l.rows(t.rows, func(row int) string { return t.format(t.name(row), figures(row)) })
		return
	}
	for row := range t.rows {
		put(t.name(row), figures(row))
	}
}

// room returns how much of a line the columns leave for the names.
func (t table) room(width int) int {
	room := width - len(t.indent)
	for _, c := range t.columns {
		room -= c.width
	}
	return room
}

// closedUp returns the columns, no wider than what they hold.
func (t table) closedUp() []column {
	const gap = 2
	columns := slices.Clone(t.columns)
	for k, c := range columns {
		widest := displayWidth(c.title)
		for row := range t.rows {
			widest = max(widest, displayWidth(c.cell(row)))
		}
		columns[k].width = min(c.width, widest+gap)
	}
	return columns
}

func (t table) format(name string, cell func(column) string) string {
	line := t.indent + padRight(name, t.nameWidth)
	for _, c := range t.columns {
		line += " " + padLeft(cell(c), c.width-1)
	}
	return line
}

func displayWidth(s string) int {
	if !strings.ContainsFunc(s, func(r rune) bool { return r < ' ' || r > '~' }) {
		return len(s)
	}
	return ansi.StringWidth(wording.SafeLine(s))
}

func padding(s string, width int) string { return strings.Repeat(" ", max(0, width-displayWidth(s))) }

func padRight(s string, width int) string { return s + padding(s, width) }

func padLeft(s string, width int) string { return padding(s, width) + s }

// number formats x to at most the given significant digits.
func number(x float64, digits int) string {
	if x == 0 {
		return "0" // never -0
	}
	return strconv.FormatFloat(x, 'g', digits, 64)
}

// magnitude formats a figure of which only the size matters.
func magnitude(x float64) string {
	if x == 0 {
		return "0"
	}
	return strconv.FormatFloat(x, 'e', 1, 64)
}

// bounds is a column of bounds, each with as many digits as fit, or a dot where there is none.
func bounds(title string, bound func(row int) float64) column {
	const width = 12
	return column{title, width, func(row int) string {
		x := bound(row)
		if math.IsInf(x, 0) {
			return "·"
		}
		digits := 9
		for len(number(x, digits)) >= width {
			digits--
		}
		return number(x, digits)
	}}
}
