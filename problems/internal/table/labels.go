package table

import (
	"fmt"
	"slices"

	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
)

// labels are the names along a table's rows, or along a matrix's columns.
type labels struct {
	of    string
	names []string
}

// CompareLabels returns a note if the tables have the same labels in two orders, as a list
// of assets and their covariance matrix may. Formulas match rows by position, not by label.
func CompareLabels(tables []*Table) (note string) {
	var seen []labels
	for _, t := range tables {
		for _, b := range t.labels() {
			if k := slices.IndexFunc(seen, func(a labels) bool { return isReordering(a.names, b.names) }); k >= 0 {
				return mistake.Printable(fmt.Sprintf("The %s and the %s have the same labels in different orders. "+
					"Formulas match them by position, so sort them alike.", seen[k].of, b.of))
			}
			seen = append(seen, b)
		}
	}
	return ""
}

func isReordering(a, b []string) bool {
	return len(a) == len(b) && !slices.Equal(a, b) && slices.Equal(slices.Sorted(slices.Values(a)), slices.Sorted(slices.Values(b)))
}

// labels returns the first column of text, and a matrix's header.
func (t *Table) labels() (found []labels) {
	for _, l := range t.layouts() {
		column := slices.IndexFunc(l.of(l.body[0]), func(cell string) bool { return cell != "" && !isValue(cell) })
		if column >= 0 {
			names := make([]string, len(l.body))
			for i, r := range l.body {
				names[i], _ = l.cell(r, column)
			}
			found = append(found, labels{"rows of " + t.name, names})
		}
		if l == t.whole && extent(l.header) > column+1 {
			found = append(found, labels{"columns of " + t.name, l.header[column+1 : extent(l.header)]})
		}
	}
	return found
}
