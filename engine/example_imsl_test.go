package engine_test

import (
	"context"
	"fmt"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// MinConNLP takes one function for the objective (i = 0), the equalities and the
// inequalities. Such a function carries over as it is.
func Example_fromMinConNLP() {
	const m, me, n = 2, 1, 2
	f := func(x []float64, i int) float64 {
		switch i {
		case 0:
			return (x[0]-3)*(x[0]-3) + (x[1]-2)*(x[1]-2)
		case 1:
			return x[0] - x[1]
		default:
			return 2 - x[0]*x[0] - x[1]*x[1]
		}
	}

	problem := engine.Problem{
		Variables: make([]engine.Variable, n),
		Objective: func(x []float64) float64 { return f(x, 0) },
	}
	for i := 1; i <= m; i++ {
		c := engine.Constraint{Func: func(x []float64) float64 { return f(x, i) }, Limits: engine.AtLeast(0)}
		if i <= me {
			c.Limits = engine.EqualTo(0)
		}
		problem.Constraints = append(problem.Constraints, c)
	}
	result, err := engine.Solve(context.Background(), problem)
	fmt.Printf("%.2f %.2f %v\n", result.X, result.Multipliers, err)
	// Output: [1.00 1.00] [-1.00 1.50] <nil>
}
