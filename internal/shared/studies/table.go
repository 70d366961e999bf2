package studies

import (
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/minconnlp/minconnlp-tui/internal/shared/study"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems"
)

// Quantity is what a column of a sweep holds.
type Quantity int

// The quantities, in the order of their columns.
const (
	Value Quantity = iota
	Multiplier
	BoundMultiplier
)

// Column is a quantity of a variable or a constraint. Columns go by name, since a
// parameter may change the problem's size.
type Column struct {
	Quantity
	Name string
}

// Title returns the column's heading.
func (c Column) Title() string {
	return c.Name + [...]string{Value: "", Multiplier: ".multiplier", BoundMultiplier: ".bound_multiplier"}[c.Quantity]
}

// Columns is the columns of a sweep, each once.
type Columns struct {
	List  []Column
	place map[Column]int
}

// NewColumns returns the columns that the sample problems need between them.
func NewColumns(samples []*problems.Problem) Columns {
	c := Columns{place: map[Column]int{}}
	var byQuantity [BoundMultiplier + 1][]Column
	for _, sample := range samples {
		outline := sample.Outline()
		for _, v := range outline.Variables {
			byQuantity[Value] = append(byQuantity[Value], Column{Value, v.Name})
			if !math.IsInf(v.Min, -1) || !math.IsInf(v.Max, 1) {
				byQuantity[BoundMultiplier] = append(byQuantity[BoundMultiplier], Column{BoundMultiplier, v.Name})
			}
		}
		for _, constraint := range outline.Constraints {
			byQuantity[Multiplier] = append(byQuantity[Multiplier], Column{Multiplier, constraint.Name})
		}
	}
	for _, column := range slices.Concat(byQuantity[:]...) {
		if _, seen := c.place[column]; !seen {
			c.place[column], c.List = len(c.List), append(c.List, column)
		}
	}
	return c
}

// Numbers returns a row's number for each column, NaN where it has none. It also
// reports whether every variable found a column.
func (c Columns) Numbers(row study.Row) (numbers []float64, whole bool) {
	numbers, whole = slices.Repeat([]float64{math.NaN()}, len(c.List)), true
	put := func(column Column, v float64) bool {
		k, found := c.place[column]
		if found {
			numbers[k] = v
		}
		return found
	}
	for j, x := range row.Result.X {
		name := row.Problem.Variables[j].Name
		whole = put(Column{Value, name}, x) && whole
		put(Column{BoundMultiplier, name}, row.Result.BoundMultipliers[j])
	}
	for i, multiplier := range row.Result.Multipliers {
		put(Column{Multiplier, row.Problem.Constraints[i].Name}, multiplier)
	}
	return numbers, whole
}

// Table writes a sweep as CSV, each row at once.
type Table struct {
	out       *csv.Writer
	parameter string
	columns   Columns
}

// NewTable returns the table for a sweep of a parameter, over problems like the samples.
func NewTable(w io.Writer, parameter string, samples []*problems.Problem) *Table {
	return &Table{csv.NewWriter(w), parameter, NewColumns(samples)}
}

// WriteTitles writes the first line.
func (t *Table) WriteTitles() error {
	titles := []string{t.parameter, "status", "objective"}
	for _, column := range t.columns.List {
		titles = append(titles, column.Title())
	}
	for k, title := range titles {
		titles[k] = wording.SafeCell(title)
	}
	return t.out.WriteAll([][]string{append(titles, "violation", "iterations", "message")})
}

// Write writes a row. A number that is missing or not finite leaves its cell empty.
func (t *Table) Write(row study.Row) error {
	cell := func(v float64) string {
		if math.IsNaN(v) || math.IsInf(v, 0) {
			return ""
		}
		return Exact(v)
	}
	result := row.Result
	cells := []string{cell(row.Value), string(result.Status), cell(result.Objective)}
	numbers, whole := t.columns.Numbers(row)
	for _, v := range numbers {
		cells = append(cells, cell(v))
	}
	if !whole {
		result.Message += " Some variables have no column; --json gives them all."
	}
	return t.out.WriteAll([][]string{append(cells, cell(result.Violation), strconv.Itoa(result.Iterations), wording.SafeCell(result.Message))})
}
