package model

import (
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems/internal/formula"
	"github.com/minconnlp/minconnlp-tui/problems/internal/tape"
)

// eval writes a formula out on the tape. Its names and calls have been checked.
func (c *compiler) eval(n *formula.Node) value {
	if !c.spend(1, n.At) {
		return value{}
	}
	switch n.Kind { // The others have operands.
	case formula.Number:
		return constant(n.Number)
	case formula.Name:
		return c.lookUp(n)
	}
	if c.depth++; c.depth > maxDepth {
		c.halt(n.At, "formulas and the names in them are nested deeper than the limit of "+wording.Count(maxDepth, "level"))
	}
	v := c.operation(n)
	c.depth--
	return v
}

func (c *compiler) operation(n *formula.Node) value {
	switch n.Kind {
	case formula.Index:
		return c.index(n)
	case formula.List:
		return c.list(n)
	case formula.Call:
		return c.call(n)
	case formula.Negate:
		return c.apply(n.At, tape.Neg, c.scalar(n.Args[0]))
	case formula.Not:
		return c.apply(n.At, tape.Not, c.condition(n.Args[0]))
	case formula.Power:
		return c.apply(n.At, tape.Pow, c.scalar(n.Args[0]), c.scalar(n.Args[1]))
	case formula.Range:
		return c.interval(n)
	case formula.In:
		return c.membership(n)
	case formula.Conditional:
		return c.choice(n)
	case formula.Let:
		c.scope = append(c.scope, binding{n.Text, c.eval(n.Args[0])})
		v := c.eval(n.Args[1])
		c.scope = c.scope[:len(c.scope)-1]
		return v
	case formula.Sum:
		return c.sum(n)
	case formula.Product:
		v := c.scalar(n.Args[0])
		for _, factor := range n.Args[1:] {
			v = c.apply(factor.JoinAt, operator(factor.Join), v, c.scalar(factor))
		}
		return v
	case formula.Comparison:
		return c.comparison(n)
	case formula.Logic:
		return c.logic(n)
	case formula.Number, formula.Name:
	}
	return value{}
}

func (c *compiler) list(n *formula.Node) value {
	items, whole := make([]value, len(n.Args)), true
	for k, item := range n.Args {
		items[k] = c.eval(item)
		whole = whole && items[k].kind != broken
	}
	if !whole {
		return value{}
	}
	return listOf(items)
}

// interval evaluates a..b, which is empty where b is below a.
func (c *compiler) interval(n *formula.Node) value {
	first, ok := c.whole(n.Args[0], "an end of a range")
	last, ok2 := c.whole(n.Args[1], "an end of a range")
	if !ok || !ok2 {
		return value{}
	}
	if last-first >= maxSteps {
		c.tooLarge(n.Extent())
		return value{}
	}
	return value{nature: nature{kind: vector}, list: &list{first: first, length: int(max(last-first+1, 0))}}
}

// elements evaluates a node that must give a list.
func (c *compiler) elements(n *formula.Node) *list {
	v := c.eval(n)
	if v.kind == scalar || v.kind == truth {
		m := c.fail(n.Extent(), label(n)+" is one value, where a range or a list is needed")
		if n.Kind == formula.Name && !v.varies {
			m.Advise("write 1..%s", label(n))
		}
		m.Advise("write one as 1..n or [1, 3, 7]")
	}
	return v.list
}

func (c *compiler) index(n *formula.Node) value {
	of := c.eval(n.Args[0])
	position, ok := c.whole(n.Args[1], "an index")
	name := n.Args[0]
	for name.Kind == formula.Index {
		name = name.Args[0]
	}
	switch {
	case of.kind == broken || !ok:
	case of.kind != vector && name != n.Args[0]:
		c.fail(n.Extent(), label(name)+" has too many indices")
	case of.kind != vector:
		m := c.fail(n.Extent(), label(name)+" is one number, and cannot have an index")
		if s := c.symbols[name.Text]; s != nil && s.role == variableRole {
			m.Advise("make it a vector: %s = { size = 3 }", label(name))
		}
	case position < 1 || position > float64(of.list.length):
		m := c.fail(n.Extent(), "index "+Number(position)+" is out of range")
		if position == 0 {
			m.Advise("indices start at 1; here those of %s run up to %d", label(name), of.list.length)
		}
		if name != n.Args[0] {
			m.Advise("this row of %s has %s", label(name), wording.Count(of.list.length, "element"))
		}
		m.Advise("here the indices of %s run from 1 to %d", label(name), of.list.length)
	default:
		return of.list.at(int(position) - 1)
	}
	return value{}
}

func (c *compiler) membership(n *formula.Node) value {
	wanted, among := c.scalar(n.Args[0]), c.elements(n.Args[1])
	if among == nil || !c.spend(among.length, n.At) {
		return value{}
	}
	found := boolean(false)
	for k := range among.length {
		found = c.apply(n.At, tape.Or, found, c.apply(n.At, tape.Equal, wanted, c.asScalar(n.Args[1], among.at(k))))
	}
	return found
}

// choice evaluates only one branch of a fixed condition, so that i > 1 ? x[i-1] : 0 works.
func (c *compiler) choice(n *formula.Node) value {
	switch condition := c.condition(n.Args[0]); {
	case condition.kind == broken:
		return condition
	case condition.varies:
		return c.apply(n.At, tape.If, condition, c.scalar(n.Args[1]), c.scalar(n.Args[2]))
	case condition.number != 0:
		return c.eval(n.Args[1])
	}
	return c.eval(n.Args[2])
}

func (c *compiler) comparison(n *formula.Node) value {
	holds, left := boolean(true), c.scalar(n.Args[0])
	for k, operand := range n.Args[1:] {
		right := c.scalar(operand)
		if link := c.apply(operand.JoinAt, operator(operand.Join), left, right); k == 0 {
			holds = link
		} else {
			holds = c.apply(operand.JoinAt, tape.And, holds, link)
		}
		left = right
	}
	return holds
}

func (c *compiler) logic(n *formula.Node) value {
	v := c.condition(n.Args[0])
	for _, operand := range n.Args[1:] {
		op := operator(operand.Join)
		if decided := v.kind == truth && !v.varies && (v.number != 0) == (op == tape.Or); !decided {
			v = c.apply(operand.JoinAt, op, v, c.condition(operand))
		}
	}
	return v
}

func operator(symbol string) tape.Op {
	switch symbol {
	case "*":
		return tape.Mul
	case "/":
		return tape.Div
	case "%":
		return tape.Rem
	case "==":
		return tape.Equal
	case "!=":
		return tape.NotEqual
	case "<":
		return tape.Less
	case "<=":
		return tape.LessEqual
	case ">":
		return tape.Greater
	case ">=":
		return tape.GreaterEqual
	case "&&", "and":
		return tape.And
	}
	return tape.Or
}
