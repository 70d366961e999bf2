package tape

import (
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/problems/internal/limits"
)

// walker finds what a slot depends on, in time proportional to the answer.
type walker struct {
	*Tape
	seen                []bool
	columns, operations []int32 // what the last walk found, in no order
	pending             []int32
	steps               int // of all walks so far
}

func (t *Tape) newWalker() *walker { return &walker{Tape: t, seen: make([]bool, len(t.nodes))} }

func (w *walker) walk(roots ...int32) {
	for _, found := range [][]int32{w.columns, w.operations} {
		for _, slot := range found {
			w.seen[slot] = false
		}
	}
	w.columns, w.operations = w.columns[:0], w.operations[:0]
	for w.pending = append(w.pending, roots...); len(w.pending) > 0; w.steps++ {
		slot := w.pending[len(w.pending)-1]
		w.pending = w.pending[:len(w.pending)-1]
		if w.isConstant(slot) || w.seen[slot] {
			continue
		}
		w.seen[slot] = true
		if w.isVariable(slot) {
			w.columns = append(w.columns, slot)
		} else {
			w.operations = limits.Append(w.operations, slot)
			w.pending = w.appendOperands(w.pending, slot)
		}
	}
}

func (w *walker) foundLinear() bool {
	return !slices.ContainsFunc(w.operations, func(slot int32) bool {
		return w.nodes[slot].op != opSum && w.nodes[slot].op != opDivConstant
	})
}

// findStructure counts before it allocates: rows that share a large formula
// have gradients far larger than the formulas themselves.
func (t *Tape) findStructure() error {
	rows := len(t.roots) - 1
	s := engine.Structure{RowStart: make([]int, rows+1), Linear: make([]bool, rows)}
	w := t.newWalker()
	w.walk(t.root(Objective))
	s.LinearObjective = w.foundLinear()
	s.NoObjective = int(t.root(Objective)) >= len(t.nodes) && t.initial[t.root(Objective)] == 0
	for i := range rows {
		w.walk(t.root(i))
		if err := limits.CheckDerivatives(w.steps); err != nil {
			return err
		}
		s.RowStart[i+1], s.Linear[i] = s.RowStart[i]+len(w.columns), w.foundLinear()
	}
	s.Columns = make([]int, s.RowStart[rows])
	t.structure = s
	return nil
}

// adjoint is the derivative of a row in one slot: a part known at compile time,
// plus what the links bring to its cell, if it has one.
type adjoint struct {
	known   float64
	cell    int32
	hasCell bool
}

// planGradients writes a reverse sweep over each row's own operations.
func (t *Tape) planGradients() {
	t.gradients.seeds = make([]float64, t.variables+len(t.structure.Columns))
	w, adjoints := t.newWalker(), make([]adjoint, len(t.nodes))
	var edges []edge
	for row := Objective; row < len(t.roots)-1; row++ {
		if t.isConstant(t.root(row)) {
			continue
		}
		w.walk(t.root(row))
		slices.Sort(w.columns)
		slices.Sort(w.operations)
		for k, j := range w.columns {
			adjoints[j] = adjoint{cell: j, hasCell: true}
			if row != Objective {
				at := t.structure.RowStart[row] + k
				t.structure.Columns[at], adjoints[j].cell = int(j), int32(t.variables+at)
			}
		}
		adjoints[t.root(row)].known = 1
		for _, slot := range slices.Backward(w.operations) {
			edges = t.appendEdges(edges[:0], slot)
			t.passDown(adjoints[slot], edges, adjoints)
			adjoints[slot] = adjoint{}
		}
		for _, j := range w.columns {
			t.gradients.seeds[adjoints[j].cell] = adjoints[j].known
		}
	}
}

// passDown hands an operation's finished adjoint to its operands.
func (t *Tape) passDown(from adjoint, edges []edge, adjoints []adjoint) {
	s, varies := &t.gradients, from.hasCell
	if !varies && from.known == 0 {
		return
	}
	for _, e := range edges {
		to := &adjoints[e.operand]
		if !varies && t.isConstant(e.slope) {
			to.known += from.known * t.initial[e.slope]
			continue
		}
		if !from.hasCell {
			from.cell, from.hasCell = s.newCell(), true
		}
		if !to.hasCell {
			to.cell, to.hasCell = s.newCell(), true
		}
		s.links = limits.Append(s.links, link{to.cell, from.cell, e.slope})
	}
	if from.hasCell {
		s.seeds[from.cell] = from.known
	}
}
