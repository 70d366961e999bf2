package nlp

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"
)

// differencer takes finite differences. Each variable's, or group's, are independent
// of the others', so the number of threads cannot change them.
type differencer struct {
	evaluator  *Evaluator
	leastSizes []float64
	workers    []worker
	colouring  *colouring   // nil if the variables are taken one by one
	next       atomic.Int64 // the first variable or group that no worker has taken
}

func (d *differencer) differentiate(p *Point, into *Derivatives) (calls int, panicked *Outcome) {
	if d.workers == nil {
		d.colouring = groupVariables(d.evaluator.functions.Problem)
	}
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

// work takes on the variables or groups that no other worker has, one by one.
func (d *differencer) work(w *worker, p *Point, into *Derivatives) {
	copy(w.probe.X, p.X)
	w.calls, w.panicked = 0, nil
	for {
		switch k := int(d.next.Add(1)) - 1; {
		case d.colouring == nil && k < w.N:
			d.differenceAlone(w, p, k, into)
		case d.colouring != nil && k < len(d.colouring.groups):
			d.differenceGroup(w, p, d.colouring.groups[k], into)
		default:
			return
		}
	}
}

func (d *differencer) differenceAlone(w *worker, p *Point, j int, into *Derivatives) {
	if w.stopped() {
		into.Gradient[j] = math.NaN()
		return
	}
	w.differenceVariable(p, j, d.leastSizes[j])
	if into.Gradient[j] = w.slope.F; d.colouring != nil {
		for k, i := range d.colouring.rowsOf(j) {
			into.Jacobian[d.colouring.entriesOf(j)[k]] = w.slope.C[i]
		}
		return
	}
	for i, v := range w.slope.C {
		if e, found := slices.BinarySearch(w.VariablesOf(i), j); found {
			into.Jacobian[w.RowStart[i]+e] = v
		}
	}
}
