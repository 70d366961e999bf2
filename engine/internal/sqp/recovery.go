package sqp

import (
	"github.com/minconnlp/minconnlp-tui/engine/internal/kkt"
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
	if d := m.nextRemedy(now); d.action != proceed {
		return d
	}
	if now.Options.Recovery && now.best.Violation == 0 && !now.FeasibleToRounding() && p.Retries <= mostRetries {
		p.Retries, p.Remedies = p.Retries+1, 0
		return retreat(now)
	}
	return decision{}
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
