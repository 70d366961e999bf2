package engine

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/qp"
)

// fitter is the memory of fitMultipliers, which most solves never need.
type fitter struct {
	solver      qp.Solver
	multipliers []float64
	members     []qp.Side
}

func newFitter(n, m int) *fitter {
	f, pool := new(fitter), make(dense.Pool, qp.Room(n, m)+n+m)
	f.solver.Init(n, m, &pool)
	f.multipliers, f.members = pool.Take(n+m), make([]qp.Side, n+m)
	return f
}

// fitMultipliers replaces the subproblem's multipliers by those that leave the
// least ‖∇L‖ over the binding limits, if that makes good hold. The subproblem's
// depend on B and on the violation, and near a degenerate solution they may not
// converge although the point does.
func (s *Solver) fitMultipliers(good func() bool) bool {
	st, sub := &s.st, &s.work.sub
	if st.Phase.Feasibility || s.m == 0 || !s.opt.recovery {
		return false
	}
	if s.work.fit == nil {
		s.work.fit = newFitter(s.n, s.m)
	}
	fit, sides := s.work.fit, s.work.wanted
	fit.solver.Forget()
	for limit := range sides {
		sub.Low[limit], sub.High[limit], sides[limit] = -infinity, infinity, qp.Loose
		reach := s.opt.tolerance * min(s.unit(limit), max(1, math.Abs(s.value(limit))))
		if s.distance(limit, qp.Lower) <= reach || s.isEquality(limit) {
			sub.Low[limit] = 0
		}
		if s.distance(limit, qp.Upper) <= reach || s.isEquality(limit) {
			sub.High[limit] = 0
		}
		if side := st.Members[limit]; side == qp.Lower && sub.Low[limit] == 0 || side == qp.Upper && sub.High[limit] == 0 {
			sides[limit] = side
		}
	}
	for i, row := range st.Scales.Row {
		sub.Price[i] = 1e12 * row / st.Scales.Objective
		sub.Stiffness[i] = sub.Price[i] * row
		sub.Tolerance[s.n+i] = 1e-10 / row
	}
	fit.solver.SetDiagonal(1/st.Scales.Objective, st.Scales.Variable)
	fit.solver.Hold(sub, sides)
	if fit.solver.Regularise(sub) != nil || firstUndefined(fit.solver.Multiplier) >= 0 {
		return false
	}

	measures := st.Measures
	copy(fit.multipliers, st.Multipliers)
	copy(fit.members, st.Members)
	s.adoptFace(&fit.solver)
	if s.measure(); good() {
		s.safeguard("multiplier-fit", "The subproblem's multipliers had not settled, so they were fitted to the binding limits.")
		return true
	}
	copy(st.Multipliers, fit.multipliers)
	copy(st.Members, fit.members)
	st.Measures = measures
	return false
}
