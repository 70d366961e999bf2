package engine

import (
	"fmt"
	"math"
	"slices"
)

// findJump reports a function whose value jumps where a solve has stalled.
func (e *examiner) findJump() bool {
	if e.status != StatusFailed {
		return false
	}
	for j := range min(e.n, mostProbed) {
		for _, side := range []float64{1, -1} {
			row, beyond, found := e.jumpAlong(j, side)
			if !found {
				continue
			}
			name, sense := e.problem.functionName(row), e.senseOf(row)
			return e.report(Finding{
				Kind: FindingKink, Limits: e.refsOf(row), Variables: []int{j},
				Summary: "There is a jump in " + name + " at the point reached, and the method needs smooth functions.",
				Evidence: []string{fmt.Sprintf("At %s = %.6g, %s jumps from %.6g to %.6g.",
					e.problem.variableName(j), e.st.At.X[j], name, sense*e.st.At.valueOf(row), sense*beyond)},
				Advice: "The solver cannot see past a jump. Solve once for each case, with bounds that keep to it, and compare the results.",
			})
		}
	}
	return false
}

// jumpAlong looks for a function that changes as much over a tiny step of variable
// j as over one a hundred times longer, and returns its value past the tiny step.
func (e *examiner) jumpAlong(j int, side float64) (row int, beyond float64, found bool) {
	const tiny, least = 1e-7, 1e-5
	at, x := &e.st.At, slices.Clone(e.st.At.X)
	step := side * tiny * max(math.Abs(x[j]), e.unit(j))
	if x[j] += 100 * step; x[j] < e.lower[j] || x[j] > e.upper[j] {
		return 0, 0, false
	}
	far := e.probe(x)
	x[j] = at.X[j] + step
	near := e.probe(x)
	for row := objectiveRow; row < e.m; row++ {
		here, beyond := at.valueOf(row), near.valueOf(row)
		jump := math.Abs(beyond - here)
		if finite(jump) && jump > least*max(1, math.Abs(here)) && math.Abs(far.valueOf(row)-beyond) < jump/10 {
			return row, beyond, true
		}
	}
	return 0, 0, false
}
