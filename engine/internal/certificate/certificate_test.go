package certificate_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine/internal/certificate"
	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/kkt"
	"github.com/minconnlp/minconnlp-tui/engine/internal/linesearch"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlptest"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

// polynomial is a sum of terms c·xⁱ·yʲ, each given as {c, i, j}.
type polynomial [][3]float64

// derivative returns the value at x after so many differentiations by each variable.
func (p polynomial) derivative(x []float64, orders [2]int) (sum float64) {
	for _, term := range p {
		value := term[0]
		for j, order := range orders {
			power := term[1+j]
			for range order {
				value, power = value*power, max(power-1, 0)
			}
			value *= math.Pow(x[j], power)
		}
		sum += value
	}
	return sum
}

// model has an objective, and then its constraints.
type model []polynomial

func (m model) Values(x, constraints []float64) float64 {
	for i, p := range m[1:] {
		constraints[i] = p.derivative(x, [2]int{})
	}
	return m[0].derivative(x, [2]int{})
}

func (m model) Gradients(x, objective, jacobian []float64) {
	var all []float64
	for _, p := range m {
		all = append(all, p.derivative(x, [2]int{1, 0}), p.derivative(x, [2]int{0, 1}))
	}
	copy(objective, all)
	copy(jacobian, all[2:])
}

func (m model) Hessian(x []float64, weight float64, multipliers []float64, add func(i, j int, value float64)) {
	for k, factor := range slices.Concat([]float64{weight}, multipliers) {
		add(0, 0, factor*m[k].derivative(x, [2]int{2, 0}))
		add(1, 0, factor*m[k].derivative(x, [2]int{1, 1}))
		add(1, 1, factor*m[k].derivative(x, [2]int{0, 2}))
	}
}

// requestAt asks about a point at the end of a solve that has covered a range of 1 in the
// objective and in each variable. The constraints are equalities with 0.
func requestAt(t *testing.T, m model, withHessian bool, x []float64, multipliers ...float64) *certificate.Request {
	p := nlptest.NewProblem(x, nlp.Function{}, make([]nlptest.Constraint, len(m)-1)...)
	p.NewModel = func() nlp.Model {
		if withHessian {
			return m
		}
		return struct{ nlp.Model }{m}
	}
	f, pool := nlptest.Evaluated(t, p), new(dense.Pool)
	f.At.Assign(p, slices.Concat([]float64{0, 0}, multipliers), f.At.WorkingSet)
	f.Scaling.Lowest, f.Scaling.Highest = f.At.F, f.At.F+1
	nlp.Fill(f.Scaling.Travel, 1)
	f.Scaling.Measure(&f.At)
	r := &certificate.Request{
		Candidate: kkt.Candidate{At: &f.At, Scaling: &f.Scaling, Direction: new(subproblem.Direction), Options: &f.Options, Evaluator: &f.Evaluator, Scratch: make([]float64, p.N)},
		Merit:     linesearch.Merit{Problem: p, Scaling: &f.Scaling, Weights: slices.Repeat([]float64{1}, p.M)},
		Search:    new(linesearch.Search), Standard: kkt.Strict(&f.Options), Stationary: true,
	}
	r.Direction.Init(p, pool)
	r.Search.Init(p, &f.Options, &f.Evaluator, nil, pool)
	return r
}

func withAndWithoutHessian(t *testing.T, name string, test func(t *testing.T, withHessian bool)) {
	t.Run(name+", with a Hessian", func(t *testing.T) { test(t, true) })
	t.Run(name+", without", func(t *testing.T) { test(t, false) })
}

var (
	origin = []float64{0, 0}
	bowl   = polynomial{{1, 2, 0}, {1, 0, 2}}
	saddle = polynomial{{1, 2, 0}, {-1, 0, 2}}
	height = polynomial{{1, 0, 1}}
	circle = polynomial{{1, 2, 0}, {1, 0, 2}, {-1, 0, 0}}
)

func TestMinimaPass(t *testing.T) {
	for _, c := range []struct {
		name           string
		model          model
		x, multipliers []float64
	}{
		{"a bowl", model{bowl}, origin, nil},
		{"a quartic", model{{{1, 4, 0}, {1, 0, 4}}}, origin, nil},
		{"a level trough", model{{{1, 2, 0}, {-2, 1, 1}, {1, 0, 2}}}, []float64{1, 1}, nil},
		{"a saddle whose way down is barred", model{saddle, height}, origin, []float64{0}},
		{"the bottom of a circle", model{height, circle}, []float64{0, -1}, []float64{-0.5}},
	} {
		withAndWithoutHessian(t, c.name, func(t *testing.T, withHessian bool) {
			found := certificate.Examine(requestAt(t, c.model, withHessian, c.x, c.multipliers...))
			testkit.Equal(t, found.Verdict, certificate.Minimum)
			testkit.Equal(t, found.Partial, false)
		})
	}
}

func TestOtherStationaryPointsAreLeftForLowerOnes(t *testing.T) {
	for _, c := range []struct {
		name           string
		model          model
		x, multipliers []float64
		verdict        certificate.Verdict // with a Hessian
	}{
		{"a saddle", model{saddle}, origin, nil, certificate.Saddle},
		{"a saddle across the axes", model{{{1, 1, 1}}}, origin, nil, certificate.Saddle},
		{"a saddle on a constant", model{append(polynomial{{1e9, 0, 0}}, saddle...)}, origin, nil, certificate.Saddle},
		{"a saddle that is gentle one way", model{{{1, 2, 0}, {-1e-16, 0, 2}}}, origin, nil, certificate.Saddle},
		{"the top of a circle", model{height, circle}, []float64{0, 1}, []float64{0.5}, certificate.Saddle},
		{"an inflection", model{{{1, 2, 0}, {1, 0, 3}}}, origin, nil, certificate.Plateau},
		{"just before an inflection", model{{{1, 2, 0}, {1, 0, 3}}}, []float64{0, 1e-9}, nil, certificate.Plateau},
		{"a flat maximum", model{{{-1, 4, 0}, {-1, 0, 4}}}, origin, nil, certificate.Plateau},
		{"a faint slope", model{{{1, 2, 0}, {1e-12, 0, 1}, {1, 0, 0}}}, origin, nil, certificate.Slope},
	} {
		withAndWithoutHessian(t, c.name, func(t *testing.T, withHessian bool) {
			r := requestAt(t, c.model, withHessian, c.x, c.multipliers...)
			verdict, lower := certificate.Examine(r).Verdict, r.Search.Point
			if verdict < certificate.Slope || withHessian && verdict != c.verdict {
				t.Fatalf("the verdict is %d, not %d", verdict, c.verdict)
			}
			if value := c.model.Values(lower.X, lower.C); !(value < r.At.F) {
				t.Errorf("the objective at %v is %g, and was %g", lower.X, value, r.At.F)
			}
			nlptest.Near(t, "the constraints there", lower.C, r.At.C, 1e-3)
		})
	}
}

func TestPointShortOfAMinimumIsToldWhatIsLeft(t *testing.T) {
	for name, constant := range map[string]float64{"no constant": 0, "a constant": 1e6} {
		withAndWithoutHessian(t, name, func(t *testing.T, withHessian bool) {
			found := certificate.Examine(requestAt(t, model{append(polynomial{{constant, 0, 0}}, bowl...)}, withHessian, []float64{0.01, -0.03}))
			testkit.Equal(t, found.Verdict, map[bool]certificate.Verdict{true: certificate.Unfinished, false: certificate.Slope}[withHessian])
			nlptest.Close(t, "the gain over its true value", found.Remainder.Gain.Value/1e-3, 1, 0.01)
			nlptest.Close(t, "the largest move over its true value", found.Remainder.Distance/0.03, 1, 0.01)
			testkit.Equal(t, found.Remainder.Variable, 1)
			testkit.Equal(t, found.Near, false)
		})
	}
}

func TestVertexNeedsMultipliersOfTheRightSign(t *testing.T) {
	for slope, vertex := range map[float64]bool{1: true, -1: false} {
		r := requestAt(t, model{{{1, 1, 0}, {slope, 0, 1}, {-1, 2, 0}}}, true, origin)
		clear(r.At.Lower)
		r.At.Assign(r.At.Problem, r.At.Gradient, nlp.WorkingSet{nlp.Lower, nlp.Lower})
		r.Direction.Active, r.Negligible = r.At.WorkingSet, true
		verdict := certificate.Examine(r).Verdict
		testkit.Equal(t, verdict == certificate.Vertex, vertex)
		testkit.Equal(t, verdict.Passed(), vertex)
	}
}

// xy is least at the corner of the positive quadrant, and −xy is greatest there.
func TestBoundsWithoutMultipliersBarOnlyOneWay(t *testing.T) {
	withAndWithoutHessian(t, "a corner", func(t *testing.T, withHessian bool) {
		for _, sign := range []float64{1, -1} {
			r := requestAt(t, model{{{sign, 1, 1}}}, withHessian, origin)
			clear(r.At.Lower)
			testkit.Equal(t, certificate.Examine(r).Verdict.Passed(), sign > 0)
		}
	})
}

// At the origin, the equation 1 ± x² + y² = 0 has a least violation, or a saddle of it.
func TestViolationIsTestedInTheFeasibilityPhase(t *testing.T) {
	withAndWithoutHessian(t, "one equation", func(t *testing.T, withHessian bool) {
		for _, sign := range []float64{1, -1} {
			r := requestAt(t, model{height, {{1, 0, 0}, {sign, 2, 0}, {1, 0, 2}}}, withHessian, origin, -1)
			r.Feasibility, r.Merit.Feasibility, r.Merit.Quadratic, r.Standard = true, true, 1, kkt.Standard{Gain: 0.01}
			r.Direction.Slacks, r.Direction.Elastic[0] = []int{0}, true
			verdict := certificate.Examine(r).Verdict
			testkit.Equal(t, verdict.Passed(), sign > 0)
			testkit.Equal(t, verdict >= certificate.Slope && math.Abs(r.Search.Point.C[0]) < 1, sign < 0)
		}
	})
}

func TestInterruptedTestGrantsNothing(t *testing.T) {
	withAndWithoutHessian(t, "a saddle", func(t *testing.T, withHessian bool) {
		r := requestAt(t, model{saddle}, withHessian, origin)
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		r.Evaluator.Context = ctx
		testkit.Equal(t, certificate.Examine(r).Verdict, certificate.Unknown)
	})
}
