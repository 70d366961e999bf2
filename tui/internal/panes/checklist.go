package panes

import (
	"fmt"
	"strconv"

	"github.com/minconnlp/minconnlp-tui/internal/shared/report"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

func checklistHeight(now session.Moment) int {
	if now.Figures == nil {
		return 0
	}
	return len(now.Figures.Checks) + 2
}

// drawChecklist shows what still keeps the solver from stopping. A narrow box
// has figures only for what is not met, and a wide one has the symbols too.
func drawChecklist(box screen.Area, s *scene.Scene, withFigures bool) {
	const wordsWidth, figuresWidth, symbolWidth = 19, 18, 11
	a, now, unmet := box.Box("To stop").Inset(1), s.Now(), 0
	if now.Figures == nil {
		a.Notice(s.WhyNoDetail())
		return
	}
	for y, check := range now.Figures.Checks {
		met, condition := check.Value <= check.Limit, report.WordsFor(check.Condition)
		ink, mark, relation := screen.Good, "✓ ", " ≤ "
		if !met {
			ink, mark, relation = screen.Bad, "✗ ", " > "
			unmet++
		}
		end := a.Print(0, y, ink.Bold(mark), screen.Plain(condition.Words))
		if !withFigures {
			continue
		}
		figures := screen.Line{ink.Text(words.Size(check.Value)), screen.Muted.Text(fmt.Sprintf("%s%-7s", relation, words.Size(check.Limit)))}
		row := a.Sub(0, y, wordsWidth+symbolWidth+figuresWidth, 1)
		if row.W == wordsWidth+symbolWidth+figuresWidth {
			row.Print(wordsWidth+1, 0, screen.Muted.Text(condition.Symbol))
		} else if row.W < wordsWidth+figuresWidth {
			figures = screen.Line{ink.Text(words.Power(check.Value)), screen.Muted.Text(relation + words.Power(check.Limit))}
		}
		if (!met || row.W >= wordsWidth+figuresWidth) && end+figures.Width() < row.W {
			row.PrintRight(0, figures...)
		}
	}
	switch ended := s.Run.Finished; {
	case unmet == 0:
		box.Caption(screen.Good.Text("all met"))
	case ended != nil && s.Selected == s.Run.Last() && ended.Result.Status.Solved():
		box.Caption(screen.Warn.Text("no more progress possible"))
	default:
		box.Caption(screen.Muted.Text(strconv.Itoa(unmet) + " to go"))
	}
}
