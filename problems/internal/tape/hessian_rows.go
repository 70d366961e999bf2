package tape

import (
	"slices"

	"gonum.org/v1/gonum/floats"
)

// hessianRows computes the Hessian on a fixed pattern, one row at a time. Each outer
// product of a [hessianPlan] gives a term to each row that it touches, so the plan takes
// memory for the operands' gradients, and not for their products.
type hessianRows struct {
	rowStart, columns []int   // the pattern; nil if it is too large
	termStart         []int32 // by row
	terms             []rowTerm
	weights           int // the number of second derivatives that the terms refer to
}

// rowTerm adds a second derivative of an operation, times the tangent in a cell, times
// the tangents in a span.
type rowTerm struct {
	weight, cell int32
	span
}

const (
	// maxHessianEntries is a full triangle of 5,000 variables. Beyond it, and beyond
	// hessianEntriesPerNode, quasi-Newton steps are quicker than factoring the Hessian.
	maxHessianEntries     = 5_000 * 5_001 / 2
	hessianEntriesPerNode = 16
)

// bendsIn says which second derivatives of a curved operation can be nonzero, given that
// both its operands vary.
func bendsIn(op Op) (aa, ab, bb bool) {
	return op != Mul && op != Div, op.slopes() == 2, op != Mul && op.slopes() == 2
}

func (t *Tape) planRows() *hessianRows {
	r, limit := new(hessianRows), max(maxHessianEntries, hessianEntriesPerNode*len(t.nodes))
	if t.hessian.byColumns {
		r.fillTriangle(t.variables, t.hessian.columns, limit)
		return r
	}
	next := make([]int32, t.variables+2)
	t.eachRowTerm(func(row int32, _ rowTerm) { next[row+2]++ })
	for i := range t.variables {
		next[i+2] += next[i+1]
	}
	r.terms = make([]rowTerm, next[t.variables+1])
	r.weights = t.eachRowTerm(func(row int32, term rowTerm) {
		r.terms[next[row+1]] = term
		next[row+1]++
	})
	r.termStart = next[:t.variables+1]
	r.findPattern(t.hessian.columns, limit)
	return r
}

// eachRowTerm visits the terms of the lower triangle, and returns the number of weights.
func (t *Tape) eachRowTerm(visit func(row int32, term rowTerm)) int {
	h, weight := &t.hessian, int32(0)
	product := func(a, b span) {
		end := b.start
		for cell := a.start; cell < a.end; cell++ {
			for end < b.end && h.columns[end] <= h.columns[cell] {
				end++
			}
			if end > b.start {
				visit(h.columns[cell], rowTerm{weight, cell, span{b.start, end}})
			}
		}
	}
	for _, slot := range h.curved {
		n := t.nodes[slot]
		a, b := h.span(n.a), h.span(n.b)
		aa, ab, bb := bendsIn(n.op)
		if aa {
			product(a, a)
			weight++
		}
		if ab {
			product(a, b)
			product(b, a)
			weight++
		}
		if bb {
			product(b, b)
			weight++
		}
	}
	return int(weight)
}

// findPattern joins the terms of each row. variableOf gives the variable of each cell.
func (r *hessianRows) findPattern(variableOf []int32, limit int) {
	n := len(r.termStart) - 1
	longest := 0 // the sum of each row's longest term, which the pattern has at least
	for i := range n {
		most := 0
		for _, term := range r.row(i) {
			most = max(most, term.size())
		}
		longest += most
	}
	if longest > limit {
		return
	}
	rowStart, columns, seenIn := make([]int, n+1), make([]int, 0, 2*longest), make([]int32, n)
	for i := range n {
		least, stamp := i, int32(i+1)
		for _, term := range r.row(i) {
			least = min(least, int(variableOf[term.start]))
			for _, j := range variableOf[term.start:term.end] {
				if seenIn[j] != stamp {
					seenIn[j], columns = stamp, append(columns, int(j))
				}
			}
		}
		if rowStart[i+1] = len(columns); len(columns) > limit {
			return
		}
		sortRow(columns[rowStart[i]:], seenIn[:i+1], least, stamp)
	}
	r.rowStart, r.columns = rowStart, columns
}

// sortRow sorts the columns of a row, which are those from least on that bear the stamp.
func sortRow(row []int, seenIn []int32, least int, stamp int32) {
	const sortingCost = 8 // of an entry, in stamps read
	if len(seenIn)-least > sortingCost*len(row) {
		slices.Sort(row)
		return
	}
	for j, k := least, 0; k < len(row); j++ {
		if seenIn[j] == stamp {
			row[k] = j
			k++
		}
	}
}

func (r *hessianRows) row(i int) []rowTerm { return r.terms[r.termStart[i]:r.termStart[i+1]] }

// fillTriangle makes the pattern full in the nonlinear variables.
func (r *hessianRows) fillTriangle(n int, nonlinear []int32, limit int) {
	entries := len(nonlinear) * (len(nonlinear) + 1) / 2
	if entries > limit {
		return
	}
	r.rowStart, r.columns = make([]int, n+1), make([]int, 0, entries)
	count := 0
	for i := range n {
		if count < len(nonlinear) && int(nonlinear[count]) == i {
			count++
			for _, j := range nonlinear[:count] {
				r.columns = append(r.columns, int(j))
			}
		}
		r.rowStart[i+1] = len(r.columns)
	}
}

// HessianPattern implements [engine.SparseHessianEvaluator].
func (e *evaluator) HessianPattern() (rowStart, columns []int) {
	r := e.hessianRows()
	return r.rowStart, r.columns
}

// HessianValues implements [engine.SparseHessianEvaluator]. A row whose multiplier is 0
// has no effect, even where it is undefined.
func (e *evaluator) HessianValues(x []float64, weight float64, multipliers, values []float64) {
	r := e.hessianRows()
	if len(r.columns) == 0 {
		return
	}
	e.findAdjoints(x, weight, multipliers)
	if e.hessian.byColumns {
		clear(values)
		e.addColumns(func(i, j int, value float64) {
			at, _ := slices.BinarySearch(r.columns[r.rowStart[i]:r.rowStart[i+1]], j)
			values[r.rowStart[i]+at] = value
		})
		return
	}
	if e.rowSum == nil {
		e.rowSum, e.weights = make([]float64, e.variables), make([]float64, 0, r.weights)
	}
	e.findTangents()
	e.findWeights()
	for i := range e.variables {
		e.sumRow(r.row(i))
		for k := r.rowStart[i]; k < r.rowStart[i+1]; k++ {
			values[k], e.rowSum[r.columns[k]] = e.rowSum[r.columns[k]], 0
		}
	}
}

// findWeights lists the operations' second derivatives, in the order of eachRowTerm.
func (e *evaluator) findWeights() {
	weights := e.weights[:0]
	for _, slot := range e.hessian.curved {
		bend := e.bend(slot)
		aa, ab, bb := bendsIn(e.nodes[slot].op)
		if aa {
			weights = append(weights, bend.aa)
		}
		if ab {
			weights = append(weights, bend.ab)
		}
		if bb {
			weights = append(weights, bend.bb)
		}
	}
	e.weights = weights
}

func (e *evaluator) sumRow(terms []rowTerm) {
	sum, tangents, variableOf := e.rowSum, e.tangents, e.hessian.columns
	for _, term := range terms {
		columns, values := variableOf[term.start:term.end], tangents[term.start:term.end]
		switch scale := product(e.weights[term.weight], tangents[term.cell]); {
		case scale == 0:
		case !finite(scale):
			for q, j := range columns {
				sum[j] += product(scale, values[q])
			}
		case len(columns) >= longRow && int(columns[len(columns)-1]-columns[0]) == len(columns)-1:
			floats.AddScaled(sum[columns[0]:][:len(columns)], scale, values)
		default:
			for q, j := range columns {
				sum[j] += scale * values[q]
			}
		}
	}
}
