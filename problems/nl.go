package problems

import (
	"bytes"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/problems/internal/document"
	"github.com/minconnlp/minconnlp-tui/problems/internal/nl"
	"github.com/minconnlp/minconnlp-tui/problems/internal/tape"
)

// formulaWidth bounds the formulas that are written back from a .nl model.
const formulaWidth = 600

const notNames = "this is not a text file with one name on each line; mend it or remove it"

func compileNL(s Source) (*Problem, error) {
	stub := strings.TrimSuffix(s.Name, filepath.Ext(s.Name))
	rows, _, err := document.Decode(s.Rows)
	if err != nil {
		return nil, fileError(stub+".row", notNames)
	}
	columns, _, err := document.Decode(s.Columns)
	if err != nil {
		return nil, fileError(stub+".col", notNames)
	}
	model, err := nl.Read(nl.Files{Name: s.Name, Model: asWritten(s.Data), Rows: rows, Columns: columns})
	if err != nil {
		return nil, err
	}
	p := &Problem{Problem: model.Problem, Notes: notesOnNL(model)}
	p.Name = filepath.Base(stub)
	name := func(j int) string { return p.Variables[j].Name }
	if model.Objectives > 0 {
		p.ObjectiveFormula = model.Tape.Formula(tape.Objective, name, formulaWidth)
	}
	for i := range p.Constraints {
		p.ConstraintFormulas = append(p.ConstraintFormulas, model.Tape.Formula(i, name, formulaWidth))
	}
	return p, nil
}

// asWritten undoes an editor's or a shell's change of encoding or line ends in a
// text model. Anything else is the reader's to judge.
func asWritten(data []byte) []byte {
	plain := len(data) > 1 && (data[0] == 'g' || data[0] == 'b') && data[1] != 0
	if plain && bytes.IndexByte(data, '\n') >= 0 {
		return data
	}
	if text, _, err := document.Decode(data); err == nil {
		return []byte(text)
	}
	return data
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
