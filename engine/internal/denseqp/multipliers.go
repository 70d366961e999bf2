package denseqp

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/activeset"
	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// fitter is the memory of FitMultipliers, which most solves never need.
type fitter struct {
	qp    activeset.Solver
	sides nlp.WorkingSet
}

// In scaled units: a penalty that no slack is worth, and a violation that is rounding.
const (
	prohibitivePenalty = 1e12
	fitTolerance       = 1e-10
)

// FitMultipliers implements [subproblem.Solver]. With B the identity, and the binding
// constraints through the origin, the QP is the dual of that least-squares problem.
func (s *Solver) FitMultipliers(at *nlp.Iterate, scaling *nlp.Scaling, into *nlp.Duals) bool {
	if s.fit == nil {
		s.fit = &fitter{sides: make(nlp.WorkingSet, at.N+at.M)}
		s.fit.qp.Init(at.N, at.M, new(make(dense.Pool, activeset.Room(at.N, at.M))))
	}
	qp, sides, data := &s.fit.qp, s.fit.sides, &s.data
	s.linearise(at)
	qp.Forget()
	for k := range sides {
		data.Low[k], data.High[k], sides[k] = math.Inf(-1), math.Inf(1), nlp.Inactive
		reach := s.options.Tolerance * min(scaling.Unit(k), max(1, math.Abs(at.Value(k))))
		if at.Distance(k, nlp.Lower) <= reach || at.IsEquality(k) {
			data.Low[k] = 0
		}
		if at.Distance(k, nlp.Upper) <= reach || at.IsEquality(k) {
			data.High[k] = 0
		}
		if side := at.WorkingSet[k]; side == nlp.Lower && data.Low[k] == 0 || side == nlp.Upper && data.High[k] == 0 {
			sides[k] = side
		}
	}
	for i, row := range scaling.Row {
		data.LinearPenalty[i] = prohibitivePenalty * row / scaling.Objective
		data.QuadraticPenalty[i] = data.LinearPenalty[i] * row
		data.Tolerance[at.N+i] = fitTolerance / row
	}
	qp.SetDiagonal(1/scaling.Objective, scaling.Variable)
	qp.SolveEqualityQP(data, sides)
	if qp.SolveElasticQP(data) != nil || nlp.FirstUndefined(qp.Multiplier) >= 0 {
		return false
	}
	into.Assign(at.Problem, qp.Multiplier, qp.Side)
	return true
}
