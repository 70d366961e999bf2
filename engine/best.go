package engine

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/qp"
)

// snapshot is what a result needs of an iterate.
type snapshot struct {
	At          point
	Multipliers []float64
	Members     []qp.Side
	Violation   float64 // 0 if within the violation bound
	Taken       bool
	// An acceptable point gives way only to a more stationary or a clearly better one.
	Acceptable   bool
	Stationarity float64
}

// keepIfBest remembers the present point if it is the best so far: the feasible
// one with the least objective, or failing that the least violating. Among
// acceptable points with the same objective, it is the most stationary.
func (s *Solver) keepIfBest() {
	st, best, ms := &s.st, &s.st.Best, &s.st.Measures
	violation, acceptable := ms.Violation.Value, s.acceptable()
	if acceptable || ms.Violation.met() && ms.ScaledViolation <= 10 {
		violation = 0
	}
	better := !best.Taken || violation < best.Violation || violation == best.Violation && st.At.F <= best.At.F
	if s.tiesWithBest() && (acceptable || best.Acceptable) {
		better = acceptable && (!best.Acceptable || ms.Stationarity.Value < best.Stationarity)
	}
	if better {
		s.keep()
		best.Violation, best.Acceptable, best.Stationarity = violation, acceptable, ms.Stationarity.Value
	}
}

// rateBest judges the best point by options that have changed.
func (s *Solver) rateBest() {
	best := &s.st.Best
	best.Acceptable = false
	if violation := s.totalViolation(best.At.C); best.Taken && violation > s.opt.violationBound {
		best.Violation = violation
	}
}

// tiesWithBest reports whether the objective is the best point's, to within the tolerance.
func (s *Solver) tiesWithBest() bool {
	return math.Abs(s.st.At.F-s.st.Best.At.F) <= 0.1*s.opt.tolerance*s.objectiveUnit()
}

// keep makes the present point the one that a result describes.
func (s *Solver) keep() {
	st, best := &s.st, &s.st.Best
	best.At.set(&st.At)
	copy(best.Members, st.Members)
	if copy(best.Multipliers, st.Multipliers); st.Phase.Feasibility || s.slackPersists() && !s.feasibleToRounding() {
		clear(best.Multipliers) // they are the slacks' prices
	}
	best.Taken = true
}
