package gaussnewton_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/minconnlp/minconnlp-tui/engine/internal/gaussnewton"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlptest"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

// fit is a model of which only the residuals are used.
type fit struct {
	nlp.Model
	residuals func(x, residuals, jacobian []float64)
}

func (fit) Squares(float64) int                          { panic("the caller counts the residuals") }
func (f fit) Residuals(x, residuals, jacobian []float64) { f.residuals(x, residuals, jacobian) }

func modelOf(n, m int, residuals func(x, residuals, jacobian []float64)) *gaussnewton.Model {
	p := nlptest.NewProblem(make([]float64, n), nlp.Function{})
	p.NewModel = func() nlp.Model { return fit{residuals: residuals} }
	return gaussnewton.New(n, m, &nlptest.NewFixture(p).Evaluator)
}

// linearised returns the model of the residuals Jx at x, and the norms that it gives.
func linearised(t *testing.T, j *mat.Dense, x []float64) (*gaussnewton.Model, []float64) {
	m, n := j.Dims()
	g, norms := modelOf(n, m, func(x, residuals, jacobian []float64) {
		copy(residuals, nlptest.Times(j, x))
		copy(jacobian, mat.DenseCopyOf(j.T()).RawMatrix().Data)
	}), make([]float64, n)
	testkit.Equal(t, g.Linearise(x, norms), true)
	return g, norms
}

func TestFactorSquaresToTheDampedNormalMatrix(t *testing.T) {
	nlptest.Seeds(t, 30, func(t *testing.T, random *rand.Rand) {
		n, m := 2+random.IntN(5), 1+random.IntN(12)
		j, x := mat.NewDense(m, n, nlptest.Normal(random, m*n)), nlptest.Normal(random, n)
		if random.IntN(3) == 0 {
			j.SetCol(random.IntN(n), make([]float64, m)) // a parameter without an effect
		}
		g, norms := linearised(t, j, x)
		nlptest.Close(t, "the sum of squares", g.Squares(), nlp.Square(floats.Norm(nlptest.Times(j, x), 2)), 1e-12)
		for _, damping := range []float64{0.3, 0} {
			var got, want mat.Dense
			want.Mul(j.T(), j)
			want.Scale(2, &want)
			for k, weight := range x {
				nlptest.Close(t, "the root of a curvature", norms[k], math.Sqrt(want.At(k, k)), 1e-12)
				want.Set(k, k, want.At(k, k)+damping*weight*weight)
			}
			r := mat.NewTriDense(n, mat.Upper, g.Factor(damping, x, nil))
			got.Mul(r.T(), r)
			nlptest.Near(t, "RᵀR", got.RawMatrix().Data, want.RawMatrix().Data, 1e-12)
		}
	})
}

// Läuchli's matrix has a normal matrix that is singular in floating point.
func TestFactorKeepsTheDigitsThatTheNormalMatrixLoses(t *testing.T) {
	const tiny = 1e-10
	g, norms := linearised(t, mat.NewDense(3, 2, []float64{1, 1, tiny, 0, 0, tiny}), []float64{1, 1})
	nlptest.Close(t, "the last pivot over its true value", g.Factor(0, norms, nil)[3]/(2*tiny), 1, 1e-6)
}

func TestHeldVariableDoesNotMove(t *testing.T) {
	g, norms := linearised(t, mat.NewDense(3, 2, []float64{1, 2, 3, 4, 5, 6}), []float64{1, 1})
	var normal mat.Cholesky
	var step mat.VecDense
	normal.SetFromU(mat.NewTriDense(2, mat.Upper, g.Factor(0, norms, nlp.WorkingSet{nlp.Lower, nlp.Inactive})))
	_ = normal.SolveVecTo(&step, mat.NewVecDense(2, []float64{1, 112})) // it warns of the condition, which is meant
	nlptest.Near(t, "the step", step.RawVector().Data, []float64{0, 1}, 1e-12)
}

// rosenbrock has the residuals 10(y − x²) and 1 − x, which are undefined beyond x = 5.
func rosenbrock(x, residuals, jacobian []float64) {
	copy(residuals, []float64{10 * (x[1] - x[0]*x[0]), 1 - x[0] + 0*math.Sqrt(5-x[0])})
	copy(jacobian, []float64{-20 * x[0], -1, 10, 0})
}

// From a point x of the valley's floor, Gauss-Newton's step d is along the tangent, and
// misses the minimum by (0, d₁²).
func TestArcFollowsRosenbrocksValleyToItsMinimum(t *testing.T) {
	g, norms := modelOf(2, 2, rosenbrock), make([]float64, 2)
	x, d, want, bend := []float64{-1, 1}, []float64{2, -4}, []float64{0, 4}, make([]float64, 2)
	testkit.Equal(t, g.Linearise(x, norms), true)
	g.Factor(0, norms, nil)
	nlptest.Close(t, "the bend's share", g.Bend(bend, x, d, []float64{1, 1}), 4/math.Sqrt(20), 1e-9)
	nlptest.Near(t, "the bend", bend, want, 1e-9)

	bend = []float64{0, 1}
	nlptest.Close(t, "the squares at the refined arc's end", g.Refine(bend, x, d), 0, 1e-12)
	nlptest.Near(t, "the refined bend", bend, want, 1e-9)
}

func TestUndefinedResidualsAreReported(t *testing.T) {
	g, norms := modelOf(2, 2, rosenbrock), make([]float64, 2)
	testkit.Equal(t, g.Linearise([]float64{6, 0}, slices.Clone(norms)), false)
	x, far := []float64{0, 0}, []float64{100, 0}
	testkit.Equal(t, g.Linearise(x, norms), true)
	g.Factor(0, norms, nil)
	testkit.Equal(t, g.Bend(make([]float64, 2), x, far, norms), math.Inf(1))
	testkit.Equal(t, g.Refine(make([]float64, 2), x, far), math.Inf(1))
}
