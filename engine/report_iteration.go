package engine

import (
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/linesearch"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/sqp"
)

func iterationOf(l *sqp.Loop) Iteration {
	members := 0
	for _, side := range l.At.WorkingSet {
		if side != nlp.Inactive {
			members++
		}
	}
	return Iteration{
		Number: l.Iteration, Objective: l.At.Signed(l.At.F), Violation: l.Measures.Violation.Value,
		Stationarity: l.Measures.Stationarity.Value, WorkingSet: members,
		Step: StepKind(l.Step.Kind), Feasibility: l.Step.Feasibility, StepLength: l.Step.Length, Evaluations: Evaluations(l.Evaluator.Counts),
	}
}

func figuresOf(l *sqp.Loop) Figures {
	step := &l.Step
	f := Figures{
		Number: l.Iteration, Reason: StepReason(step.Direction.Reason), Released: step.Direction.Dropped, DirectionNorm: step.Direction.Length,
		PenaltyBefore: step.Scale * step.Before, Slope: step.Scale * step.DirectionalDerivative, Armijo: linesearch.Armijo, Penalty: step.Scale * step.After,
		Corrected: step.Corrected, Cuts: step.Cuts, Undefined: step.Undefined, Update: UpdateKind(step.Update),
		ObjectiveScale: l.Scaling.Objective, Threshold: l.Selection.Threshold, NegativeMultiplier: 0 - l.Measures.Multipliers.Value,
		Changes: changesOf(l),
	}
	if l.Options.LinearAlgebra == nlp.Sparse {
		f.Armijo = 0
	}
	f.GradientCondition, f.MatrixCondition = l.Subproblem.Condition(&l.Scaling)
	f.Criterion, f.Checks = checksOf(l)
	if merit := l.Merit(); step.Kind == sqp.NoStep {
		f.Penalty = merit.Scale() * merit.Value(&l.At.Point)
		f.PenaltyBefore = f.Penalty
	}
	return f
}

// checksOf returns whichever of criteria 10 and 11 is nearer to holding, and its conditions.
func checksOf(l *sqp.Loop) (criterion int, checks []Check) {
	ms, conditions := &l.Measures, [...]Condition{ConditionViolation, ConditionMultipliers, ConditionStationarity, ConditionComplementarity, ConditionScaled, ConditionNewton}
	if criterion = 10; !ms.Complementarity.Met() && ms.Correction.Ratio() < ms.Complementarity.Ratio() {
		criterion, conditions[3] = 11, ConditionCorrection
	}
	for k, check := range ms.Checks(criterion) {
		if k < 4 || l.Options.Certifies() {
			checks = append(checks, Check{conditions[k], check.Value, check.Limit})
		}
	}
	return criterion, checks
}

// changesOf lists what has entered and left the working set in this iteration.
func changesOf(l *sqp.Loop) (changes []Change) {
	at := &l.At
	for k, side := range at.WorkingSet {
		old := l.Previous[k]
		if l.Iteration == 0 {
			old = nlp.Inactive
		}
		if side == old {
			continue
		}
		near, distance := l.Selection.NearSide(at, &l.Scaling, k)
		if old != nlp.Inactive {
			cause := CauseFar
			if near == old {
				cause = CauseMultiplier
			}
			changes = append(changes, Change{refOf(at.Problem, at.Ref(k, old)), false, cause})
		}
		if side != nlp.Inactive {
			cause := CauseHit
			switch {
			case at.IsEquality(k):
				cause = CauseEquality
			case near == side && distance < -l.Options.ViolationBound:
				cause = CauseViolated
			case l.Selection.Near[k] == side, l.Iteration == 0:
				cause = CauseNear
			}
			changes = append(changes, Change{refOf(at.Problem, at.Ref(k, side)), true, cause})
		}
	}
	return changes
}

func detailOf(l *sqp.Loop) Detail {
	at, n := &l.At, l.At.N
	multipliers, gradient := signed(at.Problem, at.Multipliers), at.Gradient
	if candidate := l.Candidate(); l.Phase.Feasibility {
		clear(multipliers)
	} else {
		gradient = candidate.LagrangianGradient()
	}
	d := Detail{
		Number: l.Iteration, X: slices.Clone(at.X), LagrangianGradient: signed(at.Problem, gradient),
		BoundMultipliers: multipliers[:n:n], Values: slices.Clone(at.C), Multipliers: multipliers[n:],
	}
	for _, t := range l.Search.Trials {
		d.Trials = append(d.Trials, Trial{t.Length, l.Step.Scale * t.Merit, t.Violation, t.Corrected, TrialOutcome(t.Outcome)})
	}
	d.WorkingSet = slices.Grow(d.WorkingSet, iterationOf(l).WorkingSet)
	for k, side := range at.WorkingSet {
		if side == nlp.Inactive {
			continue
		}
		member := Member{
			Ref: refOf(at.Problem, at.Ref(k, side)), Residual: at.Distance(k, side), Multiplier: multipliers[k],
			Dependent: l.Direction.Active[k] == nlp.Inactive,
		}
		if i := k - n; i >= 0 && l.Phase.Feasibility {
			member.Weight = l.Scaling.Row[i]
		} else if i >= 0 {
			member.Weight = l.Weights[i] * l.Scaling.Objective
		}
		d.WorkingSet = append(d.WorkingSet, member)
	}
	return d
}
