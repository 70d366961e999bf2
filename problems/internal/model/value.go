package model

import (
	"math"
	"strconv"
	"strings"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems/internal/document"
	"github.com/minconnlp/minconnlp-tui/problems/internal/formula"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
	"github.com/minconnlp/minconnlp-tui/problems/internal/tape"
)

type kind uint8

const (
	broken kind = iota // by a mistake that has been reported
	scalar
	truth
	vector
)

// value is what a formula comes to. Constants and constant factors stay off the tape
// for as long as they can, so that a[i, j]*x[i]*x[j] costs one operation.
type value struct {
	nature
	expr   tape.Expr
	number float64
	list   *list
}

// nature is apart because the compiler keeps only structs of up to four fields in registers.
type nature struct {
	kind   kind
	varies bool // with the variables, and is then number times expr
}

// list is a list of values or, without items, a range counting up from first.
type list struct {
	items  []value
	length int
	first  float64
}

func constant(v float64) value { return value{nature: nature{kind: scalar}, number: v} }

func varying(k kind, e tape.Expr) value {
	return value{nature: nature{kind: k, varies: true}, expr: e, number: 1}
}

func boolean(holds bool) value {
	if holds {
		return value{nature: nature{kind: truth}, number: 1}
	}
	return value{nature: nature{kind: truth}}
}

func listOf(items []value) value {
	return value{nature: nature{kind: vector}, list: &list{items: items, length: len(items)}}
}

func (l *list) at(k int) value {
	if l.items == nil {
		return constant(l.first + float64(k))
	}
	return l.items[k]
}

func (v value) matrix() bool {
	return v.kind == vector && v.list.length > 0 && v.list.at(0).kind == vector
}

// Number formats v as briefly as is exact, in a form that a problem file takes.
func Number(v float64) string {
	switch {
	case math.IsInf(v, 0):
		return strings.ToLower(strings.TrimPrefix(strconv.FormatFloat(v, 'g', -1, 64), "+"))
	case v == math.Trunc(v) && math.Abs(v) < 1e9:
		return strconv.Itoa(int(v))
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

// element returns the name of an element, as in x[2,3].
func element(name string, indices ...float64) string {
	if len(indices) == 0 {
		return name
	}
	texts := make([]string, len(indices))
	for k, index := range indices {
		texts[k] = Number(index)
	}
	return name + "[" + strings.Join(texts, ",") + "]"
}

// fail reports a mistake met in evaluating, with the indices at which it arose.
func (c *compiler) fail(at mistake.Span, message string) *mistake.Mistake {
	var indices []string
	for _, b := range c.scope[c.floor:] {
		if b.value.kind == scalar && !b.value.varies && len(indices) < 4 {
			indices = append(indices, mistake.Short(b.name)+" = "+Number(b.value.number))
		}
	}
	if indices != nil {
		message += ", where " + mistake.Names(indices)
	}
	return c.mistakes.Add(at, "%s", message)
}

// label names what a node stands for in a message.
func label(n *formula.Node) string {
	if n.Kind == formula.Name {
		return mistake.Short(n.Text)
	}
	return "this"
}

// scalar evaluates a node that must give one number.
func (c *compiler) scalar(n *formula.Node) value { return c.asScalar(n, c.eval(n)) }

func (c *compiler) asScalar(n *formula.Node, v value) value {
	switch {
	case v.kind == scalar || v.kind == broken:
		return v
	case v.kind == truth:
		c.fail(n.Extent(), label(n)+" is a condition, where a number is needed").
			Advise("a comparison belongs in [constraints], or in a choice: condition ? a : b")
	case n.Kind == formula.List && len(n.Args) == 1:
		c.fail(n.At, "square brackets make a list, where a number is needed").Advise("group with round brackets")
	default:
		m := c.fail(n.Extent(), label(n)+" is a list of "+wording.Count(v.list.length, "element")+", where one number is needed")
		if name := label(n); n.Kind == formula.Name && v.matrix() {
			m.Advise("pick one, as in %s[1, 1]", name)
		} else if c.looksLikeBounds(n) {
			m.Advise("pick one as %[1]s[1]; for bounds, declare %[1]s = { min = %s, max = %s }", name,
				Number(c.symbols[n.Text].Value.Items[0].Number), Number(c.symbols[n.Text].Value.Items[1].Number))
		} else if n.Kind == formula.Name {
			m.Advise(`pick one as %[1]s[1], add them as sum(i in 1..%[2]d, %[1]s[i]), or constrain each with for = "i in 1..%[2]d"`, name, v.list.length)
		}
		m.Advise("pick one with a further index")
	}
	return value{}
}

// looksLikeBounds reports whether n is a variable declared as x = [0, 10].
func (c *compiler) looksLikeBounds(n *formula.Node) bool {
	s := c.symbols[n.Text]
	if n.Kind != formula.Name || s == nil || s.role != variableRole || len(s.Value.Items) != 2 {
		return false
	}
	low, high := s.Value.Items[0], s.Value.Items[1]
	return low.Kind == document.Number && high.Kind == document.Number && low.Number < high.Number
}

// condition evaluates a node that must be true or false.
func (c *compiler) condition(n *formula.Node) value {
	v := c.eval(n)
	if v.kind != truth && v.kind != broken {
		c.fail(n.Extent(), label(n)+" is not a condition").Advise("compare it with something, as in x > 0")
		return value{}
	}
	return v
}

// fixed refuses a value that depends on the variables, in the role of what.
func (c *compiler) fixed(n *formula.Node, v value, what string) value {
	if v.varies {
		c.fail(n.Extent(), what+" cannot depend on the variables")
		return value{}
	}
	return v
}

// whole evaluates a node that must give a whole number. It forgives rounding, as in 0.1*30.
func (c *compiler) whole(n *formula.Node, what string) (float64, bool) {
	v := c.fixed(n, c.scalar(n), what)
	if v.kind == broken {
		return 0, false
	}
	return c.rounded(n.Extent, v.number, what)
}

func (c *compiler) rounded(at func() mistake.Span, v float64, what string) (float64, bool) {
	nearest := math.Round(v)
	if !(math.Abs(v-nearest) <= 1e-9) {
		c.fail(at(), what+" must be a whole number, and this is "+Number(v)).Advise("floor(…) and ceil(…) give one")
		return 0, false
	}
	return nearest, true
}
