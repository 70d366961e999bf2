package engine

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/qp"
)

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

// Result returns the outcome of the solve, or the best point so far if it has
// not ended. The error is nil exactly when the status claims a solution.
func (s *Solver) Result() (Result, error) {
	st := &s.st
	best, end := st.Best, st.Outcome
	if !best.Taken {
		best.At = st.At
	}
	if end.Status == "" {
		end = outcome{Status: StatusInterrupted, Error: context.Canceled.Error(), Message: "The solve has not ended."}
	}
	pool := make(dense.Pool, 2*s.n+3*s.m)
	r := Result{
		Status: end.Status, Termination: end.Termination, Error: end.Error, Message: end.Message,
		Objective: s.signed(best.At.F), Violation: s.totalViolation(best.At.C),
		Iterations: max(st.Iteration, 0), Elapsed: st.Elapsed, Evaluations: st.Evaluations,
		X: pool.Take(s.n), BoundMultipliers: pool.Take(s.n),
		Values: pool.Take(s.m), Residuals: pool.Take(s.m), Multipliers: pool.Take(s.m), Binding: make([]bool, s.m),
		warm: s.warmStart(),
	}
	copy(r.X, best.At.X)
	copy(r.Values, best.At.C)
	s.storeSigned(r.BoundMultipliers, best.Multipliers[:s.n])
	s.storeSigned(r.Multipliers, best.Multipliers[s.n:])
	for i, c := range best.At.C {
		r.Residuals[i] = s.residual(s.n+i, c)
		r.Binding[i] = best.Members[s.n+i] != qp.Loose && (end.Status.Solved() || r.Residuals[i] <= 0 || s.isEquality(s.n+i)) ||
			math.Abs(r.Residuals[i]) <= s.opt.violationBound*min(1, st.Scales.Peak[i])
	}
	if end.Status.Solved() {
		return r, nil
	}
	if end.Status == StatusInterrupted {
		r.Error = ""
	}
	return r, &failure{failureKind(end.Error), end.Message}
}

// signed turns an objective, a multiplier or a derivative to the user's sense.
func (s *Solver) signed(v float64) float64 {
	if v == 0 {
		return 0 // never -0
	}
	return s.functions.sense() * v
}

func (s *Solver) storeSigned(dst, values []float64) []float64 {
	dst = slices.Grow(dst[:0], len(values))[:len(values)]
	for k, v := range values {
		dst[k] = s.signed(v)
	}
	return dst
}

func (s *Solver) residual(limit int, value float64) float64 {
	if s.isEquality(limit) {
		return value - s.lower[limit]
	}
	return min(value-s.lower[limit], s.upper[limit]-value)
}
