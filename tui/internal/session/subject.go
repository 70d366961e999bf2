package session

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/problems"
)

// Subject is the problem that a run solves. It never changes: an edit makes another.
type Subject struct {
	Outline engine.Outline
	Source  *problems.Source // nil for a problem written in Go
	// File holds the problem, its own options and its formulas. Of a problem
	// written in Go it holds only the first two.
	File problems.Problem
	// Inert says why the problem cannot be solved here, if it cannot.
	Inert error

	extras    []engine.Option // those that are not settings, such as a warm start
	restarted bool            // its start is not the source's
}

var errNoSource = errors.New("this log is of a problem written in Go, so it holds no formulas to evaluate")

// FromSource compiles a problem file, a model or a gallery entry.
func FromSource(source problems.Source) (*Subject, error) {
	file, err := source.Compile()
	if err != nil {
		return nil, err
	}
	if file.Simulated() && source.Simulator == nil {
		return nil, problems.ErrNoSimulator
	}
	source = file.Source() // with its data, for the log and for edits
	subject := &Subject{Outline: file.Outline(), Source: &source, File: *file}
	if err := subject.Check(); err != nil {
		return nil, err
	}
	return subject, nil
}

// Load reads and compiles a file or a gallery entry.
func Load(ref string) (*Subject, error) {
	source, err := problems.Open(ref)
	if err != nil {
		return nil, err
	}
	return FromSource(source)
}

// FromGo checks a problem written in Go, and its options.
func FromGo(problem engine.Problem, options ...engine.Option) (*Subject, error) {
	solver, err := engine.New(problem, options...)
	if err != nil {
		return nil, err
	}
	extras := slices.DeleteFunc(slices.Clone(options), func(option engine.Option) bool {
		switch option.(type) {
		case engine.Setting, engine.Options:
			return true
		}
		return false
	})
	file := problems.Problem{Problem: problem, Options: solver.Options()}
	return &Subject{Outline: problem.Outline(), File: file, extras: extras}, nil
}

// Check reports whether the subject can be solved with these settings over its own.
func (s *Subject) Check(settings ...engine.Setting) error {
	options, err := s.File.Options.With(settings...)
	if err == nil {
		_, err = engine.New(s.File.Problem, options)
	}
	return err
}

// Name returns the problem's name, which is never empty.
func (s *Subject) Name() string { return cmp.Or(s.Outline.Name, "problem") }

// InGo reports whether the problem's functions are those of the calling program.
func (s *Subject) InGo() bool { return s.Source == nil && s.Inert == nil }

// simulator returns the program that computes the problem's outputs, or nil.
func (s *Subject) simulator() *problems.Simulator {
	if s.Source == nil {
		return nil
	}
	return s.Source.Simulator
}

// Default is the value that undoes an edit.
const Default = "default"

// Edited reports whether the named value overrides the file's.
func (s *Subject) Edited(name string) bool {
	return s.Source != nil && slices.ContainsFunc(s.Source.Overrides, func(a problems.Assignment) bool { return a.Name == name })
}

// With returns the subject with a parameter, or a variable's start, min, max or
// scale, changed. The name is as for [problems.Source.Set].
func (s *Subject) With(name, value string) (*Subject, error) {
	if s.Inert != nil {
		return nil, s.Inert
	}
	if s.Source != nil {
		source := s.Source.Set(name, value)
		if value == Default {
			source.Overrides = slices.DeleteFunc(source.Overrides, func(a problems.Assignment) bool { return a.Name == name })
		}
		edited, err := FromSource(source)
		if err != nil {
			return nil, err
		}
		return s.carryStart(edited, name), nil
	}
	dot := strings.LastIndex(name, ".")
	j := slices.IndexFunc(s.Outline.Variables, func(v engine.VariableOutline) bool { return dot >= 0 && v.Name == name[:dot] })
	if j < 0 {
		return nil, fmt.Errorf("the problem has no %s", name)
	}
	number, err := strconv.ParseFloat(strings.TrimSpace(value), 64)
	if err != nil || math.IsNaN(number) {
		return nil, fmt.Errorf("%s must be a number, not %q", name, value)
	}
	problem, options := s.File.Problem, append(slices.Clone(s.extras), s.File.Options)
	problem.Variables = slices.Clone(problem.Variables)
	switch v := &problem.Variables[j]; name[dot+1:] {
	case "start":
		v.Start = number
		options = []engine.Option{s.File.Options} // a warm start would override it
	case "min":
		v.Bounds = engine.Between(number, v.Bounds.Max())
	case "max":
		v.Bounds = engine.Between(v.Bounds.Min(), number)
	case "scale":
		v.Scale = number
	default:
		return nil, fmt.Errorf("the problem has no %s", name)
	}
	return FromGo(problem, options...)
}

// logsMatrices reports whether the matrices are small enough to keep them all.
// Larger ones are recomputed when they are looked at.
func (s *Subject) logsMatrices() bool {
	return len(s.Outline.Variables) <= 30 && len(s.Outline.Constraints) <= 1000
}
