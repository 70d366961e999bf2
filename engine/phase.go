package engine

// phase says whether the steps seek feasibility alone.
type phase struct {
	Feasibility bool
	Restoring   bool    // the feasibility phase was entered to recover from a stall
	Goal        float64 // the scaled violation at which the feasibility phase ends
	Tube        float64 // the scaled violation that the line search stays within
	Price       float64 // of a slack, over the objective's scale
	Bend        float64 // κ: a scaled violation v costs v + ½κv² in the feasibility phase
	Damped      bool    // the feasibility phase begins with short steps rather than Newton's
	Cuts        int     // steps of the feasibility phase that were cut hard
	Damping     float64 // B is this multiple of the identity in the feasibility phase
	Learning    bool    // but is now updated, since the violation falls slowly
	Level       float64 // the feasibility phase's penalty when its rows were scaled
}

const firstPrice = 1e3

// violation returns how far a value of constraint i is outside its limits.
func (s *Solver) violation(i int, value float64) float64 {
	if lower := s.lower[s.n+i]; value < lower {
		return lower - value
	}
	if upper := s.upper[s.n+i]; value > upper {
		return value - upper
	}
	return 0
}

// totalViolation returns the ℓ1 violation in the user's units.
func (s *Solver) totalViolation(values []float64) (sum float64) {
	for i, c := range values {
		if c != c { //nolint:gocritic,staticcheck // NaN
			return c
		}
		sum += s.violation(i, c)
	}
	return sum
}

// scaledViolation returns the ℓ1 violation in scaled units.
func (s *Solver) scaledViolation(values []float64) (sum float64) {
	for i, c := range values {
		sum += s.violation(i, c) * s.st.Scales.Row[i]
	}
	return sum
}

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
	case ph.Feasibility && s.penalty(0, s.st.At.C) < tune("relevel", 1e-3)*ph.Level:
		s.scaleRowsAfresh()
		s.weighViolations()
	case ph.Feasibility || s.feasible():
	case aimless:
		s.enterFeasibility(0)
	case violation > ph.Tube && s.st.Iteration == 0, violation > 10*ph.Tube:
		s.enterFeasibility(ph.Tube)
	}
}

func (s *Solver) enterFeasibility(goal float64) {
	ph := &s.st.Phase
	ph.Feasibility, ph.Goal = true, goal
	ph.Damping, ph.Cuts = tune("damp0", 1e-10), 0
	if ph.Damped {
		ph.Damping, ph.Cuts = tune("damp1", 0.1), 100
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
	ph.Bend = tune("bend", 1) / max(worst, 1e-8)
	ph.Level, ph.Learning = s.penalty(0, s.st.At.C), false
	s.st.Watch.reset()
}

// dampFeasibility steers the feasibility phase as Levenberg and Marquardt steer
// least squares: a step that had to be cut makes the next one shorter and more
// like steepest descent, and a full one makes it more like Newton's.
func (s *Solver) dampFeasibility() {
	ph, length := &s.st.Phase, s.work.move.length
	if ph.Learning = s.st.Watch.Window >= int(tune("learn", 3)); ph.Learning {
		s.st.Matrix.Restart = identityRestart
	}
	if length >= 1 {
		ph.Damping = max(ph.Damping/tune("dampdown", 4), 1e-10)
		return
	}
	if length < tune("hardcut", 0.1) {
		ph.Cuts++
	}
	if ph.Cuts <= int(tune("patience", 1)) {
		return
	}
	// Damping has no effect until the multipliers reach their prices.
	ph.Damping /= max(length, 0.01) * clamp(s.st.Plan.Strain, 1e-6, 1)
}
