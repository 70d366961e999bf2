package sqp

import (
	"fmt"
	"math"
	"strconv"

	"github.com/minconnlp/minconnlp-tui/engine/internal/certificate"
	"github.com/minconnlp/minconnlp-tui/engine/internal/kkt"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

func failed(cause nlp.Cause, message string) nlp.Outcome {
	return nlp.Outcome{Status: nlp.Failed, Cause: cause, Message: message}
}

// diverged reports whether the objective has run away. Where only the variables have, it
// must also go on falling far beyond them, since they may be of such a size by nature.
func (m *monitor) diverged(now *situation) bool {
	const growth, probes = 1e3, 5
	at, trial, last := now.At, &m.search.Point, now.At.F
	runaway, certain := now.Diverged()
	for probe := 1; runaway && !certain && probe <= probes; probe++ {
		for j, x := range at.X {
			if trial.X[j] = x; now.Growth(j) > growth*growth {
				trial.X[j] *= math.Pow(growth, float64(probe))
			}
		}
		m.evaluator.Evaluate(trial)
		runaway, last = !(trial.F > last), trial.F
	}
	return runaway
}

func unbounded(now *situation) decision {
	at, names := now.At, "the variables"
	if variables := now.DivergingVariables(); len(variables) > 0 {
		names = nlp.ListNames(variables, at.Name)
	}
	return decision{
		action: stop, safeguard: verdictSafeguard, reason: "The objective kept improving at feasible points while the variables diverged: the problem is unbounded.",
		outcome: nlp.Outcome{Status: nlp.Unbounded, Cause: nlp.ObjectiveUnbounded, Message: fmt.Sprintf(
			"The objective improves without bound: it has reached %.3g at a feasible point. Bound %s, or add the constraint that is missing.", at.Sense()*at.F, names)},
	}
}

// infeasible ends a solve whose violation will not fall. It is the one function that
// grants the status infeasible: if no feasible point has been seen, and the violation
// passes the test of a minimum.
func (m *monitor) infeasible(now *situation) decision {
	cause := nlp.PenaltyFunctionPointInfeasible
	if now.Feasibility && !now.phase.Restoring {
		cause = nlp.BadInitialGuess
	} else if !now.Feasibility && now.OnlyLinearMultipliers() {
		cause = nlp.QPInfeasible
	}
	d := decision{action: stop, keepsBest: true, outcome: failed(cause, conflictMessage(&now.Candidate, now.measures.Violation.Value, onlyStalled))}
	if now.Options.Verdicts && now.Feasibility && now.best.Violation > 0 && m.violationIsLeast(now) {
		known := locallyInfeasible
		if now.ProvesInfeasibility() {
			known = provenInfeasible
		}
		d.outcome.Status, d.outcome.Message = nlp.Infeasible, conflictMessage(&now.Candidate, now.best.Violation, known)
		d.safeguard, d.reason = verdictSafeguard, "The violation is stationary and above its tolerance: the problem is locally infeasible."
	}
	return d
}

// violationIsLeast allows the loose standard only where the violation's gradient agrees. In
// a valley that leads to infinity, neither that nor the strict one is met.
func (m *monitor) violationIsLeast(now *situation) bool {
	r := m.request(now, violationStandard)
	if !r.Stationary {
		r.Standard = kkt.Relaxed(now.Options)
		r.Standard.Lost = 0
	}
	return certificate.Examine(r).Verdict.Passed()
}

// Condition numbers from which a stall is put down to them.
const (
	singularGradients     = 1e6
	illConditionedHessian = 1e10
)

// stallCause returns the likeliest cause of a stall, given the condition numbers of the
// working set's gradients and of B.
func stallCause(now *situation, gradients, hessian float64) nlp.Outcome {
	const rescale = "Give the variables scales or bounds, so that all numbers stay of moderate size."
	fail := func(cause nlp.Cause, what, advice string) nlp.Outcome {
		return failed(cause, what+standing(now)+". "+advice)
	}
	d := now.Direction
	singular := d.Saturation*now.phase.Penalty > firstPenalty || gradients > singularGradients || len(d.Slacks) > 0
	switch dependent := dependentConstraints(now); {
	case d.Failure == nlp.QPInfeasible:
		return fail(nlp.QPInfeasible, "Rounding made the regularised QP appear infeasible", rescale)
	case d.Failure != "":
		return fail(nlp.WorkingSetSingular, "The working set became singular inside the regularised QP", rescale)
	case singular && now.measures.Error < math.Sqrt(now.Options.Tolerance):
		return fail(nlp.LimitingAccuracy, "The problem is singular, and rounding errors stopped the solve", "Restate the constraints that bind there, or start from this point.")
	case singular:
		return fail(nlp.Singular, "The binding constraints are tangent, so they have no finite multipliers; the solve stopped",
			"Restate "+nlp.ListNames(now.Conflict(), now.At.Label)+", or relax them a little.")
	case len(dependent) > 0:
		return fail(nlp.LinearlyDependentGradients, "The working set's gradients are dependent, and the solve stopped",
			"Remove or restate "+nlp.ListNames(dependent, now.At.Label)+", which the others imply.")
	case now.step.Length == 0 && now.step.Cuts > 0:
		return fail(nlp.NoAcceptableStepsize, "No step length lowered the penalty function",
			"Check that the functions are smooth and the gradients right; if the functions are noisy, set function-precision.")
	case hessian > illConditionedHessian:
		return fail(nlp.IllConditioned, "The problem is singular or ill-conditioned, and the solve stopped", rescale)
	}
	return fail(nlp.TerminationCriteriaNotSatisfied, "The solve stalled", "Try another start, and check that the functions are smooth.")
}

func outOfIterations(now *situation) nlp.Outcome {
	count := strconv.Itoa(now.Options.MaxIterations) + " iterations"
	if now.Options.MaxIterations == 1 {
		count = "1 iteration"
	}
	return nlp.Outcome{Status: nlp.IterationLimit, Cause: nlp.TooManyIterations,
		Message: "The maximum of " + count + " was reached" + standing(now) + ". Raise max-iterations, or start from this point."}
}

// standing says what keeps the present point from being a solution.
func standing(now *situation) string {
	at, ms := now.At, now.measures
	if !ms.Violation.Met() {
		return fmt.Sprintf(" with a violation of %.2g at the last point, most of it in %s", ms.Violation.Value, at.ConstraintName(at.MostViolated()))
	}
	gradient, steepest := now.LagrangianGradient(), 0
	for j, g := range gradient {
		if math.Abs(g)*now.Scaling.Unit(j) > math.Abs(gradient[steepest])*now.Scaling.Unit(steepest) {
			steepest = j
		}
	}
	return fmt.Sprintf(" with ‖∇L‖ = %.2g at the last point, steepest along %s", ms.Stationarity.Value, at.Name(steepest))
}

// dependentConstraints returns those that are near, but were left out of the working set
// as combinations of others.
func dependentConstraints(now *situation) (found []nlp.Ref) {
	for k, dependent := range now.Direction.Dependent {
		if dependent && now.Direction.Active[k] == nlp.Inactive && now.near[k] != nlp.Inactive {
			found = append(found, now.At.Ref(k, nlp.Inactive))
		}
	}
	return found
}
