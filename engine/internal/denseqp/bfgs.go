package denseqp

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
)

const (
	fairCurvature  = 0.2             // Powell's least pᵀy over pᵀBp
	worstCondition = 1e20            // of B; R then still has six digits
	shortestStep   = 4 * nlp.Epsilon // scaled; a shorter one is rounding

	// Before an update B may shrink by these factors, since BFGS is quick to raise a
	// curvature that is too low and slow to lower one that is too high.
	leastSizing        = 0.6
	leastGuessedSizing = 0.01

	// A pᵀy below the fair share is believed down to these shares of pᵀBp: if the
	// cosine of p and y is at least leastCosine, or if no constraint's curvature is in y.
	leastAligned       = 1e-3
	leastCosine        = 0.01
	leastUnconstrained = 1e-4

	// Pantoja and Mayne's change is for a step with at least this share of ‖p‖² across
	// the working set. The multiple of p gives at most alongShare of the added curvature.
	leastAcross = 0.5
	alongShare  = 0.5
)

// ResetHessian implements [subproblem.Solver].
func (s *Solver) ResetHessian(size float64, scaling *nlp.Scaling, guessed bool) {
	s.qp.SetDiagonal(size, scaling.Variable)
	s.guessed, s.augmentation = guessed, 0
}

// UpdateHessian implements [subproblem.Solver] by BFGS, with Pantoja and Mayne's
// change where the step shows too little curvature.
func (s *Solver) UpdateHessian(secant *subproblem.Secant) subproblem.Update {
	s.linearise(secant.At)
	p, y := secant.Step, secant.Change
	length2, py, pbp := nlp.Square(secant.Scaling.Norm(p)), dense.Dot(p, y), s.qp.Curvature(s.root, p)
	if !(pbp > 0 && nlp.Finite(pbp) && nlp.Finite(py)) || length2 < nlp.Square(shortestStep) {
		s.qp.Moved(&s.data)
		return subproblem.NoUpdate
	}
	if factor := s.sizing(secant, py/pbp); factor != 1 {
		s.qp.ScaleMatrix(factor)
		dense.Scale(math.Sqrt(factor), s.root)
		pbp *= factor
	}
	s.qp.Product(s.bp, s.root)
	update := subproblem.BFGS
	aligned := py >= leastCosine*secant.Scaling.DualNorm(y)*math.Sqrt(length2)
	believed := py >= fairCurvature*pbp || aligned && py >= leastAligned*pbp || len(s.qp.Active) == 0 && py >= leastUnconstrained*pbp
	if !believed {
		update = s.addCurvature(secant, py, pbp, length2)
		py = dense.Dot(p, y)
	}
	s.qp.Update(&s.data, s.root, s.bp, y, py)
	if s.guessed = false; !(s.hessianCondition(secant.Scaling) < worstCondition) {
		return subproblem.Restart
	}
	return update
}

// sizing returns a factor for all of B, given the ratio pᵀy / pᵀBp (Oren and Luenberger).
// It belongs to automatic scaling.
func (s *Solver) sizing(secant *subproblem.Secant, ratio float64) float64 {
	switch {
	case secant.Growth != 0:
		return secant.Growth
	case ratio <= 0 || !s.options.Scaling:
		return 1
	case s.guessed:
		return nlp.Clamp(ratio, leastGuessedSizing, 1)
	default:
		return nlp.Clamp(ratio, leastSizing, 1)
	}
}

// addCurvature changes y so that pᵀy is a fair share of pᵀBp. If the step went mostly
// across the working set, it adds a multiple of NNᵀp, the curvature of an augmented
// Lagrangian, and one of p that vanishes with ‖p‖ (Pantoja and Mayne, JOTA 69, 1991).
// Otherwise it blends y with Bp, as Powell does.
func (s *Solver) addCurvature(secant *subproblem.Secant, py, pbp, length2 float64) subproblem.Update {
	at, p, y, nnp := secant.At, secant.Step, secant.Change, s.u
	target, across := fairCurvature*pbp, 0.0
	clear(nnp)
	for k, side := range at.WorkingSet {
		if side == nlp.Inactive {
			continue
		}
		rate, unit2 := at.Rate(k, p), nlp.Square(secant.Scaling.Unit(k))
		if across += rate * rate / unit2; k < at.N {
			nnp[k] += rate / unit2
		} else {
			at.AddRow(nnp, k-at.N, rate/unit2)
		}
	}
	if across < leastAcross*length2 {
		share := (pbp - target) / (pbp - py)
		for j := range y {
			y[j] = share*y[j] + (1-share)*s.bp[j]
		}
		return subproblem.Damped
	}
	along := min(length2, 1) * min(target, target-py) * alongShare
	for j, size := range secant.Scaling.Variable {
		y[j] += (target-py-along)/across*nnp[j] + along/length2*p[j]/(size*size)
	}
	return subproblem.PantojaMayne
}

// SetFactor makes B = RᵀR, for an upper triangular R by rows.
func (s *Solver) SetFactor(r []float64) {
	to, n := &s.qp.R, s.problem.N
	to.Clear()
	for j := range n {
		to.Order[j], to.Position[j] = j, j
		copy(to.Rows[j*to.Stride+j:], r[j*n+j:(j+1)*n])
	}
	s.qp.Free, s.qp.Factored, s.guessed, s.augmentation = n, false, false, 0
}
