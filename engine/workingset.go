package engine

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/qp"
)

// value returns the present value of a variable or a constraint.
func (s *Solver) value(limit int) float64 {
	if limit < s.n {
		return s.st.At.X[limit]
	}
	return s.st.At.C[limit-s.n]
}

// unit returns the change in a limit's value that a scaled unit step can make.
func (s *Solver) unit(limit int) float64 {
	switch sc := &s.st.Scales; {
	case limit < s.n:
		return sc.Variable[limit]
	case s.opt.scaling:
		return 1 / sc.Row[limit-s.n]
	default:
		return max(1, sc.Norm[limit-s.n])
	}
}

func (s *Solver) isEquality(limit int) bool { return s.lower[limit] == s.upper[limit] }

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

// distance returns how far inside one side of a limit the point is.
func (s *Solver) distance(limit int, side qp.Side) float64 {
	if side == qp.Upper {
		return s.upper[limit] - s.value(limit)
	}
	return s.value(limit) - s.lower[limit]
}

// shrinkThreshold lets the binding threshold follow the Kuhn-Tucker error, so
// that the working set settles on the binding limits.
func (s *Solver) shrinkThreshold(kuhnTuckerError float64) {
	if !math.IsNaN(kuhnTuckerError) {
		s.st.Measures.Threshold = max(s.opt.violationBound, s.opt.bindingThreshold*min(1, kuhnTuckerError))
	}
}
