package model

import (
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/problems/internal/formula"
	"github.com/minconnlp/minconnlp-tui/problems/internal/tape"
)

// variadic is the arity of the functions that gather any number of values.
const variadic = -1

type function struct {
	name  string
	op    tape.Op
	arity int
}

var functions = []function{
	{"sum", tape.Add, variadic}, {"prod", tape.Mul, variadic}, {"min", tape.Min, variadic}, {"max", tape.Max, variadic},
	{"sqrt", tape.Sqrt, 1}, {"exp", tape.Exp, 1}, {"log", tape.Log, 1}, {"ln", tape.Log, 1},
	{"log10", tape.Log10, 1}, {"log2", tape.Log2, 1}, {"pow", tape.Pow, 2},
	{"sin", tape.Sin, 1}, {"cos", tape.Cos, 1}, {"tan", tape.Tan, 1},
	{"asin", tape.Asin, 1}, {"acos", tape.Acos, 1}, {"atan", tape.Atan, 1}, {"atan2", tape.Atan2, 2},
	{"sinh", tape.Sinh, 1}, {"cosh", tape.Cosh, 1}, {"tanh", tape.Tanh, 1},
	{"asinh", tape.Asinh, 1}, {"acosh", tape.Acosh, 1}, {"atanh", tape.Atanh, 1},
	{"erf", tape.Erf, 1}, {"abs", tape.Abs, 1}, {"floor", tape.Floor, 1}, {"ceil", tape.Ceil, 1},
	{name: "len", arity: 1},
}

// functionNamed returns the zero function if there is none. Letter case does
// not matter, and the Greek capitals stand for sum and prod.
func functionNamed(name string) function {
	switch name = strings.ToLower(name); name {
	case "σ":
		name = "sum"
	case "π":
		name = "prod"
	}
	if k := slices.IndexFunc(functions, func(f function) bool { return f.name == name }); k >= 0 {
		return functions[k]
	}
	return function{}
}

// FunctionNames lists the functions that formulas may call.
func FunctionNames() []string {
	names := make([]string, len(functions))
	for k, f := range functions {
		names[k] = f.name
	}
	return names
}

// declares reports whether a node is of the form name in list.
func declares(n *formula.Node) bool { return n.Kind == formula.In && n.Args[0].Kind == formula.Name }

func (c *compiler) call(n *formula.Node) value {
	switch f := functionNamed(n.Text); {
	case f.arity == variadic:
		return c.gather(n, f.op)
	case f.arity == 2:
		return c.apply(n.At, f.op, c.scalar(n.Args[0]), c.scalar(n.Args[1]))
	case f.name != "len":
		return c.apply(n.At, f.op, c.scalar(n.Args[0]))
	}
	if l := c.elements(n.Args[0]); l != nil {
		return constant(float64(l.length))
	}
	return value{}
}

// gather evaluates sum, prod, min or max: of a formula over ranges, or of its
// arguments and all their elements.
func (c *compiler) gather(n *formula.Node, op tape.Op) value {
	total, running, count := c.openSum(), constant(1), 0
	take := func(v value) {
		switch count++; {
		case op == tape.Add:
			c.addTerm(&total, 1, v, n.At)
		case count == 1:
			running = v
		default:
			running = c.apply(n.At, op, running, v)
		}
	}
	var complete bool
	if last := len(n.Args) - 1; declares(n.Args[0]) {
		complete = c.each(n.Args[:last], func() bool {
			v := c.scalar(n.Args[last])
			take(v)
			return v.kind != broken
		})
	} else {
		complete = !slices.ContainsFunc(n.Args, func(arg *formula.Node) bool { return !c.flatten(arg, c.eval(arg), take) })
	}
	total.broken = total.broken || !complete
	switch sum := c.closeSum(total, n.At); {
	case op == tape.Add || !complete:
		return sum
	case count == 0 && op != tape.Mul:
		c.fail(n.At, n.Text+" of nothing has no value")
		return value{}
	}
	return running
}

func (c *compiler) flatten(n *formula.Node, v value, take func(value)) bool {
	if v.kind != vector {
		v = c.asScalar(n, v)
		take(v)
		return v.kind != broken
	}
	for k := range v.list.length {
		if !c.spend(1, n.At) || !c.flatten(n, v.list.at(k), take) {
			return false
		}
	}
	return true
}

// each calls body with every combination of the indices that the clauses declare
// and their conditions admit. It stops at the first mistake, and returns false.
func (c *compiler) each(clauses []*formula.Node, body func() bool) bool {
	if len(clauses) == 0 {
		return body()
	}
	clause := clauses[0]
	if !declares(clause) {
		admits := c.fixed(clause, c.condition(clause), "a condition on indices")
		return admits.kind != broken && (admits.number == 0 || c.each(clauses[1:], body))
	}
	values := c.elements(clause.Args[1])
	if values == nil {
		return false
	}
	slot, before, ok := len(c.scope), c.steps, true
	c.scope = append(c.scope, binding{name: clause.Args[0].Text})
	for k := 0; k < values.length && ok; k++ {
		c.scope[slot].value = values.at(k)
		ok = c.spend(1, clause.At) && c.each(clauses[1:], body)
		if ok && hopeless(c.steps-before, k+1, values.length) {
			c.tooLarge(clause.Extent())
			ok = false
		}
	}
	c.scope = c.scope[:slot]
	return ok
}
