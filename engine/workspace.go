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

func workspaceRoom(n, m, entries int) int { return 13*n + 9*m + entries + dense.CholeskyRoom(n) }

// allocate gives a zero workspace its memory.
func (w *workspace) allocate(n, m, entries int, pool *dense.Pool) {
	sub := &w.sub
	sub.Low, sub.High, sub.Scale, sub.Tolerance = pool.Take(n+m), pool.Take(n+m), pool.Take(n+m), pool.Take(n+m)
	sub.Price, sub.Stiffness, w.byRow = pool.Take(m), pool.Take(m), pool.Take(m)
	w.trial, w.kept = newPoint(n, m, pool), newPoint(n, m, pool)
	sides := make([]qp.Side, 2*(n+m))
	w.wanted, w.before = sides[:n+m:n+m], sides[n+m:]
	w.direction, w.correction, w.residual, w.zero = pool.Take(n), pool.Take(n), pool.Take(n), pool.Take(n)
	w.root, w.bp, w.oldGradient, w.oldJacobian = pool.Take(n), pool.Take(n), pool.Take(n), pool.Take(entries)
	w.spare.Init(n, pool)
}
