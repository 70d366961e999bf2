package nlp

import (
	"math"
	"slices"
)

const (
	// Groups are used from so many variables on, if they have so many on average.
	leastGrouped, leastGroupSize = 200, 4
	// A group whose difference fails is split into so many.
	groupParts = 16
)

// groupVariables returns nil if the Jacobian's pattern saves too little.
func groupVariables(p *Problem) *colouring {
	if p.NewModel == nil || p.N < leastGrouped {
		return nil
	}
	return colour(Pattern{p.RowStart, p.Columns}, p.N, p.N/leastGroupSize)
}

// differenceGroup stores the derivatives along variables that share no constraint. The
// objective has no pattern, so the group is split until those that it depends on stand alone.
func (d *differencer) differenceGroup(w *worker, p *Point, group []int, into *Derivatives) {
	if len(group) == 1 || w.stopped() {
		for _, j := range group {
			d.differenceAlone(w, p, j, into)
		}
		return
	}
	if !d.differenceTogether(w, p, group, into) {
		for part := range slices.Chunk(group, 1+len(group)/groupParts) {
			d.differenceGroup(w, p, part, into)
		}
	}
}

// differenceTogether fails if the objective changes, a function refuses a node, or a
// variable has too little room.
func (d *differencer) differenceTogether(w *worker, p *Point, group []int, into *Derivatives) bool {
	nodes, steps := d.stepsFor(w, p, group)
	if steps == nil {
		return false
	}
	clear(w.slope.C)
	for k, node := range nodes {
		for g, j := range group {
			w.probe.X[j] = p.X[j] + node*steps[g]
		}
		w.evaluateProbe()
		for _, j := range group {
			w.probe.X[j] = p.X[j]
		}
		if w.probe.F != p.F || !w.probe.Defined() {
			return false
		}
		weight := nodeWeight(nodes, k)
		for i, v := range w.probe.C {
			w.slope.C[i] += weight * (v - p.C[i])
		}
	}
	for g, j := range group {
		into.Gradient[j] = 0
		for k, i := range d.colouring.rowsOf(j) {
			into.Jacobian[d.colouring.entriesOf(j)[k]] = w.slope.C[i] / steps[g]
		}
	}
	return true
}

// stepsFor returns nodes that keep all the variables inside their bounds, and each one's
// step. The steps are irregular, so that changes of the objective cannot cancel.
func (d *differencer) stepsFor(w *worker, p *Point, group []int) (nodes, steps []float64) {
	rule := stencilOf(w.evaluator.Order)
	relative, reach := rule.relativeStep(w.evaluator.options.FunctionPrecision), slices.Max(rule.oneSide)
	nodes, steps = rule.both, make([]float64, len(group))
	for g, j := range group {
		x := p.X[j]
		size, sure := w.stepScale(x, j, d.leastSizes[j])
		if !sure {
			size = max(size, 1)
		}
		h := relative * size * (1 + math.Sin(float64(j))/4)
		below, above := x-w.Lower[j] > reach*h, w.Upper[j]-x > reach*h
		switch {
		case w.IsEquality(j) && reach*h <= w.evaluator.options.BoundViolation:
		case !below && !above:
			return nil, nil
		case !above:
			nodes, h = rule.oneSide, -h
		case !below:
			nodes = rule.oneSide
		}
		steps[g] = (x + h) - x
	}
	return nodes, steps
}
