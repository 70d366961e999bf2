// Package study solves a problem from many starts, to learn whether there is a better
// minimum than the one that a single solve finds.
package study

import (
	"context"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/study"
)

// Multistart solves a problem from many starts. Start 1 is the problem's own. The rest are
// spread evenly over the bounds, on a log scale where positive bounds span decades, and
// around the problem's start where there are none.
type Multistart struct {
	Starts int
	Seed   uint64 // picks the starts; more starts with the same seed only add to them
	// Jobs is the most solves at once. Above 1, the problem's functions are called
	// concurrently. The outcome does not depend on it, unless the search is cut short.
	Jobs int
}

// Search is what a [Multistart] found.
type Search struct {
	// Best is the best solution. If there is none, it is the best feasible point reached,
	// or else the least violation.
	Best   engine.Result
	Minima []Minimum // the distinct solutions, best first
}

// Minimum is a local minimum, or a maximum if that is the goal, which some starts reached.
type Minimum struct {
	Objective float64   // the best of those starts'
	X         []float64 // where that was
	Count     int       // of those starts
	Start     int       // the number of the first of them
}

// Solve runs the starts. One that fails or panics costs only its own result, and a
// cancelled ctx keeps those that have finished. The option [engine.MaxTime] limits all of
// them together, and a logger or a warm start serves start 1 only.
//
// As with [engine.Solve], the error is nil exactly when the best result's status claims a
// solution, and that status is empty if the problem, an option or Starts is invalid.
func (m Multistart) Solve(ctx context.Context, problem engine.Problem, options ...engine.Option) (Search, error) {
	found, err := study.Multistart{Runner: study.Runner{Jobs: m.Jobs}, Starts: m.Starts, Seed: m.Seed}.Solve(ctx, problem, options...)
	if err != nil {
		return Search{}, err
	}
	search := Search{Best: found.Best.Result}
	for _, minimum := range found.Minima {
		search.Minima = append(search.Minima, Minimum{minimum.Objective, minimum.X, minimum.Count, minimum.Start})
	}
	return search, found.Err()
}
