package model

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/problems/internal/formula"
	"github.com/minconnlp/minconnlp-tui/problems/internal/limits"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
	"github.com/minconnlp/minconnlp-tui/problems/internal/tape"
)

// callOnLists evaluates one of the functions that are not operations of the tape.
func (c *formulaCompiler) callOnLists(n *formula.Node, name string) value {
	switch name {
	case "dot":
		return c.matrixProduct(n.At, c.eval(n.Args[0]), c.eval(n.Args[1]))
	case "norm":
		return c.norm(n)
	case "mean":
		return c.mean(n.At, c.numbersIn(n.Args[0]))
	case "std":
		return c.deviation(n.At, c.numbersIn(n.Args[0]))
	case "transpose":
		return c.transpose(n.At, c.eval(n.Args[0]))
	case "linspace":
		return c.linspace(n)
	case "interp":
		return c.interpolate(n, tape.Interp)
	case "spline":
		return c.interpolate(n, tape.Spline)
	}
	if l := c.elements(n.Args[0]); l != nil {
		return constant(float64(l.length))
	}
	return value{}
}

// numbersIn evaluates a node to the flat list of all its numbers, of which there must be some.
func (c *formulaCompiler) numbersIn(n *formula.Node) value {
	var items []value
	keep := func(v value) {
		if c.spendOnList(1, n.At) {
			items = limits.Append(items, v)
		}
	}
	switch {
	case !c.flatten(n, c.eval(n), keep) || c.halted:
	case items == nil:
		c.fail(n.Extent(), "this list is empty")
	default:
		return listOf(items)
	}
	return value{}
}

// reduce returns the sum or the largest of a flat list.
func (c *formulaCompiler) reduce(at mistake.Span, op tape.Op, v value) value {
	if v.kind == broken {
		return v
	}
	r := c.openReduction(op)
	for k := range v.list.length {
		c.take(&r, 1, v.list.at(k), at)
	}
	return c.closeReduction(r, at)
}

func (c *formulaCompiler) mean(at mistake.Span, v value) value {
	if v.kind == broken {
		return v
	}
	return c.apply(at, tape.Div, c.reduce(at, tape.Add, v), constant(float64(v.list.length)))
}

// deviation returns the standard deviation of a sample, which divides by n - 1.
func (c *formulaCompiler) deviation(at mistake.Span, v value) value {
	if v.kind == broken {
		return v
	} else if v.list.length == 1 {
		c.fail(at, "std needs two numbers or more")
		return value{}
	}
	squares := c.applyToEach(at, tape.Pow, c.applyToEach(at, tape.Sub, v, c.mean(at, v)), constant(2))
	return c.apply(at, tape.Sqrt, c.apply(at, tape.Div, c.reduce(at, tape.Add, squares), constant(float64(v.list.length-1))))
}

func (c *formulaCompiler) norm(n *formula.Node) value {
	v, p := c.numbersIn(n.Args[0]), constant(2)
	if len(n.Args) == 2 {
		p = c.fixed(n.Args[1], c.scalar(n.Args[1]), "the order of a norm")
	}
	switch {
	case p.kind == broken:
		return p
	case p.number < 1:
		c.fail(n.Args[1].Extent(), "the order of a norm is 1 or more, or inf")
		return value{}
	case math.Mod(p.number, 2) != 0: // an even power needs no abs, and has no kink
		v = c.applyToEach(n.At, tape.Abs, v)
	}
	if math.IsInf(p.number, 1) {
		return c.reduce(n.At, tape.Max, v)
	}
	return c.apply(n.At, tape.Pow, c.reduce(n.At, tape.Add, c.applyToEach(n.At, tape.Pow, v, p)), constant(1/p.number))
}

func (c *formulaCompiler) linspace(n *formula.Node) value {
	first, last := c.scalar(n.Args[0]), c.scalar(n.Args[1])
	count, ok := c.whole(n.Args[2], "the count of linspace")
	if ok && count < 2 {
		c.fail(n.Args[2].Extent(), "linspace needs a count of 2 or more")
		return value{}
	}
	if !ok || !c.spendOnList(int(min(count, maxElements+1)), n.At) {
		return value{}
	}
	step := c.apply(n.At, tape.Div, c.apply(n.At, tape.Sub, last, first), constant(count-1))
	return collect(int(count), func(k int) value {
		if k == int(count)-1 {
			return last // exactly
		}
		return c.apply(n.At, tape.Add, first, c.apply(n.At, tape.Mul, constant(float64(k)), step))
	})
}

// transpose leaves a vector as it is, which @ takes for a row or a column as needed.
func (c *formulaCompiler) transpose(at mistake.Span, v value) value {
	if !v.matrix() {
		return v
	}
	top := v.list.at(0).list
	for k := range v.list.length {
		if row := v.list.at(k); row.kind == broken {
			return row
		} else if !isList(row) || row.list.length != top.length {
			c.fail(at, "the rows of this matrix differ in length")
			return value{}
		}
	}
	if !c.spendOnList(v.list.length*top.length, at) {
		return value{}
	}
	columns := collect(top.length, func(j int) value {
		return shifted(collect(v.list.length, func(i int) value { return v.list.at(i).list.at(j) }), v.list.shift)
	})
	return shifted(columns, top.shift)
}

// matrixProduct returns a @ b, for vectors and matrices.
func (c *formulaCompiler) matrixProduct(at mistake.Span, a, b value) value {
	if a.kind == broken || b.kind == broken {
		return value{}
	}
	inner := a
	if a.matrix() {
		inner = a.list.at(0)
	}
	if !isList(a) || !isList(b) || inner.list.length != b.list.length {
		m := c.fail(at, "there is no matrix product of "+shapeOf(a)+" and "+shapeOf(b))
		if !isList(a) || !isList(b) {
			m.Advise("write * to multiply by a number")
		}
		m.Advise("the first needs as many columns as the second has rows")
		return value{}
	}
	columns := c.transpose(at, b)
	rows := 1
	if a.matrix() {
		rows = a.list.length
	}
	if columns.matrix() && !c.spendOnList(rows*columns.list.length, at) {
		return value{}
	}
	return forRows(a, func(row value) value {
		return forRows(columns, func(column value) value { return c.dot(at, row, column) })
	})
}

// forRows returns f of a vector, or the list of f of a matrix's rows.
func forRows(v value, f func(row value) value) value {
	if !v.matrix() {
		return f(v)
	}
	return shifted(collect(v.list.length, func(k int) value { return f(v.list.at(k)) }), v.list.shift)
}

func (c *formulaCompiler) dot(at mistake.Span, a, b value) value {
	switch {
	case a.kind == broken || b.kind == broken:
		return value{}
	case !isList(a) || a.list.length != b.list.length:
		c.fail(at, "the rows of this matrix differ in length")
		return value{}
	case !c.spend(a.list.length+1, at):
		return value{}
	}
	total := c.openSum()
	for k := 0; k < a.list.length && !total.broken; k++ {
		c.addTerm(&total, 1, c.apply(at, tape.Mul, c.asKind(scalar, a.list.at(k), at), c.asKind(scalar, b.list.at(k), at)), at)
	}
	return c.closeSum(total, at)
}
