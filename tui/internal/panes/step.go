package panes

import (
	"cmp"
	"context"
	"fmt"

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

type step struct {
	trials   screen.Cursor
	matrices matricesQuery
	pattern  patternPicture
}

// matricesQuery has an iteration's matrices recomputed, if they were not kept.
type matricesQuery struct {
	scene.Query[*session.Frame, engine.Matrices]
}

func (q *matricesQuery) at(s *scene.Scene, k int) (matrices engine.Matrices, ready bool, err error) {
	if kept, ok := s.Run.KeptMatrices(k); ok {
		return kept, true, nil
	}
	owner, run := s.Session, s.Run.Snapshot()
	if !q.Ask(s, run.Frames[k], func(ctx context.Context) (engine.Matrices, error) { return owner.Matrices(ctx, run, k) }) {
		return q.Value, false, nil
	}
	return q.Value, true, q.Err
}

func (*step) Hints() ([]keys.Binding, bool) { return nil, false }

func (*step) Key(key tea.KeyMsg, s *scene.Scene) bool {
	rows := keys.Rows(key, 10)
	s.Select(s.Selected + rows)
	return rows != 0
}

func (p *step) Draw(a screen.Area, s *scene.Scene) {
	const leastChartHeight = 7
	now := s.Now()
	facts := stepFacts(s, now, a.W-4, a.H >= 28)
	top, below := a.CutTop(len(facts) + 2)
	if below.H < leastChartHeight { // the words say more than a squashed chart
		top, below = a.CutTop(a.H)
	}
	title := fmt.Sprintf("From iteration %d to %d", now.Number-1, now.Number)
	if now.Number == 0 {
		title = "The start"
	}
	top.Box(title).Inset(1).Lines(facts)
	if below.H == 0 {
		return
	}
	search, matrix := below.CutLeft(a.W * 11 / 20)
	if trials := now.Detail.Trials; search.H >= 20 && len(trials) > 0 {
		var list screen.Area
		search, list = search.CutTop(search.H - min(len(trials)+3, search.H/3))
		trialTable(trials, &p.trials).Draw(list.Box("Trials"))
	}
	switch {
	case now.Number == 0:
		search.Box("Line search").Notice("No step led here. n takes one.")
	case len(now.Detail.Trials) == 0:
		search.Box("Line search").Notice("This move needed no line search.")
	default:
		chart := lineSearch(now)
		chart.Draw(search.Box("Line search: change of Φ against σ"))
		search.Caption(trialKey(chart.Marks)...)
	}
	p.drawMatrix(matrix, s)
}

func (p *step) drawMatrix(box screen.Area, s *scene.Scene) {
	// A solver that forms no matrix does so at no iteration of a run, and recomputing one could take long.
	if last := p.matrices.Answered(); last != nil && last.Number <= s.Run.Last() && s.Run.Frames[last.Number] == last &&
		p.matrices.Err == nil && len(p.matrices.Value.Matrix) == 0 && hasPattern(s.Run.Subject) {
		p.pattern.draw(box, s)
		return
	}
	a, outline := box.Box("Matrix B"), s.Problem().Variables
	matrices, ready, err := p.matrices.at(s, s.Selected)
	switch {
	case err != nil:
		a.Notice("The matrix cannot be shown: " + err.Error() + ".")
	case len(matrices.Matrix) == len(outline):
		plot.HeatMap{Lower: matrices.Matrix, Name: func(j int) string { return outline[j].Name }}.Draw(a)
	case ready:
		a.Notice("There is no matrix at this iteration.")
	case s.Racing():
		a.Notice("It is shown once the run pauses.")
	default:
		a.Notice("Recomputing the matrix…")
	}
	if !ready && len(matrices.Matrix) == len(outline) {
		box.Caption(screen.Warn.Text(fmt.Sprintf("of iteration %d; recomputing…", matrices.Number)))
	} else {
		box.Caption(screen.Muted.Text(fmt.Sprintf("%d×%[1]d · condition %s", len(outline), words.Number(s.Now().Figures.MatrixCondition, 2))))
	}
}

var updates = map[engine.UpdateKind][2]string{
	engine.UpdateNone:         {"none", "the matrix was left as it was"},
	engine.UpdateBFGS:         {"BFGS", "the step showed enough positive curvature"},
	engine.UpdatePantojaMayne: {"Pantoja-Mayne", "too little curvature, so some was added"},
	engine.UpdateDamped:       {"damped BFGS", "too little curvature, so Powell's damping was used"},
	engine.UpdateRestart:      {"restart", "the matrix began again from a scaled identity"},
	engine.UpdateGaussNewton:  {"Gauss-Newton", "from the slopes of the residuals, damped"},
	engine.UpdateExact:        {"exact", "the Hessian of the Lagrangian, made convex"},
}

func stepFacts(s *scene.Scene, now session.Moment, width int, roomy bool) []screen.Line {
	var lines []screen.Line
	add := func(label, lead, rest string) {
		lines = append(lines, scene.Labelled(width, 13, screen.Muted.Text(label), screen.Default.Bold(lead), screen.Plain(rest))...)
	}
	f := now.Figures
	if now.Number > 0 {
		add("subproblem", stepName(now.Frame).Text, ": "+subproblem(s, now))
		direction := " · slope of Φ along it " + words.Number(f.Slope, 3)
		if f.Released > 0 {
			direction += " · drops " + wording.Count(f.Released, "constraint")
		}
		if f.Corrected {
			direction += " · second-order correction"
		}
		add("direction", "‖d‖ "+words.Number(f.DirectionNorm, 3), direction)
		add("length", "σ "+words.Number(now.StepLength, 3), fmt.Sprintf(" after %s · Φ changed by %s, to %s",
			wording.Count(f.Cuts, "cut"), words.Number(f.Penalty-f.PenaltyBefore, 3), words.Number(f.Penalty, 8)))
		add("update", cmp.Or(updates[f.Update][0], string(f.Update)), ": "+updates[f.Update][1])
	}
	if roomy || now.Number == 0 {
		set := fmt.Sprintf(" · binding threshold %s · condition of their gradients %s", words.Number(f.Threshold, 2), words.Number(f.GradientCondition, 2))
		rest := " plus each violation times its weight, all in scaled units"
		if now.Step == engine.StepBarrier {
			set, rest = " near their bounds", " plus the barrier, in scaled units; a trial passes if it lowers Φ or the violation"
		}
		if now.WorkingSet > 0 {
			add("working set", wording.Count(now.WorkingSet, "constraint"), set)
		}
		add("Φ", "objective × "+words.Number(f.ObjectiveScale, 3), rest)
	}
	for _, safeguard := range now.Safeguards {
		add("safeguard", safeguard.Name, ": "+safeguard.Message)
	}
	return lines
}

func subproblem(s *scene.Scene, now session.Moment) string {
	text, members := "no subproblem ran", s.Run.Frames[now.Number-1].WorkingSet
	switch {
	case now.Step == engine.StepRegular && members == 0:
		text = "a Newton-like step with no constraint binding"
	case now.Step == engine.StepRegular:
		text = "the equality QP on " + wording.Count(members, "constraint") + ", which gave descent"
	case now.Step == engine.StepRegularised:
		text = "the QP with slacks"
		if now.Figures.Reason != "" {
			text += ", as " + words.Reason(s.Problem(), now)
		}
	case now.Step == engine.StepBarrier:
		text = "Newton's step, with a barrier that keeps it inside the bounds"
	case now.Step == engine.StepCurvature:
		text = "along negative curvature, off a saddle or a maximum"
	case now.Step == engine.StepNewton:
		text = "along Newton's step, from a point that only seemed stationary"
	case now.Step == engine.StepKink:
		text = "a jump along a kink, found by a method for nonsmooth functions"
	case now.Step == engine.StepLeap:
		text = "a jump ahead along a curved valley, or back from one that did not pay"
	case now.Step == engine.StepNudge:
		text = "off a point where the derivatives show no way"
	}
	if now.Feasibility {
		text += "; it ignores the objective"
	}
	return text
}
