package tape

import (
	"slices"

	"github.com/minconnlp/minconnlp-tui/problems/internal/limits"
)

// shortSum is the most terms for which sums have a loop of their own.
const shortSum = 3

// layout puts the nodes that the roots need into slots.
type layout struct {
	*Builder
	uses   []int32
	merged []bool  // sums whose terms move to the one sum that begins with them
	slots  []int32 // by node
}

// placement is an operation, packed so that numeric order is the order of the
// slots: by level, which is one more than its operands', then by kind.
type placement uint64

// The limit on operations keeps an Expr, and so a level, within this many bits.
const (
	exprBits = 24
	_        = uint(1<<exprBits - 1 - limits.Operations)
)

func place(level int32, op Op, terms int32, e Expr) placement {
	if terms > shortSum {
		terms = 0
	}
	return ((placement(level)<<8|placement(op))<<8|placement(terms))<<exprBits | placement(e)
}

func (p placement) expr() Expr { return Expr(p & (1<<exprBits - 1)) }

func (p placement) kind() (op Op, terms uint8) { return Op(p >> (exprBits + 8)), uint8(p >> exprBits) }

func layOut(b *Builder, roots []Expr) *Tape {
	count := len(b.nodes)
	l := layout{b, make([]int32, count), make([]bool, count), make([]int32, count)}
	l.countUses(roots)
	order, terms := l.schedule()

	t := &Tape{variables: b.variables, faults: map[int32]string{}}
	l.assignSlots(t, order, terms)
	l.emit(t, order)
	t.placeSlopes()
	t.roots = make([]int32, len(roots))
	for i, e := range roots {
		t.roots[i] = l.slots[e]
	}
	return t
}

func (l *layout) countUses(roots []Expr) {
	use := func(e Expr) { l.uses[e]++ }
	for _, e := range roots {
		use(e)
	}
	for e, n := range slices.Backward(l.nodes) {
		if l.uses[e] > 0 {
			l.eachOperand(n, use)
		}
	}
}

// schedule orders the operations by level, and within one by kind. It also
// returns the number of terms in all sums.
func (l *layout) schedule() (order []placement, terms int) {
	levels, lengths := make([]int32, len(l.nodes)), make([]int32, len(l.nodes))
	for e, n := range l.nodes {
		if l.uses[e] == 0 || n.op < opSum {
			continue
		}
		if n.op == opSum {
			lengths[e] = n.b - n.a
			if first := l.terms[n.a]; first.Coefficient == 1 && l.nodes[first.Expr].op == opSum && l.uses[first.Expr] == 1 {
				l.merged[first.Expr] = true
				lengths[e] += lengths[first.Expr] - 1
				levels[first.Expr]--
			}
		}
		l.eachOperand(n, func(operand Expr) { levels[e] = max(levels[e], levels[operand]+1) })
	}
	order = make([]placement, 0, len(l.nodes))
	for e, n := range l.nodes {
		if l.uses[e] == 0 || n.op < opSum || l.merged[e] {
			continue
		}
		order, terms = append(order, place(levels[e], n.op, lengths[e], Expr(e))), terms+int(lengths[e])
	}
	slices.Sort(order)
	return order, terms
}

func (l *layout) assignSlots(t *Tape, order []placement, terms int) {
	t.origins = make([]Expr, 0, len(l.nodes))
	assign := func(e Expr) {
		l.slots[e] = int32(len(t.origins))
		t.origins = append(t.origins, e)
	}
	for j := range l.variables {
		assign(l.Variable(j))
	}
	slopes := 0
	for _, p := range order {
		assign(p.expr())
		slopes += storedSlopes(l.nodes[p.expr()].op)
	}
	t.nodes = make([]node, len(t.origins))
	for e, n := range l.nodes {
		if n.op == opConstant && l.uses[e] > 0 {
			assign(Expr(e))
		}
	}
	t.firstCoefficient = int32(len(t.origins))
	t.firstSlope = t.firstCoefficient + int32(terms)
	t.operands = make([]int32, 0, terms)
	t.initial = make([]float64, int(t.firstSlope)+slopes)
	for slot := len(t.nodes); slot < len(t.origins); slot++ {
		t.initial[slot] = l.nodes[t.origins[slot]].number()
		if cause := l.faults[t.origins[slot]]; cause != "" {
			t.faults[int32(slot)] = cause
		}
	}
}

func (l *layout) emit(t *Tape, order []placement) {
	for j := range l.variables {
		t.nodes[j].op = opVariable
	}
	for i, p := range order {
		slot, n := l.slots[p.expr()], l.nodes[p.expr()]
		if n.op == opSum {
			t.nodes[slot] = l.emitSum(t, n)
		} else {
			t.nodes[slot] = node{n.op, l.slots[n.a], l.slots[n.b], l.slots[n.c]}
		}
		// A run may span levels, as its loop goes through the slots in order.
		if op, terms := p.kind(); i == 0 || op != t.runs[len(t.runs)-1].op || terms != t.runs[len(t.runs)-1].terms {
			t.runs = append(t.runs, run{op: op, terms: terms, start: slot})
		}
		t.runs[len(t.runs)-1].end = slot + 1
	}
}

// emitSum writes out ((a + b) + c) + d as one sum, which rounds alike.
func (l *layout) emitSum(t *Tape, n node) node {
	start := int32(len(t.operands))
	chain := append(make([]node, 0, 8), n)
	for l.merged[l.terms[n.a].Expr] {
		n = l.nodes[l.terms[n.a].Expr]
		chain = append(chain, n)
	}
	for _, part := range slices.Backward(chain) {
		for _, term := range l.terms[part.a:part.b] {
			if !l.merged[term.Expr] {
				t.initial[int(t.firstCoefficient)+len(t.operands)] = term.Coefficient
				t.operands = append(t.operands, l.slots[term.Expr])
			}
		}
	}
	return node{op: opSum, a: start, b: int32(len(t.operands))}
}

func (t *Tape) placeSlopes() {
	t.slopeAt, t.stationary = make([]int32, len(t.nodes)), make([]bool, len(t.initial))
	next := t.firstSlope
	for slot, n := range t.nodes {
		t.slopeAt[slot] = next
		if storedSlopes(n.op) == 1 {
			t.stationary[next] = true
		}
		next += int32(storedSlopes(n.op))
	}
}
