package dense

import (
	"fmt"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas"
	lapack "gonum.org/v1/gonum/lapack/gonum"
)

var benchmarkSizes = []int{4, 20, 50, 200, 1000}

// compare times one of our routines and, unless it is nil, gonum's nearest one.
func compare(b *testing.B, name string, n int, ours, gonum func()) {
	b.Helper()
	for i, run := range []func(){ours, gonum} {
		if run != nil {
			b.Run(fmt.Sprintf("%s/n=%d/%s", name, n, []string{"ours", "gonum"}[i]), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					run()
				}
			})
		}
	}
}

func BenchmarkVectors(b *testing.B) {
	for _, n := range benchmarkSizes {
		x, y, g := seeded(1).vector(n), seeded(2).vector(n), rotation{0.6, 0.8}
		compare(b, "Dot", n, func() { Dot(x, y) }, func() { dotPortable(x, y) })
		compare(b, "Axpy", n, func() { Axpy(1e-9, x, y) }, func() { axpyPortable(1e-9, x, y) })
		compare(b, "Rotate", n, func() { g.apply(x, y) }, func() { rotatePortable(g, x, y) })
	}
}

func BenchmarkCholesky(b *testing.B) {
	for _, n := range benchmarkSizes {
		r := seeded(n)
		c, x, y := r.cholesky(n, false), r.vector(n), make([]float64, n)
		withTriangle := func(routine func(blas.Uplo, blas.Transpose, blas.Diag, int, []float64, int, []float64, int), how blas.Transpose) func() {
			return func() { copy(y, x); routine(blas.Upper, how, blas.NonUnit, n, c.Rows, c.Stride, y, 1) }
		}
		compare(b, "Solve", n, func() { copy(y, x); c.Solve(y) }, withTriangle(reference.Dtrsv, blas.NoTrans))
		compare(b, "SolveT", n, func() { copy(y, x); c.SolveT(y) }, withTriangle(reference.Dtrsv, blas.Trans))
		compare(b, "Mul", n, func() { c.Mul(y, x) }, withTriangle(reference.Dtrmv, blas.NoTrans))
		compare(b, "MulT", n, func() { c.MulT(y, x) }, withTriangle(reference.Dtrmv, blas.Trans))
		compare(b, "ColumnNorms2", n, func() { c.ColumnNorms2(y) }, nil)
		compare(b, "Product", n, func() { c.Product(Control{}) }, nil)
		for _, profile := range []string{"full", "banded"} {
			fill(c, definite(r, profile, n))
			filled := slices.Clone(c.Rows)
			compare(b, "Factor/"+profile, n,
				func() { copy(c.Rows, filled); c.Factor(n, Control{}) },
				func() { copy(c.Rows, filled); lapack.Implementation{}.Dpotrf(blas.Upper, n, c.Rows, c.Stride) })
		}
	}
}

// BenchmarkFactor factors n·9/10 vectors of n coordinates. gonum's side solves,
// factors with pivoting, and forms Q.
func BenchmarkFactor(b *testing.B) {
	for _, n := range benchmarkSizes {
		count := n * 9 / 10
		q, tiers, order := NewQR(n, count), make([]int, count), make([]int, count)
		factor := func(c *Cholesky, vectors [][]float64, threads int) func() {
			return func() { load(&q, n, vectors); q.Factor(c, n, tiers, 1e-10, order, Control{Threads: threads}) }
		}
		r := seeded(n)
		full, diagonal := r.cholesky(n, false), r.cholesky(n, true)
		vectors := inputs(r, "dense", n, count)
		compare(b, "dense", n, factor(full, vectors, 1), gonumFactor(full, vectors))
		compare(b, "dense/two threads", n, factor(full, vectors, 2), nil)
		for _, family := range []string{"banded", "scattered", "smooth", "nearly dependent"} {
			vectors = inputs(r, family, n, count)
			compare(b, family+"/full R", n, factor(full, vectors, 1), nil)
			compare(b, family+"/diagonal R", n, factor(diagonal, vectors, 1), nil)
		}
	}
}

func gonumFactor(c *Cholesky, vectors [][]float64) func() {
	n, count := c.N, len(vectors)
	a, tau, work, pivots := make([]float64, n*count), make([]float64, count), make([]float64, 100*n), make([]int, count)
	return func() {
		for j, v := range vectors {
			pivots[j] = -1
			reference.Dcopy(n, v, 1, a[j:], count)
		}
		reference.Dtrsm(blas.Left, blas.Upper, blas.Trans, blas.NonUnit, n, count, 1, c.Rows, c.Stride, a, count)
		lapack.Implementation{}.Dgeqp3(n, count, a, count, pivots, tau, work, len(work))
		lapack.Implementation{}.Dorgqr(n, count, count, a, count, tau, work, len(work))
	}
}

// BenchmarkUpdates works on n/2 vectors of n coordinates.
func BenchmarkUpdates(b *testing.B) {
	for _, n := range benchmarkSizes {
		r, count := seeded(n), n/2
		c, q := r.cholesky(n, false), NewQR(n, n)
		load(&q, n, inputs(r, "dense", n, count))
		q.Factor(c, n, make([]int, count), 1e-10, make([]int, count), Control{})
		x, y, v, t := r.vector(n), make([]float64, n), make([]float64, n), make([]float64, n)
		compare(b, "Project", n, func() { copy(y, x); q.Project(y, t) }, func() {
			copy(y, x)
			reference.Dgemv(blas.NoTrans, count, n, 1, q.Q, q.QStride, y, 1, 0, t, 1)
			reference.Dgemv(blas.Trans, count, n, -1, q.Q, q.QStride, t, 1, 1, y, 1)
		})
		compare(b, "Move", n, func() { c.Move(n/2, n-1, &q); c.Move(n-1, n/2, &q) }, nil)
		compare(b, "RemoveAndAppend", n, func() {
			q.Remove(count / 2)
			copy(y, x)
			y[r.IntN(n)] += 1e3
			y[r.IntN(n)] += 1e3
			q.Append(y, t, q.Project(y, t))
		}, nil)
		compare(b, "AppendAndRemoveCoordinate", n, func() { copy(t, x); q.AppendCoordinate(t); q.RemoveCoordinate(n) }, nil)
		compare(b, "Update", n, func() { copy(y, x); copy(v, x); Scale(1e-9, v); c.Update(y, v, &q) }, nil)
	}
}
