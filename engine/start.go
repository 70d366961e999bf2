package engine

import (
	"fmt"
	"math"
)

// start evaluates the starting point, and reports whether the solve can go on.
func (s *Solver) start() bool {
	st := &s.st
	s.logStarted()
	st.Stale = false
	if s.interrupted() {
		return false
	}
	if !s.evaluate(&st.At) || !s.differentiate(&st.At, st.Gradient, st.Jacobian) {
		if s.interrupted() {
			return false
		}
		problem := s.undefinedAtStart()
		if !s.nudgeIntoDomain() {
			if !s.interrupted() {
				s.end(StatusEvaluationError, problem.kind, problem.message)
			}
			return false
		}
	}
	st.Phase = phase{Tube: s.opt.penaltyBound, Price: firstPrice}
	st.Measures.Threshold = s.opt.bindingThreshold
	st.Watch.reset()
	s.chooseScales()
	if st.Warm {
		s.safeguard("warm-start", "The solve begins from an earlier result's point, multipliers, working set and matrix.")
	}
	return true
}

// undefinedAtStart names the first function that has no value or no derivative.
func (s *Solver) undefinedAtStart() failure {
	at, lacks := &s.st.At, "value"
	row := firstUndefined(at.C)
	switch {
	case !finite(at.F):
		row = objectiveRow
	case row < 0:
		lacks = "finite derivative"
		if e := firstUndefined(s.st.Jacobian); e >= 0 && firstUndefined(s.st.Gradient) < 0 {
			for row = 0; s.functions.structure.RowStart[row+1] <= e; {
				row++
			}
		}
	}
	kind, name := s.functions.describe(row)
	cause := s.functions.explain(at.X, row)
	if cause != "" {
		cause = " (" + cause + ")"
	}
	return failure{kind, fmt.Sprintf("%s has no %s at the start%s. Start where it is defined, and bound the variables to keep it so.",
		name, lacks, cause)}
}

// nudgeIntoDomain looks close to the start, and away from the bounds, for a
// point where all functions and derivatives are defined.
func (s *Solver) nudgeIntoDomain() bool {
	if !s.opt.recovery {
		return false
	}
	st, trial := &s.st, &s.work.trial
	for attempt := 0; attempt < 8 && !s.stopped(); attempt++ {
		for j, x := range st.At.X {
			size := 0.01 * min(max(math.Abs(x), s.problem.Variables[j].Scale, 1), s.upper[j]-s.lower[j])
			trial.X[j] = s.displace(j, x, size, attempt)
			if attempt == 0 && x > s.lower[j] && x < s.upper[j] {
				trial.X[j] = x
			}
		}
		if s.evaluate(trial) && s.differentiate(trial, s.work.oldGradient, s.work.oldJacobian) {
			st.At.set(trial)
			copy(st.Gradient, s.work.oldGradient)
			copy(st.Jacobian, s.work.oldJacobian)
			s.safeguard("nudge", "A function or derivative is undefined at the start, so the start was moved a little.")
			return true
		}
	}
	return false
}
