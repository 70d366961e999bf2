package model

import (
	"fmt"
	"slices"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems/internal/formula"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
	"github.com/minconnlp/minconnlp-tui/problems/internal/tape"
)

// applyToEach is [formulaCompiler.apply] for operands that may be lists.
func (c *formulaCompiler) applyToEach(at mistake.Span, op tape.Op, operands ...value) value {
	if !slices.ContainsFunc(operands, isList) {
		return c.apply(at, op, operands...)
	}
	return c.elementwise(at, slices.Clone(operands), func(elements []value) value {
		for k, v := range elements {
			wanted := scalar
			if op == tape.Not || op == tape.And || op == tape.Or || op == tape.If && k == 0 {
				wanted = truth
			}
			if c.asKind(wanted, v, at).kind == broken {
				return value{}
			}
		}
		return c.apply(at, op, elements...)
	})
}

// elementwise returns one of the operands' elements at each place. The lists
// among them must be of one shape, and any other operand serves at every place.
// The result has the lists' indices if they agree, and otherwise starts at 1.
func (c *formulaCompiler) elementwise(at mistake.Span, operands []value, one func(elements []value) value) value {
	first := slices.IndexFunc(operands, isList)
	switch {
	case slices.ContainsFunc(operands, isBroken):
		return value{}
	case first < 0:
		return one(operands)
	}
	shape, shift := operands[first], operands[first].list.shift
	for _, v := range operands[first+1:] {
		if !isList(v) {
			continue
		}
		if !c.sameShape(at, shape, v) {
			return value{}
		}
		if v.list.shift != shift {
			shift = 0
		}
	}
	if !c.spendOnList(shape.list.length, at) || !c.spend(shape.list.length*max(len(operands)-2, 0), at) {
		return value{}
	}
	elements, axis := slices.Clone(operands), len(c.position)
	c.position = append(c.position, 0)
	result := collect(shape.list.length, func(k int) value {
		c.position[axis] = float64(shift + k + 1)
		for i, v := range operands {
			if isList(v) {
				elements[i] = v.list.at(k)
			}
		}
		return c.elementwise(at, elements, one)
	})
	c.position = c.position[:axis]
	return shifted(result, shift)
}

func (c *formulaCompiler) sameShape(at mistake.Span, a, b value) bool {
	if a.list.length == b.list.length && a.matrix() == b.matrix() {
		return true
	}
	m := c.fail(at, "this combines "+shapeOf(a)+" and "+shapeOf(b)+" element by element")
	if a.matrix() || b.matrix() {
		m.Advise("the shapes must agree; A @ x is the matrix product")
	}
	m.Advise("the lengths must agree; x[2..n] is a slice")
	return false
}

func shapeOf(v value) string {
	switch {
	case v.matrix():
		return fmt.Sprintf("a %d by %d matrix", v.list.length, v.list.at(0).list.length)
	case isList(v):
		return "a list of " + wording.Count(v.list.length, "element")
	}
	return "one number"
}

// chooseEach evaluates a choice whose condition is a list. At each place only the
// chosen branch needs a value, as in t > 0 ? log(t) : 0.
func (c *formulaCompiler) chooseEach(n *formula.Node, conditions value) value {
	outer := c.tentative
	c.tentative = true
	operands := []value{conditions, c.numeric(n.Args[1]), c.numeric(n.Args[2])}
	c.tentative = outer
	return c.elementwise(n.At, operands, func(elements []value) value {
		condition := c.asKind(truth, elements[0], n.At)
		if condition.varies || condition.kind == broken {
			return c.apply(n.At, tape.If, condition, c.asKind(scalar, elements[1], n.At), c.asKind(scalar, elements[2], n.At))
		}
		branch := 2 - int(condition.number)
		chosen := elements[branch]
		if chosen.varies && c.tape.Undefined(chosen.expr) != "" {
			return c.result(n.Args[branch].At, chosen.kind, chosen.expr)
		}
		return chosen
	})
}
