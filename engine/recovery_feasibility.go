package engine

import "math"

// recoverFeasibility tries to get off a point where the violation has stopped
// falling, before that is taken as the verdict.
func (s *Solver) recoverFeasibility() bool {
	st, w := &s.st, &s.st.Watch
	w.reset()
	if s.feasibleToRounding() {
		st.Phase.Goal = infinity
		s.planStep()
		return true
	}
	if s.sharpenDifferences() {
		s.planStep()
		return true
	}
	if s.violationIsStationary() && s.leaveSaddle() {
		return true
	}
	const mostRetries = 4
	if !s.opt.recovery || w.Retries > mostRetries || s.conflictIsLinear() {
		return false
	}
	if w.Retries, w.Rung = w.Retries+1, 0; st.Best.Violation == 0 {
		st.Phase.Tube /= 30 // there are feasible points, and the solve strayed too far from them
	}
	switch {
	case st.Best.Violation == 0 && (w.Retries != 2 || st.Phase.Damped):
		s.retreat("Feasibility could not be restored, so the solve returns to its best feasible point and keeps closer to the constraints.")
	case !st.Phase.Damped:
		s.startAgainDamped()
	case w.Retries <= mostRetries:
		return s.nudge(math.Pow(4, float64(w.Retries-3)))
	case st.Measures.Violation.Value > 1.5*st.Best.Violation || !s.violationIsStationary():
		s.retreat("No attempt found a feasible point, so the solve returns to the least violating one.")
	default:
		return false
	}
	return true
}

// retreat plans the jump back to the best point so far.
func (s *Solver) retreat(why string) {
	s.work.trial.set(&s.st.Best.At)
	s.planEscape(StepNudge, 0)
	s.safeguard("retreat", "%s", why)
}

// startAgainDamped goes back to the start, to seek feasibility by short steps
// where Newton's have led astray.
func (s *Solver) startAgainDamped() {
	trial, radius := &s.work.trial, 1e-3
	if s.st.Iteration <= 1 {
		radius = 0.3 // the start itself shows no way
	}
	for j, v := range s.problem.Variables {
		size, attempt := radius*min(s.st.Scales.Floor[j], s.upper[j]-s.lower[j]), 2
		if slope := s.st.Gradient[j]; slope != 0 {
			size, attempt = math.Copysign(size, -slope), 1 // where the constraints show no way, the objective may
		}
		trial.X[j] = s.displace(j, clamp(v.Start, s.lower[j], s.upper[j]), size, attempt)
	}
	if s.st.Phase.Damped = true; !s.evaluate(trial) {
		trial.set(&s.st.At)
	}
	s.planEscape(StepNudge, 0)
	s.safeguard("nudge", "The violation has stopped falling here, so the search for a feasible point begins again near the start, with shorter steps.")
}

// nudge plans a jump of about radius in each scaled variable.
func (s *Solver) nudge(radius float64) bool {
	st, trial := &s.st, &s.work.trial
	for attempt := 0; attempt < 6 && !s.stopped(); attempt++ {
		for j, x := range st.At.X {
			trial.X[j] = s.displace(j, x, min(radius*st.Scales.Variable[j], (s.upper[j]-s.lower[j])/2), 2+8*st.Watch.Retries+attempt)
		}
		if s.evaluate(trial) {
			s.planEscape(StepNudge, radius*math.Sqrt(float64(s.n)))
			s.safeguard("nudge", "The violation has stopped falling here, so the search for a feasible point tries again nearby.")
			return true
		}
		radius /= 2
	}
	return false
}
