package sqp

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/certificate"
	"github.com/minconnlp/minconnlp-tui/engine/internal/kkt"
	"github.com/minconnlp/minconnlp-tui/engine/internal/linesearch"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
)

// situation is what the monitor sees of a solve. It changes none of it.
type situation struct {
	kkt.Candidate
	measures              *kkt.Measures
	merit                 linesearch.Merit
	directionalDerivative float64

	iteration   int
	gaussNewton *GaussNewton
	warm        bool
	step        *Step
	phase       *Phase
	hessian     *HessianPlan
	near        nlp.WorkingSet
	best        *Best
}

func (now *situation) meritValue() float64 { return now.merit.Value(&now.At.Point) }

// acceptable reports whether criterion 12 holds. A tighter tolerance does not tighten it.
func (now *situation) acceptable() bool {
	scale := now.merit.Scale()
	return !now.Feasibility && now.FeasibleToRounding() &&
		scale*now.directionalDerivative >= -100*(math.Abs(scale*now.meritValue())+1)*max(now.Options.Tolerance, nlp.Defaults.Tolerance)
}

// monitor decides what happens after each step. It keeps the record of progress, and
// may evaluate other points to make up its mind.
type monitor struct {
	progress   *Progress
	evaluator  *nlp.Evaluator
	subproblem subproblem.Algebra
	search     *linesearch.Search // its Point is free between steps

	fit    *fit // made when it is first needed
	fitted situation
}

// decide ends the solve if a criterion or a verdict holds, and otherwise sees to it
// that the solve is getting somewhere.
func (m *monitor) decide(now *situation) decision {
	if now.Options.Verdicts && !now.Feasibility && !(now.directionalDerivative >= 0) && m.diverged(now) {
		return unbounded(now)
	}
	stalled := m.progress.stalled(now)
	if converged := m.converged(now, stalled); converged != nil {
		d := decision{action: confirmDifferences} // forward ones may vanish where the gradient does not
		if order := m.evaluator.Order; order == nlp.Central || !m.canSharpen(now) {
			d = m.confirm(converged)
		}
		if !stalled || d.action != restart && d.action != proceed {
			return m.adopting(d, converged)
		}
	}
	if stalled || now.suspectsKink() {
		if d := m.examineKink(now, now.Direction.Step); d.action != proceed {
			return d
		}
	}
	switch {
	case stalled:
		if d := m.recoverFromStall(now); d.action != proceed {
			return d
		}
		return m.giveUp(now)
	case m.canSharpen(now) && now.DifferencesTooCoarse(now.measures):
		return decision{action: sharpenDifferences}
	case now.Feasibility && now.iteration == 0 && now.Direction.Length > farBeyond:
		return m.enlargeSizes(now)
	}
	return m.accelerate(now)
}

func (m *monitor) canSharpen(now *situation) bool {
	return now.Options.Recovery && m.evaluator.Differenced() && m.evaluator.Order != nlp.Richardson
}

// converged returns the situation if criterion 10 or 11 holds in it, and the next step
// gives no reason to wait. Its multipliers are fitted if only they are missing.
func (m *monitor) converged(now *situation, stalled bool) *situation {
	ms := now.measures
	// B knows nothing at the start, and Newton's test is no dearer than a step that it would put off.
	if !stalled && now.iteration > 0 && now.hessian.NewtonSteps == 0 && now.Options.Certifies() && !(ms.Remaining <= 1) {
		if !(ms.Remaining <= kkt.Relaxation) || now.Criterion(ms) == 0 {
			return nil
		}
		if m.progress.NearMisses++; !m.progress.singular() {
			return nil
		}
	}
	if now.Criterion(ms) != 0 {
		return now
	}
	atRest := ms.Violation.Met() && ms.Correction.Met() && ms.Error > 0.3*m.progress.LeastError
	if atRest && len(now.Direction.Rows) > 0 || now.iteration == 0 && ms.Violation.Met() && (now.warm || ms.Stationarity.Met()) {
		if fitted := m.fitMultipliers(now); fitted != nil && fitted.Criterion(fitted.measures) != 0 {
			return fitted
		}
	}
	return nil
}

// confirm ends the solve if criterion 10 or 11 holds and the point is a minimum.
func (m *monitor) confirm(now *situation) decision {
	switch criterion := now.Criterion(now.measures); {
	case criterion == 0:
		return decision{}
	case m.progress.singular() || now.warm && now.iteration == 0:
		return m.certify(now, criterion, kkt.Relaxed(now.Options))
	default:
		return m.certify(now, criterion, kkt.Strict(now.Options))
	}
}

// accept ends a stalled solve if criterion 12 holds and the point is a minimum, or jumps to
// a lower point that the test has found. Otherwise it proceeds.
func (m *monitor) accept(now *situation, standard kkt.Standard) decision {
	if !now.acceptable() {
		return decision{}
	}
	if fitted := m.fitMultipliers(now); fitted != nil && fitted.measures.Error < now.measures.Error {
		now = fitted
	}
	if !now.Options.Certifies() && now.measures.Stationarity.Ratio() > 10 {
		return decision{} // the plain method has only the gradient to go by
	}
	criterion := now.Criterion(now.measures)
	if criterion == 0 || standard.Noise > 0 {
		criterion = 12
	}
	if d := m.certify(now, criterion, standard); d.action == stop || d.action == jump {
		return m.adopting(d, now)
	}
	return decision{}
}

// giveUp ends a solve that no remedy could get moving.
func (m *monitor) giveUp(now *situation) decision {
	if m.evaluator.Stopped() {
		return decision{}
	}
	standard := kkt.Relaxed(now.Options)
	standard.Noise = certificate.Noise(m.request(now, standard))
	if d := m.accept(now, standard); d.action != proceed {
		return d
	}
	feasible := now.FeasibleToRounding()
	if now.Direction.Failure == "" && !feasible && (now.Feasibility || now.Direction.Slack > now.ScaledViolation()/2) {
		return m.infeasible(now)
	}
	gradients, hessian := m.subproblem.Condition(now.Scaling)
	return decision{action: stop, outcome: stallCause(now, gradients, max(hessian, m.progress.Condition)), keepsBest: true}
}
