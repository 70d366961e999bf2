package panes

import (
	"context"
	"fmt"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/engine"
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
	if trials := now.Detail.Trials; search.H >= 20 && len(trials) > 0 && words.Searched(now) {
		var list screen.Area
		search, list = search.CutTop(search.H - min(len(trials)+3, search.H/3))
		trialTable(trials, words.Filtered(now), &p.trials).Draw(list.Box("Trials"))
	}
	switch {
	case now.Number == 0:
		search.Box("Line search").Notice("The start has no step. n takes one.")
	case len(now.Detail.Trials) == 0 || !words.Searched(now):
		search.Box("Line search").Notice("This step had no line search.")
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
