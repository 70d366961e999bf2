package sqp

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/barrier"
	"github.com/minconnlp/minconnlp-tui/engine/internal/kkt"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/sparse"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
)

// On the sparse path, package barrier finds the direction and searches the line in one go.
// The loop measures each point with the working set that the method reports, and the
// monitor ends the solve as on the dense path.

// takeBarrierStep moves to the next point, unless the method can get no further.
func (l *Loop) takeBarrierStep() {
	if !l.barrier.Begun() && !l.resumeBarrier() {
		l.barrierErr = barrier.ErrStalled
		return
	}
	step, err := l.barrier.Advance(&l.At)
	l.Step = Step{Result: step.Result, Kind: Regular, Feasibility: step.Restoration, DirectionalDerivative: step.Slope, Scale: 1, Update: step.Update}
	if l.barrier.HasBarrier() {
		l.Step.Kind = Barrier
	}
	l.Search.Trials, l.barrierErr = append(l.Search.Trials, l.barrier.Trials...), err
	if tooLarge, ok := errors.AsType[*sparse.TooLargeError](err); ok {
		l.Outcome = failed(nlp.TooMuchMemory, fmt.Sprintf("The problem is too large: %v. Restate it so that fewer variables act on each other%s.", tooLarge, l.leanerHessian()))
	}
	if step.Length > 0 {
		copy(l.Direction.Step, l.barrier.LastStep())
		l.Step.Direction.Length = l.Scaling.Norm(l.Direction.Step)
	}
	l.barrierRestores = step.Began
}

func (l *Loop) leanerHessian() string {
	if l.Evaluator.HasHessian() {
		return ", or try hessian = quasi-newton"
	}
	return ""
}

// resumeBarrier begins the method afresh at a point that was reached without it.
func (l *Loop) resumeBarrier() bool {
	trial := &l.Search.Point
	if copy(trial.X, l.At.X); l.barrier.MoveInside(trial.X) {
		if !l.Evaluator.Evaluate(trial) || !l.Evaluator.Differentiate(trial, &l.Search.Derivatives) {
			return false
		}
		l.arrive()
	}
	l.barrier.Begin(&l.At)
	return true
}

// readBarrier takes over the method's working set and multipliers.
func (l *Loop) readBarrier() {
	if l.Iteration == 0 && !l.barrier.Begun() {
		l.barrier.Begin(&l.At)
	}
	if l.barrier.Begun() {
		l.barrier.Report(&l.At)
	}
	d := &l.Direction
	barrier.Describe(&l.At, d)
	l.Scaling.ScaleObjective(&l.At.Point)
	d.Summary = subproblem.Summary{Length: l.Scaling.Norm(d.Step)}
	if l.Phase.Feasibility = l.barrier.Restoration.Active; l.Phase.Feasibility {
		d.Saturation = 1
	}
	l.Phase.Restoring = l.Phase.Feasibility && l.Best.Taken && l.Best.Violation == 0
	l.measure()
}

// After so many feasible steps in a row that leave the objective as it is, the point is
// tested whatever the next step promises, and after so many more the method has stalled.
const restingSteps, stalledSteps = 5, 30

// decideOnBarrier is [monitor.decide] without the remedies, since the method has its own.
func (l *Loop) decideOnBarrier() decision {
	m, stepped := &l.monitor, l.Step.Length > 0 && !l.Step.jumped()
	if l.barrierRestores {
		l.observer.Safeguard(restorationSafeguard, "No step was acceptable at an infeasible point, so the steps seek feasibility alone for now.")
	}
	if stepped {
		l.followBarrierStep()
	}
	now, idle := l.situation(), l.Progress.Idle
	stalled := l.barrierErr != nil || idle >= stalledSteps
	resting := stalled || idle > 0 && idle%restingSteps == 0
	switch {
	case (stepped || stalled || !l.barrier.HasBarrier()) && m.converged(now, resting) != nil:
		if m.evaluator.Order != nlp.Central && m.canSharpen(now) {
			return decision{action: confirmDifferences}
		}
		// The method takes Newton's steps by itself, and a jump would cost it its place on the central path.
		if d := m.confirm(now); d.action == stop || d.action == jump && (d.jump.Kind != Newton || stalled) {
			d.newtonSteps = 0
			return d
		}
	case now.Options.Verdicts && stepped && !now.Feasibility && l.At.F <= l.Best.F && m.diverged(now):
		return unbounded(now)
	}
	switch {
	case m.canSharpen(now) && (stalled || now.DifferencesTooCoarse(&l.Measures)):
		return decision{action: sharpenDifferences}
	case !stalled || m.evaluator.Stopped():
		return decision{}
	case now.Feasibility && !now.FeasibleToRounding():
		if d := m.recoverFeasibility(now); d.action != proceed {
			return d
		}
		return m.giveUp(now)
	}
	return l.leaveStall()
}

// followBarrierStep counts idle steps, and near a solution estimates the next one.
func (l *Loop) followBarrierStep() {
	const idleChange = 1e-10 // of the objective, relative to it
	p, feasible := &l.Progress, l.Measures.Violation.Met() && !l.Step.Feasibility
	if p.Idle++; !feasible || math.Abs(l.At.F-p.Objective) > idleChange*math.Abs(l.At.F) {
		p.Idle, p.Objective = 0, l.At.F
	}
	if feasible && l.Measures.Stationarity.Met() {
		copy(l.Direction.Step, l.barrier.NextStep(&l.At))
		l.Direction.Length = l.Scaling.Norm(l.Direction.Step)
		l.measure()
	}
}

// leaveStall accepts the point, as it is or on the bounds that it all but touches, or else
// restarts the method.
func (l *Loop) leaveStall() decision {
	m := &l.monitor
	d := decision{action: stop, outcome: stallCause(l.situation(), math.Inf(1), 1), keepsBest: true}
	if !l.barrier.Exploded() || l.Measures.Stationarity.Met() {
		d = m.giveUp(l.situation())
	}
	if d.action == stop && d.outcome.Status == nlp.Failed && l.Measures.Violation.Met() && l.snapToBounds() {
		if snapped := m.confirm(l.situation()); snapped.action == stop {
			return snapped
		}
		if snapped := m.accept(l.situation(), kkt.Relaxed(&l.Options)); snapped.action == stop && !l.barrier.Exploded() {
			return snapped
		}
		l.barrier.Forget(true)
	}
	if l.Progress.Idle, d.newtonSteps = 0, 0; d.action == stop && d.outcome.Status == nlp.Failed && l.Options.Recovery && l.barrier.Restart() {
		return decision{safeguard: restartSafeguard, reason: "Progress had stopped, so the barrier steps begin again from here, with fresh multipliers."}
	}
	return d
}

// snapToBounds reports whether it has moved the point. A constraint whose terms all vanish
// on the bounds holds only there.
func (l *Loop) snapToBounds() bool {
	const touching = 1e-13 // scaled
	at, trial := &l.At, &l.Search.Point
	for j, x := range at.X {
		switch side, distance := l.Scaling.NearerSide(at, j); {
		case distance > touching:
			trial.X[j] = x
		case side == nlp.Lower:
			trial.X[j] = at.Lower[j]
		default:
			trial.X[j] = at.Upper[j]
		}
	}
	if slices.Equal(trial.X, at.X) || !l.Evaluator.Evaluate(trial) || !l.Evaluator.Differentiate(trial, &l.Search.Derivatives) {
		return false
	}
	l.arrive()
	l.Scaling.Measure(at)
	l.measure()
	return true
}
