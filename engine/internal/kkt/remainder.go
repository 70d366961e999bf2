package kkt

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

const (
	margin = 10 // over the tolerance for a move, over its square for a gain, and over rounding
	// What the residuals cost the objective is of first order. Its weight is this over
	// violation-bound, so that it may be about twice that share of the objective.
	residualCost = 5e-10
	// leastCovered is the share of the objective whose strict gain is its last digit.
	leastCovered = 1e-7
	// A move of more sizes than this comes from a slope without curvature, whose gain is not known.
	mostLostMove = 10
	// leastTravel is the share of its size that a variable which has hardly moved is judged against.
	leastTravel = 1e-3
	// A variable near a bound, such as the amount of a trace species, is judged against
	// this multiple of its distance from it, down to leastRoom of its size.
	roomWeight, leastRoom = 10, 1e-8
)

// Relaxation is how many times the strict standard's gain the relaxed one allows.
const Relaxation = 1e3

// Standard says how small a remainder must be.
type Standard struct {
	Gain, Move float64 // as shares of the objective and of each variable
	Lost       float64 // the share of the objective below which a gain is not worth any move
	Vanished   float64 // an objective that tends to 0 is judged against this share of its range
	Traces     bool    // a variable's distance from its bound counts too
	Noise      float64 // a gain that rounding hides
}

// Strict is the standard of criteria 10 and 11. It takes a fit without residuals to eleven digits.
func Strict(options *nlp.Options) Standard {
	tolerance := max(options.Tolerance, 1e-8) // whose square is rounding
	return Standard{
		Gain: margin * tolerance * tolerance, Move: margin * tolerance, Lost: margin * nlp.Epsilon, Vanished: 1e-14,
		Traces: options.LinearAlgebra != nlp.Sparse, // a barrier keeps its own distance
	}
}

// Relaxed is the standard for a solve that can get no further, or only very slowly.
func Relaxed(options *nlp.Options) Standard {
	tolerance := max(options.Tolerance, nlp.Defaults.Tolerance)
	gain := margin * tolerance * tolerance
	return Standard{Gain: Relaxation * gain, Move: margin * margin * tolerance, Lost: gain, Vanished: 1e-7}
}

// Remainder is what a step from the point would still do.
type Remainder struct {
	Gain     Check   // in the objective
	Move     Check   // of the variable that moves most for its size, as a share of that
	Variable int     // that one
	Distance float64 // its move
	Size     float64 // of the objective, which the gain is judged against

	lost bool // the gain is too small for the move to matter
}

// Ratio returns the worse of the gain and the move, over its limit.
func (r Remainder) Ratio() float64 {
	if r.lost {
		return r.Gain.Ratio()
	}
	return max(r.Gain.Ratio(), r.Move.Ratio())
}

// Remainder measures a step, given its working set and its gain along that. Each figure is
// taken against the lesser of a size and a range that the solve has covered: a constant or
// a far origin inflates only the first, and a wild start only the second.
func (c *Candidate) Remainder(step []float64, gain float64, held nlp.WorkingSet, standard Standard) Remainder {
	at, covered, precision := c.At, c.Scaling.Range(), margin*c.Options.FunctionPrecision
	r := Remainder{Move: Check{Limit: standard.Move}}
	terms, reach, moved, sloping := 0.0, 0.0, false, false
	for j, x := range at.X {
		move, travel := math.Abs(step[j]), c.travel(j, held[j], standard.Traces)
		terms, reach = terms+math.Abs(at.Gradient[j]*x), reach+math.Abs(at.Gradient[j])*travel
		sloping = sloping || move > mostLostMove*c.Scaling.Variable[j]
		if moved = moved || move > precision*math.Abs(x); move > r.Move.Value*travel {
			r.Move.Value, r.Variable, r.Distance = move/travel, j, move
		}
	}
	gain += residualCost / max(c.Options.ViolationBound, nlp.Defaults.Derived().ViolationBound) * math.Abs(dense.Dot(at.Gradient, step))
	if !moved || c.NoObjective() {
		gain = 0
	}
	if covered > 0 {
		reach = min(reach, covered)
	}
	size := nlp.Clamp(math.Abs(at.F), standard.Vanished*min(covered, 1), max(covered, leastCovered*math.Abs(at.F)))
	r.Size, r.Gain = size, Check{gain, max(standard.Gain*size, precision*(terms+reach), standard.Noise)}
	r.lost = gain < max(standard.Lost*size, standard.Noise) && !sloping
	return r
}

// ViolationRemainder is Remainder for a step of the feasibility phase, whose merit is given.
// The move matters too, since a violation far beyond its function's values makes any gain look small.
func (c *Candidate) ViolationRemainder(step []float64, gain, merit float64, standard Standard) Remainder {
	r := Remainder{Gain: Check{gain, standard.Gain * merit}, Move: Check{Limit: standard.Move}, Size: merit}
	for j, size := range c.Scaling.Variable {
		r.Move.Value = max(r.Move.Value, math.Abs(step[j])/size)
	}
	r.lost = gain < standard.Lost*merit && r.Move.Value < mostLostMove
	return r
}

// travel returns the length that a move of variable j is judged against.
func (c *Candidate) travel(j int, held nlp.Side, traces bool) float64 {
	size := c.Scaling.Variable[j]
	travel := nlp.Clamp(c.Scaling.Travel[j], leastTravel*size, size)
	if room := c.At.Residual(j, c.At.X[j]); traces && room > 0 {
		if held != nlp.Inactive {
			return min(travel, max(roomWeight*room, leastTravel*size))
		}
		return min(travel, max(roomWeight*room, leastRoom*size))
	}
	return travel
}

// NoObjective reports whether every feasible point is a solution.
// Differences of a huge objective may be 0 without that.
func (c *Candidate) NoObjective() bool {
	return c.At.NoObjective || c.At.LinearObjective && c.Scaling.GradientNorm == 0 && !c.Evaluator.Differenced()
}
