package engine

import (
	"fmt"
	"math"
	"slices"
)

// findUndefinedStart explains an evaluation error.
func (e *examiner) findUndefinedStart() {
	if e.st.Iteration >= 0 {
		return // a panic, of which the result's message says all that is known
	}
	at := &e.st.At
	if e.evaluate(at) {
		e.findSteepStart(at)
		return
	}
	if e.panicked != nil {
		return
	}
	rows := undefinedRows(at)
	variables := e.curingVariables(at, rows[0])
	f := Finding{
		Kind: FindingUndefined, Limits: e.refsOf(rows...), Variables: variables,
		Summary:  "There is no value for " + e.problem.listFunctions(rows) + " at the start.",
		Evidence: lineEach(rows, func(row int) string { return e.describeUndefined(at, row) }),
		Advice:   "Start where every function is defined, and add bounds that keep it so.",
	}
	if len(variables) > 0 {
		f.Summary = fmt.Sprintf("%s, because of %s.", f.Summary[:len(f.Summary)-1], e.listVariables(variables))
		f.Evidence = append(f.Evidence, lineEach(variables, func(j int) string {
			cure, _ := e.cure(at, rows[0], j)
			return fmt.Sprintf("%s starts at %.6g; at %.6g, %s has a value.", e.problem.variableName(j), at.X[j], cure, e.problem.functionName(rows[0]))
		})...)
	}
	e.report(f)
}

func (e *examiner) describeUndefined(p *point, row int) string {
	_, name := e.functions.describe(row)
	if cause := e.functions.explain(p.X, row); cause != "" {
		return name + " runs into " + cause + "."
	}
	value := p.valueOf(row)
	if row == objectiveRow {
		value = e.signed(value)
	}
	return fmt.Sprintf("%s gives %v.", name, value)
}

// mostProbed is the number of variables up to which each is tried by itself.
const mostProbed = 50

// curingVariables returns those that can give a function a value by moving alone.
func (e *examiner) curingVariables(at *point, row int) (variables []int) {
	candidates := e.variablesOf(row)
	for _, j := range candidates[:min(len(candidates), mostProbed)] {
		if _, found := e.cure(at, row, j); found {
			variables = append(variables, j)
		}
	}
	return variables
}

func (e *examiner) cure(at *point, row, j int) (value float64, found bool) {
	x := slices.Clone(at.X)
	size := min(max(math.Abs(x[j]), 1), e.upper[j]-e.lower[j])
	for _, step := range []float64{0.5, -0.5, 2, -2, 10, -10, 1000, -1000} {
		x[j] = clamp(at.X[j]+step*size, e.lower[j], e.upper[j])
		if p := e.probe(x); finite(p.valueOf(row)) {
			return x[j], true
		}
	}
	return 0, false
}

// findSteepStart reports functions that have a value at the start but no slope.
func (e *examiner) findSteepStart(start *point) bool {
	gradient, jacobian := e.work.oldGradient, e.work.oldJacobian
	if e.differentiate(start, gradient, jacobian) || e.panicked != nil {
		return false
	}
	var rows, variables []int
	for row := objectiveRow; row < e.m; row++ {
		slopes := e.slopesOf(row, gradient, jacobian)
		for k, j := range e.variablesOf(row) {
			if !finite(slopes[k]) {
				rows, variables = append(rows, row), append(variables, j)
			}
		}
	}
	slices.Sort(variables)
	rows, variables = slices.Compact(rows), slices.Compact(variables)
	return e.report(Finding{
		Kind: FindingUndefined, Limits: e.refsOf(rows...), Variables: variables,
		Summary: "There is no finite slope for " + e.problem.listFunctions(rows) + " along " + e.listVariables(variables) + " at the start.",
		Evidence: lineEach(variables, func(j int) string {
			return fmt.Sprintf("%s starts at %.6g.", e.problem.variableName(j), start.X[j])
		}),
		Advice: "Start a little away from there, and move any bound that lies there inwards.",
	})
}

// findDomainEdge reports a function that is undefined at the start, or within the
// bounds just beyond the present point: on the step planned from it, or further
// along the way that the solve has come.
func (e *examiner) findDomainEdge() {
	const overshoot = 0.1
	origin := make([]float64, e.n)
	for j, v := range e.problem.Variables {
		origin[j] = clamp(v.Start, e.lower[j], e.upper[j])
	}
	if !e.st.Warm {
		if start := e.probe(origin); !start.defined() {
			e.reportEdge(&start, "at the start, so the solve began a little away from it")
			return
		} else if !e.differenced() && e.findSteepStart(&start) {
			return
		}
	}
	onward := make([]float64, e.n)
	for j, x := range e.st.At.X {
		onward[j] = overshoot * (x - origin[j])
	}
	for _, step := range [][]float64{e.st.QP.D, onward} {
		to := slices.Clone(e.st.At.X)
		for j, x := range to {
			// A function may well be undefined on a bound itself, as x·log x is.
			to[j] = clamp(x+step[j], x-(x-e.lower[j])/2, x+(e.upper[j]-x)/2)
		}
		if beyond := e.probe(to); !beyond.defined() {
			e.reportEdge(&beyond, "close to the point reached, and no bound keeps the solver away")
			return
		}
	}
}

// reportEdge finds the variables that take a function from the present point out
// of its domain by themselves, and where they do.
func (e *examiner) reportEdge(outside *point, where string) {
	rows := undefinedRows(outside)
	f := Finding{
		Kind: FindingUndefined, Limits: e.refsOf(rows...),
		Summary:  "There is no value for " + e.problem.listFunctions(rows) + " " + where + ".",
		Evidence: lineEach(rows, func(row int) string { return e.describeUndefined(outside, row) }),
		Advice:   "Add bounds that keep every function defined. The solver never leaves bounds, but it does cross constraints.",
	}
	candidates := e.variablesOf(rows[0])
	for _, j := range candidates[:min(len(candidates), mostProbed)] {
		if edge, found := e.edgeAlong(j, outside.X[j], rows[0]); found {
			side := "below"
			if edge > e.st.At.X[j] {
				side = "above"
			}
			f.Variables = append(f.Variables, j)
			f.Evidence = append(f.Evidence, fmt.Sprintf("%s is %.6g, and the domain ends %s about %.3g.", e.problem.variableName(j), e.st.At.X[j], side, edge))
		}
		if len(f.Variables) == 4 {
			break
		}
	}
	if len(f.Variables) > 0 {
		f.Advice = "Bound " + e.listVariables(f.Variables) + " just inside the domain. The solver never leaves bounds, but it does cross constraints."
	}
	e.report(f)
}

// edgeAlong bisects for the value of variable j, on the way to outside, at which
// a function's domain ends.
func (e *examiner) edgeAlong(j int, outside float64, row int) (edge float64, found bool) {
	x := slices.Clone(e.st.At.X)
	inside := x[j]
	defined := func(value float64) bool {
		x[j] = value
		p := e.probe(x)
		return finite(p.valueOf(row))
	}
	if outside == inside || defined(outside) {
		return 0, false
	}
	for range 12 {
		if middle := (inside + outside) / 2; defined(middle) {
			inside = middle
		} else {
			outside = middle
		}
	}
	if inside*outside <= 0 {
		return 0, true
	}
	return inside, true
}
