package table

import (
	"strconv"
	"strings"
)

// numeral is a cell that is a number, taken apart. Its value may depend on the decimal mark.
type numeral struct {
	negative           bool
	mantissa, exponent string
	unit               string // a per cent or currency sign
	withPoint          bool   // it can be read with a decimal point
	withComma          bool
}

var units = []string{"%", "$", "€", "£", "¥", "₹"}

func isNumber(cell string) bool {
	_, ok := scanNumeral(cell)
	return ok
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

func digits(s string) bool {
	for k := range len(s) {
		if !isDigit(s[k]) {
			return false
		}
	}
	return true
}

// scanNumeral reads 1.5e3, and what spreadsheets make of numbers: 1 234,5 and 5% and ($1,200.00).
func scanNumeral(cell string) (f numeral, ok bool) {
	if cell == "" {
		return f, false
	}
	if !isDigit(cell[0]) || !isDigit(cell[len(cell)-1]) {
		cell = f.cutSignAndUnit(cell)
	}
	f.mantissa = cell
	for k := range len(cell) {
		if letter := cell[k] | ' '; letter == 'e' || letter == 'd' { // Fortran writes 1.5D+03
			f.mantissa, f.exponent = cell[:k], strings.Replace(cell[k+1:], "−", "-", 1)
			if size := strings.TrimLeft(f.exponent, "+-"); size == "" || !digits(size) || len(f.exponent) > len(size)+1 {
				return f, false
			}
			break
		}
	}
	f.withPoint, f.withComma = wellFormed(f.mantissa, '.', ','), wellFormed(f.mantissa, ',', '.')
	return f, f.withPoint || f.withComma
}

// cutSignAndUnit takes the sign and the unit off a cell.
func (f *numeral) cutSignAndUnit(cell string) string {
	if len(cell) > 2 && cell[0] == '(' && cell[len(cell)-1] == ')' { // as accountants write a loss
		f.negative = true
		return f.cutUnit(cell[1 : len(cell)-1])
	}
	cell = f.cutUnit(cell)
	for _, sign := range [...]string{"-", "−", "–", "+"} {
		if rest, signed := strings.CutPrefix(cell, sign); signed {
			f.negative = sign != "+"
			return f.cutUnit(rest)
		}
	}
	cell, f.negative = strings.CutSuffix(cell, "-")
	return cell
}

func (f *numeral) cutUnit(cell string) string {
	for _, unit := range units {
		if rest := strings.TrimSuffix(cell, unit); f.unit == "" && rest != cell {
			f.unit, cell = unit, trim(rest)
		} else if rest := strings.TrimPrefix(cell, unit); f.unit == "" && rest != cell {
			f.unit, cell = unit, trim(rest)
		}
	}
	return cell
}

// wellFormed reports whether a mantissa is a number with this decimal mark, and
// its thousands separated by the other mark, by spaces or by apostrophes, if at all.
func wellFormed(mantissa string, decimal, other byte) bool {
	whole, fraction := mantissa, ""
	if at := strings.IndexByte(mantissa, decimal); at >= 0 {
		whole, fraction = mantissa[:at], mantissa[at+1:]
	}
	if !digits(fraction) {
		return false
	} else if digits(whole) {
		return whole != "" || fraction != ""
	}
	lead := 0
	for isDigit(whole[lead]) {
		lead++
	}
	if lead == 0 || lead > 3 || whole[0] == '0' {
		return false
	}
	for _, separator := range [...]string{string(other), " ", "\u00a0", "\u202f", "\u2009", "'", "’"} {
		if rest, ok := strings.CutPrefix(whole[lead:], separator); ok {
			return groupsOfThousands(rest, separator)
		}
	}
	return false
}

// groupsOfThousands takes groups of three digits, and India's groups of two before the last.
func groupsOfThousands(groups, separator string) bool {
	for {
		group, rest, more := strings.Cut(groups, separator)
		if !digits(group) || len(group) != 3 && (len(group) != 2 || !more || separator != ",") {
			return false
		} else if !more {
			return true
		}
		groups = rest
	}
}

// ambiguous reports a number such as 1,234, whose value depends on the decimal mark.
func (f numeral) ambiguous() bool {
	return f.withPoint && f.withComma && strings.ContainsAny(f.mantissa, ".,")
}

// value fails for a number that does not go with the mark, or is too large.
func (f numeral) value(mark Decimal) (float64, bool) {
	if mark == Point && !f.withPoint || mark == Comma && !f.withComma {
		return 0, false
	}
	var room [40]byte
	text := room[:0]
	for k := range len(f.mantissa) {
		if b := f.mantissa[k]; isDigit(b) {
			text = append(text, b)
		} else if b == mark[0] {
			text = append(text, '.')
		}
	}
	if f.exponent != "" {
		text = append(append(text, 'e'), f.exponent...)
	} else if f.unit == "%" {
		text = append(text, "e-2"...) // which rounds as 0.07 does, and 7/100 may not
	}
	v, err := strconv.ParseFloat(string(text), 64)
	if f.exponent != "" && f.unit == "%" {
		v /= 100
	}
	if f.negative {
		v = 0 - v
	}
	return v, err == nil
}

// plainNumbers reads a column of numbers.
func (l *layout) plainNumbers(column int) ([]float64, error) {
	mark, err := l.decimalMark(column)
	if err != nil {
		return nil, err
	}
	numbers := make([]float64, len(l.body))
	var unit string
	var unitRow *row
	for i, r := range l.body {
		cell, typed := l.cell(r, column)
		f, _ := scanNumeral(cell)
		var ok bool
		if typed {
			numbers[i], ok = f.value(Point)
		} else {
			numbers[i], ok = f.value(mark)
		}
		switch {
		case !ok && l.options.Decimal != "" && f.withPoint != f.withComma:
			return nil, l.cellError(r, column, "is not a number with decimal = %q", mark)
		case !ok:
			return nil, l.cellError(r, column, "is too large")
		case numbers[i] == 0, typed && f.unit == "":
		case unitRow == nil:
			unit, unitRow = f.unit, &l.body[i]
		case f.unit != unit:
			return nil, l.cellError(r, column, "is not in the unit of row %d", unitRow.number).advise("write the whole column in one way")
		}
	}
	return numbers, nil
}
