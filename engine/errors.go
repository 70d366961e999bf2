package engine

import (
	"context"
	"errors"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// The ways in which a solve fails, for [errors.Is]. Each one's text is the name in
// [Result.Error]; the error that a solve returns wraps it, and gives the cause and
// what to try. That of a cancelled solve wraps the context's error.
var (
	// The objective, or a constraint, has no value or no derivative at the current point.
	ErrObjectiveEvaluation  = nlp.ErrObjectiveEvaluation
	ErrConstraintEvaluation = errors.New(string(nlp.ConstraintEvaluation))
	// The feasibility phase ended at an infeasible point.
	ErrBadInitialGuess = errors.New(string(nlp.BadInitialGuess))
	// The penalty function is stationary at an infeasible point.
	ErrPenaltyFunctionPointInfeasible = errors.New(string(nlp.PenaltyFunctionPointInfeasible))
	// The regularised QP appears infeasible.
	ErrQPInfeasible = errors.New(string(nlp.QPInfeasible))
	// The working set became singular inside the regularised QP.
	ErrWorkingSetSingular = errors.New(string(nlp.WorkingSetSingular))
	// The working set's gradients are dependent, and that ended the run.
	ErrLinearlyDependentGradients = errors.New(string(nlp.LinearlyDependentGradients))
	// No step length between the smallest and the largest allowed was accepted.
	ErrNoAcceptableStepsize = errors.New(string(nlp.NoAcceptableStepsize))
	// The problem is singular; singular or ill-conditioned; singular, and stopped by rounding errors.
	ErrSingular         = errors.New(string(nlp.Singular))
	ErrIllConditioned   = errors.New(string(nlp.IllConditioned))
	ErrLimitingAccuracy = errors.New(string(nlp.LimitingAccuracy))
	// The run stalled at a point that fails the stopping tests.
	ErrTerminationCriteriaNotSatisfied = errors.New(string(nlp.TerminationCriteriaNotSatisfied))
	// The maximum number of iterations, or the maximum time, was reached.
	ErrTooManyIterations = errors.New(string(nlp.TooManyIterations))
	ErrTooMuchTime       = errors.New(string(nlp.TooMuchTime))
	// The sparse factor would not fit in memory.
	ErrTooMuchMemory = errors.New(string(nlp.TooMuchMemory))
	// The objective improves without bound among the feasible points.
	ErrUnbounded = errors.New(string(nlp.ObjectiveUnbounded))
)

// failure is one of the errors above, with its cause in the user's names.
type failure struct {
	kind    error
	message string
}

func (f *failure) Error() string { return f.message }
func (f *failure) Unwrap() error { return f.kind }

// failureKinds lists the errors that a solve can end with.
var failureKinds = []error{
	ErrObjectiveEvaluation, ErrConstraintEvaluation, ErrBadInitialGuess, ErrPenaltyFunctionPointInfeasible,
	ErrQPInfeasible, ErrWorkingSetSingular, ErrLinearlyDependentGradients, ErrNoAcceptableStepsize, ErrSingular,
	ErrIllConditioned, ErrLimitingAccuracy, ErrTerminationCriteriaNotSatisfied, ErrTooManyIterations, ErrTooMuchTime,
	ErrTooMuchMemory, ErrUnbounded, context.Canceled, context.DeadlineExceeded,
}

func failureOf(outcome nlp.Outcome) error {
	kind := ErrTerminationCriteriaNotSatisfied
	if k := slices.IndexFunc(failureKinds, func(kind error) bool { return kind.Error() == string(outcome.Cause) }); k >= 0 {
		kind = failureKinds[k]
	}
	return &failure{kind, outcome.Message}
}
