package linesearch_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/linesearch"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlptest"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

// line is a search along a step from a problem's start. Its corrector moves along the
// gradient of the first constraint.
type line struct {
	*nlptest.Fixture
	search  linesearch.Search
	request linesearch.Request
	refuse  bool // the corrector does
}

// newLine holds every constraint that is given a weight.
func newLine(t *testing.T, p *nlp.Problem, step []float64, weights ...float64) *line {
	t.Helper()
	l, d := &line{Fixture: nlptest.Evaluated(t, p)}, new(subproblem.Direction)
	d.Init(p, new(dense.Pool))
	d.Step, d.Length = step, floats.Norm(step, 2)
	for i := range weights {
		d.Rows, l.At.WorkingSet[p.N+i] = append(d.Rows, i), nlp.Lower
	}
	l.request = linesearch.Request{At: &l.At, Direction: d, Merit: meritOf(l.Fixture, weights...), MaxInfeasibility: math.Inf(1)}
	l.request.DirectionalDerivative = l.request.Merit.PredictedChange(&l.At, step)
	l.search.Init(p, &l.Options, &l.Evaluator, l, new(dense.Pool))
	l.search.Record = true
	return l
}

func (l *line) Correct(step, change []float64) bool {
	if !l.refuse {
		_, gradient := l.At.Row(0)
		floats.AddScaled(step, change[0]/floats.Dot(gradient, gradient), gradient)
	}
	return !l.refuse
}

// run searches, and checks what must hold of every step that is accepted.
func (l *line) run(t *testing.T) linesearch.Result {
	t.Helper()
	result := l.search.Run(l.request)
	accepted := slices.DeleteFunc(slices.Clone(l.search.Trials), func(trial linesearch.Trial) bool { return trial.Outcome != linesearch.Accepted })
	if result.Length == 0 {
		testkit.Equal(t, len(accepted), 0)
		testkit.Equal(t, result.After, result.Before)
		return result
	}
	testkit.Equal(t, len(accepted), 1)
	testkit.Equal(t, accepted[0].Length, result.Length)

	end := nlptest.NewFixture(l.At.Problem)
	end.MoveTo(t, l.search.Point.X)
	nlptest.Near(t, "gradient at the end", l.search.Derivatives.Gradient, end.At.Gradient, 0)
	nlptest.Close(t, "merit at the end", result.After, l.request.Merit.Value(&end.At.Point), 0)
	if most := result.Before + linesearch.Armijo*result.Length*l.request.DirectionalDerivative + result.Noise; result.After > most {
		t.Fatalf("the merit is %g, and Armijo's rule allows %g", result.After, most)
	}
	return result
}

func oneVariable(start float64, value, slope func(float64) float64) *nlp.Problem {
	return nlptest.NewProblem([]float64{start}, nlp.Function{
		Value:    func(x []float64) float64 { return value(x[0]) },
		Gradient: func(x, gradient []float64) { gradient[0] = slope(x[0]) },
	})
}

// parabola is x² from x = 1.
func parabola() *nlp.Problem {
	return oneVariable(1, nlp.Square, func(x float64) float64 { return 2 * x })
}

// circle is Powell's example of the Maratos effect (Nocedal and Wright, Example 15.4),
// with the SQP step from an angle on it. The solution is (1, 0).
func circle(t *testing.T, angle float64) *line {
	t.Helper()
	sin, cos := math.Sincos(angle)
	objective := nlp.Function{
		Value:    func(x []float64) float64 { return 2*(floats.Dot(x, x)-1) - x[0] },
		Gradient: func(x, gradient []float64) { gradient[0], gradient[1] = 4*x[0]-1, 4*x[1] },
	}
	squaredRadius := nlp.Function{
		Value:    func(x []float64) float64 { return floats.Dot(x, x) },
		Gradient: func(x, gradient []float64) { floats.ScaleTo(gradient, 2, x) },
	}
	p := nlptest.NewProblem([]float64{cos, sin}, objective, nlptest.Constraint{Function: squaredRadius, Lower: 1, Upper: 1})
	return newLine(t, p, []float64{sin * sin, -sin * cos}, 2)
}

func TestNewtonsStepIsTakenWholeForOneEvaluation(t *testing.T) {
	l := newLine(t, parabola(), []float64{-1})
	testkit.Equal(t, l.run(t).Length, 1)
	testkit.Equal(t, len(l.search.Trials), 1)
}

func TestAFallBelowArmijosShareIsNotEnough(t *testing.T) {
	l := newLine(t, parabola(), []float64{-2 + linesearch.Armijo})
	l.run(t)
	testkit.Equal(t, l.search.Trials[0].Outcome, linesearch.TooHigh)
}

func TestAStepOfTheWrongLengthEndsAtTheMinimumOfAParabola(t *testing.T) {
	for _, step := range []float64{-0.125, -0.4, -1.8, -3, -7, -1e9} {
		l := newLine(t, parabola(), []float64{step})
		l.run(t)
		nlptest.Near(t, "end", l.search.Point.X, []float64{0}, 1e-9)
	}
}

func TestEveryDirectionOfDescentGivesAStepWithinTheBounds(t *testing.T) {
	wavy := nlp.Function{
		Value: func(x []float64) float64 { return math.Cosh(x[0]) + math.Sin(5*x[0]*x[1]) },
		Gradient: func(x, gradient []float64) {
			c := 5 * math.Cos(5*x[0]*x[1])
			gradient[0], gradient[1] = math.Sinh(x[0])+c*x[1], c*x[0]
		},
	}
	nlptest.Seeds(t, seeds, func(t *testing.T, random *rand.Rand) {
		p, step, gradient := nlptest.NewProblem(nlptest.Normal(random, 2), wavy), nlptest.Normal(random, 2), make([]float64, 2)
		p.Lower[1], p.Upper[1] = p.Start[1]-0.3, p.Start[1]+0.3
		wavy.Gradient(p.Start, gradient)
		floats.Scale(math.Copysign(math.Exp(3*random.NormFloat64()), -floats.Dot(gradient, step)), step)
		l := newLine(t, p, step)
		if result, y := l.run(t), l.search.Point.X[1]; result.After >= result.Before || y < p.Lower[1] || y > p.Upper[1] {
			t.Errorf("the search ends at %v, with %+v", l.search.Point.X, result)
		}
	})
}

func TestAFullStepLandsExactlyOnTheBoundThatItHolds(t *testing.T) {
	p := parabola()
	p.Lower[0] = 0.3
	l := newLine(t, p, []float64{-0.7}) // 1 − 0.7 rounds to more than 0.3
	l.request.Direction.Active[0] = nlp.Lower
	l.run(t)
	testkit.Equal(t, l.search.Point.X[0], 0.3)
}

func TestAStepIsStretchedNoFurtherThanTheNextConstraint(t *testing.T) {
	p := nlptest.NewProblem([]float64{0}, nlptest.Linear(-1), nlptest.Constraint{Function: nlptest.Linear(2), Lower: math.Inf(-1), Upper: 3})
	l := newLine(t, p, []float64{0.5}, 0)
	l.At.WorkingSet[1] = nlp.Inactive
	l.run(t)
	nlptest.Near(t, "end", l.search.Point.X, []float64{1.5}, rounding)
}

func TestADirectionThatDoesNotDescendIsNotTried(t *testing.T) {
	for _, step := range []float64{1, 0, math.NaN()} {
		l := newLine(t, parabola(), []float64{step})
		testkit.Equal(t, l.run(t).Length, 0)
		testkit.Equal(t, len(l.search.Trials), 0)
	}
}

func TestAWrongGradientNeverEarnsARiseBeyondTheNoise(t *testing.T) {
	l := newLine(t, oneVariable(1, nlp.Square, func(x float64) float64 { return -2 * x }), []float64{1})
	if result := l.run(t); result.Length != 0 || len(l.search.Trials) > 50 {
		t.Errorf("after %d trials: %+v", len(l.search.Trials), result)
	}
}

func TestAStepBelowTheRoundingOfTheMeritIsTakenOnTheWordOfTheGradient(t *testing.T) {
	rounded := func(x float64) float64 { return 1e9 + x*x + 1e-6*(1-x/1e-4) } // a few ulps higher at the minimum
	l := newLine(t, oneVariable(1e-4, rounded, func(x float64) float64 { return 2 * x }), []float64{-1e-4})
	testkit.Equal(t, l.run(t).Length, 1)
}

func TestTheSearchBacksAwayFromUndefinedValuesAndSlopes(t *testing.T) {
	for name, c := range map[string]struct {
		value, slope func(float64) float64
		step         float64
	}{
		"value": {func(x float64) float64 { return 4*x - math.Log(x) }, func(x float64) float64 { return 4 - 1/x }, -3},
		"slope": {math.Sqrt, func(x float64) float64 { return 0.5 / math.Sqrt(x) }, -1},
	} {
		l := newLine(t, oneVariable(1, c.value, c.slope), []float64{c.step})
		if result := l.run(t); result.Length == 0 || result.Undefined == 0 || l.search.Trials[0].Outcome != linesearch.Undefined {
			t.Errorf("undefined %s: %+v after %+v", name, result, l.search.Trials)
		}
	}
}

func TestTheSecondOrderCorrectionOvercomesTheMaratosEffect(t *testing.T) {
	const angle = 0.01
	l := circle(t, angle)
	result := l.run(t)
	testkit.Equal(t, l.search.Trials[0].Outcome, linesearch.TooHigh)
	testkit.Equal(t, result.Length, 1)
	testkit.Equal(t, result.Corrected, true)
	nlptest.Near(t, "end", l.search.Point.X, []float64{1, 0}, angle*angle)

	l = circle(t, angle)
	l.refuse = true
	if result := l.run(t); result.Corrected || result.Length == 0 || result.Length > 0.5 {
		t.Errorf("without a correction: %+v", result)
	}
}

func TestAShortenedStepStaysOnTheCorrectedArc(t *testing.T) {
	l := circle(t, 0.1)
	d := l.request.Direction
	floats.Scale(1/d.Length, d.Step)
	d.Length, l.request.DirectionalDerivative = 1, l.request.Merit.PredictedChange(&l.At, d.Step)
	result := l.run(t)
	// Along the tangent, the violation would be σ².
	if violation := math.Abs(l.search.Point.C[0] - 1); !result.Corrected || result.Cuts == 0 || violation > nlp.Square(result.Length)/2 {
		t.Errorf("the violation is %g after %+v", violation, result)
	}
}

func TestNoStepPassesTheLargestInfeasibility(t *testing.T) {
	const most = 1e-4
	l := circle(t, 1)
	l.refuse, l.request.MaxInfeasibility = true, most
	result := l.run(t)
	testkit.Equal(t, l.search.Trials[0].Outcome, linesearch.Strayed)
	if violation := math.Abs(l.search.Point.C[0] - 1); result.Length == 0 || violation > most {
		t.Errorf("the violation is %g after %+v", violation, result)
	}
}

func TestACancelledSearchCallsNoFunction(t *testing.T) {
	l := newLine(t, parabola(), []float64{-1})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	l.Evaluator.Context, l.Evaluator.Counts = ctx, nlp.Counts{}
	testkit.Equal(t, l.run(t).Length, 0)
	testkit.Equal(t, l.Evaluator.Counts, nlp.Counts{})
}

func TestASearchAllocatesNothing(t *testing.T) {
	l := circle(t, 1)
	l.search.Record = false
	testkit.Equal(t, testing.AllocsPerRun(5, func() { l.search.Run(l.request) }), 0)
}
