package nlp

import (
	"math"
	"slices"
)

// stencil is a rule for one derivative: the slope at 0 of the polynomial through
// the function's values at 0 and at the nodes, in units of the step.
type stencil struct {
	factor, power float64   // the relative step is factor·precision^power, as in MinConNLP
	both, oneSide []float64 // nodes around the point, and for use beside a bound
}

var (
	forwardStencil    = stencil{0.1, 1.0 / 2, []float64{1}, []float64{1}}
	centralStencil    = stencil{0.1, 1.0 / 3, []float64{1, -1}, []float64{1, 2}}
	richardsonStencil = stencil{0.01, 1.0 / 7, []float64{1, -1, 2, -2, 4, -4}, []float64{1, 2, 3, 4, 5, 6}}
)

const (
	mostNodes      = 6             // Richardson's
	visibleChange  = 100           // times the noise: a change with two good digits
	stepGrowth     = 1e4           // of a step that changed nothing
	mostGrowths    = 2             // with stepGrowth, they span the usual units
	mostLengths    = 3             // of a step, before a derivative counts as undefined
	stepShrinkage  = 30            // of a step at which a function is undefined
	narrowestShare = 100           // a box with room for less than this fraction of the step is left
	roundingSlack  = 1 + 4*Epsilon // lets a node lie on a bound
)

func stencilOf(kind Differences) *stencil {
	switch kind {
	case Central:
		return &centralStencil
	case Richardson:
		return &richardsonStencil
	case Exact, Forward:
	}
	return &forwardStencil
}

func (s *stencil) relativeStep(precision float64) float64 {
	return s.factor * math.Pow(precision, s.power)
}

// worker applies stencils, for one goroutine.
type worker struct {
	functions
	evaluator *Evaluator // read only
	probe     Point
	slope     Point // the derivatives of F and C along one variable
	calls     int
	panicked  *Outcome
}

func (w *worker) stopped() bool { return w.panicked != nil || w.evaluator.Stopped() }

// differenceVariable leaves the derivatives along variable j in w.slope.
func (w *worker) differenceVariable(p *Point, j int, leastSize float64) {
	rule := stencilOf(w.evaluator.Order)
	relative := rule.relativeStep(w.evaluator.options.FunctionPrecision)
	size, sure := w.stepScale(p.X[j], j, leastSize)
	w.differenceWithin(p, j, rule, relative*size)
	// Before the scales are known, a step that changes nothing was too short.
	for tries := 0; !sure && tries < mostGrowths && !w.resolved(p, relative*size); tries++ {
		size = max(stepGrowth*size, 1)
		w.differenceWithin(p, j, rule, relative*size)
	}
}

// stepScale returns the size that the step of variable j is relative to, and
// whether it is more than a guess.
func (w *worker) stepScale(x float64, j int, leastSize float64) (size float64, sure bool) {
	size = math.Abs(x)
	switch {
	case leastSize > 0:
		return max(size, leastSize), true
	case w.Scale[j] > 0:
		return max(size, w.Scale[j]), true
	case size == 0:
		size = 1
	}
	return size, !w.evaluator.options.Scaling && size >= 1
}

// resolved reports whether a step of h changes some function by more than noise.
func (w *worker) resolved(p *Point, h float64) bool {
	noise := visibleChange * w.evaluator.options.FunctionPrecision
	for i, v := range w.slope.C {
		if math.Abs(v*h) > noise*math.Abs(p.C[i]) {
			return true
		}
	}
	return math.Abs(w.slope.F*h) > noise*math.Abs(p.F)
}

// differenceWithin applies the rule inside the bounds if they have room, and
// otherwise as far outside as bound-violation allows. Where a function refuses a
// node it tries the other side, and then shorter steps.
func (w *worker) differenceWithin(p *Point, j int, rule *stencil, h float64) {
	below, above := p.X[j]-w.Lower[j], w.Upper[j]-p.X[j]
	reach := slices.Max(rule.oneSide)
	if room := max(below, above) / reach; room < h/narrowestShare {
		below, above = below+w.evaluator.options.BoundViolation, above+w.evaluator.options.BoundViolation
	}
	h = min(h, max(below, above)/reach)
	for range mostLengths {
		if slices.Max(rule.both)*h <= above && -slices.Min(rule.both)*h <= below && len(rule.both) > 1 && w.apply(p, j, rule.both, h) ||
			reach*h <= above*roundingSlack && w.apply(p, j, rule.oneSide, h) ||
			reach*h <= below*roundingSlack && w.apply(p, j, rule.oneSide, -h) {
			return
		}
		h /= stepShrinkage
	}
}

// apply leaves a stencil's derivatives in w.slope, and reports whether they are finite.
func (w *worker) apply(p *Point, j int, nodes []float64, h float64) bool {
	var offsets [mostNodes]float64
	inside := !w.IsEquality(j) && math.Abs(h)*slices.Max(nodes) <= w.Width(j)*roundingSlack
	for k, node := range nodes {
		to := p.X[j] + node*h
		if inside {
			to = w.Project(j, to)
		}
		offsets[k] = to - p.X[j] // the offset that is really taken, after rounding
	}
	w.slope.F = 0
	clear(w.slope.C)
	for k, offset := range offsets[:len(nodes)] {
		weight := nodeWeight(offsets[:len(nodes)], k)
		if w.probe.X[j] = p.X[j] + offset; inside {
			w.probe.X[j] = w.Project(j, w.probe.X[j])
		}
		w.evaluateProbe()
		w.probe.X[j] = p.X[j]
		w.slope.F += weight * (w.probe.F - p.F)
		for i, v := range w.probe.C {
			w.slope.C[i] += weight * (v - p.C[i])
		}
		if !w.slope.Defined() {
			return false
		}
	}
	return true
}

// nodeWeight returns what the change of a function at node k adds to its slope at 0.
func nodeWeight(nodes []float64, k int) float64 {
	weight := 1 / nodes[k]
	for other, t := range nodes {
		if other != k {
			weight *= t / (t - nodes[k])
		}
	}
	return weight
}

func (w *worker) evaluateProbe() {
	if w.probe.F = math.NaN(); !w.stopped() {
		w.calls++
		w.panicked = w.values(&w.probe, w.evaluator.options.Differentiation == Exact)
	}
}
