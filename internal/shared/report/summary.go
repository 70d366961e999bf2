package report

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// summary puts the verdict after the tables, so that it stays on the screen
// however long they are.
func (r Report) summary(l *Lines, e engine.Finished) {
	r.solution(l, e.Result)
	l.text("")
	verdict(l, e.Result)
	for _, finding := range e.Findings {
		l.text("")
		l.paragraph(lead("Finding"), finding.Summary)
		for _, evidence := range finding.Evidence {
			l.paragraph(lead("")+"- ", evidence)
		}
		if finding.Advice != "" {
			l.paragraph(lead("What to try"), finding.Advice)
		}
		if len(finding.Remedy) > 0 {
			flags := make([]string, len(finding.Remedy))
			for k, setting := range finding.Remedy {
				flags[k] = "--" + setting.Name + "=" + setting.Value
			}
			l.paragraph(lead("Rerun with"), strings.Join(flags, " "))
		}
	}
}

func lead(label string) string { return padRight(label, 13) }

func (r Report) solution(l *Lines, result engine.Result) {
	variables, constraints := r.problem.Variables, r.problem.Constraints
	// The two tables share their columns, as far as the names allow.
	const room = 24
	if width := max(r.variableWidth, r.constraintWidth); width <= room {
		r.variableWidth, r.constraintWidth = width, width
	}
	l.table(r.variableTable("", min(len(result.X), len(variables)),
		numbers("value", 9, result.X),
		bounds("min", func(j int) float64 { return variables[j].Min }),
		bounds("max", func(j int) float64 { return variables[j].Max }),
		numbers("multiplier", 6, result.BoundMultipliers),
		column{"", 10, func(j int) string { return boundState(variables[j], result.X[j]) }},
	))
	l.table(r.constraintTable("", min(len(result.Values), len(result.Residuals), len(result.Binding), len(constraints)),
		numbers("value", 9, result.Values),
		bounds("min", func(i int) float64 { return constraints[i].Min }),
		bounds("max", func(i int) float64 { return constraints[i].Max }),
		numbers("multiplier", 6, result.Multipliers),
		column{"residual", 10, func(i int) string { return magnitude(result.Residuals[i]) }},
		column{"", 11, func(i int) string { return constraintState(constraints[i], result, i) }},
	))
}

func boundState(v engine.VariableOutline, x float64) string {
	switch {
	case v.Min == v.Max:
		return "fixed"
	case x <= v.Min:
		return "at min"
	case x >= v.Max:
		return "at max"
	}
	return ""
}

func constraintState(c engine.ConstraintOutline, result engine.Result, i int) string {
	value, allowed := result.Values[i], engine.ViolationBound.Get(engine.Options{})
	if result.Status == engine.StatusInfeasible {
		allowed = min(allowed, result.Violation/1000) // in small units, a conflict is small too
	}
	switch {
	case math.IsNaN(value) || math.IsInf(value, 0):
		return "undefined"
	case !result.Status.Solved() && max(c.Min-value, value-c.Max) > allowed:
		return "violated"
	}
	return when(result.Binding[i], "binding")
}

func verdict(l *Lines, result engine.Result) {
	status := string(result.Status)
	switch {
	case result.Error != "" && !strings.EqualFold(result.Error, status):
		status += " (" + result.Error + ")"
	case result.Termination != 0:
		status += fmt.Sprintf(" (criterion %d)", result.Termination)
	}
	l.text(lead("Status") + status)
	if result.Message != "" {
		l.paragraph(lead(""), result.Message)
	}
	objective, violation := number(result.Objective, 12), magnitude(result.Violation)
	if math.IsNaN(result.Objective) {
		objective = "undefined"
	} else if !result.Status.Solved() {
		objective += ", at the best point reached"
	}
	if math.IsNaN(result.Violation) {
		violation = "undefined"
	}
	counts := result.Evaluations
	l.text(
		lead("Objective")+objective,
		lead("Violation")+violation,
		lead("Iterations")+fmt.Sprintf("%d, in %v", result.Iterations, threeDigits(result.Elapsed)),
		lead("Evaluations")+fmt.Sprintf("%d of values, %d of gradients, %d of Hessians", counts.Objective, counts.Gradient, counts.Hessian),
	)
}

func threeDigits(d time.Duration) time.Duration {
	unit := time.Nanosecond
	for d/unit >= 1000 {
		unit *= 10
	}
	return d.Round(unit)
}
