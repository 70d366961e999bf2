package engine

import "math"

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
	Newton       int       // iterations for which a recovery takes B from the exact Hessian
	Updated      bool      // the last iteration made one
	Shift        float64   // the multiple of the identity last added to the exact Hessian
	Convex       bool      // it was slight
	Damping      float64   // that multiple over ‖∇L‖, at the least
	Augmentation float64   // the multiple of NNᵀ added to it
}

func (s *Solver) usesHessian() bool {
	return s.opt.hessian == ExactHessian || s.st.Matrix.Newton > 0 && s.hasHessian()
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
	case mx.Restart == hessianRestart && s.hasHessian(), s.usesHessian() && mx.Restart == noRestart:
		if s.useHessian() {
			mx.Restart, mx.Updates, mx.Guessed = noRestart, 0, false
			return
		}
	case mx.Restart == noRestart:
		return
	}
	// The slope makes the first step one scaled unit long, which is too much near a solution.
	size := clamp(0.1*st.Scales.Curvature, st.Scales.Slope, 1e4*st.Scales.Slope)
	if size = max(size, s.leastSlope()); !s.opt.scaling {
		size = max(size, 1)
	}
	st.QP.SetDiagonal(size, st.Scales.Variable)
	mx.Restart, mx.Updates, mx.Guessed = noRestart, 0, true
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
