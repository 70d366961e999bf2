package tape

import (
	"slices"
	"testing"
)

func TestHessianOnItsPatternAgreesWithItsEntries(t *testing.T) {
	for seed := range uint64(400) {
		g, rows, compiled := randomTape(t, seed)
		x, weights := g.vector(g.variables), g.vector(len(rows))
		eachHessianPlan(compiled, func(plan string, e *evaluator) {
			rowStart, columns := e.HessianPattern()
			n, values := len(x), slices.Repeat([]float64{7}, len(columns))
			e.HessianValues(g.vector(n), weights[0], weights[1:], values) // must leave nothing behind
			e.HessianValues(x, weights[0], weights[1:], values)
			got := make([]float64, n*n)
			for i := range n {
				if row := columns[rowStart[i]:rowStart[i+1]]; !slices.IsSorted(row) || len(row) > 0 && row[len(row)-1] > i {
					t.Fatalf("seed %d, %s: row %d has the columns %v", seed, plan, i, row)
				}
				for k := rowStart[i]; k < rowStart[i+1]; k++ {
					got[i*n+columns[k]], got[columns[k]*n+i] = values[k], values[k]
				}
			}
			if want := hessianAt(t, e, x, weights); !slices.EqualFunc(got, want, func(a, b float64) bool { return near(a, b, 1e-11) }) {
				t.Fatalf("seed %d, %s: got %v, want %v", seed, plan, got, want)
			}
		})
	}
}

func TestHessianPatternIsNoLargerThanItMustBe(t *testing.T) {
	const n = 20_000
	b := NewBuilder(n)
	var products, variables []Expr
	for j := range n - 1 {
		products, variables = append(products, b.Apply(Mul, b.Variable(j), b.Variable(j+1))), append(variables, b.Variable(j))
	}
	if _, columns := compile(t, b, b.Sum(products...)).newEvaluator().HessianPattern(); len(columns) != n-1 {
		t.Errorf("a chain of products has %d entries, want %d", len(columns), n-1)
	}
	if rowStart, _ := compile(t, b, b.Apply(Exp, b.Sum(variables...))).newEvaluator().HessianPattern(); rowStart != nil {
		t.Error("a full matrix of this order was listed")
	}
}
