package sqp

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// Selection chooses the working set that each subproblem starts from.
type Selection struct {
	Threshold float64        // δ: the scaled distance within which an inequality is near
	Near      nlp.WorkingSet // those that were, at the last point
}

// NearSide returns the side of k that is within the threshold, and its scaled distance.
// Only the nearer side of a range can be, however narrow the range is.
func (s *Selection) NearSide(at *nlp.Iterate, scaling *nlp.Scaling, k int) (nlp.Side, float64) {
	side, distance := scaling.NearerSide(at, k)
	if distance > s.Threshold {
		side = nlp.Inactive
	}
	return side, distance
}

// propose stores the equalities, the inequalities that the last step held or ran into,
// and those that have come within the threshold. One that stays near after a step has
// dropped it is not proposed again, which would zigzag. It reports whether they were
// more than the variables.
func (s *Selection) propose(into nlp.WorkingSet, at *nlp.Iterate, scaling *nlp.Scaling, options *nlp.Options, first bool) (overfull bool) {
	proposed := 0
	for k, held := range at.WorkingSet {
		near, distance := s.NearSide(at, scaling, k)
		switch {
		case at.IsEquality(k):
			into[k] = nlp.Lower
		case held != nlp.Inactive && at.Multipliers[k] != 0:
			into[k] = held
		case near != s.Near[k] || distance < -options.ViolationBound:
			into[k] = near
		default:
			into[k] = nlp.Inactive
		}
		if s.Near[k] = near; into[k] != nlp.Inactive {
			proposed++
		}
	}
	if proposed <= at.N {
		return false
	}
	// So many are dependent without a factorisation to say so, and the elastic QP starts
	// better from what the last step held.
	for k, held := range at.WorkingSet {
		if held == nlp.Inactive && !at.IsEquality(k) && (k >= at.N || !first || at.Distance(k, into[k]) > 0) {
			into[k] = nlp.Inactive
		}
	}
	return true
}

// followError shrinks the threshold with the Kuhn-Tucker error, so that the working set
// settles on the binding constraints.
func (s *Selection) followError(kuhnTuckerError float64, options *nlp.Options) {
	if !math.IsNaN(kuhnTuckerError) {
		s.Threshold = max(options.ViolationBound, options.BindingThreshold*min(1, kuhnTuckerError))
	}
}
