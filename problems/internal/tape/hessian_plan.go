package tape

import "slices"

// hessianPlan computes second derivatives from the identity
//
//	∇²L = Σ adjoint(y) · Σ ∂²y/∂a∂b · ∇a ∇bᵀ
//
// over the curved operations y and their operands a and b. With the operands'
// sparse gradients at hand, that costs as much as the outer products have
// entries. Where deep formulas make those gradients dense, it is cheaper to take
// one Hessian-vector product for each column, which also needs no memory.
// See Griewank and Walther, Evaluating Derivatives, 2nd ed., chapters 5 and 7.
type hessianPlan struct {
	curved   []int32 // slots
	adjoints []link  // between slots, from the roots down to the curved operations

	// For outer products.
	tangents sweep   // the gradients of the curved operations' operands
	spans    []span  // by slot, the cells of its gradient
	columns  []int32 // by cell, its variable; they ascend within a span
	dense    bool    // the products overlap so much that they are summed before they are reported

	// For columns.
	byColumns bool
	up, down  []link // between slots, below the curved operations
}

type span struct{ start, end int32 }

func (s span) size() int { return int(s.end - s.start) }

// The memory for the operands' gradients, in links and cells, is bounded by maxTangents, or
// in a large model by tangentsPerEdge times the edges below the curved operations.
const (
	maxTangents     = 2_000_000
	tangentsPerEdge = 8
)

func (t *Tape) planHessian() {
	h := &t.hessian
	inner := t.planAdjoints()
	var edges []edge
	nonlinear, below := 0, 0
	for slot := range int32(len(t.nodes)) {
		if inner[slot] {
			edges = t.appendEdges(edges[:0], slot)
			nonlinear, below = nonlinear+int(truth(t.isVariable(slot))), below+len(edges)
		}
	}
	const curvatureCost = 8 // of one operation, in links
	columnCost := nonlinear * (2*below + curvatureCost*len(h.curved) + len(t.nodes)/4)
	if t.planTangents(inner, min(columnCost, max(maxTangents, tangentsPerEdge*below))) {
		if entries := t.productEntries(); entries/2 <= columnCost {
			// Reporting an entry costs the solver about as much as scanning eight of the triangle.
			h.dense = entries > t.variables*t.variables/16
			return
		}
	}
	*h = hessianPlan{curved: h.curved, adjoints: h.adjoints}
	t.planColumns(inner)
}

// planAdjoints returns the slots whose gradients the curved operations need.
func (t *Tape) planAdjoints() (inner []bool) {
	h := &t.hessian
	inner, outer := make([]bool, len(t.nodes)), make([]bool, len(t.nodes))
	var edges []edge
	for slot := range int32(len(t.nodes)) {
		if outer[slot] = t.nodes[slot].op.curved(); outer[slot] {
			h.curved = append(h.curved, slot)
		}
		edges = t.appendEdges(edges[:0], slot)
		for _, e := range edges {
			if outer[e.operand] {
				outer[slot], h.adjoints = true, append(h.adjoints, link{e.operand, slot, e.slope})
			}
		}
	}
	slices.Reverse(h.adjoints)
	for slot := int32(len(t.nodes) - 1); slot >= 0; slot-- {
		if inner[slot] || t.nodes[slot].op.curved() {
			edges = t.appendEdges(edges[:0], slot)
			for _, e := range edges {
				inner[e.operand] = true
			}
		}
	}
	return inner
}

// planTangents writes a forward sweep for the inner slots' gradients, unless it
// would be larger than the budget.
func (t *Tape) planTangents(inner []bool, budget int) bool {
	h := &t.hessian
	h.spans = make([]span, len(t.nodes))
	varies, cellOf := make([]bool, len(t.nodes)), make([]int32, t.variables)
	for j := range int32(t.variables) {
		h.spans[j], h.columns, h.tangents.seeds = span{j, j + 1}, append(h.columns, j), append(h.tangents.seeds, 1)
	}
	var edges []edge
	for slot := int32(t.variables); int(slot) < len(t.nodes); slot++ {
		if !inner[slot] {
			continue
		}
		edges = t.appendEdges(edges[:0], slot)
		for _, e := range edges {
			budget -= h.spans[e.operand].size()
		}
		if budget < 0 {
			return false
		}
		h.addSpan(slot, edges, cellOf)
		for _, e := range edges {
			known := t.isConstant(e.slope) && !varies[e.operand]
			varies[slot] = varies[slot] || !known
			for from := h.spans[e.operand].start; from < h.spans[e.operand].end; from++ {
				if to := cellOf[h.columns[from]]; known {
					h.tangents.seeds[to] += t.initial[e.slope] * h.tangents.seeds[from]
				} else {
					h.tangents.links = append(h.tangents.links, link{to, from, e.slope})
				}
			}
		}
	}
	return true
}

// addSpan gives a slot one cell for each variable of its operands, and notes
// them in cellOf.
func (h *hessianPlan) addSpan(slot int32, edges []edge, cellOf []int32) {
	start := int32(len(h.columns))
	for _, e := range edges {
		for _, j := range h.columns[h.spans[e.operand].start:h.spans[e.operand].end] {
			if cellOf[j] < start {
				cellOf[j], h.columns = start, append(h.columns, j)
			}
		}
	}
	slices.Sort(h.columns[start:])
	for _, j := range h.columns[start:] {
		cellOf[j] = h.tangents.newCell()
	}
	h.spans[slot] = span{start, int32(len(h.columns))}
}

// span returns the cells of an operand's gradient. A constant has none.
func (h *hessianPlan) span(slot int32) span {
	if int(slot) >= len(h.spans) {
		return span{}
	}
	return h.spans[slot]
}

// productEntries counts the entries of all the outer products.
func (t *Tape) productEntries() (entries int) {
	for _, slot := range t.hessian.curved {
		n := t.nodes[slot]
		a, b := t.hessian.span(n.a).size(), t.hessian.span(n.b).size()
		if n.op == Mul {
			entries += a * b
		} else {
			entries += (a + b) * (a + b + 1) / 2
		}
	}
	return entries
}

func (t *Tape) planColumns(inner []bool) {
	h := &t.hessian
	h.byColumns = true
	var edges []edge
	for slot := range int32(len(t.nodes)) {
		switch {
		case !inner[slot]:
		case t.isVariable(slot):
			h.columns = append(h.columns, slot)
		default:
			edges = t.appendEdges(edges[:0], slot)
			for _, e := range edges {
				h.up, h.down = append(h.up, link{slot, e.operand, e.slope}), append(h.down, link{e.operand, slot, e.slope})
			}
		}
	}
	slices.Reverse(h.down)
}
