package engine

import (
	"fmt"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/qp"
)

// warmStart is what a result carries for another solve, beyond its exported fields.
type warmStart struct {
	matrix                  dense.Cholesky
	free                    int
	floors                  []float64
	first, level, curvature float64
}

func (s *Solver) warmStart() *warmStart {
	st := &s.st
	if st.Iteration < 0 || st.Phase.Feasibility || st.Matrix.Restart != noRestart {
		return nil
	}
	return &warmStart{cloneMatrix(&st.QP.R), st.QP.Free, slices.Clone(st.Scales.Floor), st.Scales.First, st.Scales.Level, st.Scales.Curvature}
}

func cloneMatrix(r *dense.Cholesky) dense.Cholesky {
	return dense.Cholesky{
		N: r.N, Order: slices.Clone(r.Order), Position: slices.Clone(r.Position), Diagonal: r.Diagonal,
		D: slices.Clone(r.D), Rows: slices.Clone(r.Rows), Stride: r.Stride,
	}
}

// acceptWarmStart puts an earlier result into a new state.
func (s *Solver) acceptWarmStart(from *Result) error {
	st := &s.st
	if st.Matrix.Restart = identityRestart; from == nil {
		return nil
	}
	if len(from.X) != s.n || len(from.Multipliers) != s.m && from.Multipliers != nil {
		return fmt.Errorf("the warm start has %d variables and %d constraints, but the problem has %d and %d", len(from.X), len(from.Multipliers), s.n, s.m)
	}
	if j := firstUndefined(from.X); j >= 0 {
		return fmt.Errorf("the warm start's value of %s is %g", s.problem.variableName(j), from.X[j])
	}
	for j, x := range from.X {
		st.At.X[j] = clamp(x, s.lower[j], s.upper[j])
		s.problem.Variables[j].Start = st.At.X[j]
	}
	if len(from.BoundMultipliers) == s.n {
		s.storeSigned(st.Multipliers[:s.n], from.BoundMultipliers)
	}
	s.storeSigned(st.Multipliers[s.n:], from.Multipliers)
	for limit, multiplier := range st.Multipliers {
		switch {
		case multiplier > 0 && finite(multiplier) && s.lower[limit] > -infinity:
			st.Members[limit] = qp.Lower
		case multiplier < 0 && finite(multiplier) && s.upper[limit] < infinity:
			st.Members[limit] = qp.Upper
		default:
			st.Multipliers[limit] = 0
		}
	}
	if warm := from.warm; warm != nil && warm.matrix.N == s.n {
		st.QP.R, st.QP.Free, st.Matrix.Restart = cloneMatrix(&warm.matrix), warm.free, noRestart
		copy(st.Scales.Floor, warm.floors)
		st.Scales.First, st.Scales.Level, st.Scales.Curvature = warm.first, warm.level, warm.curvature
		st.WarmObjective = s.signed(from.Objective)
	}
	st.Warm = true
	return nil
}
