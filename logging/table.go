package logging

import (
	"math"
	"strconv"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/minconnlp/minconnlp-tui/internal/safetext"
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

// table lists named rows. The names come first if they fit the report's width.
// Longer ones come last, where they can be whole and leave the numbers aligned.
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
	l.text("")
	l.line(func() string { return t.format(t.title, func(c column) string { return c.title }) })
	l.rows(t.rows, func(row int) string {
		return t.format(t.name(row), func(c column) string { return c.cell(row) })
	})
}

func (t table) format(name string, cell func(column) string) string {
	var cells strings.Builder
	room := reportWidth - len(t.indent)
	for _, c := range t.columns {
		room -= c.width
		cells.WriteString(" " + padLeft(cell(c), c.width-1))
	}
	if t.nameWidth > room {
		return t.indent + cells.String() + "  " + name
	}
	return t.indent + padRight(name, max(t.nameWidth, len("working set"))) + cells.String()
}

func displayWidth(s string) int { return ansi.StringWidth(safetext.Line(s)) }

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

// limit formats a bound, which is a dot where there is none.
func limit(x float64) string {
	if math.IsInf(x, 0) {
		return "·"
	}
	return number(x, 5)
}

func plural(count int, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return strconv.Itoa(count) + " " + noun
}
