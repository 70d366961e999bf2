package sqp

import (
	"math"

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

	iteration int
	warm      bool
	step      *Step
	phase     *Phase
	hessian   *HessianPlan
	near      nlp.WorkingSet
	best      *Best
}

func (now *situation) meritValue() float64 { return now.merit.Value(&now.At.Point) }

func (now *situation) searchRequest() linesearch.Request {
	return linesearch.Request{At: now.At, Direction: now.Direction, Merit: now.merit}
}

// acceptable reports whether criterion 12 may be claimed, should the solve stall.
func (now *situation) acceptable() bool {
	scale := now.merit.Scale()
	return now.NearlyOptimal(now.measures) &&
		scale*now.directionalDerivative >= -100*(math.Abs(scale*now.meritValue())+1)*kkt.RelaxedTolerance(now.Options)
}

// monitor decides what happens after each step. It keeps the record of progress, and
// may evaluate other points to make up its mind.
type monitor struct {
	progress   *Progress
	valley     *Valley
	evaluator  *nlp.Evaluator
	subproblem subproblem.Algebra
	search     *linesearch.Search // its Point is free between steps

	fit       *fit // made when it is first needed
	fitted    situation
	held      nlp.WorkingSet
	u, v, w   []float64
	curvature subproblem.Curvature
}

// decide ends the solve if a criterion or a verdict holds, and otherwise sees to it
// that the solve is getting somewhere.
func (m *monitor) decide(now *situation) decision {
	if converged := m.converged(now); converged != nil {
		d := decision{action: confirmDifferences} // forward ones may vanish where the gradient does not
		if order := m.evaluator.Order; order == nlp.Central || !m.canSharpen(now) {
			d = m.confirm(converged)
		}
		return m.adopting(d, converged)
	}
	switch {
	case now.Options.Verdicts && !now.Feasibility && !(now.directionalDerivative >= 0) && now.Diverged():
		return unbounded(now)
	case m.progress.stalled(now):
		if d := m.recoverFromStall(now); d.action != proceed {
			return d
		}
		return m.giveUp(now)
	case m.canSharpen(now) && now.DifferencesTooCoarse(now.measures):
		return decision{action: sharpenDifferences}
	case m.slow(now):
		return m.accelerate(now)
	}
	return decision{}
}

func (m *monitor) canSharpen(now *situation) bool {
	return now.Options.Recovery && m.evaluator.Differenced() && m.evaluator.Order != nlp.Richardson
}

// converged returns the situation if criterion 10 or 11 holds in it, with fitted
// multipliers if the point has come to rest and they are all that is missing.
func (m *monitor) converged(now *situation) *situation {
	ms := now.measures
	if now.Criterion(ms) != 0 {
		return now
	}
	atRest := ms.Violation.Met() && ms.Correction.Met() && ms.ScaledCorrection <= 1 && ms.Error > 0.3*m.progress.LeastError
	if atRest && len(now.Direction.Rows) > 0 {
		if fitted := m.fitMultipliers(now); fitted != nil && fitted.Criterion(fitted.measures) != 0 {
			return fitted
		}
	}
	return nil
}

// fitMultipliers returns the situation with the multipliers that leave the least ‖∇L‖,
// or nil. The subproblem's depend on B and on the violation, and near a degenerate
// solution they may not converge although the point does.
func (m *monitor) fitMultipliers(now *situation) *situation {
	at := now.At
	if now.Feasibility || at.M == 0 || !now.Options.Recovery {
		return nil
	}
	if m.fit == nil {
		m.fit = new(fit)
		m.fit.at.Duals = nlp.Duals{Multipliers: make([]float64, at.N+at.M), WorkingSet: make(nlp.WorkingSet, at.N+at.M)}
	}
	f := m.fit
	if f.at.Problem, f.at.Point, f.at.Derivatives = at.Problem, at.Point, at.Derivatives; !m.subproblem.FitMultipliers(at, now.Scaling, &f.at.Duals) {
		return nil
	}
	m.fitted = *now
	m.fitted.At, m.fitted.measures = &f.at, &f.measures
	f.measures = m.fitted.Measure()
	now.Scaling.NoteSlopes(at.Gradient, now.Scratch)
	return &m.fitted
}

// adopting makes a decision adopt the fitted multipliers, if it rests on them.
func (m *monitor) adopting(d decision, basis *situation) decision {
	if basis == &m.fitted {
		d.fit = m.fit
	}
	return d
}

// confirm ends the solve if criterion 10 or 11 holds and the point is a minimum.
func (m *monitor) confirm(now *situation) decision {
	if criterion := now.Criterion(now.measures); criterion != 0 {
		return m.certify(now, criterion)
	}
	return decision{}
}

// giveUp ends a solve that no remedy could get moving.
func (m *monitor) giveUp(now *situation) decision {
	if m.evaluator.Stopped() {
		return decision{}
	}
	if settled := now.best.Acceptable && now.best.ties(now) && !now.Feasibility; settled || now.acceptable() {
		d := m.certify(now, 12)
		d.keepsBest = settled
		return d
	}
	feasible := now.FeasibleToRounding()
	if feasible {
		if fitted := m.fitMultipliers(now); fitted != nil && fitted.acceptable() {
			return m.adopting(m.certify(fitted, 12), fitted)
		}
	}
	if now.Direction.Failure == "" && !feasible && (now.Feasibility || now.Direction.Slack > now.ScaledViolation()/2) {
		return infeasible(now)
	}
	gradients, hessian := m.subproblem.Condition(now.Scaling)
	return decision{action: stop, outcome: stalled(now, gradients, max(hessian, m.progress.Condition)), keepsBest: true}
}
