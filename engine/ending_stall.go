package engine

import "math"

// endStalled ends a solve that no remedy could get moving, with the likeliest cause.
func (s *Solver) endStalled() {
	st := &s.st
	switch settled := st.Best.Acceptable && s.tiesWithBest() && !st.Phase.Feasibility; {
	case s.interrupted():
	case settled || s.acceptable() || s.feasibleToRounding() && s.fitMultipliers(s.acceptable):
		if s.isMinimum() {
			if !settled {
				s.keep()
			}
			st.Outcome = outcome{Status: StatusAcceptable, Termination: 12,
				Message: "No further progress is possible. The point is feasible and nearly stationary, which is typical of an ill-conditioned problem."}
		}
	case st.Plan.Failure == "" && !s.feasibleToRounding() && (st.Phase.Feasibility || st.Plan.Slack > s.scaledViolation(st.At.C)/2):
		s.endInfeasible()
	default:
		kind, cause, advice := s.stallCause()
		s.end(StatusFailed, kind, cause+s.standing()+". "+advice)
	}
}

func (s *Solver) stallCause() (kind error, cause, advice string) { //nolint:revive,staticcheck // kind is a value here, not a failure
	const rescale = "Give the variables scales or bounds, so that all numbers stay of moderate size."
	st := &s.st
	singular := st.Plan.Strain*st.Phase.Price > firstPrice || st.QP.Condition() > 1e6 || len(st.QP.Slacks) > 0
	switch dependent := s.dependentLimits(); {
	case st.Plan.Failure == ErrQPInfeasible.Error():
		return ErrQPInfeasible, "Rounding made the regularised QP appear infeasible", rescale
	case st.Plan.Failure != "":
		return ErrWorkingSetSingular, "The working set became singular inside the regularised QP", rescale
	case singular && st.Measures.Error < math.Sqrt(s.opt.tolerance):
		return ErrLimitingAccuracy, "The problem is singular, and the solve reached the limit of its accuracy", "The point may be good enough; a looser tolerance would accept it."
	case singular:
		return ErrSingular, "The binding constraints touch rather than cross, so they have no finite multipliers; the solve stopped",
			"Restate " + s.nameLimits(s.strainedLimits()) + ", or relax the limits a little."
	case len(dependent) > 0:
		return ErrLinearlyDependentGradients, "The working set's gradients are dependent, and the solve stopped",
			"Remove or restate " + s.nameLimits(dependent) + ", which the others imply."
	case s.work.move.length == 0 && s.work.move.cuts > 0:
		return ErrNoAcceptableStepsize, "No step length lowered the penalty function",
			"Check that the functions are smooth and the gradients right; if the functions are noisy, set function-precision."
	case max(s.matrixCondition(), st.Watch.Condition) > 1e10:
		return ErrIllConditioned, "The problem is singular or ill-conditioned, and the solve stopped", rescale
	}
	return ErrTerminationCriteriaNotSatisfied, "The solve stalled", "Try a looser tolerance or another start, and check that the functions are smooth."
}

// dependentLimits returns the binding limits that the working set left out as
// combinations of others.
func (s *Solver) dependentLimits() (limits []int) {
	for limit, dependent := range s.st.QP.Dependent {
		if dependent && s.st.QP.Side[limit] == 0 && s.st.Near[limit] != 0 {
			limits = append(limits, limit)
		}
	}
	return limits
}

// strainedLimits returns the limits whose scaled multipliers are of the largest order.
func (s *Solver) strainedLimits() (limits []int) {
	largest := s.largestForce()
	for limit, multiplier := range s.st.Multipliers {
		if math.Abs(multiplier)*s.unit(limit) > 1e-3*largest {
			limits = append(limits, limit)
		}
	}
	return limits
}
