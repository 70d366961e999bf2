package nlp

// Status says how a solve ended. The engine's type of this name describes the values.
type Status string

// The statuses.
const (
	Running         Status = ""
	Optimal         Status = "optimal"
	Acceptable      Status = "acceptable"
	Infeasible      Status = "infeasible"
	Unbounded       Status = "unbounded"
	EvaluationError Status = "evaluation-error"
	IterationLimit  Status = "iteration-limit"
	TimeLimit       Status = "time-limit"
	Interrupted     Status = "interrupted"
	Failed          Status = "failed"
)

// Solved reports whether the status claims a solution.
func (s Status) Solved() bool { return s == Optimal || s == Acceptable }

// Cause is the text of the engine's error that a solve ends with.
type Cause string

// The causes.
const (
	ObjectiveEvaluation             Cause = "ObjectiveEvaluation"
	ConstraintEvaluation            Cause = "ConstraintEvaluation"
	BadInitialGuess                 Cause = "BadInitialGuess"
	PenaltyFunctionPointInfeasible  Cause = "PenaltyFunctionPointInfeasible"
	QPInfeasible                    Cause = "QPInfeasible"
	WorkingSetSingular              Cause = "WorkingSetSingular"
	LinearlyDependentGradients      Cause = "LinearlyDependentGradients"
	NoAcceptableStepsize            Cause = "NoAcceptableStepsize"
	Singular                        Cause = "Singular"
	IllConditioned                  Cause = "IllConditioned"
	LimitingAccuracy                Cause = "LimitingAccuracy"
	TerminationCriteriaNotSatisfied Cause = "TerminationCriteriaNotSatisfied"
	TooManyIterations               Cause = "TooManyIterations"
	TooMuchTime                     Cause = "TooMuchTime"
	TooMuchMemory                   Cause = "TooMuchMemory"
	ObjectiveUnbounded              Cause = "Unbounded"
)

// Outcome says how a solve ended. Its zero value says that it has not.
type Outcome struct {
	Status    Status
	Criterion int // 10, 11 or 12, if the status claims a solution
	Cause     Cause
	Message   string
}

// EvaluationFailure returns the outcome of a function that cannot be evaluated.
func EvaluationFailure(row int, message string) *Outcome {
	if row == ObjectiveRow {
		return &Outcome{Status: EvaluationError, Cause: ObjectiveEvaluation, Message: message}
	}
	return &Outcome{Status: EvaluationError, Cause: ConstraintEvaluation, Message: message}
}
