package engine

import "errors"

// The ways in which a solve fails, for [errors.Is]. Each one's text is the name in
// [Result.Error]; the error that a solve returns wraps it, and gives the cause and
// what to try. That of a cancelled solve wraps the context's error.
var (
	// The objective, or a constraint, has no value or no derivative at the current point.
	ErrObjectiveEvaluation  = errors.New("ObjectiveEvaluation")
	ErrConstraintEvaluation = errors.New("ConstraintEvaluation")
	// The feasibility phase ended at an infeasible point.
	ErrBadInitialGuess = errors.New("BadInitialGuess")
	// The penalty function is stationary at an infeasible point.
	ErrPenaltyFunctionPointInfeasible = errors.New("PenaltyFunctionPointInfeasible")
	// The regularised QP appears infeasible.
	ErrQPInfeasible = errors.New("QPInfeasible")
	// The working set became singular inside the regularised QP.
	ErrWorkingSetSingular = errors.New("WorkingSetSingular")
	// The working set's gradients are dependent, and that ended the run.
	ErrLinearlyDependentGradients = errors.New("LinearlyDependentGradients")
	// No step length between the smallest and the largest allowed was accepted.
	ErrNoAcceptableStepsize = errors.New("NoAcceptableStepsize")
	// The problem is singular; singular or ill-conditioned; singular and at the limit of its accuracy.
	ErrSingular         = errors.New("Singular")
	ErrIllConditioned   = errors.New("IllConditioned")
	ErrLimitingAccuracy = errors.New("LimitingAccuracy")
	// The run stalled with none of the criteria 10, 11 and 12 holding.
	ErrTerminationCriteriaNotSatisfied = errors.New("TerminationCriteriaNotSatisfied")
	// A limit was reached.
	ErrTooManyIterations = errors.New("TooManyIterations")
	ErrTooMuchTime       = errors.New("TooMuchTime")
	// The objective improves without limit among the feasible points.
	ErrUnbounded = errors.New("Unbounded")
)

// failure is one of the errors above, with its cause in the user's names.
type failure struct {
	kind    error
	message string
}

func (f *failure) Error() string { return f.message }
func (f *failure) Unwrap() error { return f.kind }
