package engine

// phase says whether the steps seek feasibility alone, and how.
type phase struct {
	Feasibility bool
	Restoring   bool    // the feasibility phase was entered to recover from a stall
	Goal        float64 // the scaled violation at which the feasibility phase ends
	Tube        float64 // the scaled violation that the line search stays within
	Price       float64 // of a slack, over the objective's scale

	// In the feasibility phase:
	Bend     float64 // κ: a scaled violation v costs v + ½κv²
	Level    float64 // the penalty when κ and the rows' scales were fixed
	Damping  float64 // B is this multiple of the identity
	Learning bool    // unless the violation falls so slowly that B is updated
	Damped   bool    // it is a later attempt, by least squares and with short steps
	Cuts     int     // steps that were cut hard
}

const (
	leastDamping = 1e-10 // leaves Newton's step as it is
	firmDamping  = 0.1
	staleShare   = 1e-3 // a penalty that has fallen to this share is weighed afresh
)

// choosePhase seeks feasibility alone while the violation is beyond the penalty
// bound, and throughout if there is no objective.
func (s *Solver) choosePhase() {
	ph := &s.st.Phase
	violation := s.scaledViolation(s.st.At.C)
	switch aimless := s.functions.structure.LinearObjective && s.st.Scales.Slope == 0; {
	case ph.Feasibility && (violation <= ph.Goal || s.feasible()):
		ph.Feasibility, ph.Restoring = false, false
		s.scaleRows()
		s.st.Watch.reset()
		s.st.Matrix.Restart = identityRestart
		clear(s.st.Weights)
	case ph.Feasibility && s.penalty(0, s.st.At.C) < staleShare*ph.Level:
		s.scaleRowsAfresh()
		s.weighViolations()
	case ph.Feasibility || s.feasible():
	case aimless:
		if !s.feasibleToRounding() {
			s.enterFeasibility(0)
		}
	case violation > ph.Tube && s.st.Iteration == 0, violation > 10*ph.Tube:
		s.enterFeasibility(ph.Tube)
	}
}

func (s *Solver) enterFeasibility(goal float64) {
	ph := &s.st.Phase
	ph.Feasibility, ph.Goal = true, goal
	if ph.Damping, ph.Cuts = leastDamping, 0; ph.Damped {
		ph.Damping = firmDamping
	}
	s.weighViolations()
}

// weighViolations fixes the feasibility phase's penalty for the present row scales.
func (s *Solver) weighViolations() {
	ph := &s.st.Phase
	worst := 0.0
	for i, c := range s.st.At.C {
		worst = max(worst, s.violation(i, c)*s.st.Scales.Row[i])
	}
	if ph.Bend = 1 / max(worst, 1e-8); ph.Damped {
		ph.Bend *= 1000 // least squares has no kinks to catch on, and its local minima lie elsewhere
	}
	ph.Level, ph.Learning = s.penalty(0, s.st.At.C), false
	s.st.Watch.reset()
}

// dampFeasibility steers the feasibility phase as Levenberg and Marquardt steer
// least squares: a step that had to be cut makes the next one shorter and more
// like steepest descent, and a full one makes it more like Newton's. One hard cut
// is forgiven, since Newton's steps often recover and are then much faster.
func (s *Solver) dampFeasibility() {
	ph, length := &s.st.Phase, s.work.move.length
	if ph.Learning = s.st.Watch.Window >= 3; ph.Learning {
		s.st.Matrix.Restart = identityRestart
	}
	if s.work.move.cuts == 0 {
		length = 1 // if it was less, it was only capped
	}
	if length < 0.1 {
		ph.Cuts++
	}
	switch {
	case length >= 1:
		ph.Damping = max(ph.Damping/4, leastDamping)
	case ph.Cuts > 1 || ph.Damped:
		// Damping has no effect until the multipliers reach their prices.
		ph.Damping /= max(length, 0.01) * clamp(s.st.Plan.Strain, 1e-6, 1)
	}
}
