// Package engine solves smooth nonlinear programs,
//
//	minimise f(x)   subject to   lower ≤ c(x) ≤ upper, and bounds on x,
//
// by Spellucci's method of sequential quadratic programming or, if they are large
// and sparse, by a barrier method. It finds local solutions, and needs no cgo.
//
// # A first problem
//
// Which can of 330 ml takes the least metal? State a [Problem] and call [Solve]:
//
//	can := engine.Problem{
//		Variables: []engine.Variable{
//			{Name: "radius", Start: 3, Bounds: engine.AtLeast(0.5)},
//			{Name: "height", Start: 10, Bounds: engine.AtLeast(0.5)},
//		},
//		Objective: func(x []float64) float64 { return 2 * math.Pi * x[0] * (x[0] + x[1]) },
//		Constraints: []engine.Constraint{{
//			Name:   "volume",
//			Func:   func(x []float64) float64 { return math.Pi * x[0] * x[0] * x[1] },
//			Limits: engine.EqualTo(330),
//		}},
//	}
//	result, err := engine.Solve(ctx, can)
//
// The [Result] has the point, the objective and the multipliers, which are the
// derivatives of the optimal objective with respect to the right-hand sides. Names
// are optional, but every message uses them.
//
// The iterates stay within the bounds, but may violate the constraints on
// the way. So use bounds to keep a logarithm or a root defined. A function may
// also refuse a point by returning NaN, and the solver then takes a shorter step.
//
// # Gradients
//
// Without gradients the solver takes finite differences, which cost an evaluation
// or two for each variable. Give those that you have, and let [CheckGradients]
// test them:
//
//	can.Gradient = func(x, grad []float64) {
//		grad[0] = 2 * math.Pi * (2*x[0] + x[1])
//		grad[1] = 2 * math.Pi * x[0]
//	}
//	err := engine.CheckGradients(can)
//
// Where one computation yields the objective and all constraints, implement
// [Model]. A large problem needs one, for its sparse derivatives. Package problems
// compiles formulas to a Model with exact derivatives.
//
// # Options
//
// Each option is a variable of this package, such as [Tolerance], [MaxIterations],
// [MaxTime] or [Threads]. Its Set method takes a value of the right type, and a
// [Setting] does the same from text:
//
//	result, err := engine.Solve(ctx, can,
//		engine.Tolerance.Set(1e-7),
//		engine.MaxTime.Set(20*time.Second),
//		engine.Setting{Name: "differentiation", Value: "central"},
//	)
//
// # Failure
//
// The error is nil exactly when the [Status] claims a solution. Otherwise it says
// what happened and what to try, [errors.Is] tells which failure it is, and the
// result holds the best point reached. Cancelling the context ends a solve in the
// same way, and so does a panic in one of your functions. [Solver.Diagnose] looks
// for the cause: constraints in conflict, bad scaling, a wrong gradient, noise.
//
// # Stepping
//
// [New] returns a [Solver] that takes one iteration at a time:
//
//	for solver.Step(ctx) {
//		if sofar, _ := solver.Result(); sofar.Violation < 0.01 {
//			break // near enough
//		}
//	}
//
// Between steps, [Solver.Set] changes options, [Solver.Clone] forks the solve, and
// [Solver.Save] writes it out for [Load]. A solve is deterministic: none of these,
// nor logging, nor the number of threads, changes a bit of what follows. To solve
// a similar problem from an earlier result, pass [WarmStart].
//
// # Logging
//
// [Logger] takes any [log/slog.Handler]. [LevelConfig] gives a record for each
// iteration, and [LevelFine], [LevelFiner] and [LevelFinest] add detail. In a
// handler of your own, [EventOf] returns a record as a typed [Event]. Package
// logging has handlers for an aligned report and for a session log, and package
// tui lets you watch a solve in the terminal.
package engine
