package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
)

// layout is a grid whose header and body are known.
type layout struct {
	*grid
	options Options
	header  []string // nil if there is none
	body    []row

	marks *evidence // of the whole body, once a column has needed it
	notes []string  // each goes on from "In FILE, "
}

// newLayout takes the rows above top for a title, and checks that all from there on line up.
func newLayout(g *grid, top int, hasHeader bool, options Options) (*layout, error) {
	if top < 0 {
		return nil, &Error{Message: "it is empty"}
	}
	l := &layout{grid: g, options: options, body: g.rows[top:]}
	width := len(g.of(g.rows[top]))
	if hasHeader {
		l.header, l.body = headerOf(g, top), l.body[1:]
		width = len(l.header)
	}
	for _, r := range g.rows[:top] {
		if cells := g.of(r); allValues(cells) && (extent(cells) > 1 || !hasHeader || extent(l.header) == 1) || !hasHeader && slices.ContainsFunc(cells, isUnsplit) {
			return nil, l.rowError(r, "these numbers come before row %d, where the table seems to begin", g.rows[top].number).
				advise("every row needs as many cells as the last, and a header stands above them all; skip = [%d] leaves this one out", r.number)
		}
	}
	if len(l.body) == 0 {
		return nil, l.rowError(g.rows[top], "there is nothing under this header")
	}
	for _, r := range l.body {
		if err := l.checkRow(r, width); err != nil {
			return nil, err
		}
	}
	l.noteSuspectRows()
	return l, l.checkTotals()
}

func (l *layout) checkRow(r row, width int) error {
	cells := l.of(r)
	if misaligned := extent(cells) > width || len(cells) < width && l.delimiter.aligns(); !misaligned || l.delimiter == 0 {
		return nil // a workbook's cells have addresses
	}
	fault := l.rowError(r, "it has %s, and the table %d", wording.Count(extent(cells), "cell"), width)
	if l.delimiter == ',' {
		return fault.advise("a number or a text with a comma in it needs quotation marks, or semicolons between the cells")
	}
	return fault.advise("its cells cannot be matched with the columns; skip = [%d] leaves the row out", r.number)
}

func (l *layout) find(name string) []int { return matches(l.header, name, fold(name)) }

// numbers reads a column, whose first cell says whether it has dates.
func (l *layout) numbers(column int) ([]float64, error) {
	if first, _ := l.cell(l.body[0], column); !isNumber(first) && isTimestamp(first) {
		return l.seconds(column)
	}
	numbers, err := l.plainNumbers(column)
	if err == nil {
		l.noteSuspectNumbers(column, numbers)
	}
	return numbers, err
}

func (l *layout) note(format string, args ...any) {
	l.notes = append(l.notes, fmt.Sprintf(format, args...))
}

// columnName returns a column's letters, and its header if it has one.
func (l *layout) columnName(column int) string {
	if column < len(l.header) && l.header[column] != "" {
		return letters(column) + " (" + mistake.Short(l.header[column]) + ")"
	}
	return letters(column)
}

func (*layout) rowError(r row, format string, args ...any) *Error {
	return &Error{Message: fmt.Sprintf("row %d: ", r.number) + fmt.Sprintf(format, args...)}
}

// cellError reports a cell: its text, and then what is wrong with it.
func (l *layout) cellError(r row, column int, format string, args ...any) *Error {
	what := "the cell is empty"
	if cell, _ := l.cell(r, column); cell != "" {
		what = fmt.Sprintf("%q ", mistake.Short(cell)) + fmt.Sprintf(format, args...)
	}
	return &Error{Message: fmt.Sprintf("row %d, column %s: %s", r.number, l.columnName(column), what), OfColumn: true}
}

// notOfKind reports a gap, or a cell that is not of its column's kind.
func (l *layout) notOfKind(kind string, r row, column int) *Error {
	if cell, _ := l.cell(r, column); cell == uncalculated {
		return l.cellError(r, column, "has no stored value").advise("open the workbook in a spreadsheet program and save it, which calculates its formulas")
	}
	return l.cellError(r, column, "is not a %s", kind).advise("put a %s there, or leave the row out with skip = [%d]", kind, r.number)
}

func (e *Error) advise(format string, args ...any) *Error {
	e.Advice = fmt.Sprintf(format, args...)
	return e
}

func isValue(cell string) bool { return isNumber(cell) || isTimestamp(cell) }

// isUnsplit reports a cell that is several numbers, with some other delimiter between them.
func isUnsplit(cell string) bool {
	parts := strings.FieldsFunc(cell, func(r rune) bool { return strings.ContainsRune(" \t,;|", r) })
	return len(parts) > 1 && allValues(parts) && !isValue(cell)
}

// allValues reports whether a row has only numbers, dates and gaps.
func allValues(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return cell != "" && !isValue(cell) })
}
