package engine

import "math"

// recoverFromStall tries the next remedy, and reports whether there was one.
func (s *Solver) recoverFromStall() bool {
	st, w := &s.st, &s.st.Watch
	if st.Phase.Feasibility {
		return s.recoverFeasibility()
	}
	if violation := s.scaledViolation(st.At.C); w.Recoveries == 0 || s.gainedSinceRecovery(violation) {
		w.Rung, w.Objective, w.Violation = 0, st.At.F, violation
	}
	w.Recoveries, w.Condition = w.Recoveries+1, max(w.Condition, s.matrixCondition())
	w.reset()
	if !s.sharpenDifferences() && !s.climbLadder() {
		return false
	}
	s.planStep()
	return true
}

// gainedSinceRecovery reports whether the objective or the violation has really
// fallen since the remedies were last begun, at little cost to the other.
func (s *Solver) gainedSinceRecovery(violation float64) bool {
	w, f, bound := &s.st.Watch, s.st.At.F, s.opt.violationBound
	return f < w.Objective-1e-7*math.Abs(w.Objective) && violation <= max(w.Violation, bound) ||
		violation < 0.1*w.Violation && w.Violation > bound && f <= w.Objective+0.1*math.Abs(w.Objective)
}

type remedy int8

const (
	hessianRemedy remedy = iota
	restorationRemedy
	identityRemedy
	newtonRemedy
)

const newtonSteps = 30

// ladder holds the remedies in the order of their use. A feasible point gets no
// second restart from the identity, which would only undo the Hessian's work.
var ladder = [...]remedy{hessianRemedy, restorationRemedy, identityRemedy, newtonRemedy, restorationRemedy, identityRemedy}

// climbLadder applies the first remedy that has not been tried since the last
// real gain. The plain method has only the restart from a scaled identity.
func (s *Solver) climbLadder() bool {
	w, feasible := &s.st.Watch, s.feasibleToRounding()
	curved := s.opt.recovery && s.hasHessian() && (feasible || !s.slackPersists())
	for w.Rung >= 0 && w.Rung < len(ladder) {
		next := ladder[w.Rung]
		w.Rung++
		switch {
		case next == hessianRemedy && curved:
			s.restart(hessianRestart, "Progress had stopped, so the matrix starts again from the exact Hessian.")
		case next == newtonRemedy && curved:
			s.restart(hessianRestart, "Progress had stopped again, so the next steps all use the exact Hessian.")
			s.st.Matrix.Newton = newtonSteps
		case next == restorationRemedy && s.opt.recovery && !feasible:
			s.restore()
		case next == identityRemedy && (w.Rung < len(ladder) || !feasible):
			s.restart(identityRestart, "Progress had stopped, so the matrix starts again from a scaled identity.")
		default:
			continue
		}
		return true
	}
	return false
}

func (s *Solver) restart(kind restartKind, why string) {
	s.st.Matrix.Restart, s.work.move.update = kind, UpdateRestart
	s.st.Matrix.Damping, s.st.Matrix.Newton = restartDamping, 0
	s.st.Phase.Price = firstPrice
	clear(s.st.Weights)
	s.safeguard("restart", "%s", why)
}

// restore goes back to seeking feasibility alone, and narrows the tube so that
// the solve does not return to where it stalled.
func (s *Solver) restore() {
	ph := &s.st.Phase
	violation := s.scaledViolation(s.st.At.C)
	s.enterFeasibility(1e-3 * violation)
	ph.Restoring, ph.Tube = true, max(min(ph.Tube, violation/2), 1e-3*s.opt.penaltyBound)
	s.safeguard("restoration", "Progress had stopped at an infeasible point, so the steps seek feasibility alone for now.")
}
