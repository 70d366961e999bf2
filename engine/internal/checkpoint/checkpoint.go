// Package checkpoint saves a solve as text, and loads it again, in this release and all
// later ones. It trusts nothing that it reads.
package checkpoint

import (
	"context"
	"io"
	"reflect"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/sqp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
)

// Write saves a loop, and the options that the user set, each as name=value.
func Write(w io.Writer, l *sqp.Loop, options []string) error {
	h := header{describe(l.At.Problem), options}
	h.problem.Sparsity = sparsity(l.At.Problem)
	out := newStateWriter(w, l.At.N, l.At.M)
	for _, field := range slices.Concat(h.fields(), stateFields(l, l.Subproblem.Snapshot(false))) {
		out.write(field)
	}
	return out.finish()
}

func stateFields(l *sqp.Loop, snapshot subproblem.Snapshot) []savedField {
	return slices.Concat(pointFields(l), historyFields(l), planFields(l), backEndFields(snapshot))
}

// Saved is a state that has been read, and belongs to a problem of the right description.
type Saved struct {
	Options []string  // as given to Write
	Start   []float64 // of the saved solve; recovery and the verdicts look back at it
	Sparse  bool      // it was on the sparse path

	file     stateFile
	sparsity string
}

// Read reads all of r, which must have been saved for the problem.
func Read(r io.Reader, p *nlp.Problem) (*Saved, error) {
	file, err := readState(r, p)
	if err != nil {
		return nil, err
	}
	var h header
	if err := file.require(h.fields()); err != nil {
		return nil, err
	}
	return &Saved{h.options, h.problem.Start, file[sparseMark] != "", file, h.problem.Sparsity}, h.problem.matches(p)
}

// Restore puts the state into a new loop. One that lacks some fields, or lays the
// Jacobian out otherwise, comes from another release, and goes on from the same point.
func (s *Saved) Restore(l *sqp.Loop) error {
	snapshot := l.Subproblem.Snapshot(true)
	reflect.ValueOf(snapshot).Elem().SetZero() // its lists take any length
	if fields := stateFields(l, snapshot); s.sparsity == sparsity(l.At.Problem) && !slices.ContainsFunc(fields, s.file.lacks) {
		if err := s.file.require(fields); err != nil {
			return err
		}
		if err := l.Subproblem.Restore(snapshot, &l.Direction); err != nil {
			return damaged("%v", err)
		}
	} else if err := s.adapt(l); err != nil {
		return err
	}
	if err := checkState(l); err != nil {
		return err
	}
	if l.Outcome.Status == nlp.Interrupted {
		l.Outcome = nlp.Outcome{}
	}
	return checkValues(l)
}

// adapt gives each missing field the value that it has in a solve begun at the saved
// point. The plan is that solve's too, and is made afresh before the next step.
func (s *Saved) adapt(l *sqp.Loop) error {
	if err := s.file.require(pointFields(l)); err != nil {
		return err
	}
	if err := checkPoint(l.At.Problem, &l.At.Point); err != nil {
		return err
	}
	if l.Iteration >= 0 {
		options := l.Options
		l.Iteration, l.Options.MaxTime = -1, 0 // the limit is not for this step
		l.Advance(context.Background())
		if l.Options = options; l.Iteration < 0 {
			return mismatched("%s", l.Outcome.Message)
		}
		l.Outcome, l.Elapsed = nlp.Outcome{}, 0
	}
	err := s.file.require(slices.DeleteFunc(append(pointFields(l), historyFields(l)...), s.file.lacks))
	l.Replan()
	return err
}
