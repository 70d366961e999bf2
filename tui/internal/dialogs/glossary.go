package dialogs

import (
	"slices"

	"github.com/minconnlp/minconnlp-tui/internal/shared/report"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

// term is a word or a symbol that the screens use.
type term struct{ name, meaning string }

func glossary() []term {
	terms := []term{
		{"working set", "The constraints and bounds that a step treats as binding"},
		{"= ● ○", "An equality; in the working set; outside it"},
		{"family", "Names that differ only in their subscripts, as x[*]"},
		{"✗ █ ▄ ·", "In a family: violated; all bind; some bind; none binds"},
		{"residual", "The distance to a constraint's bound; negative if an inequality is violated"},
		{"multiplier, λ", "The objective's change per unit that a bound is raised"},
		{"wrong sign", "Of a multiplier: leaving that constraint would improve the objective"},
		{"slope, ‖∇L‖", "The norm of the Lagrangian's gradient; 0 at a solution"},
		{"Φ", "The merit function, which the line search lowers"},
		{"d  σ", "The search direction; the step length, 1 for a full step"},
		{"QP", "The quadratic subproblem that gives the direction"},
		{"B", "The Hessian of the Lagrangian, or its approximation"},
		{"Jacobian", "The constraints' derivatives, a row for each"},
		{"filter", "Accepts a trial that lowers Φ or the violation"},
		{"feasibility", "A step that lowers the violation, and ignores the objective"},
	}
	for _, step := range words.Steps {
		terms = append(terms, term{string(step.Kind), "A step " + step.Meaning})
	}
	for _, condition := range append(slices.Clip(report.Conditions), report.NoProgress) {
		terms = append(terms, term{condition.Words, "To stop: " + condition.Meaning + " (" + condition.Symbol + ")"})
	}
	return terms
}
