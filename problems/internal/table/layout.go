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
		if cells := g.of(r); allValues(cells) && (extent(cells) > 1 || !hasHeader || extent(l.header) == 1) || !hasHeader && slices.ContainsFunc(cells, isUncut) {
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
	return l, l.checkEnd()
}

func (l *layout) checkRow(r row, width int) error {
	switch cells := l.of(r); {
	case l.delimiter == 0: // a workbook's cells cannot slip
	case extent(cells) > width && l.delimiter == ',':
		return l.rowError(r, "it has %s, and the table %d", wording.Count(extent(cells), "cell"), width).
			advise("a number or a text with a comma in it needs quotation marks, or semicolons between the cells")
	case extent(cells) > width, len(cells) < width && l.delimiter.aligns():
		return l.rowError(r, "it has %s, and the table %d", wording.Count(extent(cells), "cell"), width).
			advise("the columns cannot be told apart; skip = [%d] leaves the row out", r.number)
	}
	return nil
}

// summaries are the labels of rows that sum up those above them.
var summaries = []string{
	"total", "totals", "grand total", "subtotal", "sum", "mean", "average", "avg",
	"summe", "gesamt", "mittelwert", "moyenne", "somme", "totale", "totaal", "suma", "итого", "合计", "合計",
}

// checkEnd refuses a row of totals under the table, which would pass for one more reading.
func (l *layout) checkEnd() error {
	const lastRows = 5 // a total may be followed by a mean, a deviation and the like
	isSummary := func(cell string) bool { return slices.Contains(summaries, strings.TrimRight(fold(cell), ": ")) }
	for _, r := range l.body[max(len(l.body)-lastRows, 1):] {
		j := slices.IndexFunc(l.of(r), isSummary)
		if j < 0 {
			continue
		}
		// In a column that has such words throughout, they are data.
		if earlier := l.body[:max(len(l.body)-lastRows, 1)]; !slices.ContainsFunc(earlier, func(e row) bool {
			cell, _ := l.cell(e, j)
			return cell == l.of(r)[j]
		}) {
			return l.rowError(r, "%q marks this as a summary of the rows above", mistake.Short(l.of(r)[j])).
				advise("remove it, or leave it out with skip = [%d]; if it is a reading, give it another label", r.number)
		}
	}
	return nil
}

func (l *layout) find(name string) []int { return matches(l.header, name, fold(name)) }

// numbers reads a column, whose first cell says whether it has dates.
func (l *layout) numbers(column int) ([]float64, error) {
	if first, _ := l.cell(l.body[0], column); !isNumber(first) && isMoment(first) {
		return l.seconds(column)
	}
	return l.figures(column)
}

func (*layout) rowError(r row, format string, args ...any) *Error {
	return &Error{Message: fmt.Sprintf("row %d: ", r.number) + fmt.Sprintf(format, args...)}
}

// cellError reports a cell: its text, and then what is wrong with it.
func (l *layout) cellError(r row, column int, format string, args ...any) *Error {
	name := letters(column)
	if column < len(l.header) && l.header[column] != "" {
		name += " (" + mistake.Short(l.header[column]) + ")"
	}
	what := "the cell is empty"
	if cell, _ := l.cell(r, column); cell != "" {
		what = fmt.Sprintf("%q ", mistake.Short(cell)) + fmt.Sprintf(format, args...)
	}
	return &Error{Message: fmt.Sprintf("row %d, column %s: %s", r.number, name, what), OfColumn: true}
}

// notA reports a gap, or a cell that is not of its column's kind.
func (l *layout) notA(kind string, r row, column int) *Error {
	return l.cellError(r, column, "is not a %s", kind).advise("put a %s there, or leave the row out with skip = [%d]", kind, r.number)
}

func (e *Error) advise(format string, args ...any) *Error {
	e.Advice = fmt.Sprintf(format, args...)
	return e
}

func isValue(cell string) bool { return isNumber(cell) || isMoment(cell) }

// isUncut reports a cell that is several numbers, with some other delimiter between them.
func isUncut(cell string) bool {
	parts := strings.FieldsFunc(cell, func(r rune) bool { return strings.ContainsRune(" \t,;|", r) })
	return len(parts) > 1 && allValues(parts) && !isValue(cell)
}

// allValues reports whether a row has only numbers, dates and gaps.
func allValues(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return cell != "" && !isValue(cell) })
}
