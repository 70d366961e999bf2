package engine

import (
	"fmt"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
)

// suspect reports whether the functions themselves are worth probing. Plain Go
// functions always are, since a wrong gradient can make any point look optimal.
func (e *examiner) suspect() bool { return e.troubled || e.problem.Model == nil }

func (e *examiner) slopeCheck() *slopeCheck {
	return &slopeCheck{e.Solver, &e.st.At, e.st.Gradient, e.st.Jacobian, e.st.Scales.Variable}
}

// probeSlopes takes differences along two irregular directions, which move the
// variables that have room on both sides, and those beside a bound. That shows
// which functions are at fault, at a cost that does not grow with their size.
func (e *examiner) probeSlopes() (probes []slopeProbe) {
	if !e.suspect() {
		return nil
	}
	check := e.slopeCheck()
	for _, bothWays := range []bool{true, false} {
		direction := make([]float64, e.n)
		for j := range direction {
			if step, roomy := check.stride(j); roomy == bothWays {
				direction[j] = step * irregular(j)
			}
		}
		if dense.Norm(direction) > 0 {
			probes = append(probes, check.along(direction, bothWays))
		}
	}
	return probes
}

func (e *examiner) findWrongGradient(probes []slopeProbe) bool {
	doubtful := false
	for row := objectiveRow; row < e.m && e.opt.differentiation == ExactGradients; row++ {
		for _, probe := range probes {
			_, wrong := probe.contradicts(row)
			doubtful = doubtful || wrong && e.problem.hasGradient(row)
		}
	}
	if !doubtful {
		return false
	}
	entries := e.slopeCheck().wrongEntries()
	if len(entries) == 0 {
		return false
	}
	var rows, variables []int
	for _, entry := range entries {
		rows, variables = append(rows, entry.Constraint), append(variables, entry.Variable)
	}
	slices.Sort(variables)
	rows, variables = slices.Compact(rows), slices.Compact(variables)
	return e.report(Finding{
		Kind: FindingGradient, Limits: e.refsOf(rows...), Variables: variables,
		Summary:  "The gradient of " + e.problem.listFunctions(rows) + " is wrong along " + e.listVariables(variables) + ".",
		Evidence: lineEach(entries, func(entry WrongEntry) string { return "For " + entry.describe(&e.problem) + "." }),
		Advice:   "Correct these entries; CheckGradients tests them at any point. Until then, use finite differences, and do not trust this result.",
		Remedy:   []Setting{Differentiation.Set(Central)},
	})
}

// findKink reports a function whose slope jumps where a troubled solve has ended.
func (e *examiner) findKink(probes []slopeProbe) bool {
	var rows []int
	for row := objectiveRow; row < e.m && e.troubled && len(probes) > 0; row++ {
		if _, _, kinked := probes[0].kink(row); kinked && (row == objectiveRow || e.st.Multipliers[e.n+row] != 0) {
			rows = append(rows, row)
		}
	}
	if len(rows) == 0 {
		return false
	}
	f := Finding{
		Kind: FindingKink, Limits: e.refsOf(rows...),
		Summary: "There is a kink in " + e.problem.listFunctions(rows) + " at the point reached, and the method needs smooth functions.",
		Advice: "The point may well be the solution. To be sure, restate abs, min and max with a variable of their own: " +
			"minimise t subject to t ≥ g and t ≥ −g in place of |g|.",
	}
	check, candidates := e.slopeCheck(), e.variablesOf(rows[0])
	for _, j := range candidates[:min(len(candidates), mostProbed)] {
		probe, step := check.alongVariable(j)
		if left, right, kinked := probe.kink(rows[0]); kinked && len(f.Variables) < 4 {
			step *= e.senseOf(rows[0])
			f.Variables = append(f.Variables, j)
			f.Evidence = append(f.Evidence, fmt.Sprintf("At %s = %.6g, the slope of %s jumps from %.3g to %.3g.",
				e.problem.variableName(j), e.st.At.X[j], e.problem.functionName(rows[0]), left/step, right/step))
		}
	}
	return e.report(f)
}
