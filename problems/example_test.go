package problems_test

import (
	"context"
	"fmt"
	"log"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/problems"
)

func Example() {
	source, err := problems.Open("hs071") // or the path of a .toml or .nl file
	if err != nil {
		log.Fatal(err)
	}
	problem, err := source.Compile()
	if err != nil {
		log.Fatal(err)
	}
	result, err := engine.Solve(context.Background(), problem.Problem, problem.Options)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f at %.2f\n", result.Objective, result.X)
	// Output: 17.014 at [1.00 4.74 3.82 1.38]
}

// A sweep over a parameter compiles the source once for each value.
func ExampleSource_Set() {
	can, err := problems.Open("can")
	if err != nil {
		log.Fatal(err)
	}
	for _, volume := range []string{"250", "500"} {
		problem, err := can.Set("volume", volume).Compile()
		if err != nil {
			log.Fatal(err)
		}
		result, err := engine.Solve(context.Background(), problem.Problem, problem.Options)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s ml: radius %.2f cm\n", volume, result.X[0])
	}
	// Output:
	// 250 ml: radius 2.71 cm
	// 500 ml: radius 3.41 cm
}

// A source need not come from a file. The error shows each mistake in its line.
func ExampleSource_Compile() {
	source := problems.Source{Format: problems.TOML, Name: "inline", Data: []byte(`
minimize = "(widht - 2)^2"
[variables]
width = 1
`)}
	_, err := source.Compile()
	fmt.Println(err)
	// Output:
	// inline:2:14: unknown name widht
	//   2 | minimize = "(widht - 2)^2"
	//     |              ^^^^^
	//     = did you mean width?
}

func ExampleProblem_Check() {
	source := problems.Source{Format: problems.TOML, Name: "inline", Data: []byte(`
minimize = "x - log(x - 6)"
[variables]
x = 0
`)}
	problem, err := source.Compile()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(problem.Check())
	// Output:
	// inline
	//
	// Size
	//   minimise a nonlinear objective
	//   1 variable: 1 free, 0 bounded, 0 fixed
	//   no constraints
	//
	// Undefined at the start
	//   inline:2:17: the objective has no value: log of -6
	//     2 | minimize = "x - log(x - 6)"
	//       |                 ^^^
	//   Start where every function is defined, and add bounds that keep it defined.
}
