package engine

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/qp"
)

const (
	fairCurvature  = 0.2  // Powell's least pᵀy over pᵀBp
	worstCondition = 1e20 // of B; R then still has six digits
)

// updateMatrix teaches B the curvature along the step just taken: BFGS, with
// Pantoja and Mayne's change where there is too little of it.
func (s *Solver) updateMatrix() {
	st, w, mx := &s.st, &s.work, &s.st.Matrix
	mx.Updated = false
	if st.Phase.Feasibility && !st.Phase.Learning {
		s.dampFeasibility()
		return
	}
	p, y := mx.Step, mx.Change
	s.secant(p, y)
	length2, py := square(s.scaledNorm(p)), dense.Dot(p, y)
	// Multipliers that are near their prices say nothing of the problem's curvature.
	if py != 0 && length2 > 0 && !st.Phase.Feasibility && w.move.plan.Strain < 0.1 {
		st.Scales.Curvature = s.scaledSlope(y) / math.Sqrt(length2)
	}
	if s.usesHessian() && !st.Phase.Feasibility {
		w.move.update, mx.Newton, mx.Restart = UpdateExact, max(mx.Newton-1, 0), hessianRestart
		s.dampHessian()
		st.QP.Factored = false
		return
	}
	pbp := st.QP.Curvature(w.root, p)
	if !(pbp > 0 && finite(pbp) && finite(py)) || length2 < square(4*epsilon) {
		st.QP.Moved(&w.sub)
		return
	}
	if factor := s.sizing(py, pbp); factor != 1 {
		st.QP.ScaleMatrix(factor)
		dense.Scale(math.Sqrt(factor), w.root)
		pbp *= factor
	}
	st.QP.Product(w.bp, w.root)
	w.move.update = UpdateBFGS
	if !s.curvatureSuffices(py, pbp, length2) {
		w.move.update = s.addCurvature(py, pbp, length2)
		py = dense.Dot(p, y)
	}
	st.QP.Update(&w.sub, w.root, w.bp, y, py)
	mx.Updates, mx.Guessed, mx.Updated = mx.Updates+1, false, true
	if !(s.matrixCondition() < worstCondition) {
		w.move.update, mx.Restart = UpdateRestart, identityRestart
	}
}

// secant stores the step, and the change of the Lagrangian's gradient along it.
func (s *Solver) secant(p, y []float64) {
	st, w := &s.st, &s.work
	for j, x := range st.At.X {
		if p[j], y[j] = x-w.trial.X[j], st.Gradient[j]-w.oldGradient[j]; s.isEquality(j) || st.Phase.Feasibility {
			y[j] = 0
		}
	}
	rows := &w.sub.Rows
	for i, multiplier := range st.Multipliers[s.n:] {
		if multiplier == 0 || s.linear(i) {
			continue
		}
		for e := rows.Start[i]; e < rows.Start[i+1]; e++ {
			if j := rows.Columns[e]; !s.isEquality(j) {
				y[j] -= multiplier * (st.Jacobian[e] - w.oldJacobian[e])
			}
		}
	}
}

// sizing returns a factor for all of B. B mostly shrinks, since BFGS is quick
// to raise a curvature that is too low and slow to lower one that is too high.
// A guessed size may shrink much further. In the feasibility phase B also damps
// the step, so there a cut makes it grow.
func (s *Solver) sizing(py, pbp float64) float64 {
	switch ratio := py / pbp; {
	case s.st.Phase.Feasibility && s.work.move.cuts > 0:
		return clamp(1/s.work.move.length, 1, 10)
	case ratio <= 0:
		return 1
	case s.st.Matrix.Guessed:
		return clamp(ratio, 0.01, 1)
	default:
		return clamp(ratio, 0.6, 1)
	}
}

// curvatureSuffices reports whether y can go into the update as it is. A small pᵀy
// is believed if y is not nearly orthogonal to p, or if no constraint's curvature
// is in it.
func (s *Solver) curvatureSuffices(py, pbp, length2 float64) bool {
	aligned := py >= 0.01*s.scaledSlope(s.st.Matrix.Change)*math.Sqrt(length2)
	return py >= fairCurvature*pbp || aligned && py >= 1e-3*pbp || len(s.st.QP.Active) == 0 && py >= 1e-4*pbp
}

// addCurvature changes y so that pᵀy is a fair share of pᵀBp. If the step crossed
// the working set's constraints, it adds a multiple of NNᵀp, the curvature of an
// augmented Lagrangian, and one of p that vanishes with ‖p‖ (Pantoja and Mayne,
// JOTA 69, 1991). Otherwise it blends y with Bp, as Powell does.
func (s *Solver) addCurvature(py, pbp, length2 float64) UpdateKind {
	st, w := &s.st, &s.work
	p, y := st.Matrix.Step, st.Matrix.Change
	target := fairCurvature * pbp
	across := 0.0
	clear(w.direction)
	for limit, side := range st.Members {
		if side == qp.Loose {
			continue
		}
		if unit2 := square(s.unit(limit)); limit < s.n {
			across += p[limit] * p[limit] / unit2
			w.direction[limit] += p[limit] / unit2
		} else {
			rate := w.sub.Rows.Dot(limit-s.n, p)
			across += rate * rate / unit2
			w.sub.Rows.AddTo(w.direction, limit-s.n, rate/unit2)
		}
	}
	if across < 0.5*length2 {
		share := (pbp - target) / (pbp - py)
		for j := range y {
			y[j] = share*y[j] + (1-share)*w.bp[j]
		}
		return UpdateDamped
	}
	along := min(length2, 1) * min(target, target-py) / 2
	for j, size := range st.Scales.Variable {
		y[j] += (target-py-along)/across*w.direction[j] + along/length2*p[j]/(size*size)
	}
	return UpdatePantojaMayne
}
