package diagnose

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// findConflicts names the bounds and constraints that keep the violation from falling,
// as the solve's message does, and says how far to relax them.
func (e *examiner) findConflicts() bool {
	gaveUp := e.Outcome.Status == nlp.Infeasible || e.Outcome.Cause == nlp.BadInitialGuess || e.Outcome.Cause == nlp.PenaltyFunctionPointInfeasible
	stationary := e.Feasibility && e.Iteration > 0 && e.ViolationIsStationary(e.Merit)
	if e.BestViolation == 0 || e.Outcome.Status.Solved() || e.violationIsRounding() || !gaveUp && !stationary {
		return false
	}
	sets := e.ConflictSets()
	// Only a verdict is a reason to change the model, and worth the solves.
	offers := make([]offer, len(sets))
	sure := e.Outcome.Status == nlp.Infeasible || stationary && !e.Options.Verdicts
	if sure {
		offers = e.offerRelaxations(sets)
	}
	for k, set := range sets {
		e.reportConflict(set.Irreducible, offers[k], sure)
	}
	return true
}

func (e *examiner) reportConflict(conflict []nlp.Ref, offered offer, sure bool) {
	f := Finding{Kind: KindConflict, Involved: conflict, Evidence: e.conflictEvidence(conflict), Relaxation: offered.bounds}
	f.Advice = offered.advice + " Check too for a wrong sign or unit."
	names, together := e.At.ListRefs(conflict), inflect(len(conflict), ".", " together.")
	switch {
	case !sure:
		f.Summary = "The violation has stopped decreasing, because of " + names + "."
		f.Advice = "That does not show the model to be infeasible. Try another start, and check for a wrong sign or unit."
	case e.ProvesInfeasibility():
		f.Summary = "No point satisfies " + names + together
		f.Evidence = append(f.Evidence, "All are linear, so no other start can help.")
	default:
		f.Summary = "No point near this one satisfies " + names + together
		f.Evidence = append(f.Evidence, inflect(len(conflict), "No small step reduces its violation.", "A small step that reduces one violation increases another."))
		f.Advice += " The search is local, so a start in another region may still find a feasible point."
	}
	e.report(f)
}

// conflictEvidence says which of a conflict's bounds bind, and which of its constraints
// are violated at the point that the result gives.
func (e *examiner) conflictEvidence(conflict []nlp.Ref) (lines []string) {
	bounds := slices.DeleteFunc(slices.Clone(conflict), func(ref nlp.Ref) bool { return ref.K >= e.At.N })
	if len(bounds) > 0 {
		lines = append(lines, "The violation would decrease further without "+e.At.ListRefs(bounds)+".")
	}
	violated := slices.DeleteFunc(slices.Clone(conflict), func(ref nlp.Ref) bool { return !e.violatedAtBest(ref) })
	families := e.At.Families(violated)
	slices.SortStableFunc(families, func(a, b []nlp.Ref) int { return cmp.Compare(e.worstViolation(b), e.worstViolation(a)) })
	if lines = append(lines, LineEach(families, e.describeViolation)...); lines == nil {
		lines = []string{fmt.Sprintf("The least violation found is %.3g.", e.BestViolation)}
	}
	return lines
}

// violationAtBest returns by how much the result's point violates a constraint or a bound.
func (e *examiner) violationAtBest(ref nlp.Ref) float64 {
	if i := ref.K - e.At.N; i >= 0 {
		return e.At.Violation(i, e.Best.C[i])
	}
	return 0
}

func (e *examiner) violatedAtBest(ref nlp.Ref) bool {
	const noticeable = 1e-3 // of the whole violation, which in small units may itself be small
	return e.violationAtBest(ref) > min(e.Options.ViolationBound, noticeable*e.BestViolation)
}

func (e *examiner) worstViolation(family []nlp.Ref) (worst float64) {
	for _, ref := range family {
		worst = max(worst, e.violationAtBest(ref))
	}
	return worst
}

// describeViolation says how far the members of a family are from holding.
func (e *examiner) describeViolation(family []nlp.Ref) string {
	worst := e.worstViolation(family)
	if len(family) > 1 {
		return fmt.Sprintf("At the best point reached, %s are violated by up to %.3g.", e.At.ListRefs(family), worst)
	}
	ref, relation := family[0], "at least "
	if e.At.IsEquality(ref.K) {
		relation = ""
	} else if ref.Side == nlp.Upper {
		relation = "at most "
	}
	return fmt.Sprintf("At the best point reached, %s is %.6g and must be %s%.6g: it is violated by %.3g.",
		e.At.Label(ref), e.Best.C[ref.K-e.At.N], relation, e.At.End(ref), worst)
}
