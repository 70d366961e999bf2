package engine

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// findBadScaling reports functions whose size is far from 1, and variables whose
// sizes are far from each other's.
func (e *examiner) findBadScaling() {
	extreme := 3e7
	if e.troubled || !e.opt.scaling {
		extreme = 1e6
	}
	f := Finding{Kind: FindingScaling}
	var culprits []string
	var rows []int
	for row := objectiveRow; row < e.m; row++ {
		if e.describeSize(row, extreme) != "" {
			rows = append(rows, row)
		}
	}
	f.Limits, f.Evidence = e.refsOf(rows...), lineEach(rows, func(row int) string { return e.describeSize(row, extreme) })
	if len(rows) > 0 {
		culprits = append(culprits, e.problem.listFunctions(rows))
		f.Advice = "Choose units in which each function is of size 1 or so. "
	}
	if f.Variables = e.outlyingVariables(extreme); len(f.Variables) > 0 {
		culprits = append(culprits, e.listVariables(f.Variables))
		f.Evidence = append(f.Evidence, lineEach(f.Variables, func(j int) string {
			return fmt.Sprintf("%s is of size %.0e.", e.problem.variableName(j), e.variableSize(j))
		})...)
		f.Advice += "Give each of these variables a scale near its size, or change its unit. "
	}
	if len(culprits) == 0 {
		return
	}
	f.Summary = "The problem is badly scaled in " + strings.Join(culprits, ", and in ") + "."
	switch {
	case !e.opt.scaling:
		f.Advice, f.Remedy = f.Advice+"Automatic scaling makes up for much of this.", []Setting{Scaling.Set(true)}
		if e.status.Solved() {
			f.Advice += " Without it, the solve may have stopped short of the optimum."
		}
	case e.status == StatusOptimal && slices.Contains(rows, objectiveRow) && e.probeAside().F == e.st.At.F:
		f.Advice += "The objective is constant around the point reached, as where exp underflows, so it may be far from its best. Start elsewhere."
	case e.status == StatusOptimal:
		f.Advice += "Automatic scaling has made up for it this time."
	default:
		f.Advice += "Automatic scaling helps, but the tolerances also apply in your units."
	}
	e.report(f)
}

// describeSize says how a function's size is extreme, or nothing. A gradient may
// vanish or soar at any one point, so it weighs the sizes here and earlier.
func (e *examiner) describeSize(row int, extreme float64) string {
	sc := &e.st.Scales
	here, earlier := sc.Slope, sc.First
	if row != objectiveRow {
		here, earlier = max(sc.Norm[row], sc.Terms[row]), sc.Peak[row]
	} else if here > 0 || !e.functions.structure.LinearObjective {
		here = max(here, math.Abs(e.st.At.F))
	}
	_, name := e.functions.describe(row)
	switch size := max(here, earlier); {
	case size > extreme && here > extreme/10, size > 0 && size < 1/extreme && e.staysSmall(row, 100/extreme):
		if limit := e.smallerLimit(row); size < 1 && limit > 1e5*size {
			return fmt.Sprintf("%s is of size %.0e, but its limit is of size %.0e: check that both are in the same unit.", name, size, limit)
		}
		return fmt.Sprintf("%s is of size %.0e: multiply it by %.0e.", name, size, 1/powerOfTenAbove(size/3))
	case row == objectiveRow && earlier > 1e3*extreme:
		return fmt.Sprintf("%s is of size %.0e at the start, and %.0e here: start nearer, or divide it.", name, earlier, here)
	}
	return ""
}

// smallerLimit returns the magnitude of a constraint's limit that is nearer to
// zero, and 0 for the objective.
func (e *examiner) smallerLimit(row int) float64 {
	if row == objectiveRow {
		return 0
	}
	c := e.outline.Constraints[row]
	return min(math.Abs(c.Min), math.Abs(c.Max))
}

// staysSmall reports whether a function is small away from the solve's path too.
func (e *examiner) staysSmall(row int, small float64) bool {
	return !e.hurried && math.Abs(e.probeAside().valueOf(row)-e.st.At.valueOf(row)) < small
}

// probeAside returns a point some way off the present one.
func (e *examiner) probeAside() *point {
	if e.aside.X == nil {
		x := make([]float64, e.n)
		for j := range x {
			x[j] = e.displace(j, e.st.At.X[j], 0.2*min(max(1, e.unit(j)), e.upper[j]-e.lower[j]), 0)
		}
		e.aside = e.probe(x)
	}
	return &e.aside
}

// variableSize returns the magnitude that variable j has kept to, or 0 if nothing
// says what it is.
func (e *examiner) variableSize(j int) float64 {
	v := &e.problem.Variables[j]
	size := math.Abs(e.st.At.X[j])
	if start := math.Abs(clamp(v.Start, e.lower[j], e.upper[j])); size < 1 {
		// It may be on its way to zero, or resting on a bound that stands for zero.
		if size = max(size, start); start == 0 || e.binds(j) {
			size = min(1, max(math.Abs(e.lower[j]), math.Abs(e.upper[j])))
		}
	}
	if e.isEquality(j) {
		return 0
	}
	return size
}

// outlyingVariables returns, if the variables' sizes over their scales differ by
// more than the ratio, those that are far from 1.
func (e *examiner) outlyingVariables(ratio float64) (variables []int) {
	sizes := make([]float64, e.n)
	least, most := 1.0, 1.0
	for j, v := range e.problem.Variables {
		if sizes[j] = e.variableSize(j); v.Scale > 0 {
			sizes[j] /= v.Scale
		}
		if sizes[j] > 0 {
			least, most = min(least, sizes[j]), max(most, sizes[j])
		}
	}
	for j, size := range sizes {
		if most > ratio*least && size > 0 && (size > max(100, most/100) || size < min(0.01, 100*least)) {
			variables = append(variables, j)
		}
	}
	return variables
}
