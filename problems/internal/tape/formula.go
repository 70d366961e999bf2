package tape

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
)

// precedence says how tightly a piece of a formula holds together.
type precedence int

const (
	loosest precedence = iota
	logical
	comparison
	additive
	multiplicative
	exponential
	tightest
)

const ellipsis = "…"

// Formula returns a row, or the [Objective], in infix form with the variables'
// names. Past width characters it is cut short with an ellipsis.
func (t *Tape) Formula(row int, name func(variable int) string, width int) string {
	p := printer{Tape: t, name: name, room: width}
	p.print(t.root(row), loosest, width)
	if p.room >= 0 {
		return p.text.String()
	}
	return string([]rune(p.text.String())[:max(width-1, 0)]) + ellipsis
}

type printer struct {
	*Tape
	name func(int) string
	text strings.Builder
	room int
}

func (p *printer) write(s string) {
	if p.room >= 0 {
		p.text.WriteString(s)
		p.room -= utf8.RuneCountInString(s)
	}
}

// print brackets a slot's formula if it binds less than its place needs. Depth
// bounds the descent through left operands, which writes nothing on its way.
func (p *printer) print(slot int32, needs precedence, depth int) {
	if p.room < 0 || depth < 0 {
		p.write(ellipsis)
		return
	}
	if p.precedence(slot) < needs {
		p.write("(")
		defer p.write(")")
	}
	switch {
	case p.isConstant(slot):
		p.write(exactNumber(p.initial[slot]))
	case p.isVariable(slot):
		p.write(p.name(int(slot)))
	default:
		p.printOperation(slot, depth-1)
	}
}

func (p *printer) printOperation(slot int32, depth int) {
	infix := func(a int32, left precedence, symbol string, b int32, right precedence) {
		p.print(a, left, depth)
		p.write(symbol)
		p.print(b, right, depth)
	}
	switch n, own := p.nodes[slot], p.precedence(slot); {
	case n.op == opSum:
		p.printSum(n, depth)
	case n.op == opSquare:
		p.print(n.a, tightest, depth)
		p.write("^2")
	case n.op == If:
		infix(n.c, logical, " ? ", n.a, logical)
		p.write(" : ")
		p.print(n.b, loosest, depth)
	case own == exponential:
		infix(n.a, tightest, "^", n.b, tightest)
	case own == multiplicative:
		infix(n.a, own, n.op.String(), n.b, own+1)
	case own < additive:
		infix(n.a, own+1, " "+n.op.String()+" ", n.b, own+1)
	default:
		p.write(n.op.String() + "(")
		if n.op.Arity() == 1 {
			p.print(n.a, loosest, depth)
		} else {
			infix(n.a, loosest, ", ", n.b, loosest)
		}
		p.write(")")
	}
}

func (p *printer) printSum(n node, depth int) {
	for k := n.a; k < n.b && p.room >= 0; k++ {
		factor, operand := p.initial[p.firstCoefficient+k], p.operands[k]
		if p.isConstant(operand) {
			factor *= p.initial[operand]
		}
		switch {
		case k > n.a && factor < 0:
			p.write(" - ")
		case k > n.a:
			p.write(" + ")
		case factor < 0:
			p.write("-")
		}
		switch {
		case p.isConstant(operand):
			p.write(exactNumber(math.Abs(factor)))
		case math.Abs(factor) == 1:
			p.print(operand, multiplicative, depth)
		default:
			p.write(exactNumber(math.Abs(factor)) + "*")
			p.print(operand, multiplicative, depth)
		}
	}
}

func (p *printer) precedence(slot int32) precedence {
	if p.isConstant(slot) {
		if p.initial[slot] < 0 {
			return additive
		}
		return tightest
	}
	switch n := p.nodes[slot]; n.op {
	case If:
		return loosest
	case And, Or:
		return logical
	case Less, LessEqual, Equal, NotEqual, GreaterEqual, Greater:
		return comparison
	case opSum:
		if n.b-n.a == 1 && p.initial[p.firstCoefficient+n.a] > 0 {
			return multiplicative
		}
		return additive
	case Mul, Div, opDivConstant:
		return multiplicative
	case opSquare, Pow, opPowInteger, opPowConstant:
		return exponential
	default:
		return tightest
	}
}

func exactNumber(v float64) string { return strconv.FormatFloat(v, 'g', -1, 64) }
