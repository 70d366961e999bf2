package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"sync"
	"time"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// Multistart solves a problem from many starts. Start 1 is the problem's own. The
// rest are spread evenly over the bounds, on a log scale where positive bounds
// span decades, and around the problem's start where there are none. A shard has
// every Shards-th start.
type Multistart struct {
	Runner
	Starts int
	Seed   uint64 // picks the starts; more starts with the same seed only add to them
	// Watch, if set, is given the minima and the endings so far, after each run.
	Watch func(Search)
}

// Run is the solve from one start.
type Run struct {
	Start  int       // its number
	From   []float64 // its point, for [StartingAt]; nil for start 1
	Result engine.Result
}

// Search is what a [Multistart] found.
type Search struct {
	// Best is the best solution. If there is none, it is the best feasible point
	// reached, or else the least violation.
	Best    Run
	Minima  []Minimum             // the distinct solutions, best first
	Endings map[engine.Status]int // of the starts that were run to their end
	// Beyond is the best run without a solution, if that reached a feasible point
	// with a better objective than Best's. Otherwise it is nil.
	Beyond *Run

	solver *engine.Solver // of Best
}

// Diagnose returns the findings on the best run, as [engine.Solver.Diagnose] does.
func (s Search) Diagnose() []engine.Finding {
	if s.solver == nil {
		return nil
	}
	return s.solver.Diagnose()
}

// Err returns the error of the best run, as [engine.Solver.Result] does.
func (s Search) Err() error {
	if s.solver == nil {
		return errors.New(s.Best.Result.Message)
	}
	_, err := s.solver.Result()
	return err
}

// Solve runs the starts. The option [engine.MaxTime] limits all of them together,
// and a logger or a warm start serves start 1 only. The error is for an invalid
// problem, option or Multistart; Best.Result.Status says whether there is a solution.
func (m Multistart) Solve(ctx context.Context, problem engine.Problem, options ...engine.Option) (Search, error) {
	first, step, err := m.part()
	if err != nil {
		return Search{}, err
	}
	if m.Starts <= first {
		return Search{}, fmt.Errorf("there is no start to solve from: the first would be number %d of %d", first+1, m.Starts)
	}
	checked, err := engine.New(problem, options...)
	if err != nil {
		return Search{}, err
	}
	solves := newStarter(problem, checked.Options(), m.Seed)
	solves.first = options
	best := bestRun{ranking: newRanking(problem, checked.Options())}
	minima := catalogue{ranking: best.ranking, problem: problem, evaluator: checked}
	unsolved := bestRun{ranking: best.ranking}
	endings := map[engine.Status]int{}

	execute(ctx, m.Runner, plan[Run]{
		total: (m.Starts - first + step - 1) / step, stretch: 1,
		begin: independent(func(ctx context.Context, index int) (Run, bool) {
			if index > 0 && solves.outOfTime() {
				return Run{}, false
			}
			run, solver := solves.solve(ctx, first+index*step+1)
			best.offer(run, solver)
			run.Result = withoutMatrix(run.Result)
			return run, run.Result.Status != engine.StatusInterrupted
		}),
		panicked: func(index int, cause error) Run {
			run := Run{Start: first + index*step + 1, Result: failure(cause)}
			best.offer(run, nil)
			return run
		},
		deliver: func(run Run) {
			if endings[run.Result.Status]++; run.Result.Status.Solved() {
				minima.add(run)
			} else {
				unsolved.offer(run, nil)
			}
			if m.Watch != nil {
				m.Watch(Search{Minima: minima.sorted(), Endings: maps.Clone(endings)})
			}
		},
	})
	if best.run.Start == 0 { // cancelled before the first
		best.offer(solves.solve(ctx, first+1))
	}
	search := Search{Best: best.run, Minima: minima.sorted(), Endings: endings, solver: best.solver}
	if result := best.run.Result; result.Status.Solved() && unsolved.run.Start > 0 && best.beats(unsolved.run.Result, result.Objective) {
		search.Beyond = &unsolved.run
	}
	return search, nil
}

// bestRun keeps the best of the runs offered to it, in whatever order.
type bestRun struct {
	ranking
	mu     sync.Mutex
	run    Run
	solver *engine.Solver
}

func (b *bestRun) offer(run Run, solver *engine.Solver) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.run.Start == 0 || cmp.Or(b.compare(run.Result, b.run.Result), cmp.Compare(run.Start, b.run.Start)) < 0 {
		b.run, b.solver = run, solver
	}
}

// starter solves a problem from any of its starts, within one time limit for all.
type starter struct {
	problem  engine.Problem
	options  engine.Options
	first    []engine.Option // for start 1
	seed     uint64
	deadline time.Time // zero for none
}

func newStarter(problem engine.Problem, options engine.Options, seed uint64) starter {
	s := starter{problem: problem, options: options, seed: seed}
	if limit := engine.MaxTime.Get(options); limit > 0 {
		s.deadline = time.Now().Add(limit)
	}
	return s
}

func (s starter) outOfTime() bool { return !s.deadline.IsZero() && time.Until(s.deadline) <= 0 }

func (s starter) solve(ctx context.Context, number int) (Run, *engine.Solver) {
	if number == 1 {
		result, solver := solve(ctx, s.problem, s.first...)
		return Run{Start: 1, Result: result}, solver
	}
	// A start where a function is undefined is drawn towards the user's, where none should be.
	const retreats = 8
	from := startPoint(s.problem.Variables, s.seed, number)
	for attempt := 0; ; attempt++ {
		var timeLeft engine.Option
		if !s.deadline.IsZero() {
			timeLeft = engine.MaxTime.Set(max(time.Until(s.deadline), time.Nanosecond))
		}
		result, solver := solve(ctx, StartingAt(s.problem, from), s.options, timeLeft)
		if result.Status != engine.StatusEvaluationError || result.Iterations > 0 || attempt == retreats {
			return Run{number, from, result}, solver
		}
		for j, v := range s.problem.Variables {
			from[j] = (from[j] + within(v, v.Start)) / 2
		}
	}
}
