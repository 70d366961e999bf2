package sqp

import (
	"fmt"
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/linesearch"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
)

// start evaluates the starting point, and reports whether the solve can go on.
func (l *Loop) start() bool {
	at, e := &l.At, &l.Evaluator
	l.observer.Starting()
	if l.Stale = false; l.interrupted() {
		return false
	}
	if l.barrier != nil {
		l.barrier.Forget(l.Warm)
		l.barrier.MoveInside(at.X)
		nlp.Fill(l.Scaling.LeastSize, 1) // probing each variable's size would take too long
	}
	if !e.Evaluate(&at.Point) || !e.Differentiate(&at.Point, &at.Derivatives) {
		if l.interrupted() {
			return false
		}
		if undefined := undefinedAtStart(at, e); !l.Options.Recovery || !findDefined(at, e, &l.Search.Point, &l.Search.Derivatives) {
			if !l.interrupted() {
				l.Outcome = undefined
			}
			return false
		}
		l.arrive()
		l.observer.Safeguard(nudgeSafeguard, "A function or derivative is undefined at the start, so the start was moved a little.")
	}
	l.Phase = Phase{MaxInfeasibility: l.Options.PenaltyBound, Penalty: firstPenalty}
	l.Selection.Threshold = l.Options.BindingThreshold
	l.Progress.reset()
	if l.Scaling.Choose(at, e, &l.Search.Point, l.WarmObjective); l.Options.Scaling {
		l.observer.Safeguard(scalingSafeguard, "The objective is measured in units of %.2g, each constraint by its gradient, and the variables in units of %.2g to %.2g.",
			l.Scaling.ObjectiveBase, slices.Min(l.Scaling.Variable), slices.Max(l.Scaling.Variable))
	}
	if l.Warm {
		l.Scaling.TrustStart()
		l.observer.Safeguard(warmStartSafeguard, "The solve begins from an earlier result's point, multipliers, working set and matrix.")
	}
	return true
}

// undefinedAtStart names the first function that has no value or no derivative.
func undefinedAtStart(at *nlp.Iterate, e *nlp.Evaluator) nlp.Outcome {
	row, lacks := nlp.FirstUndefined(at.C), "value"
	switch {
	case !nlp.Finite(at.F):
		row = nlp.ObjectiveRow
	case row < 0:
		lacks = "finite derivative"
		if entry := nlp.FirstUndefined(at.Jacobian); entry >= 0 && nlp.FirstUndefined(at.Gradient) < 0 {
			for row = 0; at.RowStart[row+1] <= entry; {
				row++
			}
		}
	}
	cause := e.Explain(at.X, row)
	if cause != "" {
		cause = " (" + cause + ")"
	}
	return *nlp.EvaluationFailure(row, fmt.Sprintf("%s has no %s at the start%s. Start where it is defined, and bound the variables to keep it so.",
		at.Subject(row), lacks, cause))
}

// findDefined looks close to a point, and away from the bounds, for one where all
// functions and derivatives are defined. The first attempt only leaves the bounds.
func findDefined(at *nlp.Iterate, e *nlp.Evaluator, trial *nlp.Point, derivatives *nlp.Derivatives) bool {
	const attempts, radius = 8, 0.01
	for attempt := 0; attempt < attempts && !e.Stopped(); attempt++ {
		for j, x := range at.X {
			trial.X[j] = at.Perturb(j, x, radius*min(max(math.Abs(x), at.Scale[j], 1), at.Width(j)), attempt)
			if attempt == 0 && x > at.Lower[j] && x < at.Upper[j] {
				trial.X[j] = x
			}
		}
		if e.Evaluate(trial) && e.Differentiate(trial, derivatives) {
			return true
		}
	}
	return false
}

// searchLine moves along the direction, and reports whether any step was accepted.
func (l *Loop) searchLine() bool {
	merit := l.Merit()
	l.Step = Step{
		Kind: Regular, Feasibility: l.Phase.Feasibility, Direction: l.Direction.Summary,
		DirectionalDerivative: l.DirectionalDerivative, Scale: merit.Scale(), Update: subproblem.NoUpdate,
	}
	if l.Direction.Reason != "" {
		l.Step.Kind = Regularised
	}
	l.Step.Result = l.Search.Run(linesearch.Request{
		At: &l.At, Direction: &l.Direction, Merit: merit,
		DirectionalDerivative: l.DirectionalDerivative, MaxInfeasibility: l.Phase.MaxInfeasibility,
	})
	if l.Step.Length > 0 {
		l.arrive()
	}
	return l.Step.Length > 0
}

// arrive makes the search's point the iterate, and leaves the old one in its place.
func (l *Loop) arrive() {
	l.At.Point, l.Search.Point = l.Search.Point, l.At.Point
	l.At.Derivatives, l.Search.Derivatives = l.Search.Derivatives, l.At.Derivatives
}

// jump goes to the planned point, where B starts again.
func (l *Loop) jump() {
	step, merit, kind := &l.Step, l.Merit(), l.Jump.Kind
	step.Feasibility, step.Scale, step.Direction.Length = l.Phase.Feasibility, merit.Scale(), l.Jump.Length
	step.Before = merit.Value(&l.At.Point)
	step.After, l.Jump.Kind = step.Before, ""
	if l.Search.Point.Set(&l.Jump.To); !l.Evaluator.Differentiate(&l.Search.Point, &l.Search.Derivatives) {
		step.Undefined++
		return
	}
	l.arrive()
	step.Kind, step.Length, step.After, step.Update = kind, 1, merit.Value(&l.At.Point), subproblem.Restart
	l.Progress.reset()
	if kind == Newton && !l.Evaluator.HasHessian() && !l.Phase.Feasibility {
		step.Update, l.Hessian.Updated = subproblem.NoUpdate, false // B has nothing better to start from
		l.Subproblem.Invalidate()
		return
	}
	switch l.Hessian.Restart, l.Hessian.Updated = fromIdentity, false; kind {
	case Nudge:
		l.Scaling.Curvature = 0 // that of another place
	case Leap, Newton:
		l.Hessian.Restart, l.Hessian.Damping = fromExact, restartDamping
	default:
	}
	if l.Phase.Feasibility {
		l.Scaling.Measure(&l.At)
		l.Scaling.ScaleRowsAfresh(l.At.C)
		l.seekFeasibility(l.Phase.Goal)
	}
}

// rescale follows the point with the scales, except for the rows' in the feasibility
// phase, whose merit they define.
func (l *Loop) rescale() {
	if l.Iteration > 0 && l.Step.Length == 0 {
		return
	}
	if l.Scaling.Measure(&l.At); !l.Phase.Feasibility {
		l.Scaling.ScaleRows(l.At.C)
	}
}

// followOptions plans the step again under options that have changed.
func (l *Loop) followOptions() {
	l.Stale, l.Jump.Kind = false, ""
	l.Progress.reset()
	l.Best.followOptions(l.At.Problem, &l.Options)
	l.Phase.MaxInfeasibility, l.Selection.Threshold = l.Options.PenaltyBound, l.Options.BindingThreshold
	clear(l.Selection.Near)
	l.refreshDerivatives()
	if l.Scaling.FollowOption(&l.At); l.Phase.Feasibility {
		l.weighViolations()
	}
	l.plan()
}

// refreshDerivatives takes the derivatives at the present point again, and keeps the
// old ones if that fails.
func (l *Loop) refreshDerivatives() {
	if l.Evaluator.Differentiate(&l.At.Point, &l.Search.Derivatives) {
		l.At.Derivatives, l.Search.Derivatives = l.Search.Derivatives, l.At.Derivatives
	}
	l.Subproblem.Invalidate()
}
