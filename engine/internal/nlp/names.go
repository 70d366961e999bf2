package nlp

import (
	"strconv"
	"strings"
)

// Ref points at one end of the range of a variable or a constraint.
type Ref struct {
	K    int
	Side Side // Lower for an equality
}

// ConstraintName returns the name of constraint i.
func (p *Problem) ConstraintName(i int) string { return p.Name(p.N + i) }

// FunctionName names a constraint or the objective within a sentence.
func (p *Problem) FunctionName(row int) string {
	if row == ObjectiveRow {
		return "the objective"
	}
	return "constraint " + p.ConstraintName(row)
}

// Subject names a constraint or the objective at the start of a sentence.
func (p *Problem) Subject(row int) string {
	if row == ObjectiveRow {
		return "The objective"
	}
	return "Constraint " + p.ConstraintName(row)
}

// Label names a constraint, or writes a bound as in "x[2] ≥ 1".
func (p *Problem) Label(ref Ref) string {
	if ref.K >= p.N {
		return p.Name(ref.K)
	}
	return p.Name(ref.K) + p.Relation(ref)
}

// End returns the end of a range that ref points at.
func (p *Problem) End(ref Ref) float64 {
	if ref.Side == Upper {
		return p.Upper[ref.K]
	}
	return p.Lower[ref.K]
}

// Relation writes what ref asks of a value, as in " ≥ 1".
func (p *Problem) Relation(ref Ref) string {
	return p.Sign(ref) + strconv.FormatFloat(p.End(ref), 'g', 6, 64)
}

// Sign returns " = ", " ≤ " or " ≥ ".
func (p *Problem) Sign(ref Ref) string {
	switch {
	case p.IsEquality(ref.K):
		return " = "
	case ref.Side == Upper:
		return " ≤ "
	}
	return " ≥ "
}

// mostNames is as many as a sentence can list and still be read.
const mostNames = 6

// ListNames joins the items' names with commas and "and", and counts those past the first few.
func ListNames[T any](items []T, name func(T) string) string {
	var names []string
	for k, item := range items {
		if k == mostNames-1 && len(items) > mostNames {
			names = append(names, strconv.Itoa(len(items)-k)+" more")
			break
		}
		names = append(names, name(item))
	}
	return JoinNames(names)
}

// JoinNames joins names with commas and "and".
func JoinNames(names []string) string {
	switch last := len(names) - 1; last {
	case -1:
		return "the constraints"
	case 0:
		return names[0]
	default:
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
}
