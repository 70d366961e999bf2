package study

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// solve runs a solver to its end. A problem that it will not start on is a
// failure like any other, without a solver.
func solve(ctx context.Context, problem engine.Problem, options ...engine.Option) (engine.Result, *engine.Solver) {
	solver, err := engine.New(problem, options...)
	if err != nil {
		return failure(err), nil
	}
	for solver.Step(ctx) {
	}
	result, _ := solver.Result() // the result tells of the error
	return result, solver
}

// failure is the result of a run that could not be made.
func failure(cause error) engine.Result {
	return engine.Result{Status: engine.StatusFailed, Message: cause.Error(), Objective: math.NaN(), Violation: math.NaN()}
}

// withoutMatrix returns a result without what it carries for a warm start, which
// can take memory of the order of n².
func withoutMatrix(r engine.Result) engine.Result {
	return engine.Result{
		Status: r.Status, Termination: r.Termination, Error: r.Error, Message: r.Message,
		Objective: r.Objective, Violation: r.Violation, Iterations: r.Iterations, Elapsed: r.Elapsed, Evaluations: r.Evaluations,
		X: r.X, BoundMultipliers: r.BoundMultipliers, Values: r.Values, Residuals: r.Residuals, Multipliers: r.Multipliers, Binding: r.Binding,
	}
}

// StartingAt returns the problem with another start, or as it is if that is nil.
func StartingAt(problem engine.Problem, start []float64) engine.Problem {
	problem.Variables = slices.Clone(problem.Variables)
	for j, x := range start {
		problem.Variables[j].Start = x
	}
	return problem
}

// ranking orders the results of one problem.
type ranking struct {
	maximize       bool
	violationBound float64
}

func newRanking(problem engine.Problem, options engine.Options) ranking {
	return ranking{problem.Maximize, engine.ViolationBound.Get(options)}
}

// cost is the objective as something to minimise.
func (r ranking) cost(objective float64) float64 {
	if r.maximize {
		return -objective
	}
	return objective
}

// The classes of result, best first.
const (
	certified = iota
	feasible
	locallyInfeasible // which says more than a stall does
	violated
	undefined
)

func (r ranking) class(result engine.Result) (class int, figure float64) {
	switch {
	case result.Status.Solved():
		return certified, r.cost(result.Objective)
	case math.IsNaN(result.Objective) || math.IsNaN(result.Violation):
		return undefined, 0
	case result.Status == engine.StatusInfeasible:
		return locallyInfeasible, result.Violation
	case result.Violation <= r.violationBound || result.Status == engine.StatusUnbounded:
		return feasible, r.cost(result.Objective)
	}
	return violated, result.Violation
}

// compare is negative if a is the better result.
func (r ranking) compare(a, b engine.Result) int {
	classA, figureA := r.class(a)
	classB, figureB := r.class(b)
	return cmp.Or(cmp.Compare(classA, classB), cmp.Compare(figureA, figureB))
}

// beats reports whether a result's point is feasible, and clearly better than an objective.
func (r ranking) beats(result engine.Result, objective float64) bool {
	class, cost := r.class(result)
	return class <= feasible && cost < r.cost(objective)-sameObjective*max(1, math.Abs(objective))
}
