package tape

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

func TestSumsOfSquaresAreRecognised(t *testing.T) {
	for _, c := range []struct {
		formula         string
		sense, constant float64
		residuals       int
	}{
		{"+ ^ - x 1 2 ^ * y z 2", 1, 0, 2},
		{"+ 7 * 3 + ^ x 2 ^ sin y 2", 1, 7, 2},
		{"/ + ^ x 2 ^ - y z 2 3", 1, 0, 2},
		{"- 5 + ^ x 2 ^ exp y 2", -1, -5, 2},
		{"/ ^ - x y 2 -3", -1, 0, 1},
		{"+ ^ x 2 ^ y 2", -1, 0, 0},
		{"- ^ x 2 ^ y 2", 1, 0, 0},
		{"+ ^ x 2 y", 1, 0, 0},
		{"+ ^ x 2 exp y", 1, 0, 0},
		{"* z ^ x 2", 1, 0, 0},
		{"^ x 3", 1, 0, 0},
		{"4", 1, 0, 0},
	} {
		t.Run(c.formula, func(t *testing.T) {
			e, x := tapeOf(t, c.formula).newEvaluator(), vector{0.3, -1.7, 2.1}
			if testkit.Equal(t, e.Squares(c.sense), c.residuals); c.residuals == 0 {
				return
			}
			residuals := make(vector, c.residuals)
			e.Residuals(x, residuals, nil)
			if got, want := c.constant+floats.Dot(residuals, residuals), c.sense*valuesAt(e, x)[0]; !near(got, want, 1e-14) {
				t.Errorf("the constant and the squares add up to %v, not %v", got, want)
			}
		})
	}
}

func TestResidualsJacobianAgreesWithDifferences(t *testing.T) {
	for seed := range uint64(40) {
		g, samples, _ := randomTape(t, seed)
		var terms []Term
		for k, s := range samples {
			terms = append(terms, Term{Coefficient: float64(k + 1), Expr: g.Apply(Pow, s.expr, g.Constant(2))})
		}
		e := compile(t, g.Builder, g.Linear(terms...)).newEvaluator()
		x, m := g.vector(e.variables), e.Squares(1)
		if m == 0 {
			t.Fatalf("seed %d: the squares were not recognised", seed)
		}
		residuals, jacobian := make(vector, m), make(vector, m*len(x))
		e.Residuals(x, residuals, jacobian)
		for entry, got := range jacobian {
			i, j := entry%m, entry/m
			want := difference(func(x vector) float64 {
				e.Residuals(x, residuals, nil)
				return residuals[i]
			}, x, j)
			if !near(got, want, 1e-5) {
				t.Errorf("seed %d: residual %d has the slope %v along variable %d, not %v", seed, i, got, j, want)
			}
		}
	}
}
