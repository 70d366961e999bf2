package study

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"
)

// Runner says how a study's runs are shared out. The zero value does all of them,
// one after another.
type Runner struct {
	// Jobs is the most solves at once. Above 1, the problem's functions are
	// called concurrently.
	Jobs int
	// With Shards above 0, only part number Shard of the study is done, counted
	// from 1. The parts together are the whole.
	Shard, Shards int
	// Progress, if set, is called after each run. Like all of a study's
	// callbacks, it is never called twice at once, and holds the study up.
	Progress func(finished, total int)
}

// part returns the shard's index from 0, and the number of shards.
func (r Runner) part() (index, of int, err error) {
	switch {
	case r.Shards == 0 && r.Shard == 0:
		return 0, 1, nil
	case r.Shard < 1 || r.Shard > r.Shards:
		return 0, 0, fmt.Errorf("there is no shard %d of %d; they are counted from 1", r.Shard, r.Shards)
	}
	return r.Shard - 1, r.Shards, nil
}

// plan is the work of a study: runs with the indices from 0 up to total.
type plan[T any] struct {
	total int
	// stretch is how many runs in a row go to one job, since each builds on the last.
	stretch int
	// begin returns the function that does the runs of one stretch in turn. That
	// returns false for a run that was cut short, and then is not called again.
	begin func() func(ctx context.Context, index int) (T, bool)
	// panicked makes a run's outcome of a panic.
	panicked func(index int, cause error) T
	// deliver gets the outcomes in the order of their indices.
	deliver func(T)
}

// independent is a plan's begin for runs that share nothing.
func independent[T any](run func(context.Context, int) (T, bool)) func() func(context.Context, int) (T, bool) {
	return func() func(context.Context, int) (T, bool) { return run }
}

// execute carries out the plan. After ctx is cancelled it delivers what has finished.
func execute[T any](ctx context.Context, r Runner, p plan[T]) {
	q := queue[T]{plan: p, progress: r.Progress, waiting: map[int]T{}}
	var others sync.WaitGroup
	for range min(r.Jobs, (p.total+p.stretch-1)/p.stretch) - 1 {
		others.Go(func() { q.work(ctx) })
	}
	q.work(ctx)
	others.Wait()
	for _, index := range slices.Sorted(maps.Keys(q.waiting)) {
		p.deliver(q.waiting[index])
	}
}

// queue hands a plan's stretches to the jobs, and puts the outcomes back in order.
type queue[T any] struct {
	plan[T]
	progress func(finished, total int)

	mu               sync.Mutex
	taken, delivered int
	waiting          map[int]T // finished before an earlier run
}

func (q *queue[T]) work(ctx context.Context) {
	for from, to := q.take(); from < to; from, to = q.take() {
		run := q.begin()
		for index := from; index < to; index++ {
			if ctx.Err() != nil {
				return
			}
			outcome, finished := q.guarded(ctx, run, index)
			if !finished {
				return
			}
			q.finish(index, outcome)
		}
	}
}

func (q *queue[T]) take() (from, to int) {
	q.mu.Lock()
	defer q.mu.Unlock()
	from, q.taken = q.taken, min(q.taken+q.stretch, q.total)
	return from, q.taken
}

func (q *queue[T]) guarded(ctx context.Context, run func(context.Context, int) (T, bool), index int) (outcome T, finished bool) {
	defer func() {
		if cause := recover(); cause != nil {
			outcome, finished = q.panicked(index, fmt.Errorf("the run panicked: %v", cause)), true
		}
	}()
	return run(ctx, index)
}

func (q *queue[T]) finish(index int, outcome T) {
	q.mu.Lock()
	defer q.mu.Unlock()
	q.waiting[index] = outcome
	for next, ready := q.waiting[q.delivered]; ready; next, ready = q.waiting[q.delivered] {
		delete(q.waiting, q.delivered)
		q.delivered++
		q.deliver(next)
	}
	if q.progress != nil {
		q.progress(q.delivered+len(q.waiting), q.total)
	}
}
