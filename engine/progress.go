package engine

import "math"

// watch tells a solve that is getting somewhere from one that is not.
type watch struct {
	Idle       int     // iterations in a row without progress
	Short      int     // iterations in a row with a tiny step length
	LeastError float64 // the least Kuhn-Tucker error since the last reset
	// The window is the run of iterations since the error last fell tenfold, or
	// in the feasibility phase since the penalty last fell by a fair share.
	Window      int
	WindowLevel float64

	Rung       int // the recoveries tried since the last real gain
	Objective  float64
	Violation  float64 // both at the last recovery
	Recoveries int
	Retries    int // of the feasibility phase
	Saddles    int
	Revisions  int // of the variables' least sizes
}

func (w *watch) reset() {
	w.Idle, w.Short, w.Window = 0, 0, 0
	w.LeastError, w.WindowLevel = infinity, infinity
}

// stalled takes the last iteration into account, and reports whether the solve
// has stopped making progress.
func (s *Solver) stalled() bool {
	st, w, mv := &s.st, &s.st.Watch, &s.work.move
	if st.Iteration == 0 || mv.kind == StepCurvature || mv.kind == StepNudge || mv.kind == StepLeap || mv.feasibility != st.Phase.Feasibility {
		return false
	}
	if mv.length == 0 {
		return true
	}
	fell := mv.before-mv.after > 10*mv.noise+tune("fell", 1e-13)*math.Abs(mv.before)
	if w.Idle++; fell || st.Measures.Error < 0.7*w.LeastError {
		w.Idle = 0
	}
	if w.Short++; mv.length > tune("short", 1e-2) {
		w.Short = 0
	}
	w.LeastError = min(w.LeastError, st.Measures.Error)
	w.Window++
	if st.Phase.Feasibility {
		if mv.after < tune("fshare", 0.9)*w.WindowLevel {
			w.Window, w.WindowLevel = 0, mv.after
		}
		return w.Idle >= 3 || w.Window >= int(tune("fwindow", 15))*(1+w.Retries) || -st.Plan.Slope <= 1e-9*mv.after
	}
	if st.Measures.Error < 0.1*w.WindowLevel {
		w.Window, w.WindowLevel = 0, st.Measures.Error
	}
	if w.Idle >= int(tune("idle", 4)) || w.Short >= int(tune("shorts", 5)) || st.Plan.Slack > 0.9*s.scaledViolation(st.At.C) && !s.feasible() && w.Window > 3 {
		return true
	}
	s.hurryIfSlow()
	return false
}

// keepIfBest remembers the present point if it is the best so far: the feasible
// one with the least objective, or failing that the least violating. Among
// acceptable points with the same objective, it is the most stationary.
func (s *Solver) keepIfBest() {
	st, best, ms := &s.st, &s.st.Best, &s.st.Measures
	violation, acceptable := ms.Violation.Value, s.acceptable()
	if acceptable || ms.Violation.met() && ms.ScaledViolation <= 10 {
		violation = 0
	}
	better := !best.Taken || violation < best.Violation || violation == best.Violation && st.At.F <= best.At.F
	if s.tiesWithBest() && (acceptable || best.Acceptable) {
		better = acceptable && (!best.Acceptable || ms.Stationarity.Value < best.Stationarity)
	}
	if better {
		s.keep()
		best.Violation, best.Acceptable, best.Stationarity = violation, acceptable, ms.Stationarity.Value
	}
}

// tiesWithBest reports whether the objective is the best point's, to within the tolerance.
func (s *Solver) tiesWithBest() bool {
	f := s.st.At.F
	return math.Abs(f-s.st.Best.At.F) <= 0.1*s.opt.tolerance*max(math.Abs(f), min(1, s.objectiveSize()))
}

// keep makes the present point the one that a result describes.
func (s *Solver) keep() {
	st, best := &s.st, &s.st.Best
	best.At.set(&st.At)
	copy(best.Members, st.Members)
	if copy(best.Multipliers, st.Multipliers); st.Phase.Feasibility {
		clear(best.Multipliers)
	}
	best.Taken = true
}
