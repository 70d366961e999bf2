package engine_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log"
	"log/slog"
	"math"
	"os"
	"time"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/problems"
)

// Which can of 330 ml takes the least metal?
func Example() {
	ctx := context.Background()
	can := engine.Problem{
		Variables: []engine.Variable{
			{Name: "radius", Start: 3, Bounds: engine.AtLeast(0.5)},
			{Name: "height", Start: 10, Bounds: engine.AtLeast(0.5)},
		},
		Objective: func(x []float64) float64 { return 2 * math.Pi * x[0] * (x[0] + x[1]) },
		Constraints: []engine.Constraint{{
			Name:   "volume",
			Func:   func(x []float64) float64 { return math.Pi * x[0] * x[0] * x[1] },
			Limits: engine.EqualTo(330),
		}},
	}
	result, err := engine.Solve(ctx, can)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f cm, %.1f cm², %.2f cm² for one more ml\n", result.X, result.Objective, result.Multipliers[0])
	// Output: [3.7 7.5] cm, 264.4 cm², 0.53 cm² for one more ml
}

// canOf is the first example's problem, for any volume.
func canOf(volume float64) engine.Problem {
	return engine.Problem{
		Variables: []engine.Variable{
			{Name: "radius", Start: 3, Bounds: engine.AtLeast(0.5)},
			{Name: "height", Start: 10, Bounds: engine.AtLeast(0.5)},
		},
		Objective: func(x []float64) float64 { return 2 * math.Pi * x[0] * (x[0] + x[1]) },
		Constraints: []engine.Constraint{{
			Name: "volume", Func: func(x []float64) float64 { return math.Pi * x[0] * x[0] * x[1] }, Limits: engine.EqualTo(volume),
		}},
	}
}

// Gradients are optional, one by one. Here the constraint's is left to finite differences.
func Example_gradients() {
	can := canOf(330)
	can.Gradient = func(x, grad []float64) {
		grad[0] = 2 * math.Pi * (2*x[0] + x[1])
		grad[1] = 2 * math.Pi * x[0]
	}
	err := engine.CheckGradients(can)
	if err != nil {
		log.Fatal(err)
	}
	result, err := engine.Solve(context.Background(), can)
	fmt.Printf("%.1f %v\n", result.Objective, err)
	// Output: 264.4 <nil>
}

func ExampleCheckGradients() {
	can := canOf(330)
	can.Constraints[0].Gradient = func(x, grad []float64) {
		grad[0] = math.Pi * x[0] * x[1] // a factor of 2 is missing
		grad[1] = math.Pi * x[0] * x[0]
	}
	fmt.Println(engine.CheckGradients(can))
	// Output:
	// 1 gradient entry is wrong:
	// 	constraint volume along radius, the gradient gives 94.2478 but differences give 188.496
}

func Example_options() {
	ctx, can := context.Background(), canOf(330)
	result, err := engine.Solve(ctx, can,
		engine.Tolerance.Set(1e-7),
		engine.MaxTime.Set(20*time.Second),
		engine.Setting{Name: "differentiation", Value: "central"},
	)
	fmt.Printf("%.3f %v\n", result.X, err)

	_, err = engine.Solve(ctx, can, engine.Tolerance.Set(-1))
	fmt.Println(err)
	// Output:
	// [3.745 7.490] <nil>
	// option tolerance must be a positive, finite number, not "-1"
}

// A derived default follows its source until it is set itself.
func ExampleOptions() {
	options, err := engine.Options{}.With(engine.PenaltyBound.Set(0.2))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(engine.BindingThreshold.Get(options))
	// Output: 0.1
}

func Example_errors() {
	ctx, can := context.Background(), canOf(330)
	result, err := engine.Solve(ctx, can, engine.MaxIterations.Set(1))
	switch {
	case err == nil:
		fmt.Println("solved")
	case result.Status == "":
		fmt.Println("the problem or an option is invalid:", err)
	case errors.Is(err, engine.ErrTooManyIterations):
		fmt.Println("not there yet, after iteration", result.Iterations)
	default:
		fmt.Println(result.Status, err)
	}
	// Output: not there yet, after iteration 1
}

func ExampleSolver_Diagnose() {
	ctx, can := context.Background(), canOf(330)
	can.Variables[0].Bounds = engine.Between(1, 3)
	can.Variables[1].Bounds = engine.Between(1, 11)
	solver, err := engine.New(can)
	if err != nil {
		log.Fatal(err)
	}
	for solver.Step(ctx) {
	}
	for _, finding := range solver.Diagnose() {
		fmt.Println(finding.Summary)
	}
	// Output: No point near this one satisfies radius ≤ 3, height ≤ 11 and volume together.
}

func ExampleSolver_Step() {
	ctx, can := context.Background(), canOf(330)
	solver, err := engine.New(can)
	if err != nil {
		log.Fatal(err)
	}
	for solver.Step(ctx) {
		if sofar, _ := solver.Result(); sofar.Violation < 0.01 {
			break // near enough
		}
	}
	result, _ := solver.Result()
	fmt.Printf("%.0f ml\n", result.Values[0])
	// Output: 330 ml
}

// Any handler will do. This one keeps only a few of the attributes.
func ExampleLogger() {
	brief := func(_ []string, a slog.Attr) slog.Attr {
		if a.Key == slog.MessageKey || a.Key == "number" || a.Key == "status" {
			return a
		}
		return slog.Attr{}
	}
	ctx, can := context.Background(), canOf(330)
	handler := slog.NewTextHandler(os.Stdout, &slog.HandlerOptions{Level: engine.LevelConfig, ReplaceAttr: brief})
	_, _ = engine.Solve(ctx, can, engine.Logger(handler), engine.MaxIterations.Set(2))
	// Output:
	// msg=started
	// msg=iteration number=0
	// msg=iteration number=1
	// msg=iteration number=2
	// msg=finished result.status=iteration-limit
}

// startPrinter is a handler that wants typed events.
type startPrinter struct{ slog.Handler }

func (startPrinter) Enabled(_ context.Context, level slog.Level) bool {
	return level >= engine.LevelConfig
}

func (startPrinter) Handle(_ context.Context, record slog.Record) error {
	event, _ := engine.EventOf(record)
	if iteration, ok := event.(engine.Iteration); ok && iteration.Number == 0 {
		fmt.Printf("the start is %.0f ml short\n", iteration.Violation)
	}
	return nil
}

func ExampleEventOf() {
	_, _ = engine.Solve(context.Background(), canOf(330), engine.Logger(startPrinter{slog.DiscardHandler}))
	// Output: the start is 47 ml short
}

// Each solve of a sweep begins where the last one ended.
func ExampleWarmStart() {
	ctx := context.Background()
	var previous engine.Option // nil is no option
	for _, volume := range []float64{330, 355, 375} {
		result, err := engine.Solve(ctx, canOf(volume), previous)
		if err != nil {
			log.Fatal(err)
		}
		previous = engine.WarmStart(result)
		fmt.Printf("%v ml: %.1f cm²\n", volume, result.Objective)
	}
	// Output:
	// 330 ml: 264.4 cm²
	// 355 ml: 277.5 cm²
	// 375 ml: 287.9 cm²
}

func ExampleLoad() {
	ctx, can := context.Background(), canOf(330)
	solver, err := engine.New(can)
	if err != nil {
		log.Fatal(err)
	}
	solver.Step(ctx)
	solver.Step(ctx)

	var file bytes.Buffer
	if err := solver.Save(&file); err != nil {
		log.Fatal(err)
	}
	resumed, err := engine.Load(&file, can)
	if err != nil {
		log.Fatal(err)
	}
	for resumed.Step(ctx) {
	}

	result, _ := resumed.Result()
	unbroken, _ := engine.Solve(ctx, can)
	fmt.Println(result.Objective == unbroken.Objective, result.Iterations == unbroken.Iterations)
	// Output: true true
}

// A problem file, a .nl model or an entry of the gallery brings exact derivatives.
func Example_problemFile() {
	ctx := context.Background()
	source, err := problems.Open("hs071") // or a path
	if err != nil {
		log.Fatal(err)
	}
	compiled, err := source.Compile()
	if err != nil {
		log.Fatal(err)
	}
	result, err := engine.Solve(ctx, compiled.Problem, compiled.Options)
	fmt.Printf("%.3f %v\n", result.Objective, err)
	// Output: 17.014 <nil>
}
