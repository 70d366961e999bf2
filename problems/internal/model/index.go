package model

import (
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems/internal/formula"
)

// index evaluates x[i], x[i, j], and slices such as x[2..n] and x[1..2, j].
func (c *formulaCompiler) index(n *formula.Node) value {
	of := c.eval(n.Args[0])
	var room [2]value
	indices := room[:0]
	for _, arg := range n.Args[1:] {
		indices = append(indices, c.eval(arg))
	}
	return c.pickAlong(n, of, indices)
}

// pickAlong applies the last of a node's indices, which are given, to a list.
func (c *formulaCompiler) pickAlong(n *formula.Node, of value, indices []value) value {
	if len(indices) == 0 {
		return of
	}
	axis, index := len(n.Args)-len(indices), indices[0]
	if index.kind != vector {
		return c.pickAlong(n, c.pickOne(n, axis, of, index), indices[1:])
	}
	if of.kind == broken || !c.spendOnList(index.list.length, n.At) {
		return value{}
	}
	return collect(index.list.length, func(k int) value {
		return c.pickAlong(n, c.pickOne(n, axis, of, index.list.at(k)), indices[1:])
	})
}

// pickOne returns the element of a list at the index that n.Args[axis] gave.
func (c *formulaCompiler) pickOne(n *formula.Node, axis int, of, index value) value {
	position, ok := c.asWhole(n.Args[axis], index, "an index")
	if of.kind == broken || !ok {
		return value{}
	}
	if of.kind == vector {
		if k := position - float64(of.list.shift+1); k >= 0 && k < float64(of.list.length) {
			v := of.list.at(int(k))
			v.written, c.fits.picked = v.written && of.written, observation{column: of.list.column, row: int(k)}
			return v
		}
	}
	c.wrongIndex(n, axis, of, position)
	return value{}
}

func (c *formulaCompiler) wrongIndex(n *formula.Node, axis int, of value, position float64) {
	name := n.Args[0]
	for name.Kind == formula.Index {
		name = name.Args[0]
	}
	inner, s := name != n.Args[0] || axis > 1, c.symbols[name.Text]
	switch {
	case of.kind != vector && inner:
		c.fail(n.Extent(), label(name)+" has too many indices")
	case of.kind != vector:
		m := c.fail(n.Extent(), label(name)+" is one number, and cannot have an index")
		if s != nil && s.role == variableRole {
			m.Advise("make it a vector: %s = { size = 3 }", label(name))
		}
	default:
		m := c.fail(n.Extent(), "index "+Number(position)+" is out of range")
		first, last := of.list.shift+1, of.list.shift+of.list.length
		switch {
		case of.list.family != nil && of.list.family.underWay && position < float64(first):
			m.Advise("the first element needs a value of its own, as in k == %d ? 0 : %s[k-1] + 1", first, label(name))
		case position == 0 && first == 1 && s != nil && s.role == variableRole && !inner:
			m.Advise(`the indices of %s run from 1 to %d; size = "0..%[2]d" would start them at 0`, label(name), last)
		case position == 0 && first == 1:
			m.Advise("indices start at 1; here those of %s run up to %d", label(name), last)
		case inner && first == 1:
			m.Advise("this row of %s has %s", label(name), wording.Count(last, "element"))
		}
		m.Advise("here the indices of %s run from %d to %d", label(name), first, last)
	}
}
