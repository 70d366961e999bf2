package engine

import (
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/qp"
)

// The least shift of the exact Hessian, over ‖∇L‖: at the start, and when the solve
// turns to the Hessian to get on.
const (
	firstDamping   = 1e-2
	restartDamping = 1e-4
)

// slightShift is the share of its largest entry that a nearly convex Hessian may need.
const slightShift = 1e-3

// hessianEntry is an entry of the Lagrangian's Hessian, on or below the diagonal.
type hessianEntry struct {
	i, j  int32
	value float64
}

// hasHessian reports whether second derivatives may be used. A user who asks for
// finite differences wants the problem treated as if it had no derivatives.
func (s *Solver) hasHessian() bool {
	return s.functions.second != nil && (s.opt.differentiation == ExactGradients || s.opt.hessian == ExactHessian)
}

// evaluateHessian collects the Lagrangian's Hessian, less any undefined entries,
// and returns the largest scaled one.
func (s *Solver) evaluateHessian() (size float64) {
	st, w := &s.st, &s.work
	st.Evaluations.Hessian++
	weight := s.functions.sense()
	if st.Phase.Feasibility {
		weight = 0
	}
	for i, multiplier := range st.Multipliers[s.n:] {
		w.byRow[i] = -multiplier
	}
	w.entries = w.entries[:0]
	if w.collect == nil {
		w.collect = func(i, j int, value float64) {
			if value != 0 && finite(value) && !s.isEquality(i) && !s.isEquality(j) {
				if len(w.entries) == cap(w.entries) {
					w.entries = slices.Grow(w.entries, max(s.n, 3*len(w.entries))) // append's own growth is slow here
				}
				w.entries = append(w.entries, hessianEntry{int32(i), int32(j), value}) //nolint:gosec // n is far below 2³¹
			}
		}
	}
	s.notePanic(s.functions.hessian(st.At.X, weight, w.byRow, w.collect))
	for _, e := range w.entries {
		size = max(size, math.Abs(e.value)*st.Scales.Variable[e.i]*st.Scales.Variable[e.j])
	}
	return size
}

// assemble stores H + augmentation·NNᵀ + shift·I in r, in scaled units, where N
// holds the normalised gradients of the given sides. It leaves out the variables
// from position size on.
func (s *Solver) assemble(r *dense.Cholesky, size int, sides []qp.Side, augmentation, shift float64) {
	r.Clear()
	for _, e := range s.work.entries {
		if p, q := r.Position[e.i], r.Position[e.j]; p < size && q < size {
			r.Add(p, q, e.value)
		}
	}
	for p, j := range r.Order[:size] {
		diagonal := shift
		if s.isEquality(j) {
			diagonal += 1 / s.st.Scales.Objective
		} else if sides[j] != qp.Loose {
			diagonal += augmentation
		}
		r.Add(p, p, diagonal/square(s.unit(j)))
	}
	for i, side := range sides[s.n:] {
		if side == qp.Loose || augmentation == 0 {
			continue
		}
		columns, values := s.work.sub.Rows.Row(i)
		factor := augmentation / square(s.unit(s.n+i))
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

// useHessian makes B the Lagrangian's Hessian, convexified: first by curvature
// across the working set, which leaves the step along it alone, and only then by
// a multiple of the identity. It reports whether it could.
func (s *Solver) useHessian() bool {
	st, mx, sides := &s.st, &s.st.Matrix, s.work.wanted
	size := s.evaluateHessian()
	if mx.Damping == 0 {
		mx.Damping = firstDamping
	}
	residual := max(s.scaledResidual(), s.scaledViolation(st.At.C)/st.Scales.Objective)
	shift, augmentation := max(mx.Damping*residual, 1e-12/st.Scales.Objective), 0.0
	held := slices.ContainsFunc(sides, func(side qp.Side) bool { return side != qp.Loose })
	st.QP.SetDiagonal(1, st.Scales.Variable)
	st.QP.Arrange(sides)
	definite := func() bool {
		s.assemble(&st.QP.R, s.n, sides, augmentation, shift)
		return st.QP.R.Factor(s.n, s.work.sub.Control) == s.n
	}
	raised := 0
	for attempt := 0; !definite(); attempt++ {
		switch {
		case attempt >= 60 || s.stopped():
			return false
		case held && attempt == 0:
			augmentation = 3 * max(size, shift)
		case held && attempt == 1:
			augmentation *= 100
		default:
			if shift, raised = max(4*shift, mx.Shift/8, 1e-12*size), raised+1; attempt > 6 {
				shift *= 4
			}
		}
	}
	if raised > 0 {
		shift *= 2 // one that barely suffices leaves B nearly singular
		definite()
	}
	mx.Shift, mx.Augmentation, mx.Convex = shift, augmentation, raised == 0 || shift <= slightShift*size
	return !s.stopped()
}

// dampHessian makes the least shift act as a trust region.
func (s *Solver) dampHessian() {
	mx := &s.st.Matrix
	if length := s.work.move.length; length < 0.5 {
		mx.Damping = min(mx.Damping/max(length, 0.01), 1e3)
	} else if length >= 1 {
		mx.Damping = max(mx.Damping/10, 1e-8)
	}
}

// discountAugmentation takes out of the multipliers what the curvature added
// across the working set has put into them.
func (s *Solver) discountAugmentation() {
	st := &s.st
	if st.Matrix.Augmentation == 0 {
		return
	}
	for limit, side := range st.QP.Side {
		if side == qp.Loose || s.work.wanted[limit] == qp.Loose {
			continue
		}
		st.Multipliers[limit] -= st.Matrix.Augmentation * s.rate(limit, st.QP.D) / square(s.unit(limit))
		if float64(side)*st.Multipliers[limit] < 0 && !s.isEquality(limit) {
			st.Multipliers[limit] = math.Copysign(math.SmallestNonzeroFloat64, float64(side))
		}
	}
}
