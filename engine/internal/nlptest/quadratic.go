package nlptest

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// Seeds runs a property test once for each of so many seeds.
func Seeds(t *testing.T, count int, test func(*testing.T, *rand.Rand)) {
	t.Helper()
	for seed := range count {
		t.Run(strconv.Itoa(seed), func(t *testing.T) { test(t, rand.New(rand.NewPCG(uint64(seed), 0))) })
	}
}

// Normal returns n numbers from the standard normal distribution.
func Normal(random *rand.Rand, n int) []float64 {
	v := make([]float64, n)
	for j := range v {
		v[j] = random.NormFloat64()
	}
	return v
}

// Times returns the product Ax.
func Times(a mat.Matrix, x []float64) []float64 {
	var y mat.VecDense
	y.MulVec(a, mat.NewVecDense(len(x), x))
	return y.RawVector().Data
}

// Linear returns the function aᵀx.
func Linear(a ...float64) nlp.Function {
	return nlp.Function{
		Value:    func(x []float64) float64 { return floats.Dot(a, x) },
		Gradient: func(_, gradient []float64) { copy(gradient, a) },
	}
}

// Quadratic returns the function gᵀx + ½xᵀHx.
func Quadratic(g []float64, h mat.Symmetric) nlp.Function {
	return nlp.Function{
		Value:    func(x []float64) float64 { return floats.Dot(g, x) + floats.Dot(x, Times(h, x))/2 },
		Gradient: func(x, gradient []float64) { floats.AddTo(gradient, g, Times(h, x)) },
	}
}

// Entries lists a matrix's lower triangle.
func Entries(h mat.Symmetric) (entries nlp.Hessian) {
	for i := range h.SymmetricDim() {
		for j := range i + 1 {
			entries = append(entries, nlp.HessianEntry{I: int32(i), J: int32(j), Value: h.At(i, j)})
		}
	}
	return entries
}

// QP is a strictly convex quadratic program that starts at the origin. It is made from its
// solution, so that no solver has a hand in the answer.
type QP struct {
	*nlp.Problem
	Hessian   *mat.SymDense
	Gradients [][]float64 // by k
	Solution  []float64
	Duals     nlp.Duals
}

// RandomQP returns one with 2 to 8 variables and 1 to 6 constraints. Fewer than n bounds
// and constraints are active, each with a multiplier of at least ½ in size.
func RandomQP(random *rand.Rand) *QP {
	n, m := 2+random.IntN(7), 1+random.IntN(6)
	qp := &QP{Hessian: mat.NewSymDense(n, nil), Solution: Normal(random, n)}
	qp.Hessian.SymOuterK(1, mat.NewDense(n, n, Normal(random, n*n)))
	for j := range n {
		qp.Hessian.SetSym(j, j, qp.Hessian.At(j, j)+1)
		qp.Gradients = append(qp.Gradients, make([]float64, n))
		qp.Gradients[j][j] = 1
	}
	constraints := make([]Constraint, m)
	for i := range constraints {
		qp.Gradients = append(qp.Gradients, Normal(random, n))
		constraints[i].Function = Linear(qp.Gradients[n+i]...)
	}
	g := Times(qp.Hessian, qp.Solution)
	floats.Scale(-1, g)
	qp.Problem = NewProblem(make([]float64, n), Quadratic(g, qp.Hessian), constraints...)
	qp.Duals = nlp.Duals{Multipliers: make([]float64, n+m), WorkingSet: make(nlp.WorkingSet, n+m)}
	active := random.IntN(n)
	for rank, k := range random.Perm(n + m) {
		qp.placeRange(random, k, rank < active)
		floats.AddScaled(g, qp.Duals.Multipliers[k], qp.Gradients[k]) // makes the solution stationary
	}
	return qp
}

// placeRange puts the range of k around its value at the solution, or one end on it. The
// bounds always admit the origin.
func (qp *QP) placeRange(random *rand.Rand, k int, active bool) {
	value := floats.Dot(qp.Gradients[k], qp.Solution)
	qp.Lower[k], qp.Upper[k] = value-0.1-random.Float64(), value+0.1+random.Float64()
	side := nlp.Side(1 - 2*random.IntN(2))
	if k < qp.N {
		qp.Lower[k], qp.Upper[k], side = min(qp.Lower[k], 0), max(qp.Upper[k], 0), nlp.Side(math.Copysign(1, -value))
	}
	if !active {
		return
	}
	qp.Duals.Multipliers[k] = float64(side) * (0.5 + random.Float64())
	switch {
	case k >= qp.N && random.IntN(3) == 0:
		qp.Lower[k], qp.Upper[k], side = value, value, nlp.Lower
	case side == nlp.Lower:
		qp.Lower[k] = value
	default:
		qp.Upper[k] = value
	}
	qp.Duals.WorkingSet[k] = side
}
