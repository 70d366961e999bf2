package activeset

import (
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// A new factorisation costs about as much as fewestUpdates updates, and one more for each
// sizePerUpdate of the face's size, in which a held row counts as rowWeight free variables.
const (
	fewestUpdates = 2
	sizePerUpdate = 40
	rowWeight     = 4
)

// Among dependent rows, those of an earlier tier are kept.
const (
	equalityTier = iota
	heldTier
	newTier
	tierCount
)

// worthUpdating reports whether so many changes cost less one by one, at
// O(n·k) each, than a new factorisation at O(n²·k + n·k²) in faster kernels.
func (s *Solver) worthUpdating(changes int) bool {
	return s.Factored && changes <= fewestUpdates+(s.Free+rowWeight*len(s.Active))/sizePerUpdate
}

// Arrange orders the variables as the sides want them, for a caller that is
// about to build R anew.
func (s *Solver) Arrange(sides []nlp.Side) {
	s.Factored = false
	for position := s.Free - 1; position >= 0; position-- {
		if sides[s.R.Order[position]] != nlp.Inactive {
			s.Free--
			s.R.Move(position, s.Free, nil)
		}
	}
	for position := s.Free; position < s.n; position++ {
		if sides[s.R.Order[position]] == nlp.Inactive {
			s.R.Move(position, s.Free, nil)
			s.Free++
		}
	}
}

// factor holds the given sides, with the slacks marked in Elastic, by one
// pivoted QR.
func (s *Solver) factor(p *Problem, sides []nlp.Side) {
	s.Arrange(sides)
	copy(s.Side, sides[:s.n])
	s.rows, s.tiers, s.Slacks = s.rows[:0], s.tiers[:0], s.Slacks[:0]
	for tier := range tierCount {
		for i, side := range sides[s.n:] {
			if side != nlp.Inactive && s.tier(p, i) == tier {
				s.rows, s.tiers = append(s.rows, i), append(s.tiers, tier)
				if s.Elastic[i] {
					s.Slacks = append(s.Slacks, i)
				}
			}
		}
	}
	copy(s.Side[s.n:], sides[s.n:])

	s.QR.Reset(s.Free+len(s.Slacks), len(s.rows))
	slack := s.Free
	for k, i := range s.rows {
		vector := s.QR.Vector(k)
		s.gather(p, vector, i)
		if s.Elastic[i] {
			vector[slack] = 1 / math.Sqrt(p.QuadraticPenalty[i])
			slack++
		}
	}
	order := s.order[:len(s.rows)]
	s.QR.Factor(&s.R, s.Free, s.tiers, p.Dependence, order, p.Control)
	s.Active = s.Active[:0]
	if p.stopped() {
		s.QR.Reset(s.Free+len(s.Slacks), 0)
		return
	}
	for k, input := range order {
		if i := s.rows[input]; k < s.QR.Count {
			s.Active = append(s.Active, i)
		} else {
			s.Side[s.n+i], s.Elastic[i], s.Dependent[s.n+i] = nlp.Inactive, false, true
		}
	}
	if slices.ContainsFunc(s.Slacks, func(i int) bool { return !s.Elastic[i] }) {
		s.factor(p, s.Side) // a slack too stiff to set its row apart must not keep its coordinate
		return
	}
	s.Factored, s.Age = true, 0
}

func (s *Solver) tier(p *Problem, i int) int {
	switch {
	case p.equality(s.n + i):
		return equalityTier
	case s.Side[s.n+i] != nlp.Inactive:
		return heldTier
	}
	return newTier
}

// gather stores the free part of row i in the zeroed y.
func (s *Solver) gather(p *Problem, y []float64, i int) {
	columns, values := p.Rows.Row(i)
	for e, j := range columns {
		if position := s.R.Position[j]; position < s.Free {
			y[position] = values[e]
		}
	}
}

// project splits a constraint's gradient, in B's metric, into its part t within the
// gradients held and the remainder y. It returns the remainder's norm, which is
// 0 for a dependent gradient.
func (s *Solver) project(p *Problem, constraint int) (y, t []float64, norm float64) {
	y, t = s.y[:s.QR.Dim], s.t[:s.QR.Count]
	clear(y)
	if constraint >= s.n {
		s.gather(p, y, constraint-s.n)
	} else {
		y[s.R.Position[constraint]] = 1
	}
	s.R.SolveT(y[:s.Free])
	whole := dense.Norm(y)
	if norm = s.QR.Project(y, t); norm <= p.Dependence*whole {
		clear(y)
		norm = 0
	}
	return y, t, norm
}

// hold adds a constraint to the factorisation, given its projection.
func (s *Solver) hold(constraint int, side nlp.Side, y, t []float64, norm float64) {
	s.Side[constraint] = side
	if constraint >= s.n {
		s.QR.Append(y, t, norm)
		s.Active = append(s.Active, constraint-s.n)
		return
	}
	s.Free--
	s.R.Move(s.R.Position[constraint], s.Free, &s.QR)
	s.Factored = s.QR.RemoveCoordinate(s.Free) && s.Factored
	if last := len(s.Slacks) - 1; last > 0 {
		moved := s.Slacks[last] // the last coordinate took the variable's place
		copy(s.Slacks[1:], s.Slacks)
		s.Slacks[0] = moved
	}
}

// drop takes a constraint out of the factorisation.
func (s *Solver) drop(p *Problem, constraint int) {
	s.Side[constraint], s.Multiplier[constraint] = nlp.Inactive, 0
	if constraint < s.n {
		s.unfix(p, constraint)
		return
	}
	k := slices.Index(s.Active, constraint-s.n)
	s.QR.Remove(k)
	s.Active = slices.Delete(s.Active, k, k+1)
	if s.Elastic[constraint-s.n] {
		s.removeSlack(constraint - s.n)
	}
}

// unfix frees variable j, which adds a row to R⁻ᵀN.
func (s *Solver) unfix(p *Problem, j int) {
	s.R.Move(s.R.Position[j], s.Free, nil)
	row := s.r[:len(s.Active)]
	if s.R.Diagonal || len(row) == 0 {
		clear(row)
	} else {
		column := s.u[:s.Free]
		s.R.Column(column, s.Free)
		s.QR.MulYT(row, column)
	}
	pivot := s.R.Pivot(s.Free)
	for k, i := range s.Active {
		entry := 0.0
		columns, values := p.Rows.Row(i)
		if e, found := slices.BinarySearch(columns, j); found {
			entry = values[e]
		}
		row[k] = (entry - row[k]) / pivot
	}
	s.QR.AppendCoordinate(row)
	if len(s.Slacks) > 0 {
		s.QR.SwapCoordinates(s.Free, s.QR.Dim-1)
		moved := s.Slacks[0]
		copy(s.Slacks, s.Slacks[1:])
		s.Slacks[len(s.Slacks)-1] = moved
	}
	s.Free++
}

// addSlack brings row i's slack into use.
func (s *Solver) addSlack(p *Problem, i int) {
	row := s.r[:len(s.Active)]
	clear(row)
	if k := slices.Index(s.Active, i); k >= 0 {
		row[k] = 1 / math.Sqrt(p.QuadraticPenalty[i])
	}
	s.QR.AppendCoordinate(row)
	s.Slacks, s.Elastic[i] = append(s.Slacks, i), true
}

// removeSlack takes row i's slack out of use.
func (s *Solver) removeSlack(i int) {
	k, last := slices.Index(s.Slacks, i), len(s.Slacks)-1
	s.Factored = s.QR.RemoveCoordinate(s.Free+k) && s.Factored
	s.Slacks[k] = s.Slacks[last]
	s.Slacks, s.Elastic[i] = s.Slacks[:last], false
}

// change moves the factorisation to the given sides, one constraint at a time where
// that is cheaper than factoring anew.
func (s *Solver) change(p *Problem, sides []nlp.Side) {
	changes := 0
	for constraint, side := range sides {
		if (side == nlp.Inactive) != (s.Side[constraint] == nlp.Inactive) {
			changes++
		}
	}
	if s.worthUpdating(changes) {
		for constraint, side := range sides {
			if side == nlp.Inactive && s.Side[constraint] != nlp.Inactive && s.Factored {
				s.drop(p, constraint)
			}
		}
		for constraint, side := range sides {
			if side != nlp.Inactive && s.Factored {
				s.add(p, constraint, side)
			}
		}
		if s.Factored {
			return
		}
	}
	for i, side := range sides[s.n:] {
		s.Elastic[i] = s.Elastic[i] && side != nlp.Inactive
	}
	s.factor(p, sides)
}

func (s *Solver) add(p *Problem, constraint int, side nlp.Side) {
	if s.Side[constraint] != nlp.Inactive {
		s.Side[constraint] = side
	} else if y, t, norm := s.project(p, constraint); norm > 0 {
		s.hold(constraint, side, y, t, norm)
	} else {
		s.Dependent[constraint] = true
	}
}
