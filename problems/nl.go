package problems

import (
	"bytes"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/minconnlp/minconnlp-tui/internal/shared/modelinfo"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems/internal/document"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
	"github.com/minconnlp/minconnlp-tui/problems/internal/nl"
	"github.com/minconnlp/minconnlp-tui/problems/internal/tape"
)

// formulaWidth bounds the formulas that are written back from a .nl model.
const formulaWidth = 600

const notNames = "this is not a text file with one name on each line; correct it or remove it"

func compileNL(s Source) (*Problem, error) {
	settings, err := nlSettings(s)
	if err != nil {
		return nil, fileError(s.Name, err.Error())
	}
	stub := strings.TrimSuffix(s.Name, filepath.Ext(s.Name))
	rows, _, err := document.Decode(s.Rows)
	if err != nil {
		return nil, fileError(stub+".row", notNames)
	}
	columns, _, err := document.Decode(s.Columns)
	if err != nil {
		return nil, fileError(stub+".col", notNames)
	}
	model, err := nl.Read(nl.Files{Name: s.Name, Model: asWritten(s.Data), Rows: rows, Columns: columns, Settings: settings})
	if err != nil {
		return nil, err
	}
	p := &Problem{Problem: model.Problem, Notes: notesOnNL(model, settings)}
	p.Model = &compiledModel{model.Tape, modelinfo.Info{Hints: model.Hints}}
	p.Name = filepath.Base(stub)
	p.noteNonSmooth(model.Tape)
	name := func(j int) string { return p.Variables[j].Name }
	if model.Objectives > 0 && settings.Objective != nl.NoObjective {
		p.ObjectiveFormula = model.Tape.Formula(tape.Objective, name, formulaWidth)
	}
	for i := range p.Constraints {
		p.ConstraintFormulas = append(p.ConstraintFormulas, model.Tape.Formula(i, name, formulaWidth))
	}
	return p, nil
}

// nlSettings reads the overrides that do not edit a variable. As overrides,
// they travel with the source into a session log.
func nlSettings(s Source) (settings nl.Settings, err error) {
	switches := map[string]*bool{
		"relax_integrality": &settings.RelaxIntegrality,
		"scaling_factors":   &settings.ScalingFactors,
		"negate_objective":  &settings.NegateObjective,
	}
	for _, a := range s.parameters() {
		switch on, isSwitch := switches[a.Name]; {
		case isSwitch:
			if *on, err = strconv.ParseBool(a.Value); err != nil {
				return settings, fmt.Errorf("%s must be 0 or 1, not %.20q", a.Name, a.Value)
			}
		case a.Name == "objno":
			number, err := strconv.Atoi(a.Value)
			if err != nil || number < 0 {
				return settings, fmt.Errorf("objno must be an objective's number, counted from 1, or 0 for none; not %.20q", a.Value)
			}
			settings.Objective = number - 1
		default:
			return settings, fmt.Errorf("a .nl model has no parameters, so %s cannot be set; only a variable's .start, .min, .max "+
				"and .scale can, and objno, relax_integrality, scaling_factors and negate_objective", mistake.Short(a.Name))
		}
	}
	return settings, nil
}

// asWritten undoes an editor's or a shell's change of encoding or line ends in a
// text model. Anything else is the reader's to judge.
func asWritten(data []byte) []byte {
	plain := len(data) > 1 && strings.IndexByte("gbzGBZ", data[0]) >= 0 && data[1] != 0
	if plain && bytes.IndexByte(data, '\n') >= 0 {
		return data
	}
	if text, _, err := document.Decode(data); err == nil {
		return []byte(text)
	}
	return data
}

func notesOnNL(model *nl.Model, settings nl.Settings) (notes []string) {
	if model.OpenEnded {
		notes = append(notes, "The file's last line has no line break. If the file was cut short there, its last number is wrong.")
	}
	if model.Objectives > 1 && settings.Objective == 0 {
		notes = append(notes, fmt.Sprintf("The model has %d objectives, and only the first is used; objno picks another.", model.Objectives))
	}
	if model.Integers > 0 {
		notes = append(notes, fmt.Sprintf("This is the relaxation of the model: %s may take any value within bounds.",
			wording.Count(model.Integers, "integer variable")))
	}
	return notes
}
