package sqp

import (
	"fmt"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nonsmooth"
)

// kinkPeriod is the number of iterations between looks for a kink, since steps may zigzag
// across one without ever stalling.
const kinkPeriod = 40

// suspectsKink reports whether a solve that has not stalled is worth examining for one.
func (now *situation) suspectsKink() bool {
	return now.step.Kind == Kink && now.FeasibleToRounding() || now.iteration%kinkPeriod == kinkPeriod-1
}

// leaveKink decides on the jump off a kink that the start was put on, if the side whose
// gradient was not taken leads down.
func (m *monitor) leaveKink(now *situation) decision {
	unmoved := false
	for j, x := range now.At.X {
		unmoved = unmoved || x == now.At.Project(j, now.At.Start[j]) && !now.At.IsEquality(j)
	}
	if unmoved && !m.evaluator.Smooth() && nonsmooth.BendsDown(m.kinkRequest(now, nil)) {
		if d := m.examineKink(now, nil); d.action == jump {
			return d
		}
	}
	return decision{}
}

func (m *monitor) kinkRequest(now *situation, step []float64) *nonsmooth.Request {
	return &nonsmooth.Request{At: now.At, Feasible: now.FeasibleToRounding(), Step: step, Sizes: now.Scaling.Variable, Evaluator: m.evaluator, Options: now.Options}
}

// examineKink ends the solve if the point is a minimum at a kink, or decides on the jump
// to a better point. It proceeds if the functions are smooth here.
func (m *monitor) examineKink(now *situation, step []float64) decision {
	if !now.Options.Recovery || m.evaluator.Smooth() {
		return decision{}
	}
	found := nonsmooth.Examine(m.kinkRequest(now, step))
	name := "the objective"
	if found.Verdict != nonsmooth.Smooth && found.Row != nlp.ObjectiveRow {
		name = now.At.ConstraintName(found.Row)
	}
	switch found.Verdict {
	case nonsmooth.Improved:
		return jumpTo(Kink, &found.Point, 0, kinkSafeguard, fmt.Sprintf("The gradient of %s jumps here, so a method for nonsmooth functions has found the next point.", name))
	case nonsmooth.Minimum:
		fitted := &fit{at: nlp.Iterate{Duals: found.Duals}, measures: *now.measures}
		return decision{action: stop, fit: fitted, safeguard: kinkSafeguard, reason: fmt.Sprintf("The gradient of %s jumps here, so the gradients on all sides of the kink were tested together.", name),
			outcome: nlp.Outcome{Status: nlp.Acceptable, Criterion: 12, Message: fmt.Sprintf(
				"The minimum lies at a kink of %s. The point is feasible, the gradients on the sides of the kink balance, and searches from nearby points found none better.", name)}}
	default:
		return decision{}
	}
}
