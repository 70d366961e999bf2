package problems

import (
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/problems/internal/document"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
	"github.com/minconnlp/minconnlp-tui/problems/internal/model"
)

// variableEdit splits the name of an override such as x[2].start.
func variableEdit(name string) (variable, attribute string, ok bool) {
	dot := strings.LastIndexByte(name, '.')
	attribute = strings.ToLower(strings.TrimSpace(name[dot+1:]))
	if dot < 0 || !slices.Contains(model.Attributes, attribute) {
		return "", "", false
	}
	return strings.TrimSpace(name[:dot]), attribute, true
}

// parameters returns the overrides that do not edit a variable.
func (s Source) parameters() (parameters []model.Assignment) {
	for _, o := range s.Overrides {
		if _, _, ok := variableEdit(o.Name); !ok {
			parameters = append(parameters, model.Assignment(o))
		}
	}
	return parameters
}

// elements returns the variable of a name, or all those of a vector or a matrix.
func (p *Problem) elements(name string) (indices []int) {
	for _, name := range []string{name, strings.ReplaceAll(name, " ", "")} {
		for j, v := range p.Variables {
			if rest, ok := strings.CutPrefix(v.Name, name); ok && (rest == "" || rest[0] == '[') {
				indices = append(indices, j)
			}
		}
		if indices != nil {
			break
		}
	}
	return indices
}

// edit applies a source's overrides of starts, bounds and scales.
func (p *Problem) edit(s Source) error {
	mistakes := mistake.NewList(s.Name, "")
	crossed := map[int]mistake.Span{} // where each variable's bounds were last set
	for _, o := range s.Overrides {
		name, attribute, ok := variableEdit(o.Name)
		if !ok {
			continue
		}
		base := mistakes.Include("--set", o.Name+"="+o.Value)
		at := mistake.At(base+len(o.Name)+1, base+len(o.Name)+1+len(o.Value))
		indices := p.elements(name)
		value, err := document.ParseNumber(o.Value)
		switch complaint := model.CheckAttribute(attribute, value); {
		case indices == nil:
			mistakes.Add(mistake.At(base, base+len(name)), "the problem has no variable %s", mistake.Short(name)).Suggest(name, p.variableNames(nil))
		case err != nil:
			mistakes.Add(at, "a variable's %s must be one number", attribute).Advise("write it as 1.5 or 2e-3, with a decimal point; inf is no bound")
		case complaint != "":
			mistakes.Add(at, "%s", complaint)
		default:
			for _, j := range indices {
				setAttribute(&p.Variables[j], attribute, value)
				if attribute == "min" || attribute == "max" {
					crossed[j], p.Expect = at, nil
				}
			}
		}
	}
	for j, v := range p.Variables {
		if at, edited := crossed[j]; edited && v.Bounds.Min() > v.Bounds.Max() {
			mistakes.Add(at, "%s would have its min, %g, above its max, %g", mistake.Short(v.Name), v.Bounds.Min(), v.Bounds.Max())
		}
	}
	return mistakes.Err()
}

// variableNames returns the names of the variables at indices, or of all if that is nil.
func (p *Problem) variableNames(indices []int) (names []string) {
	for j, v := range p.Variables {
		if _, found := slices.BinarySearch(indices, j); found || indices == nil {
			names = append(names, mistake.Short(v.Name))
		}
	}
	return names
}

func setAttribute(v *engine.Variable, attribute string, value float64) {
	switch attribute {
	case "start":
		v.Start = value
	case "min":
		v.Bounds = engine.Between(value, v.Bounds.Max())
	case "max":
		v.Bounds = engine.Between(v.Bounds.Min(), value)
	default:
		v.Scale = value
	}
}

func getAttribute(v engine.Variable, attribute string) float64 {
	switch attribute {
	case "start":
		return v.Start
	case "min":
		return v.Bounds.Min()
	case "max":
		return v.Bounds.Max()
	}
	if v.Scale == 0 {
		return 1 // a list of scales has no way to leave one open
	}
	return v.Scale
}
