package words

import (
	"cmp"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/report"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
)

// Step is a kind of step, and what it is in words that can follow "a step".
type Step struct {
	Kind    engine.StepKind
	Meaning string
}

// Steps describes every kind, for the help, the Step view and the sentence under the views.
var Steps = []Step{
	{engine.StepRegular, "from the QP that treats the working set as equalities"},
	{engine.StepRegularised, "from the QP with slack variables"},
	{engine.StepBarrier, "from the barrier problem, strictly inside the bounds"},
	{engine.StepCurvature, "along negative curvature, away from a saddle point"},
	{engine.StepNewton, "along Newton's direction, from a point that only seemed stationary"},
	{engine.StepKink, "by a method for nonsmooth functions, as a gradient jumps"},
	{engine.StepNudge, "to another point, as the derivatives gave no direction"},
	{engine.StepLeap, "along a curved valley, in logs of the first release"},
}

// StepName is what every view calls the step that led to an iteration.
func StepName(iteration engine.Iteration) string {
	switch {
	case iteration.Number == 0:
		return "start"
	case iteration.Feasibility:
		return "feasibility"
	}
	return string(iteration.Step)
}

// StepMeaning says where an iteration's step came from.
func StepMeaning(m session.Moment) string {
	switch k := slices.IndexFunc(Steps, func(s Step) bool { return s.Kind == m.Step }); {
	case m.Step == engine.StepNone:
		return "the point stayed the same"
	case m.Step == engine.StepRegular && Filtered(m):
		return "from the sparse Newton equations"
	case k >= 0:
		return Steps[k].Meaning
	}
	return "of a kind that this version does not know"
}

// Searched reports whether an iteration's step had a direction and a line search. The other kinds jump.
func Searched(m session.Moment) bool {
	return m.Step == engine.StepRegular || m.Step == engine.StepRegularised || m.Step == engine.StepBarrier
}

// Filtered reports whether a filter judged an iteration's trials, and not the penalty function.
func Filtered(m session.Moment) bool {
	return m.Step == engine.StepBarrier || m.Figures != nil && m.Figures.Armijo == 0
}

var briefReasons = map[engine.StepReason]string{
	engine.ReasonDependent: "dependent gradients",
	engine.ReasonNoDescent: "the regular one gave no descent",
	engine.ReasonBlocked:   "other constraints blocked the regular one",
}

func briefReason(reason engine.StepReason) string {
	return cmp.Or(briefReasons[reason], string(reason))
}

// Reason says why a step was regularised, and names the constraints that were dependent.
func Reason(problem engine.Outline, m session.Moment) string {
	var names []string
	if m.Figures.Reason == engine.ReasonDependent && m.Detail != nil {
		for _, member := range m.Detail.WorkingSet {
			if member.Dependent {
				names = append(names, problem.Label(member.Ref))
			}
		}
	}
	if names == nil {
		return report.Reason(m.Figures.Reason)
	}
	return report.Reason(m.Figures.Reason) + " (" + wording.List(names, 2) + ")"
}
