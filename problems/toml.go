package problems

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/internal/shared/modelinfo"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
	"github.com/minconnlp/minconnlp-tui/problems/internal/model"
	"github.com/minconnlp/minconnlp-tui/problems/internal/table"
	"github.com/minconnlp/minconnlp-tui/problems/internal/tape"
)

func compileTOML(s Source) (*Problem, error) {
	parameters := s.parameters()
	data := &tableReader{source: s, opened: map[string]*table.Table{}}
	m, err := model.Compile(s.Name, s.Data, parameters, data)
	if err != nil {
		return nil, err
	}
	p := &Problem{
		Problem: m.Problem, About: m.About, Options: m.Options, Notes: m.Notes,
		Parameters: assignments(m.Parameters), Definitions: assignments(m.Definitions),
		ObjectiveFormula: m.ObjectiveFormula, ConstraintFormulas: m.ConstraintFormulas,
		file: m, dataLines: data.describe(),
	}
	for _, t := range data.used {
		if t.File != "" {
			p.tables = append(p.tables, t)
		}
		if opened := data.opened[t.Name]; opened != nil {
			p.Notes = append(p.Notes, opened.Notes()...)
		}
	}
	if p.Name == "" {
		p.Name = strings.TrimSuffix(filepath.Base(s.Name), filepath.Ext(s.Name))
	}
	if len(parameters) == 0 {
		p.Expect = (*Expect)(m.Expect)
	}
	if rows, operations := p.nonSmooth(); rows != nil {
		p.Notes = append(p.Notes, mistake.Printable(fmt.Sprintf("The method assumes smooth functions, and may stall at a kink or a jump of %s in %s.",
			mistake.Names(operations), mistake.Names(rows))))
	}
	if p.Simulated() {
		p.simulate(m.Tape, s.Simulator)
	} else {
		p.Model = &compiledModel{m.Tape, modelinfo.Info{Fit: m.Fit}}
	}
	return p, nil
}

func assignments(from []model.Assignment) (to []Assignment) {
	for _, a := range from {
		to = append(to, Assignment(a))
	}
	return to
}

// rowName names a constraint, or the objective.
func (p *Problem) rowName(row int) string {
	if row == tape.Objective {
		return "the objective"
	}
	return mistake.Short(p.Constraints[row].Name)
}

// nonSmooth returns the rows that have kinks or jumps, and the operations that make them.
func (p *Problem) nonSmooth() (rows, operations []string) {
	byRow := p.file.Tape.NonSmooth()
	for _, row := range slices.Sorted(maps.Keys(byRow)) {
		rows = append(rows, p.rowName(row))
		operations = append(operations, byRow[row]...)
	}
	slices.Sort(operations)
	return rows, slices.Compact(operations)
}
