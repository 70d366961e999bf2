package sqp

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
)

// action is what the monitor wants done after a step.
type action int8

const (
	proceed            action = iota // with the step that is planned
	stop                             // with the decision's outcome
	jump                             // to the decision's point
	restart                          // B, the weights and the elastic penalty
	restore                          // feasibility
	leaveFeasibility                 // the phase has done what it can
	rescale                          // with the decision's least sizes
	resumeGaussNewton                // by Gauss-Newton steps
	sharpenDifferences               // to the next order
	confirmDifferences               // likewise, and then judge the point again
)

// decision is the monitor's answer. Only the fields that its action names are set.
type decision struct {
	action            action
	safeguard, reason string // for the observer

	fit *fit // if set, these multipliers are adopted first

	outcome     nlp.Outcome
	keepsBest   bool // the result is the best point, whatever the status
	restart     Restart
	newtonSteps int
	leastSizes  []float64 // for the variables, from the next point on
	remaining   float64   // by Newton's step, if that was worked out

	jump         Jump
	narrows      bool // the solve has strayed too far from feasible points that it knows
	leastSquares bool // feasibility is sought by least squares from now on
}

const (
	restoredShare = 1e-3 // of the violation: where a restoration ends
	narrowest     = 1e-3 // of penalty-bound: the least MaxInfeasibility after a restoration
	narrowing     = 30   // of MaxInfeasibility, after feasibility was lost
)

// carryOut is the one place where a decision changes the state.
func (l *Loop) carryOut(d *decision) {
	if d.fit != nil {
		l.At.Assign(l.At.Problem, d.fit.at.Multipliers, d.fit.at.WorkingSet)
		l.Measures = d.fit.measures
		l.Selection.followError(l.Measures.Error, &l.Options)
	}
	if d.fit != nil && d.safeguard != kinkSafeguard {
		l.observer.Safeguard(multiplierFitSafeguard, "The subproblem's multipliers had not settled, so they were fitted to the binding constraints.")
	}
	if d.safeguard != "" {
		l.observer.Safeguard(d.safeguard, "%s", d.reason)
	}
	if d.leastSizes != nil {
		copy(l.Scaling.LeastSize, d.leastSizes)
	}
	if d.remaining > 0 {
		l.Measures.Remaining = d.remaining
	}
	l.Hessian.NewtonSteps = max(l.Hessian.NewtonSteps, d.newtonSteps)
	switch d.action {
	case proceed:
		return
	case stop:
		if l.Outcome = d.outcome; !d.keepsBest {
			l.Best.keep(l.situation())
		}
		return
	case jump:
		l.planJump(d)
		return
	case restart:
		l.Hessian.Restart, l.Hessian.Damping, l.Hessian.NewtonSteps = d.restart, restartDamping, d.newtonSteps
		l.Step.Update, l.Phase.Penalty = subproblem.Restart, firstPenalty
		clear(l.Weights)
	case restore:
		// The narrower bound keeps the solve from returning to where it stalled.
		violation := l.Scaling.Violation(l.At.C)
		l.seekFeasibility(restoredShare * violation)
		l.Phase.Restoring = true
		l.Phase.MaxInfeasibility = max(min(l.Phase.MaxInfeasibility, violation/2), narrowest*l.Options.PenaltyBound)
	case leaveFeasibility:
		l.Phase.Goal = math.Inf(1)
	case resumeGaussNewton:
		l.GaussNewton.Active = true
	case rescale:
		l.Hessian.Restart, l.Hessian.Damping, l.Step.Update = d.restart, restartDamping, subproblem.Restart
		l.Scaling.Measure(&l.At)
		if l.Scaling.ScaleRowsAfresh(l.At.C); l.Phase.Feasibility {
			l.seekFeasibility(l.Phase.Goal)
		}
	case sharpenDifferences, confirmDifferences:
		l.Evaluator.Order = nextOrder(l.Evaluator.Order)
		l.refreshDerivatives()
		l.observer.Safeguard(differencesSafeguard, "The finite differences were too coarse to go on with, so they are now %s.", l.Evaluator.Order)
	}
	l.plan()
}

func (l *Loop) planJump(d *decision) {
	l.Jump.Kind, l.Jump.Length = d.jump.Kind, d.jump.Length
	l.Jump.To.Set(&d.jump.To)
	if l.Phase.LeastSquares = l.Phase.LeastSquares || d.leastSquares; d.narrows {
		l.Phase.MaxInfeasibility /= narrowing
	}
}

func nextOrder(order nlp.Differences) nlp.Differences {
	if order == nlp.Central {
		return nlp.Richardson
	}
	return nlp.Central
}

func jumpTo(kind StepKind, to *nlp.Point, length float64, safeguard, reason string) decision {
	return decision{action: jump, jump: Jump{kind, *to, length}, safeguard: safeguard, reason: reason}
}
