package denseqp

import (
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
)

// These are relative to the scaled Hessian's largest entry.
const (
	firstAugmentation  = 3     // of NNᵀ: enough if the working set's gradients are far from dependent
	strongAugmentation = 100   // likewise, if they are not; or times the first
	firstShift         = 1e-12 // a little above the rounding of the factorisation
)

const (
	shiftGrowth  = 4  // each attempt costs a factorisation, and too large a shift shortens the step
	shiftMargin  = 2  // a shift that barely suffices leaves B nearly singular
	shiftMemory  = 8  // the search starts this far below the last shift
	slowAttempts = 6  // after these, the shift grows by the square
	mostAttempts = 60 // by then the shift dwarfs any finite Hessian
)

// SetHessian implements [subproblem.Solver]. It convexifies first by curvature across
// the working set, which leaves the step along it alone, and only then by a multiple
// of the identity.
func (s *Solver) SetHessian(c *subproblem.Curvature, leastShift float64) bool {
	s.linearise(c.At)
	n, size := c.At.N, c.Scaling.LargestEntry(c.Hessian)
	shift, augmentation := leastShift, 0.0
	held := slices.ContainsFunc(c.WorkingSet, func(side nlp.Side) bool { return side != nlp.Inactive })
	s.qp.SetDiagonal(1, c.Scaling.Variable)
	s.qp.Arrange(c.WorkingSet)
	definite := func() bool {
		assemble(&s.qp.R, c, augmentation, shift)
		return s.qp.R.Factor(n, s.data.Control) == n
	}
	raised := false
	for attempt := 0; !definite(); attempt++ {
		switch {
		case attempt >= mostAttempts || s.evaluator.Stopped():
			return false
		case held && attempt == 0:
			augmentation = firstAugmentation * max(size, shift)
		case held && attempt == 1:
			augmentation *= strongAugmentation
		default:
			if shift, raised = max(shiftGrowth*shift, s.shift/shiftMemory, firstShift*size), true; attempt > slowAttempts {
				shift *= shiftGrowth
			}
		}
	}
	if raised {
		shift *= shiftMargin
		definite()
	}
	s.shift, s.augmentation, s.guessed = shift, augmentation, false
	return !s.evaluator.Stopped()
}

// assemble stores H + augmentation·NNᵀ + shift·I in r, in scaled units, where N holds
// the working set's normalised gradients.
func assemble(r *dense.Cholesky, c *subproblem.Curvature, augmentation, shift float64) {
	r.Clear()
	for _, e := range c.Hessian {
		r.Add(r.Position[e.I], r.Position[e.J], e.Value)
	}
	for p, j := range r.Order {
		diagonal := shift
		if c.At.IsEquality(j) {
			diagonal += 1 / c.Scaling.Objective
		} else if c.WorkingSet[j] != nlp.Inactive {
			diagonal += augmentation
		}
		r.Add(p, p, diagonal/nlp.Square(c.Scaling.Variable[j]))
	}
	for i, side := range c.WorkingSet[r.N:] {
		if side == nlp.Inactive || augmentation == 0 {
			continue
		}
		columns, values := c.At.Row(i)
		factor := augmentation / nlp.Square(c.Scaling.Unit(r.N+i))
		for e, j := range columns {
			if values[e] != 0 {
				for other, k := range columns[:e+1] {
					r.Add(r.Position[j], r.Position[k], factor*values[e]*values[other])
				}
			}
		}
	}
}
