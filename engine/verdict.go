package engine

import (
	"fmt"
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/qp"
)

// runaway is how many times its first size a variable must reach before the
// problem is called unbounded. Beyond it, a unit step is lost in rounding.
const runaway = 1e15

// diverged reports whether the objective has kept falling at feasible points
// until it, or a variable, is beyond any size that the start suggested.
func (s *Solver) diverged() bool {
	st := &s.st
	if !s.opt.verdicts || st.Phase.Feasibility || st.Plan.Slope >= 0 {
		return false
	}
	far := st.At.F < -runaway*runaway*max(st.Scales.First, 1)
	for j := 0; j < s.n && !far; j++ {
		far = s.growth(j) > runaway
	}
	return far && s.scaledViolation(st.At.C) <= s.opt.violationBound && !s.limitAhead()
}

// limitAhead reports whether the step heads for a limit, however distant. The
// tangent of a curved constraint that only nears its limit is always a step or two
// from it, so that does not count.
func (s *Solver) limitAhead() bool {
	st := &s.st
	for limit := range st.Members {
		rate, side := s.rate(limit, st.QP.D), qp.Lower
		if rate > 0 {
			side = qp.Upper
		}
		distance := s.distance(limit, side)
		if math.Abs(rate) > 0.01*st.Plan.Length*s.unit(limit) && distance < infinity &&
			(limit < s.n || s.linear(limit-s.n) || distance > 10*math.Abs(rate)) {
			return true
		}
	}
	return false
}

// growth returns variable j's magnitude over its first size, if no bound stands in its way.
func (s *Solver) growth(j int) float64 {
	x := s.st.At.X[j]
	if x > 0 && s.upper[j] < infinity || x < 0 && s.lower[j] > -infinity {
		return 0
	}
	return math.Abs(x) / max(s.st.Scales.Floor[j], math.Abs(s.problem.Variables[j].Start))
}

// runaways returns the variables that have grown most.
func (s *Solver) runaways() (variables []int) {
	largest := 0.0
	for j := range s.n {
		largest = max(largest, s.growth(j))
	}
	for j := range s.n {
		if growth := s.growth(j); growth > 0 && growth >= min(largest, math.Sqrt(largest)) {
			variables = append(variables, j)
		}
	}
	return variables
}

func (s *Solver) endUnbounded() {
	s.keep()
	var names []string
	for _, j := range s.runaways() {
		names = append(names, s.problem.variableName(j))
	}
	if len(names) == 0 {
		names = []string{"the variables"}
	}
	s.end(StatusUnbounded, ErrUnbounded, fmt.Sprintf(
		"The objective improves without limit: it has reached %.3g at a feasible point. Bound %s, or add the constraint that is missing.",
		s.functions.sense()*s.st.At.F, enumerate(names)))
	s.safeguard("verdict", "The objective kept improving at feasible points while the variables ran away: the problem is unbounded.")
}

// endInfeasible ends a solve whose violation will not fall. That is a verdict
// only if the violation is stationary and no feasible point has been seen.
func (s *Solver) endInfeasible() {
	st := &s.st
	kind, status := ErrPenaltyFunctionPointInfeasible, StatusFailed
	if st.Phase.Feasibility && !st.Phase.Restoring {
		kind = ErrBadInitialGuess
	} else if !st.Phase.Feasibility && s.onlyLinearPull() {
		kind = ErrQPInfeasible
	}
	conflict := s.nameLimits(s.strainedLimits())
	message := fmt.Sprintf("The violation stopped falling at %.3g, held up by %s. Try another start, or relax one of these.",
		st.Measures.Violation.Value, conflict)
	if s.opt.verdicts && st.Phase.Feasibility && st.Best.Violation > 0 && s.violationIsStationary() {
		status = StatusInfeasible
		where, advice := "lies near this one", "Relax a limit, or try a start in another region."
		if s.conflictIsLinear() {
			where, advice = "exists", "Relax a limit."
		}
		message = fmt.Sprintf("No feasible point %s. The least violation found is %.3g, and the conflict lies in %s. %s",
			where, st.Best.Violation, conflict, advice)
		s.safeguard("verdict", "The violation is stationary and above its bound: the problem is locally infeasible.")
	}
	s.end(status, kind, message)
}

// conflictIsLinear reports whether only linear constraints keep the violation from
// falling, and their gradients cancel to rounding along every variable. That proves
// that no other point is feasible either (Farkas's lemma).
func (s *Solver) conflictIsLinear() bool {
	if !s.onlyLinearPull() || !s.violationIsStationary() {
		return false
	}
	terms := s.work.direction
	clear(terms)
	for i, multiplier := range s.st.Multipliers[s.n:] {
		columns, values := s.work.sub.Rows.Row(i)
		for e, j := range columns {
			terms[j] += math.Abs(multiplier * values[e])
		}
	}
	for j, residual := range s.work.residual {
		if math.Abs(residual) > 1e-12*terms[j] {
			return false
		}
	}
	return true
}

// onlyLinearPull reports whether all constraints with a multiplier are linear.
func (s *Solver) onlyLinearPull() bool {
	for i, multiplier := range s.st.Multipliers[s.n:] {
		if multiplier != 0 && !s.linear(i) {
			return false
		}
	}
	return true
}

// violationIsStationary reports whether the feasibility phase has reached a point
// where the violated constraints' gradients cancel. ‖∇L‖ is measured against the
// multipliers, since small ones leave a small one anywhere.
func (s *Solver) violationIsStationary() bool {
	return s.scaledResidual() <= 1e-2*s.st.Plan.Strain*min(1, s.penalty(0, s.st.At.C))
}
