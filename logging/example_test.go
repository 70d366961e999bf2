package logging_test

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"os"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/logging"
)

// bowl is least at x = 3, where it is 1.
var bowl = engine.Problem{
	Name:      "Bowl",
	Variables: []engine.Variable{{Name: "x"}},
	Objective: func(x []float64) float64 { return 1 + (x[0]-3)*(x[0]-3) },
}

// Watch a solve on standard error.
func ExampleNewTextHandler() {
	report := logging.NewTextHandler(os.Stderr, engine.LevelConfig)
	result, err := engine.Solve(context.Background(), bowl, engine.Logger(report))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("x = %.2f\n", result.X[0])
	// Output: x = 3.00
}

// Follow a solve from another goroutine.
func ExampleNewChannelHandler() {
	events := make(chan engine.Event)
	go func() {
		defer close(events)
		// The last event has the result, and tells of any failure.
		_, _ = engine.Solve(context.Background(), bowl, engine.Logger(logging.NewChannelHandler(events, engine.LevelConfig)))
	}()
	for event := range events {
		switch e := event.(type) {
		case engine.Started:
			fmt.Println("solving", e.Problem.Name)
		case engine.Finished:
			fmt.Printf("objective %.2f\n", e.Result.Objective)
		}
	}
	// Output:
	// solving Bowl
	// objective 1.00
}

// Keep a solve as a session log, which the commands replay and export open, and read it again.
func ExampleWriter() {
	var file bytes.Buffer
	writer := logging.NewWriter(&file, nil)
	if err := writer.WriteRun(logging.Run{Number: 1, Note: "first try"}); err != nil {
		log.Fatal(err)
	}
	if _, err := engine.Solve(context.Background(), bowl, engine.Logger(writer.Handler(1, engine.LevelFiner))); err != nil {
		log.Fatal(err)
	}
	if err := writer.Err(); err != nil {
		log.Fatal(err)
	}

	session, err := logging.ReadSession(&file, engine.LevelConfig)
	if err != nil {
		log.Fatal(err)
	}
	run := session.Runs[0]
	fmt.Println(run.Note+":", run.Events[0].Kind(), "…", run.Events[len(run.Events)-1].Kind())
	// Output: first try: started … finished
}

// Print the summary of a result that was not logged.
func ExampleWriteText() {
	result := engine.Result{
		Status: engine.StatusOptimal, Termination: 10, Objective: 1, X: []float64{3}, BoundMultipliers: []float64{0},
	}
	run := logging.Run{Events: []engine.Event{engine.Started{Problem: bowl.Outline()}, engine.Finished{Result: result}}}
	if err := logging.WriteText(os.Stdout, engine.LevelConfig, run); err != nil {
		log.Fatal(err)
	}
	// Output:
	// Bowl: minimise, with 1 variable and 0 constraints
	//
	// variable               value         min         max    multiplier
	// x                          3           ·           ·             0
	//
	// Status       optimal (criterion 10)
	// Objective    1
	// Violation    0
	// Iterations   0, in 0s
	// Evaluations  0 of values, 0 of gradients, 0 of Hessians
}
