package engine

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/qp"
)

const (
	armijo       = 1e-4  // the share of the predicted fall that a step must achieve
	shortestStep = 1e-12 // relative to the longest
	mostTrials   = 40
)

// move records how an iteration got to its point.
type move struct {
	kind        StepKind
	feasibility bool
	plan        plan
	length      float64 // σ, or 0 if no step was accepted
	corrected   bool
	cuts        int
	undefined   int
	scale       float64 // turns the penalties below into Φ
	before      float64
	after       float64
	noise       float64
	tube        float64
	update      UpdateKind
}

// candidate is a point tried on the arc P(x + σd + σ²c).
type candidate struct {
	length, penalty, violation float64
	corrected                  bool
	outcome                    TrialOutcome
}

// searchLine finds a step that lowers the penalty function enough, by Armijo
// backtracking, and moves there. It reports whether there was one.
func (s *Solver) searchLine() bool {
	st, mv := &s.st, &s.work.move
	*mv = move{
		kind: StepRegular, feasibility: st.Phase.Feasibility, plan: st.Plan, update: UpdateNone,
		scale: s.penaltyScale(), before: s.penalty(st.At.F, st.At.C), noise: s.penaltyNoise(),
		tube: max(st.Phase.Tube, s.scaledViolation(st.At.C)),
	}
	if mv.after = mv.before; st.Plan.Reason != "" {
		mv.kind = StepRegularised
	}
	if !(st.Plan.Slope <= mv.noise) || st.Plan.Length == 0 {
		return false
	}
	longest := tune("cap", 4) * (s.scaledNorm(st.At.X) + 1) / st.Plan.Length
	best := s.firstTrial(min(1, longest))
	for {
		if best.outcome == TrialAccepted {
			best = s.improve(best, longest)
			if s.arrive(best) {
				return true
			}
			best.outcome = TrialUndefined
			s.amendTrials(best)
		}
		length := s.shorten(best)
		if mv.cuts++; mv.cuts >= mostTrials || length < shortestStep*min(1, longest) || length*st.Plan.Length < epsilon/4 || s.stopped() {
			return false
		}
		best = s.try(length, best.corrected)
	}
}

// firstTrial tries the full step, and then the same with the second-order
// correction, which takes the curved constraints' error back out of it.
func (s *Solver) firstTrial(length float64) candidate {
	plain := s.try(length, false)
	if plain.outcome == TrialUndefined || length < 1 {
		return plain
	}
	clear(s.work.correction)
	best := plain
	for round := 0; round < int(tune("socs", 1)) && s.correct(best); round++ {
		s.work.kept, s.work.trial = s.work.trial, s.work.kept
		corrected := s.try(1, true)
		if corrected.outcome == TrialUndefined || corrected.penalty >= best.penalty && (best.outcome == TrialAccepted || corrected.outcome != TrialAccepted) && corrected.violation >= tune("socv", 0)*best.violation ||
			best.outcome == TrialAccepted && corrected.outcome != TrialAccepted {
			s.work.kept, s.work.trial = s.work.trial, s.work.kept
			copy(s.work.correction, s.work.direction)
			break
		}
		best = corrected
	}
	return best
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
	if s.scaledNorm(w.correction) <= tune("socmax", 1)*st.Plan.Length {
		return true
	}
	copy(w.correction, w.direction)
	return false
}

// try evaluates the point at σ = length into the trial.
func (s *Solver) try(length float64, corrected bool) candidate {
	st, mv, trial := &s.st, &s.work.move, &s.work.trial
	for j, x := range st.At.X {
		to := x + length*st.QP.D[j]
		if corrected {
			to += length * length * s.work.correction[j]
		}
		if side := st.QP.Side[j]; length >= 1 && side == qp.Lower {
			to = s.lower[j]
		} else if length >= 1 && side == qp.Upper {
			to = s.upper[j]
		}
		trial.X[j] = clamp(to, s.lower[j], s.upper[j])
	}
	c := candidate{length: length, corrected: corrected, penalty: math.NaN(), violation: math.NaN(), outcome: TrialUndefined}
	if s.evaluate(trial) {
		c.penalty, c.violation = s.penalty(trial.F, trial.C), s.scaledViolation(trial.C)
		switch {
		case !mv.feasibility && c.violation > mv.tube:
			c.outcome = TrialStrayed
		case c.penalty <= mv.before+armijo*length*st.Plan.Slope+mv.noise:
			c.outcome = TrialAccepted
		default:
			c.outcome = TrialTooHigh
		}
	} else {
		mv.undefined++
	}
	s.recordTrial(c)
	return c
}

// parabolaMinimum returns where the parabola through the start, its slope and
// the candidate is least, or +Inf if it has no minimum.
func (s *Solver) parabolaMinimum(c candidate) float64 {
	fall := -s.st.Plan.Slope * c.length
	if bend := c.penalty - s.work.move.before + fall; bend > 0 {
		return c.length * fall / (2 * bend)
	}
	return infinity
}

// shorten returns the step length to try after a candidate has failed.
func (s *Solver) shorten(failed candidate) float64 {
	switch failed.outcome {
	case TrialUndefined:
		if failed.length == 1 {
			return 0.9 // often a bound itself is the only trouble, as for x·log x
		}
		return 0.3 * failed.length
	case TrialStrayed:
		return failed.length * clamp(0.9*math.Sqrt(s.work.move.tube/failed.violation), 0.1, 0.5)
	default:
		return clamp(s.parabolaMinimum(failed), 0.1*failed.length, 0.5*failed.length)
	}
}

// improve tries other lengths after an acceptable one, where the parabola says
// that much is left to gain. Values cost less than the derivatives they save.
func (s *Solver) improve(best candidate, longest float64) candidate {
	mv := &s.work.move
	if -s.st.Plan.Slope*best.length <= 1e3*mv.noise || mv.undefined > 0 {
		return best
	}
	if mv.cuts > 0 {
		longest = min(longest, tune("recut", 2)*best.length)
	}
	for range int(tune("improves", 3)) {
		length := s.parabolaMinimum(best)
		if length > best.length {
			if best.length >= 1 {
				longest = min(longest, s.roomAhead())
			}
			length = min(length, tune("grow", 4)*best.length, longest)
		}
		if length > tune("lo", 0.7)*best.length && length < tune("hi", 1.6)*best.length || s.stopped() {
			break
		}
		s.work.kept, s.work.trial = s.work.trial, s.work.kept
		other := s.try(length, best.corrected)
		if other.outcome != TrialAccepted || other.penalty >= best.penalty {
			s.work.kept, s.work.trial = s.work.trial, s.work.kept
			break
		}
		best = other
	}
	return best
}

// roomAhead returns how far the step can be stretched before it crosses a
// linearised limit. A step that has a violation to remove is not stretched, since
// that would only bring the violation back with the other sign.
func (s *Solver) roomAhead() float64 {
	st, room := &s.st, infinity
	if s.m == 0 {
		return room
	}
	for limit := range st.Members {
		var rate float64
		if limit < s.n {
			rate = st.QP.D[limit]
		} else {
			rate = s.work.sub.Rows.Dot(limit-s.n, st.QP.D)
		}
		if st.Members[limit] != qp.Loose && math.Abs(rate) <= tune("room", 1e-2)*st.Plan.Length*s.unit(limit) && (limit >= s.n || rate == 0) {
			continue
		}
		if rate < 0 {
			room = min(room, (s.lower[limit]-s.value(limit))/rate)
		} else if rate > 0 {
			room = min(room, (s.upper[limit]-s.value(limit))/rate)
		}
	}
	return max(room, 1)
}

// arrive moves to the trial point if its derivatives are defined. The old point
// is left in the trial, and its derivatives in the workspace.
func (s *Solver) arrive(c candidate) bool {
	st, w := &s.st, &s.work
	if !s.differentiate(&w.trial, w.oldGradient, w.oldJacobian) {
		w.move.undefined++
		return false
	}
	st.At, w.trial = w.trial, st.At
	st.Gradient, w.oldGradient = w.oldGradient, st.Gradient
	st.Jacobian, w.oldJacobian = w.oldJacobian, st.Jacobian
	w.sub.Rows.Values = st.Jacobian
	w.move.length, w.move.after, w.move.corrected = c.length, c.penalty, c.corrected
	s.amendTrials(c)
	return true
}
