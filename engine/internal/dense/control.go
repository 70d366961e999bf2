package dense

import (
	"sync"
	"sync/atomic"
)

const (
	// minSharedWork is the number of multiplications that repays waking a thread.
	minSharedWork = 1 << 22
	// pollWork is the number of multiplications between two polls of Stop.
	pollWork = 1 << 24
)

// Control is passed to the O(n³) routines.
type Control struct {
	// Threads is the most goroutines that may work at once. No result depends on it.
	Threads int
	// Stop may be nil. It is polled on the caller's goroutine, a few milliseconds
	// apart at most. Once it returns true the routine returns early, with its
	// output undefined.
	Stop func() bool
}

// team carries out one routine's work under a Control.
type team struct {
	Control

	order    int // of the matrices, for flushDenormals
	unpolled int // multiplications since the last poll
	stopped  bool
}

// proceed notes that work multiplications were done, and reports whether to go on.
func (t *team) proceed(work int) bool {
	if t.unpolled += work; t.unpolled >= pollWork && !t.stopped {
		t.unpolled, t.stopped = 0, t.Stop != nil && t.Stop()
	}
	return !t.stopped
}

// share runs task(state, i) for each i below tasks, unless it is stopped. The
// tasks are independent, and take about work multiplications each. Passing the
// state, and not a closure, keeps a single thread free of allocation.
func share[S any](t *team, tasks, work int, state *S, task func(*S, int)) {
	if t.Threads > 1 && tasks > 1 && tasks*work >= minSharedWork {
		t.shareAmongThreads(tasks, work, func(i int) { task(state, i) })
		return
	}
	for i := 0; i < tasks && t.proceed(work); i++ {
		task(state, i)
	}
}

func (t *team) shareAmongThreads(tasks, work int, task func(int)) {
	var taken atomic.Int64
	next := func() int { return int(taken.Add(1)) - 1 }
	var helpers sync.WaitGroup
	order := t.order
	for range min(t.Threads, tasks) - 1 {
		helpers.Go(func() {
			defer flushDenormals(order).end()
			for i := next(); i < tasks; i = next() {
				task(i)
			}
		})
	}
	for i := next(); i < tasks && t.proceed(work); i = next() {
		task(i)
	}
	taken.Store(int64(tasks))
	helpers.Wait()
}
