// Package nl reads AMPL's .nl models, text and binary.
//
// The format has no end mark, so the reader holds a file to the counts in its
// header: that is what tells a file cut short from a smaller model.
package nl

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/modelinfo"
	"github.com/minconnlp/minconnlp-tui/internal/shared/nlheader"
	"github.com/minconnlp/minconnlp-tui/problems/internal/limits"
	"github.com/minconnlp/minconnlp-tui/problems/internal/tape"
)

// Files is a model with its names.
type Files struct {
	Name          string // for messages
	Model         []byte
	Rows, Columns string // the text of the .row and .col files, which may be short or empty
	Settings      Settings
}

// Settings says which problem to make of a model. The zero value takes it as written.
type Settings struct {
	Objective        int  // the index of the one to use, or NoObjective
	NegateObjective  bool // which turns a minimum into a maximum
	RelaxIntegrality bool
	ScalingFactors   bool // apply the suffix scaling_factor
}

// NoObjective is the [Settings.Objective] that asks for a feasible point only.
const NoObjective = -1

// Model is a model that has been read. Its Problem has no name.
type Model struct {
	Problem    engine.Problem
	Tape       *tape.Tape
	Hints      modelinfo.Hints
	Objectives int  // in the file; only one is used
	Integers   int  // the variables whose integrality was relaxed
	OpenEnded  bool // no line break shows that the last number is whole
}

// Read compiles a model. An error names the file, the line or byte, and the cause.
// It is an [errors.ErrUnsupported] if the model is sound, but of the wrong kind or size.
func Read(files Files) (*Model, error) {
	if err := limits.CheckFileBytes(int64(len(files.Model))); err != nil {
		return nil, fmt.Errorf("%s: %w", files.Name, err)
	}
	header, body, mistake := nlheader.Read(files.Model)
	if mistake != nil {
		return nil, fmt.Errorf("%s:%d: %s", files.Name, mistake.Line, mistake.Cause)
	}
	if line, err := checkHeader(header, len(body), files); err != nil {
		return nil, fmt.Errorf("%s:%d: %w", files.Name, line, err)
	}

	r := newReader(files, header, len(files.Model)-len(body))
	for r.more() {
		r.segment()
	}
	r.checkComplete()
	if r.err != nil {
		return nil, r.err
	}
	compiled, err := r.compile()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", files.Name, err)
	}
	r.problem.Model = compiled
	model := &Model{Problem: r.problem, Tape: compiled, Hints: r.hints, Objectives: header.Objectives, OpenEnded: r.openEnded}
	for _, block := range header.Integers {
		model.Integers += block.End - block.Start
	}
	return model, nil
}

// reader holds a model while its segments arrive, in any order.
type reader struct {
	scanner
	header  nlheader.Header
	builder *tape.Builder
	problem engine.Problem

	settings Settings
	hints    modelinfo.Hints

	objective function
	rows      []function
	defined   []definition

	seen                             map[segmentName]bool
	jacobianEntries, gradientEntries int
	operands                         []tape.Expr // a stack, for the expressions being read
	terms                            []tape.Term
	listedIn                         []int // by variable, the last linear part to name it
	linearParts                      int
}

// function is a row or the objective, in the two parts that the file gives.
type function struct{ nonlinear, linear tape.Expr }

type definition struct {
	expr  tape.Expr
	given bool
}

type segmentName struct {
	key   byte
	index int
}

func newReader(files Files, h nlheader.Header, bodyStart int) *reader {
	r := &reader{
		scanner:  scanner{file: files.Name, data: files.Model, at: bodyStart, line: nlheader.Lines + 1},
		header:   h,
		settings: files.Settings,
		hints:    modelinfo.Hints{ObjectiveFactor: 1},
		builder:  tape.NewBuilder(h.Variables),
		rows:     make([]function, h.Rows),
		defined:  make([]definition, h.Defined),
		seen:     map[segmentName]bool{},
		listedIn: make([]int, h.Variables),
	}
	switch {
	case h.Binary && h.BigEndian:
		r.order = binary.BigEndian
	case h.Binary:
		r.order = binary.LittleEndian
	}
	r.problem.Variables, r.problem.Constraints = make([]engine.Variable, h.Variables), make([]engine.Constraint, h.Rows)
	for j, name := range names(files.Columns, "x", h.Variables) {
		r.problem.Variables[j].Name = name
	}
	for i, name := range names(files.Rows, "c", h.Rows) {
		r.problem.Constraints[i].Name = name
	}
	return r
}

// names returns the first lines of a name file, with family[k] for those missing.
func names(text, family string, count int) []string {
	list := make([]string, count)
	for k := range list {
		var line string
		line, text, _ = strings.Cut(text, "\n")
		if list[k] = strings.TrimSpace(line); list[k] == "" {
			list[k] = family + "[" + strconv.Itoa(k+1) + "]"
		}
	}
	return list
}

func (r *reader) checkComplete() {
	const cutShort = "; the file is damaged or has been cut short"
	h := r.header
	for i, c := range r.problem.Constraints {
		if !r.seen[segmentName{'C', i}] {
			r.fail("the formula of constraint %s (segment C%d) is missing"+cutShort, c.Name, i)
		}
	}
	for i := 0; i < h.Objectives && r.ok(); i++ {
		if !r.seen[segmentName{'O', i}] {
			r.fail("the formula of an objective (segment O%d) is missing"+cutShort, i)
		}
	}
	switch {
	case h.Rows > 0 && !r.seen[segmentName{key: 'r'}]:
		r.fail("the bounds of the constraints (segment r) are missing" + cutShort)
	case !r.seen[segmentName{key: 'b'}]:
		r.fail("the bounds of the variables (segment b) are missing" + cutShort)
	case r.jacobianEntries != h.JacobianEntries:
		r.fail("the header promises %d entries in the J segments, and they hold %d"+cutShort, h.JacobianEntries, r.jacobianEntries)
	case r.gradientEntries != h.GradientEntries:
		r.fail("the header promises %d entries in the G segments, and they hold %d"+cutShort, h.GradientEntries, r.gradientEntries)
	case h.Imported > 0:
		r.fail("%w", unsupported("imported functions", noImports))
	}
}

func (r *reader) compile() (*tape.Tape, error) {
	whole := make([]tape.Expr, 0, 1+len(r.rows))
	for _, f := range slices.Concat([]function{r.objective}, r.rows) {
		whole = append(whole, r.builder.Sum(f.linear, f.nonlinear))
	}
	return r.builder.Compile(r.scale(whole[0], whole[1:]), whole[1:])
}
