package study

import (
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// Bound is a new value for one bound of a variable, or of all of a family.
type Bound struct {
	Name      string // as --set takes it, such as "u.max"
	Value     float64
	upper     bool
	variables []int
}

// Relaxed returns the problem with the bounds moved.
func Relaxed(problem engine.Problem, bounds []Bound) engine.Problem {
	problem.Variables = slices.Clone(problem.Variables)
	for _, bound := range bounds {
		for _, j := range bound.variables {
			if v := &problem.Variables[j]; bound.upper {
				v.Bounds = engine.Between(v.Bounds.Min(), bound.Value)
			} else {
				v.Bounds = engine.Between(bound.Value, v.Bounds.Max())
			}
		}
	}
	return problem
}

// relaxedBounds returns the bounds that a failure's findings offer to move.
func relaxedBounds(failed Failure) (bounds []Bound) {
	variables := failed.Problem.Outline().Variables
	lower, upper := map[int]float64{}, map[int]float64{}
	for _, finding := range failed.Findings {
		for _, bound := range finding.Relaxation {
			if bound.Ref.Side != engine.Upper {
				lower[bound.Ref.Index] = bound.Value
			}
			if bound.Ref.Side != engine.Lower {
				upper[bound.Ref.Index] = bound.Value
			}
		}
	}
	for _, family := range familiesOf(variables) {
		bounds = append(append(bounds, family.move(variables, lower, false)...), family.move(variables, upper, true)...)
	}
	return bounds
}

// family is the variables whose names differ only in their subscripts.
type family struct {
	name    string
	members []int
}

func familiesOf(variables []engine.VariableOutline) (families []family) {
	place := map[string]int{}
	for j, v := range variables {
		name := v.Name
		if open := strings.LastIndexByte(name, '['); open > 0 && strings.HasSuffix(name, "]") {
			name = name[:open]
		}
		if _, seen := place[name]; !seen {
			place[name], families = len(families), append(families, family{name: name})
		}
		families[place[name]].members = append(families[place[name]].members, j)
	}
	return families
}

// move returns the family's share of the new bounds on one side. If that bound was written
// once for all members, and many need it moved, it moves for all.
func (f family) move(variables []engine.VariableOutline, values map[int]float64, upper bool) (bounds []Bound) {
	const many = 4 // more flags than anyone would type
	suffix, end := ".min", func(j int) float64 { return variables[j].Min }
	if upper {
		suffix, end = ".max", func(j int) float64 { return variables[j].Max }
	}
	alike := true
	for _, j := range f.members {
		if value, moves := values[j]; moves {
			bounds = append(bounds, Bound{variables[j].Name + suffix, value, upper, []int{j}})
			alike = alike && value == bounds[0].Value
		}
		alike = alike && end(j) == end(f.members[0])
	}
	if alike && len(bounds) >= many {
		return []Bound{{f.name + suffix, bounds[0].Value, upper, f.members}}
	}
	return bounds
}
