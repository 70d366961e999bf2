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
	const (
		suspicious     = 1e9  // growth of a variable, which no choice of units explains
		nearlyFeasible = 1e-3 // scaled violation
	)
	sure := e.Outcome.Status == nlp.Unbounded
	variables := e.DivergingVariables()
	far := slices.ContainsFunc(variables, func(j int) bool { return e.Growth(j) > suspicious })
	if !sure && (!far || e.Outcome.Status.Solved() || e.Feasibility || e.At.F > -e.Scaling.InitialSize || e.ScaledViolation() > nearlyFeasible) {
		return false
	}
	verb, cause, advice := "improves", "", "Add"
	if !sure {
		verb = "seems to improve"
	}
	if names := e.listVariables(variables); len(variables) > 0 {
		cause, advice = " as "+names+inflect(len(variables), " diverges", " diverge"), "Bound "+names+", or add"
	}
	f := Finding{
		Kind: KindUnbounded, Variables: variables,
		Summary: "The objective " + verb + " without bound" + cause + ".",
		Advice:  advice + " the constraint that is missing. Check too that the objective has the right sign, and the right goal: minimise or maximise.",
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
	const moreTime = 5 // times as much; enough to tell slow progress from none
	if e.Outcome.Status == nlp.TimeLimit {
		e.report(Finding{
			Kind: KindLimit, Summary: "The time ran out before the solve had converged.", Evidence: e.unmetConditions(),
			Advice: "Allow more time, or start from the point reached.", Remedy: []Setting{setting("max-time", moreTime*e.Options.MaxTime)},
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
	// At the last of the points:
	objective, violation float64
}

// The steps of a look ahead. Fewer cannot show a pattern.
const fewestSteps, mostSteps = 8, 16

// lookAhead takes more iterations on a copy. The solve keeps no history, which
// would cost every solve what only a long one needs; and since the copy takes a
// fraction of the iterations so far, it costs a fraction of their time.
func (e *examiner) lookAhead() (c course) {
	steps := min(mostSteps, e.Iteration/3)
	if steps < fewestSteps {
		return c
	}
	c.solved = e.Solver.LookAhead(steps, func(at *nlp.Iterate) {
		x := slices.Clone(at.X)
		for j := range x {
			x[j] /= e.Scaling.Unit(j)
		}
		c.points, c.workingSets = append(c.points, x), append(c.workingSets, slices.Clone(at.WorkingSet))
		c.objective, c.violation = at.F, at.TotalViolation(at.C)
	})
	return c
}

// oscillating returns the constraints and bounds that enter or leave the working set in a good
// share of the steps.
func (c course) oscillating() (found []int, changes map[int]int) {
	const twoRoundTrips = 4
	changes = map[int]int{}
	for step := 1; step < len(c.workingSets); step++ {
		for k, side := range c.workingSets[step] {
			if side != c.workingSets[step-1][k] {
				if changes[k]++; changes[k] == max(twoRoundTrips, len(c.workingSets)/3) {
					found = append(found, k)
				}
			}
		}
	}
	slices.Sort(found)
	return found, changes
}

// reversing returns the variables that turn round in most steps and get nowhere,
// if they make up most of the way travelled.
func (c course) reversing() (variables []int) {
	if len(c.points) < fewestSteps {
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
	const noticeable = 0.1 // of the longest way
	longest := slices.Max(ways)
	for j, way := range ways {
		if wasted > all/2 && way > noticeable*longest {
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
	f := Finding{Kind: KindLimit, Summary: "The iterations ran out before the solve had converged.", Evidence: e.unmetConditions()}
	switch steps := len(ahead.points) - 1; {
	case ahead.solved:
		f.Evidence = append(f.Evidence, fmt.Sprintf("It would have converged in iteration %d.", e.Iteration+steps))
		f.Advice, f.Remedy = "Allow more iterations.", []Setting{setting("max-iterations", max(e.Iteration+mostSteps, e.Options.LinearAlgebra.DefaultIterations()))}
	case e.Options.MaxIterations < e.Options.LinearAlgebra.DefaultIterations():
		f.Advice, f.Remedy = "Allow the default number of iterations.", []Setting{setting("max-iterations", e.Options.LinearAlgebra.DefaultIterations())}
	default:
		f.Evidence = append(f.Evidence, fmt.Sprintf("Another %d iterations do not converge either. They take the objective from %.8g to %.8g, and the violation from %.2g to %.2g.",
			steps, e.At.Signed(e.At.F), e.At.Signed(ahead.objective), e.At.TotalViolation(e.At.C), ahead.violation))
		f.Advice, f.Remedy = "Nothing shows that more iterations would be enough. Scale the variables, or start nearer.", e.exactHessian()
	}
	e.report(f)
}

// exactHessian is the remedy for slow progress, where it is available and not yet in use.
func (e *examiner) exactHessian() []Setting {
	if !e.Evaluator.HasHessian() || e.Options.Hessian == nlp.ExactHessian {
		return nil
	}
	return []Setting{setting("hessian", nlp.ExactHessian)}
}

func (e *examiner) findZigzag(ahead course) bool {
	oscillating, changes := ahead.oscillating()
	f := Finding{Kind: KindZigzag, Variables: ahead.reversing()}
	steps := len(ahead.points) - 1
	switch {
	case len(oscillating) > 0:
		for _, k := range oscillating {
			f.Involved = append(f.Involved, e.At.Ref(k, nlp.Inactive))
		}
		f.Summary = "The solve zigzags: " + e.At.ListRefs(f.Involved) + inflect(len(oscillating), " keeps", " keep") + " entering and leaving the working set."
		f.Evidence = LineEach(f.Involved, func(ref nlp.Ref) string {
			return fmt.Sprintf("%s enters or leaves in %d of the next %d iterations.", e.At.Label(ref), changes[ref.K], steps)
		})
		f.Advice = "If you know which of these bind at the solution, state them as equalities. Otherwise scale the problem, or start nearer."
	case len(f.Variables) > 0:
		f.Summary = "The solve zigzags: " + e.listVariables(f.Variables) + inflect(len(f.Variables), " oscillates.", " oscillate.")
		f.Evidence = []string{fmt.Sprintf("Most of the next %d steps reverse direction, and the net move is under a quarter of their total length.", steps)}
		f.Advice = "This is typical of a narrow valley or a kink. Scale these variables, and check that the functions are smooth."
	default:
		return false
	}
	f.Remedy = e.exactHessian()
	return e.report(f)
}
