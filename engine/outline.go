package engine

import "strconv"

// Outline is a problem without its functions: what a report needs to put names
// to the numbers of a [Result] or an [Event].
type Outline struct {
	Name        string              `json:"name"`
	Maximize    bool                `json:"maximize"`
	NoObjective bool                `json:"no_objective,omitzero"` // any feasible point solves it
	Variables   []VariableOutline   `json:"variables"`
	Constraints []ConstraintOutline `json:"constraints"`
}

// VariableOutline describes a variable. A missing bound is ±Inf.
type VariableOutline struct {
	Name  string  `json:"name"`
	Start float64 `json:"start"`
	Min   float64 `json:"min"`
	Max   float64 `json:"max"`
	Scale float64 `json:"scale"` // 0 if the user gave none
}

// ConstraintOutline describes a constraint. A missing bound is ±Inf.
type ConstraintOutline struct {
	Name string  `json:"name"`
	Min  float64 `json:"min"`
	Max  float64 `json:"max"`
}

// Outline returns the problem's outline, with the default names filled in.
func (p Problem) Outline() Outline {
	o := Outline{
		Name: p.Name, Maximize: p.Maximize, NoObjective: p.Objective == nil,
		Variables:   make([]VariableOutline, len(p.Variables)),
		Constraints: make([]ConstraintOutline, len(p.Constraints)),
	}
	if p.Model != nil {
		o.NoObjective = p.Model.Structure().NoObjective
	}
	for j, v := range p.Variables {
		o.Variables[j] = VariableOutline{p.variableName(j), v.Start, v.Bounds.Min(), v.Bounds.Max(), v.Scale}
	}
	for i, c := range p.Constraints {
		o.Constraints[i] = ConstraintOutline{p.constraintName(i), c.Limits.Min(), c.Limits.Max()}
	}
	return o
}

// Side says which bound of a constraint or a variable is meant.
type Side string

// The sides. Equal stands for both bounds where they coincide.
const (
	Lower Side = "lower"
	Upper Side = "upper"
	Equal Side = "equal"
)

// Ref points at one side of a constraint or, if Bound is set, of a variable.
type Ref struct {
	Bound bool `json:"bound"`
	Index int  `json:"index"` // into Constraints or Variables, from 0
	Side  Side `json:"side"`
}

// Label names ref as a report would: a constraint by its name, a bound
// as in "x[2] ≥ 1".
func (o Outline) Label(ref Ref) string {
	switch {
	case !ref.Bound && ref.Index >= 0 && ref.Index < len(o.Constraints):
		return o.Constraints[ref.Index].Name
	case ref.Bound && ref.Index >= 0 && ref.Index < len(o.Variables):
		v := o.Variables[ref.Index]
		relation, bound := " = ", v.Min
		switch ref.Side {
		case Lower:
			relation = " ≥ "
		case Upper:
			relation, bound = " ≤ ", v.Max
		case Equal:
		}
		return v.Name + relation + strconv.FormatFloat(bound, 'g', 6, 64)
	}
	return "?"
}
