package report

import (
	"strconv"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// figure is a labelled value, formatted on demand.
type figure struct {
	label string
	value func() string
}

func (l *Lines) figures(figures ...figure) {
	l.grid(len(figures), 0, func(k int) (string, string) { return figures[k].label, figures[k].value() })
}

func precise(label string, x float64) figure {
	return figure{label, func() string { return number(x, 10) }}
}

func rough(label string, x float64) figure {
	return figure{label, func() string { return number(x, 3) }}
}

func counted(label string, n int) figure {
	return figure{label, func() string { return strconv.Itoa(n) }}
}

func worded(label, word string) figure { return figure{label, func() string { return word }} }

// figures is what FINE adds.
func (r Report) figures(l *Lines, e engine.Figures) {
	if e.Number > 0 {
		correction := "no"
		if e.Corrected {
			correction = "yes"
		}
		l.figures(
			rough("direction ‖d‖", e.DirectionNorm), rough("slope DΦ", e.Slope), counted("constraints dropped", e.Released),
			precise("Φ before", e.PenaltyBefore), precise("Φ after", e.Penalty), worded("update", string(e.Update)),
			counted("step cuts", e.Cuts), counted("undefined trials", e.Undefined), worded("second-order correction", correction),
		)
	}
	l.figures(
		rough("objective scale", e.ObjectiveScale), rough("binding threshold", e.Threshold), rough("λ of the wrong sign", -e.NegativeMultiplier),
		rough("gradients' condition", e.GradientCondition), rough("condition of B", e.MatrixCondition), counted("nearest criterion", e.Criterion),
	)
	l.grid(len(e.Checks), 0, func(k int) (string, string) {
		check, mark, relation := e.Checks[k], "✗ ", " > "
		if check.Value <= check.Limit {
			mark, relation = "✓ ", " ≤ "
		}
		return mark + WordsFor(check.Condition).Symbol, magnitude(check.Value) + relation + padLeft(magnitude(check.Limit), 7)
	})
	if e.Reason != "" {
		l.paragraph(indent, "regularised because "+Reason(e.Reason))
	}
	r.changes(l, e.Changes)
}

// changes gives each a line, or a paragraph if names are long. There may be a
// change for every constraint, so lines that are sure to fit wait until they are asked for.
func (r Report) changes(l *Lines, changes []engine.Change) {
	parts := func(k int) (lead, text string) {
		if lead = indent + "- left    "; changes[k].Entered {
			lead = indent + "+ joined  "
		}
		return lead, r.problem.Label(changes[k].Ref) + ": " + Cause(changes[k].Cause)
	}
	longest := len(indent+"+ joined  : "+Cause(engine.CauseNear)) + max(r.variableWidth+boundWidth, r.constraintWidth)
	if longest <= l.width {
		l.rows(len(changes), func(k int) string {
			lead, text := parts(k)
			return lead + text
		})
		return
	}
	for k := range changes {
		l.paragraph(parts(k))
	}
}

// boundWidth is about the most that a bound's label adds to its variable's name.
const boundWidth = len(" > -1.23456")
