package activeset

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

const (
	mostRefinements = 2    // iterative refinement in one precision gains little from more
	residualShare   = 0.01 // of a row's tolerance: a held row stays well clear of counting as violated
)

// SolveEqualityQP solves the QP in which the given sides hold as equalities, and no other
// constraint counts. It leaves out those that depend on others, and reports whether
// there were none.
func (s *Solver) SolveEqualityQP(p *Problem, sides []nlp.Side) (independent bool) {
	if len(s.Slacks) > 0 {
		s.Factored = false
		clear(s.Elastic)
	}
	clear(s.Dependent)
	s.change(p, sides)
	s.solve(p)
	for _, dependent := range s.Dependent {
		if dependent {
			return false
		}
	}
	return true
}

// DropWrongSigns drops all inequalities whose multipliers have the wrong sign and
// solves again, until there are none. It returns how many it dropped.
func (s *Solver) DropWrongSigns(p *Problem) (dropped int) {
	for !p.stopped() {
		before := dropped
		for constraint, side := range s.Side {
			s.proposed[constraint] = side
			if s.WrongSign(p, constraint) {
				s.proposed[constraint] = nlp.Inactive
				dropped++
			}
		}
		if dropped == before {
			break
		}
		s.change(p, s.proposed)
		s.solve(p)
	}
	return dropped
}

// WrongSign reports whether a constraint is an inequality that pulls the step in.
func (s *Solver) WrongSign(p *Problem, constraint int) bool {
	return float64(s.Side[constraint])*s.Multiplier[constraint] < 0 && !p.equality(constraint)
}

// solve finds the step and the multipliers on the present face, in O(n²).
func (s *Solver) solve(p *Problem) {
	clear(s.D)
	clear(s.Multiplier)
	if !s.Factored {
		return
	}
	// The bounds' multipliers are the residual g + Bd - Aᵀλ, which the first
	// pass brings to zero on the free variables.
	copy(s.Multiplier, p.Gradient)
	moves := false
	clear(s.u)
	for position := s.Free; position < s.n; position++ {
		j := s.R.Order[position]
		s.D[j] = p.target(j, s.Side[j])
		s.u[position], moves = s.D[j], moves || s.D[j] != 0
	}
	if moves {
		s.R.Mul(s.v, s.u)
		s.R.MulT(s.u, s.v)
		for position, j := range s.R.Order {
			s.Multiplier[j] += s.u[position]
		}
	}
	y := s.y[:s.QR.Dim]
	for position, j := range s.R.Order[:s.Free] {
		y[position] = -s.Multiplier[j]
	}
	s.R.SolveT(y[:s.Free])
	clear(y[s.Free:])
	t := s.t[:s.QR.Count]
	s.QR.Project(y, t)
	s.misses(p)
	s.advance(p, y, t)
	s.refine(p)
}

// refine takes out what rounding has left of the held rows' residuals.
func (s *Solver) refine(p *Problem) {
	for range mostRefinements {
		if !s.misses(p) {
			return
		}
		y, t := s.y[:s.QR.Dim], s.t[:s.QR.Count]
		clear(y)
		clear(t)
		s.advance(p, y, t)
	}
}

// misses stores in r how far each held row is from its right-hand side, and reports
// whether that matters for any.
func (s *Solver) misses(p *Problem) (matters bool) {
	for k, i := range s.Active {
		side := s.Side[s.n+i]
		s.r[k] = p.target(s.n+i, side) - p.Rows.Dot(i, s.D) - float64(side)*s.Slack(p, i)
		matters = matters || math.Abs(s.r[k]) > residualShare*p.Tolerance[s.n+i]
	}
	return matters
}

// advance adds to the solution a step that is y along the face and meets the
// residuals in r across it. t is what Project took out of y.
func (s *Solver) advance(p *Problem, y, t []float64) {
	r := s.r[:len(t)]
	s.QR.SolveT(r)
	s.QR.AddQ(y, r)
	dense.Axpy(-1, t, r)
	s.QR.Solve(r)
	for k, i := range s.Active {
		s.Multiplier[s.n+i] += r[k]
	}
	s.boundRates(p, y[:s.Free], r)
	for _, j := range s.R.Order[s.Free:] {
		s.Multiplier[j] += s.w[j]
	}
	s.R.Solve(y[:s.Free])
	for position, j := range s.R.Order[:s.Free] {
		s.D[j] += y[position]
		s.Multiplier[j] = 0
	}
}

// boundRates stores in w the change of the fixed variables' multipliers when Rd
// changes by y and the held rows' multipliers by r.
func (s *Solver) boundRates(p *Problem, y, r []float64) {
	if s.Free == s.n {
		return
	}
	tail := s.v[:s.n-s.Free]
	s.R.MulTailT(tail, y)
	clear(s.w)
	for k, j := range s.R.Order[s.Free:] {
		s.w[j] = tail[k]
	}
	for k, i := range s.Active {
		if r[k] != 0 {
			p.Rows.AddTo(s.w, i, -r[k])
		}
	}
}

// Correct adds to c the shortest step, in B's metric, that changes each held
// row i by change[i].
func (s *Solver) Correct(c, change []float64) {
	y, r := s.y[:s.QR.Dim], s.r[:s.QR.Count]
	for k, i := range s.Active {
		r[k] = change[i]
	}
	clear(y)
	s.QR.SolveT(r)
	s.QR.AddQ(y, r)
	s.R.Solve(y[:s.Free])
	for position, j := range s.R.Order[:s.Free] {
		c[j] += y[position]
	}
}
