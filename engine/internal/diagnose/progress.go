package diagnose

import (
	"fmt"
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// findUnbounded names the variables that run away, after the verdict or on the
// way to it.
func (e *examiner) findUnbounded() bool {
	const suspicious = 1e9
	sure := e.Outcome.Status == nlp.Unbounded
	variables := e.DivergingVariables()
	far := slices.ContainsFunc(variables, func(j int) bool { return e.Growth(j) > suspicious })
	if !sure && (!far || e.Outcome.Status.Solved() || e.Feasibility || e.At.F > -e.Scaling.InitialSize || e.ScaledViolation() > 1e-3) {
		return false
	}
	f := Finding{
		Kind: KindUnbounded, Variables: variables,
		Summary: "The objective improves without limit.",
		Advice:  "Add the constraint that is missing. Check too that the objective has the right sign, and the right goal: least or greatest.",
	}
	if !sure {
		f.Summary = "The objective seems to improve without limit."
	}
	if len(variables) > 0 {
		f.Summary = f.Summary[:len(f.Summary)-1] + " as " + e.listVariables(variables) + inflect(len(variables), " runs", " run") + " away."
		f.Advice = "Bound " + e.listVariables(variables) + ", or a" + f.Advice[1:]
	}
	f.Evidence = append(LineEach(variables, func(j int) string {
		return fmt.Sprintf("%s has gone from %.4g to %.3g, with no bound on that side.", e.At.Name(j), e.At.Start[j], e.At.X[j])
	}), fmt.Sprintf("The objective has reached %.3g, and no constraint stands in the way.", e.At.Signed(e.At.F)))
	if !e.Options.Verdicts {
		f.Remedy = []Setting{setting("verdicts", "on")}
	}
	return e.report(f)
}

func (e *examiner) findTimeLimit() {
	if e.Outcome.Status == nlp.TimeLimit {
		e.report(Finding{
			Kind: KindLimit, Summary: "The time ran out before the solve had converged.", Evidence: e.unmetConditions(),
			Advice: "Allow more time, or start from the point reached.", Remedy: []Setting{setting("max-time", 5*e.Options.MaxTime)},
		})
	}
}

func (e *examiner) unmetConditions() (lines []string) {
	if ms := e.Measures; !ms.Violation.Met() {
		lines = append(lines, fmt.Sprintf("The violation is %.2g, and must fall to %.2g.", ms.Violation.Value, ms.Violation.Limit))
	}
	if ms := e.Measures; !ms.Stationarity.Met() {
		lines = append(lines, fmt.Sprintf("‖∇L‖ is %.2g, and must fall to %.2g.", ms.Stationarity.Value, ms.Stationarity.Limit))
	}
	return lines
}

// course is where the next iterations of a solve lead.
type course struct {
	points      [][]float64 // scaled, from the present one on
	workingSets []nlp.WorkingSet
	solved      bool
}

// lookAhead takes more iterations on a copy. The solve keeps no history, which
// would cost every solve what only a long one needs; and since the copy takes a
// fraction of the iterations so far, it costs a fraction of their time.
func (e *examiner) lookAhead() (c course) {
	const fewest, most = 8, 16
	steps := min(most, e.Iteration/3)
	if steps < fewest {
		return c
	}
	c.solved = e.Solver.LookAhead(steps, func(at *nlp.Iterate) {
		x := slices.Clone(at.X)
		for j := range x {
			x[j] /= e.Scaling.Unit(j)
		}
		c.points, c.workingSets = append(c.points, x), append(c.workingSets, slices.Clone(at.WorkingSet))
	})
	return c
}

// oscillating returns the limits that enter or leave the working set in a good
// share of the steps.
func (c course) oscillating() (limits []int, changes map[int]int) {
	changes = map[int]int{}
	for k := 1; k < len(c.workingSets); k++ {
		for limit, side := range c.workingSets[k] {
			if side != c.workingSets[k-1][limit] {
				if changes[limit]++; changes[limit] == max(4, len(c.workingSets)/3) {
					limits = append(limits, limit)
				}
			}
		}
	}
	slices.Sort(limits)
	return limits, changes
}

// reversing returns the variables that turn round in most steps and get nowhere,
// if they make up most of the way travelled.
func (c course) reversing() (variables []int) {
	if len(c.points) < 8 {
		return nil
	}
	var all, wasted float64
	ways := make([]float64, len(c.points[0]))
	for j := range ways {
		turns, last, way := 0, 0.0, 0.0
		for k := 1; k < len(c.points); k++ {
			step := c.points[k][j] - c.points[k-1][j]
			if way += math.Abs(step); step*last < 0 {
				turns++
			}
			last = step
		}
		all += way
		if 2*turns >= len(c.points) && math.Abs(c.points[len(c.points)-1][j]-c.points[0][j]) < way/4 {
			ways[j], wasted = way, wasted+way
		}
	}
	for j, way := range ways {
		if wasted > all/2 && way > slices.Max(ways)/10 {
			variables = append(variables, j)
		}
	}
	return variables
}

// findSlowProgress tells a long solve that zigzags from one that only needs more
// iterations.
func (e *examiner) findSlowProgress() {
	if e.Outcome.Status != nlp.Running && e.Outcome.Status != nlp.IterationLimit {
		return
	}
	ahead := e.lookAhead()
	if !ahead.solved && e.findZigzag(ahead) || e.Outcome.Status == nlp.Running {
		return
	}
	f := Finding{
		Kind: KindLimit, Summary: "The iterations ran out before the solve had converged.", Evidence: e.unmetConditions(),
		Advice: "Allow more iterations, or start from the point reached.",
		Remedy: []Setting{setting("max-iterations", max(5*e.Options.MaxIterations, nlp.Defaults.MaxIterations))},
	}
	if ahead.solved {
		f.Evidence = append(f.Evidence, fmt.Sprintf("It would have converged in iteration %d.", e.Iteration+len(ahead.points)-1))
	}
	e.report(f)
}

func (e *examiner) findZigzag(ahead course) bool {
	limits, changes := ahead.oscillating()
	f := Finding{Kind: KindZigzag, Variables: ahead.reversing()}
	steps := len(ahead.points) - 1
	switch {
	case len(limits) > 0:
		for _, limit := range limits {
			f.Involved = append(f.Involved, e.At.Ref(limit, nlp.Inactive))
		}
		f.Summary = "The solve zigzags: " + e.listConstraints(f.Involved) + inflect(len(limits), " keeps", " keep") + " entering and leaving the working set."
		f.Evidence = LineEach(f.Involved, func(ref nlp.Ref) string {
			return fmt.Sprintf("%s enters or leaves in %d of the next %d iterations.", e.At.Label(ref), changes[ref.K], steps)
		})
		f.Advice = "If you know which of these bind at the solution, state them as equalities. Otherwise scale the problem, or start nearer."
	case len(f.Variables) > 0:
		f.Summary = "The solve zigzags: " + e.listVariables(f.Variables) + inflect(len(f.Variables), " swings", " swing") + " back and forth."
		f.Evidence = []string{fmt.Sprintf("Most of the next %d steps turn round, and together they gain under a quarter of the way they travel.", steps)}
		f.Advice = "This is typical of a narrow valley or a kink. Scale these variables, and check that the functions are smooth."
	default:
		return false
	}
	if e.Evaluator.HasHessian() && e.Options.Hessian != nlp.ExactHessian {
		f.Remedy = []Setting{setting("hessian", nlp.ExactHessian)}
	}
	if e.Outcome.Status == nlp.IterationLimit {
		f.Remedy = append(f.Remedy, setting("max-iterations", 5*e.Options.MaxIterations))
	}
	return e.report(f)
}
