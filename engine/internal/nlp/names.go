package nlp

import "strconv"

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
	relation, bound := " ≥ ", p.Lower[ref.K]
	switch {
	case ref.K >= p.N:
		return p.Name(ref.K)
	case p.IsEquality(ref.K):
		relation = " = "
	case ref.Side == Upper:
		relation, bound = " ≤ ", p.Upper[ref.K]
	}
	return p.Name(ref.K) + relation + strconv.FormatFloat(bound, 'g', 6, 64)
}

// ListNames joins the items' names with commas and "and", and counts those past the sixth.
func ListNames[T any](items []T, name func(T) string) string {
	const most = 6
	text := "the constraints"
	for k, item := range items {
		switch {
		case k == 0:
			text = name(item)
		case k == most-1 && len(items) > most:
			return text + " and " + strconv.Itoa(len(items)-k) + " more"
		case k == len(items)-1:
			text += " and " + name(item)
		default:
			text += ", " + name(item)
		}
	}
	return text
}
