package diagnose

import (
	"fmt"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// suspect reports whether the functions themselves are worth probing. Plain Go
// functions always are, since a wrong gradient can make any point look optimal.
func (e *examiner) suspect() bool { return e.unsolved || e.At.NewModel == nil }

func (e *examiner) slopeCheck() *slopeCheck {
	return &slopeCheck{e.At, e.Evaluator, slices.Clone(e.Scaling.Variable)}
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
		direction := make([]float64, e.At.N)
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

// mostChecked is the number of variables along which a doubtful gradient is checked. Each
// takes up to 16 evaluations.
const mostChecked = 1000

func (e *examiner) findWrongGradient(probes []slopeProbe) bool {
	var doubtful []int // variables
	for row := nlp.ObjectiveRow; row < e.At.M && e.Options.Differentiation == nlp.Exact; row++ {
		for _, probe := range probes {
			if _, wrong := probe.contradicts(row); wrong && e.At.HasGradient(row) && len(doubtful) < mostChecked {
				doubtful = distinct(append(doubtful, e.At.VariablesOf(row)...))
			}
		}
	}
	if len(doubtful) > 0 && e.At.N <= mostChecked {
		doubtful = e.At.VariablesOf(nlp.ObjectiveRow) // the fault may be an entry that the pattern lacks
	}
	entries := e.slopeCheck().wrongEntries(doubtful[:min(len(doubtful), mostChecked)])
	if len(entries) == 0 {
		return false
	}
	var rows, variables []int
	for _, entry := range entries {
		rows, variables = append(rows, entry.Constraint), append(variables, entry.Variable)
	}
	rows, variables = distinct(rows), distinct(variables)
	return e.report(Finding{
		Kind: KindGradient, Involved: e.refsOf(rows...), Variables: variables,
		Summary:  "The gradient of " + e.listFunctions(rows) + " is wrong along " + e.listVariables(variables) + ".",
		Evidence: LineEach(entries, func(entry WrongEntry) string { return "For " + entry.Describe(e.At.Problem) + "." }),
		Advice:   "Correct these entries; CheckGradients tests them at any point. Until then, use finite differences, and do not trust this result.",
		Remedy:   []Setting{setting("differentiation", nlp.Central)},
	})
}

// findKink reports a function whose slope jumps where a solve has ended short of optimal.
func (e *examiner) findKink(probes []slopeProbe) bool {
	var rows []int
	for row := nlp.ObjectiveRow; row < e.At.M && e.unsolved && len(probes) > 0; row++ {
		if _, _, kinked := probes[0].kink(row); kinked && (row == nlp.ObjectiveRow || e.At.Multipliers[e.At.N+row] != 0) {
			rows = append(rows, row)
		}
	}
	if len(rows) == 0 {
		return false
	}
	f := Finding{
		Kind: KindKink, Involved: e.refsOf(rows...),
		Summary: "There is a kink in " + e.listFunctions(rows) + " at the point reached.",
		Advice: "For a precise solution with multipliers, restate abs, min and max with a variable of their own: " +
			"minimise t subject to t ≥ g and t ≥ −g in place of |g|.",
	}
	if !e.Outcome.Status.Solved() {
		f.Advice = "The point has not been shown to be a minimum. " + f.Advice
		if !e.Options.Recovery {
			f.Remedy = []Setting{setting("recovery", "on")}
		}
	}
	check := e.slopeCheck()
	for _, j := range e.probedVariables(rows[0]) {
		probe, step := check.alongVariable(j)
		if left, right, kinked := probe.kink(rows[0]); kinked && len(f.Variables) < mostExamples {
			step *= e.At.SenseOf(rows[0])
			f.Variables = append(f.Variables, j)
			f.Evidence = append(f.Evidence, fmt.Sprintf("At %s = %.6g, the slope of %s jumps from %.3g to %.3g.",
				e.At.Name(j), e.At.X[j], e.At.FunctionName(rows[0]), left/step, right/step))
		}
	}
	return e.report(f)
}
