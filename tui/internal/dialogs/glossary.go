package dialogs

import "github.com/minconnlp/minconnlp-tui/internal/shared/report"

// term is a word or a symbol that the screens use.
type term struct{ name, meaning string }

func glossary() []term {
	terms := []term{
		{"working set", "The constraints and bounds that a step holds binding"},
		{"= ● ○", "An equality; in the working set; outside it"},
		{"family", "Names that differ only in their subscripts, as x[*]"},
		{"✗ █ ▄ ·", "Of a family: violated; all bind; some do; none does"},
		{"residual", "The room that a constraint has left; negative if violated"},
		{"multiplier, λ", "The objective's change per unit that a bound is raised"},
		{"wrong sign", "Of a multiplier: it would pay to leave that constraint"},
		{"slope, ‖∇L‖", "The objective's slope that no constraint balances"},
		{"Φ", "The objective plus a penalty for violation, or a barrier"},
		{"d  σ", "The step's direction; the share of it taken"},
		{"B", "The estimate of curvature"},
		{"Jacobian", "The constraints' derivatives, a row for each"},
		{"regular", "A step that treats the working set as equalities"},
		{"regularised", "A step that may give way on each constraint, at a price"},
		{"barrier", "A step of a large model that stays inside its bounds"},
		{"feasibility", "A step that ignores the objective, to get feasible first"},
	}
	for _, condition := range report.Conditions {
		terms = append(terms, term{condition.Words, "To stop: " + condition.Meaning + " (" + condition.Symbol + ")"})
	}
	return terms
}
