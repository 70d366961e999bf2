package problems_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/interp"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

// objective is a formula of the vector x, and of s for x[1].
type objective struct {
	formula string
	engine.HessianEvaluator
}

func objectiveOf(t *testing.T, formula string, size int) objective {
	t.Helper()
	p := compile(t, source(fmt.Sprintf("minimize = '%s'\nvariables.x.size = %d\ndefine.s = 'x[1]'", formula, size)))
	return objective{formula, p.Model.NewEvaluator().(engine.HessianEvaluator)}
}

func (o objective) value(x ...float64) float64 { return o.Values(x, nil) }

func (o objective) gradient(x []float64) []float64 {
	gradient := make([]float64, len(x))
	o.Gradients(x, gradient, nil)
	return gradient
}

// slopeOf returns the central difference of fourth order, and a bound on its rounding error.
func slopeOf(f func(x []float64) float64, x []float64, j int, step float64) (slope, noise float64) {
	step = x[j] + step - x[j]
	for k, weight := range []float64{1, -8, 0, 8, -1} {
		moved := slices.Clone(x)
		moved[j] += float64(k-2) * step
		term := weight * f(moved) / (12 * step)
		slope, noise = slope+term, noise+1e-14*math.Abs(term)
	}
	return slope, noise
}

// checkDerivatives compares both orders with differences, relative to their own size, however small.
func (o objective) checkDerivatives(t *testing.T, step float64, x ...float64) {
	t.Helper()
	hessian := make([]float64, len(x)*len(x))
	o.Hessian(x, 1, nil, func(i, j int, v float64) {
		if hessian[i*len(x)+j] += v; i != j {
			hessian[j*len(x)+i] += v
		}
	})
	check := func(what string, got float64, f func([]float64) float64, j int) {
		t.Helper()
		if want, noise := slopeOf(f, x, j, step); !(math.Abs(got-want) <= 1e-7*math.Abs(want)+noise) {
			t.Errorf("%s at %v: the %s in x[%d] is %g, and by differences %g", o.formula, x, what, j+1, got, want)
		}
	}
	for j := range x {
		check("slope", o.gradient(x)[j], func(x []float64) float64 { return o.value(x...) }, j)
		for i := range x {
			check("curvature", hessian[i*len(x)+j], func(x []float64) float64 { return o.gradient(x)[i] }, j)
		}
	}
}

func TestSpecialFunctionsHaveTheirDerivativesInTheirTailsToo(t *testing.T) {
	normal := [][2]float64{{-37, 1e-4}, {-8, 1e-3}, {-1, 1e-3}, {0, 1e-3}, {0.3, 1e-3}, {8, 1e-3}, {37, 1e-4}}
	gamma := [][2]float64{
		{-150.5, 1e-4}, {-20.3, 1e-4}, {-1 - 0x1p-20, 0x1p-30}, {-0.5, 1e-3}, {-1e-9, 1e-12}, {1e-100, 1e-103},
		{0.5, 1e-3}, {1.4, 1e-3}, {11.999, 1e-3}, {12, 1e-3}, {170, 1e-3},
	}
	for name, points := range map[string][][2]float64{ // each with its step
		"log1p":   {{-1 + 0x1p-30, 0x1p-40}, {-0.5, 1e-3}, {0, 1e-3}, {1e-20, 1e-4}, {1e100, 1e97}},
		"expm1":   {{-700, 1e-3}, {-40, 1e-3}, {0, 1e-3}, {1e-20, 1e-4}, {700, 1e-3}},
		"erfc":    {{-26, 1e-4}, {-1, 1e-3}, {0, 1e-3}, {6, 1e-4}, {26, 1e-4}},
		"normcdf": normal, "normpdf": normal, "gamma": gamma,
		"lgamma": append(gamma, [2]float64{1e8, 1e5}, [2]float64{1e150, 1e147}),
		"sign":   {{-1e-200, 1e-203}, {1e200, 1e197}},
	} {
		f := objectiveOf(t, name+"(s)", 1)
		for _, p := range points {
			f.checkDerivatives(t, p[1], p[0])
		}
	}
	for _, size := range []float64{1e-200, 1, 1e200} { // whose squares are out of range
		objectiveOf(t, "hypot(s, x[2])", 2).checkDerivatives(t, 1e-3*size, 3*size, -4*size)
	}
	objectiveOf(t, "log(normcdf(s))", 1).checkDerivatives(t, 1e-2, -25)
}

// Where a function levels off, its differences are lost in rounding, but those of its mirror image are not.
func TestSlopesAreExactWhereValuesLevelOff(t *testing.T) {
	for formula, mirror := range map[string]string{"normcdf(s)": "-normcdf(-s)", "erfc(-s)": "-erfc(s)", "expm1(-s)": "exp(-s)"} {
		for _, x := range [][]float64{{9}, {25}} {
			got, want := objectiveOf(t, formula, 1).gradient(x)[0], objectiveOf(t, mirror, 1).gradient(x)[0]
			if want == 0 || !near(got/want, 1) {
				t.Errorf("the slope of %s at %v is %g, not %g", formula, x, got, want)
			}
		}
	}
}

func TestSpecialFunctionsHaveTheirValues(t *testing.T) {
	nan := math.NaN()
	for _, c := range []struct {
		formula string
		x, want float64
	}{
		{"log1p(s)", 1e-20, 1e-20}, {"expm1(s)", -1e-20, -1e-20}, {"erfc(s)", 10, 2.088487583762545e-45},
		{"normcdf(s)", -10, 7.619853024160526e-24}, {"normcdf(s)", 1.959963984540054, 0.975}, {"normpdf(s)", 0, 0.3989422804014327},
		{"gamma(s)", 6, 120}, {"gamma(s)", -0.5, -2 * math.SqrtPi}, {"lgamma(s)", -0.5, math.Log(2 * math.SqrtPi)},
		{"hypot(s, 4e300)", 3e300, 5e300}, {"sign(s)", -1e-300, -1}, {"1 + sign(s)", 0, 1},
		{"log1p(s)", -1, nan}, {"gamma(s)", 0, nan}, {"gamma(s)", -2, nan}, {"lgamma(s)", 0, nan}, {"sign(log(s))", -1, nan},
		{"hypot(log(s), exp(-800*s))", -1, nan}, {"spline(log(s), [1, 2], [1, 2])", -1, nan},
	} {
		if got := objectiveOf(t, c.formula, 1).value(c.x); math.IsNaN(got) != math.IsNaN(c.want) || math.Abs(got/c.want-1) > 1e-12 {
			t.Errorf("%s at %g is %g, not %g", c.formula, c.x, got, c.want)
		}
	}
}

func TestFunctionsOfListsHaveTheirValuesAndDerivatives(t *testing.T) {
	x := []float64{2, -3, 6}
	for formula, want := range map[string]float64{
		"dot(x, x^2)": 197, "norm(x)": 7, "norm(x, 3)": math.Cbrt(251), "norm(x, 1) * norm(x, inf)": 66, "mean(x)^2": 25.0 / 9,
		"std(x)": math.Sqrt(61.0 / 3), "prod(linspace(s, x[3], 3))": 48, "x[1..2] @ [[1, 2, 3], [4, 5, 6]] @ x": -59,
		"(transpose([x, x^2]) @ [x, 2*x])[2, 3]": 90, "sum(x > 0 ? log(x) : x^2)": math.Log(12) + 9, "sum(max(x - 1, 0)^2)": 26,
		"interp(1.5, [1, 2, 4], x)^2": 0.25, "spline(3, [1, 2, 4], x^2)": 20.375,
	} {
		f := objectiveOf(t, formula, 3)
		if got := f.value(x...); !near(got, want) {
			t.Errorf("%s is %v, not %v", formula, got, want)
		}
		f.checkDerivatives(t, 1e-3, x...)
	}
}

func TestInterpolationAgreesWithGonumAndGoesOnStraight(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	xs, ys := []float64{-1}, []float64{0.5}
	for k := range 8 {
		xs, ys = append(xs, xs[k]+0.2+random.Float64()), append(ys, random.NormFloat64())
	}
	list := func(v []float64) string { return strings.ReplaceAll(fmt.Sprint(v), " ", ", ") }
	for name, reference := range map[string]interp.FittablePredictor{"interp": &interp.PiecewiseLinear{}, "spline": &interp.NaturalCubic{}} {
		testkit.NoError(t, reference.Fit(xs, ys))
		f := objectiveOf(t, fmt.Sprintf("%s(s, %s, %s)", name, list(xs), list(ys)), 1)
		for k := range len(xs) - 1 {
			for _, x := range []float64{xs[k], xs[k] + 0.1, xs[k+1]} {
				fixed := objectiveOf(t, fmt.Sprintf("%s(%v, %s, %s)", name, x, list(xs), list(ys)), 1)
				if want := reference.Predict(x); !near(f.value(x), want) || !near(fixed.value(0), want) {
					t.Errorf("%s at %g is %g and %g, not %g", name, x, f.value(x), fixed.value(0), want)
				}
			}
			f.checkDerivatives(t, 1e-3, xs[k]+0.1)
		}
		for end, outwards := range map[float64]float64{xs[0]: -1, xs[len(xs)-1]: 1} {
			far, slope := end+1e6*outwards, f.gradient([]float64{end - 1e-9*outwards})[0]
			if got := (f.value(far) - f.value(end)) / (far - end); math.Abs(got-slope) > 1e-9 {
				t.Errorf("%s goes on from %g with the slope %g, not %g", name, end, got, slope)
			}
			f.checkDerivatives(t, 1, far)
		}
	}
	testkit.Equal(t, objectiveOf(t, "interp(s, [4, 2, 1], [0, 10, 30])", 1).value(1.5), 20)
}
