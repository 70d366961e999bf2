package sqp

import (
	"errors"
	"fmt"

	"github.com/minconnlp/minconnlp-tui/engine/internal/barrier"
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
	if step.Restoration && !l.Phase.Feasibility {
		l.observer.Safeguard(restorationSafeguard, "No step was acceptable at an infeasible point, so the steps seek feasibility alone for now.")
	}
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

// decideOnBarrier is [monitor.decide] without the remedies, since the method has its own.
func (l *Loop) decideOnBarrier() decision {
	m, ms, stepped := &l.monitor, &l.Measures, l.Step.Length > 0 && !l.Step.jumped()
	if stepped && !l.Step.Feasibility && ms.Violation.Met() && ms.Stationarity.Met() {
		copy(l.Direction.Step, l.barrier.NextStep(&l.At))
		l.Direction.Length = l.Scaling.Norm(l.Direction.Step)
		l.measure()
	}
	now := l.situation()
	switch converged := (stepped || !l.barrier.HasBarrier()) && now.Criterion(ms) != 0 && ms.Remaining <= 1; {
	case converged && m.evaluator.Order != nlp.Central && m.canSharpen(now):
		return decision{action: confirmDifferences}
	case converged:
		if d := m.confirm(now); d.action != proceed || l.barrierErr == nil {
			return d
		}
	case now.Options.Verdicts && stepped && !now.Feasibility && l.At.F <= l.Best.F && m.diverged(now):
		return unbounded(now)
	}
	switch {
	case m.canSharpen(now) && (l.barrierErr != nil || now.DifferencesTooCoarse(ms)):
		return decision{action: sharpenDifferences}
	case l.barrierErr == nil:
		return decision{}
	case now.Feasibility && !now.FeasibleToRounding():
		if d := m.recoverFeasibility(now); d.action != proceed {
			return d
		}
	}
	d := m.giveUp(now)
	if d.action == stop && d.outcome.Status == nlp.Failed && !now.Feasibility && now.Options.Recovery && l.barrier.Restart() {
		return decision{safeguard: restartSafeguard, reason: "Progress had stopped, so the barrier steps begin again from here, with fresh multipliers."}
	}
	return d
}
