package model

import (
	"math"
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/problems/internal/document"
	"github.com/minconnlp/minconnlp-tui/problems/internal/formula"
	"github.com/minconnlp/minconnlp-tui/problems/internal/limits"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
	"github.com/minconnlp/minconnlp-tui/problems/internal/tape"
)

// constraint adds a constraint, or a family of them, to the problem.
func (c *compiler) constraint(entry *document.Entry) {
	holds, over := entry, (*document.Entry)(nil)
	if entry.Value.Kind == document.Nested {
		before := c.mistakes.Len()
		fields := c.fields(entry.Value.Table.Entries, constraintSchema)
		if holds, over = fields["holds"], fields["for"]; holds == nil {
			if c.mistakes.Len() == before {
				c.mistakes.Add(entry.At, "this constraint has no formula").Advise(`add holds = "…"`)
			}
			return
		}
	}
	if strings.TrimSpace(entry.Key) == "" {
		c.mistakes.Add(entry.At, "a constraint needs a name")
	}
	clauses, indices, ok := c.clauses(over, "")
	if holds.Value.Kind != document.String {
		c.wrongKind(holds, "a formula in quotation marks").Advise(`as in "x + y <= 1", one constraint to a name`)
		return
	}
	if indices == nil && !ok {
		return
	}
	relation := c.tree(holds.Value)
	if relation == nil {
		return
	}
	if named := c.verify(relation, indices, ""); !c.verifyRelation(relation) || !named || !ok {
		return
	}
	text, count := formulaText(holds.Value), len(c.Constraints)
	if over != nil {
		text += " for " + formulaText(over.Value)
	}
	if c.each(clauses, func() bool { return c.addConstraints(entry, relation, text) }) && len(c.Constraints) == count {
		c.note("The constraint %s has an empty range, and so constrains nothing.", mistake.Short(entry.Key))
	}
}

// verifyRelation reports a formula that is not of a constraint's form.
func (c *compiler) verifyRelation(n *formula.Node) bool {
	switch n.Kind { // The others are numbers.
	case formula.Comparison:
	case formula.Conditional:
		ok := c.verifyRelation(n.Args[1])
		return c.verifyRelation(n.Args[2]) && ok
	case formula.Let:
		return c.verifyRelation(n.Args[1])
	case formula.Logic:
		c.mistakes.Add(n.At, "a constraint is one comparison, not several joined by %s", n.Text).
			Advise("give each a line of its own, or write a <= x <= b; a choice between constraints needs a mixed-integer solver")
		return false
	default:
		c.mistakes.Add(n.Extent(), "a constraint must compare two sides").Advise("add ==, <= or >= and a right-hand side; a named formula goes in [define]")
		return false
	}
	ok := true
	for k, side := range n.Args[1:] {
		var m *mistake.Mistake
		switch first := n.Args[1].Join; {
		case side.Join == "<" || side.Join == ">":
			m = c.mistakes.Add(side.JoinAt, "a constraint cannot be strict, since an optimum may lie on its boundary").
				Advise("write %s=, with a small margin if the boundary must be excluded", side.Join)
		case side.Join == "!=":
			m = c.mistakes.Add(side.JoinAt, "a constraint cannot exclude a single value").Advise("say on which side to stay, with <= or >=")
		case k > 1 || side.Join[0] != first[0]:
			m = c.mistakes.Add(side.JoinAt, "a two-sided constraint is written low <= formula <= high").Advise("give any other comparison a line of its own")
		}
		ok = ok && m == nil
	}
	if n.Args[0].Kind == formula.Comparison {
		c.mistakes.Add(n.Args[1].JoinAt, "an equality cannot be chained with another comparison").Advise("give each a line of its own")
		return false
	}
	return ok
}

// addConstraints adds the constraint at the indices in scope, or one for each element if it compares lists.
func (c *compiler) addConstraints(entry *document.Entry, relation *formula.Node, text string) bool {
	var indices []float64
	for _, b := range c.scope {
		if b.value.kind != scalar || b.value.varies {
			c.mistakes.Add(entry.At, "the index %s must run over fixed numbers", mistake.Short(b.name)).Advise(`write for = "i in 1..n", and x[i] in the formula`)
			return false
		}
		indices = append(indices, b.value.number)
	}
	comparison, sides := c.sides(relation)
	return comparison != nil && c.elementwise(comparison.At, sides, func(sides []value) value {
		if !c.row(entry, element(entry.Key, slices.Concat(indices, c.position)...), comparison, sides) {
			return value{}
		}
		c.ConstraintFormulas = append(c.ConstraintFormulas, text)
		return boolean(true)
	}).kind != broken
}

// row adds a comparison of numbers to the problem.
func (c *compiler) row(entry *document.Entry, name string, relation *formula.Node, sides []value) bool {
	if len(c.Constraints) == limits.Constraints {
		c.exceeds(entry.At, &limits.Error{Noun: "constraint", Limit: limits.Constraints, Advice: limits.UseLibrary})
		return false
	}
	body, lower, upper := c.relation(relation, sides)
	if body.kind == broken {
		return false
	}
	if lower > upper || math.IsInf(lower, 1) || math.IsInf(upper, -1) {
		c.fail(relation.Extent(), "no value lies between the bounds "+Number(lower)+" and "+Number(upper))
		return false
	}
	if !body.varies {
		c.constants = append(c.constants, mistake.Short(name))
	}
	c.rows = append(c.rows, c.operand(body, true, relation.At))
	c.Constraints = append(c.Constraints, engine.Constraint{Name: name, Limits: engine.Between(lower, upper)})
	return true
}

// sides returns the comparison that a constraint's formula comes to and its evaluated sides, or nil.
func (c *compiler) sides(n *formula.Node) (*formula.Node, []value) {
	switch n.Kind { // verifyRelation leaves only comparisons besides.
	case formula.Conditional:
		condition := c.fixedCondition(n.Args[0], "the choice between two constraints")
		if condition.kind == broken {
			return nil, nil
		}
		return c.sides(n.Args[2-int(condition.number)])
	case formula.Let:
		bound := c.eval(n.Args[0])
		c.scope = append(c.scope, binding{n.Text, bound})
		defer func() { c.scope = c.scope[:len(c.scope)-1] }()
		return c.sides(n.Args[1])
	}
	sides := make([]value, len(n.Args))
	for k, side := range n.Args {
		sides[k] = c.numeric(side)
	}
	return n, sides
}

// relation returns a constraint's function and bounds. A side without variables
// becomes the right-hand side, so that the value reported is the other side's.
func (c *compiler) relation(n *formula.Node, sides []value) (body value, lower, upper float64) {
	if slices.ContainsFunc(sides, func(v value) bool { return c.asKind(scalar, v, n.At).kind == broken }) {
		return value{}, 0, 0
	}
	sense := n.Args[1].Join
	if len(sides) == 3 {
		if k := 2 * int(boolean(sides[2].varies).number); sides[k].varies {
			c.fail(n.Args[k].Extent(), "the bounds of a two-sided constraint cannot depend on the variables").Advise("write two constraints")
			return value{}, 0, 0
		}
		if sense == ">=" {
			return sides[1], sides[2].number, sides[0].number
		}
		return sides[1], sides[0].number, sides[2].number
	}
	body, rhs, below := sides[0], sides[1].number, sense == "<="
	switch {
	case sides[0].varies && sides[1].varies:
		body, rhs = c.apply(n.At, tape.Sub, sides[0], sides[1]), 0
	case sides[1].varies:
		body, rhs, below = sides[1], sides[0].number, !below
	}
	switch {
	case sense == "==":
		return body, rhs, rhs
	case below:
		return body, math.Inf(-1), rhs
	}
	return body, rhs, math.Inf(1)
}
