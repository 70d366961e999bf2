package table

import (
	"slices"
	"strings"
	"unicode"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems/internal/limits"
)

// grid holds a file's cells as trimmed text, without its empty and skipped rows.
type grid struct {
	delimiter delimiter // 0 in a workbook
	cells     []string
	typed     []bool // in a workbook, by cell: it is stored as a number, and so has a decimal point
	rows      []row
	skip      []int // ascending
}

// row is cells[from:to]. Its number is the file's.
type row struct{ number, from, to int32 }

func newGrid(d delimiter, skip []int) *grid {
	return &grid{delimiter: d, skip: slices.Sorted(slices.Values(skip))}
}

// add puts a cell at the end of the open row.
func (g *grid) add(cell string) error {
	if len(g.cells) == MaxCells {
		return errTooManyCells()
	}
	g.cells = limits.Append(g.cells, trim(cell))
	return nil
}

// put adds a workbook's cell in a column of the open row, after empty ones if needed.
func (g *grid) put(column int, cell string, typed bool) error {
	for len(g.cells)-g.opened() < column {
		if err := g.add(""); err != nil {
			return err
		}
		g.typed = limits.Append(g.typed, false)
	}
	g.typed = limits.Append(g.typed, typed)
	return g.add(cell)
}

func errTooManyCells() error {
	return &Error{Message: "it has more than the maximum of " + wording.Count(MaxCells, "cell"), Advice: "save only the columns that are needed"}
}

// opened returns where the open row begins.
func (g *grid) opened() int {
	if len(g.rows) == 0 {
		return 0
	}
	return int(g.rows[len(g.rows)-1].to)
}

// endRow closes the open row, and drops it if it is empty or to be skipped.
func (g *grid) endRow(number int) {
	from := g.opened()
	if _, skipped := slices.BinarySearch(g.skip, number); skipped || extent(g.cells[from:]) == 0 {
		g.cells, g.typed = g.cells[:from], g.typed[:min(from, len(g.typed))]
		return
	}
	g.rows = limits.Append(g.rows, row{int32(number), int32(from), int32(len(g.cells))})
}

func (g *grid) of(r row) []string { return g.cells[r.from:r.to] }

// cell returns a row's cell, which is empty beyond the row's end.
func (g *grid) cell(r row, column int) (text string, typed bool) {
	at := int(r.from) + column
	if at >= int(r.to) {
		return "", false
	}
	return g.cells[at], g.typed != nil && g.typed[at]
}

// extent counts the cells up to the last that is not empty.
func extent(cells []string) int {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return len(cells)
}

func trim(cell string) string {
	const plain = '~' // and the printable characters before it, which need no closer look
	if n := len(cell); n == 0 || cell[0] > ' ' && cell[0] <= plain && cell[n-1] > ' ' && cell[n-1] <= plain {
		return cell
	}
	return strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' })
}

// letters names a column, counted from 0, as a spreadsheet does.
func letters(column int) (name string) {
	for ; column >= 0; column = column/26 - 1 {
		name = string(rune('A'+column%26)) + name
	}
	return name
}
