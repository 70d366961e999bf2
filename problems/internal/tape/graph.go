package tape

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/minconnlp/minconnlp-tui/problems/internal/limits"
)

// node is one operation, on the operands a and b. Beyond that:
//
//	opConstant     a and b are the halves of its bits
//	opSum          its terms are those from a up to b
//	opDivConstant  c is the reciprocal of b
//	If             c is the condition, a and b the branches
type node struct {
	op      Op
	a, b, c int32
}

func constantNode(v float64) node {
	raw := math.Float64bits(v)
	return node{op: opConstant, a: int32(raw), b: int32(raw >> 32)}
}

// ordered makes a·b and b·a one node, which halves the work of a quadratic form.
func (n node) ordered() node {
	if n.op == Mul && n.a > n.b {
		n.a, n.b = n.b, n.a
	}
	return n
}

func (n node) number() float64 {
	return math.Float64frombits(uint64(uint32(n.a)) | uint64(uint32(n.b))<<32)
}

// graph holds each distinct node once, after its operands.
type graph struct {
	nodes []node
	terms []Term
	// table finds a node from its contents by open addressing. A map could not
	// key a sum by its terms, and would take several times the memory.
	table []entry
	err   error
}

// entry holds a node's index plus 1, or 0 where the table is vacant.
type entry struct {
	hash uint32
	node int32
}

func newGraph() graph { return graph{table: make([]entry, 256)} }

// intern returns the node equal to n, and adds it if there is none. The terms
// of a sum must be the last of g.terms.
func (g *graph) intern(n node) Expr {
	if g.err == nil {
		g.err = cmp.Or(limits.CheckOperations(len(g.nodes)), limits.CheckTerms(len(g.terms)))
	}
	if g.err != nil {
		return 0
	}
	hash, mask := g.hash(n), uint32(len(g.table)-1)
	at := hash & mask
	for ; g.table[at].node != 0; at = (at + 1) & mask {
		if e := g.table[at]; e.hash == hash && g.equal(g.nodes[e.node-1], n) {
			if n.op == opSum {
				g.terms = g.terms[:n.a]
			}
			return Expr(e.node - 1)
		}
	}
	g.nodes = limits.Append(g.nodes, n)
	g.table[at] = entry{hash, int32(len(g.nodes))}
	for 3*len(g.nodes) > 2*len(g.table) {
		g.grow()
	}
	return Expr(len(g.nodes) - 1)
}

func (g *graph) grow() {
	old := g.table
	g.table = make([]entry, 2*len(old))
	mask := uint32(len(g.table) - 1)
	for _, e := range old {
		if e.node == 0 {
			continue
		}
		at := e.hash & mask
		for g.table[at].node != 0 {
			at = (at + 1) & mask
		}
		g.table[at] = e
	}
}

func (g *graph) equal(p, q node) bool {
	if p.op == opSum && q.op == opSum {
		return slices.Equal(g.terms[p.a:p.b], g.terms[q.a:q.b])
	}
	return p.ordered() == q.ordered()
}

func (g *graph) hash(n node) uint32 {
	if n = n.ordered(); n.op != opSum {
		return uint32(mix(mix(uint64(n.op), uint64(n.a)<<32^uint64(uint32(n.b))), uint64(n.c)))
	}
	var h uint64
	for _, t := range g.terms[n.a:n.b] {
		h = mix(mix(h, math.Float64bits(t.Coefficient)), uint64(t.Expr))
	}
	return uint32(h)
}

func mix(h, word uint64) uint64 {
	const golden = 0x9e3779b97f4a7c15
	high, low := bits.Mul64(bits.RotateLeft64(h, 23)^word^golden, golden)
	return high ^ low
}

// eachOperand calls visit with the operands of n, and with the constant 0 in
// place of those that it lacks.
func (g *graph) eachOperand(n node, visit func(Expr)) {
	switch {
	case n.op == opSum:
		for _, t := range g.terms[n.a:n.b] {
			visit(t.Expr)
		}
	case n.op > opSum:
		visit(Expr(n.a))
		visit(Expr(n.b))
		visit(Expr(n.c))
	}
}
