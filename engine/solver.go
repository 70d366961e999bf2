package engine

import (
	"context"
	"errors"
	"time"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/sqp"
)

// Solver is a solve in progress. It is a deterministic state machine: logging,
// pausing and the number of threads change none of its iterates. Its methods
// are for one goroutine at a time.
type Solver struct {
	loop    *sqp.Loop
	options Options
	log     reporter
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
	program, err := problem.program()
	if err != nil {
		return nil, err
	}
	if c.options.backEnd, err = chooseBackEnd(program, new(c.options.asChosen()), c.options.settings); err != nil {
		return nil, err
	}
	s, err := newSolver(problem.Name, program, &c)
	if err != nil {
		return nil, err
	}
	s.loop.Elapsed = time.Since(began)
	return s, nil
}

func newSolver(name string, program *nlp.Problem, c *configuration) (*Solver, error) {
	if err := moveStart(program, c.warm); err != nil {
		return nil, err
	}
	s := &Solver{loop: newLoop(program, c.options.values()), options: c.options}
	if err := supports(s.loop, &s.loop.Options); err != nil {
		return nil, err
	}
	warmStart(s.loop, c.warm)
	s.log.connect(s, name, c.handler)
	return s, nil
}

// Step takes one iteration and reports whether more remain. The first call
// evaluates the start, which is iteration 0. A cancelled ctx ends the solve as
// interrupted, until a call with a live one takes it up again. A panic in a
// problem's function ends it as an evaluation error.
func (s *Solver) Step(ctx context.Context) bool {
	s.log.ctx = ctx
	defer func() { s.log.ctx = context.Background() }()
	if !s.loop.Advance(ctx) {
		return false
	}
	more := s.loop.Outcome.Status == nlp.Running
	if !more {
		s.log.finished()
	}
	return more
}

// Options returns the options in force.
func (s *Solver) Options() Options { return s.options }

// Set changes settings, or the [Logger], from the next iteration on. It logs
// each setting that changes, and a change reopens a solve that has ended.
func (s *Solver) Set(options ...Option) error {
	c := configuration{options: s.options, handler: s.log.handler}
	if err := c.add(options); err != nil {
		return err
	}
	if c.warm != nil {
		return errors.New("a warm start must be given to New or Solve")
	}
	old := s.options
	if c.options.backEnd = old.backEnd; c.options.asChosen().LinearAlgebra != old.asChosen().LinearAlgebra {
		var err error
		if c.options.backEnd, err = chooseBackEnd(s.loop.At.Problem, new(c.options.asChosen()), c.options.settings); err != nil {
			return err
		}
	}
	values := c.options.values()
	if err := supports(s.loop, &values); err != nil {
		return err
	}
	s.options = c.options
	s.log.connect(s, s.log.name, c.handler)
	s.log.optionChanges(old)
	s.loop.SetOptions(values)
	return nil
}

// Clone returns an independent solver with the same logger, which continues bit
// for bit as s would. It takes O(n²) time and memory on the dense path, and on the
// sparse one as much as the problem has nonzeros.
func (s *Solver) Clone() *Solver {
	c := &Solver{loop: s.loop.Clone(), options: s.options}
	c.log.connect(c, s.log.name, s.log.handler)
	return c
}
