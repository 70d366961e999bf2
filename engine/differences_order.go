package engine

import "math"

// gradientError returns the relative precision of the gradients in use.
func (s *Solver) gradientError() float64 {
	if !s.differenced() {
		return s.opt.gradientPrecision
	}
	return max(s.opt.gradientPrecision, s.differenceError())
}

// differenceError returns the rounding error of a finite difference, relative to
// the function's value over the variable's size.
func (s *Solver) differenceError() float64 {
	return s.opt.functionPrecision / stencilOf(s.st.Differences).relativeStep(s.opt.functionPrecision)
}

// differencesTooCoarse reports whether ‖∇L‖ has come down to the rounding error of
// the finite differences, which would then teach B nonsense.
func (s *Solver) differencesTooCoarse() bool {
	st := &s.st
	if !s.differenced() || st.Phase.Feasibility || st.Measures.Stationarity.met() && max(st.Measures.ScaledStationarity, st.Measures.Blur, st.Measures.Cancellation) <= 1 {
		return false
	}
	size := math.Abs(st.At.F)
	for _, i := range st.QP.Active {
		size += math.Abs(st.Multipliers[s.n+i]) * st.Scales.Terms[i]
	}
	return s.scaledResidual() < 300*s.gradientError()*size
}

// sharpenDifferences moves to the next order of finite differences, if there is
// one, and takes the derivatives again.
func (s *Solver) sharpenDifferences() bool {
	if !s.opt.recovery || !s.differenced() || s.st.Differences == Richardson {
		return false
	}
	if s.st.Differences == Central {
		s.st.Differences = Richardson
	} else {
		s.st.Differences = Central
	}
	s.refreshDerivatives()
	if s.wants(LevelFine) {
		s.safeguard("differences", "The finite differences were too coarse to go on with, so they are now %s.", s.st.Differences)
	}
	return true
}

// confirmDifferences reports whether a criterion that holds can be believed.
// Forward differences may vanish where the gradient does not, so the point is
// first checked with central ones.
func (s *Solver) confirmDifferences() bool {
	if stencilOf(s.st.Differences) != &forwardStencil || !s.sharpenDifferences() {
		return true
	}
	s.planStep()
	return s.criterion() != 0
}
