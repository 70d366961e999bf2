package engine

import (
	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/qp"
)

// workspace is memory that holds nothing from one iteration to the next.
type workspace struct {
	sub         qp.Problem
	trial, kept point
	wanted      []qp.Side
	before      []qp.Side // the working set of the last iteration
	direction   []float64
	correction  []float64
	residual    []float64 // ∇L
	zero        []float64
	root, bp    []float64
	byRow       []float64
	oldGradient []float64
	oldJacobian []float64
	fit         *fitter
	spare       dense.Cholesky // for the curvature check
	entries     []hessianEntry
	collect     func(i, j int, value float64)
	move        move
	trials      []Trial
}

func newWorkspace(n, m, entries int) workspace {
	a := make(arena, 13*n+9*m+entries)
	sides := make([]qp.Side, 2*(n+m))
	return workspace{
		sub: qp.Problem{
			Low: a.take(n + m), High: a.take(n + m), Scale: a.take(n + m), Tolerance: a.take(n + m),
			Price: a.take(m), Stiffness: a.take(m),
		},
		trial: a.point(n, m), kept: a.point(n, m), wanted: sides[: n+m : n+m], before: sides[n+m:],
		direction: a.take(n), correction: a.take(n), residual: a.take(n), zero: a.take(n),
		root: a.take(n), bp: a.take(n), byRow: a.take(m), oldGradient: a.take(n), oldJacobian: a.take(entries),
	}
}
