package nlp_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlptest"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

var rules = []struct {
	kind      nlp.Differences
	nodes     int
	degree    int     // of the polynomials that it is exact for
	tolerance float64 // for a smooth function of moderate size
}{{nlp.Forward, 1, 1, 1e-5}, {nlp.Central, 2, 2, 1e-7}, {nlp.Richardson, 6, 6, 1e-8}}

func differenced(p *nlp.Problem, kind nlp.Differences) *nlptest.Fixture {
	f := nlptest.NewFixture(p)
	f.Options.Differentiation, f.Evaluator.Order = kind, kind
	return f
}

// slopeAtStart returns the derivative along the first variable.
func slopeAtStart(t *testing.T, f *nlptest.Fixture) float64 {
	t.Helper()
	f.MoveTo(t, f.At.Start)
	return f.At.Gradient[0]
}

func TestEachRuleIsExactForPolynomialsOfItsDegree(t *testing.T) {
	for _, rule := range rules {
		for _, bounds := range [][2]float64{{-inf, inf}, {1, inf}, {-inf, 1}} {
			p := nlptest.NewProblem([]float64{1}, valueOnly(func(x []float64) float64 { return math.Pow(10*x[0]-9, float64(rule.degree)) }))
			p.Lower[0], p.Upper[0] = bounds[0], bounds[1]
			f := differenced(p, rule.kind)
			f.Options.FunctionPrecision = 0.01 // long steps, so that any error of truncation shows
			nlptest.Close(t, fmt.Sprint(rule.kind, " within ", bounds), slopeAtStart(t, f), 10*float64(rule.degree), 1e-10)
			testkit.Equal(t, f.Evaluator.Counts, nlp.Counts{Objective: 1 + rule.nodes, Gradient: 1})
		}
	}
}

func TestDifferencesMatchTheDerivativeAndStayWithinTheBounds(t *testing.T) {
	nlptest.Seeds(t, 60, func(t *testing.T, random *rand.Rand) {
		x, rooms := random.NormFloat64(), []float64{0, 1e-9, 1e-3, inf}
		lower, upper := x-rooms[random.IntN(4)], x+rooms[2+random.IntN(2)]
		if random.IntN(2) == 0 {
			x, lower, upper = -x, -upper, -lower
		}
		p := nlptest.NewProblem([]float64{x}, valueOnly(func(x []float64) float64 {
			if x[0] < lower || x[0] > upper {
				t.Errorf("%g is outside [%g, %g]", x[0], lower, upper)
			}
			return math.Exp(math.Sin(x[0]))
		}))
		p.Lower[0], p.Upper[0] = lower, upper
		for _, rule := range rules {
			nlptest.Close(t, string(rule.kind), slopeAtStart(t, differenced(p, rule.kind)), math.Cos(x)*math.Exp(math.Sin(x)), rule.tolerance)
		}
	})
}

func TestAFixedVariableIsDifferencedWithinBoundViolation(t *testing.T) {
	const allowed = 1e-5
	for _, rule := range rules {
		furthest := 0.0
		p := nlptest.NewProblem([]float64{1}, valueOnly(func(x []float64) float64 {
			furthest = max(furthest, math.Abs(x[0]-1))
			return math.Exp(x[0])
		}))
		p.Lower[0], p.Upper[0] = 1, 1
		f := differenced(p, rule.kind)
		f.Options.BoundViolation = allowed
		nlptest.Close(t, string(rule.kind), slopeAtStart(t, f), math.E, rule.tolerance)
		testkit.Equal(t, furthest <= allowed+nlp.Epsilon, true)
	}
}

func TestDifferencesKeepToWhereTheFunctionIsDefined(t *testing.T) {
	for _, rule := range rules {
		for _, domain := range [][2]float64{{1, inf}, {-inf, 1}, {1 - 1e-6, 1 + 1e-6}} {
			p := nlptest.NewProblem([]float64{1}, valueOnly(func(x []float64) float64 {
				if x[0] < domain[0] || x[0] > domain[1] {
					return math.NaN()
				}
				return math.Exp(x[0])
			}))
			nlptest.Close(t, fmt.Sprint(rule.kind, " on ", domain), slopeAtStart(t, differenced(p, rule.kind)), math.E, 1e-5)
		}
	}
}

func TestAStepThatChangesNothingGrowsWhileTheScaleIsUnknown(t *testing.T) {
	p := nlptest.NewProblem([]float64{1e-12}, valueOnly(func(x []float64) float64 { return 5 + 3*x[0] }))
	f := differenced(p, nlp.Forward)
	clear(f.Scaling.LeastSize)
	nlptest.Close(t, "slope", slopeAtStart(t, f), 3, 1e-5)
}

func TestAGivenScaleSetsTheStep(t *testing.T) {
	p := nlptest.NewProblem([]float64{0}, valueOnly(func(x []float64) float64 { return 1e-9 * math.Exp(1e9*x[0]) }))
	p.Scale[0] = 1e-9
	f := differenced(p, nlp.Forward)
	clear(f.Scaling.LeastSize)
	nlptest.Close(t, "slope", slopeAtStart(t, f), 1, 1e-5)
}

func TestAFunctionWithAGradientIsNotDifferenced(t *testing.T) {
	calls := 0
	given := nlp.Function{Value: func([]float64) float64 { calls++; return 1 }, Gradient: func(_, gradient []float64) { gradient[1] = 7 }}
	f := nlptest.Evaluated(t, nlptest.NewProblem([]float64{1, 2}, given, free(valueOnly(nlptest.Linear(3, 4).Value)), free(given)))
	nlptest.Near(t, "gradient", f.At.Gradient, []float64{0, 7}, 0)
	nlptest.Near(t, "Jacobian", f.At.Jacobian, []float64{3, 4, 0, 7}, 1e-5)
	testkit.Equal(t, calls, 2)
}

func TestDifferencesFillASparsePatternAlikeOnAnyNumberOfThreads(t *testing.T) {
	var first string
	for _, threads := range []int{1, 2, 8} {
		f := differenced(modelProblem(), nlp.Central)
		f.Options.Threads = threads
		f.MoveTo(t, f.At.Start)
		nlptest.Near(t, "gradient", f.At.Gradient, []float64{12, 4, 1}, 1e-7)
		nlptest.Near(t, "Jacobian", f.At.Jacobian, []float64{5, 3, 12}, 1e-7)
		got := fmt.Sprint(f.At.Derivatives, f.Evaluator.Counts)
		if threads == 1 {
			first = got
		}
		testkit.Equal(t, got, first)
	}
}

func TestAPanicOnAnotherThreadIsCaught(t *testing.T) {
	f := differenced(nlptest.NewProblem(make([]float64, 8), valueOnly(func([]float64) float64 { panic("no licence") })), nlp.Forward)
	f.Options.Threads = 4
	testkit.Equal(t, f.Evaluator.Differentiate(&f.At.Point, &f.At.Derivatives), false)
	testkit.Contains(t, f.Evaluator.Panic.Message, "no licence")
}

func TestTheStatedErrorOfTheGradientsIsOfTheRightSize(t *testing.T) {
	for _, rule := range rules {
		f, worst := differenced(nlptest.NewProblem([]float64{0}, valueOnly(func(x []float64) float64 { return math.Exp(x[0]) })), rule.kind), 0.0
		for k := range 100 {
			f.MoveTo(t, []float64{float64(k) / 100})
			worst = max(worst, math.Abs(f.At.Gradient[0]/f.At.F-1))
		}
		if ratio := worst / f.Evaluator.GradientError(); ratio < 0.1 || ratio > 10 {
			t.Errorf("%s: the error is %g times the one stated", rule.kind, ratio)
		}
	}
}
