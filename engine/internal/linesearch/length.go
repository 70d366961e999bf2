package linesearch

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// The safeguards of backtracking: what a failed step length is multiplied by.
const (
	leastCut     = 0.1
	mostCut      = 0.5
	undefinedCut = 0.3
	justInside   = 0.9 // of a full step that is undefined, or of the length that reaches MaxInfeasibility
)

// An accepted length is worth another trial only if the parabola's minimum is outside
// these multiples of it, and if the gain is this far above the noise.
const (
	nearlyShorter    = 0.7
	nearlyLonger     = 1.6
	gainOverNoise    = 1e3
	mostGrowth       = 4 // of the length in one trial
	mostImprovements = 3 // beyond these, a new direction is the better use of the values
)

// tangentRate is the scaled rate, over the step's length, below which a step runs
// along a constraint rather than across it.
const tangentRate = 0.01

// parabolaMinimum returns where the parabola through the start, its slope and the
// trial is least, or +Inf if it has no minimum.
func (s *Search) parabolaMinimum(t Trial) float64 {
	fall := -s.request.DirectionalDerivative * t.Length
	if curvature := t.Merit - s.result.Before + fall; curvature > 0 {
		return t.Length * fall / (2 * curvature)
	}
	return math.Inf(1)
}

// shorten returns the step length to try after a trial has failed.
func (s *Search) shorten(failed Trial) float64 {
	switch {
	case failed.Outcome == Undefined && failed.Length == 1:
		return justInside // often a bound itself is the only trouble, as for x·log x
	case failed.Outcome == Undefined:
		return undefinedCut * failed.Length
	case failed.Outcome == Strayed:
		return failed.Length * nlp.Clamp(justInside*math.Sqrt(s.request.MaxInfeasibility/failed.Violation), leastCut, mostCut)
	default:
		return nlp.Clamp(s.parabolaMinimum(failed), leastCut*failed.Length, mostCut*failed.Length)
	}
}

// improve tries other lengths after an acceptable one, where the parabola says
// that much is left to gain. Values cost less than the derivatives they save.
func (s *Search) improve(best Trial, longest float64) Trial {
	if -s.request.DirectionalDerivative*best.Length <= gainOverNoise*s.result.Noise || s.result.Undefined > 0 {
		return best
	}
	if s.result.Cuts > 0 {
		longest = min(longest, best.Length/mostCut)
	}
	for range mostImprovements {
		length := s.parabolaMinimum(best)
		if length > best.Length {
			if best.Length >= 1 {
				longest = min(longest, s.roomAhead())
			}
			length = min(length, mostGrowth*best.Length, longest)
		}
		if length > nearlyShorter*best.Length && length < nearlyLonger*best.Length {
			break
		}
		s.swap()
		other := s.try(length, best.Corrected)
		if other.Outcome != Accepted || other.Merit >= best.Merit {
			s.swap()
			break
		}
		best = other
	}
	return best
}

// roomAhead returns how far the step can be stretched before it crosses a bound or a
// linearised constraint. A step that has a violation to remove is not stretched, since
// that would only bring the violation back with the other sign.
func (s *Search) roomAhead() float64 {
	at, d, room := s.request.At, s.request.Direction, math.Inf(1)
	if at.M == 0 {
		return room
	}
	for k, side := range at.WorkingSet {
		rate := at.Rate(k, d.Step)
		if along := math.Abs(rate) <= tangentRate*d.Length*s.request.Merit.Scaling.Unit(k); along && k >= at.N && side != nlp.Inactive {
			continue
		}
		if rate < 0 {
			room = min(room, (at.Lower[k]-at.Value(k))/rate)
		} else if rate > 0 {
			room = min(room, (at.Upper[k]-at.Value(k))/rate)
		}
	}
	return max(room, 1)
}
