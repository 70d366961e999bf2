package engine

// valley follows a solve that crawls along a narrow, curved valley.
type valley struct {
	Anchor  point   // where the last slow window ended
	Windows int     // slow windows so far
	Stretch float64 // a leap is this many times the way from the anchor
	Leapt   bool    // the present window began with a leap
	Failed  int     // leaps that lost ground
}

// hurryIfSlow acts when a window of iterations has not brought the Kuhn-Tucker
// error down. Either B is too slow to learn the curvature, one direction at a
// time, or the path bends so that no quadratic model reaches far.
func (s *Solver) hurryIfSlow() {
	st, v := &s.st, &s.st.Valley
	window := int(tune("window", 30))
	if s.opt.hessian == ExactHessian || v.Leapt {
		window = int(tune("lwindow", 15))
	}
	if st.Watch.Window < window || !s.opt.recovery {
		return
	}
	st.Watch.Window = 0
	if s.leap() || !s.hasHessian() || s.opt.hessian == ExactHessian {
		return
	}
	s.restart(hessianRestart, "Progress was slow, so the matrix starts again from the exact Hessian.")
	s.planStep()
}

// leap plans a jump onwards along the way that the last window came. It lands up
// the valley's side, and the next window's steps fall back to the floor. If they
// end higher than the leap began, it plans the jump back.
func (s *Solver) leap() bool {
	st, v, trial := &s.st, &s.st.Valley, &s.work.trial
	leapt := v.Leapt
	v.Leapt = false
	if leapt && s.penalty(st.At.F, st.At.C) > s.penalty(v.Anchor.F, v.Anchor.C) {
		trial.set(&v.Anchor)
		v.Failed++
		v.Stretch, v.Windows = v.Stretch/tune("lshrink", 4), -v.Failed*int(tune("lwait", 1))+int(tune("lafter", 3))-1
		s.planEscape(StepLeap, 0)
		s.safeguard("leap", "The leap lost ground, so the solve returns to where it leapt from.")
		return true
	}
	if v.Stretch == 0 {
		v.Stretch = tune("lstretch", 2)
	} else if leapt {
		v.Stretch = min(v.Stretch*tune("lgrow", 1.5), tune("lstretch", 2))
	}
	way := s.work.direction
	for j, x := range st.At.X {
		way[j] = x - v.Anchor.X[j]
	}
	v.Anchor.set(&st.At)
	if v.Windows++; v.Windows < int(tune("lafter", 3)) || s.m > int(tune("lm", 0)) {
		return false
	}
	length := s.scaledNorm(way)
	stretch := min(v.Stretch, tune("lcap", 1)/length)
	for j, x := range st.At.X {
		trial.X[j] = clamp(x+stretch*way[j], s.lower[j], s.upper[j])
	}
	if !s.evaluate(trial) {
		return false
	}
	v.Leapt = true
	s.planEscape(StepLeap, stretch*length)
	s.safeguard("leap", "The steps crawl along a curved valley, so the solve leaps ahead the way they lead.")
	return true
}

// land chooses the matrix after a leap.
func (s *Solver) land() {
	if s.st.Matrix.Restart = noRestart; s.hasHessian() && (tune("lhess", 1) > 0 || s.opt.hessian == ExactHessian) {
		s.st.Matrix.Restart, s.st.Matrix.Damping = hessianRestart, tune("ldamp", 1e-4)
	} else {
		s.work.move.update = UpdateNone
	}
	s.st.QP.Factored = false
}
