package engine

import "time"

// Status says how a solve ended.
type Status string

// The statuses. Only the first two claim a solution.
const (
	StatusOptimal         Status = "optimal"    // criterion 10 or 11 holds
	StatusAcceptable      Status = "acceptable" // criterion 12: feasible, nearly stationary, and no further progress
	StatusInfeasible      Status = "infeasible" // no feasible point lies near the least-violating one
	StatusUnbounded       Status = "unbounded"
	StatusEvaluationError Status = "evaluation-error"
	StatusIterationLimit  Status = "iteration-limit"
	StatusTimeLimit       Status = "time-limit"
	StatusInterrupted     Status = "interrupted" // the context was cancelled, or the solve has not ended yet
	StatusFailed          Status = "failed"
)

// Solved reports whether the status claims a solution.
func (s Status) Solved() bool { return s == StatusOptimal || s == StatusAcceptable }

// Evaluations counts the points at which values, first derivatives and second
// derivatives were computed, for whatever purpose.
type Evaluations struct {
	Objective int `json:"objective"`
	Gradient  int `json:"gradient"`
	Hessian   int `json:"hessian"`
}

// Result is the outcome of a solve. After a failure it describes the best point
// reached. Its slices follow the order of the problem's variables or constraints.
//
// A multiplier is the change of the optimal objective per unit increase of the
// binding limit, whether the objective is minimised or maximised.
type Result struct {
	Status      Status `json:"status"`
	Termination int    `json:"termination"` // the criterion that held: 10, 11 or 12; otherwise 0
	Error       string `json:"error"`       // the failure's name, such as "TooManyIterations"; or empty
	Message     string `json:"message"`     // why the solve ended and, after a failure, what to try

	Objective   float64       `json:"objective"`
	Violation   float64       `json:"violation"` // summed over the constraints
	Iterations  int           `json:"iterations"`
	Elapsed     time.Duration `json:"elapsed"` // inside New and Step; pauses do not count
	Evaluations Evaluations   `json:"evaluations"`

	X                []float64 `json:"x"`
	BoundMultipliers []float64 `json:"bound_multipliers"`

	Values []float64 `json:"values"` // of the constraints
	// Residuals holds each constraint's distance to its nearer limit, negative
	// where it is violated. An equality's is its value less its limit.
	Residuals   []float64 `json:"residuals"`
	Multipliers []float64 `json:"multipliers"`
	Binding     []bool    `json:"binding"`

	warm *warmStart
}
