package study

import (
	"context"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// Sweep solves a problem for each value of a parameter. Each solve starts from the
// answers before it, and falls back to the problem's own start. A shard has one
// unbroken part of the values.
type Sweep struct {
	Runner
	Values []float64
	// Build returns the problem for a value, and its options. With several jobs
	// it is called concurrently. An error fails that value only.
	Build func(value float64) (engine.Problem, engine.Options, error)
	// Cold begins every solve at the problem's own start.
	Cold bool
}

// Row is the solve for one value.
type Row struct {
	Index   int // into Values
	Value   float64
	Problem engine.Outline // empty if it could not be built
	From    []float64      // the point that the answers before it led to; nil if it began at the problem's own start
	// Result counts, in its iterations, evaluations and time, a warm start that was given up too.
	Result engine.Result
}

// Solve runs the sweep, and gives each row to deliver as soon as it and those
// before it have finished. The error is for an invalid shard.
func (s Sweep) Solve(ctx context.Context, deliver func(Row)) error {
	from, to, err := s.span()
	if err != nil {
		return err
	}
	execute(ctx, s.Runner, plan[Row]{
		total: to - from, stretch: s.stretch(to - from), deliver: deliver,
		begin: func() func(context.Context, int) (Row, bool) {
			path := continuation{Sweep: s}
			return func(ctx context.Context, index int) (Row, bool) {
				row := path.solve(ctx, from+index)
				return row, row.Result.Status != engine.StatusInterrupted
			}
		},
		panicked: func(index int, cause error) Row {
			return Row{Index: from + index, Value: s.Values[from+index], Result: failure(cause)}
		},
	})
	return nil
}

// span returns the shard's indices.
func (s Sweep) span() (from, to int, err error) {
	shard, shards, err := s.part()
	if err != nil {
		return 0, 0, err
	}
	return shard * len(s.Values) / shards, (shard + 1) * len(s.Values) / shards, nil
}

// stretch returns how many values in a row follow from one cold start. It must not
// depend on the jobs, or the results would. Stretches come in pairs, which keeps two
// cores equally busy, and are long enough for the cold starts to cost little.
func (s Sweep) stretch(count int) int {
	const shortest, longest = 8, 32
	switch {
	case s.Cold:
		return 1
	case count < 2*shortest:
		return max(count, 1)
	}
	stretches := 2 * ((count + 2*longest - 1) / (2 * longest))
	return (count + stretches - 1) / stretches
}

// continuation follows the solution along one stretch.
type continuation struct {
	Sweep
	last, before Row // the latest two that were solved; last keeps its matrix
}

func (c *continuation) solve(ctx context.Context, index int) Row {
	row := Row{Index: index, Value: c.Values[index]}
	problem, options, err := c.Build(row.Value)
	if err != nil {
		row.Result = failure(err)
		return row
	}
	row.Problem = problem.Outline()
	var start engine.Option
	if last := c.last.Result; last.X != nil && len(last.X) == len(problem.Variables) && len(last.Values) == len(problem.Constraints) {
		guess := c.predict(row.Value)
		start, row.From = engine.WarmStart(guess), guess.X
	}
	row.Result, _ = solve(ctx, problem, options, start)
	if status := row.Result.Status; start != nil && status != engine.StatusOptimal && status != engine.StatusInterrupted {
		other, _ := solve(ctx, problem, options)
		if other.Status == engine.StatusOptimal || !status.Solved() {
			row.Result, other, row.From = other, row.Result, nil
		}
		addWork(&row.Result, other)
	}
	if row.Result.Status.Solved() {
		c.before, c.last = c.last, row
		c.before.Result = withoutMatrix(c.before.Result)
	}
	row.Result = withoutMatrix(row.Result)
	return row
}

// predict returns the last answer, moved on along the secant through the last two
// if the same constraints bind at both, so that the path between them is smooth.
func (c *continuation) predict(value float64) engine.Result {
	const farthest = 3 // times the last change of the value
	guess, before := c.last.Result, c.before.Result
	t := (value - c.last.Value) / (c.last.Value - c.before.Value)
	if len(before.X) != len(guess.X) || !slices.Equal(before.Binding, guess.Binding) || !(t > 0 && t <= farthest) {
		return guess
	}
	guess.X = slices.Clone(guess.X)
	for j, x := range guess.X {
		guess.X[j] += t * (x - before.X[j])
	}
	return guess
}

func addWork(to *engine.Result, from engine.Result) {
	to.Iterations += from.Iterations
	to.Elapsed += from.Elapsed
	to.Evaluations.Objective += from.Evaluations.Objective
	to.Evaluations.Gradient += from.Evaluations.Gradient
	to.Evaluations.Hessian += from.Evaluations.Hessian
}
