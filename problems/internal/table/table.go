// Package table reads numbers from CSV, TSV and .xlsx files, as spreadsheets and
// instruments save them. What could be read in two ways is refused, with its
// file, row and column. Only the columns that are asked for need hold numbers.
package table

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems/internal/document"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
)

// The maximum sizes of one table.
const (
	MaxBytes    = 128 << 20  // of its file
	MaxCells    = 20_000_000 // with the empty ones before the last of each row
	MaxUnpacked = 512 << 20  // bytes that a workbook unpacks to
	// MaxRatio bounds those bytes by the workbook's own. Spreadsheets pack by 5 to 30.
	MaxRatio = 200
)

// Decimal is the mark before a number's fraction.
type Decimal string

// The marks. With either, the other may separate thousands.
const (
	Point Decimal = "."
	Comma Decimal = ","
)

// DateOrder says what 01/02/2024 is.
type DateOrder string

// The orders.
const (
	DayFirst   DateOrder = "day-first"
	MonthFirst DateOrder = "month-first"
)

// Options settle what a file leaves open. Each may be left at its zero value.
type Options struct {
	Sheet   string
	Header  *bool
	Skip    []int // rows to leave out, numbered from 1 as in the file
	Decimal Decimal
	Dates   DateOrder
}

// Error is a fault of a table, and how to fix it.
type Error struct {
	Message, Advice string
	OfColumn        bool // the other columns may be valid
}

func (e *Error) Error() string { return strings.TrimSuffix(e.Message+"; "+e.Advice, "; ") }

// Table is an opened file. The first column that is found in it settles where its header is.
type Table struct {
	name    string // of the file and its sheet, for messages
	options Options
	text    string // unless it is a workbook
	sheet   *grid  // if it is one

	named *layout // once a column has been found
	whole *layout // once it has been read as a matrix
}

// Open decodes a file, whose kind it tells from the contents.
func Open(name string, file []byte, options Options) (*Table, error) {
	t := &Table{name: mistake.Short(name), options: options}
	var err error
	switch {
	case bytes.HasPrefix(file, []byte("PK\x03\x04")):
		var sheet string
		if t.sheet, sheet, err = readWorkbook(file, options); sheet != "" {
			t.name += ", sheet " + mistake.Short(sheet)
		}
	case bytes.HasPrefix(file, []byte("\xd0\xcf\x11\xe0")):
		err = &Error{Message: "this is an old .xls workbook, or one with a password", Advice: "save it as .xlsx or CSV, without a password"}
	default:
		if t.text, _, err = document.Decode(file); err != nil {
			err = &Error{Message: "this is neither a text file nor an .xlsx workbook", Advice: "save it as CSV or .xlsx"}
		}
	}
	if err != nil {
		return nil, t.locate(err)
	}
	return t, nil
}

// locate puts the file's name before an error's message.
func (t *Table) locate(err error) *Error {
	located := Error{Message: err.Error()}
	if fault, ok := errors.AsType[*Error](err); ok {
		located = *fault
	}
	if strings.HasPrefix(located.Message, "row ") {
		located.Message = t.name + ", " + located.Message
	} else {
		located.Message = t.name + ": " + located.Message
	}
	return &located
}

// Has reports whether a column of the name can be found.
func (t *Table) Has(name string) bool {
	if t.named != nil {
		return t.named.find(name) != nil
	}
	_, found := t.sampleWith(name)
	return found
}

// Column returns the numbers under a header. Dates and times become seconds from the earliest.
func (t *Table) Column(name string) ([]float64, error) {
	numbers, err := t.column(name)
	if err != nil {
		return nil, t.locate(err)
	}
	return numbers, nil
}

func (t *Table) column(name string) ([]float64, error) {
	if t.options.Header != nil && !*t.options.Header {
		return nil, &Error{Message: "with header = false its columns have no names", Advice: "it is a matrix, and transpose(table)[2] is its second column"}
	}
	if t.named == nil {
		delimiter, found := t.sampleWith(name)
		if !found {
			return nil, missingColumn(name, t.likelyHeader())
		}
		cells, err := t.cells(delimiter)
		if err != nil {
			return nil, err
		}
		if t.named, err = newLayout(cells, headerWith(cells, name), true, t.options); err != nil {
			return nil, err
		}
	}
	switch columns := t.named.find(name); len(columns) {
	case 0:
		return nil, missingColumn(name, t.named.header)
	case 1:
		return t.named.numbers(columns[0])
	default:
		return nil, &Error{
			Message:  fmt.Sprintf("columns %s and %s are both called %s", letters(columns[0]), letters(columns[1]), mistake.Short(name)),
			Advice:   "rename one of them",
			OfColumn: true,
		}
	}
}

// Matrix returns all the table's numbers, row by row, without a first column of labels.
func (t *Table) Matrix() (rows [][]float64, err error) {
	cells, err := t.cells(t.likelyDelimiter())
	if err == nil {
		t.whole, err = matrixLayout(cells, t.options)
	}
	if err == nil {
		rows, err = t.whole.matrix()
	}
	if err != nil {
		return nil, t.locate(err)
	}
	return rows, nil
}

// Notes returns sentences on what has been read in one way, and may be meant in another.
func (t *Table) Notes() (notes []string) {
	for _, l := range t.layouts() {
		for _, note := range l.notes {
			if note = mistake.Printable("In " + t.name + ", " + note); !slices.Contains(notes, note) {
				notes = append(notes, note)
			}
		}
	}
	return notes
}

// layouts returns those that have been read.
func (t *Table) layouts() []*layout {
	return slices.DeleteFunc([]*layout{t.named, t.whole}, func(l *layout) bool { return l == nil })
}

// Extent says which rows the named columns come from, as in "12 rows, from row 4 to row 15".
func (t *Table) Extent() string {
	if t.named == nil {
		return ""
	}
	body := t.named.body
	return fmt.Sprintf("%s, from row %d to row %d", wording.Count(len(body), "row"), body[0].number, body[len(body)-1].number)
}

// cells returns the whole table.
func (t *Table) cells(d delimiter) (*grid, error) {
	if t.sheet != nil {
		return t.sheet, nil
	}
	return split(t.text, d, t.options.Skip)
}
