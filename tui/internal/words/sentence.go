package words

import (
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/report"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
)

// Sentences says what the solver did in an iteration and why, from its records
// alone. The first is the fullest, and each of the others is shorter.
func Sentences(problem engine.Outline, m session.Moment) []string {
	gist, full, brief := start(m), start(m), start(m)
	if m.Number > 0 {
		gist = briefStep(problem, m) + "."
		full = strings.TrimSpace(step(problem, m) + ". " + changes(problem, m))
		brief = strings.TrimSpace(gist + " " + briefChanges(problem, m))
	}
	var messages, mention string
	var names []string
	for _, safeguard := range m.Safeguards {
		if safeguard.Name == "scaling" || safeguard.Name == "verdict" { // every solve has the first, and the result states the second
			continue
		}
		messages += " " + capital(strings.TrimSuffix(safeguard.Message, ".")) + "."
		names = append(names, safeguard.Name)
		mention = " Safeguard: " + wording.List(names, 2) + " (see the Step view)."
	}
	sentences := []string{full + messages, brief + messages}
	if messages != "" && m.Number == 0 {
		sentences = append(sentences, strings.TrimSpace(messages)) // a start that is not the user's is the greater news
	}
	return append(sentences, brief+mention, gist+mention, gist)
}

func start(m session.Moment) string {
	state := "is feasible"
	if m.Violation != 0 {
		state = "violates the constraints by " + Number(m.Violation, 3)
	}
	return "The start " + state + "."
}

func step(problem engine.Outline, m session.Moment) string {
	switch {
	case m.Step == engine.StepNone:
		return capital(StepMeaning(m))
	case !Searched(m):
		return "A " + StepName(m.Iteration) + " step " + StepMeaning(m)
	}
	name := "step"
	if m.Feasibility || m.Step != engine.StepRegular {
		name = StepName(m.Iteration) + " step"
	}
	if m.Figures != nil && m.Figures.Reason != "" {
		return capital(Reason(problem, m)) + "; " + length(name, merit(problem, m), m)
	}
	return capital(length(name, merit(problem, m), m))
}

func briefStep(problem engine.Outline, m session.Moment) string {
	if !Searched(m) {
		return step(problem, m)
	}
	text := "A " + StepName(m.Iteration) + " step"
	if m.Figures != nil && m.Figures.Reason != "" {
		text += " (" + briefReason(m.Figures.Reason) + ")"
	}
	switch {
	case m.StepLength > 1:
		return text + ", extended to " + share(m.StepLength)
	case m.StepLength < 1:
		return text + ", cut to " + share(m.StepLength)
	}
	return text + ", taken in full"
}

var rejections = map[engine.TrialOutcome]string{
	engine.TrialStrayed:   "raised the violation too much",
	engine.TrialUndefined: "left a function's domain",
}

// share writes a step length that is not 1 with digits enough to tell.
func share(length float64) string {
	digits := 2
	for Number(length, digits) == "1" && digits < 17 {
		digits++
	}
	return Number(length, digits)
}

func length(name, merit string, m session.Moment) string {
	size := share(m.StepLength)
	switch {
	case m.StepLength > 1:
		return "the " + name + " kept improving, so it was extended to " + size + " times its length"
	case m.StepLength == 1 && m.Figures != nil && m.Figures.Corrected:
		return "the full " + name + " was accepted, with a second-order correction towards the constraints"
	case m.StepLength == 1 && Filtered(m):
		return "the full " + name + " was accepted by the filter"
	case m.StepLength == 1 && m.Figures != nil && m.Figures.Penalty >= m.Figures.PenaltyBefore: // within rounding
		return "the full " + name + " was accepted, though the " + merit + " did not fall"
	case m.StepLength == 1:
		return "the full " + name + " was accepted, as it lowered the " + merit + " enough"
	case m.Figures != nil && m.Figures.Cuts == 0 && m.Step == engine.StepBarrier:
		return "the " + name + " stopped at " + size + " of its length, to stay inside the bounds"
	case m.Figures != nil && m.Figures.Cuts == 0:
		return "the " + name + " was shortened to " + size + " of its length, and then accepted"
	}
	if m.Detail != nil {
		for _, trial := range m.Detail.Trials {
			why := rejections[trial.Outcome]
			if trial.Outcome == engine.TrialTooHigh && Filtered(m) {
				why = "was rejected by the filter"
			} else if trial.Outcome == engine.TrialTooHigh {
				why = "did not lower the " + merit + " enough"
			}
			if why != "" {
				return "the " + name + " " + why + ", so it was cut to " + size
			}
		}
	}
	return "the " + name + " was cut to " + size + " of its length"
}

// merit names what the line search seeks to lower.
func merit(problem engine.Outline, m session.Moment) string {
	switch {
	case m.Feasibility:
		return "violation"
	case len(problem.Constraints) == 0 && !problem.Maximize:
		return "objective"
	}
	return "penalty function"
}

// movers names the constraints and bounds that joined the working set, or those that left it, as in "a, b and 3 more".
func movers(problem engine.Outline, m session.Moment, joined bool, mostNamed int) (names string, count int) {
	if m.Figures == nil {
		return "", 0
	}
	var first []string
	for _, change := range m.Figures.Changes {
		if change.Entered != joined {
			continue
		}
		if count++; count <= mostNamed+1 {
			first = append(first, problem.Label(change.Ref))
		}
	}
	if count > len(first) {
		return strings.Join(first[:mostNamed], ", ") + " and " + Count(count-mostNamed) + " more", count
	}
	return wording.List(first, mostNamed), count
}

func briefChanges(problem engine.Outline, m session.Moment) string {
	var parts []string
	for _, verb := range []string{"gained ", "lost "} {
		if name, count := movers(problem, m, verb == "gained ", 1); count == 1 {
			parts = append(parts, verb+name)
		} else if count > 1 {
			parts = append(parts, verb+Count(count))
		}
	}
	if len(parts) == 0 {
		return ""
	}
	return "The working set " + wording.List(parts, 2) + "."
}

func changes(problem engine.Outline, m session.Moment) string {
	joined, gains := movers(problem, m, true, 2)
	left, losses := movers(problem, m, false, 2)
	because := ""
	if gains+losses == 1 {
		because = ": " + report.Cause(m.Figures.Changes[0].Cause)
	}
	switch {
	case gains > 0 && losses > 0:
		return "The working set gained " + joined + ", and lost " + left + "."
	case gains > 0:
		return "The working set gained " + joined + because + "."
	case losses > 0:
		return "The working set lost " + left + because + "."
	case m.WorkingSet == 0 || m.Figures == nil:
		return ""
	}
	return "The working set did not change."
}

// Verdict says how a run ended.
func Verdict(result engine.Result) string {
	return capital(strings.ReplaceAll(string(result.Status), "-", " ")) + ". " + capital(strings.TrimSuffix(result.Message, ".")) + "."
}

// capital capitalises a clause of the program's own, and leaves one that may start with a user's name.
func capital(clause string) string {
	first, _, _ := strings.Cut(clause, " ")
	if slices.Contains(openers, first) {
		return strings.ToUpper(clause[:1]) + clause[1:]
	}
	return clause
}

var openers = strings.Fields("the no constraints optimal acceptable infeasible unbounded evaluation iteration time interrupted failed")
