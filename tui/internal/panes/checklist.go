package panes

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/report"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

// checklist is the conditions for stopping at the selected iteration.
type checklist struct {
	rows   []checkRow
	unmet  int
	solved bool // the run ended here with a solution, so what is unmet was waived
}

type checkRow struct {
	report.Condition
	check *engine.Check // nil for the weaker test that stands in for what was waived
}

func (r checkRow) met() bool { return r.check == nil || r.check.Value <= r.check.Limit }

// checklistOf leaves out the conditions that hold because the problem has nothing that they apply to,
// or because the next step has not been computed, as at the start of the sparse path.
func checklistOf(s *scene.Scene) (c checklist) {
	figures, problem := s.Now().Figures, s.Problem()
	if figures == nil {
		return c
	}
	inequality := len(s.Families().Refs) > len(problem.Constraints) ||
		slices.ContainsFunc(problem.Constraints, func(c engine.ConstraintOutline) bool { return c.Min != c.Max })
	trivial := map[engine.Condition]bool{
		engine.ConditionViolation:       len(problem.Constraints) == 0,
		engine.ConditionMultipliers:     !inequality,
		engine.ConditionStationarity:    problem.NoObjective,
		engine.ConditionComplementarity: problem.NoObjective || len(s.Families().Refs) == 0,
	}
	stationary := true
	for _, check := range figures.Checks {
		row := checkRow{report.WordsFor(check.Condition), &check}
		ofNextStep := check.Condition == engine.ConditionCorrection || check.Condition == engine.ConditionNewton
		switch {
		case !row.met():
			c.unmet++
			stationary = stationary && check.Condition != engine.ConditionStationarity
		case trivial[check.Condition], ofNextStep && check.Value == 0 && !stationary:
			continue
		}
		c.rows = append(c.rows, row)
	}
	ended := s.Run.Finished
	if c.solved = ended != nil && ended.Result.Status.Solved() && s.Selected == s.Run.Best(); c.solved && c.unmet > 0 {
		c.rows = append(c.rows, checkRow{Condition: report.NoProgress})
	}
	return c
}

func (c checklist) draw(box screen.Area, s *scene.Scene, withFigures bool) {
	a := box.Box("To stop").Inset(1)
	if len(c.rows) == 0 {
		a.Notice(s.WhyNoDetail())
		return
	}
	for y, row := range c.rows {
		ink, mark := screen.Good, "✓ "
		if !row.met() && c.solved {
			ink, mark = screen.Warn, "– "
		} else if !row.met() {
			ink, mark = screen.Bad, "✗ "
		}
		end := a.Print(0, y, ink.Bold(mark), screen.Plain(row.Words))
		if withFigures && row.check != nil {
			row.drawFigures(a.Row(y), end, ink)
		}
	}
	switch {
	case c.solved && c.unmet > 0:
		box.Caption(screen.Warn.Text(strconv.Itoa(c.unmet) + " waived"))
	case c.solved:
		box.Caption(screen.Good.Text("all met"))
	case c.unmet == 0: // a closer test found a saddle, or has yet to be made
		box.Caption(screen.Warn.Text("met, but not confirmed"))
	default:
		box.Caption(screen.Muted.Text(strconv.Itoa(c.unmet) + " to go"))
	}
}

// drawFigures compares the value with its tolerance, to the right of column end. A
// narrow row has figures only if it is unmet, and a wide one has the symbol too.
func (r checkRow) drawFigures(a screen.Area, end int, ink screen.Color) {
	const wordsWidth, symbolWidth, figuresWidth = 19, 11, 18
	a, relation := a.Sub(0, 0, wordsWidth+symbolWidth+figuresWidth, 1), " > "
	if r.met() {
		relation = " ≤ "
	}
	figures := screen.Line{ink.Text(words.Size(r.check.Value)), screen.Muted.Text(fmt.Sprintf("%s%-7s", relation, words.Size(r.check.Limit)))}
	switch {
	case a.W == wordsWidth+symbolWidth+figuresWidth:
		a.Print(wordsWidth+1, 0, screen.Muted.Text(r.Symbol))
	case a.W >= wordsWidth+figuresWidth:
	case r.met():
		return
	case r.check.Limit == 1: // the value is a ratio to a tolerance
		figures = screen.Line{ink.Text(words.Power(math.Ceil(r.check.Value)) + "×"), screen.Muted.Text(" over")}
	default:
		figures = screen.Line{ink.Text(words.Power(r.check.Value)), screen.Muted.Text(relation + words.Power(r.check.Limit))}
	}
	if end+figures.Width() < a.W {
		a.PrintRight(0, figures...)
	}
}
