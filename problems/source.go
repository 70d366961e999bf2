package problems

import (
	"errors"
	"fmt"
	"slices"

	"github.com/minconnlp/minconnlp-tui/problems/internal/limits"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
)

// Format is the language in which a problem is written.
type Format string

// The formats.
const (
	TOML Format = "toml" // a problem file
	NL   Format = "nl"   // an AMPL model, text or binary
)

// Source is everything needed to build a problem, on any machine.
type Source struct {
	Format Format
	Name   string // the path or the gallery name, for messages
	Data   []byte
	// Rows and Columns are the contents of a .nl model's .row and .col files.
	Rows    []byte
	Columns []byte
	// Overrides replace values of Data. See [Source.Set].
	Overrides []Assignment
	// Path is the file that Open read, and empty for a gallery entry. Only with
	// one does Compile read the files that a problem file names under [data].
	Path string
	// Tables hold the numbers of those files, which are then not read. [Problem.Source] sets them.
	Tables []Table
	// Simulator computes the outputs of a file's [simulator]. It is never stored.
	Simulator *Simulator

	inGallery bool // and so, like a source with a Path, the user's own choice
}

// Assignment is a name and its value, as a person would type them.
type Assignment struct {
	Name  string
	Value string
}

// Set returns the source with one more override, which [Source.Compile] checks.
//
// The name is a parameter's, and the value a number, a list or a formula. Or it
// is a table's, and the value another file. Or it is a variable's with .start,
// .min, .max or .scale added, as in "x[2].start", and the value a number;
// "x.start" stands for every element of x.
//
// In place of parameters, a .nl model has four settings. objno picks an objective,
// counted from 1, or none for 0. With the value 1, relax_integrality makes integer
// variables continuous, scaling_factors applies the suffix scaling_factor, and
// negate_objective changes the objective's sign.
func (s Source) Set(name, value string) Source {
	others := slices.DeleteFunc(slices.Clone(s.Overrides), func(a Assignment) bool { return a.Name == name })
	s.Overrides = slices.Concat(others, []Assignment{{name, value}})
	s.Tables = slices.DeleteFunc(slices.Clone(s.Tables), func(t Table) bool { return t.Name == name })
	return s
}

// Compile builds the problem, or reports all the mistakes that it finds.
func (s Source) Compile() (*Problem, error) {
	if err := limits.CheckFileBytes(int64(len(s.Data))); err != nil {
		return nil, fileError(s.Name, err.Error())
	}
	var compile func(Source) (*Problem, error)
	switch s.Format {
	case TOML:
		compile = compileTOML
	case NL:
		compile = compileNL
	default:
		return nil, fileError(s.Name, fmt.Sprintf("this version does not read the format %q", s.Format))
	}
	p, err := compile(s)
	if err != nil {
		return nil, err
	}
	if s.Simulator != nil && !p.Simulated() {
		return nil, fileError(s.Name, "a simulator was given, but the problem has no [simulator] table that lists its outputs")
	}
	if err := p.edit(s); err != nil {
		return nil, err
	}
	p.source = s
	return p, nil
}

// fileError is a fault of a file as a whole.
func fileError(name, message string) error {
	return errors.New(mistake.Printable(name + ": " + message))
}
