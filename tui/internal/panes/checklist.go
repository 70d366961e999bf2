package panes

import (
	"cmp"
	"strconv"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

var conditions = map[engine.Condition]struct{ symbol, meaning string }{
	engine.ConditionViolation:       {"violation", "the constraints hold"},
	engine.ConditionMultipliers:     {"λ signs", "no multiplier pulls back"},
	engine.ConditionStationarity:    {"‖∇L‖", "no way down is left"},
	engine.ConditionComplementarity: {"|λᵀg|", "only binding limits push"},
	engine.ConditionCorrection:      {"‖d‖", "the next step is tiny"},
	engine.ConditionScaled:          {"scaled", "it all holds scaled, too"},
}

// drawChecklist shows what still keeps the solver from stopping.
func drawChecklist(box screen.Area, s *scene.Scene, now session.Moment) {
	if now.Figures == nil {
		box.Box("To stop").Notice(briefLog)
		return
	}
	a, unmet := box.Box("To stop (criterion "+strconv.Itoa(now.Figures.Criterion)+")").Inset(1), 0
	for y, check := range now.Figures.Checks {
		ink, mark, relation := screen.Good, "✓ ", " ≤ "
		if !(check.Value <= check.Limit) {
			ink, mark, relation = screen.Bad, "✗ ", " > "
			unmet++
		}
		condition := conditions[check.Condition]
		figures, meaning := a.Row(y).CutLeft(min(a.W, 31))
		figures.Print(0, 0, ink.Bold(mark), screen.Plain(cmp.Or(condition.symbol, string(check.Condition))))
		value, limit := figures.CutLeft(figures.W - 10)
		value.PrintRight(0, ink.Text(words.Size(check.Value)))
		limit.Print(0, 0, screen.Muted.Text(relation+words.Size(check.Limit)))
		if meaning.W >= 26 {
			meaning.Print(2, 0, screen.Muted.Text(condition.meaning))
		}
	}
	switch ended := s.Run.Finished; {
	case ended != nil && s.Selected == s.Run.Last() && ended.Result.Termination == 12:
		box.Caption(screen.Warn.Text("stopped on criterion 12"))
	case unmet == 0:
		box.Caption(screen.Good.Text("all met"))
	default:
		box.Caption(screen.Muted.Text(strconv.Itoa(unmet) + " to go"))
	}
}
