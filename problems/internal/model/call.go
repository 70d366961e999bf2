package model

import (
	"slices"

	"github.com/minconnlp/minconnlp-tui/problems/internal/formula"
	"github.com/minconnlp/minconnlp-tui/problems/internal/tape"
)

// declares reports whether a node is of the form name in list.
func declares(n *formula.Node) bool { return n.Kind == formula.In && n.Args[0].Kind == formula.Name }

func (c *formulaCompiler) call(n *formula.Node) value {
	if s := c.symbols[n.Text]; s != nil && s.function != nil {
		return c.callDefined(n, s)
	}
	switch f := functionNamed(n.Text); {
	case f.ofLists:
		return c.callOnLists(n, f.name)
	case f.arity == variadic:
		return c.reduceCall(n, f.op)
	case f.arity == 2:
		return c.applyToEach(n.At, f.op, c.numeric(n.Args[0]), c.numeric(n.Args[1]))
	default:
		return c.applyToEach(n.At, f.op, c.numeric(n.Args[0]))
	}
}

// reduceCall evaluates sum, prod, min or max: of a formula over ranges, or of its
// arguments and all their elements.
func (c *formulaCompiler) reduceCall(n *formula.Node, op tape.Op) value {
	r := c.openReduction(op)
	var complete bool
	if clauses, body := overRanges(n); clauses != nil {
		complete = c.each(clauses, func() bool {
			v := c.numeric(body)
			c.take(&r, 1, v, n.At)
			return v.kind != broken
		})
	} else {
		complete = c.takeArguments(&r, n)
	}
	switch v := c.closeReduction(r, n.At); {
	case !complete:
	case r.count+len(r.kept) == 0 && (op == tape.Min || op == tape.Max):
		c.fail(n.At, n.Text+" of an empty list has no value")
	default:
		return v
	}
	return value{}
}

// overRanges takes apart sum(i in a, body) and sum(body for i in a), or returns nil.
func overRanges(call *formula.Node) (clauses []*formula.Node, body *formula.Node) {
	switch first, last := call.Args[0], len(call.Args)-1; {
	case declares(first):
		return call.Args[:last], call.Args[last]
	case first.Kind == formula.Generator && last == 0:
		return first.Args[1:], first.Args[0]
	}
	return nil, nil
}

// takeArguments takes all the numbers of a call's arguments. But min and max of
// several arguments go element by element, unless all their lists are written
// ones: for those, max(x, 0) has been one number since the first release.
func (c *formulaCompiler) takeArguments(r *reduction, call *formula.Node) bool {
	take := func(v value) { c.take(r, 1, v, call.At) }
	if len(call.Args) == 1 || r.op == tape.Add || r.op == tape.Mul {
		return !slices.ContainsFunc(call.Args, func(arg *formula.Node) bool {
			v := c.eval(arg)
			if len(call.Args) == 2 && call.Args[1].Kind == formula.Number && v.matrix() {
				c.noteAt(call.At, "the second argument of %s is one more operand, not an axis. For each row, write [%[1]s(row) for row in A].", call.Text)
			}
			return !c.flatten(arg, v, take)
		})
	}
	args, lists, computed := make([]value, len(call.Args)), false, false
	for k, arg := range call.Args {
		if args[k] = c.eval(arg); args[k].kind == vector {
			lists, computed = true, computed || !args[k].written
		}
	}
	if lists && !computed {
		c.noteAt(call.At, "%s returns one number, over all the elements of its lists. For a list, write [%[1]s(x[i], 0) for i in 1..n].", call.Text)
	}
	for k, v := range args {
		if computed && v.kind == vector {
			take(v)
		} else if !c.flatten(call.Args[k], v, take) {
			return false
		}
	}
	return true
}

func (c *formulaCompiler) flatten(n *formula.Node, v value, take func(value)) bool {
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
func (c *formulaCompiler) each(clauses []*formula.Node, body func() bool) bool {
	if len(clauses) == 0 {
		return body()
	}
	clause := clauses[0]
	if !declares(clause) {
		admits := c.fixedCondition(clause, "a condition on indices")
		return admits.kind != broken && (admits.number == 0 || c.each(clauses[1:], body))
	}
	values := c.elements(clause.Args[1])
	if values == nil {
		return false
	}
	slot, before, ok := len(c.scope), c.steps, true
	c.scope = append(c.scope, binding{name: clause.Args[0].Text})
	for k := 0; k < values.length && ok; k++ {
		index := values.at(k) // which may move the scope
		c.scope[slot].value = index
		ok = c.spend(1, clause.At) && c.each(clauses[1:], body)
		if ok && willExceedSteps(c.steps-before, k+1, values.length) {
			c.tooManySteps(clause.Extent())
			ok = false
		}
	}
	c.scope = c.scope[:slot]
	return ok
}
