package nlp_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlptest"
)

// products has the constraints x[a]·x[b]·x[c], for random a < b < c, and the objective
// x[0] − x[1] + Σ x[hub]·x[j] over the first spokes variables.
type products struct {
	columns     []int
	hub, spokes int
}

func (m products) Values(x, constraints []float64) float64 {
	for i := range constraints {
		constraints[i] = x[m.columns[3*i]] * x[m.columns[3*i+1]] * x[m.columns[3*i+2]]
	}
	sum := x[0] - x[1]
	for _, v := range x[:m.spokes] {
		sum += x[m.hub] * v
	}
	return sum
}

func (m products) Gradients(x, objective, jacobian []float64) {
	clear(objective)
	objective[0], objective[1] = 1, -1
	for j, v := range x[:m.spokes] {
		objective[j] += x[m.hub]
		objective[m.hub] += v
	}
	for e := range jacobian {
		row := m.columns[e-e%3:]
		jacobian[e] = x[row[(e+1)%3]] * x[row[(e+2)%3]]
	}
}

// randomProducts has variables on either bound, and fixed ones.
func randomProducts(random *rand.Rand, n, spokes int) (*nlp.Problem, products) {
	p := nlptest.NewProblem(nlptest.Normal(random, n), nlp.Function{})
	model := products{hub: random.IntN(n), spokes: spokes}
	p.M, p.RowStart, p.LinearObjective = n/2, []int{0}, false
	for range p.M {
		model.columns = append(model.columns, slices.Sorted(slices.Values(random.Perm(n)[:3]))...)
		p.RowStart, p.Lower, p.Upper = append(p.RowStart, len(model.columns)), append(p.Lower, 0), append(p.Upper, 0)
	}
	p.Columns, p.Linear, p.NewModel = model.columns, nil, func() nlp.Model { return model }
	for j, x := range p.Start {
		if j%7 == 0 {
			p.Lower[j] = x
		}
		if j%11 == 0 {
			p.Upper[j] = x
		}
	}
	return p, model
}

func TestGroupedDifferencesGiveTheDerivativesInFewEvaluations(t *testing.T) {
	const n = 2000
	for order, nodes := range map[nlp.Differences]int{nlp.Forward: 1, nlp.Central: 2, nlp.Richardson: 6} {
		nlptest.Seeds(t, 3, func(t *testing.T, random *rand.Rand) {
			p, model := randomProducts(random, n, 3)
			want := nlp.NewDerivatives(p, new(dense.Pool))
			model.Gradients(p.Start, want.Gradient, want.Jacobian)
			f := nlptest.NewFixture(p)
			f.Options.Differentiation, f.Evaluator.Order, f.Options.Threads = order, order, 1+random.IntN(3)
			f.MoveTo(t, p.Start)
			nlptest.Near(t, "the gradient", f.At.Gradient, want.Gradient, 1e-5)
			nlptest.Near(t, "the Jacobian", f.At.Jacobian, want.Jacobian, 1e-5)
			if count := f.Evaluator.Counts.Objective; count > nodes*n/8 {
				t.Errorf("%s took %d evaluations", order, count)
			}
		})
	}
}

func TestDifferencesOfGradientsGiveTheHessian(t *testing.T) {
	const n = 1500
	nlptest.Seeds(t, 6, func(t *testing.T, random *rand.Rand) {
		p, model := randomProducts(random, n, []int{2, n}[random.IntN(2)])
		f := nlptest.Evaluated(t, p)
		f.Options.LinearAlgebra, f.Options.Hessian = nlp.Sparse, nlp.GradientDifferences
		copy(f.At.Multipliers[n:], nlptest.Normal(random, p.M))
		errors := map[[2]int]float64{}
		add := func(i, j int, value float64) {
			if !p.IsEquality(i) && !p.IsEquality(j) {
				errors[[2]int{max(i, j), min(i, j)}] += value
			}
		}
		for j := range model.spokes {
			if add(model.hub, j, 1); j == model.hub {
				add(j, j, 1)
			}
		}
		for e, j := range model.columns {
			row := model.columns[e-e%3:]
			add(row[(e+1)%3], row[(e+2)%3], -f.At.Multipliers[n+e/3]*p.Start[j])
		}
		for _, e := range f.Evaluator.Hessian(&f.At, false) {
			add(int(e.I), int(e.J), -e.Value)
		}
		for entry, difference := range errors {
			if !(math.Abs(difference) <= 1e-5) {
				t.Fatalf("entry %v is off by %g", entry, difference)
			}
		}
		if count := f.Evaluator.Counts.Gradient; count > n/2 {
			t.Errorf("it took %d gradients", count)
		}
	})
}

func TestAFullHessianHasNoPattern(t *testing.T) {
	squaredSum := nlp.Function{Value: func([]float64) float64 { return 0 }, Gradient: func(x, gradient []float64) {
		nlp.Fill(gradient, dense.Dot(x, x))
	}}
	f := nlptest.Evaluated(t, nlptest.NewProblem(make([]float64, 500), squaredSum))
	if f.Options.LinearAlgebra, f.Options.Hessian = nlp.Sparse, nlp.GradientDifferences; f.Evaluator.HasHessian() {
		t.Error("it has one")
	}
}
