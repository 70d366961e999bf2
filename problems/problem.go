package problems

import (
	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/modelinfo"
	"github.com/minconnlp/minconnlp-tui/problems/internal/model"
	"github.com/minconnlp/minconnlp-tui/problems/internal/tape"
)

// Problem is a compiled [Source]: the engine's problem, and what else its file says.
type Problem struct {
	engine.Problem

	About   string
	Options engine.Options // the file's [options]
	// Parameters holds the values in force, in a form that [Source.Set] takes.
	Parameters []Assignment
	// Notes are sentences on what is allowed but may give trouble, such as a
	// function that is not smooth.
	Notes  []string
	Expect *Expect // nil if the file states no answer, or an override has changed the problem

	// The formulas as a problem file has them, or as written back from a .nl model.
	ObjectiveFormula   string
	ConstraintFormulas []string // one for each of Constraints, or nil
	Definitions        []Assignment

	file      *model.Model // nil for a .nl model
	source    Source
	tables    []Table  // those from files
	dataLines []string // for the report of Check
}

// compiledModel is the Model of a [Problem] without a simulator.
type compiledModel struct {
	*tape.Tape
	modelinfo.Info
}

// Source returns the source that the problem was compiled from, with the numbers
// that it uses of its data files. That builds the same problem without them.
func (p *Problem) Source() Source {
	s := p.source
	s.Tables = p.tables
	return s
}

// Expect is the known answer that a problem file states. The solver never sees it.
type Expect struct {
	Status      engine.Status // empty if the file states none
	Objective   *float64
	Tolerance   float64 // relative to the expected value, or absolute where that is 0
	Variables   map[string]float64
	Multipliers map[string]float64 // of constraints
}
