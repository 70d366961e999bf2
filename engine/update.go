package engine

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/qp"
)

// restartKind says what B is to be rebuilt from before the next subproblem.
type restartKind int8

const (
	noRestart restartKind = iota
	identityRestart
	hessianRestart
)

// matrixState is what the solver knows about B, which the QP's solver holds.
type matrixState struct {
	Restart      restartKind
	Updates      int       // since the last restart
	Guessed      bool      // B is a scaled identity whose size no step has tested
	Step, Change []float64 // p and y of the last update
	Updated      bool      // the last iteration made one
	Shift        float64   // the multiple of the identity last added to the exact Hessian
	Damping      float64   // that multiple over ‖∇L‖, at the least
	Augmentation float64   // the multiple of NNᵀ added to it
}

// prepareMatrix rebuilds B where an update is not what it needs.
func (s *Solver) prepareMatrix() {
	st, mx := &s.st, &s.st.Matrix
	mx.Augmentation = 0
	switch {
	case st.Phase.Feasibility:
		if !st.Phase.Learning || mx.Restart != noRestart {
			st.QP.SetDiagonal(st.Phase.Damping, st.Scales.Variable)
			mx.Restart, mx.Guessed = noRestart, false
		}
		return
	case mx.Restart == hessianRestart, s.opt.hessian == ExactHessian && mx.Restart == noRestart:
		if s.useHessian() {
			mx.Restart, mx.Updates, mx.Guessed = noRestart, 0, false
			return
		}
	case mx.Restart == noRestart:
		return
	}
	size := st.Scales.Slope / tune("first", 1)
	if tune("firstx", 0) > 0 {
		size /= max(1, tune("firstx", 0)*s.scaledNorm(st.At.X))
	}
	if size = max(size, 1e-8*s.objectiveSize()); !s.opt.scaling {
		size = max(size, 1)
	}
	st.QP.SetDiagonal(size, st.Scales.Variable)
	mx.Restart, mx.Updates, mx.Guessed = noRestart, 0, true
}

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
	if py != 0 && length2 > 0 && !st.Phase.Feasibility && w.move.plan.Strain < tune("cstrain", 0.1) {
		st.Scales.Curvature = s.scaledSlope(y) / math.Sqrt(length2)
	}
	if s.opt.hessian == ExactHessian && !st.Phase.Feasibility {
		w.move.update = UpdateExact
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
	if !(s.matrixCondition() < tune("cond", 1e20)) {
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

// sizing returns a factor for all of B. A guessed size is replaced by the one
// measured. After that B only shrinks, since BFGS is quick to raise a curvature
// that is too low and slow to lower one that is too high.
func (s *Solver) sizing(py, pbp float64) float64 {
	ratio := py / pbp
	switch mx := &s.st.Matrix; {
	case ratio <= 0:
		return tune("negsize", 1)
	case mx.Guessed:
		return clamp(ratio, tune("size0lo", 1e-2), tune("size0hi", 1))
	case ratio < tune("sizebelow", 1):
		return max(ratio, tune("sizelo", 1))
	}
	return 1
}

func (s *Solver) curvatureSuffices(py, pbp, length2 float64) bool {
	return py >= tune("enough", 0.2)*pbp ||
		py >= tune("least", 1e-3)*pbp && py >= tune("angle", 1e-2)*s.scaledSlope(s.st.Matrix.Change)*math.Sqrt(length2) ||
		len(s.st.QP.Active) == 0 && py >= tune("leastfree", 1e-4)*pbp
}

// addCurvature changes y so that pᵀy is a fair share of pᵀBp. If the step crossed
// the working set's constraints, it adds a multiple of NNᵀp, the curvature of an
// augmented Lagrangian, and one of p that vanishes with ‖p‖ (Pantoja and Mayne,
// JOTA 69, 1991). Otherwise it blends y with Bp, as Powell does.
func (s *Solver) addCurvature(py, pbp, length2 float64) UpdateKind {
	st, w := &s.st, &s.work
	p, y := st.Matrix.Step, st.Matrix.Change
	target := tune("target", 0.2) * pbp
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
	if across < tune("across", 0.1)*length2 {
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

// matrixCondition estimates the scaled B's condition number from R's diagonal.
func (s *Solver) matrixCondition() float64 {
	least, most := infinity, 0.0
	for position, j := range s.st.QP.R.Order {
		if !s.isEquality(j) {
			pivot := math.Abs(s.st.QP.R.Pivot(position)) * s.st.Scales.Variable[j]
			least, most = min(least, pivot), max(most, pivot)
		}
	}
	return max(1, square(most/least))
}
