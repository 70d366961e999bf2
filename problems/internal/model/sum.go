package model

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/problems/internal/formula"
	"github.com/minconnlp/minconnlp-tui/problems/internal/limits"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
	"github.com/minconnlp/minconnlp-tui/problems/internal/tape"
)

func (c *compiler) sum(n *formula.Node) value {
	total := c.openSum()
	for k, term := range n.Args {
		sign := 1.0
		if k > 0 && term.Join == "-" {
			sign = -1
		}
		c.addTerm(&total, sign, c.scalar(term), term.At)
	}
	return c.closeSum(total, n.At)
}

// pendingSum is a sum whose terms are gathered at the end of compiler.terms.
// Leading constants are added at once, which keeps the order of the additions.
type pendingSum struct {
	start  int
	lead   float64
	broken bool
}

func (c *compiler) openSum() pendingSum { return pendingSum{start: len(c.terms)} }

func (c *compiler) addTerm(s *pendingSum, sign float64, v value, at mistake.Span) {
	switch {
	case v.kind == broken:
		s.broken = true
	case !v.varies && len(c.terms) == s.start && !math.IsInf(s.lead+sign*v.number, 0) && !math.IsNaN(s.lead+sign*v.number):
		s.lead += sign * v.number
	case len(c.terms) > limits.Terms:
		c.pastLimit(at, limits.CheckTerms(len(c.terms)))
	default:
		if len(c.terms) == s.start && s.lead != 0 {
			c.terms = append(c.terms, tape.Term{Coefficient: 1, Expr: c.tape.Constant(s.lead)})
		}
		term := tape.Term{Coefficient: sign * v.number, Expr: v.expr}
		if !v.varies {
			term = tape.Term{Coefficient: sign, Expr: c.operand(v, true, at)}
		}
		c.terms = limits.Append(c.terms, term)
	}
}

func (c *compiler) closeSum(s pendingSum, at mistake.Span) value {
	terms := c.terms[s.start:]
	c.terms = c.terms[:s.start]
	switch {
	case s.broken || c.halted:
		return value{}
	case len(terms) == 0:
		return constant(s.lead)
	}
	return c.result(at, scalar, c.tape.Linear(terms...))
}
