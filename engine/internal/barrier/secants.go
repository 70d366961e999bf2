package barrier

import (
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// Secants is the limited-memory BFGS matrix B: the last few steps, oldest first, and the
// changes of the Lagrangian's gradient along them.
type Secants struct {
	Steps, Changes []float64 // n numbers for each
	Size           float64   // of the scaled identity that the updates start from; 0 before the first
}

const mostSecants = 6

// add learns from the step from at to a trial. One that shows too little curvature is
// left out, and makes the next step longer.
func (s *Secants) add(at *nlp.Iterate, to *trial, multipliers, units []float64) {
	n, kept := at.N, len(s.Steps)
	s.Steps, s.Changes = slices.Grow(s.Steps, n)[:kept+n], slices.Grow(s.Changes, n)[:kept+n]
	step, change := s.Steps[kept:], s.Changes[kept:]
	for j, x := range at.X {
		step[j], change[j] = to.X[j]-x, to.derivatives.Gradient[j]-at.Gradient[j]
	}
	for i, y := range multipliers {
		for e := at.RowStart[i]; e < at.RowStart[i+1] && !at.IsLinear(i); e++ {
			change[at.Columns[e]] -= y * (to.derivatives.Jacobian[e] - at.Jacobian[e])
		}
	}
	length2, change2 := 0.0, 0.0
	for j, unit := range units[:n] {
		if at.IsEquality(j) {
			change[j] = 0
		}
		length2, change2 = length2+nlp.Square(step[j]/unit), change2+nlp.Square(change[j]*unit)
	}
	curvature := dense.Dot(step, change)
	if !(curvature > 1e-8*math.Sqrt(length2*change2)) {
		s.Steps, s.Changes, s.Size = s.Steps[:kept], s.Changes[:kept], s.Size/2
		return
	}
	if s.Size = curvature / length2; kept == mostSecants*n {
		s.Steps, s.Changes = slices.Delete(s.Steps, 0, n), slices.Delete(s.Changes, 0, n)
	}
}

// unroll gives the system B as a diagonal plus Σ (bbᵀ − aaᵀ), in O(n) times the square of
// the secants. See Nocedal and Wright, Numerical Optimization, 2nd ed., section 7.2.
func (s *Secants) unroll(into *system, objectiveUnit float64) {
	n, size := len(into.diagonal), objectiveUnit
	if s.Size > 0 {
		size = nlp.Clamp(s.Size, 1e-12*objectiveUnit, 1e12*objectiveUnit)
	}
	for j := range into.diagonal {
		into.diagonal[j] = size / nlp.Square(into.units[j])
	}
	for k := range len(s.Steps) / n {
		step, change := s.Steps[k*n:][:n], s.Changes[k*n:][:n]
		a, b := into.term(2*k), into.term(2*k+1)
		for j, d := range into.diagonal {
			a[j] = d * step[j]
		}
		for t := range 2 * k {
			v := into.term(t)
			dense.Axpy(float64(2*(t%2)-1)*dense.Dot(v, step), v, a)
		}
		curvature := dense.Dot(a, step)
		if !(curvature > 0) {
			clear(a)
			continue
		}
		dense.Scale(1/math.Sqrt(curvature), a)
		dense.Axpy(1/math.Sqrt(dense.Dot(step, change)), change, b)
	}
}
