package table

import (
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
)

// The header is looked for this far into a file, and its delimiter chosen.
const (
	sampleBytes = 64 << 10
	sampleRows  = 1000
)

// sample returns the first rows, as a delimiter would cut them.
func (t *Table) sample(d delimiter) *grid {
	if t.sheet != nil {
		return t.sheet
	}
	end := min(len(t.text), sampleBytes)
	g, _ := split(t.text[:end+len(lineOf(t.text[end:]))], d, t.options.Skip) // a fault is met again in the whole
	return g
}

func (g *grid) firstRows() []row { return g.rows[:min(len(g.rows), sampleRows)] }

// sampleWith returns the delimiter under which a header has the name, and as
// many cells as the row below it if any does.
func (t *Table) sampleWith(name string) (best delimiter, found bool) {
	for _, d := range delimiters {
		g := t.sample(d)
		k := headerWith(g, name)
		switch {
		case k < 0:
		case len(g.of(g.rows[k])) == 1:
			if !found {
				best, found = none, true
			}
		case k+1 == len(g.rows) || len(g.of(g.rows[k+1])) == len(headerOf(g, k)):
			return d, true
		case !found || best == none:
			best, found = d, true
		}
	}
	if best == none && headerWith(t.sample(none), name) < 0 { // the name is in a line that is cut oddly, as by quotation marks
		return 0, false
	}
	return best, found
}

// likelyDelimiter returns the first that cuts the rows into numbers. Failing that, it
// returns the one that leaves the least text outside numbers, and then the most cells.
func (t *Table) likelyDelimiter() (best delimiter) {
	leastText, mostCells := 0, 0
	for k, d := range delimiters {
		if d == ',' && t.options.Decimal == Comma && !strings.Contains(t.text, `"`) {
			continue
		}
		g, text := t.sample(d), 0
		if g.endsInNumbers() {
			return d
		}
		for _, r := range g.firstRows() {
			for _, cell := range g.of(r) {
				if !isValue(cell) {
					text += len(cell)
				}
			}
		}
		if k == 0 || text < leastText || text == leastText && len(g.cells) > mostCells {
			best, leastText, mostCells = d, text, len(g.cells)
		}
	}
	return best
}

// endsInNumbers reports whether the later half of the first rows, which is below
// any title and header, has several columns, and no words but in the first.
func (g *grid) endsInNumbers() bool {
	rows := g.firstRows()
	if len(rows) == 0 || slices.ContainsFunc(rows, func(r row) bool { return slices.ContainsFunc(g.of(r), isUnsplit) }) {
		return false
	}
	return !slices.ContainsFunc(rows[len(rows)/2:], func(r row) bool {
		return extent(g.of(r)) < 2 || !allValues(g.of(r)[1:])
	})
}

// likelyHeader returns the last row of words before the first numbers that follow any, for advice.
func (t *Table) likelyHeader() (header []string) {
	g := t.sample(t.likelyDelimiter())
	for k, r := range g.firstRows() {
		if !slices.ContainsFunc(g.of(r), isValue) && extent(g.of(r)) > extent(header) {
			header = headerOf(g, k)
		} else if allValues(g.of(r)) {
			break
		}
	}
	return header
}

// headerOf returns a row as a header. NumPy and gnuplot write # before one.
func headerOf(g *grid, k int) []string {
	names := g.of(g.rows[k])
	if first, marked := strings.CutPrefix(names[0], "#"); marked && first == "" && g.delimiter.aligns() {
		return names[1:]
	} else if marked && first != "" {
		return slices.Concat([]string{trim(first)}, names[1:])
	}
	return names
}

// headerWith returns the place among the rows of the header that has a name, or -1.
// A title may have the name too, as in "time, 12:30". So a later row is preferred,
// as long as no row of numbers has come between.
func headerWith(g *grid, name string) int {
	found, wanted := -1, fold(name)
	for k, r := range g.firstRows() {
		columns := matches(headerOf(g, k), name, wanted)
		switch {
		case columns != nil:
			found = k
		case found >= 0:
			if cell, _ := g.cell(r, matches(headerOf(g, found), name, wanted)[0]); isValue(cell) && !slices.ContainsFunc(g.of(g.rows[found]), isValue) || allValues(g.of(r)) {
				return found
			}
		}
	}
	return found
}

// matches returns the columns that have exactly the name or, if none does, that fold to the same.
func matches(header []string, name, folded string) []int {
	var exact, alike []int
	for j, cell := range header {
		if cell == name {
			exact = append(exact, j)
		} else if cell != "" && fold(cell) == folded {
			alike = append(alike, j)
		}
	}
	if exact != nil && name != "" {
		return exact
	}
	return alike
}

// fold gives one spelling to names that differ only in letter case, spaces and underscores.
func fold(name string) string {
	return strings.Join(strings.Fields(strings.ReplaceAll(strings.ToLower(norm.NFKC.String(name)), "_", " ")), " ")
}

func missingColumn(name string, header []string) error {
	fault := &Error{Message: "there is no column " + mistake.Short(name), OfColumn: true}
	var names []string
	for _, cell := range header {
		if cell != "" {
			names = append(names, mistake.Short(cell))
		}
	}
	withUnit := slices.IndexFunc(names, func(cell string) bool { return strings.HasPrefix(fold(cell), fold(name)+" ") })
	switch near := wording.Nearest(name, names); {
	case names == nil:
		fault.Message += ", as it has no row of names"
		fault.Advice = "add one above the numbers, or use the table as a matrix, with header = false"
	case withUnit >= 0:
		fault.Advice = "did you mean ['" + names[withUnit] + "']?"
	case near != "":
		fault.Advice = "did you mean " + near + "?"
	default:
		fault.Advice = "its columns are " + mistake.Names(names)
	}
	return fault
}
