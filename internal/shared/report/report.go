// Package report lays a solver's events out as the text report.
package report

import (
	"cmp"
	"fmt"
	"log/slog"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
)

const (
	fullWidth, leastWidth = 100, 76
	indent                = "       " // of all that belongs to an iteration's line
	titlesEvery           = 50        // iterations
)

// Report formats the events of one run as the text report, in 100 columns.
// Only a name that is itself nearly as long makes a line longer.
type Report struct {
	Level slog.Level

	problem                        engine.Outline
	variableWidth, constraintWidth int // of the longest name
	narrowing                      int // of the lines, from fullWidth
}

// New returns the report on a problem at a level.
func New(problem engine.Outline, level slog.Level) Report {
	r := Report{problem: problem, Level: level}
	for _, v := range problem.Variables {
		r.variableWidth = max(r.variableWidth, displayWidth(v.Name))
	}
	for _, c := range problem.Constraints {
		r.constraintWidth = max(r.constraintWidth, displayWidth(c.Name))
	}
	return r
}

// Within returns the report laid out for fewer columns, down to 76.
func (r Report) Within(columns int) Report {
	r.narrowing = fullWidth - min(max(columns, leastWidth), fullWidth)
	return r
}

// Lines returns the text for an event: the summary for an [engine.Finished],
// and nothing for an event beyond the report's level.
func (r Report) Lines(event engine.Event) Lines {
	l := Lines{width: fullWidth - r.narrowing}
	if event == nil || event.Level() < min(r.Level, engine.LevelConfig) {
		return l
	}
	switch e := event.(type) {
	case engine.Started:
		r.started(&l, e)
	case engine.Iteration:
		r.iteration(&l, e)
	case engine.Figures:
		r.figures(&l, e)
	case engine.Detail:
		r.detail(&l, e)
	case engine.Matrices:
		r.matrices(&l, e)
	case engine.Safeguard:
		l.text("")
		l.paragraph(fmt.Sprintf("%5d  ", e.Number), "safeguard "+e.Name+": "+e.Message)
	case engine.OptionChanged:
		l.paragraph(indent, fmt.Sprintf("after iteration %d, %s was set to %s", e.Number, e.Setting.Name, e.Setting.Value))
	case engine.Finished:
		r.summary(&l, e)
	case fmt.Stringer: // a record that is not the solver's
		l.line(e.String)
	}
	return l
}

// Heading returns the line that sets a run apart from others.
func Heading(title string, first bool) Lines {
	l := Lines{width: fullWidth}
	if !first {
		l.text("")
	}
	l.paragraph("══ ", title)
	return l
}

// Goal says what a problem asks for.
func Goal(problem engine.Outline) string {
	switch {
	case problem.NoObjective:
		return "find a feasible point"
	case problem.Maximize:
		return "maximise"
	}
	return "minimise"
}

func (r Report) started(l *Lines, e engine.Started) {
	l.paragraph("", fmt.Sprintf("%s: %s, with %s and %s", cmp.Or(e.Problem.Name, "Problem"), Goal(e.Problem),
		wording.Count(len(e.Problem.Variables), "variable"), wording.Count(len(e.Problem.Constraints), "constraint")))
	if len(e.Settings) > 0 {
		settings := make([]string, len(e.Settings))
		for k, s := range e.Settings {
			settings[k] = s.Name + "=" + s.Value
		}
		l.paragraph("Options: ", strings.Join(settings, ", "))
	}
	for _, warning := range e.Warnings {
		l.paragraph("Warning: ", warning)
	}
}

func (r Report) iteration(l *Lines, e engine.Iteration) {
	row := "%5s  %17s  %9s  %9s  %5s  %9s  %7s  %s"
	if r.narrowing > 0 {
		row = "%5s  %16s %9s %8s %4s %8s%.0s  %s" // without the evaluations
	}
	// From FINE on, the iterations lie so far apart that each needs the titles.
	if r.Level <= engine.LevelFine || e.Number%titlesEvery == 0 {
		l.text("", fmt.Sprintf(row, "k", "objective", "violation", "‖∇L‖", "set", "length σ", "evals", "step"))
	}
	l.line(func() string {
		step, length := string(e.Step), number(e.StepLength, 3)
		switch {
		case e.Number == 0:
			step, length = "start", "·"
		case e.Step == engine.StepNone:
			length = "·"
		case e.Feasibility && r.narrowing > 0:
			step = "feasibility"
		case e.Feasibility:
			step += ", feasibility"
		}
		return fmt.Sprintf(row, fmt.Sprint(e.Number), fmt.Sprintf("%#.10g", e.Objective), magnitude(e.Violation),
			magnitude(e.Stationarity), fmt.Sprint(e.WorkingSet), length, fmt.Sprint(e.Evaluations.Objective), step)
	})
}

func (r Report) variableName(j int) string {
	if j < 0 || j >= len(r.problem.Variables) {
		return fmt.Sprintf("x[%d]", j+1)
	}
	return r.problem.Variables[j].Name
}

func (r Report) constraintName(i int) string {
	if i < 0 || i >= len(r.problem.Constraints) {
		return fmt.Sprintf("c[%d]", i+1)
	}
	return r.problem.Constraints[i].Name
}

func (r Report) variableTable(indent string, rows int, columns ...column) table {
	return table{indent, "variable", rows, r.variableName, r.variableWidth, columns}
}

func (r Report) constraintTable(indent string, rows int, columns ...column) table {
	return table{indent, "constraint", rows, r.constraintName, r.constraintWidth, columns}
}
