package logging

import (
	"cmp"
	"fmt"
	"io"
	"log/slog"
	"strings"
	"sync"

	"github.com/minconnlp/minconnlp-tui/engine"
)

const (
	reportWidth = 100
	indent      = "       " // of all that belongs to an iteration's line
)

// Report formats the events of one run as the text report, in 100 columns.
// Only a long name makes a line longer.
type Report struct {
	problem                        engine.Outline
	level                          slog.Level
	variableWidth, constraintWidth int // of the longest name
}

// NewReport returns the report on a problem at a level.
func NewReport(problem engine.Outline, level slog.Level) Report {
	r := Report{problem: problem, level: min(level, engine.LevelConfig)}
	for _, v := range problem.Variables {
		r.variableWidth = max(r.variableWidth, displayWidth(v.Name))
	}
	for _, c := range problem.Constraints {
		r.constraintWidth = max(r.constraintWidth, displayWidth(c.Name))
	}
	return r
}

// Lines returns the text for an event: the summary for an [engine.Finished],
// and nothing for an event beyond the report's level.
func (r Report) Lines(event engine.Event) Lines {
	var l Lines
	if event == nil || event.Level() < r.level {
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
		l.text(fmt.Sprintf("%safter iteration %d, %s was set to %s", indent, e.Number, e.Setting.Name, e.Setting.Value))
	case engine.Finished:
		r.summary(&l, e)
	}
	return l
}

// NewTextHandler returns a handler that writes the text report to w. Pass a
// [*slog.LevelVar] to change the level mid-run.
func NewTextHandler(w io.Writer, level slog.Leveler) slog.Handler {
	if level == nil {
		level = engine.LevelConfig
	}
	var mu sync.Mutex
	var report Report
	return &eventHandler{level, func(event engine.Event) error {
		mu.Lock()
		defer mu.Unlock()
		if started, ok := event.(engine.Started); ok {
			report = NewReport(started.Problem, 0)
		}
		// An event that was enabled is written, even if the level has just changed.
		report.level = min(level.Level(), event.Level())
		return report.Lines(event).Write(w)
	}}
}

// WriteText writes the text report of the runs. For a fork, pass the run that
// [Session.History] returns.
func WriteText(w io.Writer, level slog.Level, runs ...Run) error {
	for k, run := range runs {
		var heading Lines
		if k > 0 {
			heading.text("")
		}
		if len(runs) > 1 || run.Note != "" || run.Fork != nil {
			heading.paragraph("══ ", run.title())
		}
		if err := heading.Write(w); err != nil {
			return err
		}
		report := NewReport(run.problem(), level)
		for _, event := range run.Events {
			if err := report.Lines(event).Write(w); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r Report) started(l *Lines, e engine.Started) {
	goal := "minimise"
	if e.Problem.Maximize {
		goal = "maximise"
	}
	l.paragraph("", fmt.Sprintf("%s: %s, with %s and %s", cmp.Or(e.Problem.Name, "Problem"), goal,
		plural(len(e.Problem.Variables), "variable"), plural(len(e.Problem.Constraints), "constraint")))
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
	if !r.spacious() {
		l.text("", iterationTitles)
	}
}

// spacious reports whether iterations lie so far apart that each needs the titles.
func (r Report) spacious() bool { return r.level <= engine.LevelFine }

const iterationRow = "%5s  %17s  %9s  %9s  %5s  %9s  %7s  %s"

var iterationTitles = fmt.Sprintf(iterationRow, "k", "objective", "violation", "‖∇L‖", "set", "length σ", "values", "step")

func (r Report) iteration(l *Lines, e engine.Iteration) {
	if r.spacious() {
		l.text("", iterationTitles)
	}
	l.line(func() string {
		step, length := string(e.Step), number(e.StepLength, 3)
		switch {
		case e.Number == 0:
			step, length = "start", "·"
		case e.Step == engine.StepNone:
			length = "·"
		case e.Feasibility:
			step += ", feasibility"
		}
		return fmt.Sprintf(iterationRow, fmt.Sprint(e.Number), fmt.Sprintf("%#.10g", e.Objective), magnitude(e.Violation),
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
