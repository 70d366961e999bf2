package nlp

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"
)

// differencer takes finite differences. Each variable's are independent of the
// others', so the number of threads cannot change them.
type differencer struct {
	evaluator  *Evaluator
	leastSizes []float64
	workers    []worker
	next       atomic.Int64 // the first variable that no worker has taken
}

func (d *differencer) differentiate(p *Point, into *Derivatives) (calls int, panicked *Outcome) {
	workers := d.ensureWorkers(min(d.evaluator.options.Threads, len(p.X)))
	d.next.Store(0)
	if len(workers) == 1 {
		d.work(&workers[0], p, into)
	} else {
		var group sync.WaitGroup
		for k := range workers {
			group.Go(func() { d.work(&workers[k], p, into) })
		}
		group.Wait()
	}
	for k := range workers {
		if calls += workers[k].calls; panicked == nil {
			panicked = workers[k].panicked
		}
	}
	return calls, panicked
}

func (d *differencer) ensureWorkers(count int) []worker {
	for len(d.workers) < count {
		f := d.evaluator.functions
		if len(d.workers) > 0 {
			f = newFunctions(f.Problem)
		}
		d.workers = append(d.workers, worker{
			functions: f, evaluator: d.evaluator,
			probe: Point{X: make([]float64, f.N), C: make([]float64, f.M)}, slope: Point{C: make([]float64, f.M)},
		})
	}
	return d.workers[:count]
}

// work takes on the variables that no other worker has, one by one.
func (d *differencer) work(w *worker, p *Point, into *Derivatives) {
	copy(w.probe.X, p.X)
	w.calls, w.panicked = 0, nil
	for j := int(d.next.Add(1)) - 1; j < w.N; j = int(d.next.Add(1)) - 1 {
		if w.stopped() {
			into.Gradient[j] = math.NaN()
			continue
		}
		w.differenceVariable(p, j, d.leastSizes[j])
		into.Gradient[j] = w.slope.F
		for i, v := range w.slope.C {
			if e, found := slices.BinarySearch(w.VariablesOf(i), j); found {
				into.Jacobian[w.RowStart[i]+e] = v
			}
		}
	}
}
