// Package tape compiles formulas to a model with exact, sparse first and second
// derivatives.
//
// A [Builder] collects a graph in which equal subexpressions are one node.
// [Builder.Compile] does all the analysis, and leaves flat programs that an
// evaluator runs without allocating.
package tape

import (
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/problems/internal/limits"
)

// Expr is an expression of one [Builder]. Equal expressions have equal values.
// The zero value is the constant 0.
type Expr int32

// Term is one term of [Builder.Linear].
type Term struct {
	Coefficient float64
	Expr        Expr
}

// Builder makes expressions. It folds constants as it goes. Past the limit on
// operations it returns meaningless expressions, and [Builder.Err] says so.
type Builder struct {
	graph
	variables int
	faults    map[Expr]string // why a folded constant is not finite
	steps     []stepFunction
}

// NewBuilder returns a builder for expressions of so many variables.
func NewBuilder(variables int) *Builder {
	b := &Builder{graph: newGraph(), variables: variables, faults: map[Expr]string{}}
	b.Constant(0)
	for range variables {
		b.nodes = append(b.nodes, node{op: opVariable})
	}
	return b
}

// Err returns the limit that the expressions have passed, if any. Long loops
// should poll it.
func (b *Builder) Err() error { return b.err }

// Variable returns variable j, counted from 0.
func (b *Builder) Variable(j int) Expr { return Expr(j + 1) }

// Constant returns a number.
func (b *Builder) Constant(v float64) Expr {
	if v == 0 {
		v = 0 // -0 is no other constant
	}
	return b.intern(constantNode(v))
}

// Value returns the value of e if it is a constant, which may be NaN or ±Inf.
func (b *Builder) Value(e Expr) (v float64, constant bool) {
	if n := b.nodes[e]; n.op == opConstant {
		return n.number(), true
	}
	return 0, false
}

// Undefined says which operation left the constant e without a finite value, as
// in "log of -6". It returns "" for any other expression.
func (b *Builder) Undefined(e Expr) string { return b.faults[e] }

// Sum returns the sum of the terms, which is 0 if there are none.
func (b *Builder) Sum(terms ...Expr) Expr {
	start := len(b.terms)
	for _, e := range terms {
		b.addTerm(1, e)
	}
	return b.closeSum(start)
}

// Linear returns the sum of the terms, whose coefficients must be finite.
func (b *Builder) Linear(terms ...Term) Expr {
	start := len(b.terms)
	for _, t := range terms {
		b.addTerm(t.Coefficient, t.Expr)
	}
	return b.closeSum(start)
}

// Apply returns op of the operands, of which there must be as many as op takes.
func (b *Builder) Apply(op Op, operands ...Expr) Expr {
	x := operands[0]
	switch {
	case op == Add:
		return b.Sum(operands...)
	case op == Sub:
		return b.Linear(Term{1, x}, Term{-1, operands[1]})
	case op == Neg:
		return b.Linear(Term{-1, x})
	case op == If:
		return b.conditional(x, operands[1], operands[2])
	case op.Arity() == 1:
		return b.operation(op, x, 0)
	case len(operands) == 1 && (op == And || op == Or):
		return b.operation(NotEqual, x, 0)
	}
	for _, y := range operands[1:] {
		x = b.operation(op, x, y)
	}
	return x
}

// Piecewise returns the continuous function of x that is 0 at 0 and has the
// slope slopes[i] up to breakpoints[i], and its last slope beyond them all.
// The breakpoints must ascend, and be one fewer than the slopes.
func (b *Builder) Piecewise(x Expr, slopes, breakpoints []float64) Expr {
	middle, _ := slices.BinarySearch(breakpoints, 0)
	terms := []Term{{slopes[middle], x}}
	for i, at := range breakpoints {
		if b.err != nil {
			return 0
		}
		var hinge Expr // at a breakpoint, the slope is the one to its left
		if at < 0 {
			hinge = b.Apply(Max, b.Apply(Sub, b.Constant(at), x), 0)
		} else {
			hinge = b.Apply(Max, 0, b.Apply(Sub, x, b.Constant(at)))
		}
		terms = append(terms, Term{slopes[i+1] - slopes[i], hinge})
	}
	return b.Linear(terms...)
}

func (b *Builder) conditional(condition, then, otherwise Expr) Expr {
	v, constant := b.Value(condition)
	switch {
	case !constant:
		return b.intern(node{op: If, a: int32(then), b: int32(otherwise), c: int32(condition)})
	case math.IsNaN(v):
		return condition
	case v == 0:
		return otherwise
	}
	return then
}

// operation returns op(x, y) in its cheapest form. With one operand, y is 0.
func (b *Builder) operation(op Op, x, y Expr) Expr {
	u, xConstant := b.Value(x)
	v, yConstant := b.Value(y)
	switch {
	case xConstant && yConstant:
		return b.folded(value(op, u, v), op, x, y)
	case xConstant && (op == And && u == 0 || op == Or && math.Abs(u) > 0):
		return b.Constant(truth(op == Or))
	case op == Mul && xConstant && finite(u):
		return b.Linear(Term{u, y})
	case op == Mul && yConstant && finite(v):
		return b.Linear(Term{v, x})
	case op == Mul:
		return b.multiply(x, y)
	case op == Div && yConstant && Ordinary(v):
		return b.divide(x, y, v)
	case op == Pow && yConstant && finite(v):
		return b.raise(x, y, v)
	}
	return b.intern(node{op: op, a: int32(x), b: int32(y)})
}

// multiply moves constant factors outwards, where a sum takes them in for free.
func (b *Builder) multiply(x, y Expr) Expr {
	if x == y {
		return b.intern(node{op: opSquare, a: int32(x)})
	}
	left := b.peel(1, x)
	right := b.peel(left.Coefficient, y)
	n := node{op: Mul, a: int32(left.Expr), b: int32(right.Expr)}
	if n.a == n.b {
		n = node{op: opSquare, a: n.a}
	}
	return b.Linear(Term{right.Coefficient, b.intern(n)})
}

// divide multiplies by the reciprocal only where that rounds alike.
func (b *Builder) divide(x, divisor Expr, v float64) Expr {
	if fraction, _ := math.Frexp(v); math.Abs(fraction) == 0.5 {
		return b.Linear(Term{1 / v, x})
	}
	return b.intern(node{op: opDivConstant, a: int32(x), b: int32(divisor), c: int32(b.Constant(1 / v))})
}

func (b *Builder) raise(x, exponent Expr, v float64) Expr {
	n := node{op: opPowConstant, a: int32(x), b: int32(exponent)}
	switch {
	case v == 0:
		return b.Constant(1)
	case v == 1:
		return x
	case v == 2:
		n = node{op: opSquare, a: n.a}
	case v == 0.5:
		n = node{op: Sqrt, a: n.a}
	case v == math.Trunc(v) && math.Abs(v) <= maxIntegerPower:
		n.op = opPowInteger
	}
	return b.intern(n)
}

// folded returns the constant v that op(x, y) gave. One that is not finite gets
// a node of its own, which remembers the cause.
func (b *Builder) folded(v float64, op Op, x, y Expr) Expr {
	const maxFaults = 100_000 // nobody reads more, and each costs far more than a node
	if finite(v) || len(b.faults) == maxFaults {
		return b.Constant(v)
	}
	cause := b.faults[x]
	if cause == "" {
		cause = b.faults[y]
	}
	if cause == "" {
		cause = describe(op, b.nodes[x].number(), b.nodes[y].number())
	}
	n := constantNode(v)
	n.c = int32(len(b.faults) + 1)
	e := b.intern(n)
	if b.err == nil {
		b.faults[e] = cause
	}
	return e
}

// peel returns coefficient·e with e's own constant factor moved to the coefficient.
func (b *Builder) peel(coefficient float64, e Expr) Term {
	if n := b.nodes[e]; n.op == opSum && n.b-n.a == 1 {
		inner := b.terms[n.a]
		if merged := coefficient * inner.Coefficient; Ordinary(merged) {
			return Term{merged, inner.Expr}
		}
	}
	return Term{coefficient, e}
}

// addTerm adds to the sum that is open at the end of b.terms. A multiple of 0
// is dropped only where it is sure to be defined.
func (b *Builder) addTerm(coefficient float64, e Expr) {
	if b.err == nil && e != 0 && (coefficient != 0 || b.nodes[e].op != opVariable) {
		b.terms = limits.Append(b.terms, b.peel(coefficient, e))
	}
}

// closeSum makes a node of b.terms[start:]. The terms keep their order and
// their brackets, so that the sum cancels as the modeller wrote it.
func (b *Builder) closeSum(start int) Expr {
	terms := b.terms[start:]
	if len(terms) == 1 && terms[0].Coefficient == 1 {
		b.terms = b.terms[:start]
		return terms[0].Expr
	}
	total, culprit := 0.0, Expr(0)
	for _, t := range terms {
		v, constant := b.Value(t.Expr)
		if !constant {
			return b.intern(node{op: opSum, a: int32(start), b: int32(len(b.terms))})
		}
		total += t.Coefficient * v
		if culprit == 0 && !finite(v) {
			culprit = t.Expr
		}
	}
	b.terms = b.terms[:start]
	if culprit != 0 && b.faults[culprit] == "" && math.IsInf(total, 0) {
		return b.Constant(total) // a stated infinity, as in -inf, is no fault
	}
	return b.folded(total, opSum, culprit, 0)
}
