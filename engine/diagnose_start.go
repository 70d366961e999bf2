package engine

import (
	"fmt"
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
)

// FindingFlatStart is a start without a slope that is no optimum.
const FindingFlatStart FindingKind = "flat-start"

// findFlatStart reports a solve that stopped at its start for want of a slope,
// though a feasible point close by is better. A product of variables that all
// start at zero does that, and not even its Hessian shows a way.
func (e *examiner) findFlatStart() {
	at := &e.st.At
	if !e.status.Solved() || e.st.Iteration > 0 || dense.Norm(e.st.Gradient) > e.opt.tolerance {
		return
	}
	const reach, rounding = 0.01, 1e3
	x := make([]float64, e.n)
	// All variables up, all down, and then each of the first few alone.
	for trial := -2; trial < min(e.n, 8); trial++ {
		linear := 0.0
		for j := range x {
			step := reach * max(math.Abs(at.X[j]), e.unit(j))
			if trial == -1 {
				step = -step
			} else if trial >= 0 && j != trial {
				step = 0
			}
			x[j] = clamp(at.X[j]+step, e.lower[j], e.upper[j])
			linear += math.Abs(e.st.Gradient[j] * (x[j] - at.X[j]))
		}
		near := e.probe(x)
		explained := 10*linear + rounding*e.opt.functionPrecision*math.Abs(at.F)
		if near.defined() && at.F-near.F > explained && e.totalViolation(near.C) <= e.totalViolation(at.C) {
			e.reportFlatStart(&near)
			return
		}
	}
}

func (e *examiner) reportFlatStart(better *point) {
	f := Finding{
		Kind:    FindingFlatStart,
		Summary: "The solve stopped at its start, where the objective has no slope, but that is not an optimum.",
		Advice:  "Start elsewhere, at values of a realistic size. Do not trust this result.",
	}
	for j, x := range better.X {
		if x != e.st.At.X[j] {
			f.Variables = append(f.Variables, j)
		}
	}
	f.Evidence = []string{fmt.Sprintf("A small move of %s is feasible, and improves the objective by %.3g.",
		e.listVariables(f.Variables), e.st.At.F-better.F)}
	if !e.opt.curvatureCheck && e.hasHessian() {
		f.Remedy = []Setting{CurvatureCheck.Set(true)}
	}
	e.report(f)
}
