package engine

import "math"

// recover tries the next remedy for a stall, and reports whether there was one.
func (s *Solver) recover() bool {
	st, w := &s.st, &s.st.Watch
	if st.Phase.Feasibility {
		return s.recoverFeasibility()
	}
	violation := s.scaledViolation(st.At.C)
	if w.Recoveries == 0 || st.At.F < w.Objective-tune("gain", 1e-7)*math.Abs(w.Objective) && violation <= max(w.Violation, s.opt.violationBound) ||
		violation < 0.1*w.Violation && w.Violation > s.opt.violationBound && st.At.F <= w.Objective+0.1*math.Abs(w.Objective) {
		w.Rung, w.Objective, w.Violation = 0, st.At.F, violation
	}
	w.Recoveries++
	w.reset()
	if !s.sharpenDifferences() && !s.climbLadder() {
		return false
	}
	s.planStep()
	return true
}

// climbLadder applies the first remedy that has not been tried since the last
// real gain. The plain method has only the restart from a scaled identity.
func (s *Solver) climbLadder() bool {
	st, w := &s.st, &s.st.Watch
	stuck := st.Plan.Slack > 0.9*s.scaledViolation(st.At.C)
	for w.Rung < 6 {
		w.Rung++
		switch rung := (w.Rung - 1) % 3; {
		case w.Rung > 4 && s.feasibleToRounding():
		case rung == 0 && s.opt.recovery && s.hasHessian() && !stuck:
			s.restart(hessianRestart, "Progress had stopped, so the matrix starts again from the exact Hessian.")
			return true
		case rung == 1 && s.opt.recovery && !s.feasibleToRounding():
			s.restore()
			return true
		case rung == 2:
			s.restart(identityRestart, "Progress had stopped, so the matrix starts again from a scaled identity.")
			return true
		}
	}
	return false
}

func (s *Solver) restart(kind restartKind, why string) {
	s.st.Matrix.Restart, s.work.move.update = kind, UpdateRestart
	s.st.Matrix.Damping = tune("rdamp", 1e-4)
	s.st.Phase.Price = firstPrice
	clear(s.st.Weights)
	s.safeguard("restart", "%s", why)
}

// restore goes back to seeking feasibility alone, and narrows the tube so that
// the solve does not return to where it stalled.
func (s *Solver) restore() {
	ph := &s.st.Phase
	violation := s.scaledViolation(s.st.At.C)
	s.enterFeasibility(tune("goal", 1e-3) * violation)
	ph.Restoring, ph.Tube = true, max(min(ph.Tube, violation/2), 1e-3*s.opt.penaltyBound)
	s.safeguard("restoration", "Progress had stopped at an infeasible point, so the steps seek feasibility alone for now.")
}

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
	if !s.opt.recovery || w.Retries >= int(tune("retries", 6)) || s.conflictIsLinear() {
		return false
	}
	w.Retries++
	switch {
	case st.Best.Violation == 0 && (w.Retries != 2 || st.Phase.Damped):
		s.retreat()
	case w.Retries == 1 && st.Scales.Slope > 0 && tune("lift", 1) > 0:
		s.letObjectiveLead()
	case w.Retries <= 2 && !st.Phase.Damped:
		s.startAgainDamped()
	default:
		return s.nudge(math.Pow(tune("nudgegrow", 3), float64(w.Retries-3)) * tune("nudge", 0.1))
	}
	return true
}

// retreat returns to the best feasible point, to go on from it within a narrower tube.
func (s *Solver) retreat() {
	s.work.trial.set(&s.st.Best.At)
	s.st.Phase.Tube /= 30
	s.planEscape(StepNudge, 0)
	s.safeguard("retreat", "Feasibility could not be restored, so the solve returns to its best feasible point and keeps closer to the constraints.")
}

// letObjectiveLead ends the feasibility phase early. The objective often breaks a
// symmetry that the constraints cannot, and B then learns their curvature.
func (s *Solver) letObjectiveLead() {
	s.st.Phase.Goal = infinity
	s.scaleRows()
	s.st.Phase.Tube = max(s.st.Phase.Tube, 2*s.scaledViolation(s.st.At.C))
	s.safeguard("widening", "The violation has stopped falling, so the objective joins in although the penalty bound is not met.")
	s.planStep()
}

// startAgainDamped goes back to the start, to seek feasibility by short steps
// where Newton's have led astray.
func (s *Solver) startAgainDamped() {
	trial := &s.work.trial
	for j, v := range s.problem.Variables {
		trial.X[j] = s.displace(j, clamp(v.Start, s.lower[j], s.upper[j]), 1e-3*min(s.st.Scales.Floor[j], s.upper[j]-s.lower[j]), 2)
	}
	if s.st.Phase.Damped = true; !s.evaluate(trial) {
		trial.set(&s.st.At)
	}
	s.planEscape(StepNudge, 0)
	s.safeguard("nudge", "The violation has stopped falling here, so the search for a feasible point begins again near the start, with shorter steps.")
}

// conflictIsLinear reports whether only linear constraints keep the violation
// from falling. Then no other point can be feasible either.
func (s *Solver) conflictIsLinear() bool {
	for i, multiplier := range s.st.Multipliers[s.n:] {
		if multiplier != 0 && !s.linear(i) {
			return false
		}
	}
	return s.violationIsStationary()
}

// violationIsStationary reports whether the feasibility phase has reached a point
// where the violated constraints' gradients cancel.
func (s *Solver) violationIsStationary() bool {
	s.lagrangianGradient(s.work.residual, s.st.Multipliers)
	return s.scaledSlope(s.work.residual) <= 1e-2*min(1, s.penalty(0, s.st.At.C))
}
