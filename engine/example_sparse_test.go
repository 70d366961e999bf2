package engine_test

import (
	"context"
	"fmt"
	"math"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// tank steers a level x to 0 by a flow u, over one unit of time in so many steps:
//
//	minimise ∫ x² + u² dt   subject to   x' = u,   x(0) = 1,   u ≥ −0.5.
//
// Step k has the flow during it at 2k, and the level after it at 2k + 1.
type tank struct{ steps int }

func (t tank) problem() engine.Problem {
	p := engine.Problem{Model: t}
	for range t.steps {
		p.Variables = append(p.Variables, engine.Variable{Bounds: engine.AtLeast(-0.5)}, engine.Variable{Start: 1})
		p.Constraints = append(p.Constraints, engine.Constraint{Limits: engine.EqualTo(0)})
	}
	return p
}

// Structure lists, for each step, the level before it, the flow and the level after it.
func (t tank) Structure() engine.Structure {
	s := engine.Structure{RowStart: []int{0, 2}, Columns: []int{0, 1}}
	for k := 1; k < t.steps; k++ {
		s.Columns = append(s.Columns, 2*k-1, 2*k, 2*k+1)
		s.RowStart = append(s.RowStart, len(s.Columns))
	}
	return s
}

func (t tank) NewEvaluator() engine.Evaluator { return t }

func (t tank) Values(x, constraints []float64) (objective float64) {
	h, before := 1/float64(t.steps), 1.0
	for k := range constraints {
		flow, level := x[2*k], x[2*k+1]
		constraints[k], before = level-before-h*flow, level
		objective += h * (level*level + flow*flow)
	}
	return objective
}

func (t tank) Gradients(x, objective, jacobian []float64) {
	h := 1 / float64(t.steps)
	for j, v := range x {
		objective[j] = 2 * h * v
	}
	for e := range jacobian {
		jacobian[e] = [3]float64{-h, 1, -1}[e%3]
	}
}

// HessianPattern is the diagonal. Without this method and the next, the solver would find
// the pattern itself, and take differences of the gradients.
func (t tank) HessianPattern() (rowStart, columns []int) {
	for j := range 2*t.steps + 1 {
		rowStart = append(rowStart, j)
	}
	return rowStart, rowStart[:2*t.steps]
}

// HessianValues can ignore the multipliers, since the constraints are linear.
func (t tank) HessianValues(_ []float64, weight float64, _, values []float64) {
	for e := range values {
		values[e] = weight * 2 / float64(t.steps)
	}
}

// An optimal control problem in 100,000 variables.
func ExampleSparseHessianEvaluator() {
	result, err := engine.Solve(context.Background(), tank{steps: 50_000}.problem())
	fmt.Printf("%d variables, %s, cost %.3f, first flow %.1f, last flow %.1f %v\n",
		len(result.X), result.Status, result.Objective, result.X[0], math.Abs(result.X[len(result.X)-2]), err)
	// Output: 100000 variables, optimal, cost 0.769, first flow -0.5, last flow 0.0 <nil>
}
