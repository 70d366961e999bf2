package engine

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
)

// failureKinds lists the errors that a solve can end with.
var failureKinds = []error{
	ErrObjectiveEvaluation, ErrConstraintEvaluation, ErrBadInitialGuess, ErrPenaltyFunctionPointInfeasible,
	ErrQPInfeasible, ErrWorkingSetSingular, ErrLinearlyDependentGradients, ErrNoAcceptableStepsize, ErrSingular,
	ErrIllConditioned, ErrLimitingAccuracy, ErrTerminationCriteriaNotSatisfied, ErrTooManyIterations, ErrTooMuchTime,
	ErrUnbounded, context.Canceled, context.DeadlineExceeded,
}

func failureKind(name string) error {
	if k := slices.IndexFunc(failureKinds, func(kind error) bool { return kind.Error() == name }); k >= 0 {
		return failureKinds[k]
	}
	return ErrTerminationCriteriaNotSatisfied
}

func (s *Solver) end(status Status, kind error, message string) {
	s.st.Outcome = outcome{Status: status, Error: kind.Error(), Message: message}
}

func (s *Solver) succeed() {
	s.keep()
	s.st.Outcome = outcome{Status: StatusOptimal, Termination: s.criterion(), Message: "The Kuhn-Tucker conditions hold."}
	if s.st.Outcome.Termination == 11 {
		s.st.Outcome.Message = "The point is feasible and stationary, and the next correction is negligible."
	}
}

// interrupted ends the solve if it has been told to stop, and reports so.
func (s *Solver) interrupted() bool {
	if !s.stopped() {
		return false
	}
	switch err := s.ctx.Err(); {
	case s.panicked != nil:
		s.end(StatusEvaluationError, s.panicked.kind, s.panicked.message)
	case errors.Is(err, context.DeadlineExceeded):
		s.end(StatusInterrupted, context.DeadlineExceeded, "The context's deadline passed before the solve had ended.")
	case err != nil:
		s.end(StatusInterrupted, context.Canceled, "The solve was interrupted before it had ended.")
	default:
		s.end(StatusTimeLimit, ErrTooMuchTime, fmt.Sprintf("The time limit of %v was reached. Raise max-time, or start from this point.", s.opt.maxTime))
	}
	s.st.Stale, s.st.Matrix.Restart = true, identityRestart // the work in hand is half done
	return true
}

func (s *Solver) enforceLimits() {
	if s.st.Outcome.Status == "" && !s.interrupted() && s.st.Iteration >= s.opt.maxIterations {
		s.end(StatusIterationLimit, ErrTooManyIterations,
			fmt.Sprintf("The iteration limit of %d was reached%s. Raise max-iterations, or start from this point.", s.opt.maxIterations, s.standing()))
	}
}

// standing says what keeps the present point from being a solution.
func (s *Solver) standing() string {
	ms := &s.st.Measures
	if !ms.Violation.met() {
		return fmt.Sprintf(" with a violation of %.2g, most of it in %s", ms.Violation.Value, s.problem.constraintName(s.mostViolated()))
	}
	s.lagrangianGradient(s.work.residual, s.st.Multipliers)
	steepest := 0
	for j, g := range s.work.residual {
		if math.Abs(g)*s.unit(j) > math.Abs(s.work.residual[steepest])*s.unit(steepest) {
			steepest = j
		}
	}
	return fmt.Sprintf(" with ‖∇L‖ = %.2g, steepest along %s", ms.Stationarity.Value, s.problem.variableName(steepest))
}

func (s *Solver) mostViolated() (worst int) {
	for i, c := range s.st.At.C {
		if s.violation(i, c) > s.violation(worst, s.st.At.C[worst]) {
			worst = i
		}
	}
	return worst
}

// endStalled ends a solve that no remedy could get moving, with the likeliest cause.
func (s *Solver) endStalled() {
	st := &s.st
	switch settled := st.Best.Acceptable && s.tiesWithBest() && !st.Phase.Feasibility; {
	case s.interrupted():
	case settled || s.acceptable() || s.feasibleToRounding() && s.fitMultipliers(s.acceptable):
		if !s.reviseScales() && !s.leaveSaddle() {
			if !settled {
				s.keep()
			}
			st.Outcome = outcome{Status: StatusAcceptable, Termination: 12,
				Message: "No further progress is possible. The point is feasible and nearly stationary, which is typical of an ill-conditioned problem."}
		}
	case st.Plan.Failure == "" && !s.feasibleToRounding() && (st.Phase.Feasibility || st.Plan.Slack > s.scaledViolation(st.At.C)/2):
		s.endInfeasible()
	default:
		kind, cause, advice := s.stallCause()
		s.end(StatusFailed, kind, cause+s.standing()+". "+advice)
	}
}

func (s *Solver) stallCause() (kind error, cause, advice string) { //nolint:revive,staticcheck // kind is a value here, not a failure
	const rescale = "Give the variables scales or bounds, so that all numbers stay of moderate size."
	st := &s.st
	singular := st.Plan.Strain > 0.1 && st.Phase.Price > firstPrice || st.QP.Condition() > 1e6 || len(st.QP.Slacks) > 0
	switch dependent := s.dependentLimits(); {
	case st.Plan.Failure == ErrQPInfeasible.Error():
		return ErrQPInfeasible, "Rounding made the regularised QP appear infeasible", rescale
	case st.Plan.Failure != "":
		return ErrWorkingSetSingular, "The working set became singular inside the regularised QP", rescale
	case singular && st.Measures.Error < math.Sqrt(s.opt.tolerance):
		return ErrLimitingAccuracy, "The problem is singular, and the solve reached the limit of its accuracy", "The point may be good enough; a looser tolerance would accept it."
	case singular:
		return ErrSingular, "The binding constraints touch rather than cross, so they have no finite multipliers; the solve stopped",
			"Restate " + s.nameLimits(s.strainedLimits()) + ", or relax the limits a little."
	case len(dependent) > 0:
		return ErrLinearlyDependentGradients, "The working set's gradients are dependent, and the solve stopped",
			"Remove or restate " + s.nameLimits(dependent) + ", which the others imply."
	case s.work.move.length == 0 && s.work.move.cuts > 0:
		return ErrNoAcceptableStepsize, "No step length lowered the penalty function",
			"Check that the functions are smooth and the gradients right; if the functions are noisy, set function-precision."
	case s.matrixCondition() > 1e10:
		return ErrIllConditioned, "The problem is singular or ill-conditioned, and the solve stopped", rescale
	}
	return ErrTerminationCriteriaNotSatisfied, "The solve stalled", "Try a looser tolerance or another start, and check that the functions are smooth."
}

// dependentLimits returns the binding limits that the working set left out as
// combinations of others.
func (s *Solver) dependentLimits() (limits []int) {
	for limit, dependent := range s.st.QP.Dependent {
		if dependent && s.st.QP.Side[limit] == 0 && s.st.Near[limit] != 0 {
			limits = append(limits, limit)
		}
	}
	return limits
}

// strainedLimits returns the limits whose scaled multipliers are of the largest order.
func (s *Solver) strainedLimits() (limits []int) {
	largest := 0.0
	for limit, multiplier := range s.st.Multipliers {
		largest = max(largest, math.Abs(multiplier)*s.unit(limit))
	}
	for limit, multiplier := range s.st.Multipliers {
		if math.Abs(multiplier)*s.unit(limit) > 1e-3*largest {
			limits = append(limits, limit)
		}
	}
	return limits
}

// nameLimits lists limits in a sentence, constraints before bounds.
func (s *Solver) nameLimits(limits []int) string {
	outline := s.problem.Outline()
	var constraints, bounds []string
	for _, limit := range limits {
		if label := outline.Label(s.ref(limit, s.st.Members[limit])); limit < s.n {
			bounds = append(bounds, label)
		} else {
			constraints = append(constraints, label)
		}
	}
	return enumerate(append(constraints, bounds...))
}

// enumerate joins names with commas and "and", and counts those past the sixth.
func enumerate(names []string) string {
	const most = 6
	if len(names) > most {
		names = append(names[:most-1:most-1], strconv.Itoa(len(names)-most+1)+" more")
	}
	text := "the constraints"
	for k, name := range names {
		switch k {
		case 0:
			text = name
		case len(names) - 1:
			text += " and " + name
		default:
			text += ", " + name
		}
	}
	return text
}
