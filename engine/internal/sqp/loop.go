// Package sqp is the iteration of the method. The [Loop] alone changes the [State].
// It asks a back end for directions and package linesearch for steps, and after each
// step its monitor decides what happens next.
package sqp

import (
	"github.com/minconnlp/minconnlp-tui/engine/internal/linesearch"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
)

// iterate takes one iteration, or evaluates the start. If the solve ends, it leaves
// the reason in the Outcome.
func (l *Loop) iterate() {
	if !l.move() { // steps 6 and 7 of docs/method.md
		return
	}
	l.Iteration++
	l.rescale()
	l.plan() // steps 1 to 5
	l.Best.consider(l.situation())
	if l.interrupted() {
		l.Iteration = max(l.Iteration-1, 0) // it was never reported
		return
	}
	decision := l.decide()
	if l.carryOut(&decision); decision.action == confirmDifferences {
		decision = l.monitor.confirm(l.situation())
		l.carryOut(&decision)
	}
	l.observer.Iterated()
	l.enforceLimits()
}

func (l *Loop) decide() decision {
	if l.barrier != nil {
		return l.decideOnBarrier()
	}
	return l.monitor.decide(l.situation())
}

// plan works out the step from the present point.
func (l *Loop) plan() {
	if l.barrier != nil {
		l.readBarrier()
		return
	}
	l.choosePhase()
	l.Scaling.ScaleObjective(&l.At.Point)
	request := &l.request
	request.Overfull = l.Selection.propose(request.WorkingSet, &l.At, &l.Scaling, &l.Options, l.Iteration == 0)
	request.Feasibility, request.Penalty, request.Quadratic = l.Phase.Feasibility, l.Phase.Penalty, l.Phase.Quadratic
	if !l.solveGaussNewton() {
		l.prepareHessian(request.WorkingSet)
		l.solveSubproblem()
	}
	l.At.Assign(l.At.Problem, l.Direction.Estimates, l.Direction.Active)
	if candidate := l.Candidate(); candidate.NoObjective() && !l.Phase.Feasibility {
		clear(l.At.Multipliers) // the QP's come from B alone
	}
	l.Phase.followPenalty(&l.Direction, &l.Options)
	if !l.Phase.Feasibility {
		linesearch.UpdateWeights(l.Weights, &l.Direction, &l.Scaling, l.Step.Length > 0 && l.Progress.Idle == 0)
	}
	merit := l.Merit()
	l.DirectionalDerivative = merit.PredictedChange(&l.At, l.Direction.Step)
	l.measure()
}

func (l *Loop) measure() {
	candidate := l.Candidate()
	l.Measures = candidate.Measure()
	l.Selection.followError(l.Measures.Error, &l.Options)
}

func (l *Loop) solveSubproblem() {
	if l.qp.SolveEqualityQP(&l.request, &l.Direction); l.Direction.Reason != "" {
		l.qp.SolveElasticQP(&l.request, &l.Direction)
	}
}

// move gets to the iteration's point, and reports whether the solve goes on.
func (l *Loop) move() bool {
	copy(l.Previous, l.At.WorkingSet)
	l.Step, l.Search.Trials = Step{Kind: NoStep, Update: subproblem.NoUpdate}, l.Search.Trials[:0]
	if l.Iteration < 0 {
		return l.start()
	}
	if l.Stale {
		l.followOptions()
	}
	if l.enforceLimits(); l.Outcome.Status != nlp.Running {
		return false
	}
	switch l.barrierErr, l.barrierRestores = nil, false; {
	case l.Jump.Kind != "":
		if l.jump(); l.barrier != nil && l.Step.Length > 0 {
			l.barrier.Forget(!l.Step.Feasibility)
		}
	case l.barrier != nil:
		l.takeBarrierStep()
	case l.searchLine():
		l.updateHessian()
	}
	return l.Outcome.Status == nlp.Running && (l.Step.Length > 0 || !l.interrupted())
}
