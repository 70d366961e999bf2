package newton_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/minconnlp/minconnlp-tui/engine/internal/newton"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlptest"
	"github.com/minconnlp/minconnlp-tui/engine/internal/sparse"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

// equalityQP is the problem min gᵀx + ½xᵀHx subject to Ax = b, at the origin.
type equalityQP struct {
	g, b []float64
	h    *mat.SymDense
	a    [][]float64
}

// randomQP is strictly convex, with fewer equalities than variables.
func randomQP(random *rand.Rand) *equalityQP {
	n := 2 + random.IntN(6)
	qp := &equalityQP{g: nlptest.Normal(random, n), h: mat.NewSymDense(n, nil), b: nlptest.Normal(random, 1+random.IntN(n-1))}
	qp.h.SymOuterK(1, mat.NewDense(n, n, nlptest.Normal(random, n*n)))
	for j := range n {
		qp.h.SetSym(j, j, qp.h.At(j, j)+1)
	}
	for range qp.b {
		qp.a = append(qp.a, nlptest.Normal(random, n))
	}
	return qp
}

func (qp *equalityQP) objective(x []float64) float64 { return nlptest.Quadratic(qp.g, qp.h).Value(x) }

func (qp *equalityQP) model(t *testing.T) *newton.Model {
	var constraints []nlptest.Constraint
	for i, row := range qp.a {
		constraints = append(constraints, nlptest.Constraint{Function: nlptest.Linear(row...), Lower: qp.b[i], Upper: qp.b[i]})
	}
	f := nlptest.Evaluated(t, nlptest.NewProblem(make([]float64, len(qp.g)), nlptest.Quadratic(qp.g, qp.h), constraints...))
	f.At.Assign(f.At.Problem, nil, f.At.WorkingSet)
	return &newton.Model{At: &f.At, Sizes: f.Scaling.Variable, Hessian: nlptest.Entries(qp.h)}
}

// denseSolution solves the Kuhn-Tucker equations by gonum's LU.
func (qp *equalityQP) denseSolution(t *testing.T) (x, multipliers []float64) {
	n, m := len(qp.g), len(qp.b)
	matrix, rhs := mat.NewDense(n+m, n+m, nil), slices.Concat(qp.g, qp.b)
	floats.Scale(-1, rhs[:n])
	matrix.Copy(qp.h)
	for i, row := range qp.a {
		for j, a := range row {
			matrix.Set(n+i, j, a)
			matrix.Set(j, n+i, -a)
		}
	}
	var solution mat.VecDense
	testkit.NoError(t, solution.SolveVec(matrix, mat.NewVecDense(n+m, rhs)))
	return solution.RawVector().Data[:n], solution.RawVector().Data[n:]
}

// addAcross adds weight·aaᵀ to H for each row a, which leaves the reduced Hessian alone.
func (qp *equalityQP) addAcross(weight float64) {
	for _, row := range qp.a {
		qp.h.SymRankOne(qp.h, weight, mat.NewVecDense(len(row), row))
	}
}

// leastReducedCurvature returns the least eigenvalue of ZᵀHZ, for an orthonormal basis Z
// of the null space of A.
func (qp *equalityQP) leastReducedCurvature() float64 {
	n, m := len(qp.g), len(qp.b)
	var svd mat.SVD
	var v, reduced mat.Dense
	svd.Factorize(mat.NewDense(m, n, slices.Concat(qp.a...)), mat.SVDFull)
	svd.VTo(&v)
	z := v.Slice(0, n, m, n)
	reduced.Product(z.T(), qp.h, z)
	var eigen mat.EigenSym
	eigen.Factorize(mat.NewSymDense(n-m, reduced.RawMatrix().Data), false)
	return eigen.Values(nil)[0]
}

func solve(t *testing.T, m *newton.Model) *newton.Step {
	t.Helper()
	step, err := newton.Solve(m, m.At.Duals, nil, func(*newton.Step) bool { return false })
	testkit.NoError(t, err)
	return step
}

func TestStepSolvesTheKuhnTuckerEquations(t *testing.T) {
	nlptest.Seeds(t, 40, func(t *testing.T, random *rand.Rand) {
		qp := randomQP(random)
		qp.addAcross(-5 * float64(random.IntN(2))) // only the reduced Hessian need be convex
		step := solve(t, qp.model(t))
		x, multipliers := qp.denseSolution(t)
		nlptest.Near(t, "the step", step.D, x, 1e-5)
		nlptest.Near(t, "the multipliers", step.Multipliers[len(x):], multipliers, 1e-5)
		testkit.Equal(t, step.Convex && step.Settled && step.Room == 1, true)
	})
}

func TestGainIsTheFallFromAFeasiblePoint(t *testing.T) {
	nlptest.Seeds(t, 40, func(t *testing.T, random *rand.Rand) {
		qp := randomQP(random)
		clear(qp.b)
		x, _ := qp.denseSolution(t)
		nlptest.Close(t, "the gain", solve(t, qp.model(t)).Gain, -qp.objective(x), 1e-6)
	})
}

// restated returns the problem in the variables units·x, with each function times a factor.
func (qp *equalityQP) restated(units, rowFactors []float64, objectiveFactor float64) *equalityQP {
	n := len(units)
	r := &equalityQP{g: floats.DivTo(make([]float64, n), qp.g, units), h: mat.NewSymDense(n, nil), b: floats.MulTo(make([]float64, len(qp.b)), qp.b, rowFactors)}
	floats.Scale(objectiveFactor, r.g)
	for i := range n {
		for j := range i + 1 {
			r.h.SetSym(i, j, objectiveFactor*qp.h.At(i, j)/units[i]/units[j])
		}
	}
	for i, row := range qp.a {
		r.a = append(r.a, floats.DivTo(make([]float64, n), row, units))
		floats.Scale(rowFactors[i], r.a[i])
	}
	return r
}

func powersOfTen(random *rand.Rand, n int, largest float64) []float64 {
	v := make([]float64, n)
	for j := range v {
		v[j] = math.Pow(10, largest*(2*random.Float64()-1))
	}
	return v
}

func TestStepAndGainDoNotDependOnUnits(t *testing.T) {
	nlptest.Seeds(t, 40, func(t *testing.T, random *rand.Rand) {
		qp := randomQP(random)
		clear(qp.b)
		x, _ := qp.denseSolution(t)
		units, factor := powersOfTen(random, len(x), 9), powersOfTen(random, 1, 9)[0]
		m := qp.restated(units, powersOfTen(random, len(qp.b), 9), factor).model(t)
		floats.MulTo(m.Sizes, units, powersOfTen(random, len(x), 1)) // sizes are only roughly right
		step := solve(t, m)
		nlptest.Near(t, "the step in natural units", floats.DivTo(step.D, step.D, units), x, 1e-5)
		nlptest.Close(t, "the gain in natural units", step.Gain/factor, -qp.objective(x), 1e-5)
	})
}

func (qp *equalityQP) addDependentRow(random *rand.Rand) {
	row, b := make([]float64, len(qp.g)), 0.0
	for i, weight := range nlptest.Normal(random, len(qp.b)) {
		floats.AddScaled(row, weight, qp.a[i])
		b += weight * qp.b[i]
	}
	qp.a, qp.b = append(qp.a, row), append(qp.b, b)
}

func TestDependentRowsLeaveTheStepAlone(t *testing.T) {
	nlptest.Seeds(t, 40, func(t *testing.T, random *rand.Rand) {
		qp := randomQP(random)
		x, _ := qp.denseSolution(t)
		qp.addDependentRow(random)
		step := solve(t, qp.model(t))
		nlptest.Near(t, "the step", step.D, x, 1e-5)
		testkit.Equal(t, step.Convex, true)
	})
}

// withLeastCurvature shifts H so that the reduced Hessian has that least eigenvalue.
func (qp *equalityQP) withLeastCurvature(least float64) {
	shift := least - qp.leastReducedCurvature()
	for j := range qp.g {
		qp.h.SetSym(j, j, qp.h.At(j, j)+shift)
	}
}

func wantDownwardCurvature(t *testing.T, qp *equalityQP, direction []float64) {
	t.Helper()
	if direction == nil {
		t.Fatal("no direction was found")
	}
	for _, row := range qp.a {
		nlptest.Close(t, "a constraint's change", floats.Dot(row, direction), 0, 1e-8)
	}
	if curvature := floats.Dot(direction, nlptest.Times(qp.h, direction)); !(curvature < 0) {
		t.Errorf("the curvature along %v is %g", direction, curvature)
	}
}

func TestInertiaAgreesWithTheReducedHessian(t *testing.T) {
	for name, dependent := range map[string]bool{"independent rows": false} {
		t.Run(name, func(t *testing.T) {
			nlptest.Seeds(t, 60, func(t *testing.T, random *rand.Rand) {
				qp, least := randomQP(random), []float64{-1, -0.01, 0.01, 1}[random.IntN(4)]
				if qp.withLeastCurvature(least); dependent {
					qp.addDependentRow(random)
				}
				step := solve(t, qp.model(t))
				if testkit.Equal(t, step.Convex, least > 0); least < 0 {
					wantDownwardCurvature(t, qp, step.Unconvex(1))
				} else if direction := step.Unconvex(1); direction != nil {
					t.Errorf("a strictly convex model is said to be level along %v", direction)
				}
			})
		})
	}
}

func TestSlopeWithoutCurvatureGivesALongStep(t *testing.T) {
	qp := &equalityQP{g: []float64{0, 1e-12}, h: mat.NewSymDense(2, []float64{1, 0, 0, 0})}
	if step := solve(t, qp.model(t)); !(step.D[1] < -1e3) {
		t.Errorf("the step is only %v", step.D)
	}
}

func TestInequalitiesGiveTheSolutionOfTheQP(t *testing.T) {
	nlptest.Seeds(t, 40, func(t *testing.T, random *rand.Rand) {
		qp := nlptest.RandomQP(random)
		f := nlptest.Evaluated(t, qp.Problem)
		f.At.Assign(qp.Problem, qp.Duals.Multipliers, qp.Duals.WorkingSet)
		floats.Scale(3, f.At.Multipliers)
		step := solve(t, &newton.Model{At: &f.At, Sizes: f.Scaling.Variable, Hessian: nlptest.Entries(qp.Hessian)})
		nlptest.Near(t, "the step", step.D, qp.Solution, 1e-5)
		nlptest.Near(t, "the multipliers", step.Multipliers, qp.Duals.Multipliers, 1e-4)
	})
}

func TestBoundsAreDroppedHeldOrLimitTheStep(t *testing.T) {
	// The objective is ½(x − 2)², at x = 0.
	for _, c := range []struct {
		name                     string
		lower, upper, multiplier float64
		side, wantSide           nlp.Side
		step, room               float64
	}{
		{"a multiplier of the wrong sign", 0, 9, 1, nlp.Lower, nlp.Inactive, 2, 1},
		{"a bound that blocks at once", -9, 0, 0, nlp.Inactive, nlp.Upper, 0, 1},
		{"a bound on the way", -9, 0.5, 0, nlp.Inactive, nlp.Inactive, 2, 0.25},
	} {
		t.Run(c.name, func(t *testing.T) {
			m := (&equalityQP{g: []float64{-2}, h: mat.NewSymDense(1, []float64{1})}).model(t)
			m.At.Lower[0], m.At.Upper[0], m.At.Multipliers[0], m.At.WorkingSet[0] = c.lower, c.upper, c.multiplier, c.side
			step := solve(t, m)
			testkit.Equal(t, step.Held()[0], c.wantSide)
			nlptest.Near(t, "the step and its room", []float64{step.D[0], step.Room}, []float64{c.step, c.room}, 1e-6)
		})
	}
}

// measuredStep is the step that values alone give.
func measuredStep(t *testing.T, qp *equalityQP, sizes []float64, most int) (step *newton.Step, complete bool) {
	m := qp.model(t)
	m.Sizes, m.Hessian = sizes, newton.Identity(sizes, 1)
	step = solve(t, m)
	return step, step.Refine(newton.Values{Rise: qp.objective, Noise: 1e-15, Aim: 1e-8}, make([]float64, len(sizes)), most)
}

func TestSecondDifferencesGiveNewtonsStep(t *testing.T) {
	nlptest.Seeds(t, 40, func(t *testing.T, random *rand.Rand) {
		qp := randomQP(random)
		clear(qp.b)
		x, _ := qp.denseSolution(t)
		step, complete := measuredStep(t, qp, powersOfTen(random, len(x), 1), 8)
		testkit.Equal(t, complete, true)
		nlptest.Near(t, "the step", step.D, x, 1e-4)
		nlptest.Close(t, "the gain", step.Gain, -qp.objective(x), 1e-4)
	})
}

func TestFewDirectionsGiveAPartOfTheGain(t *testing.T) {
	nlptest.Seeds(t, 20, func(t *testing.T, random *rand.Rand) {
		qp := randomQP(random)
		qp.a, qp.b = nil, nil
		x, _ := qp.denseSolution(t)
		step, complete := measuredStep(t, qp, slices.Repeat([]float64{1}, len(x)), 2)
		testkit.Equal(t, complete, len(x) <= 2)
		nlptest.Close(t, "the gain, beside the fall along the step", step.Gain, -qp.objective(step.D), 1e-4)
		if whole := -qp.objective(x); !(step.Gain > 0 && step.Gain <= 1.0001*whole) {
			t.Errorf("the gain is %g of a possible %g", step.Gain, whole)
		}
	})
}

func TestSecondDifferencesFindDownwardCurvature(t *testing.T) {
	nlptest.Seeds(t, 40, func(t *testing.T, random *rand.Rand) {
		qp := randomQP(random)
		clear(qp.b)
		clear(qp.g)
		qp.withLeastCurvature(-0.1)
		step, _ := measuredStep(t, qp, slices.Repeat([]float64{1}, len(qp.g)), 8)
		wantDownwardCurvature(t, qp, step.Unconvex(1))
	})
}

func TestRestorationIsTheShortestStepOntoTheConstraints(t *testing.T) {
	nlptest.Seeds(t, 20, func(t *testing.T, random *rand.Rand) {
		qp := randomQP(random)
		m := qp.model(t)
		var shortest mat.VecDense
		testkit.NoError(t, shortest.SolveVec(mat.NewDense(len(qp.b), len(qp.g), slices.Concat(qp.a...)), mat.NewVecDense(len(qp.b), qp.b)))
		nlptest.Near(t, "the step", newton.Restoration(m.At, m.Sizes, sparse.Control{}), shortest.RawVector().Data, 1e-8)
	})
}
