package problems

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/internal/shared/modelinfo"
	"github.com/minconnlp/minconnlp-tui/problems/internal/model"
	"github.com/minconnlp/minconnlp-tui/problems/internal/table"
)

func compileTOML(s Source) (*Problem, error) {
	parameters := s.parameters()
	data := &tableReader{source: s, opened: map[string]*table.Table{}}
	m, err := model.Compile(s.Name, s.Data, parameters, data)
	if err != nil {
		return nil, err
	}
	p := &Problem{
		Problem: m.Problem, About: m.About, Options: m.Options, Notes: slices.Concat(m.Notes, data.notes()),
		Parameters: assignments(m.Parameters), Definitions: assignments(m.Definitions),
		ObjectiveFormula: m.ObjectiveFormula, ConstraintFormulas: m.ConstraintFormulas,
		file: m, dataLines: data.describe(),
	}
	for _, t := range data.used {
		if t.File != "" {
			p.tables = append(p.tables, t)
		}
	}
	if p.Name == "" {
		p.Name = strings.TrimSuffix(filepath.Base(s.Name), filepath.Ext(s.Name))
	}
	if len(parameters) == 0 {
		p.Expect = (*Expect)(m.Expect)
	}
	p.noteNonSmooth(m.Tape)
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
