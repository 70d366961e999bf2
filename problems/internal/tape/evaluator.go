package tape

import (
	"math"
	"slices"
)

// evaluator runs a tape for one goroutine. It keeps what it computed at
// the last point, which is the same bits that it would compute again.
type evaluator struct {
	*Tape
	*hessianMemory          // made when first needed
	squares        *squares // likewise
	slots          []float64
	cells          []float64
	reached        []bool // by cell, for passGuarded

	haveValues, haveSlopes, haveGradients bool
}

func (t *Tape) newEvaluator() *evaluator {
	all := slices.Concat(t.initial, t.gradients.seeds)
	return &evaluator{Tape: t, slots: all[:len(t.initial)], cells: all[len(t.initial):]}
}

// Values implements [engine.Evaluator].
func (e *evaluator) Values(x, constraints []float64) float64 {
	e.moveTo(x)
	for i, slot := range e.roots[1:] {
		constraints[i] = e.slots[slot]
	}
	return e.slots[e.roots[0]]
}

// Gradients implements [engine.Evaluator].
func (e *evaluator) Gradients(x, objective, jacobian []float64) {
	e.differentiate(x)
	copy(objective, e.cells[:e.variables])
	copy(jacobian, e.cells[e.variables:][:len(e.structure.Columns)])
}

// differentiate leaves all the gradients at x in the first cells.
func (e *evaluator) differentiate(x []float64) {
	e.linearise(x)
	if e.haveGradients || len(e.gradients.links) == 0 {
		return
	}
	copy(e.cells, e.gradients.seeds)
	e.pass(e.gradients.links, e.cells)
	// Only a NaN pays for telling a harmless 0·∞ from a real one.
	if slices.ContainsFunc(e.cells[:e.variables+len(e.structure.Columns)], math.IsNaN) {
		copy(e.cells, e.gradients.seeds)
		e.reached = slices.Grow(e.reached[:0], len(e.cells))[:len(e.cells)]
		clear(e.reached)
		e.passGuarded(e.gradients.links, e.cells, e.reached)
	}
	e.haveGradients = true
}

// moveTo computes every operation's value at x.
func (e *evaluator) moveTo(x []float64) {
	point := e.slots[:e.variables]
	if e.haveValues && slices.EqualFunc(point, x, sameBits) {
		return
	}
	copy(point, x)
	for _, r := range e.runs {
		if r.op == opSum {
			e.sumValues(r)
		} else {
			e.runValues(r)
		}
	}
	e.haveValues, e.haveSlopes, e.haveGradients = true, false, false
}

func sameBits(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }

// linearise computes every operation's value and slopes at x.
func (e *evaluator) linearise(x []float64) {
	e.moveTo(x)
	if e.haveSlopes {
		return
	}
	for _, r := range e.runs {
		if storedSlopes(r.op) > 0 {
			e.runSlopes(r)
		}
	}
	e.haveSlopes = true
}

func (e *evaluator) sumValues(r run) {
	v, nodes := e.slots, e.nodes[r.start:r.end]
	out := v[r.start:r.end][:len(nodes)]
	operands := e.operands[nodes[0].a:nodes[len(nodes)-1].b]
	weights := v[e.firstCoefficient+nodes[0].a:][:len(operands)]
	switch r.terms {
	case 1:
		for i, a := range operands {
			out[i] = weights[i] * v[a]
		}
	case 2:
		for i, k := 0, 1; k < len(operands); i, k = i+1, k+2 {
			out[i] = weights[k-1]*v[operands[k-1]] + weights[k]*v[operands[k]]
		}
	case shortSum:
		for i, k := 0, 2; k < len(operands); i, k = i+1, k+3 {
			out[i] = weights[k-2]*v[operands[k-2]] + weights[k-1]*v[operands[k-1]] + weights[k]*v[operands[k]]
		}
	default:
		for i, n := range nodes {
			count := n.b - n.a
			out[i] = gatherDot(weights[:count], operands[:count], v)
			weights, operands = weights[count:], operands[count:]
		}
	}
}

func gatherDot(weights []float64, operands []int32, v []float64) (total float64) {
	weights = weights[:len(operands)]
	for k, a := range operands {
		total += weights[k] * v[a]
	}
	return total
}

func (e *evaluator) runValues(r run) {
	v, nodes := e.slots, e.nodes[r.start:r.end]
	out := v[r.start:r.end][:len(nodes)]
	switch f := functions[r.op].value; {
	case r.op == Mul:
		for i, n := range nodes {
			out[i] = v[n.a] * v[n.b]
		}
	case r.op == opSquare:
		for i, n := range nodes {
			out[i] = v[n.a] * v[n.a]
		}
	case r.op == Div || r.op == opDivConstant:
		for i, n := range nodes {
			out[i] = withoutPole(v[n.a]/v[n.b], v[n.b])
		}
	case r.op == opPowInteger:
		for i, n := range nodes {
			out[i] = withoutPole(integerPower(v[n.a], int(v[n.b])), v[n.a])
		}
	case r.op == If:
		for i, n := range nodes {
			out[i] = choose(v[n.c], v[n.a], v[n.b])
		}
	case r.op == Interp || r.op == Spline:
		for i, n := range nodes {
			out[i] = e.steps[int(v[n.b])].at(v[n.a])
		}
	case f != nil:
		for i, n := range nodes {
			out[i] = withoutPole(f(v[n.a]), v[n.a])
		}
	default:
		for i, n := range nodes {
			out[i] = withoutPole(value(r.op, v[n.a], v[n.b]), v[n.a])
		}
	}
}

// withoutPole returns NaN for an infinite result at an argument of zero, as of 1/0
// or log 0. Unlike an overflow it has no value, so that 1/(1/x) has none at 0 either.
func withoutPole(result, argument float64) float64 {
	if argument == 0 && math.IsInf(result, 0) {
		return math.NaN()
	}
	return result
}

func (e *evaluator) runSlopes(r run) {
	v, nodes := e.slots, e.nodes[r.start:r.end]
	values, out := v[r.start:r.end][:len(nodes)], v[e.slopeAt[r.start]:]
	switch {
	case r.op == opSquare:
		for i, n := range nodes {
			out[i] = 2 * v[n.a]
		}
	case r.op == Div:
		for i, n := range nodes {
			out[2*i], out[2*i+1] = 1/v[n.b], -values[i]/v[n.b]
		}
	case r.op == opPowInteger || r.op == opPowConstant:
		for i, n := range nodes {
			out[i] = powerSlope(v[n.a], v[n.b], values[i])
		}
	case r.op == If:
		for i, n := range nodes {
			out[2*i], out[2*i+1] = choose(v[n.c], 1, 0), choose(v[n.c], 0, 1)
		}
	case r.op.slopes() == 1:
		for i, n := range nodes {
			out[i], _ = slopes(r.op, v[n.a], v[n.b], values[i])
		}
	default:
		for i, n := range nodes {
			out[2*i], out[2*i+1] = slopes(r.op, v[n.a], v[n.b], values[i])
		}
	}
}
