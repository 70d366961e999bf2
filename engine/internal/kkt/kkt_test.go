package kkt_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/kkt"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlptest"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

var inf = math.Inf(1)

// candidateAt returns the point x of a problem with linear constraints, as reached from its start.
func candidateAt(t *testing.T, p *nlp.Problem, x ...float64) *kkt.Candidate {
	p.Linear = slices.Repeat([]bool{true}, p.M)
	f := nlptest.Evaluated(t, p)
	f.Scaling.Lowest, f.Scaling.Highest = f.At.F, f.At.F
	f.MoveTo(t, x)
	f.Scaling.Measure(&f.At)
	f.Scaling.ScaleRowsAfresh(f.At.C)
	c := &kkt.Candidate{At: &f.At, Scaling: &f.Scaling, Direction: new(subproblem.Direction), Options: &f.Options, Evaluator: &f.Evaluator, Scratch: make([]float64, p.N)}
	c.Direction.Init(p, new(dense.Pool))
	return c
}

func between(lower, upper float64, slopes ...float64) nlptest.Constraint {
	return nlptest.Constraint{Function: nlptest.Linear(slopes...), Lower: lower, Upper: upper}
}

func criterion(c *kkt.Candidate) int {
	measures := c.Measure()
	return c.Criterion(&measures)
}

func TestCriterionHoldsAtASolutionAndNotBesideIt(t *testing.T) {
	nlptest.Seeds(t, 40, func(t *testing.T, random *rand.Rand) {
		qp := nlptest.RandomQP(random)
		c := candidateAt(t, qp.Problem, qp.Solution...)
		c.At.Assign(qp.Problem, qp.Duals.Multipliers, qp.Duals.WorkingSet)
		testkit.Equal(t, criterion(c), 10)

		shift := nlptest.Normal(random, qp.N)
		floats.Scale(0.01, shift)
		c = candidateAt(t, qp.Problem, floats.AddTo(make([]float64, qp.N), qp.Solution, shift)...)
		c.At.Assign(qp.Problem, qp.Duals.Multipliers, qp.Duals.WorkingSet)
		nlptest.Close(t, "‖∇L‖", c.Measure().Stationarity.Value, floats.Norm(nlptest.Times(qp.Hessian, shift), 2), 1e-10)
		testkit.Equal(t, criterion(c), 0)
	})
}

func TestMultiplierOfTheWrongSignFailsTheCriteria(t *testing.T) {
	c := candidateAt(t, nlptest.NewProblem([]float64{3}, nlptest.Linear(-2), between(1, inf, 1)), 1)
	c.At.Assign(c.At.Problem, []float64{0, -2}, nlp.WorkingSet{nlp.Inactive, nlp.Lower})
	measures := c.Measure()
	nlptest.Near(t, "‖∇L‖ and ‖λ⁻‖", []float64{measures.Stationarity.Value, measures.Multipliers.Value}, []float64{0, 2}, 0)
	testkit.Equal(t, criterion(c), 0)
}

func TestViolationIsJudgedBesideItsTerms(t *testing.T) {
	for _, c := range []struct {
		name                 string
		unit, miss           float64 // of the equation unit·(x + y) = 2·unit, and of x
		feasible, toRounding bool
	}{
		{"small beside terms of 1", 1, 1e-9, true, true},
		{"large beside terms of 1", 1, 1e-4, false, false},
		{"tiny, but large beside its terms", 1e-10, 0.7, false, false},
		{"tiny, and small beside its terms", 1e-10, 1e-9, true, true},
		{"the rounding of huge terms", 1e12, 4 * nlp.Epsilon, false, true},
		{"more than their rounding", 1e12, 1e-9, false, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			p := nlptest.NewProblem([]float64{0, 0}, nlptest.Linear(0, 0), between(2*c.unit, 2*c.unit, c.unit, c.unit))
			point := candidateAt(t, p, 1+c.miss, 1)
			testkit.Equal(t, point.Feasible(), c.feasible)
			testkit.Equal(t, point.FeasibleToRounding(), c.toRounding)
		})
	}
}

// The objective is constant + weight·((x − origin)/unit − 1)², and the solve began at the origin.
func TestRemainderIsJudgedAlikeInAnyStatement(t *testing.T) {
	for _, c := range []struct{ constant, weight, origin, unit float64 }{
		{1, 1, 0, 1}, {1e-9, 1e-9, 0, 1}, {1e9, 1e9, 0, 1}, {1, 1, 0, 1e9}, {1e8, 1, 0, 1}, {1, 1, 1e6, 1},
	} {
		natural := func(x []float64) float64 { return (x[0]-c.origin)/c.unit - 1 }
		p := nlptest.NewProblem([]float64{c.origin}, nlp.Function{
			Value:    func(x []float64) float64 { return c.constant + c.weight*nlp.Square(natural(x)) },
			Gradient: func(x, gradient []float64) { gradient[0] = 2 * c.weight * natural(x) / c.unit },
		})
		for miss, negligible := range map[float64]bool{1e-2: false, 1e-7: true} {
			point := candidateAt(t, p, c.origin+c.unit*(1+miss))
			left := point.Remainder([]float64{-miss * c.unit}, c.weight*miss*miss, point.At.WorkingSet, kkt.Strict(point.Options))
			if left.Ratio() <= 1 != negligible {
				t.Errorf("%+v: a miss of %g leaves %+v", c, miss, left)
			}
		}
	}
}

// conflictOf returns the origin of a problem in x and y, with multipliers of the feasibility phase.
func conflictOf(t *testing.T, multipliers []float64, constraints ...nlptest.Constraint) *kkt.Candidate {
	c := candidateAt(t, nlptest.NewProblem([]float64{0, 0}, nlptest.Linear(1, 1), constraints...), 0, 0)
	copy(c.At.Multipliers[2:], multipliers)
	c.Feasibility = true
	return c
}

func TestFarkasCertificatesAreChecked(t *testing.T) {
	for _, c := range []struct {
		name          string
		first, second nlptest.Constraint
		multipliers   []float64
		proves        bool
	}{
		{"parallel half-planes apart", between(3, inf, 1, 1), between(-inf, 1, 1, 1), []float64{1, -1}, true},
		{"the same in other units", between(3e-9, inf, 1e-18, 1), between(-inf, 1, 1e-9, 1e9), []float64{1e9, -1}, true},
		{"half-planes that overlap", between(1, inf, 1, 1), between(-inf, 3, 1, 1), []float64{1, -1}, false},
		{"half-planes that touch", between(1, inf, 1, 1), between(-inf, 1, 1, 1), []float64{1, -1}, false},
		{"half-planes that meet far off", between(3, inf, 1, 1), between(-inf, 1, 1, 1+1e-9), []float64{1, -1}, false},
		{"a way out by a variable in tiny units", between(3, inf, 1, 1e-20), between(-inf, 1, 1, 0), []float64{1, -1}, false},
		{"multipliers of the wrong signs", between(3, inf, 1, 1), between(-inf, 1, 1, 1), []float64{-1, 1}, false},
		{"no multipliers", between(3, inf, 1, 1), between(-inf, 1, 1, 1), nil, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			point := conflictOf(t, c.multipliers, c.first, c.second)
			testkit.Equal(t, point.ProvesInfeasibility(), c.proves)
			point.At.Linear[0] = false
			testkit.Equal(t, point.ProvesInfeasibility(), false)
		})
	}
}

func TestBoundsTakePartInACertificate(t *testing.T) {
	for upper, proves := range map[float64]bool{1: true, 2: false} {
		c := conflictOf(t, []float64{1}, between(3, inf, 1, 1))
		copy(c.At.Upper, []float64{upper, upper})
		copy(c.At.Multipliers, []float64{-1, -1})
		testkit.Equal(t, c.ProvesInfeasibility(), proves)
	}
}

func TestConflictsAreSplitAndReduced(t *testing.T) {
	c := conflictOf(t, []float64{1, 1, -2, 1, -1, 0},
		between(2, inf, 1, 0), between(1, inf, 1, 0), between(-inf, 0, 1, 0), between(1, inf, 0, 1), between(-inf, 0, 0, 1), between(-9, 9, 1, 1))
	c.At.RowStart, c.At.Columns, c.At.Jacobian = []int{0, 1, 2, 3, 4, 5, 7}, []int{0, 0, 0, 1, 1, 0, 1}, slices.Repeat([]float64{1}, 7)
	var sizes []float64
	for _, set := range c.ConflictSets() {
		sizes = append(sizes, float64(len(set.Whole)), float64(len(set.Irreducible)))
		if !slices.ContainsFunc(set.Irreducible, func(ref nlp.Ref) bool { return ref.Side == nlp.Upper }) {
			t.Errorf("%v lacks the one upper end, so it is no conflict", set.Irreducible)
		}
	}
	nlptest.Near(t, "the sizes of each set and its irreducible part", sizes, []float64{3, 2, 2, 2}, 0)
}

func TestDivergenceNeedsAFeasibleRayWithNothingAhead(t *testing.T) {
	for _, c := range []struct {
		name             string
		x, lower, upper  float64 // the range is a constraint's on x, which is maximised
		runaway, certain bool
	}{
		{"merely large", 1e9, 0, inf, false, false},
		{"a variable beyond its unit's digits", 1e18, 0, inf, true, false},
		{"an objective beyond any size", 1e40, 0, inf, true, true},
		{"a distant constraint", 1e40, 0, 1e60, false, false},
		{"an infeasible point", 1e40, 1e41, inf, false, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			point := candidateAt(t, nlptest.NewProblem([]float64{1}, nlptest.Linear(-1), between(c.lower, c.upper, 1)), c.x)
			point.Direction.Step[0], point.Direction.Length = c.x, 1
			runaway, certain := point.Diverged()
			testkit.Equal(t, runaway, c.runaway)
			testkit.Equal(t, runaway && certain, c.certain)
		})
	}
}
