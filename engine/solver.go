package engine

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"slices"
	"time"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
)

// Solver is a solve in progress. It is a deterministic state machine: logging,
// pausing and the number of threads change none of its iterates. Its methods
// are for one goroutine at a time.
type Solver struct {
	problem      Problem
	n, m         int
	lower, upper []float64 // by limit
	functions    functions

	options Options
	opt     optionValues
	handler slog.Handler

	st   state
	work workspace

	// These last for one call of Step.
	ctx      context.Context //nolint:containedctx // long subproblems poll it through a callback
	deadline time.Time
	panicked *failure
}

// Solve runs a solver to its end. The error is nil exactly when the status
// claims a solution; otherwise the result describes the best point reached. If
// the problem or an option is invalid, the result's Status is empty.
func Solve(ctx context.Context, problem Problem, options ...Option) (Result, error) {
	s, err := New(problem, options...)
	if err != nil {
		return Result{}, err
	}
	for s.Step(ctx) {
	}
	return s.Result()
}

// New checks the problem and the options, and returns a solver that has not
// evaluated or logged anything yet.
func New(problem Problem, options ...Option) (*Solver, error) {
	began := time.Now()
	c, err := configure(options)
	if err != nil {
		return nil, err
	}
	s, err := newSolver(&problem, &c)
	if err != nil {
		return nil, err
	}
	for j, v := range problem.Variables {
		s.st.At.X[j] = clamp(v.Start, s.lower[j], s.upper[j])
	}
	s.st.At.F = math.NaN()
	fill(s.st.At.C, math.NaN())
	s.st.Differences = s.opt.differentiation
	if err := s.acceptWarmStart(c.warm); err != nil {
		return nil, err
	}
	s.connect()
	s.st.Elapsed = time.Since(began)
	return s, nil
}

// newSolver returns a solver with its memory, and a state that is still blank.
func newSolver(problem *Problem, c *configuration) (*Solver, error) {
	if err := problem.validate(); err != nil {
		return nil, err
	}
	n, m := len(problem.Variables), len(problem.Constraints)
	s := new(Solver)
	s.problem, s.n, s.m, s.options, s.opt, s.handler = *problem, n, m, c.options, c.options.values(), c.handler
	// The caller may go on to change these for another solve.
	s.problem.Variables, s.problem.Constraints = slices.Clone(problem.Variables), slices.Clone(problem.Constraints)
	if err := s.functions.prepare(&s.problem); err != nil {
		return nil, err
	}
	if err := s.supports(&s.opt); err != nil {
		return nil, err
	}
	entries := len(s.functions.structure.Columns)
	pool := make(dense.Pool, 2*(n+m)+workspaceRoom(n, m, entries)+stateRoom(n, m, entries))
	s.lower, s.upper = pool.Take(n+m), pool.Take(n+m)
	for j := range problem.Variables {
		bounds := problem.Variables[j].Bounds
		s.lower[j], s.upper[j] = bounds.Min(), bounds.Max()
	}
	for i := range problem.Constraints {
		limits := problem.Constraints[i].Limits
		s.lower[n+i], s.upper[n+i] = limits.Min(), limits.Max()
	}
	s.work.allocate(n, m, entries, &pool)
	s.st.allocate(n, m, entries, &pool)
	return s, nil
}

// connect points the subproblem at the state's derivatives.
func (s *Solver) connect() {
	sub := &s.work.sub
	sub.Rows.Start, sub.Rows.Columns = s.functions.structure.RowStart, s.functions.structure.Columns
	sub.Rows.Values = s.st.Jacobian
	sub.Control.Stop = s.stopped
	if sub.Linear = s.functions.structure.Linear; s.differenced() {
		sub.Linear = nil // differences of a linear function are not quite constant
	}
}

func (s *Solver) supports(opt *optionValues) error {
	if opt.hessian == ExactHessian && s.functions.second == nil {
		return errors.New("option hessian = exact needs second derivatives, which this problem does not have")
	}
	return nil
}

// Step takes one iteration and reports whether more remain. The first call
// evaluates the start, which is iteration 0. A cancelled ctx ends the solve as
// interrupted, until a call with a live one takes it up again. A panic in a
// problem's function ends it as an evaluation error.
func (s *Solver) Step(ctx context.Context) bool {
	if s.st.Outcome.Status == StatusInterrupted && ctx.Err() == nil {
		s.st.Outcome = outcome{}
	}
	if s.st.Outcome.Status != "" {
		return false
	}
	began := time.Now()
	s.ctx, s.deadline = ctx, time.Time{}
	if s.opt.maxTime > 0 {
		s.deadline = began.Add(s.opt.maxTime - s.st.Elapsed)
	}
	s.guardedIteration()
	s.st.Elapsed += time.Since(began)
	more := s.st.Outcome.Status == ""
	if !more {
		s.logFinished()
	}
	s.ctx, s.deadline = nil, time.Time{}
	return more
}

// guardedIteration keeps a fault of the solver itself from taking the caller,
// and the best point, with it.
func (s *Solver) guardedIteration() {
	defer func() {
		if cause := recover(); cause != nil {
			s.end(StatusFailed, ErrTerminationCriteriaNotSatisfied,
				fmt.Sprintf("The solver failed internally (%v). Please report this, with the problem.", cause))
		}
	}()
	s.iterate()
}

// stopped reports whether work should end at once. Long loops poll it.
func (s *Solver) stopped() bool {
	return s.panicked != nil || s.ctx != nil && s.ctx.Err() != nil || !s.deadline.IsZero() && time.Until(s.deadline) <= 0
}

// Options returns the options in force.
func (s *Solver) Options() Options { return s.options }

// Set changes settings, or the [Logger], from the next iteration on. It logs
// each setting that changes, and a change reopens a solve that has ended.
func (s *Solver) Set(options ...Option) error {
	c := configuration{options: s.options, handler: s.handler}
	if err := c.add(options); err != nil {
		return err
	}
	if c.warm != nil {
		return errors.New("a warm start must be given to New or Solve")
	}
	opt := c.options.values()
	if err := s.supports(&opt); err != nil {
		return err
	}
	old, oldOptions := s.opt, s.options
	s.options, s.opt, s.handler = c.options, opt, c.handler
	s.logOptionChanges(oldOptions)
	if opt == old {
		return nil
	}
	if opt.differentiation != old.differentiation {
		s.st.Differences = opt.differentiation
		s.connect()
	}
	// Limits and threads do not steer the method, so they leave the plan alone.
	old.maxIterations, old.maxTime, old.threads = opt.maxIterations, opt.maxTime, opt.threads
	s.st.Stale = s.st.Stale || opt != old || s.st.Outcome.Status != "" && s.st.Outcome.Status != StatusIterationLimit
	s.st.Outcome, s.panicked = outcome{}, nil
	return nil
}
