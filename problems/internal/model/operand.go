package model

import (
	"math"
	"strings"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems/internal/document"
	"github.com/minconnlp/minconnlp-tui/problems/internal/formula"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
)

// This file evaluates nodes that must give a certain kind of value, and reports those that do not.

// fail reports a mistake met in evaluating, with the indices at which it arose.
func (c *formulaCompiler) fail(at mistake.Span, message string) *mistake.Mistake {
	var indices []string
	for _, b := range c.scope[c.floor:] {
		if b.value.kind == scalar && !b.value.varies && len(indices) < 4 {
			indices = append(indices, mistake.Short(b.name)+" = "+Number(b.value.number))
		}
	}
	if len(c.position) > 0 {
		message += ", at element " + strings.Trim(element("", c.position...), "[]")
	}
	if indices != nil {
		message += ", where " + mistake.Names(indices)
	}
	return c.mistakes.Add(at, "%s", message)
}

// label names what a node stands for in a message.
func label(n *formula.Node) string {
	if named(n) {
		return mistake.Short(n.Text)
	}
	return "this"
}

func named(n *formula.Node) bool { return n.Kind == formula.Name || n.Kind == formula.Column }

// numeric evaluates a node that must give a number, or a list of them.
func (c *formulaCompiler) numeric(n *formula.Node) value {
	v := c.eval(n)
	if v.kind == scalar || v.kind == vector && (!grouping(n) || v.matrix()) {
		return v
	}
	return c.asScalar(n, v)
}

// grouping reports square brackets that are more likely meant as round ones.
func grouping(n *formula.Node) bool { return n.Kind == formula.List && len(n.Args) == 1 }

// scalar evaluates a node that must give one number.
func (c *formulaCompiler) scalar(n *formula.Node) value { return c.asScalar(n, c.eval(n)) }

func (c *formulaCompiler) asScalar(n *formula.Node, v value) value {
	switch {
	case v.kind == scalar || v.kind == broken:
		return v
	case v.kind == truth:
		c.fail(n.Extent(), label(n)+" is a condition, where a number is needed").
			Advise("a comparison belongs in [constraints], or in a choice: condition ? a : b")
	case grouping(n):
		c.fail(n.At, "square brackets make a list, where a number is needed").Advise("group with round brackets")
	default:
		m := c.fail(n.Extent(), label(n)+" is a list of "+wording.Count(v.list.length, "element")+", where one number is needed")
		if bounded := c.variableLikeBounds(n); bounded != nil {
			m.Advise("pick one as %[1]s[1]; for bounds, declare %[1]s = { min = %s, max = %s }", mistake.Short(bounded.Key),
				Number(bounded.Value.Items[0].Number), Number(bounded.Value.Items[1].Number))
		} else if n.Kind == formula.Name {
			m.Advise("pick one as %s, or add them as sum(%s)", element(label(n), v.firstIndices()...), label(n))
		}
		m.Advise("add them with sum(…), or pick one with an index; a @ b is the matrix product")
	}
	return value{}
}

// variableLikeBounds returns a variable of the formula that is declared as x = [0, 10], or nil.
func (c *formulaCompiler) variableLikeBounds(n *formula.Node) *symbol {
	if s := c.symbols[n.Text]; n.Kind == formula.Name && s != nil && s.role == variableRole && len(s.Value.Items) == 2 {
		if low, high := s.Value.Items[0], s.Value.Items[1]; low.Kind == document.Number && high.Kind == document.Number && low.Number < high.Number {
			return s
		}
	}
	for _, arg := range n.Args {
		if s := c.variableLikeBounds(arg); s != nil && n.Kind != formula.Index {
			return s
		}
	}
	return nil
}

// fixedCondition evaluates a node that must be true or false whatever the variables, in the role of what.
func (c *formulaCompiler) fixedCondition(n *formula.Node, what string) value {
	v := c.condition(n)
	if v.kind == vector {
		c.fail(n.Extent(), what+" must be one condition, and this is a list")
		return value{}
	}
	return c.fixed(n, v, what)
}

// condition evaluates a node that must be true or false, or a list of such.
func (c *formulaCompiler) condition(n *formula.Node) value {
	v := c.eval(n)
	if v.kind == scalar {
		c.fail(n.Extent(), label(n)+" is not a condition").Advise("compare it with something, as in x > 0")
		return value{}
	}
	return v
}

// fixed refuses a value that depends on the variables, in the role of what.
func (c *formulaCompiler) fixed(n *formula.Node, v value, what string) value {
	if v.varies {
		c.fail(n.Extent(), what+" cannot depend on the variables")
		return value{}
	}
	return v
}

// whole evaluates a node that must give a whole number. It forgives rounding, as in 0.1*30.
func (c *formulaCompiler) whole(n *formula.Node, what string) (float64, bool) {
	return c.asWhole(n, c.eval(n), what)
}

func (c *formulaCompiler) asWhole(n *formula.Node, v value, what string) (float64, bool) {
	if v = c.fixed(n, c.asScalar(n, v), what); v.kind == broken {
		return 0, false
	}
	return c.rounded(n.Extent, v.number, what)
}

func (c *formulaCompiler) rounded(at func() mistake.Span, v float64, what string) (float64, bool) {
	nearest := math.Round(v)
	if !(math.Abs(v-nearest) <= 1e-9) {
		c.fail(at(), what+" must be a whole number, and this is "+Number(v)).Advise("floor(…) and ceil(…) give one")
		return 0, false
	}
	return nearest, true
}

// asKind refuses an element that is not of the wanted kind, a scalar or a truth.
func (c *formulaCompiler) asKind(wanted kind, v value, at mistake.Span) value {
	switch {
	case v.kind == wanted || v.kind == broken:
		return v
	case v.kind == vector:
		c.fail(at, "this has a list, where one number is needed")
	case wanted == scalar:
		c.fail(at, "this has a condition, where a number is needed").Advise("write condition ? 1 : 0 to count it")
	default:
		c.fail(at, "this has a number, where a condition is needed").Advise("compare it with something, as in x > 0")
	}
	return value{}
}
