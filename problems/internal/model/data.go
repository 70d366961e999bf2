package model

import (
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/problems/internal/document"
	"github.com/minconnlp/minconnlp-tui/problems/internal/formula"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
	"github.com/minconnlp/minconnlp-tui/problems/internal/table"
)

// Spec is an entry of [data].
type Spec struct {
	Name    string
	File    string // empty for a table that stands in the problem file, as Text
	Text    string
	Swapped bool // the File is from an override
	table.Options
}

// Data gives the numbers of a file's tables. Its errors may be a [*table.Error].
type Data interface {
	Column(spec Spec, name string) ([]float64, error)
	Matrix(spec Spec) (rows [][]float64, err error)
	// Has reports whether a table has a column, for advice.
	Has(spec Spec, name string) bool
}

// dataTable is a table that the file declares, with the columns that formulas have named.
type dataTable struct {
	Spec
	at      mistake.Span // of the file's name
	failed  bool         // as a whole, which has been reported
	columns []*dataColumn
}

type dataColumn struct {
	table   *dataTable
	name    string
	numbers []float64 // nil after a mistake
	value   value
}

var tableSchema = schema{"a table", []string{"file", "text", "sheet", "header", "skip", "decimal", "dates"}, [][2]string{
	{"path filename name source", "file"}, {"worksheet tab sheet-name", "sheet"}, {"headers has-header", "header"}, {"skiprows skip-rows", "skip"},
	{"delimiter separator sep encoding", "it is found from the file, so leave this out"},
	{"columns usecols", "formulas name the columns that they use, so leave this out"},
}}

// declareTables enters the names of [data]. A table is read when a formula first uses it.
func (c *formulaCompiler) declareTables(entries []*document.Entry) []*symbol {
	declared := c.declare(entries, tableRole)
	for _, s := range declared {
		before := c.mistakes.Len()
		s.table = &dataTable{Spec: Spec{Name: s.Key}, at: s.Value.At}
		switch s.Value.Kind {
		case document.String:
			s.table.File = c.text(s.Entry)
		case document.Nested:
			c.readSpec(s.table, c.fields(s.Value.Table.Entries, tableSchema))
		default:
			c.wrongKind(s.Entry, "a file's name in quotation marks").Advise("numbers and lists go under [parameters]")
		}
		if c.mistakes.Len() == before && (s.table.File == "") == (s.table.Text == "") {
			c.mistakes.Add(s.At, "a table needs either a file or a text").Advise(`as in { file = "lab.xlsx", sheet = "Run 2" }`)
		}
		s.table.failed = c.mistakes.Len() > before || s.Value.Kind == document.Broken
		c.tables = append(c.tables, s.table)
	}
	return declared
}

func (c *formulaCompiler) readSpec(t *dataTable, fields map[string]*document.Entry) {
	t.File, t.Sheet = c.text(fields["file"]), c.text(fields["sheet"])
	if entry := fields["file"]; entry != nil {
		t.at = entry.Value.At
	}
	if entry := fields["text"]; c.text(entry) != "" {
		t.Text, t.at = entry.Value.Text, entry.At
	}
	if entry := fields["header"]; entry != nil {
		if entry.Value.Kind != document.Bool {
			c.wrongKind(entry, "true or false")
		}
		t.Header = new(strings.EqualFold(entry.Value.Text, "true"))
	}
	t.Decimal = table.Decimal(c.oneOf(fields["decimal"], string(table.Point), string(table.Comma)))
	t.Dates = table.DateOrder(c.oneOf(fields["dates"], string(table.DayFirst), string(table.MonthFirst)))
	if entry := fields["skip"]; entry != nil {
		for _, row := range entry.Value.Items {
			if row.Kind == document.Number && row.Number >= 1 && row.Number < math.MaxInt32 && row.Number == math.Trunc(row.Number) {
				t.Skip = append(t.Skip, int(row.Number))
			}
		}
		if entry.Value.Kind != document.List || len(t.Skip) < len(entry.Value.Items) {
			c.mistakes.Add(entry.Value.At, "skip lists the rows to leave out, by their numbers").Advise("as in skip = [2, 31]; a title needs none")
		}
	}
}

// oneOf returns the word of an entry, which may be absent.
func (c *formulaCompiler) oneOf(entry *document.Entry, either, or string) string {
	word := strings.ReplaceAll(keyword(c.text(entry)), " ", "-")
	if entry != nil && word != either && word != or {
		c.mistakes.Add(entry.Value.At, "%s is %q or %q", mistake.Short(entry.Key), either, or)
	}
	return word
}

// swapTable has a table read from another file, in the same way.
func (c *formulaCompiler) swapTable(t *dataTable, file string, at mistake.Span) {
	t.File, t.Text, t.Swapped, t.at = file, "", true, at
	if len(t.Skip) > 0 {
		c.note("The rows that the table %s skips are left out of %s too.", mistake.Short(t.Name), mistake.Short(file))
	}
}

// column evaluates table.column.
func (c *formulaCompiler) column(n *formula.Node) value {
	tableName, name, _ := strings.Cut(n.Text, ".")
	s := c.symbols[tableName]
	t := s.table
	if k := slices.IndexFunc(t.columns, func(known *dataColumn) bool { return known.name == name }); k >= 0 {
		return t.columns[k].value
	}
	if s.used = true; t.failed || c.mistakes.Full() {
		return value{}
	}
	column := &dataColumn{table: t, name: name}
	t.columns = append(t.columns, column)
	var err error
	if column.numbers, err = c.data.Column(t.Spec, name); err != nil {
		c.reportData(t, n.At, err)
		return value{}
	}
	column.value = numbersOf(column.numbers)
	column.value.list.column = column
	return column.value
}

// tableAsMatrix evaluates the name of a table alone.
func (c *formulaCompiler) tableAsMatrix(t *dataTable) value {
	if t.failed {
		return value{}
	}
	rows, err := c.data.Matrix(t.Spec)
	if err != nil {
		c.reportData(t, t.at, err)
		return value{}
	}
	return collect(len(rows), func(k int) value { return numbersOf(rows[k]) })
}

// reportData reports the fault of a column where it is used, and any other at the table.
func (c *formulaCompiler) reportData(t *dataTable, use mistake.Span, err error) {
	fault, ok := errors.AsType[*table.Error](err)
	if !ok {
		fault = &table.Error{Message: err.Error()}
	}
	if !fault.OfColumn {
		t.failed, use = true, t.at
	}
	c.mistakes.Add(use, "%s", fault.Message).Advise("%s", fault.Advice)
}

// Specs returns the tables that a file declares, with the overrides, whatever its mistakes.
func Specs(file []byte, overrides []Assignment) (specs []Spec) {
	text, _, _ := document.Decode(file) // what is no text declares none
	c := newFormulaCompiler("", text, nil)
	if c.document == nil {
		return nil
	}
	c.declareTables(c.section(c.fields(c.document.Root.Entries, fileSchema)["data"]))
	for _, t := range c.tables {
		for _, o := range overrides {
			if formula.Canonical(strings.TrimSpace(o.Name)) == formula.Canonical(t.Name) {
				c.swapTable(t, strings.TrimSpace(o.Value), t.at)
			}
		}
		specs = append(specs, t.Spec)
	}
	return specs
}
