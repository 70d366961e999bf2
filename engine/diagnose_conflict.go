package engine

import (
	"fmt"
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/qp"
)

// findConflicts names the limits that keep the violation from falling, in sets
// from which no constraint can be spared.
func (e *examiner) findConflicts() bool {
	const mostSets = 3
	st := &e.st
	gaveUp := st.Outcome.Error == ErrBadInitialGuess.Error() || st.Outcome.Error == ErrPenaltyFunctionPointInfeasible.Error()
	stuck := st.Phase.Feasibility && st.Iteration > 0 && e.violationIsStationary()
	if st.Best.Violation == 0 || e.status.Solved() || e.violationIsRounding() || !gaveUp && !stuck {
		return false
	}
	suspects := e.pulling()
	rows := constraintsAmong(suspects)
	for len(e.findings) < mostSets && len(rows) > 0 {
		conflict := e.smallestConflict(rows)
		if conflict == nil {
			break
		}
		e.reportConflict(conflict, true)
		suspects = nil
		rows = slices.DeleteFunc(rows, func(i int) bool { return slices.Contains(constraintsAmong(conflict), i) })
	}
	if len(constraintsAmong(suspects)) > 0 {
		e.reportConflict(suspects, e.status == StatusInfeasible)
	}
	return true
}

// pulling returns the limits that have a multiplier or are violated, constraints first.
func (s *Solver) pulling() (refs []Ref) {
	largest := s.largestForce()
	for k := range s.st.Multipliers {
		limit := (k + s.n) % (s.n + s.m)
		violated := limit >= s.n && s.violation(limit-s.n, s.value(limit)) > s.opt.violationBound
		if violated || math.Abs(s.st.Multipliers[limit])*s.unit(limit) > 1e-6*largest {
			refs = append(refs, s.ref(limit, qp.Loose))
		}
	}
	return refs
}

func constraintsAmong(refs []Ref) (rows []int) {
	for _, ref := range refs {
		if !ref.Bound {
			rows = append(rows, ref.Index)
		}
	}
	return rows
}

// smallestConflict drops each row in turn whose fellows still conflict without it
// (Chinneck and Dravnieks's deletion filter). It returns the limits that remain,
// or nil if the rows' tangents do not conflict.
func (e *examiner) smallestConflict(rows []int) []Ref {
	const mostTries = 40
	// Where curved constraints pull against each other, their tangents are only
	// nearly parallel, and meet far away.
	reach := infinity
	conflict := e.tangentConflict(rows, reach)
	for next := 1e4; conflict == nil && next >= 1; next /= 100 {
		reach, conflict = next, e.tangentConflict(rows, next)
	}
	if rows = constraintsAmong(conflict); len(rows) > mostTries || reach <= 1 {
		return conflict
	}
	for _, spared := range rows {
		others := constraintsAmong(conflict)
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
func (e *examiner) tangentConflict(rows []int, reach float64) (conflict []Ref) {
	lines := &tangents{structure: Structure{RowStart: []int{0}, LinearObjective: true}}
	problem := Problem{Model: lines}
	shifted := func(limit int) (lower, upper float64) {
		return (e.lower[limit] - e.value(limit)) / e.unit(limit), (e.upper[limit] - e.value(limit)) / e.unit(limit)
	}
	for j := range e.n {
		lower, upper := shifted(j)
		problem.Variables = append(problem.Variables, Variable{Bounds: Between(max(lower, -reach), min(upper, reach)), Scale: 1})
	}
	for _, i := range rows {
		gradient := e.gradientOf(i, e.st.Jacobian)
		for k, j := range gradient.Variables {
			gradient.Values[k] *= e.unit(j) / e.unit(e.n+i)
		}
		lines.add(gradient)
		problem.Constraints = append(problem.Constraints, Constraint{Limits: Between(shifted(e.n + i))})
	}
	s, err := New(problem, ViolationBound.Set(max(1e-12, 1e-6*min(1, e.scaledViolation(e.st.At.C)))))
	for err == nil && s.Step(e.ctx) {
	}
	if err != nil || s.st.Outcome.Status != StatusInfeasible {
		return nil
	}
	// A bound that only a tangent's far end meets is not in a curved constraint's way.
	if slices.ContainsFunc(rows, func(i int) bool { return !e.linear(i) }) {
		reach = min(reach, 0.1)
	}
	for _, ref := range s.pulling() {
		if !ref.Bound {
			ref.Index = rows[ref.Index]
		} else if math.Abs(s.st.At.X[ref.Index]) >= reach*(1-1e-9) {
			continue
		}
		conflict = append(conflict, ref)
	}
	return conflict
}

// tangents is a Model of linear constraints without an objective.
type tangents struct {
	structure Structure
	entries   []float64
}

func (t *tangents) add(gradient Gradient) {
	t.entries = append(t.entries, gradient.Values...)
	t.structure.Columns = append(t.structure.Columns, gradient.Variables...)
	t.structure.RowStart = append(t.structure.RowStart, len(t.entries))
	t.structure.Linear = append(t.structure.Linear, true)
}

func (t *tangents) Structure() Structure { return t.structure }

func (t *tangents) NewEvaluator() Evaluator { return t }

func (t *tangents) Values(x, constraints []float64) float64 {
	rows := qp.Rows{Start: t.structure.RowStart, Columns: t.structure.Columns, Values: t.entries}
	for i := range constraints {
		constraints[i] = rows.Dot(i, x)
	}
	return 0
}

func (t *tangents) Gradients(_, objective, jacobian []float64) {
	clear(objective)
	copy(jacobian, t.entries)
}

func (e *examiner) reportConflict(conflict []Ref, sure bool) {
	rows := constraintsAmong(conflict)
	f := Finding{Kind: FindingConflict, Limits: conflict, Evidence: lineEach(conflict[:len(rows)], e.describeValue)}
	names := e.listLimits(conflict)
	f.Advice = "Relax " + inflect(len(conflict), "it", "one of these") + ", or check for a wrong sign or unit."
	switch linear := !slices.ContainsFunc(rows, func(i int) bool { return !e.linear(i) }); {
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
func (e *examiner) describeValue(ref Ref) string {
	i, value := ref.Index, e.st.Best.At.C[ref.Index]
	relation, limit := "at least ", e.lower[e.n+i]
	switch ref.Side {
	case Upper:
		relation, limit = "at most ", e.upper[e.n+i]
	case Equal:
		relation = ""
	case Lower:
	}
	verdict := "it holds"
	if violation := e.violation(i, value); violation > e.opt.violationBound {
		verdict = fmt.Sprintf("it is off by %.3g", violation)
	}
	return fmt.Sprintf("At the best point reached, %s is %.6g and must be %s%.6g: %s.", e.outline.Label(ref), value, relation, limit, verdict)
}
