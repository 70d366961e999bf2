package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// matrix reads all the numbers of a table. See [Table.Matrix].
func (l *layout) matrix() (rows [][]float64, err error) {
	width := extent(l.header)
	for _, r := range l.body {
		width = max(width, extent(l.of(r)))
	}
	blank := func(column int) bool {
		return !slices.ContainsFunc(l.body, func(r row) bool { cell, _ := l.cell(r, column); return cell != "" })
	}
	hasValues := func(column int) bool {
		return slices.ContainsFunc(l.body, func(r row) bool { cell, _ := l.cell(r, column); return isValue(cell) })
	}
	unnamed := func(column int) bool { return column >= len(l.header) || l.header[column] == "" }
	first := 0
	for unnamed(first) && blank(first) {
		first++
	}
	numbered := slices.ContainsFunc(l.body, func(r row) bool { cell, _ := l.cell(r, first); return isNumber(cell) })
	if first+1 < width && (!numbered && !blank(first) || l.header != nil && unnamed(first)) {
		l.note("column %s is read as row labels, and left out of the matrix.", letters(first))
		first++
	}
	if l.mayBeOneColumn() {
		l.note(`each comma is read as a separator of two columns. If they are decimal commas, add decimal = ",".`)
	}
	if len(l.body)*(width-first) > MaxCells { // one long row among short ones
		return nil, &Error{Message: "its rows differ in length"}
	}
	numbers := make([]float64, len(l.body)*(width-first))
	rows = slices.Collect(slices.Chunk(numbers, width-first))
	for column := first; column < width; column++ {
		values, err := l.numbers(column)
		if fault, ok := errors.AsType[*Error](err); ok && !hasValues(column) {
			fault.Advice = "a whole table is a matrix, in which only the first column may have words; table.name is one column"
		}
		if err != nil {
			return nil, err
		}
		for i, v := range values {
			rows[i][column-first] = v
		}
	}
	return rows, nil
}

// mayBeOneColumn reports a table without a header whose every row is like 12,5.
func (l *layout) mayBeOneColumn() bool {
	return l.delimiter == ',' && l.header == nil && l.options.Decimal == "" && !slices.ContainsFunc(l.body, func(r row) bool {
		cells := l.of(r)
		return len(cells) != 2 || !digits(strings.TrimPrefix(cells[0], "-")+cells[1])
	})
}

// matrixLayout begins the table at the first row that reaches as far as the last.
func matrixLayout(g *grid, options Options) (*layout, error) {
	if len(g.rows) == 0 {
		return nil, &Error{Message: "it is empty"}
	}
	last := extent(g.of(g.rows[len(g.rows)-1]))
	top := slices.IndexFunc(g.rows, func(r row) bool { return extent(g.of(r)) >= last })
	cells := g.of(g.rows[top])
	// An empty corner marks a header, even one of numbers, if it has labels below it.
	corner := slices.IndexFunc(g.of(g.rows[len(g.rows)-1]), func(cell string) bool { return cell != "" })
	if options.Header == nil && cells[corner] != "" && slices.ContainsFunc(cells, isNumber) {
		return nil, &Error{
			Message: fmt.Sprintf("row %d: this may be a header, or the first row of numbers", g.rows[top].number),
			Advice:  `say which, as in { file = "…", header = false }`,
		}
	}
	return newLayout(g, top, options.Header == nil || *options.Header, options)
}
