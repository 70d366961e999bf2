package logging

import (
	"errors"
	"fmt"
	"math"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
)

// runState is what a Reader needs to check a run's next event.
type runState struct {
	run     Run
	problem *engine.Outline
	reached int // the last iteration so far
	stage   stage
}

type stage uint8

const (
	empty  stage = iota
	opened       // by a Started of its own, and without an iteration yet
	underWay
)

// admit checks that event can come next in the run.
func (s *runState) admit(event engine.Event) error {
	switch e := event.(type) {
	case Message:
		return nil
	case engine.Started:
		return s.start(&e.Problem)
	}
	if err := s.place(event); err != nil {
		return err
	}
	shape := s.shape()
	shape.event(event)
	return shape.err
}

func (s *runState) shape() shapeCheck {
	return shapeCheck{variables: len(s.problem.Variables), constraints: len(s.problem.Constraints)}
}

// place checks the iteration of an event that follows the start.
func (s *runState) place(event engine.Event) error {
	if s.problem == nil {
		return errors.New("the run has not started")
	}
	if s.stage == empty {
		s.stage = underWay // a fork that goes on from its parent's start
	}
	number := iterationOf(event)
	if number < 0 || number > math.MaxInt32 {
		return fmt.Errorf("there can be no iteration %d", number)
	}
	switch event.(type) {
	case engine.Figures, engine.Detail, engine.Matrices:
		if number > s.reached {
			return fmt.Errorf("the log has no iteration %d before it", number)
		}
	case engine.Iteration:
		// A solve that was loaded begins where it was saved.
		if resumed := s.stage == opened; !resumed && (number < s.reached || number > s.reached+1) {
			return fmt.Errorf("iteration %d follows iteration %d", number, s.reached)
		}
		s.reached, s.stage = number, underWay
	}
	return nil
}

// start allows a second beginning to a solve that ended before its iteration 0.
func (s *runState) start(problem *engine.Outline) error {
	switch {
	case s.stage == underWay, s.stage == opened && (len(problem.Variables) != len(s.problem.Variables) || len(problem.Constraints) != len(s.problem.Constraints)):
		return errors.New("the run has started already")
	case len(problem.Variables) == 0:
		return errors.New("the problem has no variables")
	}
	s.problem, s.reached, s.stage = problem, 0, opened
	return nil
}

// shapeCheck compares events with the size of their problem, and keeps the first misfit.
type shapeCheck struct {
	variables, constraints int
	err                    error
}

func (c *shapeCheck) event(event engine.Event) {
	switch e := event.(type) {
	case engine.Figures:
		for _, change := range e.Changes {
			c.ref(change.Ref)
		}
	case engine.Detail:
		c.lengths("variable", c.variables, len(e.X), len(e.LagrangianGradient), len(e.BoundMultipliers))
		c.lengths("constraint", c.constraints, len(e.Values), len(e.Multipliers))
		for _, member := range e.WorkingSet {
			c.ref(member.Ref)
		}
	case engine.Matrices:
		c.matrices(e)
	case engine.Finished:
		c.finished(e)
	}
}

func (c *shapeCheck) matrices(e engine.Matrices) {
	for _, gradient := range e.Gradients {
		c.index("constraint", c.constraints, gradient.Constraint)
		c.index("variable", c.variables, gradient.Variables...)
		c.lengths("variable", len(gradient.Variables), len(gradient.Values))
	}
	if len(e.Step)+len(e.Change) > 0 {
		c.lengths("variable", c.variables, len(e.Step), len(e.Change))
	}
	if len(e.Matrix) > 0 {
		c.lengths("variable", c.variables, len(e.Matrix))
	}
	for i, row := range e.Matrix {
		c.lengths("column", i+1, len(row))
	}
}

func (c *shapeCheck) finished(e engine.Finished) {
	r := e.Result
	c.lengths("variable", c.variables, len(r.X), len(r.BoundMultipliers))
	c.lengths("constraint", c.constraints, len(r.Values), len(r.Residuals), len(r.Multipliers), len(r.Binding))
	for _, finding := range e.Findings {
		c.index("variable", c.variables, finding.Variables...)
		for _, ref := range finding.Limits {
			c.ref(ref)
		}
		for _, bound := range finding.Relaxation {
			c.index("variable", c.variables, bound.Ref.Index)
		}
	}
}

func (c *shapeCheck) lengths(what string, want int, lengths ...int) {
	for _, length := range lengths {
		if length != want && c.err == nil {
			c.err = fmt.Errorf("it has %s for %s", wording.Count(length, "value"), wording.Count(want, what))
		}
	}
}

func (c *shapeCheck) index(what string, count int, indices ...int) {
	for _, index := range indices {
		if (index < 0 || index >= count) && c.err == nil {
			c.err = fmt.Errorf("it refers to %s %d, and the problem has %s", what, index, wording.Count(count, what))
		}
	}
}

func (c *shapeCheck) ref(ref engine.Ref) {
	if ref.Bound {
		c.index("variable", c.variables, ref.Index)
	} else {
		c.index("constraint", c.constraints, ref.Index)
	}
}
