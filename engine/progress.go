package engine

import "math"

// A solve has stalled after so many iterations in a row that:
const (
	mostIdle          = 4  // lower neither the penalty nor the Kuhn-Tucker error
	mostShort         = 5  // take a tiny step
	feasibilityWindow = 15 // seek feasibility and gain less than a tenth in all

	tinyStep = 0.01
)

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
	Condition  float64 // the worst of B at a stall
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
	if st.Iteration == 0 || mv.jumped() || mv.feasibility != st.Phase.Feasibility {
		return false
	}
	if mv.length == 0 {
		return true
	}
	fell := mv.before-mv.after > 10*mv.noise+1e-13*math.Abs(mv.before)
	if w.Idle++; fell || st.Measures.Error < 0.7*w.LeastError {
		w.Idle = 0
	}
	if w.Short++; mv.length > tinyStep {
		w.Short = 0
	}
	w.LeastError = min(w.LeastError, st.Measures.Error)
	w.Window++
	if st.Phase.Feasibility {
		if mv.after < 0.9*w.WindowLevel {
			w.Window, w.WindowLevel = 0, mv.after
		}
		patience := feasibilityWindow * (1 + min(w.Retries, 2))
		return w.Idle >= mostIdle-1 || w.Window >= patience || -st.Plan.Slope <= 1e-9*mv.after
	}
	if st.Measures.Error < 0.1*w.WindowLevel {
		w.Window, w.WindowLevel = 0, st.Measures.Error
	}
	return w.Idle >= mostIdle || w.Short >= mostShort || w.Window > 3 && s.slackPersists() && !s.feasible()
}

// slackPersists reports whether the planned step leaves nearly all of the violation.
func (s *Solver) slackPersists() bool { return s.st.Plan.Slack > 0.9*s.scaledViolation(s.st.At.C) }
