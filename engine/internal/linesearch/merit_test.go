package linesearch_test

import (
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
)

const (
	seeds    = 60
	rounding = 1e-12
)

func meritOf(f *nlptest.Fixture, weights ...float64) linesearch.Merit {
	return linesearch.Merit{Problem: f.At.Problem, Scaling: &f.Scaling, Weights: weights}
}

// threeRanges has x + 1 as its objective, and at its start, x = 2, violations of 1, 3 and 0.
func threeRanges(t *testing.T) (*nlptest.Fixture, linesearch.Merit) {
	t.Helper()
	f := nlptest.Evaluated(t, nlptest.NewProblem([]float64{2}, nlp.Function{Value: func(x []float64) float64 { return x[0] + 1 }},
		nlptest.Constraint{Function: nlptest.Linear(1), Lower: 3, Upper: 3},
		nlptest.Constraint{Function: nlptest.Linear(2), Lower: math.Inf(-1), Upper: 1},
		nlptest.Constraint{Function: nlptest.Linear(1), Lower: 0, Upper: 5},
	))
	copy(f.Scaling.Row, []float64{2, 1, 7})
	f.Scaling.Objective = 0.25
	return f, meritOf(f, 10, 100, 1000)
}

func TestTheMeritIsTheL1PenaltyFunction(t *testing.T) {
	f, merit := threeRanges(t)
	nlptest.Close(t, "merit", merit.Value(&f.At.Point), 3+10*1+100*3, 0)
	nlptest.Close(t, "scale", merit.Scale(), 0.25, 0)
}

func TestInTheFeasibilityPhaseTheMeritIsTheCostOfTheScaledSlacks(t *testing.T) {
	f, merit := threeRanges(t)
	merit.Feasibility, merit.Quadratic = true, 4
	nlptest.Close(t, "merit", merit.Value(&f.At.Point), (2+4*2*2/2)+(3+4*3*3/2), 0)
	nlptest.Close(t, "scale", merit.Scale(), 1, 0)
}

func TestTheNoiseCoversTheObjectiveAndTheWorkingSetOnly(t *testing.T) {
	const precision, size = 1e-6, 3 + 10 // |f|, and the weight of the one constraint held
	f, merit := threeRanges(t)
	f.At.WorkingSet[1] = nlp.Lower
	if margin := merit.Noise(&f.At, precision) / (precision * size); margin < 1 || margin > 50 {
		t.Errorf("the noise is %g times the error of the values", margin)
	}
}

func TestThePredictedChangeLacksOnlyTheCurvature(t *testing.T) {
	nlptest.Seeds(t, seeds, func(t *testing.T, random *rand.Rand) {
		qp := nlptest.RandomQP(random)
		for _, feasibility := range []bool{false, true} {
			f, d := nlptest.Evaluated(t, qp.Problem), nlptest.Normal(random, qp.N)
			merit := meritOf(f, slices.Repeat([]float64{3}, qp.M)...)
			merit.Feasibility, merit.Quadratic = feasibility, 2
			want := merit.Value(&f.At.Point) + merit.PredictedChange(&f.At, d)
			if !feasibility {
				want += floats.Dot(d, nlptest.Times(qp.Hessian, d)) / 2
			}
			f.MoveTo(t, d)
			nlptest.Close(t, "merit after the step", merit.Value(&f.At.Point), want, rounding)
		}
	})
}

// The bound is that of Nocedal and Wright, Theorem 18.2.
func TestTheUpdatedWeightsMakeTheQPStepDescend(t *testing.T) {
	nlptest.Seeds(t, seeds, func(t *testing.T, random *rand.Rand) {
		qp := nlptest.RandomQP(random)
		f, weights := nlptest.Evaluated(t, qp.Problem), make([]float64, qp.M)
		for i := range weights {
			weights[i] = math.Exp(5 * random.NormFloat64())
		}
		d := subproblem.Direction{Step: qp.Solution, Multipliers: qp.Duals.Multipliers, Elastic: make([]bool, qp.M)}
		linesearch.UpdateWeights(weights, &d, &f.Scaling, random.IntN(2) == 0)
		for i, weight := range weights {
			if multiplier := d.Multipliers[qp.N+i]; weight <= math.Abs(multiplier) {
				t.Errorf("the weight %g is not above the multiplier %g", weight, multiplier)
			}
		}
		merit := meritOf(f, weights...)
		if change, most := merit.PredictedChange(&f.At, d.Step), -floats.Dot(d.Step, nlptest.Times(qp.Hessian, d.Step)); change > most+1e-6 {
			t.Errorf("the merit changes by %g, above −dᵀBd = %g", change, most)
		}
	})
}

func TestAWeightFallsOnlyAfterProgressAndASlackCostsItsMultiplier(t *testing.T) {
	f, _ := threeRanges(t)
	var d subproblem.Direction
	d.Init(f.At.Problem, new(dense.Pool))
	d.Multipliers[1], d.Multipliers[2], d.Elastic[1] = 2, -5, true
	weights := []float64{1e6, 1e6, 0}

	linesearch.UpdateWeights(weights, &d, &f.Scaling, false)
	nlptest.Near(t, "weights", weights[:2], []float64{1e6, 5}, 0)
	for range 20 {
		linesearch.UpdateWeights(weights, &d, &f.Scaling, true)
	}
	if weights[0] <= 2 || weights[0] > 4 {
		t.Errorf("the weight has settled at %g, for a multiplier of 2", weights[0])
	}
}
