// Package activeset solves the subproblems of an SQP iteration,
//
//	minimise gᵀd + ½dᵀBd   subject to bounds on d and on Ad,
//
// on one factorisation that is updated as constraints come and go. B = RᵀR has its
// free variables first, so a bound costs a permutation and never a row, and the
// rows N held active are factored as R⁻ᵀN = QT.
//
// [Solver.SolveEqualityQP] and [Solver.DropWrongSigns] make the regular, equality-constrained
// step. [Solver.SolveElasticQP] goes on from there to the QP with slacks.
//
// A constraint is a bound or a row. The n bounds are numbered first.
package activeset

import (
	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// Problem is a subproblem's data.
type Problem struct {
	Gradient []float64
	Rows     nlp.Matrix
	Linear   []bool // rows that are the same in every subproblem; may be nil

	Low, High []float64 // by constraint
	Scale     []float64 // by constraint: makes violations comparable
	Tolerance []float64 // by constraint: a violation that may be ignored

	// A row's slack u costs LinearPenalty·|u| + ½·QuadraticPenalty·u².
	LinearPenalty, QuadraticPenalty []float64

	// Dependence is the relative remainder at or below which a gradient counts
	// as a combination of others.
	Dependence float64
	Control    dense.Control
}

func (p *Problem) equality(constraint int) bool { return p.Low[constraint] == p.High[constraint] }

func (p *Problem) target(constraint int, side nlp.Side) float64 {
	if side == nlp.Upper {
		return p.High[constraint]
	}
	return p.Low[constraint]
}

func (p *Problem) stopped() bool { return p.Control.Stop != nil && p.Control.Stop() }
