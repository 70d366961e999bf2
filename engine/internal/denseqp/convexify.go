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
	slightShift        = 1e-3  // of the identity: what a nearly convex Hessian may need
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
func (s *Solver) SetHessian(c *subproblem.Curvature, leastShift float64) (convex, ok bool) {
	s.linearise(c.At)
	n, size := c.At.N, c.Scaling.LargestEntry(c.Hessian)
	shift, augmentation := leastShift, 0.0
	held := slices.ContainsFunc(c.WorkingSet, func(side nlp.Side) bool { return side != nlp.Inactive })
	s.qp.SetDiagonal(1, c.Scaling.Variable)
	s.qp.Arrange(c.WorkingSet)
	definite := func() bool {
		assemble(&s.qp.R, n, c, augmentation, shift)
		return s.qp.R.Factor(n, s.data.Control) == n
	}
	raised := false
	for attempt := 0; !definite(); attempt++ {
		switch {
		case attempt >= mostAttempts || s.evaluator.Stopped():
			return false, false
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
	return !raised || shift <= slightShift*size, !s.evaluator.Stopped()
}

// NearlyConvex implements [subproblem.Solver].
func (s *Solver) NearlyConvex(c *subproblem.Curvature) bool {
	size, free := c.Scaling.LargestEntry(c.Hessian), freeFirst(&s.spare, c.WorkingSet)
	assemble(&s.spare, free, c, strongAugmentation*size, slightShift*size)
	return size == 0 || s.spare.Factor(free, s.data.Control) == free
}

// NegativeCurvature implements [subproblem.Solver].
func (s *Solver) NegativeCurvature(c *subproblem.Curvature, least float64, direction []float64) bool {
	const decisiveAugmentation, shiftStep = 1e6, 30
	r, size := &s.spare, c.Scaling.LargestEntry(c.Hessian)
	free := freeFirst(r, c.WorkingSet)
	indefinite := func(augmentation, shift float64) bool {
		assemble(r, free, c, augmentation*size, shift)
		failed := r.Factor(free, s.data.Control)
		if failed == free || s.evaluator.Stopped() {
			return false
		}
		r.NegativeDirection(s.root, failed)
		return true
	}
	if !indefinite(strongAugmentation, least) || !indefinite(decisiveAugmentation, least) {
		return false
	}
	// The direction bends at least as much as the shift, so the largest that fails is best.
	shift := size / 2
	for shift > least && !s.evaluator.Stopped() && !indefinite(decisiveAugmentation, shift) {
		shift /= shiftStep
	}
	for position, j := range r.Order {
		direction[j] = s.root[position]
	}
	return true
}

// freeFirst orders r with the variables that are not held first, and returns their number.
func freeFirst(r *dense.Cholesky, sides nlp.WorkingSet) (free int) {
	last := r.N
	for j, side := range sides[:r.N] {
		position := free
		if side == nlp.Inactive {
			free++
		} else {
			last--
			position = last
		}
		r.Order[position], r.Position[j] = j, position
	}
	return free
}

// assemble stores H + augmentation·NNᵀ + shift·I in r, in scaled units, where N holds
// the working set's normalised gradients. It leaves out the variables from position
// size on.
func assemble(r *dense.Cholesky, size int, c *subproblem.Curvature, augmentation, shift float64) {
	r.Clear()
	for _, e := range c.Hessian {
		if p, q := r.Position[e.I], r.Position[e.J]; p < size && q < size {
			r.Add(p, q, e.Value)
		}
	}
	for p, j := range r.Order[:size] {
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
			if p := r.Position[j]; p < size && values[e] != 0 {
				for other, k := range columns[:e+1] {
					if q := r.Position[k]; q < size {
						r.Add(p, q, factor*values[e]*values[other])
					}
				}
			}
		}
	}
}
