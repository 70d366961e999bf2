package scene

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/report"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

// Size returns "4 variables · 2 constraints" for a subject.
func Size(subject *session.Subject) string {
	return wording.Count(len(subject.Outline.Variables), "variable") + " · " + wording.Count(len(subject.Outline.Constraints), "constraint")
}

// Labelled wraps text beside a label that is margin wide.
func Labelled(width, margin int, label screen.Span, text ...screen.Span) []screen.Line {
	lines := screen.Wrap(width-margin, text...)
	for k := range lines {
		gap := strings.Repeat(" ", max(margin-screen.Width(label.Text), 1))
		lines[k] = append(screen.Line{label, screen.Plain(gap)}, lines[k]...)
		label.Text = ""
	}
	return lines
}

// OneLine joins the lines of a formula or a description.
func OneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

// Statement returns constraint i as its file has it, or else by its name and bounds.
func Statement(subject *session.Subject, i int) string {
	c, formulas := subject.Outline.Constraints[i], subject.File.ConstraintFormulas
	switch {
	case i >= len(formulas):
		return words.Bounds(c.Name, c.Min, c.Max)
	case subject.Source.Format != problems.TOML: // a model keeps the bounds apart from the formula
		return words.Bounds(formulas[i], c.Min, c.Max)
	}
	return OneLine(formulas[i])
}

// Formulas states a problem in at most about height lines. Of a family, such as
// links[1] to links[11], it shows the first.
func Formulas(subject *session.Subject, width, height int) []screen.Line {
	const margin, mostListed = 11, 12
	problem := subject.Outline
	var lines []screen.Line
	if problem.NoObjective {
		lines = Labelled(width, margin, screen.Violet.Bold("find"), screen.Plain("a feasible point"))
	} else {
		formula := cmp.Or(OneLine(subject.File.ObjectiveFormula), "the objective")
		lines = Labelled(width, margin, screen.Violet.Bold(report.Goal(problem)), screen.Plain(screen.Excerpt(formula, max(height/3, 2)*(width-margin))))
	}
	section := func(title string, count, mostLines int, name, text func(int) string) {
		for k := 0; k < count && len(lines) <= height; {
			family, _, _ := strings.Cut(name(k), "[")
			family += "["
			members := 1
			for k+members < count && strings.HasPrefix(name(k+members), family) {
				members++
			}
			line := screen.Line{screen.Plain(screen.Excerpt(OneLine(text(k)), mostLines*(width-margin)))}
			if members > 1 {
				line = append(line, screen.Muted.Text(" (1 of "+words.Count(members)+")"))
			}
			lines = append(lines, Labelled(width, margin, screen.Violet.Bold(title), line...)...)
			k, title = k+members, ""
		}
	}
	constraint := func(i int) string { return problem.Constraints[i].Name }
	section("subject to", len(problem.Constraints), max(height/3, 2), constraint, func(i int) string {
		if len(subject.File.ConstraintFormulas) == 0 {
			return Statement(subject, i)
		}
		return constraint(i) + ": " + Statement(subject, i)
	})
	variable := func(j int) string { return problem.Variables[j].Name }
	bounded := func(v engine.VariableOutline) bool { return !math.IsInf(v.Min, 0) || !math.IsInf(v.Max, 0) }
	if count := len(problem.Variables); count <= mostListed && !slices.ContainsFunc(problem.Variables, bounded) {
		names := make([]string, count)
		for j := range names {
			names[j] = variable(j)
		}
		lines = append(lines, Labelled(width, margin, screen.Violet.Bold("over"), screen.Plain(strings.Join(names, ", ")))...)
	} else {
		section("over", count, 1, variable, func(j int) string {
			return words.Bounds(variable(j), problem.Variables[j].Min, problem.Variables[j].Max)
		})
	}
	named := slices.Concat(subject.File.Definitions, subject.File.Parameters)
	section("where", len(named), max(height/3, 2), func(k int) string { return named[k].Name }, func(k int) string {
		text := named[k].Name + " = " + named[k].Value
		if strings.HasPrefix(named[k].Value, "[") { // data would fill the screen
			return screen.Excerpt(OneLine(text), width-margin)
		}
		return text
	})
	return lines
}
