package activeset

import (
	"errors"
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// The ways in which SolveElasticQP fails. Only rounding or overflow can cause the
// first two, since the slacks make the QP feasible and strictly convex.
var (
	ErrInfeasible = errors.New("the QP appears infeasible")
	ErrSingular   = errors.New("the working set became singular")
	ErrStopped    = errors.New("stopped")
)

// Rounding can make a degenerate QP cycle, so its loops have budgets, far above what exact
// arithmetic needs: so many rounds, and so many more for each constraint.
const (
	leastAdditions, additionsPerConstraint = 100, 10 // of violated constraints, in one solve
	leastPivots, pivotsPerConstraint       = 10, 3   // in one addition
)

const (
	mostRefreshes = 4     // of the face's solution; one is nearly always enough
	rateRounding  = 1e-11 // of the largest scaled rate: what a solve with T may leave of a zero
)

// SolveElasticQP solves the QP with all constraints and a penalised slack for each row,
// starting from the face of the last solve. It is the dual active-set method of
// Goldfarb and Idnani (Mathematical Programming 27, 1983), at O(n²) a pivot.
//
// A slack is zero until its row's multiplier reaches the penalty, and only then
// enters the factorisation.
func (s *Solver) SolveElasticQP(p *Problem) error {
	s.settle(p)
	s.candidates = s.candidates[:0]
	exact, refreshes := true, 0
	for budget := leastAdditions + additionsPerConstraint*(s.n+s.m); budget > 0; budget-- {
		if p.stopped() {
			return ErrStopped
		}
		if !s.Factored {
			budget -= s.n + s.m
			s.Refactor(p)
			s.settle(p)
			exact = true
			continue
		}
		constraint, side := s.worstViolation(p)
		if constraint >= 0 {
			if err := s.enforce(p, constraint, side); err != nil {
				return err
			}
			exact = false
			continue
		}
		// The pivots' rounding errors add up, so the face is solved afresh. If that keeps
		// bringing violations back, they are its own rounding.
		if refreshes++; exact || refreshes > mostRefreshes {
			return nil
		}
		s.solve(p)
		s.clampSigns(p)
		exact = true
	}
	return ErrSingular
}

// Refactor solves the present face again after the penalties have changed.
func (s *Solver) Refactor(p *Problem) {
	copy(s.proposed, s.Side)
	s.factor(p, s.proposed)
	s.solve(p)
}

// clampSigns zeroes the multipliers that rounding has given the wrong sign.
func (s *Solver) clampSigns(p *Problem) {
	for constraint := range s.Side {
		if s.WrongSign(p, constraint) {
			s.Multiplier[constraint] = 0
		}
	}
}

// settle reaches a face whose multipliers are all allowed, which the dual method
// needs to start from. Slacks may come and go in the first rounds; after those a
// row whose slack is not wanted is dropped, so that the rounds come to an end.
func (s *Solver) settle(p *Problem) {
	const freeRounds = 4
	for round := 0; !p.stopped(); round++ {
		s.DropWrongSigns(p)
		copy(s.proposed, s.Side)
		changed := false
		for _, i := range s.Active {
			constraint := s.n + i
			switch multiplier := s.Multiplier[constraint]; {
			case s.Elastic[i] && s.Slack(p, i) < 0:
				s.Elastic[i], changed = false, true
				if round >= freeRounds {
					s.proposed[constraint] = nlp.Inactive
				}
			case !s.Elastic[i] && math.Abs(multiplier) > p.LinearPenalty[i]:
				s.Elastic[i], s.proposed[constraint], changed = true, sideOf(multiplier), true
			}
		}
		if !changed {
			return
		}
		s.factor(p, s.proposed)
		s.solve(p)
	}
}

func sideOf(multiplier float64) nlp.Side {
	if multiplier < 0 {
		return nlp.Upper
	}
	return nlp.Lower
}

// Crossed reports whether the step violates a constraint from the given one on.
func (s *Solver) Crossed(p *Problem, from int) bool {
	for constraint := from; constraint < len(s.Side); constraint++ {
		if s.Side[constraint] == nlp.Inactive {
			if excess, _ := s.excess(p, constraint); excess > p.Tolerance[constraint] {
				return true
			}
		}
	}
	return false
}

func (s *Solver) excess(p *Problem, constraint int) (float64, nlp.Side) {
	var value float64
	if constraint < s.n {
		value = s.D[constraint]
	} else {
		value = p.Rows.Dot(constraint-s.n, s.D)
	}
	if value > p.High[constraint] {
		return value - p.High[constraint], nlp.Upper
	}
	return p.Low[constraint] - value, nlp.Lower
}

// worstViolation returns a constraint that the step violates, or -1. It is the worst of
// those that the last full search found, which soon are few.
func (s *Solver) worstViolation(p *Problem) (worst int, side nlp.Side) {
	if worst, side = s.worstCandidate(p); worst >= 0 {
		return worst, side
	}
	for constraint, held := range s.Side {
		if held == nlp.Inactive {
			s.candidates = append(s.candidates, constraint)
		}
	}
	return s.worstCandidate(p)
}

// worstCandidate drops the candidates that hold, and returns the worst of the rest.
func (s *Solver) worstCandidate(p *Problem) (worst int, side nlp.Side) {
	worst, most, left := -1, 0.0, s.candidates[:0]
	for _, constraint := range s.candidates {
		if excess, at := s.excess(p, constraint); excess > p.Tolerance[constraint] && s.Side[constraint] == nlp.Inactive {
			if left = append(left, constraint); excess*p.Scale[constraint] > most {
				worst, side, most = constraint, at, excess*p.Scale[constraint]
			}
		}
	}
	s.candidates = left
	return worst, side
}

// enforce raises a violated constraint's multiplier until the constraint holds. On the way
// it drops the constraints whose multipliers reach zero, and frees or closes the
// slacks of rows whose multipliers pass their penalty.
func (s *Solver) enforce(p *Problem, constraint int, side nlp.Side) error {
	sign, row := float64(side), constraint-s.n
	gap, _ := s.excess(p, constraint)
	own, elastic := 0.0, false // the constraint's multiplier, and whether its own slack is in use
	for budget := leastPivots + pivotsPerConstraint*(s.n+s.m); budget > 0 && s.Factored; budget-- {
		if p.stopped() {
			return ErrStopped
		}
		y, t, norm := s.project(p, constraint)
		s.rates(p, constraint, sign, y, t)
		closing := norm * norm // how fast the gap closes as the multiplier rises
		if elastic {
			closing += 1 / p.QuadraticPenalty[row]
		}
		full := math.Inf(1)
		if closing > 0 {
			full = max(gap, 0) / closing
		}
		step, blocker := s.firstBreak(p, full)
		if row >= 0 && !elastic && p.LinearPenalty[row]-own < step {
			step, blocker = p.LinearPenalty[row]-own, constraint
		}
		if math.IsInf(step, 0) || math.IsNaN(step) {
			return ErrInfeasible
		}
		s.pivot(step, sign, y)
		own, gap = own+step, gap-step*closing

		switch blocker {
		case -1:
			if elastic {
				s.addSlack(p, row)
				y, norm = append(y, 1/math.Sqrt(p.QuadraticPenalty[row])), math.Sqrt(closing)
			}
			s.hold(constraint, side, y, t, norm)
			s.Multiplier[constraint] = sign * own
			return nil
		case constraint:
			elastic = true
		default:
			s.pass(p, blocker)
		}
	}
	if s.Factored {
		return ErrSingular
	}
	return nil
}

// rates stores how the held rows' multipliers (in r) and the bounds' (in w) move
// as the multiplier of constraint grows on its side.
func (s *Solver) rates(p *Problem, constraint int, sign float64, y, t []float64) {
	r := s.r[:len(t)]
	copy(r, t)
	s.QR.Solve(r)
	dense.Scale(-1, r)
	s.boundRates(p, y[:s.Free], r)
	if s.Free < s.n {
		if constraint >= s.n {
			p.Rows.AddTo(s.w, constraint-s.n, -1)
		}
		dense.Scale(sign, s.w)
	}
	dense.Scale(sign, r)
}

// firstBreak returns the first step below full at which a held constraint's multiplier
// reaches zero or its penalty, and that constraint; or full and -1.
func (s *Solver) firstBreak(p *Problem, full float64) (step float64, blocker int) {
	step, blocker = full, -1
	noise := 0.0 // a rate of mere rounding must not block, or a degenerate face cycles
	for k, i := range s.Active {
		noise = max(noise, rateRounding*math.Abs(s.r[k])/p.Scale[s.n+i])
	}
	consider := func(constraint int, room, rate float64) {
		if room = max(room, 0); rate > noise*p.Scale[constraint] && room < step*rate {
			step, blocker = room/rate, constraint
		}
	}
	for _, j := range s.R.Order[s.Free:] {
		if sign := float64(s.Side[j]); !p.equality(j) {
			consider(j, sign*s.Multiplier[j], -sign*s.w[j])
		}
	}
	for k, i := range s.Active {
		constraint := s.n + i
		sign := float64(s.Side[constraint])
		size, rate := sign*s.Multiplier[constraint], sign*s.r[k]
		switch {
		case s.Elastic[i]:
			consider(constraint, size-p.LinearPenalty[i], -rate)
		case rate > 0:
			consider(constraint, p.LinearPenalty[i]-size, rate)
		case p.equality(constraint):
			consider(constraint, p.LinearPenalty[i]+size, -rate)
		default:
			consider(constraint, size, -rate)
		}
	}
	return step, blocker
}

// pivot moves the step and the multipliers along their rates.
func (s *Solver) pivot(step, sign float64, y []float64) {
	for k, i := range s.Active {
		s.Multiplier[s.n+i] += step * s.r[k]
	}
	for _, j := range s.R.Order[s.Free:] {
		s.Multiplier[j] += step * s.w[j]
	}
	direction := s.u[:s.Free]
	copy(direction, y)
	s.R.Solve(direction)
	for position, j := range s.R.Order[:s.Free] {
		s.D[j] += sign * step * direction[position]
	}
}

// pass changes the face where a held constraint's multiplier has reached a break.
func (s *Solver) pass(p *Problem, constraint int) {
	switch i := constraint - s.n; {
	case i >= 0 && s.Elastic[i]:
		s.removeSlack(i)
	case i >= 0 && math.Abs(s.Multiplier[constraint]) > p.LinearPenalty[i]/2: // nearer its penalty than zero
		s.Side[constraint] = sideOf(s.Multiplier[constraint])
		s.addSlack(p, i)
	default:
		s.drop(p, constraint)
	}
}
