package problems

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/problems/internal/nl"
	"github.com/minconnlp/minconnlp-tui/problems/internal/tape"
)

// formulaWidth bounds the formulas that are written back from a .nl model.
const formulaWidth = 600

func compileNL(s Source) (*Problem, error) {
	model, err := nl.Read(nl.Files{Name: s.Name, Model: s.Data, Rows: string(s.Rows), Columns: string(s.Columns)})
	if err != nil {
		return nil, err
	}
	p := &Problem{Problem: model.Problem, Notes: notesOnNL(model)}
	p.Name = strings.TrimSuffix(filepath.Base(s.Name), filepath.Ext(s.Name))
	name := func(j int) string { return p.Variables[j].Name }
	if model.Objectives > 0 {
		p.ObjectiveFormula = model.Tape.Formula(tape.Objective, name, formulaWidth)
	}
	for i := range p.Constraints {
		p.ConstraintFormulas = append(p.ConstraintFormulas, model.Tape.Formula(i, name, formulaWidth))
	}
	return p, nil
}

func notesOnNL(model *nl.Model) (notes []string) {
	if model.Objectives > 1 {
		notes = append(notes, fmt.Sprintf("The model has %d objectives, and only the first is used.", model.Objectives))
	}
	rough := slices.Concat(slices.Collect(maps.Values(model.Tape.NonSmooth()))...)
	if slices.Sort(rough); len(rough) > 0 {
		notes = append(notes, fmt.Sprintf("The model uses operations that are not smooth (%s), and the method assumes smoothness.",
			strings.Join(slices.Compact(rough), ", ")))
	}
	return notes
}
