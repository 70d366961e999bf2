package session

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/studies"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems"
)

// Restart solves again, at full speed and with the current options, from the point of
// iteration k. Unlike a fork, it forgets all that the solver had learnt.
func (s *Session) Restart(k int) error {
	old := s.Run
	switch {
	case old.Subject.Inert != nil:
		return old.Subject.Inert
	case k < 0:
		return errors.New("the run has no point to restart from")
	}
	x := old.Point(k)
	if x == nil {
		return fmt.Errorf("the point of iteration %d is not loaded; go to that iteration first", k)
	}
	subject := old.Subject.StartingAt(x)
	if err := subject.Check(); err != nil {
		return err
	}
	s.begin(subject, old.choices(len(old.Frames)), fmt.Sprintf("restart of %d at %d", old.Number, k), fullSpeed)
	old.pending = nil
	return nil
}

// Point returns the variables at iteration k, or nil if they are not at hand.
func (r *Run) Point(k int) []float64 {
	if detail := r.Moment(k).Detail; detail != nil {
		return detail.X
	}
	if r.Finished != nil && k == r.Best() {
		return r.Finished.Result.X
	}
	return nil
}

// Best returns the iteration of a finished run's result, which after a failure
// need not be the last. Of another run it returns the feasible iteration with the
// best objective or, without one, the least violated. It is -1 if there is none.
func (r *Run) Best() int {
	if r.Last() < 0 {
		return -1
	}
	var rank func(*Frame) (first, second float64)
	if r.Finished != nil {
		result := r.Finished.Result
		rank = func(f *Frame) (float64, float64) {
			return math.Abs(f.Objective - result.Objective), math.Abs(f.Violation - result.Violation)
		}
	} else {
		allowed, sense := engine.ViolationBound.Get(r.Options()), 1.0
		if r.Subject.Outline.Maximize {
			sense = -1
		}
		rank = func(f *Frame) (float64, float64) { return max(f.Violation, allowed), sense * f.Objective }
	}
	best, bestFirst, bestSecond := r.Last(), math.Inf(1), math.Inf(1)
	for k, frame := range slices.Backward(r.Frames) {
		if first, second := rank(frame); !math.IsNaN(second) && (first < bestFirst || first == bestFirst && second < bestSecond) {
			best, bestFirst, bestSecond = k, first, second
		}
	}
	return best
}

// StartingAt returns the subject with another start. A session log has it in the run's outline.
func (s *Subject) StartingAt(x []float64) *Subject {
	moved := *s
	moved.restarted, moved.extras = true, nil // a warm start would override it
	moved.Outline.Variables, moved.File.Variables = slices.Clone(s.Outline.Variables), slices.Clone(s.File.Variables)
	for j, start := range x {
		if moved.Outline.Variables[j].Start = start; s.Inert == nil {
			moved.File.Variables[j].Start = start
		}
	}
	return &moved
}

func startOf(problem engine.Outline) []float64 {
	x := make([]float64, len(problem.Variables))
	for j, v := range problem.Variables {
		x[j] = v.Start
	}
	return x
}

// carryStart gives an edit of a restarted subject that start too, but where the edit is of the start itself.
func (s *Subject) carryStart(edited *Subject, name string) *Subject {
	if !s.restarted || len(s.Outline.Variables) != len(edited.Outline.Variables) {
		return edited
	}
	x := startOf(s.Outline)
	if variable, ofStart := strings.CutSuffix(name, ".start"); ofStart {
		for j, v := range edited.Outline.Variables {
			if rest, ok := strings.CutPrefix(v.Name, variable); ok && (rest == "" || rest[0] == '[') {
				x[j] = v.Start
			}
		}
	}
	return edited.StartingAt(x)
}

// sourceWithStart returns the subject's source, with the start of a restart among its overrides.
func (s *Subject) sourceWithStart() (problems.Source, error) {
	const mostStarts = 10_000 // each override is a search among the variables
	switch {
	case s.Source == nil:
		return problems.Source{}, errors.New("a problem written in Go has no problem file")
	case !s.restarted:
		return *s.Source, nil
	case len(s.Outline.Variables) > mostStarts:
		return problems.Source{}, fmt.Errorf("a problem file takes the start of at most %s; export the solution", wording.Count(mostStarts, "variable"))
	}
	source := *s.Source
	source.Overrides = slices.Clone(source.Overrides)
	for _, v := range s.Outline.Variables {
		source.Overrides = append(source.Overrides, problems.Assignment{Name: v.Name + ".start", Value: studies.Exact(v.Start)})
	}
	return source, nil
}
