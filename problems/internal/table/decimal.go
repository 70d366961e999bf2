package table

import "strings"

// evidence holds the first rows with a number that only a decimal point explains, and only a comma.
type evidence struct{ point, comma *row }

func (e *evidence) add(r *row, f numeral) {
	if e.point == nil && !f.withComma {
		e.point = r
	} else if e.comma == nil && !f.withPoint {
		e.comma = r
	}
}

// decimalMark checks that a column has only numbers, and returns the mark that they use.
func (l *layout) decimalMark(column int) (Decimal, error) {
	var own evidence
	var ambiguous *row
	for i := range l.body {
		r := &l.body[i]
		cell, typed := l.cell(*r, column)
		switch f, ok := scanNumeral(cell); {
		case !ok:
			return "", l.notOfKind("number", *r, column)
		case typed:
		case f.ambiguous() && ambiguous == nil:
			ambiguous = r
		default:
			own.add(r, f)
		}
	}
	switch {
	case l.options.Decimal != "":
		return l.options.Decimal, nil
	case own.point != nil && own.comma != nil:
		return "", l.cellError(*own.comma, column, "has a decimal comma, and row %d a decimal point", own.point.number).advise("write the whole column in one way")
	case own.comma != nil:
		return Comma, nil
	case own.point != nil || ambiguous == nil:
		return Point, nil
	}
	cell, _ := l.cell(*ambiguous, column)
	if mark := l.markFromOthers(strings.Contains(cell, ",")); mark != "" {
		return mark, nil
	}
	return "", l.cellError(*ambiguous, column, "is ambiguous: it may have a decimal mark, or a thousands separator").
		advise(`say which the decimal mark is, as in { file = "…", decimal = "," } or decimal = "."`)
}

// markFromOthers settles a column of numbers such as 1,234 or 1.234 from the rest
// of the table, or returns "". To take the mark for a thousands separator, the
// delimiter must agree too: semicolons go with decimal commas.
func (l *layout) markFromOthers(hasComma bool) Decimal {
	if l.marks == nil {
		l.marks = &evidence{}
		for i := range l.body {
			for column := range l.of(l.body[i]) {
				if cell, typed := l.cell(l.body[i], column); !typed {
					if f, ok := scanNumeral(cell); ok {
						l.marks.add(&l.body[i], f)
					}
				}
			}
		}
	}
	switch points, commas := l.marks.point != nil, l.marks.comma != nil; {
	case commas && !points && (hasComma || l.delimiter == ';'):
		return Comma
	case hasComma && points && !commas && l.delimiter == ',':
		return Point
	case !hasComma && (points || !commas && l.delimiter != ';') && (!commas || l.delimiter == ','):
		return Point
	}
	return ""
}
