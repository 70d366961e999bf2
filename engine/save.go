package engine

import (
	"context"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine/internal/qp"
)

// Save writes the solver's options and state, but not its problem or logger, as
// text in a versioned format. [Load] reads it, in this release and all later ones.
func (s *Solver) Save(w io.Writer) error {
	header, factors := s.savedHeader(), s.st.QP.Pack()
	out := newStateWriter(w, s.n, s.m)
	for _, part := range [][]savedField{fieldsOf("", &header), fieldsOf("", &s.st), fieldsOf("Factors.", &factors)} {
		for _, field := range part {
			out.write(field)
		}
	}
	if err := out.finish(); err != nil {
		return fmt.Errorf("saving the solver: %w", err)
	}
	return nil
}

// Load reads all of r, which [Solver.Save] wrote for the same problem. In the same
// release on the same kind of processor, the solver continues bit for bit as the
// saved one would have; a later release continues from the same point. A solve
// that was interrupted is open again, and the options act as in [Solver.Set].
// A [Logger] among them first gets a [Started], for the problem's names.
//
// Load refuses a state that is damaged or belongs to another problem. To tell,
// it evaluates the problem at the saved point, which the counters leave out.
func Load(r io.Reader, problem Problem, options ...Option) (*Solver, error) {
	s, err := load(r, problem)
	if err != nil {
		return nil, fmt.Errorf("loading the solver: %w", err)
	}
	given, err := configure(options)
	if err != nil {
		return nil, err
	}
	// A solve that has begun will not name its problem to the logger again.
	if s.handler = given.handler; s.st.Iteration >= 0 {
		s.logStarted()
	}
	if err := s.Set(options...); err != nil {
		return nil, err
	}
	return s, nil
}

func load(r io.Reader, problem Problem) (*Solver, error) {
	if err := problem.validate(); err != nil {
		return nil, err
	}
	file, err := readState(r, &problem)
	if err != nil {
		return nil, err
	}
	var header savedHeader
	if err := file.require(fieldsOf("", &header)); err != nil {
		return nil, err
	}
	if err := header.Problem.matches(&problem); err != nil {
		return nil, err
	}
	// Recovery and the verdicts look back at the start.
	problem.Variables = slices.Clone(problem.Variables)
	for j, start := range header.Problem.Start {
		problem.Variables[j].Start = start
	}
	var settings []Option
	for _, text := range header.Options {
		name, value, _ := strings.Cut(text, "=")
		settings = append(settings, Setting{name, value})
	}
	s, err := New(problem, settings...)
	if err != nil {
		return nil, err
	}
	if err := s.restoreState(file, header.Problem.Sparsity == s.sparsity()); err != nil {
		return nil, err
	}
	if s.st.Outcome.Status == StatusInterrupted {
		s.st.Outcome = outcome{}
	}
	return s, nil
}

// savedHeader is what a saved state says before the state itself. Its fields'
// names are part of the format.
type savedHeader struct {
	Problem savedProblem
	Options []string // name=value
}

func (s *Solver) savedHeader() savedHeader {
	header := savedHeader{Problem: describeForSaving(&s.problem)}
	header.Problem.Sparsity = s.sparsity()
	for _, setting := range s.options.settings {
		header.Options = append(header.Options, setting.Name+"="+setting.Value)
	}
	return header
}

// restoreState puts the file's fields into a new solver. A file that lacks some,
// or lays the Jacobian out otherwise, comes from another release.
func (s *Solver) restoreState(file stateFile, sameSparsity bool) error {
	var factors qp.Factors
	fields := append(fieldsOf("", &s.st), fieldsOf("Factors.", &factors)...)
	if sameSparsity && !slices.ContainsFunc(fields, file.lacks) {
		if err := file.require(fields); err != nil {
			return err
		}
		if err := s.st.QP.Unpack(factors); err != nil {
			return damaged("%v", err)
		}
	} else if err := s.adaptState(file); err != nil {
		return err
	}
	s.connect()
	if err := s.checkLoadedState(); err != nil {
		return err
	}
	return s.checkLoadedValues()
}

// adaptState gives each missing field the value that it has in a solve begun at
// the saved point. The derivatives and the subproblem are that solve's too, and
// the next step is planned afresh.
func (s *Solver) adaptState(file stateFile) error {
	st := &s.st
	if err := file.require([]savedField{
		{"Iteration", reflect.ValueOf(&st.Iteration).Elem()}, {"At.X", reflect.ValueOf(&st.At.X).Elem()},
	}); err != nil {
		return err
	}
	if err := s.checkLoadedPoint(&st.At); err != nil {
		return err
	}
	if st.Iteration >= 0 {
		st.Iteration = -1
		opt := s.opt
		s.opt.maxTime = 0 // the limit is not for this step
		s.Step(context.Background())
		if s.opt = opt; st.Iteration < 0 {
			return mismatched("%s", st.Outcome.Message)
		}
		st.Outcome, st.Elapsed = outcome{}, 0
	}
	if err := file.require(slices.DeleteFunc(fieldsOf("", st), func(f savedField) bool {
		return file.lacks(f) || f.name == "Gradient" || f.name == "Jacobian" || strings.HasPrefix(f.name, "QP.")
	})); err != nil {
		return err
	}
	st.Stale, st.Matrix.Restart = true, identityRestart
	return nil
}
