package engine

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/qp"
)

const (
	armijo       = 1e-4  // the share of the predicted fall that a step must achieve
	longestStep  = 4     // times ‖x‖ + 1, scaled
	shortestStep = 1e-12 // relative to the first trial
	mostTrials   = 40
	// A sum with cancellation may be this noisy, relative to its value. A step
	// that promises less is taken on the word of the gradient.
	blindShare = 1e-11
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
	if blind := blindShare * math.Abs(mv.before); math.Abs(st.Plan.Slope) <= blind {
		mv.noise = max(mv.noise, blind)
	}
	if !(st.Plan.Slope <= mv.noise) || st.Plan.Length == 0 {
		return false
	}
	longest := longestStep * (s.scaledNorm(st.At.X) + 1) / st.Plan.Length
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
		vanished := length < shortestStep*min(1, longest) || length*st.Plan.Length < epsilon/4
		if mv.cuts++; vanished || mv.cuts >= mostTrials || s.stopped() {
			return false
		}
		best = s.try(length, best.corrected)
	}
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
