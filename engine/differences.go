package engine

import (
	"math"
	"slices"
	"sync"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
)

// stencil is a rule for one derivative: the slope at 0 of the polynomial through
// the function's values at 0 and at the nodes, in units of the step.
type stencil struct {
	factor, power float64   // the relative step is factor·precision^power
	both, oneSide []float64 // nodes around the point, and for use beside a bound
}

var (
	forwardStencil    = stencil{0.1, 1.0 / 2, []float64{1}, []float64{1}}
	centralStencil    = stencil{0.1, 1.0 / 3, []float64{1, -1}, []float64{1, 2}}
	richardsonStencil = stencil{0.01, 1.0 / 7, []float64{1, -1, 2, -2, 4, -4}, []float64{1, 2, 3, 4, 5, 6}}
)

func stencilOf(kind Differences) *stencil {
	switch kind {
	case Central:
		return &centralStencil
	case Richardson:
		return &richardsonStencil
	case ExactGradients, Forward:
	}
	return &forwardStencil
}

func (st *stencil) relativeStep(precision float64) float64 {
	return st.factor * math.Pow(precision, st.power)
}

// worker is the memory of one goroutine that takes differences.
type worker struct {
	model    Evaluator
	probe    point
	slope    point // the derivatives of F and C along one variable
	calls    int
	panicked *failure
}

// difference takes finite differences at p. Each variable's are independent of
// the others', so the number of threads cannot change them.
func (s *Solver) difference(p *point, gradient, jacobian []float64) (calls int, panicked *failure) {
	workers := s.hire(min(s.opt.threads, s.n))
	s.functions.next.Store(0)
	if len(workers) == 1 {
		s.differenceShare(&workers[0], p, gradient, jacobian)
	} else {
		var group sync.WaitGroup
		for k := range workers {
			group.Go(func() { s.differenceShare(&workers[k], p, gradient, jacobian) })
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

// differenceShare takes on the variables that no other worker has, one by one.
func (s *Solver) differenceShare(w *worker, p *point, gradient, jacobian []float64) {
	copy(w.probe.X, p.X)
	w.calls, w.panicked = 0, nil
	next := &s.functions.next
	for j := int(next.Add(1)) - 1; j < s.n; j = int(next.Add(1)) - 1 {
		if w.panicked != nil || s.stopped() {
			gradient[j] = math.NaN()
			continue
		}
		s.differenceVariable(w, p, j)
		s.storeColumn(&w.slope, j, gradient, jacobian)
	}
}

func (s *Solver) hire(count int) []worker {
	f := &s.functions
	for len(f.workers) < count {
		pool := make(dense.Pool, s.n+2*s.m)
		w := worker{model: f.model, probe: newPoint(s.n, s.m, &pool), slope: newPoint(0, s.m, &pool)}
		if f.model != nil && len(f.workers) > 0 {
			w.model = s.problem.Model.NewEvaluator()
		}
		f.workers = append(f.workers, w)
	}
	return f.workers[:count]
}

func (s *Solver) storeColumn(slope *point, j int, gradient, jacobian []float64) {
	gradient[j] = slope.F
	rows := &s.functions.structure
	for i, v := range slope.C {
		if e, found := slices.BinarySearch(rows.Columns[rows.RowStart[i]:rows.RowStart[i+1]], j); found {
			jacobian[rows.RowStart[i]+e] = v
		}
	}
}

// differenceVariable leaves the derivatives along variable j in w.slope.
func (s *Solver) differenceVariable(w *worker, p *point, j int) {
	rule := stencilOf(s.st.Differences)
	relative := rule.relativeStep(s.opt.functionPrecision)
	size, sure := s.differenceScale(p, j)
	s.differenceWithin(w, p, j, rule, relative*size)
	// Before the scales are known, a step that changes nothing was too short.
	for tries := 0; !sure && tries < 2 && !s.resolved(p, &w.slope, relative*size); tries++ {
		size = max(1e4*size, 1)
		s.differenceWithin(w, p, j, rule, relative*size)
	}
}

// differenceScale returns the size that variable j's step is relative to, and
// whether it is more than a guess.
func (s *Solver) differenceScale(p *point, j int) (size float64, sure bool) {
	size = math.Abs(p.X[j])
	if floor := s.st.Scales.Floor[j]; floor > 0 {
		return max(size, floor), true
	}
	if given := s.problem.Variables[j].Scale; given > 0 {
		return max(size, given), true
	}
	if size == 0 {
		size = 1
	}
	return size, !s.opt.scaling && size >= 1
}

// resolved reports whether a step of h changes some function by more than noise.
func (s *Solver) resolved(p, slope *point, h float64) bool {
	noise := 100 * s.opt.functionPrecision
	for i, v := range slope.C {
		if math.Abs(v*h) > noise*math.Abs(p.C[i]) {
			return true
		}
	}
	return math.Abs(slope.F*h) > noise*math.Abs(p.F)
}

// differenceWithin applies the rule inside the bounds if they have room, and
// otherwise as far outside as bound-violation allows. Where a function refuses a
// node it tries the other side, and then shorter steps.
func (s *Solver) differenceWithin(w *worker, p *point, j int, rule *stencil, h float64) {
	below, above := p.X[j]-s.lower[j], s.upper[j]-p.X[j]
	reach := slices.Max(rule.oneSide)
	if room := max(below, above) / reach; room < h/100 {
		below, above = below+s.opt.boundViolation, above+s.opt.boundViolation
	}
	h = min(h, max(below, above)/reach)
	for range 3 {
		if slices.Max(rule.both)*h <= above && -slices.Min(rule.both)*h <= below && len(rule.both) > 1 && s.apply(w, p, j, rule.both, h) ||
			reach*h <= above*(1+4*epsilon) && s.apply(w, p, j, rule.oneSide, h) ||
			reach*h <= below*(1+4*epsilon) && s.apply(w, p, j, rule.oneSide, -h) {
			return
		}
		h /= 30
	}
}

// apply leaves a stencil's derivatives in w.slope, and reports whether they are finite.
func (s *Solver) apply(w *worker, p *point, j int, nodes []float64, h float64) bool {
	var offsets [6]float64
	inside := s.lower[j] < s.upper[j] && math.Abs(h)*slices.Max(nodes) <= (s.upper[j]-s.lower[j])*(1+4*epsilon)
	for k, node := range nodes {
		to := p.X[j] + node*h
		if inside {
			to = clamp(to, s.lower[j], s.upper[j])
		}
		offsets[k] = to - p.X[j] // the offset that is really taken, after rounding
	}
	w.slope.F = 0
	clear(w.slope.C)
	for k, offset := range offsets[:len(nodes)] {
		weight := 1 / offset
		for other, t := range offsets[:len(nodes)] {
			if other != k {
				weight *= t / (t - offset)
			}
		}
		if w.probe.X[j] = p.X[j] + offset; inside {
			w.probe.X[j] = clamp(w.probe.X[j], s.lower[j], s.upper[j])
		}
		if w.probe.F = math.NaN(); w.panicked == nil && !s.stopped() {
			w.calls++
			w.panicked = s.functions.values(w.model, &w.probe, s.opt.differentiation == ExactGradients)
		}
		w.probe.X[j] = p.X[j]
		w.slope.F += weight * (w.probe.F - p.F)
		for i, v := range w.probe.C {
			w.slope.C[i] += weight * (v - p.C[i])
		}
		if !w.slope.defined() {
			return false
		}
	}
	return true
}
