package engine_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/problems"
)

// wrongEntriesOf returns the entries that the checker faults, as constraint/variable.
func wrongEntriesOf(t *testing.T, problem engine.Problem, points ...[]float64) string {
	t.Helper()
	err := engine.CheckGradients(problem, points...)
	wrong, is := errors.AsType[*engine.GradientError](err)
	if !is {
		testkit.NoError(t, err)
		return "[]"
	}
	var entries []string
	for _, entry := range wrong.Entries {
		entries = append(entries, fmt.Sprintf("%d/%d", entry.Constraint, entry.Variable))
	}
	return fmt.Sprint(entries)
}

func curveWithSlope(v engine.Variable, f, slope func(float64) float64) engine.Problem {
	return engine.Problem{
		Variables: []engine.Variable{v},
		Objective: func(x []float64) float64 { return f(x[0]) },
		Gradient:  func(x, grad []float64) { grad[0] = slope(x[0]) },
	}
}

func TestCheckGradientsNamesExactlyThePlantedMistake(t *testing.T) {
	const n, m = 4, 3
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 3))
		magnitude := func() float64 { return math.Pow(10, 16*random.Float64()-8) }
		problem := engine.Problem{Maximize: seed%2 == 0}
		var units [n]float64
		for j := range units {
			units[j] = magnitude()
			v := engine.Variable{Start: units[j] * (0.5 + random.Float64())}
			v.Bounds = []engine.Limits{{}, engine.AtLeast(v.Start), engine.AtMost(v.Start)}[random.IntN(3)]
			problem.Variables = append(problem.Variables, v)
		}
		wrongRow, wrongColumn, factor := random.IntN(m+1)-1, random.IntN(n), 1.0
		for row := -1; row < m; row++ {
			size, rate := magnitude(), 0.3+random.Float64()
			value := func(x []float64) float64 {
				sum := 0.0
				for j := range x {
					sum += rate * x[j] / units[j]
				}
				return size * math.Exp(sum)
			}
			gradient := func(x, grad []float64) {
				for j := range x {
					if grad[j] = value(x) * rate / units[j]; row == wrongRow && j == wrongColumn {
						grad[j] *= factor
					}
				}
			}
			if row < 0 {
				problem.Objective, problem.Gradient = value, gradient
			} else {
				problem.Constraints = append(problem.Constraints, engine.Constraint{Func: value, Gradient: gradient, Limits: engine.AtLeast(0)})
			}
		}
		testkit.Equal(t, wrongEntriesOf(t, problem), "[]")
		factor = []float64{-1, 0, 2, 1.001, math.NaN()}[seed%5]
		testkit.Equal(t, wrongEntriesOf(t, problem), fmt.Sprintf("[%d/%d]", wrongRow, wrongColumn))
	}
}

func TestCheckGradientsRaisesNoFalseAlarm(t *testing.T) {
	fromZero := engine.AtLeast(0)
	for name, problem := range map[string]engine.Problem{
		"at a kink":     curveWithSlope(engine.Variable{}, math.Abs, func(x float64) float64 { return math.Copysign(1, x) }),
		"at a flat":     curveWithSlope(engine.Variable{}, func(x float64) float64 { return x * x * x }, func(x float64) float64 { return 3 * x * x }),
		"a huge offset": curveWithSlope(engine.Variable{Start: 1}, func(x float64) float64 { return 1e15 + x }, func(float64) float64 { return 1 }),
		"fast waves": curveWithSlope(engine.Variable{Start: 1}, func(x float64) float64 { return math.Sin(1e4 * x) },
			func(x float64) float64 { return 1e4 * math.Cos(1e4*x) }),
		"an infinite slope": curveWithSlope(engine.Variable{Bounds: fromZero}, math.Sqrt, func(x float64) float64 { return 0.5 / math.Sqrt(x) }),
		"a trace beside another": curveWithSlope(engine.Variable{Bounds: fromZero}, func(x float64) float64 { return x * math.Log(x+1e-12) },
			func(x float64) float64 { return math.Log(x+1e-12) + x/(x+1e-12) }),
		"a trace": curveWithSlope(engine.Variable{Start: 1e-12, Bounds: fromZero, Scale: 1}, math.Log, func(x float64) float64 { return 1 / x }),
	} {
		if got := wrongEntriesOf(t, problem); got != "[]" {
			t.Errorf("%s: %v", name, engine.CheckGradients(problem))
		}
	}
	for k := range 300 {
		start := engine.Variable{Start: 0.1 + float64(k)/97}
		for name, f := range map[string]func(float64) float64{
			"single precision": func(x float64) float64 { return float64(float32(math.Sin(x))) },
			"six decimals":     func(x float64) float64 { return math.Round(1e6*math.Sin(x)) / 1e6 },
			"jitter":           func(x float64) float64 { return math.Sin(x) + 1e-8*jitter([]float64{x, 0}) },
		} {
			if err := engine.CheckGradients(curveWithSlope(start, f, math.Cos)); err != nil {
				t.Errorf("%s from %g: %v", name, start.Start, err)
			}
		}
	}
	for _, entry := range problems.Gallery() {
		if entry.Variables <= 20 && entry.Name != "bad-start" {
			testkit.Equal(t, entry.Name+wrongEntriesOf(t, compiledFrom(t, entry.Name).Problem), entry.Name+"[]")
		}
	}
}

func TestCheckGradientsLooksBeyondARoundStart(t *testing.T) {
	problem := curveWithSlope(engine.Variable{}, func(x float64) float64 { return x * x }, func(x float64) float64 { return x })
	testkit.Equal(t, wrongEntriesOf(t, problem, []float64{0}), "[]")
	testkit.Equal(t, wrongEntriesOf(t, problem), "[-1/0]")
}

func TestCheckGradientsSpeaksInTheUsersNamesAndSigns(t *testing.T) {
	problem := curveWithSlope(engine.Variable{Name: "price"}, func(x float64) float64 { return x * x }, func(x float64) float64 { return x })
	problem.Maximize = true
	problem.Constraints = []engine.Constraint{{Func: func(x []float64) float64 { return x[0] }, Limits: engine.AtMost(9)}}
	testkit.ErrorContains(t, engine.CheckGradients(problem, []float64{3}),
		"1 gradient entry is wrong", "the objective along price, the gradient gives 3 but differences give 6")
}

func TestCheckGradientsStaysWithinTheBounds(t *testing.T) {
	for _, start := range []float64{1, 1.0004, 1.001} {
		testkit.NoError(t, engine.CheckGradients(curveWithSlope(engine.Variable{Start: start, Bounds: engine.Between(1, 1.001)}, func(x float64) float64 {
			if x < 1 || x > 1.001 {
				t.Errorf("evaluated at %v", x)
			}
			return math.Exp(x)
		}, math.Exp)))
	}
}

func TestCheckGradientsRefusesWhatItCannotCheck(t *testing.T) {
	problem := curveWithSlope(engine.Variable{Name: "t", Start: 1, Bounds: engine.AtMost(5)}, math.Log, func(float64) float64 { panic("unwritten") })
	testkit.ErrorContains(t, engine.CheckGradients(engine.Problem{}), "no variables")
	testkit.ErrorContains(t, engine.CheckGradients(problem, []float64{1, 2}), "2 values")
	testkit.ErrorContains(t, engine.CheckGradients(problem, []float64{6}), "t = 6", "bounds")
	testkit.ErrorContains(t, engine.CheckGradients(problem, []float64{-1}), "The objective has no value")
	testkit.ErrorContains(t, engine.CheckGradients(problem), "panicked: unwritten")
}
