package table

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
)

// This file finds rows and columns that are valid as numbers, but probably mean something else.

// summaries are the labels of rows that sum up others.
var summaries = []string{
	"total", "totals", "grand total", "subtotal", "sum", "mean", "average", "avg",
	"summe", "gesamt", "mittelwert", "moyenne", "somme", "totale", "totaal", "suma", "итого", "合计", "合計",
}

func isSummary(label string) bool {
	label = strings.TrimRight(label, ": ")
	return slices.ContainsFunc(summaries, func(word string) bool { return strings.EqualFold(label, word) })
}

// checkTotals refuses a row of totals under the table, which would pass for one more reading.
func (l *layout) checkTotals() error {
	const lastRows = 5 // a total may be followed by a mean, a deviation and the like
	first := max(len(l.body)-lastRows, 1)
	for _, r := range l.body[first:] {
		j := slices.IndexFunc(l.of(r), isSummary)
		// In a column that has the word higher up too, it may be data.
		if j >= 0 && !slices.ContainsFunc(l.body[:first], func(e row) bool { cell, _ := l.cell(e, j); return cell == l.of(r)[j] }) {
			return l.rowError(r, "%q marks this as a summary of the rows above", mistake.Short(l.of(r)[j])).
				advise("remove it, or leave it out with skip = [%d]; if it is a reading, give it another label", r.number)
		}
	}
	return nil
}

// noteSuspectRows notes the first row that seems to be a subtotal, and the first that seems to be commented out.
func (l *layout) noteSuspectRows() {
	const note = "row %d is read as data, but %q looks like %s. To leave it out, add skip = [%[1]d]."
	for _, r := range l.body {
		if j := slices.IndexFunc(l.of(r), namesSummary); j >= 0 {
			l.note(note, r.number, mistake.Short(l.of(r)[j]), "the label of a summary")
			break
		}
	}
	hashed := func(r row) bool { return strings.HasPrefix(l.of(r)[0], "#") }
	if k := slices.IndexFunc(l.body, hashed); k >= 0 && slices.ContainsFunc(l.body, func(r row) bool { return !hashed(r) }) {
		l.note(note, l.body[k].number, mistake.Short(l.of(l.body[k])[0]), "the start of a comment")
	}
}

// namesSummary reports a label such as "Total sales" or "East Total".
func namesSummary(cell string) bool {
	if cell == "" || isDigit(cell[len(cell)-1]) && !strings.Contains(cell, " ") { // most cells, at little cost
		return false
	}
	first, _, _ := strings.Cut(cell, " ")
	return isSummary(first) || isSummary(cell[strings.LastIndexByte(cell, ' ')+1:])
}

// noteSuspectNumbers notes a column that seems to hold dates, or to end in a total without a label.
func (l *layout) noteSuspectNumbers(column int, numbers []float64) {
	all := func(is func(float64) bool) bool {
		return !slices.ContainsFunc(numbers, func(v float64) bool { return !is(v) })
	}
	name, last := l.columnName(column), len(numbers)-1
	const dates = "column %s is read as plain numbers, but seems to hold dates as %s. Written as 2024-01-31, they become seconds."
	headerHas := func(word string) bool { return strings.Contains(strings.ToLower(name), word) }
	switch {
	case all(isCompactDate):
		l.note(dates, name, "YYYYMMDD")
	case slices.ContainsFunc([]string{"date", "datum", "day", "time", "zeit"}, headerHas) && all(isSerialDate):
		l.note(dates, name, "a spreadsheet's count of days")
	}
	// Among few numbers, one may be the sum of the others by chance.
	const leastRows = 4
	if total := floats.Sum(numbers[:last]); last >= leastRows && total != 0 && math.Abs(total-numbers[last]) <= 1e-9*math.Abs(total) {
		l.note("row %d is read as data, but in column %s it is the sum of the rows above. To leave it out, add skip = [%[1]d].", l.body[last].number, name)
	}
}

func isCompactDate(v float64) bool {
	if v < 1900_01_01 || v > 2100_01_01 {
		return false
	}
	_, err := time.Parse("20060102", strconv.FormatFloat(v, 'f', -1, 64))
	return err == nil
}

// isSerialDate reports a spreadsheet's day number from 1954 to 2091.
func isSerialDate(v float64) bool { return v > 20_000 && v < 70_000 }
