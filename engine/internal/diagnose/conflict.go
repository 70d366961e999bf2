package diagnose

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// findConflicts names the limits that keep the violation from falling, in sets
// from which no constraint can be spared.
func (e *examiner) findConflicts() bool {
	const mostSets = 3
	gaveUp := e.Outcome.Cause == nlp.BadInitialGuess || e.Outcome.Cause == nlp.PenaltyFunctionPointInfeasible
	stuck := e.Feasibility && e.Iteration > 0 && e.ViolationIsStationary(e.Merit)
	if e.BestViolation == 0 || e.Outcome.Status.Solved() || e.violationIsRounding() || !gaveUp && !stuck {
		return false
	}
	suspects := e.Conflict()
	rows := e.constraintsAmong(suspects)
	for len(e.findings) < mostSets && len(rows) > 0 {
		conflict := e.smallestConflict(rows)
		if conflict == nil {
			break
		}
		e.reportConflict(conflict, true)
		suspects = nil
		rows = slices.DeleteFunc(rows, func(i int) bool { return slices.Contains(e.constraintsAmong(conflict), i) })
	}
	if len(e.constraintsAmong(suspects)) > 0 {
		e.reportConflict(suspects, e.Outcome.Status == nlp.Infeasible)
	}
	return true
}

func (e *examiner) constraintsAmong(refs []nlp.Ref) (rows []int) {
	for _, ref := range refs {
		if ref.K >= e.At.N {
			rows = append(rows, ref.K-e.At.N)
		}
	}
	return rows
}

// smallestConflict drops each row in turn whose fellows still conflict without it
// (Chinneck and Dravnieks's deletion filter). It returns the limits that remain,
// or nil if the rows' tangents do not conflict.
func (e *examiner) smallestConflict(rows []int) []nlp.Ref {
	const mostTries = 40
	// Where curved constraints pull against each other, their tangents are only
	// nearly parallel, and meet far away.
	reach := math.Inf(1)
	conflict := e.tangentConflict(rows, reach)
	for next := 1e4; conflict == nil && next >= 1; next /= 100 {
		reach, conflict = next, e.tangentConflict(rows, next)
	}
	if rows = e.constraintsAmong(conflict); len(rows) > mostTries || reach <= 1 {
		return conflict
	}
	for _, spared := range rows {
		others := e.constraintsAmong(conflict)
		if k := slices.Index(others, spared); k >= 0 && len(others) > 1 {
			if smaller := e.tangentConflict(slices.Delete(others, k, k+1), reach); smaller != nil {
				conflict = smaller
			}
		}
	}
	return conflict
}

// tangentConflict seeks a scaled step, of at most reach in each variable, that
// meets the bounds and the rows' tangents. If there is none, it returns the limits
// in the way.
func (e *examiner) tangentConflict(rows []int, reach float64) (conflict []nlp.Ref) {
	least := e.Solver.LeastViolation(e.linearised(rows, reach), max(1e-12, 1e-6*min(1, e.ScaledViolation())))
	if least == nil {
		return nil
	}
	// A bound that only a tangent's far end meets is not in a curved constraint's way.
	if slices.ContainsFunc(rows, func(i int) bool { return !e.At.IsLinear(i) }) {
		reach = min(reach, 0.1)
	}
	for _, ref := range least.Conflict() {
		if ref.K >= e.At.N {
			ref.K = e.At.N + rows[ref.K-e.At.N]
		} else if math.Abs(least.At.X[ref.K]) >= reach*(1-1e-9) {
			continue
		}
		conflict = append(conflict, ref)
	}
	return conflict
}

// linearised returns the problem of a scaled step, of at most reach in each variable,
// that meets the bounds and the rows' tangents.
func (e *examiner) linearised(rows []int, reach float64) *nlp.Problem {
	at, lines := e.At, &tangents{nlp.Matrix{Start: []int{0}}}
	p := &nlp.Problem{
		N: at.N, M: len(rows), Start: make([]float64, at.N), Scale: slices.Repeat([]float64{1}, at.N), Name: strconv.Itoa,
		Linear: slices.Repeat([]bool{true}, len(rows)), LinearObjective: true, NewModel: func() nlp.Model { return lines },
	}
	addRange := func(k int, reach float64) {
		value, unit := at.Value(k), e.Scaling.Unit(k)
		p.Lower, p.Upper = append(p.Lower, max((at.Lower[k]-value)/unit, -reach)), append(p.Upper, min((at.Upper[k]-value)/unit, reach))
	}
	for j := range at.N {
		addRange(j, reach)
	}
	for _, i := range rows {
		columns, values := at.Row(i)
		for entry, j := range columns {
			lines.rows.Values = append(lines.rows.Values, values[entry]*(e.Scaling.Unit(j)/e.Scaling.Unit(at.N+i)))
		}
		lines.rows.Columns, lines.rows.Start = append(lines.rows.Columns, columns...), append(lines.rows.Start, len(lines.rows.Values))
		addRange(at.N+i, math.Inf(1))
	}
	p.RowStart, p.Columns = lines.rows.Start, lines.rows.Columns
	return p
}

// tangents is a model of linear constraints without an objective.
type tangents struct{ rows nlp.Matrix }

func (t *tangents) Values(x, constraints []float64) float64 {
	for i := range constraints {
		constraints[i] = t.rows.Dot(i, x)
	}
	return 0
}

func (t *tangents) Gradients(_, objective, jacobian []float64) {
	clear(objective)
	copy(jacobian, t.rows.Values)
}

func (e *examiner) reportConflict(conflict []nlp.Ref, sure bool) {
	rows := e.constraintsAmong(conflict)
	f := Finding{Kind: KindConflict, Involved: conflict, Evidence: LineEach(conflict[:len(rows)], e.describeValue)}
	names := e.listConstraints(conflict)
	f.Advice = "Relax " + inflect(len(conflict), "it", "one of these") + ", or check for a wrong sign or unit."
	switch linear := !slices.ContainsFunc(rows, func(i int) bool { return !e.At.IsLinear(i) }); {
	case !sure:
		f.Summary = "The violation has stopped falling, held up by " + names + "."
		f.Advice += " Another start may also get past it."
	case linear:
		f.Summary = "No point satisfies " + names + inflect(len(conflict), ".", " together.")
		f.Evidence = append(f.Evidence, "All are linear, so no other start can help.")
	default:
		f.Summary = "No point near this one satisfies " + names + inflect(len(conflict), ".", " together.")
		f.Evidence = append(f.Evidence, inflect(len(conflict), "No small move brings it closer.", "Any small move that helps one of them harms another."))
		f.Advice += " The search is local, so a start in another region may still find a feasible point."
	}
	e.report(f)
}

// describeValue compares a constraint's value in the result with its limit.
func (e *examiner) describeValue(ref nlp.Ref) string {
	i, value := ref.K-e.At.N, e.Best.C[ref.K-e.At.N]
	relation, bound := "at least ", e.At.Lower[e.At.N+i]
	if e.At.IsEquality(ref.K) {
		relation = ""
	} else if ref.Side == nlp.Upper {
		relation, bound = "at most ", e.At.Upper[e.At.N+i]
	}
	verdict := "it holds"
	if violation := e.At.Violation(i, value); violation > e.Options.ViolationBound {
		verdict = fmt.Sprintf("it is off by %.3g", violation)
	}
	return fmt.Sprintf("At the best point reached, %s is %.6g and must be %s%.6g: %s.", e.At.Label(ref), value, relation, bound, verdict)
}
