package panes

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
	"github.com/minconnlp/minconnlp-tui/tui/internal/plot"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

type overview struct{ iterations, limits, variables screen.Cursor }

func (*overview) Hints() ([]keys.Binding, bool) { return nil, false }

func (o *overview) Key(key tea.KeyMsg, s *scene.Scene) bool {
	rows := keys.Rows(key, o.iterations.Page())
	s.Select(s.Selected + rows)
	return rows != 0
}

func (o *overview) Draw(a screen.Area, s *scene.Scene) {
	const roomy = 34
	left, right := a.CutLeft(max(a.W*11/20, min(47, a.W-24)))
	now, limits := s.Now(), notableLimits(s)
	lower := 7
	if a.H >= roomy {
		var point screen.Area
		left, point = left.CutTop(left.H - min(len(s.Problem().Variables)+3, a.H/4))
		o.drawPoint(point, s)
		if formulas := scene.Formulas(s.Run.Subject, right.W-4, a.H/4); s.Run.Subject.File.ObjectiveFormula != "" {
			var problem screen.Area
			right, problem = right.CutTop(right.H - min(len(formulas)+2, a.H/4))
			problem.Box("Problem").Inset(1).Lines(formulas)
		}
	}
	iterations, set := left.CutTop(left.H - min(max(len(limits)+3, lower), max(a.H/3, lower)))
	o.drawIterations(iterations, s)
	o.drawLimits(set, s, limits)
	charts, checklist := right.CutTop(right.H - lower)
	if charts.H >= 22 {
		var objective screen.Area
		charts, objective = charts.CutTop(charts.H * 5 / 8)
		values := course(s.Run, func(f *session.Frame) float64 { return f.Objective })
		overIterations(s, plot.Series{Ink: screen.Good, Points: values, Glyph: "●"}).Draw(objective.Box("Objective"))
	}
	convergence(s, now).Draw(charts.Box("Convergence"))
	drawChecklist(checklist, s, now)
}

func (o *overview) drawIterations(box screen.Area, s *scene.Scene) {
	a, frames := box.Box("Iterations"), s.Run.Frames
	digits := len(strconv.Itoa(len(frames) - 1))
	objective, violation, step, evaluations, notes := max(min(11-digits, 10), 9), "viol.", 4, 0, 0
	if a.W >= 62 {
		objective, violation, step = 13, "violation", 11
	}
	if a.W >= 72 {
		notes = 9
	}
	if a.W >= 82 {
		evaluations = 5
	}
	o.iterations.Index = s.Selected
	screen.Table{Rows: len(frames), Cursor: &o.iterations, Choose: s.Select, Columns: []screen.Column{
		{Title: "k", Width: digits, Right: true, Text: func(k int) screen.Span { return screen.Muted.Text(strconv.Itoa(k)) }},
		{Title: "objective", Width: objective, Right: true, Text: func(k int) screen.Span {
			return screen.Plain(words.Aligned(frames[k].Objective, objective))
		}},
		{Title: violation, Width: max(len(violation), 7), Right: true, Text: func(k int) screen.Span {
			if frames[k].Violation == 0 {
				return screen.Muted.Text("0")
			}
			return screen.Warn.Text(words.Size(frames[k].Violation))
		}},
		{Title: "‖∇L‖", Width: 7, Right: true, Text: func(k int) screen.Span { return screen.Accent.Text(words.Size(frames[k].Stationarity)) }},
		{Title: "σ", Width: 4, Right: true, Spare: 1, Text: func(k int) screen.Span { return stepLength(frames[k]) }},
		{Title: "set", Width: 3, Right: true, Spare: 2, Text: func(k int) screen.Span { return screen.Plain(strconv.Itoa(frames[k].WorkingSet)) }},
		{Title: "evals", Width: evaluations, Right: true, Spare: 4, Text: func(k int) screen.Span {
			return screen.Muted.Text(strconv.Itoa(frames[k].Evaluations.Objective))
		}},
		{Title: "step", Width: step, Text: func(k int) screen.Span { return stepName(frames[k], step) }},
		{Title: "changes", Width: notes, Max: 40, Spare: 3, Draw: func(cell screen.Area, k int) { cell.Print(0, 0, changeNotes(s.Problem(), frames[k])...) }},
	}}.Draw(a)
	if len(frames) == 1 && s.Run.Finished == nil {
		drawWelcome(a.Sub(2, 3, a.W-4, a.H), s)
	}
}

// drawWelcome fills the empty list of a run that is at its start.
func drawWelcome(a screen.Area, s *scene.Scene) {
	lines := screen.Wrap(a.W, screen.Accent.Bold("space"), screen.Plain(" runs the solver, "), screen.Accent.Bold("n"), screen.Plain(" takes one step."))
	if about := scene.OneLine(s.Run.Subject.File.About); about != "" {
		lines = slices.Concat(lines, []screen.Line{nil}, screen.Wrap(a.W, screen.Muted.Text(about)))
	}
	a.Lines(lines)
}

func stepLength(f *session.Frame) screen.Span {
	switch {
	case f.Number == 0 || f.Step == engine.StepNone:
		return screen.Faint.Text("·")
	case f.StepLength < 0.01:
		return screen.Warn.Text(shortPower(f.StepLength))
	case f.StepLength < 1:
		return screen.Warn.Text(words.Fit(f.StepLength, 4))
	}
	return screen.Plain(words.Fit(f.StepLength, 4))
}

// shortPower writes a small number in four columns.
func shortPower(v float64) string {
	text := strconv.FormatFloat(v, 'e', 0, 64)
	if len(text) == len("1e-05") && text[3] == '0' {
		return text[:3] + text[4:]
	}
	return text[1:]
}

func stepName(f *session.Frame, width int) screen.Span {
	ink, short, long := screen.Teal, string(f.Step), string(f.Step)
	switch {
	case f.Number == 0:
		ink, short, long = screen.Muted, "", "start"
	case f.Feasibility:
		ink, short, long = screen.Warn, "feas", "feasibility"
	case f.Step == engine.StepRegular:
		ink, short = screen.Muted, "eqp"
	case f.Step == engine.StepRegularised:
		ink, short = screen.Violet, "qp"
	}
	if width < len(long) {
		return ink.Text(short[:min(len(short), width)])
	}
	return ink.Text(long)
}

func changeNotes(problem engine.Outline, f *session.Frame) screen.Line {
	var line screen.Line
	for _, safeguard := range f.Safeguards {
		line = append(line, screen.Teal.Text(safeguard.Name+" "))
	}
	if f.Figures == nil || f.Number == 0 {
		return line
	}
	changes, joined := f.Figures.Changes, 0
	for _, change := range changes {
		if change.Entered {
			joined++
		}
	}
	note := func(ink screen.Color, sign string, count int) {
		if count == 1 && len(changes) == 1 {
			line = append(line, ink.Text(sign+problem.Label(changes[0].Ref)))
		} else if count > 0 {
			line = append(line, ink.Text(sign+strconv.Itoa(count)+" "))
		}
	}
	note(screen.Good, "+", joined)
	note(screen.Bad, "−", len(changes)-joined)
	return line
}

func convergence(s *scene.Scene, now session.Moment) plot.Chart {
	chart := overIterations(s)
	chart.Log = true
	if now.Figures != nil {
		for _, check := range now.Figures.Checks {
			if check.Condition == engine.ConditionStationarity {
				line := []plot.Point{{X: 0, Y: check.Limit}, {X: float64(max(s.Run.Last(), 5)), Y: check.Limit}}
				chart.Series = append(chart.Series, plot.Series{Name: "goal", Ink: screen.Muted, Points: line, Dotted: true})
			}
		}
	}
	if len(s.Problem().Constraints) > 0 {
		violation := course(s.Run, func(f *session.Frame) float64 { return f.Violation })
		chart.Series = append(chart.Series, plot.Series{Name: "violation", Ink: screen.Warn, Points: violation, Glyph: "◆"})
	}
	stationarity := course(s.Run, func(f *session.Frame) float64 { return f.Stationarity })
	chart.Series = append(chart.Series, plot.Series{Name: "‖∇L‖", Ink: screen.Accent, Points: stationarity, Glyph: "●"})
	return chart
}

// notableLimits leaves out the bounds that never mattered, and puts what matters now first in a long list.
func notableLimits(s *scene.Scene) []limitState {
	if s.Now().Detail == nil {
		return nil
	}
	limits := slices.DeleteFunc(limitStates(s), func(l limitState) bool { return l.ref.Bound && len(s.Run.Membership(l.ref)) == 0 })
	if len(limits) > 4 {
		slices.SortStableFunc(limits, func(a, b limitState) int {
			if a.violated && b.violated {
				return cmp.Compare(math.Abs(b.residual), math.Abs(a.residual))
			}
			return cmp.Compare(a.urgency(), b.urgency())
		})
	}
	return limits
}

func (o *overview) drawLimits(box screen.Area, s *scene.Scene, limits []limitState) {
	a := box.Box("Working set")
	switch {
	case s.Now().Detail == nil:
		a.Notice(briefLog)
	case len(limits) == 0:
		a.Notice("No constraints, and no bound in play.")
	default:
		table := limitTable(s, limits, &o.limits, false)
		table.Passive = true
		table.Draw(a)
		box.Caption(screen.Muted.Text(wording.Count(s.Now().WorkingSet, "member")))
	}
}

func (o *overview) drawPoint(box screen.Area, s *scene.Scene) {
	if a := box.Box("Variables"); s.Now().Detail != nil {
		table := variableTable(s, variableRows(s), &o.variables, false)
		table.Passive = true
		table.Draw(a)
	}
}
