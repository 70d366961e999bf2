package engine

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/qp"
)

// nearSide returns the side of a limit that is within the binding threshold,
// and its scaled distance, negative if it is violated. Only the nearer side of
// a range can be, however narrow the range is.
func (s *Solver) nearSide(limit int) (qp.Side, float64) {
	value := s.value(limit)
	side, distance := qp.Lower, value-s.lower[limit]
	if above := s.upper[limit] - value; above < distance {
		side, distance = qp.Upper, above
	}
	if distance /= s.unit(limit); distance > s.st.Measures.Threshold {
		side = qp.Loose
	}
	return side, distance
}

// chooseWorkingSet proposes the equalities, the limits that the last step held
// or ran into, and those that have come within the threshold. One that stays
// near after a step has let it go is not proposed again, which would zigzag.
func (s *Solver) chooseWorkingSet() {
	st, wanted := &s.st, s.work.wanted
	proposed := 0
	for limit, held := range st.Members {
		near, distance := s.nearSide(limit)
		switch {
		case s.isEquality(limit):
			wanted[limit] = qp.Lower
		case held != qp.Loose && st.Multipliers[limit] != 0:
			wanted[limit] = held
		case near != st.Near[limit] || distance < -s.opt.violationBound:
			wanted[limit] = near
		default:
			wanted[limit] = qp.Loose
		}
		if st.Near[limit] = near; wanted[limit] != qp.Loose {
			proposed++
		}
	}
	// More than n gradients are dependent without a factorisation to say so, and
	// the regularised QP starts better from the limits that the last step held.
	if st.Plan.Crowded = proposed > s.n; st.Plan.Crowded {
		for limit, held := range st.Members {
			if held == qp.Loose && !s.isEquality(limit) && (limit >= s.n || st.Iteration > 0 || s.distance(limit, wanted[limit]) > 0) {
				wanted[limit] = qp.Loose
			}
		}
	}
}

// shrinkThreshold lets the binding threshold follow the Kuhn-Tucker error, so
// that the working set settles on the binding limits.
func (s *Solver) shrinkThreshold(kuhnTuckerError float64) {
	if !math.IsNaN(kuhnTuckerError) {
		s.st.Measures.Threshold = max(s.opt.violationBound, s.opt.bindingThreshold*min(1, kuhnTuckerError))
	}
}
