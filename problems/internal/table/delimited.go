package table

import (
	"errors"
	"fmt"
	"strings"
)

// delimiter separates the cells of a line: a character, or one of the kinds below.
type delimiter byte

const (
	none       delimiter = '\n' // one cell to a line
	spaces     delimiter = ' '  // any run of spaces and tabs
	wideSpaces delimiter = '_'  // a run of two or more, so that a header may have single spaces
)

// delimiters are tried in this order. Commas come late, as they may be decimal marks.
var delimiters = []delimiter{'\t', ';', ',', '|', wideSpaces, spaces}

func (d delimiter) aligns() bool { return d == spaces || d == wideSpaces }

// next returns the offset of the delimiter in a line, or the line's length.
func (d delimiter) next(line string) int {
	var at int
	switch d {
	case spaces:
		at = strings.IndexAny(line, " \t")
	case wideSpaces:
		at = strings.Index(line, "  ")
	default:
		at = strings.IndexByte(line, byte(d))
	}
	if at < 0 {
		return len(line)
	}
	return at
}

// padding returns the characters that may surround a cell.
func (d delimiter) padding() string {
	if d == '\t' {
		return " "
	}
	return " \t"
}

// split cuts text into cells. On an error the grid holds the rows before it.
//
// encoding/csv would either refuse the inch mark in 5" pipe or, told to be lenient,
// take the rest of the file for one cell after a quotation mark that is never closed.
func split(text string, d delimiter, skip []int) (*grid, error) {
	g := newGrid(d, skip)
	for number := 1; text != ""; number++ {
		line := lineOf(text)
		for more := true; more; {
			if d.aligns() || line != "" && line[0] <= ' ' {
				padding := len(line) - len(strings.TrimLeft(line, d.padding()))
				if text, line = text[padding:], line[padding:]; line == "" && d.aligns() {
					break
				}
			}
			length := d.next(line)
			cell := line[:length]
			if strings.HasPrefix(line, `"`) {
				content, quoted, err := unquote(text, len(line), d)
				if err != nil {
					return g, &Error{Message: fmt.Sprintf("row %d, column %s: %v", number, letters(len(g.cells)-g.opened()), err),
						Advice: "close it, or remove it"}
				} else if quoted > 0 {
					cell, length = content, quoted
				}
			}
			if err := g.add(cell); err != nil {
				return g, err
			}
			if length > len(line) {
				line = text[:length+len(lineOf(text[length:]))]
			}
			if more = length < len(line); more {
				length++
			}
			text, line = text[length:], line[length:]
		}
		text = strings.TrimPrefix(text, "\n")
		g.endRow(number)
	}
	return g, nil
}

func lineOf(text string) string { return text[:none.next(text)] }

var errOpenQuote = errors.New("this quotation mark is never closed")

// unquote reads the quoted cell that text begins with, and returns its length up to
// the delimiter. That is 0 for a cell that only begins with a quotation, as "A" grade does.
func unquote(text string, lineLength int, d delimiter) (content string, length int, err error) {
	for length = 1; ; length++ {
		at := strings.IndexByte(text[length:], '"')
		if at < 0 {
			return "", 0, errOpenQuote
		}
		if length += at + 1; !strings.HasPrefix(text[length:], `"`) {
			break
		}
	}
	content = text[1 : length-1]
	rest := strings.TrimLeft(text[length:], d.padding())
	ends := rest == "" || rest[0] == '\n' || rest[0] == byte(d) || d.aligns() && len(rest) < len(text)-length
	switch {
	case length > lineLength && (!ends || holdsRows(content, d)):
		return "", 0, errOpenQuote
	case !ends:
		return "", 0, nil
	case !d.aligns():
		length = len(text) - len(rest)
	}
	return strings.ReplaceAll(content, `""`, `"`), length, nil
}

// holdsRows reports whether a cell of several lines has swallowed rows, as one between two ditto marks does.
func holdsRows(content string, d delimiter) bool {
	_, rest, _ := strings.Cut(content, "\n")
	for line := range strings.Lines(rest) {
		if at := d.next(line); at < len(line) && isValue(trim(line[:at])) && !d.aligns() {
			return true
		}
	}
	return false
}
