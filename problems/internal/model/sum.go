package model

import (
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/problems/internal/formula"
	"github.com/minconnlp/minconnlp-tui/problems/internal/limits"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
	"github.com/minconnlp/minconnlp-tui/problems/internal/tape"
)

func (c *formulaCompiler) sum(n *formula.Node) value {
	r := c.openReduction(tape.Add)
	var d difference
	for k, term := range n.Args {
		sign := 1.0
		if k > 0 && term.Join == "-" {
			sign = -1
		}
		v := c.numeric(term)
		c.fits.addTerm(&d, term, sign, v)
		c.take(&r, sign, v, term.At)
	}
	total := c.closeReduction(r, n.At)
	c.fits.close(d, total)
	return total
}

// reduction is a sum, a product, a min or a max under way. It takes numbers in as
// they come. From the first list on it keeps them, to go on element by element.
type reduction struct {
	op      tape.Op
	count   int        // of the numbers taken in
	total   pendingSum // of a sum
	running value      // of the others

	kept  []value
	signs []float64
}

func (c *formulaCompiler) openReduction(op tape.Op) reduction {
	return reduction{op: op, total: c.openSum(), running: constant(1)}
}

// take adds an operand, whose sign counts only in a sum.
func (c *formulaCompiler) take(r *reduction, sign float64, v value, at mistake.Span) {
	switch {
	case v.kind == vector || r.kept != nil:
		r.kept, r.signs = append(r.kept, v), append(r.signs, sign)
		return
	case r.op == tape.Add:
		c.addTerm(&r.total, sign, v, at)
	case r.count == 0:
		r.running = v
	default:
		r.running = c.apply(at, r.op, r.running, v)
	}
	r.count++
}

func (c *formulaCompiler) closeReduction(r reduction, at mistake.Span) value {
	v := r.running
	if r.op == tape.Add {
		v = c.closeSum(r.total, at)
	}
	if r.kept == nil {
		return v
	}
	if r.count > 0 {
		r.kept, r.signs = slices.Insert(r.kept, 0, v), slices.Insert(r.signs, 0, 1)
	}
	return c.elementwise(at, r.kept, func(elements []value) value {
		one := c.openReduction(r.op)
		for k, v := range elements {
			c.take(&one, r.signs[k], c.asKind(scalar, v, at), at)
		}
		return c.closeReduction(one, at)
	})
}

// pendingSum is a sum whose terms are gathered at the end of formulaCompiler.terms.
// Leading constants are added at once, which keeps the order of the additions.
type pendingSum struct {
	start  int
	lead   float64
	broken bool
}

func (c *formulaCompiler) openSum() pendingSum { return pendingSum{start: len(c.terms)} }

func (c *formulaCompiler) addTerm(s *pendingSum, sign float64, v value, at mistake.Span) {
	switch {
	case v.kind == broken:
		s.broken = true
	case !v.varies && len(c.terms) == s.start && !math.IsInf(s.lead+sign*v.number, 0) && !math.IsNaN(s.lead+sign*v.number):
		s.lead += sign * v.number
	case len(c.terms) > limits.Terms:
		c.exceeds(at, limits.CheckTerms(len(c.terms)))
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

func (c *formulaCompiler) closeSum(s pendingSum, at mistake.Span) value {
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
