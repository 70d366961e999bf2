package dense

import (
	"math"
	"slices"
	"testing"
)

// appended returns the factorisation of the vectors in their own order.
func appended(dim int, vectors ...[]float64) *QR {
	q := new(QR)
	q.Reset(dim, 0)
	for _, v := range vectors {
		y, t := slices.Clone(v), make([]float64, q.Count)
		q.Append(y, t, q.Project(y, t))
	}
	return q
}

func TestQRProductsAndSolves(t *testing.T) {
	for dim := 1; dim < 40; dim++ {
		r := seeded(dim)
		vectors := inputs(r, "dense", dim, r.IntN(dim+1))
		q := appended(dim, vectors...)
		for range 6 {
			x, components := r.patchy(dim), r.vector(q.Count)
			y := slices.Clone(x)
			norm := q.Project(y, components)
			near(t, "Project's norm", []float64{norm}, []float64{plainNorm(y)}, 1e-15)
			if along := plainNorm(products(basisOf(q), y)); along > 1e-13*norm || q.Count == dim && norm != 0 {
				t.Fatalf("Project left %g of %g along Q", along, norm)
			}
			inSpan := plus(x, -1, y)
			q.AddQ(y, components)
			near(t, "AddQ", y, x, 1e-14)
			q.Solve(components)
			near(t, "Solve", combination(vectors, components, dim), inSpan, 1e-12)

			x = x[:r.IntN(dim+1)]
			q.MulYT(components, x)
			near(t, "MulYT", components, products(vectors, x), 1e-12)
			q.SolveT(components)
			near(t, "SolveT", components, products(basisOf(q), x), 1e-12)
		}
		q.Scale(-3)
		for i, v := range vectorsOf(q) {
			near(t, "Scale", v, scaled(-3, vectors[i]), 1e-14)
		}
	}
}

func TestIndependenceIsASine(t *testing.T) {
	q := appended(3, []float64{1e9, 0, 0}, []float64{4e-200, 3e-200, 0})
	near(t, "Independence", []float64{q.Independence(0), q.Independence(1)}, []float64{1, 0.6}, 1e-15)
}

func TestNearlyDependentVectorsKeepQOrthonormal(t *testing.T) {
	const dim = 120
	for _, gap := range []float64{0.3, 0.04, 1e-3, 1e-13} {
		r := seeded(1)
		vectors := [][]float64{r.vector(dim)}
		for i := range dim - 10 {
			vectors = append(vectors, plus(vectors[i], gap, r.vector(dim)))
		}
		q := appended(dim, vectors...)
		for range 500 {
			i := r.IntN(q.Count)
			q.Remove(i)
			y, components := slices.Clone(vectors[i]), make([]float64, q.Count)
			q.Append(y, components, q.Project(y, components))
			moved := vectors[i]
			vectors = append(slices.Delete(vectors, i, i+1), moved)
		}
		checkOrthonormal(t, q)
		allNear(t, "Y", vectorsOf(q), vectors, 1e-13)
	}
}

func TestRemoveCoordinate(t *testing.T) {
	q := appended(4, []float64{1, 2, 3, 4}, []float64{1, 5, 3, 4 + 1e-9})
	if !q.RemoveCoordinate(1) {
		t.Fatal("nearly dependent vectors were refused")
	}
	checkOrthonormal(t, q)
	allNear(t, "Y", vectorsOf(q), [][]float64{{1, 4, 3}, {1, 4 + 1e-9, 3}}, 1e-15)

	for name, q := range map[string]*QR{
		"dependent": appended(3, []float64{1, 2, 3}, []float64{2, 5, 6}),
		"zero":      appended(3, []float64{0, 2, 0}),
		"square":    appended(2, []float64{1, 2}, []float64{3, 4}),
	} {
		if q.RemoveCoordinate(1) {
			t.Errorf("%s vectors were accepted", name)
		}
	}
}

// Whenever Update claims success, Y must be right, however violent the change.
func TestUpdateIsAccurateOrRefuses(t *testing.T) {
	refused := 0
	for seed := range 600 {
		s := newActiveSet(t, seed, 2+seed%9, QR{})
		r, n := s.random, s.c.N
		s.q.Reset(1+r.IntN(n), 0)
		for range 1 + r.IntN(s.q.Dim) {
			s.addGradient()
		}
		v := r.vector(n)
		if seed%2 == 0 {
			// The matrix stiffens along a gradient, whose vector thus shrinks.
			copy(v, s.free(scaled(1/plainNorm(s.gradients[0]), s.gradients[0])))
		}
		size := math.Pow(10, 8*r.Float64())
		if !s.c.Update(scaled(size, r.vector(n)), v, s.q) {
			if refused++; size < 100 {
				t.Errorf("seed %d: a change of size %g was refused", seed, size)
			}
			continue
		}
		checkOrthonormal(t, s.q)
		for i, y := range vectorsOf(s.q) {
			near(t, "Y", y, transformed(columnsOf(s.c), s.q.Dim, s.free(s.gradients[i])), 1e-9+1e-14*size)
		}
	}
	if refused == 0 {
		t.Error("no change was refused")
	}
}

func TestFactorLeavesOutVectorsThatAreZeroOrNotFinite(t *testing.T) {
	for _, n := range []int{5, 70} {
		r, order := seeded(n), make([]int, n)
		vectors := inputs(r, "dense", n, n)
		vectors[0][1], vectors[3][2] = math.NaN(), math.Inf(1)
		clear(vectors[2])
		var q QR
		load(&q, n, vectors)
		q.Factor(r.cholesky(n, false), n, make([]int, n), 1e-12, order, Control{})
		if !slices.Equal(order[q.Count:], []int{0, 2, 3}) {
			t.Errorf("left out %v", order[q.Count:])
		}
		checkOrthonormal(t, &q)
	}
}

// Taken in their own order, these vectors all keep 0.6 of their norm, though they
// are dependent to 1e-37.
func TestFactorFindsDependenceThatIsSpreadAlongABand(t *testing.T) {
	const n = 300
	q, c := NewQR(n, n), NewCholesky(n)
	q.Reset(n, n)
	for i := range n {
		q.Vector(i)[i] = 0.6
		q.Vector(i)[max(i-1, 0)] += 0.8
	}
	if q.Factor(&c, n, make([]int, n), 1e-10, make([]int, n), Control{}); q.Count != n-1 {
		t.Errorf("the rank is %d, want %d", q.Count, n-1)
	}
}
