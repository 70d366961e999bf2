package dialogs

import "github.com/minconnlp/minconnlp-tui/internal/shared/report"

// term is a word or a symbol that the screens use.
type term struct{ name, meaning string }

func glossary() []term {
	terms := []term{
		{"limit", "A constraint or a bound"},
		{"working set", "The limits that a step treats as binding"},
		{"= ● ○", "An equality; in the working set; outside it"},
		{"family", "Names that differ only in their subscripts, as x[*]"},
		{"✗ █ ▄ ·", "Of a family: violated; all bind; some do; none does"},
		{"residual", "The room left to a limit; negative if violated"},
		{"multiplier, λ", "The objective's change per unit that a limit is raised"},
		{"wrong sign", "A multiplier that says that leaving its limit would pay"},
		{"slope, ‖∇L‖", "The objective's slope that the limits do not balance"},
		{"Φ", "The penalty function: objective plus weighted violation"},
		{"d  σ", "The step's direction; the share of it taken"},
		{"B", "The estimate of curvature"},
		{"Jacobian", "The constraints' derivatives, a row for each"},
		{"regular", "A step that holds the working set at its limits"},
		{"regularised", "A step that may give way on each constraint, at a price"},
		{"feasibility", "A step that ignores the objective, to get feasible first"},
	}
	for _, condition := range report.Conditions {
		terms = append(terms, term{condition.Words, "To stop: " + condition.Meaning + " (" + condition.Symbol + ")"})
	}
	return terms
}
