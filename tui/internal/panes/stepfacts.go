package panes

import (
	"cmp"
	"fmt"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

// fact is a row of the Step view: a label, a value in bold, and the rest.
type fact struct{ label, lead, rest string }

var updates = map[engine.UpdateKind]fact{
	engine.UpdateNone:         {"matrix", "unchanged", ""},
	engine.UpdateBFGS:         {"matrix", "BFGS", ": the step showed enough positive curvature"},
	engine.UpdatePantojaMayne: {"matrix", "Pantoja-Mayne", ": too little curvature, so some was added"},
	engine.UpdateDamped:       {"matrix", "damped BFGS", ": too little curvature for the plain update"},
	engine.UpdateRestart:      {"matrix", "restart", ": from a scaled identity or the exact Hessian"},
	engine.UpdateGaussNewton:  {"matrix", "Gauss-Newton", ": from the Jacobian of the residuals, damped"},
	engine.UpdateExact:        {"matrix", "exact", ": the Hessian of the Lagrangian, made convex"},
}

// stepFacts describes the step to an iteration. With room, it also defines Φ.
func stepFacts(s *scene.Scene, now session.Moment, width int, roomy bool) (lines []screen.Line) {
	var facts []fact
	if f := now.Figures; now.Number > 0 {
		facts = append(facts, kindFact(s.Problem(), now))
		if words.Searched(now) {
			facts = append(facts, directionFact(f), lengthFact(now))
		}
		facts = append(facts, cmp.Or(updates[f.Update], fact{"matrix", string(f.Update), ""}))
	}
	if roomy || now.Number == 0 {
		if now.WorkingSet > 0 {
			facts = append(facts, workingSetFact(now))
		}
		facts = append(facts, meritFact(s.Problem(), now))
	}
	for _, safeguard := range now.Safeguards {
		facts = append(facts, fact{"safeguard", safeguard.Name, ": " + safeguard.Message})
	}
	for _, f := range facts {
		lines = append(lines, scene.Labelled(width, 13, screen.Muted.Text(f.label), screen.Default.Bold(f.lead), screen.Plain(f.rest))...)
	}
	return lines
}

func kindFact(problem engine.Outline, now session.Moment) fact {
	text := ": " + words.StepMeaning(now)
	if now.Figures.Reason != "" {
		text += ", as " + words.Reason(problem, now)
	}
	if now.Feasibility {
		text += "; it ignores the objective"
	}
	return fact{"step", words.StepName(now.Iteration), text}
}

func directionFact(f *engine.Figures) fact {
	text := " · slope of Φ " + words.Number(f.Slope, 3)
	if f.Released > 0 {
		text += " · drops " + wording.Count(f.Released, "constraint")
	}
	return fact{"direction", "‖d‖ " + words.Number(f.DirectionNorm, 3), text}
}

func lengthFact(now session.Moment) fact {
	f, text := now.Figures, ""
	if f.Cuts > 0 {
		text = " after " + wording.Count(f.Cuts, "cut")
	}
	text += " · Φ changed by " + words.Number(f.Penalty-f.PenaltyBefore, 3)
	if f.Corrected {
		text += " · second-order correction"
	}
	return fact{"length", "σ " + words.Number(now.StepLength, 3), text}
}

func workingSetFact(now session.Moment) fact {
	text := " equalities, and inequalities near their bounds"
	if f := now.Figures; !words.Filtered(now) {
		text = fmt.Sprintf(" · binding threshold %s · condition number of its gradients %s", words.Number(f.Threshold, 2), words.Number(f.GradientCondition, 2))
	}
	return fact{"working set", words.Count(now.WorkingSet), text}
}

func meritFact(problem engine.Outline, now session.Moment) fact {
	var text string
	switch scaled := "objective × " + words.Number(now.Figures.ObjectiveScale, 3); {
	case now.Feasibility:
		text = "the scaled violation"
	case now.Step == engine.StepBarrier:
		text = "the scaled objective plus the barrier; a trial must lower Φ or the violation"
	case words.Filtered(now):
		text = "the scaled objective; a trial must lower Φ or the violation"
	case len(problem.Constraints) == 0:
		text = scaled
	default:
		text = scaled + ", plus each scaled violation times its weight"
	}
	if now.Number == 0 {
		return fact{"Φ", "", text}
	}
	return fact{"Φ", words.Number(now.Figures.Penalty, 8), " = " + text}
}
