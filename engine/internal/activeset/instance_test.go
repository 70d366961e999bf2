package activeset_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/minconnlp/minconnlp-tui/engine/internal/activeset"
	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

var (
	seedCount = flag.Int("seeds", 100, "problems for each property test")
	firstSeed = flag.Int("first-seed", 0, "the first of their seeds")
)

// knownSeeds have each found a fault, so every run but that of one seed has them.
var knownSeeds = []int{412, 621, 1058, 1470, 1745, 1882, 1893}

func seeds() (all []int) {
	if *seedCount > 1 {
		all = slices.Clone(knownSeeds)
	}
	for k := range *seedCount {
		all = append(all, *firstSeed+k)
	}
	return all
}

// instance is a random subproblem with its solver, and dense copies of B and of
// the constraints' gradients that the solver has had no hand in.
type instance struct {
	activeset.Problem
	*rand.Rand
	solver    activeset.Solver
	n, m      int
	b         *mat.Dense
	gradients [][]float64 // by constraint
}

// A shape makes a plain instance awkward in one way.
var shapes = map[string]func(*instance){
	"plain": func(*instance) {},
	// Some rows are multiples or sums of other rows and bounds, or zero.
	"dependent": (*instance).makeDependent,
	// All constraints pass through one point.
	"degenerate": (*instance).makeDegenerate,
	"dependent and degenerate": func(in *instance) {
		in.makeDependent()
		in.makeDegenerate()
	},
	// Small whole numbers make ties in every ratio test.
	"ties": func(in *instance) {
		in.makeDependent()
		for _, values := range slices.Concat(in.gradients, [][]float64{in.Gradient, in.Low, in.High}) {
			for k, v := range values {
				values[k] = math.Round(v)
			}
		}
		for i := range in.m {
			in.LinearPenalty[i], in.QuadraticPenalty[i] = 2, 1
		}
	},
	"rows in odd units": func(in *instance) {
		for i := range in.m {
			factor, constraint := math.Pow(10, 16*in.Float64()-8), in.n+i
			floats.Scale(factor, in.gradients[constraint])
			in.Low[constraint], in.High[constraint] = factor*in.Low[constraint], factor*in.High[constraint]
			in.Scale[constraint], in.Tolerance[constraint] = 1/factor, factor*in.Tolerance[constraint]
			in.LinearPenalty[i], in.QuadraticPenalty[i] = in.LinearPenalty[i]/factor, in.QuadraticPenalty[i]/(factor*factor)
		}
	},
}

// eachInstance runs check on seeded instances of every shape. Most are small, and
// some are large enough for the factorisation to be updated rather than redone.
func eachInstance(t *testing.T, check func(*instance) error) {
	for name, shape := range shapes {
		t.Run(name, func(t *testing.T) {
			for _, seed := range seeds() {
				random := rand.New(rand.NewPCG(uint64(seed), 1983))
				n, m := 1+random.IntN(8), random.IntN(14)
				if seed%25 == 0 {
					n, m = 30+random.IntN(30), 20+random.IntN(40)
				}
				in := newInstance(random, n, m)
				shape(in)
				in.compress()
				if err := check(in); err != nil {
					t.Errorf("seed %d, %d variables, %d rows: %v", seed, n, m, err)
				}
			}
		})
	}
}

func newInstance(random *rand.Rand, n, m int) *instance {
	in := &instance{Rand: random, solver: newSolver(n, m), n: n, m: m, b: mat.NewDense(n, n, nil)}
	in.Gradient, in.Dependence = in.vector(3), 1e-10
	density, penalty := 0.2+in.Float64(), math.Pow(10, 4*in.Float64()-1)
	for constraint := range n + m {
		gradient := make([]float64, n)
		for j := range gradient {
			if constraint == j {
				gradient[j] = 1
			} else if constraint >= n && in.Float64() < density {
				gradient[j] = in.NormFloat64()
			}
		}
		low := in.NormFloat64()
		high := low + 2*in.Float64()
		switch kind := in.IntN(8); {
		case kind == 0:
			high = low
		case kind < 3:
			high = math.Inf(1)
		case kind < 5:
			low = math.Inf(-1)
		case kind < 7 && constraint < n:
			low, high = math.Inf(-1), math.Inf(1)
		}
		in.gradients, in.Low, in.High = append(in.gradients, gradient), append(in.Low, low), append(in.High, high)
		in.Scale, in.Tolerance = append(in.Scale, 1), append(in.Tolerance, 1e-11)
	}
	for range m {
		in.LinearPenalty, in.QuadraticPenalty = append(in.LinearPenalty, penalty*(0.5+in.Float64())), append(in.QuadraticPenalty, penalty*(0.1+in.Float64()))
	}
	scales := make([]float64, n)
	for j := range scales {
		scales[j] = 0.5 + 2*in.Float64()
		in.b.Set(j, j, 2/(scales[j]*scales[j]))
	}
	in.solver.SetDiagonal(2, scales)
	for range in.IntN(4) {
		in.updateMatrix()
	}
	return in
}

func (in *instance) vector(size float64) []float64 {
	v := make([]float64, in.n)
	for j := range v {
		v[j] = size * in.NormFloat64()
	}
	return v
}

func (in *instance) times(x []float64) []float64 {
	product := make([]float64, in.n)
	for j := range product {
		product[j] = floats.Dot(in.b.RawRowView(j), x)
	}
	return product
}

// updateMatrix makes a random BFGS update, in the solver and by the textbook's formula.
func (in *instance) updateMatrix() {
	x, y := in.vector(1), in.vector(1)
	floats.AddScaled(y, (1+in.Float64())-floats.Dot(x, y)/floats.Dot(x, x), x)
	root, bx := make([]float64, in.n), make([]float64, in.n)
	in.solver.Curvature(root, x)
	in.solver.Product(bx, root)
	in.solver.Update(&in.Problem, root, bx, y, floats.Dot(x, y))

	bx = in.times(x)
	in.b.RankOne(in.b, -1/floats.Dot(x, bx), mat.NewVecDense(in.n, bx), mat.NewVecDense(in.n, bx))
	in.b.RankOne(in.b, 1/floats.Dot(x, y), mat.NewVecDense(in.n, y), mat.NewVecDense(in.n, y))
}

func (in *instance) makeDependent() {
	for constraint := in.n; constraint < in.n+in.m; constraint++ {
		if in.IntN(2) == 0 {
			clear(in.gradients[constraint])
			for range in.IntN(3) {
				floats.AddScaled(in.gradients[constraint], []float64{1, -1, 2}[in.IntN(3)], in.gradients[in.IntN(constraint)])
			}
		}
	}
}

func (in *instance) makeDegenerate() {
	point := in.vector(float64(in.IntN(2)))
	for constraint, gradient := range in.gradients {
		value, width := floats.Dot(gradient, point), in.High[constraint]-in.Low[constraint]
		if math.IsInf(in.Low[constraint], 0) {
			in.High[constraint] = value
		} else {
			in.Low[constraint], in.High[constraint] = value, value+width
		}
	}
}

// compress gives the solver the rows.
func (in *instance) compress() {
	in.Rows = nlp.Matrix{Start: []int{0}}
	for _, gradient := range in.gradients[in.n:] {
		for j, v := range gradient {
			if v != 0 {
				in.Rows.Columns, in.Rows.Values = append(in.Rows.Columns, j), append(in.Rows.Values, v)
			}
		}
		in.Rows.Start = append(in.Rows.Start, len(in.Rows.Columns))
	}
}

// guessSides proposes the equalities, and each other constraint with the given chance.
func (in *instance) guessSides(chance float64) []nlp.Side {
	sides := make([]nlp.Side, in.n+in.m)
	for constraint := range sides {
		switch lower, upper := !math.IsInf(in.Low[constraint], 0), !math.IsInf(in.High[constraint], 0); {
		case in.Low[constraint] == in.High[constraint]:
			sides[constraint] = nlp.Lower
		case in.Float64() >= chance:
		case lower && (!upper || in.IntN(2) == 0):
			sides[constraint] = nlp.Lower
		case upper:
			sides[constraint] = nlp.Upper
		}
	}
	return sides
}

// precision is what the checks ask of residuals, relative to their terms.
const precision = 1e-8

// checkStationary checks that g + Bd = Σ multiplier·gradient.
func (in *instance) checkStationary() error {
	residual := in.times(in.solver.D)
	size := 1 + floats.Norm(residual, 2)
	floats.Add(residual, in.Gradient)
	for constraint, multiplier := range in.solver.Multiplier {
		floats.AddScaled(residual, -multiplier, in.gradients[constraint])
		size += math.Abs(multiplier) * floats.Norm(in.gradients[constraint], 2)
	}
	if norm := floats.Norm(residual, 2); !(norm <= precision*size) {
		return fmt.Errorf("‖∇L‖ is %g, with terms of %g", norm, size)
	}
	return nil
}

// place returns a constraint's value at the step, and the error allowed in it.
func (in *instance) place(constraint int) (value, slop float64) {
	return floats.Dot(in.gradients[constraint], in.solver.D), precision * (1 + floats.Norm(in.solver.D, 2)) / in.Scale[constraint]
}

func (in *instance) target(constraint int, side nlp.Side) float64 {
	if side == nlp.Upper {
		return in.High[constraint]
	}
	return in.Low[constraint]
}

func newSolver(n, m int) (s activeset.Solver) {
	s.Init(n, m, new(make(dense.Pool, activeset.Room(n, m))))
	return s
}
