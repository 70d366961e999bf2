package problems

import (
	"fmt"
	"maps"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/modelinfo"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
	"github.com/minconnlp/minconnlp-tui/problems/internal/model"
	"github.com/minconnlp/minconnlp-tui/problems/internal/tape"
)

// Problem is a compiled [Source]: the engine's problem, and what else its file says.
type Problem struct {
	engine.Problem

	About   string
	Options engine.Options // the file's [options]
	// Parameters holds the current values, in a form that [Source.Set] takes.
	Parameters []Assignment
	// Notes are sentences on what is valid but may cause trouble, such as a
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
// that it uses of its data files. It builds the same problem without those files.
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

// rowName names a constraint, or the objective.
func (p *Problem) rowName(row int) string {
	if row == tape.Objective {
		return "the objective"
	}
	return mistake.Short(p.Constraints[row].Name)
}

// noteNonSmooth adds a note on the functions that have kinks or jumps, if there are any.
func (p *Problem) noteNonSmooth(compiled *tape.Tape) {
	var rows, operations []string
	byRow := compiled.NonSmooth()
	for _, row := range slices.Sorted(maps.Keys(byRow)) {
		rows, operations = append(rows, p.rowName(row)), append(operations, byRow[row]...)
	}
	if slices.Sort(operations); rows != nil {
		p.Notes = append(p.Notes, mistake.Printable(fmt.Sprintf("The model is not smooth: it uses %s in %s. "+
			"A minimum at a kink takes many gradients, and is at best acceptable, with up to 300 variables. A smooth form solves faster, at any size.",
			mistake.Names(slices.Compact(operations)), mistake.Names(rows))))
	}
}
