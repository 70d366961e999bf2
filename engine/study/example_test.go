package study_test

import (
	"context"
	"fmt"
	"log"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/engine/study"
)

func ExampleMultistart() {
	ctx := context.Background()
	problem := engine.Problem{
		Variables: []engine.Variable{{Start: 0.9, Bounds: engine.Between(-2, 2)}},
		Objective: func(x []float64) float64 { return (x[0]*x[0]-1)*(x[0]*x[0]-1) + x[0]/4 },
	}
	search, err := study.Multistart{Starts: 20}.Solve(ctx, problem)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(search.Best.Status.Solved())
	for _, minimum := range search.Minima {
		fmt.Printf("%.3f at %.2f\n", minimum.Objective, minimum.X)
	}
	// Output:
	// true
	// -0.254 at [-1.03]
	// 0.246 at [0.97]
}
