package engine

import "math"

// leavePlateau looks around a point where the objective has no slope at all. It may
// be a maximum that no derivative shows, as often at a start of zeros, or lie where
// an exponential has died out. If a better point turns up, it plans the jump there.
func (s *Solver) leavePlateau() bool {
	st := &s.st
	if !s.opt.curvatureCheck || s.functions.structure.LinearObjective || !s.mayEscape() {
		return false
	}
	unmoved := st.Iteration == 0 && !st.Warm && st.Scales.Slope <= s.opt.tolerance
	dead := st.Iteration > 0 && st.Scales.Slope <= epsilon*math.Abs(st.At.F)
	if !(dead && s.findEdge() || (unmoved || st.Scales.Slope == 0) && s.lookAround()) {
		return false
	}
	s.safeguard("plateau", "The objective has no slope here, but another point is better, so the solve goes on from there.")
	return true
}

func (s *Solver) lookAround() bool {
	st, direction := &s.st, s.work.direction
	for attempt := 1; attempt <= 3; attempt++ {
		for j, x := range st.At.X {
			direction[j] = s.displace(j, x, min(st.Scales.Variable[j], (s.upper[j]-s.lower[j])/2), attempt) - x
		}
		if s.descendAlong(direction, -1e-4*s.objectiveUnit(), StepNudge) {
			return true
		}
	}
	return false
}

// findEdge bisects the way back to the start for where the plateau ends, since a
// step that overshot a valley has left it there.
func (s *Solver) findEdge() bool {
	at, trial := &s.st.At, &s.work.trial
	level, margin := s.guardedPenalty(at), s.opt.tolerance*s.objectiveUnit()
	flat, steep, share := 0.0, 1.0, 0.01
	for range 40 {
		for j, x := range at.X {
			trial.X[j] = clamp(x+share*(s.problem.Variables[j].Start-x), s.lower[j], s.upper[j])
		}
		rise := infinity
		if s.evaluate(trial) {
			rise = s.guardedPenalty(trial) - level
		}
		switch {
		case rise < -margin:
			s.jumpLower(StepNudge, 0)
			return true
		case flat == 0 && rise > s.penaltyNoise():
			return false // it is an ordinary minimum
		case rise <= margin:
			flat = share
		default:
			steep = share
		}
		share = (flat + steep) / 2
	}
	return false
}
