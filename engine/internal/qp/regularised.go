package qp

import (
	"errors"
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
)

// The ways in which Regularise fails. Only rounding or overflow can cause the
// first two, since the slacks make the QP feasible and strictly convex.
var (
	ErrInfeasible = errors.New("the QP appears infeasible")
	ErrSingular   = errors.New("the working set became singular")
	ErrStopped    = errors.New("stopped")
)

const mostRefreshes = 4

// Regularise solves the QP with all limits and a priced slack for each row,
// starting from the face of the last solve. It is the dual active-set method of
// Goldfarb and Idnani (Mathematical Programming 27, 1983), at O(n²) a pivot.
//
// A slack is zero until its row's multiplier reaches the price, and only then
// enters the factorisation.
func (s *Solver) Regularise(p *Problem) error {
	s.settle(p)
	s.suspects = s.suspects[:0]
	exact, refreshes := true, 0
	for budget := 100 + 10*(s.n+s.m); budget > 0; budget-- {
		if p.stopped() {
			return ErrStopped
		}
		if !s.Factored {
			budget -= s.n + s.m
			s.Reprice(p)
			s.settle(p)
			exact = true
			continue
		}
		limit, side := s.worstViolation(p)
		if limit >= 0 {
			if err := s.enforce(p, limit, side); err != nil {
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

// Reprice solves the present face again after the prices have changed.
func (s *Solver) Reprice(p *Problem) {
	copy(s.wanted, s.Side)
	s.factor(p, s.wanted)
	s.solve(p)
}

// clampSigns zeroes the multipliers that rounding has given the wrong sign.
func (s *Solver) clampSigns(p *Problem) {
	for limit := range s.Side {
		if s.WrongSign(p, limit) {
			s.Multiplier[limit] = 0
		}
	}
}

// settle reaches a face whose multipliers are all allowed, which the dual method
// needs to start from. Slacks may come and go in the first rounds; after those a
// row whose slack is not wanted is dropped, so that the rounds come to an end.
func (s *Solver) settle(p *Problem) {
	const freeRounds = 4
	for round := 0; !p.stopped(); round++ {
		s.Release(p)
		copy(s.wanted, s.Side)
		changed := false
		for _, i := range s.Active {
			limit := s.n + i
			switch multiplier := s.Multiplier[limit]; {
			case s.Elastic[i] && s.Slack(p, i) < 0:
				s.Elastic[i], changed = false, true
				if round >= freeRounds {
					s.wanted[limit] = Loose
				}
			case !s.Elastic[i] && math.Abs(multiplier) > p.Price[i]:
				s.Elastic[i], s.wanted[limit], changed = true, sideOf(multiplier), true
			}
		}
		if !changed {
			return
		}
		s.factor(p, s.wanted)
		s.solve(p)
	}
}

func sideOf(multiplier float64) Side {
	if multiplier < 0 {
		return Upper
	}
	return Lower
}

// Crossed reports whether the step violates a limit from the given one on.
func (s *Solver) Crossed(p *Problem, from int) bool {
	for limit := from; limit < len(s.Side); limit++ {
		if s.Side[limit] == Loose {
			if excess, _ := s.excess(p, limit); excess > p.Tolerance[limit] {
				return true
			}
		}
	}
	return false
}

func (s *Solver) excess(p *Problem, limit int) (float64, Side) {
	var value float64
	if limit < s.n {
		value = s.D[limit]
	} else {
		value = p.Rows.Dot(limit-s.n, s.D)
	}
	if value > p.High[limit] {
		return value - p.High[limit], Upper
	}
	return p.Low[limit] - value, Lower
}

// worstViolation returns a limit that the step violates, or -1. It is the worst of
// those that the last full search found, which soon are few.
func (s *Solver) worstViolation(p *Problem) (worst int, side Side) {
	if worst, side = s.worstSuspect(p); worst >= 0 {
		return worst, side
	}
	for limit, held := range s.Side {
		if held == Loose {
			s.suspects = append(s.suspects, limit)
		}
	}
	return s.worstSuspect(p)
}

// worstSuspect drops the suspects that hold, and returns the worst of the rest.
func (s *Solver) worstSuspect(p *Problem) (worst int, side Side) {
	worst, most, left := -1, 0.0, s.suspects[:0]
	for _, limit := range s.suspects {
		if excess, at := s.excess(p, limit); excess > p.Tolerance[limit] && s.Side[limit] == Loose {
			if left = append(left, limit); excess*p.Scale[limit] > most {
				worst, side, most = limit, at, excess*p.Scale[limit]
			}
		}
	}
	s.suspects = left
	return worst, side
}

// enforce raises a violated limit's multiplier until the limit holds. On the way
// it drops the limits whose multipliers reach zero, and frees or closes the
// slacks of rows whose multipliers pass their price.
func (s *Solver) enforce(p *Problem, limit int, side Side) error {
	sign, row := float64(side), limit-s.n
	gap, _ := s.excess(p, limit)
	own, elastic := 0.0, false // the limit's multiplier, and whether its own slack is in use
	for budget := 10 + 3*(s.n+s.m); budget > 0 && s.Factored; budget-- {
		if p.stopped() {
			return ErrStopped
		}
		y, t, norm := s.project(p, limit)
		s.rates(p, limit, sign, y, t)
		closing := norm * norm // how fast the gap closes as the multiplier rises
		if elastic {
			closing += 1 / p.Stiffness[row]
		}
		full := math.Inf(1)
		if closing > 0 {
			full = max(gap, 0) / closing
		}
		step, blocker := s.firstBreak(p, full)
		if row >= 0 && !elastic && p.Price[row]-own < step {
			step, blocker = p.Price[row]-own, limit
		}
		if math.IsInf(step, 0) || math.IsNaN(step) {
			return ErrInfeasible
		}
		s.pivot(step, sign, y)
		own, gap = own+step, gap-step*closing

		switch blocker {
		case -1:
			if elastic {
				s.loosen(p, row)
				y, norm = append(y, 1/math.Sqrt(p.Stiffness[row])), math.Sqrt(closing)
			}
			s.hold(limit, side, y, t, norm)
			s.Multiplier[limit] = sign * own
			return nil
		case limit:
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
// as the multiplier of limit grows on its side.
func (s *Solver) rates(p *Problem, limit int, sign float64, y, t []float64) {
	r := s.r[:len(t)]
	copy(r, t)
	s.QR.Solve(r)
	dense.Scale(-1, r)
	s.boundRates(p, y[:s.Free], r)
	if s.Free < s.n {
		if limit >= s.n {
			p.Rows.AddTo(s.w, limit-s.n, -1)
		}
		dense.Scale(sign, s.w)
	}
	dense.Scale(sign, r)
}

// firstBreak returns the first step below full at which a held limit's multiplier
// reaches zero or its price, and that limit; or full and -1.
func (s *Solver) firstBreak(p *Problem, full float64) (step float64, blocker int) {
	step, blocker = full, -1
	noise := 0.0 // a rate of mere rounding must not block, or a degenerate face cycles
	for k, i := range s.Active {
		noise = max(noise, 1e-11*math.Abs(s.r[k])/p.Scale[s.n+i])
	}
	consider := func(limit int, room, rate float64) {
		if room = max(room, 0); rate > noise*p.Scale[limit] && room < step*rate {
			step, blocker = room/rate, limit
		}
	}
	for _, j := range s.R.Order[s.Free:] {
		if sign := float64(s.Side[j]); !p.equality(j) {
			consider(j, sign*s.Multiplier[j], -sign*s.w[j])
		}
	}
	for k, i := range s.Active {
		limit := s.n + i
		sign := float64(s.Side[limit])
		size, rate := sign*s.Multiplier[limit], sign*s.r[k]
		switch {
		case s.Elastic[i]:
			consider(limit, size-p.Price[i], -rate)
		case rate > 0:
			consider(limit, p.Price[i]-size, rate)
		case p.equality(limit):
			consider(limit, p.Price[i]+size, -rate)
		default:
			consider(limit, size, -rate)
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

// pass changes the face where a held limit's multiplier has reached a break.
func (s *Solver) pass(p *Problem, limit int) {
	switch i := limit - s.n; {
	case i >= 0 && s.Elastic[i]:
		s.stiffen(i)
	case i >= 0 && math.Abs(s.Multiplier[limit]) > p.Price[i]/2:
		s.Side[limit] = sideOf(s.Multiplier[limit])
		s.loosen(p, i)
	default:
		s.drop(p, limit)
	}
}
