package nlp_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlptest"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

func TestViolationsAndResiduals(t *testing.T) {
	for _, c := range []struct{ lower, upper, value, violation, residual float64 }{
		{1, 5, 2, 0, 1}, {1, 5, 4.5, 0, 0.5}, {1, 5, -1, 2, -2}, {1, 5, 8, 3, -3},
		{2, 2, 5, 3, 3}, {2, 2, 1, 1, -1}, {-inf, 0, -7, 0, 7}, {-inf, inf, 1, 0, inf},
	} {
		p := nlptest.NewProblem([]float64{0}, nlp.Function{}, nlptest.Constraint{Lower: c.lower, Upper: c.upper})
		testkit.Equal(t, p.Violation(0, c.value), c.violation)
		testkit.Equal(t, p.Residual(1, c.value), c.residual)
	}
}

func TestAnUndefinedConstraintIsNeverFeasible(t *testing.T) {
	at := nlptest.Evaluated(t, modelProblem()).At
	testkit.Equal(t, at.TotalViolation(at.C), 6)
	testkit.Equal(t, at.MostViolated(), 0)
	testkit.Equal(t, math.IsNaN(at.TotalViolation([]float64{0, math.NaN()})), true)
}

func TestTheLagrangianIsStationaryAtASolution(t *testing.T) {
	nlptest.Seeds(t, 30, func(t *testing.T, random *rand.Rand) {
		qp := nlptest.RandomQP(random)
		f, gradient := nlptest.NewFixture(qp.Problem), make([]float64, qp.N)
		f.MoveTo(t, qp.Solution)
		f.At.LagrangianGradient(gradient, qp.Duals.Multipliers, false)
		nlptest.Near(t, "∇L", gradient, make([]float64, qp.N), rounding)
		for k, side := range qp.Duals.WorkingSet {
			if side != nlp.Inactive {
				testkit.Equal(t, f.At.Distance(k, side), 0)
				testkit.Equal(t, f.At.Ref(k, nlp.Inactive), nlp.Ref{K: k, Side: side})
			}
		}
	})
}

// Short, long, full and partial rows each take a path of their own.
func TestSparseRowsActAsTheirDenseForms(t *testing.T) {
	nlptest.Seeds(t, 40, func(t *testing.T, random *rand.Rand) {
		n, density := 1+random.IntN(20), 2*random.Float64()
		a, full := nlp.Matrix{Start: []int{0, 0, 0}}, nlptest.Normal(random, n)
		for j, v := range full {
			if random.Float64() < density {
				a.Start[2], a.Columns, a.Values = a.Start[2]+1, append(a.Columns, j), append(a.Values, v)
			} else {
				full[j] = 0
			}
		}
		x := nlptest.Normal(random, n)
		testkit.Equal(t, a.Dot(0, x), 0)
		nlptest.Close(t, "product", a.Dot(1, x), floats.Dot(full, x), rounding)
		want := floats.AddScaledTo(make([]float64, n), x, 3, full)
		a.AddTo(x, 1, 3)
		nlptest.Near(t, "sum", x, want, rounding)
	})
}

func TestRatesAreDirectionalDerivatives(t *testing.T) {
	at, d := nlptest.Evaluated(t, modelProblem()).At, []float64{1, 10, 100}
	for k, want := range []float64{1, 10, 100, 5*10 + 3*100, 12} {
		testkit.Equal(t, at.Rate(k, d), want)
	}
}

func TestEveryEqualityIsInTheWorkingSet(t *testing.T) {
	p := modelProblem()
	p.Lower[0], p.Upper[0] = 2, 2
	at := nlptest.NewFixture(p).At
	at.Assign(p, []float64{1, 2, 3, 4, 5}, nlp.WorkingSet{nlp.Upper, nlp.Inactive, nlp.Lower, nlp.Upper, nlp.Inactive})
	testkit.Equal(t, fmt.Sprint(at.Multipliers, at.WorkingSet), "[1 2 3 4 5] [1 0 1 -1 1]")
}

func TestPerturbationsAreRepeatableIrregularAndWithinTheBounds(t *testing.T) {
	const n, attempts, size = 20, 6, 0.25
	p, seen := nlptest.NewProblem(make([]float64, n), nlp.Function{}), map[float64]bool{}
	p.Upper[0], p.Lower[1] = 0, 0
	for j := range n {
		for attempt := range attempts {
			x := p.Perturb(j, 0, size, attempt)
			testkit.Equal(t, p.Perturb(j, 0, size, attempt), x)
			if seen[x] || x == 0 || math.Abs(x) > size || x != p.Project(j, x) || j > 0 && attempt < 2 && x < 0 {
				t.Errorf("attempt %d moves variable %d to %g", attempt, j, x)
			}
			seen[x] = true
		}
	}
}

func TestLabelsAreInTheUsersNames(t *testing.T) {
	p := modelProblem()
	p.Lower[0], p.Upper[0], p.Lower[1], p.Upper[1] = 0.5, 1e7, 3, 3
	for want, ref := range map[string]nlp.Ref{
		"x1 ≥ 0.5": {K: 0, Side: nlp.Lower}, "x1 ≤ 1e+07": {K: 0, Side: nlp.Upper}, "x2 = 3": {K: 1, Side: nlp.Lower}, "c1": {K: 3, Side: nlp.Upper},
	} {
		testkit.Equal(t, p.Label(ref), want)
	}
	testkit.Equal(t, p.FunctionName(nlp.ObjectiveRow)+", "+p.FunctionName(1), "the objective, constraint c2")
}

func TestALongListOfNamesIsCutShort(t *testing.T) {
	for count, want := range map[int]string{1: "1", 2: "1 and 2", 6: "1, 2, 3, 4, 5 and 6", 7: "1, 2, 3, 4, 5 and 2 more"} {
		testkit.Equal(t, nlp.ListNames([]int{1, 2, 3, 4, 5, 6, 7}[:count], strconv.Itoa), want)
	}
}
