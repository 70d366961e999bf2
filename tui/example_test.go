package tui_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/tui"
)

// flight simulates a ball with air drag, and returns how far it flies and how high.
func flight(speed, angle float64) (distance, peak float64) {
	const gravity, drag, dt = 9.81, 0.02, 1e-3
	x, y, vx, vy := 0.0, 2.0, speed*math.Cos(angle), speed*math.Sin(angle)
	for y+dt*vy > 0 {
		x, y = x+dt*vx, y+dt*vy
		braking := drag * math.Hypot(vx, vy)
		vx, vy, peak = vx-dt*braking*vx, vy-dt*(braking*vy+gravity), max(peak, y)
	}
	return x - vx*y/vy, peak
}

// Watch a simulation being optimised: the longest throw under a ceiling. The
// example needs a terminal. Press space to run the solver, 5 for the map and q
// to return.
func ExampleRun() {
	problem := engine.Problem{
		Name: "The longest throw",
		Variables: []engine.Variable{
			{Name: "speed", Start: 10, Bounds: engine.Between(1, 25)},
			{Name: "angle", Start: 1, Bounds: engine.Between(0, 1.5)},
		},
		Maximize:  true,
		Objective: func(x []float64) float64 { distance, _ := flight(x[0], x[1]); return distance },
		Constraints: []engine.Constraint{{
			Name:   "ceiling",
			Func:   func(x []float64) float64 { _, peak := flight(x[0], x[1]); return peak },
			Limits: engine.AtMost(7),
		}},
	}
	result, err := tui.Run(context.Background(), problem, engine.Tolerance.Set(1e-4))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %.1f m at %.0f m/s\n", result.Status, result.Objective, result.X[0])
}
