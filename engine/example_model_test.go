package engine_test

import (
	"context"
	"fmt"
	"math"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// throw simulates a ball, given its speed and angle. One run yields the objective
// and both constraints.
type throw struct{}

// Structure says that each of the two constraints depends on both variables.
func (throw) Structure() engine.Structure {
	return engine.Structure{RowStart: []int{0, 2, 4}, Columns: []int{0, 1, 0, 1}}
}

// NewEvaluator is where each goroutine would get memory of its own.
func (t throw) NewEvaluator() engine.Evaluator { return t }

func (throw) Values(x, constraints []float64) float64 {
	const gravity = 9.81
	up, along := x[0]*math.Sin(x[1]), x[0]*math.Cos(x[1])
	flight := 2 * up / gravity
	constraints[0], constraints[1] = along*flight, up*flight/4
	return x[0]
}

// Gradients is not called, since the solve asks for finite differences.
func (throw) Gradients(_, _, _ []float64) {}

// The gentlest throw that carries 20 m under a ceiling of 3 m.
func ExampleModel() {
	problem := engine.Problem{
		Model: throw{},
		Variables: []engine.Variable{
			{Name: "speed", Start: 10, Bounds: engine.AtLeast(0)},
			{Name: "angle", Start: 0.7, Bounds: engine.Between(0, math.Pi/2)},
		},
		Constraints: []engine.Constraint{
			{Name: "range", Limits: engine.AtLeast(20)},
			{Name: "height", Limits: engine.AtMost(3)},
		},
	}
	result, err := engine.Solve(context.Background(), problem, engine.Differentiation.Set(engine.Forward), engine.Threads.Set(2))
	fmt.Printf("%.1f m/s at %.0f° %v\n", result.X[0], result.X[1]*180/math.Pi, err)
	// Output: 14.9 m/s at 31° <nil>
}
