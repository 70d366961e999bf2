package engine

import "math"

// mostCorrections is where a further round costs more values than it saves gradients.
const mostCorrections = 2

// firstTrial tries the full step, and then the same with the second-order
// correction, which takes the curved constraints' error back out of it.
func (s *Solver) firstTrial(length float64) candidate {
	best := s.try(length, false)
	if best.outcome == TrialUndefined || length < 1 {
		return best
	}
	w := &s.work
	clear(w.correction)
	for round := 0; round < mostCorrections && s.correct(best); round++ {
		w.kept, w.trial = w.trial, w.kept
		corrected := s.try(1, true)
		if !corrected.beats(best) {
			w.kept, w.trial = w.trial, w.kept
			copy(w.correction, w.direction)
			break
		}
		best = corrected
	}
	return best
}

// beats reports whether c is the better of two trials to go on from.
func (c candidate) beats(other candidate) bool {
	if accepted := c.outcome == TrialAccepted; accepted != (other.outcome == TrialAccepted) {
		return accepted
	}
	return c.penalty < other.penalty || c.violation < other.violation/2
}

// correct adds to the correction what cancels the held constraints' error at the
// trial point, and reports whether that is worth trying.
func (s *Solver) correct(at candidate) bool {
	st, w := &s.st, &s.work
	if !st.QP.Factored {
		return false
	}
	cost := 0.0
	for _, i := range st.QP.Active {
		w.byRow[i] = 0
		if !s.linear(i) {
			w.byRow[i] = st.At.C[i] + w.sub.Rows.Dot(i, st.QP.D) - w.trial.C[i]
			cost += math.Abs(w.byRow[i]) * st.Scales.Row[i]
		}
	}
	if cost <= 1e-3*s.opt.violationBound && at.outcome == TrialAccepted || cost == 0 {
		return false
	}
	copy(w.direction, w.correction)
	st.QP.Correct(w.correction, w.byRow)
	if s.scaledNorm(w.correction) <= st.Plan.Length {
		return true
	}
	copy(w.correction, w.direction)
	return false
}
