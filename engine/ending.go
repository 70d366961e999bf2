package engine

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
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
			fmt.Sprintf("The limit of %s was reached%s. Raise max-iterations, or start from this point.", iterations(s.opt.maxIterations), s.standing()))
	}
}

// standing says what keeps the present point from being a solution.
func (s *Solver) standing() string {
	ms := &s.st.Measures
	if !ms.Violation.met() {
		return fmt.Sprintf(" with a violation of %.2g at the last point, most of it in %s", ms.Violation.Value, s.problem.constraintName(s.mostViolated()))
	}
	s.lagrangianGradient(s.work.residual, s.st.Multipliers)
	steepest := 0
	for j, g := range s.work.residual {
		if math.Abs(g)*s.unit(j) > math.Abs(s.work.residual[steepest])*s.unit(steepest) {
			steepest = j
		}
	}
	return fmt.Sprintf(" with ‖∇L‖ = %.2g at the last point, steepest along %s", ms.Stationarity.Value, s.problem.variableName(steepest))
}

func (s *Solver) mostViolated() (worst int) {
	for i, c := range s.st.At.C {
		if s.violation(i, c) > s.violation(worst, s.st.At.C[worst]) {
			worst = i
		}
	}
	return worst
}
