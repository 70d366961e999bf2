package dense

import (
	"math"
	"slices"
	"testing"
)

func TestCholeskyProductsAndSolves(t *testing.T) {
	for seed := range 90 {
		r, n := seeded(seed), seed/2
		c := r.cholesky(n, seed%2 == 0)
		columns := columnsOf(c)
		for range 6 {
			x, got := r.patchy(n), r.vector(n)
			c.Mul(got, x)
			near(t, "Mul", got, combination(columns, x, n), 1e-14)
			c.MulT(got, x)
			near(t, "MulT", got, products(columns, x), 1e-14)

			free := r.IntN(n + 1)
			x, got = x[:free], slices.Clone(x[:free])
			c.Solve(got)
			near(t, "Solve", combination(columns, got, free), x, 1e-14)
			copy(got, x)
			c.SolveT(got)
			near(t, "SolveT", products(columns[:free], got), x, 1e-14)
			got = r.vector(n - free)
			c.MulTailT(got, x)
			near(t, "MulTailT", got, products(columns[free:], x), 1e-13)
		}
		norms := r.vector(n)
		c.ColumnNorms2(norms)
		c.Scale(-2)
		for p, column := range columnsOf(c) {
			near(t, "ColumnNorms2", norms[p:p+1], []float64{plainDot(columns[p], columns[p])}, 1e-14)
			near(t, "Scale", column, scaled(-2, columns[p]), 0)
		}
	}
}

func TestProductIsByVariable(t *testing.T) {
	for seed, n := range []int{0, 1, 2, 5, 5, 8, 31, 49, 64, 150} {
		c := seeded(seed).cholesky(n, seed%4 == 0)
		want := gram(columnsOf(c), c.Order)
		for i := range want {
			want[i] = want[i][:i+1]
		}
		allNear(t, "Product", c.Product(Control{}), want, 1e-14)
	}
}

// profiles tell which entries (p, q) above the diagonal are nonzero.
var profiles = map[string]func(p, q, n int) bool{
	"full":     func(_, _, _ int) bool { return true },
	"diagonal": func(_, _, _ int) bool { return false },
	"banded":   func(p, q, _ int) bool { return q-p < 4 },
	"arrow":    func(p, q, n int) bool { return q-p < 2 || q == n-1 },
	"skyline":  func(p, q, _ int) bool { return q-p < q*q%53 },
}

// definite returns a badly scaled positive definite matrix.
func definite(r random, profile string, n int) [][]float64 {
	b, sizes := make([][]float64, n), make([]float64, n)
	for q := range b {
		b[q], sizes[q] = make([]float64, n), math.Pow(10, 3*r.NormFloat64())
		b[q][q] = sizes[q] * sizes[q]
		for p := range q {
			if profiles[profile](p, q, n) {
				b[p][q] = sizes[p] * sizes[q] * (2*r.Float64() - 1) / math.Sqrt(float64(4*n))
				b[q][p] = b[p][q]
			}
		}
	}
	return b
}

func fill(c *Cholesky, b [][]float64) {
	c.Clear()
	for p := range b {
		for q, v := range b[p][:p+1] {
			c.Add(p, q, v/2)
			c.Add(q, p, v/2)
		}
	}
}

func TestCholeskyFactor(t *testing.T) {
	for profile := range profiles {
		for seed, n := range []int{1, 2, 3, 9, 32, 33, 64, 77, 130, 171} {
			r, c := seeded(seed), NewCholesky(n)
			b, size := definite(r, profile, n), n-seed%2*r.IntN(n)
			fill(&c, b)
			if got := c.Factor(size, Control{}); got != size {
				t.Fatalf("%s: Factor(%d) = %d", profile, size, got)
			}
			columns := columnsOf(&c)
			for q := range n {
				for p := range q + 1 {
					got := columns[q][p]
					if q < size {
						got = plainDot(columns[p], columns[q])
					}
					if !(math.Abs(got-b[p][q]) <= 1e-14*math.Sqrt(b[p][p]*b[q][q])) {
						t.Fatalf("%s, size %d of %d: entry (%d, %d) is %g, want %g", profile, size, n, p, q, got, b[p][q])
					}
				}
			}

			bad := r.IntN(n)
			pivot := -b[bad][bad]
			if fill(&c, b); c.Factor(n, Control{}) != n {
				t.Fatalf("%s: a second Factor failed", profile)
			}
			b[bad][bad] += pivot - c.Pivot(bad)*c.Pivot(bad)
			fill(&c, b)
			if got := c.Factor(n, Control{}); got != bad {
				t.Fatalf("%s: Factor failed at %d, want %d", profile, got, bad)
			}
			z := r.vector(n)
			c.NegativeDirection(z, bad)
			near(t, "zᵀBz", []float64{plainDot(z, products(b, z))}, []float64{pivot}, 1e-12)
		}
	}
}
