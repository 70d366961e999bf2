package sqp

import (
	"github.com/minconnlp/minconnlp-tui/engine/internal/kkt"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

type remedy int8

const (
	hessianRemedy remedy = iota
	restorationRemedy
	identityRemedy
	newtonRemedy
)

// remedies holds them in the order of their use. A feasible point gets no second
// restart from the identity, which would only undo the Hessian's work.
var remedies = [...]remedy{hessianRemedy, restorationRemedy, identityRemedy, newtonRemedy, restorationRemedy, identityRemedy}

// newtonSteps is enough for Newton's method to converge even at a linear rate.
const newtonSteps = 30

// recoverFromStall decides on the next remedy, or proceeds if there is none.
func (m *monitor) recoverFromStall(now *situation) decision {
	p := m.progress
	if p.reset(); now.Feasibility {
		return m.recoverFeasibility(now)
	}
	if violation := now.ScaledViolation(); p.Recoveries == 0 || p.gained(now.At.F, violation, now.Options.ViolationBound) {
		p.Remedies, p.Objective, p.Violation = 0, now.At.F, violation
	}
	_, condition := m.subproblem.Condition(now.Scaling)
	if p.Recoveries, p.Condition = p.Recoveries+1, max(p.Condition, condition); m.canSharpen(now) {
		return decision{action: sharpenDifferences}
	}
	if p.Remedies > 0 {
		if d := m.accept(now, kkt.Strict(now.Options)); d.action != proceed {
			return d
		}
	}
	if d := m.shrinkSizes(now); d.action != proceed {
		return d
	}
	return m.nextRemedy(now)
}

// nextRemedy returns the first that has not been tried since the last real gain. The
// plain method has only the restart from a scaled identity.
func (m *monitor) nextRemedy(now *situation) decision {
	p, feasible := m.progress, now.FeasibleToRounding()
	curved := now.Options.Recovery && m.evaluator.HasHessian() && (feasible || !now.SlackPersists())
	for p.Remedies >= 0 && p.Remedies < len(remedies) {
		next := remedies[p.Remedies]
		switch p.Remedies++; {
		case next == hessianRemedy && curved:
			return restarting(fromExact, 0, "Progress had stopped, so the matrix starts again from the exact Hessian.")
		case next == newtonRemedy && curved:
			return restarting(fromExact, newtonSteps, "Progress had stopped again, so the next steps all use the exact Hessian.")
		case next == restorationRemedy && now.Options.Recovery && !feasible:
			return decision{action: restore, safeguard: restorationSafeguard, reason: "Progress had stopped at an infeasible point, so the steps seek feasibility alone for now."}
		case next == identityRemedy && (p.Remedies < len(remedies) || !feasible):
			return restarting(fromIdentity, 0, "Progress had stopped, so the matrix starts again from a scaled identity.")
		}
	}
	return decision{}
}

func restarting(from Restart, newtonSteps int, reason string) decision {
	return decision{action: restart, restart: from, newtonSteps: newtonSteps, safeguard: restartSafeguard, reason: reason}
}

// slowWindow iterations in a row do not lower the Kuhn-Tucker error tenfold in a slow solve.
const slowWindow = 30

// accelerate helps a solve in which B takes too long to learn the curvature, one
// direction at a time. It ends one that circles a minimum without finding a better point.
func (m *monitor) accelerate(now *situation) decision {
	p := m.progress
	if p.Window < slowWindow || now.Feasibility || !now.Options.Recovery {
		return decision{}
	}
	circling := p.WindowBest == now.best.F
	if p.Window, p.WindowBest = 0, now.best.F; circling {
		if d := m.accept(now, kkt.Relaxed(now.Options)); d.action != proceed {
			return d
		}
	}
	if now.gaussNewton.Active {
		return decision{}
	}
	if now.gaussNewton.mayHelp(now) {
		return decision{action: resumeGaussNewton, safeguard: gaussNewtonSafeguard, reason: "Progress was slow, and the objective is a sum of squares, so the next steps use the Gauss-Newton matrix."}
	}
	if d := m.shrinkSizes(now); d.action != proceed {
		return d
	}
	if now.hessian.exact(now.Options, m.evaluator) || !m.evaluator.HasHessian() {
		return decision{}
	}
	return restarting(fromExact, 0, "Progress was slow, so the matrix starts again from the exact Hessian.")
}

// shrinkSizes decides on smaller sizes if some variables are far smaller than they seemed.
func (m *monitor) shrinkSizes(now *situation) decision {
	sizes := m.shrunk(now.Scaling.LeastSize, now)
	if sizes == nil {
		return decision{}
	}
	return decision{action: rescale, restart: fromExact, leastSizes: sizes, safeguard: rescalingSafeguard,
		reason: "Some variables are far smaller than their scales, so those were lowered."}
}

func (m *monitor) shrunk(sizes []float64, now *situation) []float64 {
	var hessian nlp.Hessian
	if now.Feasibility || !now.Options.Scaling || !m.mayEscape(now) || now.SlackPersists() && !now.FeasibleToRounding() {
		return nil
	}
	if m.evaluator.HasHessian() {
		hessian = m.evaluator.Hessian(now.At, false)
	}
	if sizes = now.Scaling.Shrunk(sizes, now.At, hessian, now.Scratch); sizes != nil {
		m.progress.Escapes++
	}
	return sizes
}
