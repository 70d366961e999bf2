package dense

import (
	"fmt"
	"math"
	"slices"
	"testing"
)

// families make the ith input vector, given those before it.
var families = map[string]func(r random, dim, i int, earlier [][]float64) []float64{
	"dense":  func(r random, dim, _ int, _ [][]float64) []float64 { return r.vector(dim) },
	"patchy": func(r random, dim, _ int, _ [][]float64) []float64 { return r.patchy(dim) },
	"banded": func(_ random, dim, i int, _ [][]float64) []float64 {
		x := make([]float64, dim)
		copy(x[i%dim:], []float64{1, -2, 1})
		return x
	},
	"scattered": func(r random, dim, _ int, _ [][]float64) []float64 {
		x := make([]float64, dim)
		x[r.IntN(dim)], x[r.IntN(dim)] = 1, r.NormFloat64()
		return x
	},
	"smooth": func(_ random, dim, i int, _ [][]float64) []float64 {
		x := make([]float64, dim)
		for j := range x {
			x[j] = math.Exp(-float64((i-j)*(i-j)) / 40)
		}
		return x
	},
	"nearly dependent": func(r random, dim, i int, earlier [][]float64) []float64 {
		if i%3 == 0 {
			return r.vector(dim)
		}
		x := plus(earlier[r.IntN(i)], r.Float64(), earlier[r.IntN(i)])
		return plus(x, math.Pow(10, -18*r.Float64()), r.vector(dim))
	},
}

func inputs(r random, family string, dim, count int) [][]float64 {
	var vectors [][]float64
	for i := range count {
		vectors = append(vectors, families[family](r, dim, i, vectors))
	}
	return vectors
}

func TestFactorMeetsItsDefinition(t *testing.T) {
	shapes := [][2]int{{1, 1}, {1, 3}, {2, 2}, {5, 3}, {8, 8}, {9, 20}, {33, 17}, {20, 90}, {64, 64}, {101, 57}, {139, 150}, {300, 70}}
	for family := range families {
		var q QR // shared, so that stale contents would show
		for seed := range 2 * len(shapes) {
			dim, count := shapes[seed/2][0], shapes[seed/2][1]
			t.Run(fmt.Sprint(family, dim, count), func(t *testing.T) {
				r := seeded(seed)
				vectors, tiers := inputs(r, family, dim, count), make([]int, count)
				for i := range vectors {
					vectors[i] = scaled(math.Pow(10, 10*r.NormFloat64()), vectors[i])
					tiers[i] = i * (1 + seed%3) / count
				}
				free := dim - r.IntN(2)*r.IntN(dim+1)
				checkFactor(t, &q, r.cholesky(free+r.IntN(3), seed%2 == 0), free, vectors, tiers)
			})
		}
	}
}

func checkFactor(t *testing.T, q *QR, c *Cholesky, free int, vectors [][]float64, tiers []int) {
	t.Helper()
	const tolerance = 1e-11
	order := make([]int, len(vectors))
	load(q, len(vectors[0]), vectors)
	q.Factor(c, free, tiers, tolerance, order, Control{})
	checkOrthonormal(t, q)
	for i, input := range slices.Sorted(slices.Values(order)) {
		if input != i {
			t.Fatalf("order %v is no permutation", order)
		}
	}
	columns, basis, got := columnsOf(c), basisOf(q), vectorsOf(q)
	for j, input := range order {
		y := transformed(columns, free, vectors[input])
		if j < q.Count {
			near(t, "a kept vector", got[j], y, 1e-13)
			if q.Independence(j) < 0.99*tolerance {
				t.Fatalf("kept vector %d has independence %g", j, q.Independence(j))
			}
		}
		// No pivot may be much worse than this vector was at the time.
		norm := plainNorm(y)
		for i := range min(j, q.Count) {
			share := plainNorm(y) / norm
			if share > 1.01*tolerance && (tiers[order[i]] > tiers[input] ||
				tiers[order[i]] == tiers[input] && q.Independence(i) < 0.45*share) {
				t.Fatalf("pivot %d was chosen over input %d, with %g left", i, input, share)
			}
			y = plus(y, -plainDot(y, basis[i]), basis[i])
		}
		if j >= q.Count && plainNorm(y) > 1.01*tolerance*norm {
			t.Fatalf("input %d was left out with %g left", input, plainNorm(y)/norm)
		}
	}
}
