package engine

const (
	slowWindow    = 30 // iterations that do not lower the Kuhn-Tucker error tenfold
	windowsToLeap = 3
	longestLeap   = 2 // times the way that the last window came
)

// valley follows a solve that crawls along a narrow, curved valley.
type valley struct {
	Anchor  point   // where the last slow window ended
	Windows int     // slow windows since the last leap that failed
	Failed  int     // leaps that lost ground
	Stretch float64 // the next leap's length, over the way from the anchor
	Leapt   bool    // the present window began with a leap
}

// slow reports whether a window of iterations has gone by with little gain, and
// the exact Hessian is there to help.
func (s *Solver) slow() bool {
	window := slowWindow
	if s.usesHessian() || s.st.Valley.Leapt {
		window /= 2
	}
	return s.st.Watch.Window >= window && !s.st.Phase.Feasibility && s.opt.recovery && s.hasHessian()
}

// hurry helps a slow solve. Either B takes too long to learn the curvature, one
// direction at a time, or the path bends so that no quadratic model reaches far.
func (s *Solver) hurry() {
	s.st.Watch.Window = 0
	if !s.undoLeap() && s.nearlyConvex() && !s.leap() && !s.usesHessian() {
		s.restart(hessianRestart, "Progress was slow, so the matrix starts again from the exact Hessian.")
		s.planStep()
	}
}

// nearlyConvex reports whether the Lagrangian is, along the working set. Where it
// is not, the place is no valley, and the shifted Hessian is a worse B than the update's.
func (s *Solver) nearlyConvex() bool {
	if s.usesHessian() {
		return s.st.Matrix.Convex
	}
	size := s.evaluateHessian()
	r, free := s.freeFirst(s.st.Members)
	s.assemble(r, free, s.st.Members, 100*size, slightShift*size)
	return size == 0 || r.Factor(free, s.work.sub.Control) == free
}

// leap plans a jump onwards along the way that the last window came. It lands up
// the valley's side, and the next window's steps fall back to the floor.
func (s *Solver) leap() bool {
	st, v, trial, way := &s.st, &s.st.Valley, &s.work.trial, s.work.direction
	for j, x := range st.At.X {
		way[j] = x - v.Anchor.X[j]
	}
	v.Anchor.set(&st.At)
	if v.Windows++; v.Failed == 0 {
		v.Stretch = longestLeap
	}
	length := s.scaledNorm(way)
	if v.Windows < windowsToLeap && v.Failed == 0 || v.Windows < v.Failed || length == 0 {
		return false
	}
	stretch := min(v.Stretch, 1/length)
	for j, x := range st.At.X {
		trial.X[j] = clamp(x+stretch*way[j], s.lower[j], s.upper[j])
	}
	if v.Leapt = s.evaluate(trial); v.Leapt {
		s.planEscape(StepLeap, stretch*length)
		s.safeguard("leap", "The steps crawl along a curved valley, so the solve leaps ahead the way they lead.")
	}
	return v.Leapt
}

// undoLeap plans the jump back if the window after a leap has ended higher than
// the leap began. The next leap is then shorter, and waits longer.
func (s *Solver) undoLeap() bool {
	st, v := &s.st, &s.st.Valley
	if !v.Leapt {
		return false
	}
	if v.Leapt = false; s.penalty(st.At.F, st.At.C) <= s.penalty(v.Anchor.F, v.Anchor.C) {
		v.Stretch = min(1.5*v.Stretch, longestLeap)
		return false
	}
	v.Failed, v.Windows, v.Stretch = v.Failed+1, 0, v.Stretch/4
	s.work.trial.set(&v.Anchor)
	s.planEscape(StepLeap, 0)
	s.safeguard("leap", "The leap lost ground, so the solve returns to where it leapt from.")
	return true
}
