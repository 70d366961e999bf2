package engine

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/sqp"
)

// Status says how a solve ended.
type Status string

// The statuses. Only the first two claim a solution.
const (
	StatusOptimal         Status = "optimal"    // criterion 10 or 11 holds, and the point is a local minimum
	StatusAcceptable      Status = "acceptable" // criterion 12: a local minimum to fewer digits, or at a kink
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
// binding bound or right-hand side, whether the objective is minimised or maximised.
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
	// Residuals holds each constraint's distance to its nearer bound, negative
	// where it is violated. An equality's is its value minus its right-hand side.
	Residuals   []float64 `json:"residuals"`
	Multipliers []float64 `json:"multipliers"`
	Binding     []bool    `json:"binding"`

	warm *sqp.Memory
}

// Result returns the outcome of the solve, or the best point so far if it has
// not ended. The error is nil exactly when the status claims a solution.
func (s *Solver) Result() (Result, error) {
	result, err := resultOf(s.loop)
	result.warm = s.loop.Learnt()
	return result, err
}

func resultOf(l *sqp.Loop) (Result, error) {
	p, best, end := l.At.Problem, l.Best, l.Outcome
	if !best.Taken {
		best.Point = l.At.Point
	}
	if end.Status == nlp.Running {
		end = nlp.Outcome{Status: nlp.Interrupted, Cause: nlp.Cause(context.Canceled.Error()), Message: "The solve has not ended."}
	}
	multipliers := signed(p, best.Multipliers)
	r := Result{
		Status: Status(end.Status), Termination: end.Criterion, Error: string(end.Cause), Message: end.Message,
		Objective: p.Signed(best.F), Violation: p.TotalViolation(best.C),
		Iterations: max(l.Iteration, 0), Elapsed: l.Elapsed, Evaluations: Evaluations(l.Evaluator.Counts),
		X: slices.Clone(best.X), BoundMultipliers: multipliers[:p.N:p.N],
		Values: slices.Clone(best.C), Residuals: make([]float64, p.M), Multipliers: multipliers[p.N:], Binding: make([]bool, p.M),
	}
	for i, c := range best.C {
		k := p.N + i
		r.Residuals[i] = p.Residual(k, c)
		r.Binding[i] = best.WorkingSet[k] != nlp.Inactive && (end.Status.Solved() || r.Residuals[i] <= 0 || p.IsEquality(k)) ||
			math.Abs(r.Residuals[i]) <= l.Options.ViolationBound*min(1, l.Scaling.LargestRowNorm[i])
	}
	if end.Status.Solved() {
		return r, nil
	}
	if end.Status == nlp.Interrupted {
		r.Error = ""
	}
	return r, failureOf(end)
}
