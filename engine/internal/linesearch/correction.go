package linesearch

import "math"

const (
	mostCorrections = 2    // a further round costs more values than it saves gradients
	negligibleError = 1e-3 // of violation-bound: not worth correcting in an accepted step
	correctedShare  = 0.5  // of the violation: a correction that leaves less is kept, even at a higher merit
)

// firstTrial tries the full step, and then the same with the second-order
// correction, which takes the curved constraints' error back out of it.
func (s *Search) firstTrial(length float64) Trial {
	best := s.try(length, false)
	if best.Outcome == Undefined || length < 1 {
		return best
	}
	clear(s.correction)
	for round := 0; round < mostCorrections && s.correct(best); round++ {
		s.swap()
		corrected := s.try(1, true)
		if !corrected.beats(best) {
			s.swap()
			copy(s.correction, s.previous)
			break
		}
		best = corrected
	}
	return best
}

// beats reports whether t is the better of two trials to go on from.
func (t Trial) beats(other Trial) bool {
	if accepted := t.Outcome == Accepted; accepted != (other.Outcome == Accepted) {
		return accepted
	}
	return t.Merit < other.Merit || t.Violation < correctedShare*other.Violation
}

// correct adds to the correction what cancels the working set's error at the last
// trial, and reports whether that is worth trying.
func (s *Search) correct(last Trial) bool {
	at, d, scaling := s.request.At, s.request.Direction, s.request.Merit.Scaling
	size := 0.0
	for _, i := range d.Rows {
		s.change[i] = 0
		if !at.IsLinear(i) {
			s.change[i] = at.C[i] + at.Rate(at.N+i, d.Step) - s.Point.C[i]
			size += math.Abs(s.change[i]) * scaling.Row[i]
		}
	}
	if size <= negligibleError*s.options.ViolationBound && last.Outcome == Accepted || size == 0 {
		return false
	}
	copy(s.previous, s.correction)
	if s.corrector.Correct(s.correction, s.change) && scaling.Norm(s.correction) <= d.Length {
		return true
	}
	copy(s.correction, s.previous)
	return false
}
