package diagnose

import (
	"fmt"
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// findUndefinedStart explains an evaluation error.
func (e *examiner) findUndefinedStart() {
	if e.Iteration >= 0 {
		return // a panic, of which the result's message says all that is known
	}
	start, panicked := e.Evaluator.ProbeValues(e.At.X)
	at := &start
	if panicked != nil {
		return
	}
	if at.Defined() {
		e.findSteepStart(at)
		return
	}
	rows := at.UndefinedRows()
	variables := e.curingVariables(at, rows[0])
	f := Finding{
		Kind: KindUndefined, Involved: e.refsOf(rows...), Variables: variables,
		Summary:  "There is no value for " + e.listFunctions(rows) + " at the start",
		Evidence: LineEach(rows, func(row int) string { return e.describeUndefined(at, row) }),
		Advice:   "Start where every function is defined, and add bounds that keep it so.",
	}
	if len(variables) > 0 {
		f.Summary += ", because of " + e.listVariables(variables)
		f.Evidence = append(f.Evidence, LineEach(variables, func(j int) string {
			cure, _ := e.cure(at, rows[0], j)
			return fmt.Sprintf("%s starts at %.6g; at %.6g, %s has a value.", e.At.Name(j), at.X[j], cure, e.At.FunctionName(rows[0]))
		})...)
	}
	f.Summary += "."
	e.report(f)
}

func (e *examiner) describeUndefined(p *nlp.Point, row int) string {
	name := e.At.Subject(row)
	if cause := e.Evaluator.Explain(p.X, row); cause != "" {
		return name + " evaluates " + cause + "."
	}
	value := p.ValueOf(row)
	if row == nlp.ObjectiveRow {
		value = e.At.Signed(value)
	}
	return fmt.Sprintf("%s gives %v.", name, value)
}

// curingVariables returns those that can give a function a value by moving alone.
func (e *examiner) curingVariables(at *nlp.Point, row int) (variables []int) {
	for _, j := range e.probedVariables(row) {
		if _, found := e.cure(at, row, j); found {
			variables = append(variables, j)
		}
	}
	return variables
}

func (e *examiner) cure(at *nlp.Point, row, j int) (value float64, found bool) {
	x := slices.Clone(at.X)
	size := min(max(math.Abs(x[j]), 1), e.At.Width(j))
	for _, step := range []float64{0.5, -0.5, 2, -2, 10, -10, 1000, -1000} {
		x[j] = e.At.Project(j, at.X[j]+step*size)
		if p := e.Evaluator.Probe(x); nlp.Finite(p.ValueOf(row)) {
			return x[j], true
		}
	}
	return 0, false
}

// findSteepStart reports functions that have a value at the start but no slope.
func (e *examiner) findSteepStart(start *nlp.Point) bool {
	derivatives := nlp.NewDerivatives(e.At.Problem, new(dense.Pool))
	if e.Evaluator.ProbeDerivatives(start, &derivatives) != nil {
		return false
	}
	var rows, variables []int
	for row := nlp.ObjectiveRow; row < e.At.M; row++ {
		slopes := derivatives.Of(e.At.Problem, row)
		for k, j := range e.At.VariablesOf(row) {
			if !nlp.Finite(slopes[k]) && !e.At.IsEquality(j) {
				rows, variables = append(rows, row), append(variables, j)
			}
		}
	}
	if len(rows) == 0 {
		return false
	}
	rows, variables = distinct(rows), distinct(variables)
	return e.report(Finding{
		Kind: KindUndefined, Involved: e.refsOf(rows...), Variables: variables,
		Summary: "There is no finite derivative of " + e.listFunctions(rows) + " with respect to " + e.listVariables(variables) + " at the start.",
		Evidence: LineEach(variables, func(j int) string {
			return fmt.Sprintf("%s starts at %.6g.", e.At.Name(j), start.X[j])
		}),
		Advice: "Start a little away from there, and move any bound that lies there inwards.",
	})
}

// findDomainEdge reports a function that is undefined at the start, or within the
// bounds just beyond the present point: on the step planned from it, or further
// along the way that the solve has come.
func (e *examiner) findDomainEdge() {
	const overshoot = 0.1 // of the way so far: what counts as close
	origin := make([]float64, e.At.N)
	for j, start := range e.At.Start {
		origin[j] = e.At.Project(j, start)
	}
	if !e.Warm {
		if start := e.Evaluator.Probe(origin); !start.Defined() {
			e.reportEdge(&start, "at the start, so the solve began a little away from it")
			return
		} else if !e.Evaluator.Differenced() && e.findSteepStart(&start) {
			return
		}
	}
	onward := make([]float64, e.At.N)
	for j, x := range e.At.X {
		onward[j] = overshoot * (x - origin[j])
	}
	for _, step := range [][]float64{e.Direction.Step, onward} {
		to := slices.Clone(e.At.X)
		for j, x := range to {
			// A function may well be undefined on a bound itself, as x·log x is.
			to[j] = nlp.Clamp(x+step[j], x-(x-e.At.Lower[j])/2, x+(e.At.Upper[j]-x)/2)
		}
		if beyond := e.Evaluator.Probe(to); !beyond.Defined() {
			e.reportEdge(&beyond, "close to the point reached, and no bound keeps the solver away")
			return
		}
	}
}

// reportEdge finds the variables that take a function from the present point out
// of its domain by themselves, and where they do.
func (e *examiner) reportEdge(outside *nlp.Point, where string) {
	rows := outside.UndefinedRows()
	f := Finding{
		Kind: KindUndefined, Involved: e.refsOf(rows...),
		Summary:  "There is no value for " + e.listFunctions(rows) + " " + where + ".",
		Evidence: LineEach(rows, func(row int) string { return e.describeUndefined(outside, row) }),
		Advice:   "Add bounds that keep every function defined. The solver never leaves bounds, but it may violate constraints.",
	}
	for _, j := range e.probedVariables(rows[0]) {
		if edge, found := e.edgeAlong(j, outside.X[j], rows[0]); found {
			side := "below"
			if edge > e.At.X[j] {
				side = "above"
			}
			f.Variables = append(f.Variables, j)
			f.Evidence = append(f.Evidence, fmt.Sprintf("%s is %.6g, and the domain ends %s about %.3g.", e.At.Name(j), e.At.X[j], side, edge))
		}
		if len(f.Variables) == mostExamples {
			break
		}
	}
	if len(f.Variables) > 0 {
		f.Advice = "Bound " + e.listVariables(f.Variables) + " just inside the domain. The solver never leaves bounds, but it may violate constraints."
	}
	e.report(f)
}

// edgeAlong bisects for the value of variable j, on the way to outside, at which
// a function's domain ends.
func (e *examiner) edgeAlong(j int, outside float64, row int) (edge float64, found bool) {
	x := slices.Clone(e.At.X)
	inside := x[j]
	defined := func(value float64) bool {
		x[j] = value
		p := e.Evaluator.Probe(x)
		return nlp.Finite(p.ValueOf(row))
	}
	if outside == inside || defined(outside) {
		return 0, false
	}
	const halvings = 12 // for the three digits that are shown
	for range halvings {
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
