package panes

import (
	"slices"
	"strconv"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/tui/internal/family"
	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
	"github.com/minconnlp/minconnlp-tui/tui/internal/plot"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

type overview struct {
	iterations  screen.Cursor
	constraints constraintSummary
	variables   list
}

func newOverview() *overview { return &overview{variables: list{summary: true, unsorted: true}} }

func (*overview) Hints() ([]keys.Binding, bool) { return nil, false }

func (o *overview) Key(key tea.KeyMsg, s *scene.Scene) bool {
	rows := keys.Rows(key, o.iterations.Page())
	s.Select(s.Selected + rows)
	return rows != 0
}

func (o *overview) Draw(a screen.Area, s *scene.Scene) {
	const tall, roomy, lower = 28, 34, 7
	now, stop, split := s.Now(), checklistOf(s), max(a.W*11/20, min(46, a.W-24))
	if s.Run.Last() == 0 && s.Run.Finished == nil {
		problem, below := a.CutTop(a.H - max(len(stop.rows)+2, 5))
		start, conditions := below.CutLeft(split)
		drawProblem(problem, s.Run.Subject)
		o.drawStart(start, s)
		stop.draw(conditions, s, false)
		return
	}
	left, right := a.CutLeft(split)
	constraints := o.constraints.table(s)
	unconstrained := now.Detail != nil && constraints.Rows == 0
	if now.Detail != nil && (a.H >= tall || unconstrained) {
		var point screen.Area
		table, most := variableTable(s, &o.variables, variablesNow(s)), a.H/4
		if unconstrained {
			most = a.H / 2
		}
		left, point = left.CutTop(left.H - min(table.Rows+3, most))
		table.Draw(point.Box("Variables"))
	}
	if !unconstrained {
		var set screen.Area
		left, set = left.CutTop(left.H - min(max(constraints.Rows+3, lower), max(a.H*2/5, lower)))
		drawWorkingSet(set, s, constraints)
	}
	o.drawIterations(left, s)
	charts, conditions := right.CutTop(right.H - max(len(stop.rows)+2, 5))
	stop.draw(conditions, s, true)
	if a.H >= roomy && s.Run.Subject.Source != nil {
		var problem screen.Area
		formulas := scene.Formulas(s.Run.Subject, right.W-4, a.H/4)
		charts, problem = charts.CutTop(charts.H - min(len(formulas)+2, a.H/4))
		problem.Box("Problem").Inset(1).Lines(formulas)
	}
	if charts.H >= 22 && !s.Problem().NoObjective {
		var objective screen.Area
		charts, objective = charts.CutTop(charts.H * 5 / 8)
		values := course(s.Run, func(f *session.Frame) float64 { return f.Objective })
		overIterations(s, plot.Series{Ink: screen.Good, Points: values, Glyph: "●"}).Draw(objective.Box("Objective"))
	}
	convergence(s, now).Draw(charts.Box("Convergence"))
}

func (o *overview) drawIterations(box screen.Area, s *scene.Scene) {
	a, frames := box.Box("Iterations"), s.Run.Frames
	digits := len(strconv.Itoa(len(frames) - 1))
	objective, violation, slope := max(min(11-digits, 10), 9), "viol.", "slope"
	if a.W >= 56 {
		objective, violation, slope = 13, "violation", "slope ‖∇L‖"
	}
	o.iterations.Index = s.Selected
	screen.Table{Rows: len(frames), Cursor: &o.iterations, Choose: s.Select, Columns: []screen.Column{
		{Title: "k", Width: digits, Right: true, Text: func(k int) screen.Span { return screen.Muted.Text(strconv.Itoa(k)) }},
		{Title: "objective", Width: onlyIf(!s.Problem().NoObjective)(objective), Right: true, Text: func(k int) screen.Span {
			return screen.Plain(words.Aligned(frames[k].Objective, objective))
		}},
		{Title: violation, Width: onlyIf(len(s.Problem().Constraints) > 0)(max(len(violation), 7)), Right: true, Text: func(k int) screen.Span {
			if frames[k].Violation == 0 {
				return screen.Muted.Text("0")
			}
			return screen.Warn.Text(words.Size(frames[k].Violation))
		}},
		{Title: slope, Width: onlyIf(!s.Problem().NoObjective)(max(screen.Width(slope), 7)), Right: true, Text: func(k int) screen.Span { return screen.Accent.Text(words.Size(frames[k].Stationarity)) }},
		{Title: "σ", Width: 4, Right: true, Spare: 1, Text: func(k int) screen.Span { return stepLength(frames[k]) }},
		{Title: "set", Width: onlyIf(len(s.Families().Refs) > 0)(3), Right: true, Spare: 2, Text: func(k int) screen.Span { return screen.Plain(strconv.Itoa(frames[k].WorkingSet)) }},
		{Title: "evals", Width: onlyIf(a.W >= 88)(5), Right: true, Spare: 4, Text: func(k int) screen.Span {
			return screen.Muted.Text(strconv.Itoa(frames[k].Evaluations.Objective))
		}},
		{Title: "step", Width: len(engine.StepRegularised), Text: func(k int) screen.Span { return stepName(frames[k]) }},
		{Title: "changes", Width: 9, Max: 40, Spare: 3, Draw: func(cell screen.Area, k int) { cell.Print(0, 0, changeNotes(s.Problem(), frames[k])...) }},
	}}.Draw(a)
}

func stepLength(f *session.Frame) screen.Span {
	switch {
	case f.Number == 0 || f.Step == engine.StepNone:
		return screen.Faint.Text("·")
	case f.StepLength < 0.01:
		return screen.Warn.Text(words.Power(f.StepLength))
	case f.StepLength < 1:
		return screen.Warn.Text(words.Fit(f.StepLength, 4))
	}
	return screen.Plain(words.Fit(f.StepLength, 4))
}

func stepName(f *session.Frame) screen.Span {
	ink := screen.Teal
	switch {
	case f.Number > 0 && f.Feasibility:
		ink = screen.Warn
	case f.Number == 0 || f.Step == engine.StepRegular || f.Step == engine.StepBarrier:
		ink = screen.Muted
	case f.Step == engine.StepRegularised:
		ink = screen.Violet
	}
	return ink.Text(words.StepName(f.Iteration))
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
	violation := plot.Series{Name: "violation", Ink: screen.Warn, Points: course(s.Run, func(f *session.Frame) float64 { return f.Violation }), Glyph: "◆"}
	slope := plot.Series{Name: "slope", Ink: screen.Accent, Points: course(s.Run, func(f *session.Frame) float64 { return f.Stationarity }), Glyph: "●"}
	curves, goal := []plot.Series{violation, slope}, engine.ConditionStationarity
	if s.Problem().NoObjective {
		curves, goal = curves[:1], engine.ConditionViolation
	} else if len(s.Problem().Constraints) == 0 {
		curves = curves[1:]
	}
	if now.Figures != nil {
		for _, check := range now.Figures.Checks {
			if check.Condition == goal {
				line := []plot.Point{{X: 0, Y: check.Limit}, {X: float64(max(s.Run.Last(), 5)), Y: check.Limit}}
				chart.Series = append(chart.Series, plot.Series{Name: "goal", Ink: screen.Muted, Points: line, Dotted: true})
			}
		}
	}
	chart.Series = append(chart.Series, curves...)
	return chart
}

// constraintSummary is a summary of the constraints, without the bounds that never mattered.
type constraintSummary struct {
	list
	all      constraintsMemo
	families scene.Memo[summaryQuestion, []family.Family]
}

type summaryQuestion struct {
	run  *session.Run
	last int
}

// items needs the selected iteration's detail.
func (n *constraintSummary) items(s *scene.Scene) items {
	n.summary = true
	return n.all.now(s).items(s, n.families.Get(summaryQuestion{s.Run, s.Run.Last()}, func() (notable []family.Family) {
		all := s.Families()
		idle := func(item int) bool { return all.Refs[item].Bound && len(s.Run.Membership(all.Refs[item])) == 0 }
		for _, f := range all.RefFamilies {
			if len(f.Members) <= longestFlatList { // it may be shown member by member
				f.Members = slices.DeleteFunc(slices.Clone(f.Members), idle)
			}
			if slices.ContainsFunc(f.Members, func(item int) bool { return !idle(item) }) {
				notable = append(notable, f)
			}
		}
		return notable
	}))
}

func (n *constraintSummary) table(s *scene.Scene) screen.Table {
	if s.Now().Detail == nil {
		return screen.Table{}
	}
	return constraintTable(s, &n.list, n.all.now(s), n.items(s))
}

func drawWorkingSet(box screen.Area, s *scene.Scene, table screen.Table) {
	a := box.Box("Working set")
	if s.Now().Detail == nil {
		a.Notice(s.WhyNoDetail())
		return
	}
	table.Draw(a)
	box.Caption(screen.Muted.Text(words.Count(s.Now().WorkingSet) + " in the set"))
}
