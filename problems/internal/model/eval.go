package model

import (
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems/internal/formula"
	"github.com/minconnlp/minconnlp-tui/problems/internal/limits"
	"github.com/minconnlp/minconnlp-tui/problems/internal/tape"
)

// eval writes a formula out on the tape. Its names and calls have been checked.
func (c *formulaCompiler) eval(n *formula.Node) value {
	if !c.spend(1, n.At) {
		return value{}
	}
	switch n.Kind { // The others have operands.
	case formula.Number:
		return constant(n.Number)
	case formula.Name:
		return c.lookUp(n)
	case formula.Column:
		return c.column(n)
	}
	if c.depth++; c.depth > maxDepth {
		c.halt(n.At, "formulas and the names in them are nested deeper than the maximum of "+wording.Count(maxDepth, "level")).
			Advise("if a function calls itself, write it as a family, with for and is")
	}
	v := c.operation(n)
	c.depth--
	return v
}

func (c *formulaCompiler) operation(n *formula.Node) value {
	switch n.Kind {
	case formula.Index:
		return c.index(n)
	case formula.List:
		return c.list(n)
	case formula.Generator:
		return c.generate(n)
	case formula.Call:
		return c.call(n)
	case formula.Negate:
		return c.applyToEach(n.At, tape.Neg, c.numeric(n.Args[0]))
	case formula.Not:
		return c.applyToEach(n.At, tape.Not, c.condition(n.Args[0]))
	case formula.Power:
		return c.applyToEach(n.At, tape.Pow, c.numeric(n.Args[0]), c.numeric(n.Args[1]))
	case formula.Range:
		return c.interval(n)
	case formula.In:
		return c.membership(n)
	case formula.Conditional:
		return c.choice(n)
	case formula.Let:
		bound := c.eval(n.Args[0])
		c.scope = append(c.scope, binding{n.Text, bound})
		v := c.eval(n.Args[1])
		c.scope = c.scope[:len(c.scope)-1]
		return v
	case formula.Sum:
		return c.sum(n)
	case formula.Product:
		return c.product(n)
	case formula.Comparison:
		return c.comparison(n)
	case formula.Logic:
		return c.logic(n)
	case formula.Number, formula.Name, formula.Column:
	}
	return value{}
}

func (c *formulaCompiler) product(n *formula.Node) value {
	v := c.numeric(n.Args[0])
	for _, factor := range n.Args[1:] {
		if factor.Join == "@" {
			v = c.matrixProduct(factor.JoinAt, v, c.eval(factor))
		} else {
			v = c.applyToEach(factor.JoinAt, operator(factor.Join), v, c.numeric(factor))
		}
	}
	return v
}

// generate evaluates [x[i] for i in 1..n].
func (c *formulaCompiler) generate(n *formula.Node) value {
	var items []value
	if !c.each(n.Args[1:], func() bool {
		items = limits.Append(items, c.eval(n.Args[0]))
		return items[len(items)-1].kind != broken && c.spendOnList(1, n.At)
	}) {
		return value{}
	}
	return listOf(items)
}

func (c *formulaCompiler) list(n *formula.Node) value {
	items := make([]value, len(n.Args))
	for k, item := range n.Args {
		items[k] = c.eval(item)
	}
	return writtenList(items)
}

// interval evaluates a..b, which is empty where b is below a.
func (c *formulaCompiler) interval(n *formula.Node) value {
	first, ok := c.whole(n.Args[0], "an end of a range")
	last, ok2 := c.whole(n.Args[1], "an end of a range")
	if !ok || !ok2 {
		return value{}
	}
	if last-first >= maxSteps {
		c.tooManySteps(n.Extent())
		return value{}
	}
	return value{valueType: valueType{kind: vector, written: true}, list: &list{first: first, length: int(max(last-first+1, 0))}}
}

// elements evaluates a node that must give a list.
func (c *formulaCompiler) elements(n *formula.Node) *list {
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

func (c *formulaCompiler) membership(n *formula.Node) value {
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
func (c *formulaCompiler) choice(n *formula.Node) value {
	switch condition := c.condition(n.Args[0]); {
	case condition.kind == broken:
		return condition
	case condition.kind == vector:
		return c.chooseEach(n, condition)
	case condition.varies:
		return c.applyToEach(n.At, tape.If, condition, c.numeric(n.Args[1]), c.numeric(n.Args[2]))
	case condition.number != 0:
		return c.eval(n.Args[1])
	}
	return c.eval(n.Args[2])
}

func (c *formulaCompiler) comparison(n *formula.Node) value {
	holds, left := boolean(true), c.numeric(n.Args[0])
	for k, operand := range n.Args[1:] {
		right := c.numeric(operand)
		if link := c.applyToEach(operand.JoinAt, operator(operand.Join), left, right); k == 0 {
			holds = link
		} else {
			holds = c.applyToEach(operand.JoinAt, tape.And, holds, link)
		}
		left = right
	}
	return holds
}

func (c *formulaCompiler) logic(n *formula.Node) value {
	v := c.condition(n.Args[0])
	for _, operand := range n.Args[1:] {
		op := operator(operand.Join)
		if decided := v.kind == truth && !v.varies && (v.number != 0) == (op == tape.Or); !decided {
			v = c.applyToEach(operand.JoinAt, op, v, c.condition(operand))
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
