package engine

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/qp"
)

// parabolaMinimum returns where the parabola through the start, its slope and
// the candidate is least, or +Inf if it has no minimum.
func (s *Solver) parabolaMinimum(c candidate) float64 {
	fall := -s.st.Plan.Slope * c.length
	if bend := c.penalty - s.work.move.before + fall; bend > 0 {
		return c.length * fall / (2 * bend)
	}
	return infinity
}

// shorten returns the step length to try after a candidate has failed.
func (s *Solver) shorten(failed candidate) float64 {
	switch failed.outcome {
	case TrialUndefined:
		if failed.length == 1 {
			return 0.9 // often a bound itself is the only trouble, as for x·log x
		}
		return 0.3 * failed.length
	case TrialStrayed:
		return failed.length * clamp(0.9*math.Sqrt(s.work.move.tube/failed.violation), 0.1, 0.5)
	default:
		return clamp(s.parabolaMinimum(failed), 0.1*failed.length, 0.5*failed.length)
	}
}

// improve tries other lengths after an acceptable one, where the parabola says
// that much is left to gain. Values cost less than the derivatives they save.
func (s *Solver) improve(best candidate, longest float64) candidate {
	mv := &s.work.move
	if -s.st.Plan.Slope*best.length <= 1e3*mv.noise || mv.undefined > 0 {
		return best
	}
	if mv.cuts > 0 {
		longest = min(longest, 2*best.length)
	}
	for range 3 {
		length := s.parabolaMinimum(best)
		if length > best.length {
			if best.length >= 1 {
				longest = min(longest, s.roomAhead())
			}
			length = min(length, 4*best.length, longest)
		}
		if length > 0.7*best.length && length < 1.6*best.length {
			break
		}
		s.work.kept, s.work.trial = s.work.trial, s.work.kept
		other := s.try(length, best.corrected)
		if other.outcome != TrialAccepted || other.penalty >= best.penalty {
			s.work.kept, s.work.trial = s.work.trial, s.work.kept
			break
		}
		best = other
	}
	return best
}

// roomAhead returns how far the step can be stretched before it crosses a
// linearised limit. A step that has a violation to remove is not stretched, since
// that would only bring the violation back with the other sign.
func (s *Solver) roomAhead() float64 {
	st, room := &s.st, infinity
	if s.m == 0 {
		return room
	}
	for limit := range st.Members {
		rate := s.rate(limit, st.QP.D)
		if along := math.Abs(rate) <= 0.01*st.Plan.Length*s.unit(limit); along && limit >= s.n && st.Members[limit] != qp.Loose {
			continue
		}
		if rate < 0 {
			room = min(room, (s.lower[limit]-s.value(limit))/rate)
		} else if rate > 0 {
			room = min(room, (s.upper[limit]-s.value(limit))/rate)
		}
	}
	return max(room, 1)
}
