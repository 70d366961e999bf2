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

// distance returns how far inside one side of a limit the point is.
func (s *Solver) distance(limit int, side qp.Side) float64 {
	if side == qp.Upper {
		return s.upper[limit] - s.value(limit)
	}
	return s.value(limit) - s.lower[limit]
}

// violation returns how far a value of constraint i is outside its limits.
func (s *Solver) violation(i int, value float64) float64 {
	if lower := s.lower[s.n+i]; value < lower {
		return lower - value
	}
	if upper := s.upper[s.n+i]; value > upper {
		return value - upper
	}
	return 0
}

// totalViolation returns the ℓ1 violation in the user's units.
func (s *Solver) totalViolation(values []float64) (sum float64) {
	for i, c := range values {
		if math.IsNaN(c) {
			return c
		}
		sum += s.violation(i, c)
	}
	return sum
}

// scaledViolation returns the ℓ1 violation in scaled units.
func (s *Solver) scaledViolation(values []float64) (sum float64) {
	for i, c := range values {
		sum += s.violation(i, c) * s.st.Scales.Row[i]
	}
	return sum
}

// rate returns how fast a limit's value changes along d.
func (s *Solver) rate(limit int, d []float64) float64 {
	if limit < s.n {
		return d[limit]
	}
	return s.work.sub.Rows.Dot(limit-s.n, d)
}

// largestForce returns the largest multiplier, in scaled units.
func (s *Solver) largestForce() float64 {
	largest := 0.0
	for limit, multiplier := range s.st.Multipliers {
		largest = max(largest, math.Abs(multiplier)*s.unit(limit))
	}
	return largest
}
