package diagnose

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

const (
	// extremeSize is about 1/√ε: beside a term so much larger, half of another's digits are lost.
	extremeSize = 3e7
	// suspectSize is enough for a finding after a failure, or with the automatic scaling off.
	suspectSize = 1e6
	// otherUnit is the ratio of a right-hand side to its function's size that suggests that
	// the two are in different units.
	otherUnit = 1e5
	// steepStart is how much more extreme the objective must have been, if it is so no longer.
	steepStart = 1e3
	// ordinarySpread is the factor from 1, or from the most extreme size, that is not worth naming.
	ordinarySpread = 100
)

// findBadScaling reports functions whose size is far from 1, and variables whose
// sizes are far from each other's.
func (e *examiner) findBadScaling() {
	extreme := extremeSize
	if e.unsolved || !e.Options.Scaling {
		extreme = suspectSize
	}
	f := Finding{Kind: KindScaling}
	var culprits []string
	var rows []int
	for row := nlp.ObjectiveRow; row < e.At.M; row++ {
		if e.describeSize(row, extreme) != "" {
			rows = append(rows, row)
		}
	}
	f.Involved, f.Evidence = e.refsOf(rows...), LineEach(rows, func(row int) string { return e.describeSize(row, extreme) })
	if len(rows) > 0 {
		culprits = append(culprits, e.listFunctions(rows))
		f.Advice = "Choose units in which each function is of size 1 or so. "
	}
	if f.Variables = e.outlyingVariables(extreme); len(f.Variables) > 0 {
		culprits = append(culprits, e.listVariables(f.Variables))
		f.Evidence = append(f.Evidence, LineEach(f.Variables, func(j int) string {
			return fmt.Sprintf("%s is of size %.0e.", e.At.Name(j), e.variableSize(j))
		})...)
		f.Advice += "Give each of these variables a scale near its size, or change its unit. "
	}
	if len(culprits) == 0 {
		return
	}
	f.Summary = "The problem is badly scaled in " + strings.Join(culprits, ", and in ") + "."
	switch {
	case !e.Options.Scaling:
		f.Advice, f.Remedy = f.Advice+"Or turn the automatic scaling on.", []Setting{setting("scaling", "on")}
		if e.Outcome.Status.Solved() {
			f.Advice += " Without it, the solve may have stopped short of the optimum."
		}
	case e.Outcome.Status == nlp.Optimal && slices.Contains(rows, nlp.ObjectiveRow) && e.nearbyPoint().F == e.At.F:
		f.Advice += "The objective is constant around the point reached, as where exp underflows, so it may be far from its best. Start elsewhere."
	case e.Outcome.Status == nlp.Optimal:
		f.Advice += "Then solve again, and compare the answers."
	default:
		f.Advice += "The automatic scaling can only guess at these sizes."
	}
	e.report(f)
}

// describeSize says how a function's size is extreme, or nothing. A gradient may
// vanish or soar at any one point, so it weighs the sizes here and earlier.
func (e *examiner) describeSize(row int, extreme float64) string {
	sc := e.Scaling
	here, earlier := sc.GradientNorm, sc.InitialSize
	if row != nlp.ObjectiveRow {
		here, earlier = max(sc.RowNorm[row], sc.Terms[row]), sc.LargestRowNorm[row]
	} else if here > 0 || !e.At.LinearObjective {
		here = max(here, math.Abs(e.At.F))
	}
	name := e.At.Subject(row)
	switch size := max(here, earlier); {
	case size > extreme && here > extreme/10, size > 0 && size < 1/extreme && e.staysSmall(row, ordinarySpread/extreme):
		if end := e.smallerEnd(row); size < 1 && end > otherUnit*size {
			return fmt.Sprintf("%s is of size %.0e, but its right-hand side is of size %.0e: check that both are in the same unit.", name, size, end)
		}
		return fmt.Sprintf("%s is of size %.0e: multiply it by %.0e.", name, size, 1/powerOfTenAbove(size/3))
	case row == nlp.ObjectiveRow && earlier > steepStart*extreme:
		return fmt.Sprintf("%s is of size %.0e at the start, and %.0e here: start nearer, or divide it.", name, earlier, here)
	}
	return ""
}

// smallerEnd returns the magnitude of a constraint's bound that is nearer to
// zero, and 0 for the objective.
func (e *examiner) smallerEnd(row int) float64 {
	if row == nlp.ObjectiveRow {
		return 0
	}
	return min(math.Abs(e.At.Lower[e.At.N+row]), math.Abs(e.At.Upper[e.At.N+row]))
}

// staysSmall reports whether a function is small away from the solve's path too.
func (e *examiner) staysSmall(row int, small float64) bool {
	return !e.stoppedByUser && math.Abs(e.nearbyPoint().ValueOf(row)-e.At.ValueOf(row)) < small
}

// nearbyPoint returns a point some way off the present one.
func (e *examiner) nearbyPoint() *nlp.Point {
	if e.nearby.X == nil {
		x := make([]float64, e.At.N)
		for j := range x {
			x[j] = e.At.Perturb(j, e.At.X[j], nearbyShare*min(max(1, e.Scaling.Unit(j)), e.At.Width(j)), 0)
		}
		e.nearby = e.Evaluator.Probe(x)
	}
	return &e.nearby
}

// variableSize returns the magnitude that variable j has kept to, or 0 if nothing
// says what it is.
func (e *examiner) variableSize(j int) float64 {
	size := math.Abs(e.At.X[j])
	if start := math.Abs(e.At.Project(j, e.At.Start[j])); size < 1 {
		// It may be on its way to zero, or resting on a bound that stands for zero.
		if size = max(size, start); start == 0 || e.binds(j) {
			size = min(1, max(math.Abs(e.At.Lower[j]), math.Abs(e.At.Upper[j])))
		}
	}
	if e.At.IsEquality(j) {
		return 0
	}
	return size
}

// outlyingVariables returns, if the variables' sizes over their scales differ by
// more than the ratio, those that are far from 1.
func (e *examiner) outlyingVariables(ratio float64) (variables []int) {
	sizes := make([]float64, e.At.N)
	least, most := 1.0, 1.0
	for j, scale := range e.At.Scale {
		if sizes[j] = e.variableSize(j); scale > 0 {
			sizes[j] /= scale
		}
		if sizes[j] > 0 {
			least, most = min(least, sizes[j]), max(most, sizes[j])
		}
	}
	for j, size := range sizes {
		if most > ratio*least && size > 0 && (size > max(ordinarySpread, most/ordinarySpread) || size < min(1.0/ordinarySpread, ordinarySpread*least)) {
			variables = append(variables, j)
		}
	}
	return variables
}
