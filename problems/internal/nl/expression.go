package nl

import (
	"cmp"
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/problems/internal/limits"
	"github.com/minconnlp/minconnlp-tui/problems/internal/tape"
)

// operators holds the opcodes that take as many operands as their operation.
var operators = [...]tape.Op{
	0: tape.Add, 1: tape.Sub, 2: tape.Mul, 3: tape.Div, 4: tape.Rem, 5: tape.Pow,
	13: tape.Floor, 14: tape.Ceil, 15: tape.Abs, 16: tape.Neg, 20: tape.Or, 21: tape.And,
	22: tape.Less, 23: tape.LessEqual, 24: tape.Equal, 28: tape.GreaterEqual, 29: tape.Greater, 30: tape.NotEqual,
	34: tape.Not, 35: tape.If, 37: tape.Tanh, 38: tape.Tan, 39: tape.Sqrt, 40: tape.Sinh, 41: tape.Sin,
	42: tape.Log10, 43: tape.Log, 44: tape.Exp, 45: tape.Cosh, 46: tape.Cos, 47: tape.Atanh, 48: tape.Atan2,
	49: tape.Atan, 50: tape.Asinh, 51: tape.Asin, 52: tape.Acosh, 53: tape.Acos,
	55: tape.Quotient, 56: tape.Precision, 57: tape.Round, 58: tape.Trunc, 72: tape.If, 73: tape.Iff,
	76: tape.Pow, 78: tape.Pow, 79: tape.Logistic, 80: tape.SignPow,
}

// listOperators holds the opcodes that a count of operands follows.
var listOperators = map[int]tape.Op{11: tape.Min, 12: tape.Max, 54: tape.Add, 70: tape.And, 71: tape.Or}

// The opcodes that have no operation of their own.
const (
	opcodeExcess    = 6 // max(a - b, 0)
	opcodePiecewise = 64
	opcodeSquare    = 77
)

// expression reads an expression in prefix order.
func (r *reader) expression(depth int) (e tape.Expr) {
	if err := cmp.Or(limits.CheckNesting(depth), r.builder.Err()); err != nil {
		r.fail("%w", err)
	}
	switch key := r.key("an expression"); key {
	case 'o':
		return r.operation(depth)
	case 'v':
		e = r.variable(r.index(aVariable, r.header.Variables+r.header.Defined))
	case 'n', 's', 'l':
		e = r.builder.Constant(r.constant(key))
	case 'f':
		r.fail("%w", unsupported("imported functions", noImports))
	case 'h':
		r.fail("%w", unsupported("strings", "use numbers in their place"))
	default:
		r.fail("expected an expression, found %q; an operand is missing, or the file is damaged", []byte{key})
	}
	r.end()
	return e
}

func (r *reader) constant(key byte) float64 {
	const what = "a constant"
	switch {
	case key == 'n':
		return r.anyReal(what) // a NaN may stand in a branch that is never taken
	case key == 's' && r.order != nil:
		return float64(r.short(what))
	}
	return float64(r.integer(what))
}

func (r *reader) variable(j int) tape.Expr {
	if j < r.header.Variables {
		return r.builder.Variable(j)
	}
	d := r.defined[j-r.header.Variables]
	if !d.given {
		r.fail("variable %d is used before its V segment defines it", j)
	}
	return d.expr
}

func (r *reader) opcode() int {
	const what = "an operator's code"
	if r.header.ShortOpcodes {
		return r.short(what)
	}
	return r.integer(what)
}

func (r *reader) operation(depth int) tape.Expr {
	b, code := r.builder, r.opcode()
	r.end()
	if code >= 0 && code < len(operators) && operators[code] != 0 {
		return r.apply(operators[code], operators[code].Arity(), depth)
	}
	if op, isList := listOperators[code]; isList {
		return r.list(op, depth)
	}
	switch name, refused := refusedOperators[code]; {
	case code == opcodeExcess:
		return b.Apply(tape.Max, r.apply(tape.Sub, 2, depth), b.Constant(0))
	case code == opcodeSquare:
		return b.Apply(tape.Pow, r.expression(depth+1), b.Constant(2))
	case code == opcodePiecewise:
		return r.piecewise(depth)
	case refused:
		r.fail("%w", unsupported("counting and logic operators ("+name+")", noLogic))
	default:
		r.fail("there is no operator with the code %d", code)
	}
	return 0
}

func (r *reader) apply(op tape.Op, count, depth int) tape.Expr {
	start := len(r.operands)
	for ; count > 0 && r.ok(); count-- {
		operand := r.expression(depth + 1)
		r.operands = append(r.operands, operand)
	}
	operands := r.operands[start:]
	r.operands = r.operands[:start]
	if !r.ok() {
		return 0
	}
	return r.builder.Apply(op, operands...)
}

// length reads the count that follows the opcode of a list.
func (r *reader) length() int {
	const what = "the length of a list"
	r.begin(what)
	count := r.count(what)
	r.end()
	if err := limits.CheckTerms(len(r.operands) + count); err != nil {
		r.fail("%w", err)
		return 0
	}
	return count
}

func (r *reader) list(op tape.Op, depth int) tape.Expr {
	switch count := r.length(); {
	case count > 0:
		return r.apply(op, count, depth)
	case op == tape.And:
		return r.builder.Constant(1)
	case op == tape.Min || op == tape.Max:
		r.fail("the %s of an empty list has no value", op)
	}
	return r.builder.Constant(0)
}

// piecewise reads slopes and breakpoints in turn, and then their argument.
func (r *reader) piecewise(depth int) tape.Expr {
	pieces := r.length()
	if pieces == 0 {
		r.fail("a piecewise linear function needs at least one slope")
	}
	var slopes, breakpoints []float64
	for k := 0; k < 2*pieces-1 && r.ok(); k++ {
		v, constant := r.builder.Value(r.expression(depth + 1))
		if !constant || math.IsNaN(v) || math.IsInf(v, 0) {
			r.fail("the slopes and breakpoints of a piecewise linear function must be finite constants")
		}
		if k%2 == 0 {
			slopes = append(slopes, v)
		} else {
			breakpoints = append(breakpoints, v)
		}
	}
	if !slices.IsSorted(breakpoints) {
		r.fail("the breakpoints of a piecewise linear function must ascend")
	}
	if x := r.expression(depth + 1); r.ok() {
		return r.builder.Piecewise(x, slopes, breakpoints)
	}
	return 0
}
