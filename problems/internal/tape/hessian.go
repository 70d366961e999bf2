package tape

import "gonum.org/v1/gonum/floats"

// hessianMemory is an evaluator's workspace for second derivatives.
type hessianMemory struct {
	adjoints []float64 // by slot
	tangents []float64 // by cell for outer products, by slot for columns
	column   []float64 // by slot
	triangle []float64 // the lower triangle by rows, if the plan is dense
	bends    []bend    // by curved operation, for columns
	weights  []float64 // the same without those that are always 0, for rows
	rowSum   []float64 // by variable, for rows
}

// bend holds an operation's second derivatives, times its adjoint.
type bend struct{ aa, ab, bb float64 }

func (t *Tape) newHessianMemory() *hessianMemory {
	h, m := &t.hessian, new(hessianMemory)
	tangents, column := len(h.tangents.seeds), 0
	if h.byColumns {
		// Constants have slots here too, which spares the loop a test.
		tangents, column = int(t.firstCoefficient), int(t.firstCoefficient)
		m.bends = make([]bend, len(h.curved))
	}
	all := make([]float64, len(t.nodes)+tangents+column)
	m.adjoints, all = all[:len(t.nodes)], all[len(t.nodes):]
	m.tangents, m.column = all[:tangents], all[tangents:]
	return m
}

// Hessian implements [engine.HessianEvaluator]. A row whose multiplier is 0 has
// no effect, even where it is undefined.
func (e *evaluator) Hessian(x []float64, weight float64, multipliers []float64, add func(i, j int, value float64)) {
	if len(e.hessian.curved) == 0 {
		return
	}
	e.findAdjoints(x, weight, multipliers)
	if e.hessian.byColumns {
		e.addColumns(add)
	} else {
		e.addProducts(add)
	}
}

// findAdjoints stores the derivative of the weighted sum of the rows in each curved operation.
func (e *evaluator) findAdjoints(x []float64, weight float64, multipliers []float64) {
	if e.hessianMemory == nil {
		e.hessianMemory = e.newHessianMemory()
	}
	e.linearise(x)
	clear(e.adjoints)
	for k, root := range e.roots {
		if k > 0 {
			weight = multipliers[k-1]
		}
		if !e.isConstant(root) {
			e.adjoints[root] += weight
		}
	}
	e.passGuarded(e.hessian.adjoints, e.adjoints, nil)
}

// findTangents stores the gradients of the curved operations' operands.
func (e *evaluator) findTangents() {
	h := &e.hessian
	copy(e.tangents, h.tangents.seeds)
	e.passGuarded(h.tangents.links, e.tangents, nil)
}

func (e *evaluator) bend(slot int32) bend {
	n, adjoint := e.nodes[slot], e.adjoints[slot]
	switch {
	case adjoint == 0:
		return bend{}
	case n.op == Mul:
		return bend{ab: adjoint}
	case n.op == opSquare:
		return bend{aa: 2 * adjoint}
	}
	aa, ab, bb := curvatures(n.op, e.slots[n.a], e.slots[n.b], e.slots[slot])
	return bend{product(adjoint, aa), product(adjoint, ab), product(adjoint, bb)}
}

func (e *evaluator) addProducts(add func(i, j int, value float64)) {
	h := &e.hessian
	if h.dense && e.triangle == nil {
		e.triangle = make([]float64, e.variables*(e.variables+1)/2)
	}
	e.findTangents()
	for _, slot := range h.curved {
		a, b, bend := h.span(e.nodes[slot].a), h.span(e.nodes[slot].b), e.bend(slot)
		if a.size() == 1 && b.size() == 1 && bend.aa == 0 && bend.bb == 0 {
			e.addPair(bend.ab, a.start, b.start, add)
			continue
		}
		if bend.aa != 0 {
			e.addSquare(bend.aa, a, add)
		}
		if bend.ab != 0 {
			e.addCross(bend.ab, a, b, add)
		}
		if bend.bb != 0 {
			e.addSquare(bend.bb, b, add)
		}
	}
	if !h.dense {
		return
	}
	for i := range e.variables {
		row := e.triangleRow(int32(i))
		for j, v := range row {
			if v != 0 {
				add(i, j, v)
			}
		}
		clear(row)
	}
}

func (e *evaluator) triangleRow(i int32) []float64 { return e.triangle[i*(i+1)/2:][:i+1] }

// addSquare adds scale·∇a∇aᵀ.
func (e *evaluator) addSquare(scale float64, a span, add func(i, j int, value float64)) {
	columns, gradient := e.hessian.columns[a.start:a.end], e.tangents[a.start:a.end]
	for p, i := range columns {
		e.addRow(i, product(scale, gradient[p]), columns[:p+1], gradient, add)
	}
}

// addCross adds scale·(∇a∇bᵀ + ∇b∇aᵀ).
func (e *evaluator) addCross(scale float64, a, b span, add func(i, j int, value float64)) {
	for range 2 {
		columns, gradient := e.hessian.columns[b.start:b.end], e.tangents[b.start:b.end]
		below := 0
		for p := a.start; p < a.end; p++ {
			i := e.hessian.columns[p]
			for below < len(columns) && columns[below] <= i {
				below++
			}
			if below > 0 {
				e.addRow(i, product(scale, e.tangents[p]), columns[:below], gradient, add)
			}
		}
		a, b = b, a
	}
}

// addPair is addCross for the commonest case, a product of functions of one variable.
func (e *evaluator) addPair(scale float64, a, b int32, add func(i, j int, value float64)) {
	i, j := e.hessian.columns[a], e.hessian.columns[b]
	if i == j {
		scale *= 2
	}
	switch v := product(product(scale, e.tangents[a]), e.tangents[b]); {
	case v == 0:
	case e.hessian.dense:
		e.triangleRow(max(i, j))[min(i, j)] += v
	default:
		add(int(max(i, j)), int(min(i, j)), v)
	}
}

// longRow is the length from which a row without gaps is worth a call to gonum.
const longRow = 12

// addRow adds scale times a sparse vector to row i.
func (e *evaluator) addRow(i int32, scale float64, columns []int32, values []float64, add func(i, j int, value float64)) {
	values = values[:len(columns)]
	switch {
	case scale == 0:
	case !e.hessian.dense:
		for q, j := range columns {
			if values[q] != 0 {
				add(int(i), int(j), scale*values[q])
			}
		}
	case finite(scale) && len(columns) >= longRow && int(columns[len(columns)-1]-columns[0]) == len(columns)-1:
		floats.AddScaled(e.triangleRow(i)[columns[0]:][:len(columns)], scale, values)
	case finite(scale):
		row := e.triangleRow(i)
		for q, j := range columns {
			row[j] += scale * values[q]
		}
	default:
		for q, j := range columns {
			e.triangleRow(i)[j] += product(scale, values[q])
		}
	}
}

// addColumns differentiates the reverse sweep along each nonlinear variable.
func (e *evaluator) addColumns(add func(i, j int, value float64)) {
	h, along, column := &e.hessian, e.tangents, e.column
	for k, slot := range h.curved {
		e.bends[k] = e.bend(slot)
	}
	for first, j := range h.columns {
		clear(along)
		clear(column)
		along[j] = 1
		e.passGuarded(h.up, along, nil)
		for k, slot := range h.curved {
			if n, bend := e.nodes[slot], e.bends[k]; along[n.a] != 0 || along[n.b] != 0 {
				column[n.a] += product(bend.aa, along[n.a]) + product(bend.ab, along[n.b])
				column[n.b] += product(bend.ab, along[n.a]) + product(bend.bb, along[n.b])
			}
		}
		e.passGuarded(h.down, column, nil)
		for _, i := range h.columns[first:] {
			if column[i] != 0 {
				add(int(i), int(j), column[i])
			}
		}
	}
}
