// Package qp solves the subproblems of an SQP iteration,
//
//	minimise gᵀd + ½dᵀBd   subject to limits on d and on Ad,
//
// on one factorisation that is updated as limits come and go. B = RᵀR has its
// free variables first, so a bound costs a permutation and never a row, and the
// rows N held at their limits are factored as R⁻ᵀN = QT.
//
// [Solver.Hold] and [Solver.Release] make the regular, equality-constrained
// step. [Solver.Regularise] goes on from there to the QP with slacks.
//
// Limits are numbered with the n variables first and the m rows after them.
package qp

import "github.com/minconnlp/minconnlp-tui/engine/internal/dense"

// Side says which limit of a variable or row is held. A multiplier has the
// right sign when its product with the side is not negative.
type Side int8

// The sides.
const (
	Loose Side = 0
	Lower Side = 1
	Upper Side = -1
)

// Rows is a sparse matrix in compressed rows.
type Rows struct {
	Start, Columns []int
	Values         []float64
}

// Row returns the columns and values of row i.
func (a *Rows) Row(i int) ([]int, []float64) {
	from, to := a.Start[i], a.Start[i+1]
	return a.Columns[from:to], a.Values[from:to]
}

// Dot returns the product of row i with x.
func (a *Rows) Dot(i int, x []float64) (sum float64) {
	columns, values := a.Row(i)
	if len(columns) == len(x) && len(x) > 8 {
		return dense.Dot(values, x)
	}
	values = values[:len(columns)]
	for e, j := range columns {
		sum += values[e] * x[j]
	}
	return sum
}

// AddTo adds factor times row i to y.
func (a *Rows) AddTo(y []float64, i int, factor float64) {
	columns, values := a.Row(i)
	if len(columns) == len(y) {
		dense.Axpy(factor, values, y)
		return
	}
	for e, j := range columns {
		y[j] += factor * values[e]
	}
}

// Problem is a subproblem's data.
type Problem struct {
	Gradient []float64
	Rows     Rows
	Linear   []bool // rows that are the same in every subproblem; may be nil

	Low, High []float64 // by limit
	Scale     []float64 // by limit: makes violations comparable
	Tolerance []float64 // by limit: a violation that may be ignored

	// A row's slack u costs Price·|u| + ½·Stiffness·u².
	Price, Stiffness []float64

	// Dependence is the relative remainder at or below which a gradient counts
	// as a combination of others.
	Dependence float64
	Control    dense.Control
}

func (p *Problem) equality(limit int) bool { return p.Low[limit] == p.High[limit] }

func (p *Problem) target(limit int, side Side) float64 {
	if side == Upper {
		return p.High[limit]
	}
	return p.Low[limit]
}

func (p *Problem) stopped() bool { return p.Control.Stop != nil && p.Control.Stop() }
