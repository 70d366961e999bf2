package diagnose

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine/internal/kkt"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

const (
	mostRelaxations = 3 // that are offered for one conflict
	mostAttempts    = 6 // at finding them, since each takes a solve
	amountDigits    = 3 // as many as someone would type
)

// relaxation moves the ends of some ranges of one family by the same amount. A member's
// side is the way in which it pulls, so an equality's Lower means that it moves down.
type relaxation struct {
	members []nlp.Ref
	amount  float64
}

// applyTo returns p with the relaxation made.
func (r relaxation) applyTo(p *nlp.Problem) *nlp.Problem {
	relaxed := withOwnRanges(p)
	for _, ref := range r.members {
		end := r.moved(p, ref)
		if ref.Side == nlp.Lower || p.IsEquality(ref.K) {
			relaxed.Lower[ref.K] = end
		}
		if ref.Side == nlp.Upper || p.IsEquality(ref.K) {
			relaxed.Upper[ref.K] = end
		}
	}
	return relaxed
}

// moved returns a member's new end, without the rounding error of the sum.
func (r relaxation) moved(p *nlp.Problem, ref nlp.Ref) float64 {
	const digits = 15
	end := p.End(ref)
	decimals := digits - 1 - int(math.Floor(math.Log10(max(math.Abs(end), r.amount))))
	end, _ = strconv.ParseFloat(strconv.FormatFloat(end-float64(ref.Side)*r.amount, 'f', max(decimals, 0), 64), 64) // it was a number before
	return end
}

func (r relaxation) newBounds(p *nlp.Problem) (bounds []NewBound) {
	for _, ref := range r.members {
		if ref.K < p.N {
			bounds = append(bounds, NewBound{ref, r.moved(p, ref)})
		}
	}
	return bounds
}

// describe writes the relaxation as in "the bounds on u by 1.5, to u[1..10] ≤ 4.5 and u[11..20] ≥ -4.5".
func (r relaxation) describe(p *nlp.Problem) string {
	const mostEnds = 4
	relation := func(ref nlp.Ref) string { return p.Sign(ref) + strconv.FormatFloat(r.moved(p, ref), 'g', -1, 64) }
	var ends []string
	for _, alike := range nlp.GroupBy(r.members, relation) {
		for _, name := range p.Fold(alike) {
			ends = append(ends, name+relation(alike[0]))
		}
	}
	if len(ends) > mostEnds {
		return fmt.Sprintf("%s by %g each", subjectOf(p, r.members, nlp.JoinNames(p.Fold(r.members))), r.amount)
	}
	return fmt.Sprintf("%s by %g, to %s", subjectOf(p, r.members, shortName(p, r.members)), r.amount, nlp.JoinNames(ends))
}

func shortName(p *nlp.Problem, family []nlp.Ref) string {
	if len(family) == 1 {
		return p.Name(family[0].K)
	}
	return p.Family(family[0].K)
}

func subjectOf(p *nlp.Problem, family []nlp.Ref, names string) string {
	if family[0].K < p.N {
		return inflect(len(family), "the bound on ", "the bounds on ") + names
	}
	return names
}

func withOwnRanges(p *nlp.Problem) *nlp.Problem {
	copied := *p
	copied.Lower, copied.Upper = slices.Clone(p.Lower), slices.Clone(p.Upper)
	return &copied
}

// offer is what a finding says on relaxing its conflict.
type offer struct {
	advice string
	bounds []NewBound // of the first relaxation, if that is of bounds
}

// offerRelaxations says for each conflict what to relax, and by how much. A conflict is
// tried with the first advice on those before it, and without the constraints of those
// after it. So the first pieces of advice, taken together, have been tried on the whole model.
func (e *examiner) offerRelaxations(sets []kkt.ConflictSet) (offers []offer) {
	p, outcome := e.At.Problem, "gives a feasible point"
	if len(sets) > 1 {
		outcome = "removes this conflict"
	}
	for k, set := range sets {
		found, estimate := e.relaxations(without(p, sets[k+1:]), set)
		var choices []string
		for _, r := range found {
			choices = append(choices, r.describe(p))
		}
		if len(found) == 0 {
			offers, p = append(offers, offer{advice: estimate + e.adviseAcceptingViolations(set.Whole)}), without(p, sets[k:k+1])
			continue
		}
		advice := fmt.Sprintf("%sRelax %s. %s was tried, and %s.", estimate, strings.Join(choices, "; or "), inflect(len(found), "That", "Each"), outcome)
		offers, p = append(offers, offer{advice, found[0].newBounds(p)}), found[0].applyTo(p)
	}
	return offers
}

// without returns p with no ends to the constraints of the sets.
func without(p *nlp.Problem, sets []kkt.ConflictSet) *nlp.Problem {
	p = withOwnRanges(p)
	for _, set := range sets {
		for _, ref := range set.Whole {
			if ref.K >= p.N {
				p.Lower[ref.K], p.Upper[ref.K] = math.Inf(-1), math.Inf(1)
			}
		}
	}
	return p
}

// adviseAcceptingViolations is the advice where no one family will do. The best point
// shows that it works.
func (e *examiner) adviseAcceptingViolations(conflict []nlp.Ref) string {
	violated := slices.DeleteFunc(slices.Clone(conflict), func(ref nlp.Ref) bool { return !e.violatedAtBest(ref) })
	return "Relax " + e.At.ListRefs(violated) + inflect(len(violated), " by its violation", " together, each by its violation") + " at the best point."
}

// relaxations returns some that each remove a conflict from p. Functions other than
// formulas are never called outside the bounds, so for their bounds it has only a
// sentence with an estimate.
func (e *examiner) relaxations(p *nlp.Problem, set kkt.ConflictSet) (found []relaxation, estimate string) {
	families := e.relaxable(set)
	for _, members := range families[:min(len(families), mostAttempts)] {
		guess := relaxation{members, e.firstOrderAmount(set.Whole, members)}
		switch {
		case len(found) == mostRelaxations || !(guess.amount > 0) || !nlp.Finite(guess.amount):
		case members[0].K < p.N && !e.Evaluator.Formulas():
			estimate = cmp.Or(estimate, fmt.Sprintf("To first order, %s would have to move by %.2g. ", subjectOf(p, members, nlp.JoinNames(p.Fold(members))), guess.amount))
		default:
			least, ok := e.leastRelaxation(p, guess)
			if !ok && found == nil {
				least, ok = e.leastOfFamily(p, guess)
			}
			if ok {
				found = append(found, least)
			}
		}
	}
	return found, estimate
}

// relaxable returns the families that a conflict names, in the order in which modellers
// would change them: bounds, inequalities, single equations. A long family of equations
// is a law of the model, and is left out.
func (e *examiner) relaxable(set kkt.ConflictSet) [][]nlp.Ref {
	at := e.At
	var pulling []nlp.Ref
	for _, ref := range set.Whole {
		if at.IsEquality(ref.K) && at.Multipliers[ref.K] < 0 {
			ref.Side = nlp.Upper
		}
		pulling = append(pulling, ref)
	}
	named := make([]bool, at.N+at.M)
	for _, ref := range set.Irreducible {
		named[ref.K] = true
	}
	isEquation := func(ref nlp.Ref) bool { return ref.K >= at.N && at.IsEquality(ref.K) }
	var inequalities, equations [][]nlp.Ref
	for _, family := range at.Families(pulling) {
		if !slices.ContainsFunc(family, func(ref nlp.Ref) bool { return named[ref.K] }) {
			continue
		}
		if others := slices.DeleteFunc(slices.Clone(family), isEquation); len(others) > 0 {
			inequalities = append(inequalities, e.withGapsFilled(others))
		}
		if own := slices.DeleteFunc(family, func(ref nlp.Ref) bool { return !isEquation(ref) }); len(own) <= mostRelaxations {
			equations = slices.AppendSeq(equations, slices.Chunk(own, 1))
		}
	}
	return append(inequalities, equations...)
}

// withGapsFilled adds the members of a family that lie between those of a conflict and bind
// too, if they are few. Their multipliers are zero only because multipliers are not unique.
func (e *examiner) withGapsFilled(members []nlp.Ref) (filled []nlp.Ref) {
	const mostAdded = 0.25 // of the members
	family := e.At.Family(members[0].K)
	for next, k := 0, members[0].K; next < len(members); k++ {
		if k == members[next].K {
			filled, next = append(filled, members[next]), next+1
		} else if e.At.Family(k) == family && !e.At.IsEquality(k) && e.binds(k) {
			filled = append(filled, e.At.Ref(k, nlp.Inactive))
		}
	}
	if float64(len(filled)) > (1+mostAdded)*float64(len(members)) {
		return members
	}
	return filled
}

// leastOfFamily is for a relaxation of bounds that fails because others of the family come
// to bind on the way. It lets all of them give, to learn which must.
func (e *examiner) leastOfFamily(p *nlp.Problem, guess relaxation) (least relaxation, ok bool) {
	all := wholeFamily(p, guess.members)
	if len(all) <= len(guess.members) {
		return least, false
	}
	x, feasible := e.Solver.Minimise(e.elastic(p, relaxation{all, guess.amount}, e.At.X))
	crossed := slices.DeleteFunc(all, func(ref nlp.Ref) bool { return float64(ref.Side)*(x[ref.K]-p.End(ref)) >= 0 })
	if !feasible || len(crossed) == 0 {
		return least, false
	}
	return e.rounded(p, relaxation{crossed, x[p.N] * guess.amount}, x[:p.N])
}

// wholeFamily returns the members of a relaxation of bounds, and every other bound of
// their family. For constraints it returns nil.
func wholeFamily(p *nlp.Problem, members []nlp.Ref) (all []nlp.Ref) {
	if members[0].K >= p.N {
		return nil
	}
	all, family := slices.DeleteFunc(slices.Clone(members), func(ref nlp.Ref) bool { return !p.IsEquality(ref.K) }), p.Family(members[0].K)
	for j := range p.N {
		for _, ref := range []nlp.Ref{{K: j, Side: nlp.Lower}, {K: j, Side: nlp.Upper}} {
			if !p.IsEquality(j) && nlp.Finite(p.End(ref)) && p.Family(j) == family {
				all = append(all, ref)
			}
		}
	}
	return all
}

// firstOrderAmount estimates the least relaxation from the multipliers: it is exact if
// the constraints are linear and no others come to bind.
func (e *examiner) firstOrderAmount(conflict, members []nlp.Ref) float64 {
	var violation, rate float64
	for _, ref := range conflict {
		violation += e.At.Multipliers[ref.K] * (e.At.End(ref) - e.At.Value(ref.K))
	}
	for _, ref := range members {
		rate += math.Abs(e.At.Multipliers[ref.K])
	}
	return violation / rate
}

// leastRelaxation minimises the amount of a relaxation.
func (e *examiner) leastRelaxation(p *nlp.Problem, guess relaxation) (least relaxation, ok bool) {
	x, feasible := e.Solver.Minimise(e.elastic(p, guess, e.At.X))
	if !feasible {
		return least, false
	}
	return e.rounded(p, relaxation{guess.members, x[p.N] * guess.amount}, x[:p.N])
}

// rounded rounds up a relaxation that makes x feasible. It succeeds only if p, so relaxed,
// is then solved to a feasible point.
func (e *examiner) rounded(p *nlp.Problem, exact relaxation, x []float64) (r relaxation, ok bool) {
	// The solve's own error must not turn 2 into 2.01, unless 2 then fails.
	const solveError = 1e-5
	for _, margin := range []float64{-solveError, solveError} {
		if !ok && exact.amount > 0 {
			r = relaxation{exact.members, roundUp(exact.amount * (1 + margin))}
			_, ok = e.Solver.Minimise(e.elastic(r.applyTo(p), relaxation{}, x))
		}
	}
	return r, ok
}

// roundUp rounds a positive number up to amountDigits.
func roundUp(v float64) float64 {
	exponent := int(math.Floor(math.Log10(v))) + 1 - amountDigits
	v, _ = strconv.ParseFloat(fmt.Sprintf("%.0fe%d", math.Ceil(v/math.Pow10(exponent)), exponent), 64) // a range error leaves ±Inf, which no solve accepts
	return v
}
