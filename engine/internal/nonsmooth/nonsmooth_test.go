package nonsmooth_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlptest"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nonsmooth"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

// of returns a function of two variables, given its value and slopes.
func of(f func(x, y float64) (value, dx, dy float64)) nlp.Function {
	return nlp.Function{
		Value:    func(x []float64) float64 { v, _, _ := f(x[0], x[1]); return v },
		Gradient: func(x, g []float64) { _, g[0], g[1] = f(x[0], x[1]) },
	}
}

// sign is the slope of abs, which is 1 at 0.
func sign(v float64) float64 {
	if v < 0 {
		return -1
	}
	return 1
}

func distanceFrom(a, b float64) nlp.Function {
	return of(func(x, y float64) (float64, float64, float64) {
		return (x-a)*(x-a) + (y-b)*(y-b), 2 * (x - a), 2 * (y - b)
	})
}

var (
	diamond = of(func(x, y float64) (float64, float64, float64) { return math.Abs(x) + math.Abs(y), sign(x), sign(y) })
	vee     = of(func(x, y float64) (float64, float64, float64) { return y - math.Abs(x), -sign(x), 1 })
)

func request(f *nlptest.Fixture) *nonsmooth.Request {
	return &nonsmooth.Request{
		At: &f.At, Feasible: f.At.TotalViolation(f.At.C) <= f.Options.ViolationBound,
		Sizes: f.Scaling.Variable, Evaluator: &f.Evaluator, Options: &f.Options,
	}
}

// follow goes to each better point, and returns the first finding that has none.
func follow(t *testing.T, f *nlptest.Fixture) nonsmooth.Finding {
	t.Helper()
	for range 10 {
		found := nonsmooth.Examine(request(f))
		if found.Verdict != nonsmooth.Improved {
			return found
		}
		f.MoveTo(t, found.Point.X)
	}
	t.Fatal("the improvements do not end")
	return nonsmooth.Finding{}
}

func TestSmoothFunctionsCostAFewGradients(t *testing.T) {
	valley := of(func(x, y float64) (float64, float64, float64) {
		return 100*nlp.Square(y-x*x) + nlp.Square(1-x), -400*x*(y-x*x) - 2*(1-x), 200 * (y - x*x)
	})
	quartic := of(func(x, y float64) (float64, float64, float64) { return x*x*x*x + y, 4 * x * x * x, 1 })
	for _, p := range []*nlp.Problem{
		nlptest.NewProblem([]float64{1, 1}, valley), nlptest.NewProblem([]float64{-1.2, 1}, valley),
		nlptest.NewProblem([]float64{0, 0}, quartic), nlptest.NewProblem([]float64{1, 2}, diamond),
	} {
		f := nlptest.Evaluated(t, p)
		r := request(f)
		r.Step = []float64{1e-4, 0}
		testkit.Equal(t, nonsmooth.Examine(r).Verdict, nonsmooth.Smooth)
		testkit.Equal(t, nonsmooth.BendsDown(r), false)
		testkit.Equal(t, f.Evaluator.Counts.Gradient, 1+4)
	}
}

func TestAMinimumAtAKinkHasItsMultipliers(t *testing.T) {
	p := nlptest.NewProblem([]float64{0, 3}, distanceFrom(4, 1), nlptest.Constraint{Function: diamond, Lower: math.Inf(-1), Upper: 1})
	f := nlptest.Evaluated(t, p)
	found := follow(t, f)
	testkit.Equal(t, found.Verdict, nonsmooth.Minimum)
	testkit.Equal(t, found.Row, 0)
	nlptest.Near(t, "x", f.At.X, []float64{1, 0}, 1e-9)
	nlptest.Near(t, "multipliers", found.Duals.Multipliers, []float64{0, 0, -6}, 1e-4)
	testkit.Equal(t, found.Duals.WorkingSet[2], nlp.Upper)
}

func TestABoundHoldsAMinimumOnlyFromTheRightSide(t *testing.T) {
	ridge := of(func(x, y float64) (float64, float64, float64) {
		return 5*math.Abs(x-y) + x + 2*y, 5*sign(x-y) + 1, 2 - 5*sign(x-y)
	})
	p := nlptest.NewProblem([]float64{4, 4}, ridge)
	p.Lower[0], p.Upper[0] = 1, 4
	f := nlptest.Evaluated(t, p)
	found := follow(t, f)
	testkit.Equal(t, found.Verdict, nonsmooth.Minimum)
	nlptest.Near(t, "x", f.At.X, []float64{1, 1}, 1e-9)
	nlptest.Near(t, "multipliers", found.Duals.Multipliers, []float64{3, 0}, 1e-6)
}

// At each start zero is in the hull of the penalty function's gradients, or nearly.
func TestKinksThatAreNoMinimaAreLeft(t *testing.T) {
	origin := []float64{0, 0}
	for name, c := range map[string]struct {
		problem *nlp.Problem
		least   float64
	}{
		"concave": {nlptest.NewProblem(origin, of(func(x, y float64) (float64, float64, float64) {
			return math.Abs(x) - math.Abs(y) + y*y, sign(x), 2*y - sign(y)
		})), -0.25},
		"saddle along it": {nlptest.NewProblem(origin, of(func(x, y float64) (float64, float64, float64) {
			return math.Abs(x) + y*y*(y*y-2), sign(x), 4 * y * (y*y - 1)
		})), -1},
		"gentle slope along it": {nlptest.NewProblem(origin, of(func(x, y float64) (float64, float64, float64) {
			return math.Abs(x) + nlp.Square(y/1e9-1), sign(x), 2e-9 * (y/1e9 - 1)
		})), 0},
		"in an equality": {nlptest.NewProblem(origin, distanceFrom(-3, -1), nlptest.Constraint{Function: vee}), 8},
	} {
		t.Run(name, func(t *testing.T) {
			f := nlptest.Evaluated(t, c.problem)
			follow(t, f)
			nlptest.Close(t, "objective", f.At.F, c.least, 1e-7)
		})
	}
}

func TestOnlyAConcaveKinkBendsDown(t *testing.T) {
	flatSide := of(func(x, y float64) (float64, float64, float64) { return min(x, 0) + y*y, (1 - sign(x)) / 2, 2 * y })
	testkit.Equal(t, nonsmooth.BendsDown(request(nlptest.Evaluated(t, nlptest.NewProblem([]float64{0, 0}, flatSide)))), true)
	testkit.Equal(t, nonsmooth.BendsDown(request(nlptest.Evaluated(t, nlptest.NewProblem([]float64{0, 0}, diamond)))), false)
}

func TestNoMinimumIsClaimedWhereThereIsNone(t *testing.T) {
	origin := []float64{0, 0}
	step := of(func(x, y float64) (float64, float64, float64) { return math.Abs(x) + y - 5*sign(y), sign(x), 1 })
	f := nlptest.Evaluated(t, nlptest.NewProblem(origin, step))
	if verdict := nonsmooth.Examine(request(f)).Verdict; verdict == nonsmooth.Minimum {
		t.Error("gradients cannot show a minimum at a jump")
	}
	f = nlptest.Evaluated(t, nlptest.NewProblem(origin, distanceFrom(1, 1), nlptest.Constraint{Function: diamond, Lower: math.Inf(-1), Upper: -1}))
	testkit.Equal(t, nonsmooth.Examine(request(f)).Verdict, nonsmooth.Undecided)
}

func TestAStoppedSolveGetsNoVerdict(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	calls, objective := 0, diamond
	objective.Value = func(x []float64) float64 {
		if calls++; calls == 100 {
			cancel()
		}
		return diamond.Value(x)
	}
	f := nlptest.Evaluated(t, nlptest.NewProblem([]float64{0, 0}, objective))
	f.Evaluator.Context = ctx
	testkit.Equal(t, nonsmooth.Examine(request(f)).Verdict, nonsmooth.Undecided)
	testkit.Equal(t, calls, 100)
}

// deviations returns constant + unit·Σ|aᵀ(x - answer)/sizes - r| over random rows a. Each
// row comes three times, with r below, at and above zero, so the minimum is at the answer.
func deviations(random *rand.Rand, answer, sizes []float64, unit, constant float64) nlp.Function {
	rows := make([][]float64, 2*len(answer))
	for i := range rows {
		for range answer {
			rows[i] = append(rows[i], random.NormFloat64())
		}
	}
	evaluate := func(x, gradient []float64) (sum float64) {
		clear(gradient)
		for _, row := range rows {
			fitted := 0.0
			for j, a := range row {
				fitted += a * (x[j] - answer[j]) / sizes[j]
			}
			for _, r := range [3]float64{-2, 0, 1} {
				sum += math.Abs(fitted - r)
				for j := range gradient {
					gradient[j] += unit * sign(fitted-r) * row[j] / sizes[j]
				}
			}
		}
		return constant + unit*sum
	}
	return nlp.Function{Value: func(x []float64) float64 { return evaluate(x, nil) }, Gradient: func(x, g []float64) { evaluate(x, g) }}
}

// The solve's sizes are wrong by up to a factor of 1000. With finite differences the
// verdict may be missing, but not untrue.
func TestTheVerdictHoldsInAnyUnits(t *testing.T) {
	const seeds = 40
	differencedMinima := 0
	for seed := range uint64(seeds) {
		random := rand.New(rand.NewPCG(seed, 0))
		power := func(most int) float64 { return math.Pow10(random.IntN(2*most+1) - most) }
		n := 1 + random.IntN(6)
		answer, sizes, guesses := make([]float64, n), make([]float64, n), make([]float64, n)
		for j := range n {
			sizes[j] = power(6)
			answer[j] = sizes[j] * (random.NormFloat64() + 2000*float64(random.IntN(2)))
			guesses[j] = max(sizes[j]*power(3), math.Abs(answer[j]))
		}
		unit := power(6)
		objective := deviations(random, answer, sizes, unit, unit*1e8*float64(seed%2))
		start := slices.Clone(answer)
		for j := range start {
			start[j] += sizes[j] * random.NormFloat64()
		}
		for _, exact := range []bool{true, false} {
			if !exact {
				objective.Gradient = nil
			}
			f := nlptest.NewFixture(nlptest.NewProblem(start, objective))
			copy(f.Scaling.Variable, guesses)
			copy(f.Scaling.LeastSize, guesses)
			f.MoveTo(t, start)
			if !reachesMinimum(t, f, answer) {
				if exact {
					t.Errorf("seed %d: no verdict", seed)
				}
				continue
			}
			for j, x := range f.At.X {
				nlptest.Close(t, "scaled error", (x-answer[j])/sizes[j], 0, 1e-4)
			}
			if !exact {
				differencedMinima++
			}
		}
	}
	if differencedMinima == 0 {
		t.Error("finite differences never gave a verdict")
	}
}

// reachesMinimum begins most of the way to the answer, with a step that crosses the kinks there.
func reachesMinimum(t *testing.T, f *nlptest.Fixture, answer []float64) bool {
	t.Helper()
	near := slices.Clone(answer)
	for j, x := range f.At.X {
		near[j] += 1e-4 * (x - answer[j])
	}
	f.MoveTo(t, near)
	r := request(f)
	for j, x := range near {
		r.Step = append(r.Step, 2*(answer[j]-x))
	}
	if found := nonsmooth.Examine(r); found.Verdict == nonsmooth.Improved {
		f.MoveTo(t, found.Point.X)
	}
	return follow(t, f).Verdict == nonsmooth.Minimum
}
