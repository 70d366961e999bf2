package dense

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// The truths in these tests come from plain loops that share no code with the package.

type random struct{ *rand.Rand }

func seeded(seed int) random { return random{rand.New(rand.NewPCG(uint64(seed), 7))} }

func (r random) vector(n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = r.NormFloat64()
	}
	return x
}

// patchy returns a vector that often has runs of zeros at its ends and inside.
func (r random) patchy(n int) []float64 {
	x := r.vector(n)
	if r.IntN(2) == 0 {
		clear(x[:r.IntN(n+1)])
	}
	if r.IntN(2) == 0 {
		clear(x[r.IntN(n+1):])
	}
	if lo := r.IntN(n + 1); r.IntN(2) == 0 {
		clear(x[lo:min(n, lo+9)])
	}
	return x
}

// cholesky returns a well-conditioned factor, with pivots of both signs.
func (r random) cholesky(n int, diagonal bool) *Cholesky {
	c := NewCholesky(n)
	for p := range n {
		c.D[p] = (1 + r.Float64()) * float64(1-2*r.IntN(2))
	}
	for range n {
		c.Move(r.IntN(n), r.IntN(n), nil)
	}
	if !diagonal {
		c.Clear()
		for p := range n {
			c.Add(p, p, c.D[p])
			for q := p + 1; q < n; q++ {
				c.Add(p, q, r.NormFloat64()/math.Sqrt(float64(4*n)))
			}
		}
	}
	return &c
}

func plainDot(x, y []float64) (sum float64) {
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}

func plainNorm(x []float64) float64 { return math.Sqrt(plainDot(x, x)) }

func scaled(a float64, x []float64) []float64 { return plus(make([]float64, len(x)), a, x) }

// plus returns y + a·x.
func plus(y []float64, a float64, x []float64) []float64 {
	y = slices.Clone(y)
	for i, v := range x {
		y[i] += a * v
	}
	return y
}

// products returns the inner product of x with each vector.
func products(vectors [][]float64, x []float64) []float64 {
	dst := make([]float64, len(vectors))
	for i, v := range vectors {
		dst[i] = plainDot(x, v)
	}
	return dst
}

// combination returns the first n entries of Σ weights[i]·vectors[i].
func combination(vectors [][]float64, weights []float64, n int) []float64 {
	dst := make([]float64, n)
	for i, w := range weights {
		for j, v := range vectors[i][:n] {
			dst[j] += w * v
		}
	}
	return dst
}

// columnsOf returns the columns of R.
func columnsOf(c *Cholesky) [][]float64 {
	columns := make([][]float64, c.N)
	for p := range columns {
		columns[p] = make([]float64, c.N)
		c.Column(columns[p][:p], p)
		columns[p][p] = c.Pivot(p)
	}
	return columns
}

// gram returns the inner products of the columns, by variable.
func gram(columns [][]float64, order []int) [][]float64 {
	b := make([][]float64, len(order))
	for p, i := range order {
		b[i] = make([]float64, len(order))
		for q, j := range order {
			b[i][j] = plainDot(columns[p], columns[q])
		}
	}
	return b
}

func basisOf(q *QR) [][]float64 {
	basis := make([][]float64, q.Count)
	for i := range basis {
		basis[i] = q.Vector(i)
	}
	return basis
}

// vectorsOf returns the vectors of Y = Q·T.
func vectorsOf(q *QR) [][]float64 {
	vectors, basis := make([][]float64, q.Count), basisOf(q)
	for j := range vectors {
		column := make([]float64, j+1)
		for i := range column {
			column[i] = q.T[i*q.TStride+j]
		}
		vectors[j] = combination(basis, column, q.Dim)
	}
	return vectors
}

// transformed returns a with R_FF⁻ᵀ applied to its first free entries.
func transformed(columns [][]float64, free int, a []float64) []float64 {
	y := slices.Clone(a)
	for p := range free {
		y[p] = (y[p] - plainDot(y[:p], columns[p])) / columns[p][p]
	}
	return y
}

func load(q *QR, dim int, vectors [][]float64) {
	q.Reset(dim, len(vectors))
	for i, v := range vectors {
		copy(q.Vector(i), v)
	}
}

// near fails unless ‖got − want‖ ≤ tolerance·‖want‖.
func near(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s has %d entries, want %d", what, len(got), len(want))
	}
	if miss := plainNorm(plus(got, -1, want)); !(miss <= tolerance*plainNorm(want)) {
		t.Fatalf("%s (length %d) is off by %.3g of its norm", what, len(want), miss/plainNorm(want))
	}
}

func allNear(t *testing.T, what string, got, want [][]float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s has %d vectors, want %d", what, len(got), len(want))
	}
	for i := range want {
		near(t, what, got[i], want[i], tolerance)
	}
}

func checkOrthonormal(t *testing.T, q *QR) {
	t.Helper()
	if !q.Valid() {
		t.Fatal("the factorisation is not valid")
	}
	basis := basisOf(q)
	for i, v := range basis {
		unit := make([]float64, i+1)
		unit[i] = 1
		near(t, "a column of QᵀQ", products(basis[:i+1], v), unit, 1e-13)
	}
}
