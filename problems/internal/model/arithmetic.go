package model

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/problems/internal/limits"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
	"github.com/minconnlp/minconnlp-tui/problems/internal/tape"
)

// apply returns op of the operands, which are of the kinds that it takes.
func (c *formulaCompiler) apply(at mistake.Span, op tape.Op, operands ...value) value {
	varies := false
	for _, v := range operands {
		if v.kind == broken {
			return v
		}
		varies = varies || v.varies
	}
	if !varies {
		if v, done := fold(op, operands[0].number, operands[len(operands)-1].number); done {
			return v
		}
	}
	if v, done := c.multiply(at, op, operands); done {
		return v
	}
	gives := scalar
	if op == tape.Not || op >= tape.Less && op <= tape.Or {
		gives = truth
	}
	var exprs [3]tape.Expr
	for k, v := range operands {
		exprs[k] = c.operand(v, varies && (op == tape.Mul || op == tape.Div || op == tape.Pow), at)
	}
	return c.result(at, gives, c.tape.Apply(op, exprs[:len(operands)]...))
}

// multiply gathers the constant factors of a product, unless they are extreme.
func (c *formulaCompiler) multiply(at mistake.Span, op tape.Op, operands []value) (v value, done bool) {
	if op != tape.Mul {
		return v, false
	}
	a, b := operands[0], operands[1]
	factor := a.number * b.number
	switch {
	case !tape.Ordinary(factor):
		return v, false
	case a.varies && b.varies:
		v = c.result(at, scalar, c.tape.Apply(tape.Mul, a.expr, b.expr))
	case a.varies:
		v = a
	default:
		v = b
	}
	v.number = factor
	return v, true
}

// fold does the commonest arithmetic of indices and data without filling the tape with it.
func fold(op tape.Op, a, b float64) (v value, done bool) {
	switch op { // The tape folds the others.
	case tape.Neg:
		return constant(0 - a), true
	case tape.Mul:
		v = constant(a * b)
	case tape.Div:
		v = constant(a / b)
	default:
		return v, false
	}
	return v, math.Abs(v.number) <= math.MaxFloat64
}

// operand puts a value on the tape. In arithmetic it must be finite.
func (c *formulaCompiler) operand(v value, arithmetic bool, at mistake.Span) tape.Expr {
	if v.varies && v.number == 1 {
		return v.expr
	} else if v.varies {
		return c.result(at, scalar, c.tape.Linear(tape.Term{Coefficient: v.number, Expr: v.expr})).expr
	}
	if arithmetic && math.IsInf(v.number, 0) {
		c.fail(at, "inf cannot be used in arithmetic").Advise("use it only as a bound or a right-hand side")
	}
	return c.tape.Constant(v.number)
}

// result takes an expression from the tape, and remembers where it was written.
func (c *formulaCompiler) result(at mistake.Span, gives kind, e tape.Expr) value {
	if err := c.tape.Err(); err != nil {
		c.exceeds(at, err)
		return value{}
	}
	number, fixed := c.tape.Value(e)
	if !fixed {
		for len(c.origins) <= int(e) {
			c.origins = limits.Append(c.origins, at)
		}
		return varying(gives, e)
	}
	if cause := c.tape.Undefined(e); cause != "" {
		if c.tentative {
			return varying(gives, e)
		}
		c.fail(at, "this has no value: "+cause)
		return value{}
	}
	return value{valueType: valueType{kind: gives}, number: number}
}
