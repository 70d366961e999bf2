package engine

import (
	"context"
	"math"
	"strconv"
)

// Diagnose looks for causes of trouble in the solve so far, and returns them with
// the likeliest first. A well-behaved problem has none.
//
// It works on a copy, so the solve and its counters stay as they are. It calls the
// problem's functions a few dozen times, and more to follow up a suspicion or a
// long run that has not converged; after an interruption or the time limit it
// does not call them. A solve diagnoses itself only for a [Logger]'s [Finished].
func (s *Solver) Diagnose() []Finding {
	e := examiner{}
	func() {
		defer func() { _ = recover() }() // advice is not worth a crash; what was found stands
		e.examine(s)
	}()
	return e.findings
}

// examiner collects the findings on a solver.
type examiner struct {
	*Solver // a copy to be probed at will, unless hurried
	outline Outline
	status  Status
	// troubled says that the solve has ended short of optimal. Milder symptoms
	// are then worth a finding.
	troubled bool
	hurried  bool  // the user wants the solve over, so its state is only read
	aside    point // a point off the path, once it is needed
	findings []Finding
}

func (e *examiner) examine(s *Solver) {
	e.Solver, e.outline, e.status = s, s.problem.Outline(), s.st.Outcome.Status
	e.hurried = e.status == StatusInterrupted || e.status == StatusTimeLimit
	e.troubled = e.status != "" && e.status != StatusOptimal && !e.hurried
	switch {
	case e.status == StatusEvaluationError:
		e.takeCopy()
		e.findUndefinedStart()
	case e.st.Iteration < 0, e.findUnbounded():
	case e.hurried:
		e.findBadScaling()
		e.findTimeLimit()
	default:
		e.takeCopy()
		e.findCauses()
	}
}

// takeCopy keeps Step's context, if the solve is diagnosing itself, so that it
// can still be cancelled.
func (e *examiner) takeCopy() {
	ctx := e.ctx
	if ctx == nil {
		ctx = context.Background()
	}
	e.Solver = e.Clone()
	e.handler, e.ctx = nil, ctx
}

// findCauses leaves out the symptoms of a cause that explains them.
func (e *examiner) findCauses() {
	probes := e.probeSlopes()
	if e.findWrongGradient(probes) {
		return
	}
	rough := e.findNoise() || e.findJump() || e.findKink(probes)
	if e.findConflicts() {
		e.findBadScaling()
		return
	}
	e.findDomainEdge()
	e.findDependence()
	e.findBadScaling()
	if !rough {
		e.findTightTolerance()
		e.findSlowProgress()
	}
}

func (e *examiner) report(f Finding) bool {
	e.findings = append(e.findings, f)
	return true
}

// refsOf points at the constraints among rows.
func (e *examiner) refsOf(rows ...int) (refs []Ref) {
	for _, row := range rows {
		if row != objectiveRow {
			refs = append(refs, e.ref(e.n+row, e.st.Members[e.n+row]))
		}
	}
	return refs
}

func (e *examiner) listLimits(refs []Ref) string {
	return listNames(refs, e.outline.Label)
}

func (e *examiner) listVariables(variables []int) string {
	return listNames(variables, e.problem.variableName)
}

func listNames[T any](items []T, name func(T) string) string {
	names := make([]string, len(items))
	for k, item := range items {
		names[k] = name(item)
	}
	return enumerate(names)
}

// lineEach returns a line for each of the first few items, and counts the rest.
func lineEach[T any](items []T, line func(T) string) (lines []string) {
	const most = 6
	for k, item := range items {
		if k == most-1 && len(items) > most {
			return append(lines, "and "+strconv.Itoa(len(items)-k)+" more")
		}
		lines = append(lines, line(item))
	}
	return lines
}

// inflect chooses the words that agree with a count.
func inflect(count int, one, many string) string {
	if count == 1 {
		return one
	}
	return many
}

// powerOfTenAbove returns the least power of ten that is at least v.
func powerOfTenAbove(v float64) float64 { return math.Pow10(int(math.Ceil(math.Log10(v)))) }
