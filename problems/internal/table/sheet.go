package table

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/minconnlp/minconnlp-tui/problems/internal/limits"
)

// walk reads a part up to the end of the element named last. It calls open for
// each element, and done at its end with the text of the v and t elements met
// since the latest one named holder began.
func walk(d *xml.Decoder, holder, last string, open func(xml.StartElement) error, done func(name, text string) error) error {
	var text []byte
	wanted, phonetic := false, false
	for {
		token, err := d.RawToken()
		if errors.Is(err, io.EOF) {
			return io.ErrUnexpectedEOF
		}
		switch t := token.(type) {
		case xml.StartElement:
			name := t.Name.Local
			if wanted, phonetic = name == "v" || name == "t", phonetic || name == "rPh"; name == holder {
				text = text[:0]
			}
			err = open(t)
		case xml.CharData:
			if wanted && !phonetic {
				text = append(text, t...)
			}
		case xml.EndElement:
			switch wanted = false; t.Name.Local {
			case last:
				return nil
			case holder:
				err = done(holder, string(text))
			case "rPh":
				phonetic = false
			default:
				err = done(t.Name.Local, "")
			}
		}
		if err != nil {
			return err
		}
	}
}

func (w *workbook) readStrings(part string) error {
	return w.decode(part, func(d *xml.Decoder) error {
		return walk(d, "si", "sst", func(xml.StartElement) error { return nil }, func(name, text string) error {
			if name == "si" {
				w.strings = limits.Append(w.strings, text)
			}
			if len(w.strings) > MaxCells {
				return errTooManyCells()
			}
			return nil
		})
	})
}

// sheetReader fills a grid from the elements of a worksheet.
type sheetReader struct {
	*workbook
	grid        *grid
	row, column int // from 1

	// Of the current cell.
	kind       string
	style      cellStyle
	hasFormula bool
}

func (w *workbook) readSheet(part string, skip []int) (*grid, error) {
	r := &sheetReader{workbook: w, grid: newGrid(0, skip)}
	return r.grid, w.decode(part, func(d *xml.Decoder) error { return walk(d, "c", "sheetData", r.open, r.done) })
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

var errOrder = errors.New("its cells are out of order")

func (r *sheetReader) open(element xml.StartElement) error {
	switch element.Name.Local {
	case "row":
		next := r.row + 1
		if stated := attribute(element, "r"); stated != "" {
			next = whole(stated)
		}
		if next <= r.row || next > math.MaxInt32 {
			return errOrder
		}
		r.row = next
	case "f":
		r.hasFormula = true
	case "c":
		r.kind, r.style, r.hasFormula = attribute(element, "t"), asNumber, false
		if k := whole(attribute(element, "s")); k >= 0 && k < len(r.styles) {
			r.style = r.styles[k]
		}
		return r.moveTo(attribute(element, "r"))
	}
	return nil
}

// moveTo notes the column of a reference such as C7. Without one, a cell follows the last.
func (r *sheetReader) moveTo(reference string) error {
	const longest = 3 // letters, as in XFD
	name, column := strings.TrimRight(reference, "0123456789"), 0
	for _, letter := range strings.ToUpper(name) {
		if column = 26*column + int(letter-'A') + 1; letter < 'A' || letter > 'Z' || len(name) > longest {
			return errOrder
		}
	}
	if name == "" {
		column = r.column + 1
	}
	if column <= r.column {
		return errOrder
	}
	r.column = column
	return nil
}

func (r *sheetReader) done(name, text string) error {
	switch name {
	case "row":
		r.grid.endRow(r.row)
		r.column = 0
	case "c":
		cell, typed, err := r.cell(text)
		if err != nil || trim(cell) == "" {
			return err
		}
		return r.grid.put(r.column-1, cell, typed)
	}
	return nil
}

// uncalculated stands for a formula without a value, as programs other than spreadsheets write it.
const uncalculated = "=…"

// cell returns the current cell as text. A date is written as in ISO 8601.
func (r *sheetReader) cell(stored string) (text string, typed bool, err error) {
	switch {
	case stored == "" && r.hasFormula && r.kind != "str":
		return uncalculated, false, nil
	case stored == "":
		return "", false, nil
	case r.kind == "s":
		k, err := strconv.Atoi(trim(stored))
		if err != nil || k < 0 || k >= len(r.strings) {
			return "", false, fmt.Errorf("it lacks the text of row %d", r.row)
		}
		return r.strings[k], false, nil
	case r.kind == "b":
		return strings.NewReplacer("0", "FALSE", "1", "TRUE").Replace(stored), false, nil
	case r.kind != "" && r.kind != "n":
		return stored, false, nil
	case r.style == asNumber:
		return stored, true, nil
	}
	const lastDay = 2_958_465 // of the year 9999
	days, err := strconv.ParseFloat(trim(stored), 64)
	if err != nil || !(days >= 0 && days <= lastDay) {
		return "a date out of range: " + stored, false, nil //nolint:nilerr // it matters only in a column that is used
	}
	// Days are stored to 15 digits or so, and shown to the millisecond at most.
	const dayLength, longestClock = 86_400_000, 4000 // in milliseconds; in days
	milliseconds := int64(math.Round(days * dayLength))
	if r.style == asClock && days < longestClock {
		return fmt.Sprintf("%d:%s", milliseconds/3_600_000, time.UnixMilli(milliseconds).UTC().Format("04:05.000")), false, nil
	}
	return time.UnixMilli(r.epoch.UnixMilli() + milliseconds).UTC().Format("2006-01-02T15:04:05.000"), false, nil
}
