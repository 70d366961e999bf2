package tape

import "math"

// squares is an objective that is a constant plus Σ (weight·residual)².
type squares struct {
	residuals []int32 // their slots
	weights   []float64
	forward   []link // the chain rule from the variables on, over one cell for each operation
	tangents  []float64
}

// Squares returns the number of residuals if the objective times sense is a sum of
// squares, and otherwise 0.
func (e *evaluator) Squares(sense float64) int {
	s, visits := new(squares), 0
	var collect func(slot int32, weight float64) bool
	collect = func(slot int32, weight float64) bool {
		if visits++; e.isConstant(slot) || e.isVariable(slot) || visits > 2*len(e.operands)+len(e.nodes) {
			return e.isConstant(slot)
		}
		switch n := e.nodes[slot]; n.op {
		case opSquare:
			s.residuals, s.weights = append(s.residuals, n.a), append(s.weights, math.Sqrt(weight))
			return weight >= 0
		case opDivConstant:
			return collect(n.a, weight*e.initial[n.c])
		case opSum:
			for k := n.a; k < n.b; k++ {
				if !collect(e.operands[k], weight*e.initial[e.firstCoefficient+k]) {
					return false
				}
			}
			return true
		default:
			return false
		}
	}
	if !collect(e.root(Objective), sense) {
		return 0
	}
	if e.squares == nil {
		e.squares = s
	}
	return len(s.residuals)
}

// Residuals stores them at x, after a call of Squares. If jacobian is not nil, it stores
// their derivatives along one variable after another.
func (e *evaluator) Residuals(x, residuals, jacobian []float64) {
	s := e.squares
	e.moveTo(x)
	for i, slot := range s.residuals {
		residuals[i] = s.weights[i] * e.slots[slot]
	}
	if jacobian == nil {
		return
	}
	if e.linearise(x); s.tangents == nil {
		s.tangents, s.forward = make([]float64, len(e.nodes)), e.forwardLinks()
	}
	for j := range e.variables {
		clear(s.tangents)
		s.tangents[j] = 1
		e.passGuarded(s.forward, s.tangents, nil)
		for i, slot := range s.residuals {
			jacobian[j*len(residuals)+i] = s.weights[i] * s.tangents[slot]
		}
	}
}

func (t *Tape) forwardLinks() []link {
	links := make([]link, 0, len(t.nodes)+len(t.operands))
	var edges []edge
	for slot := int32(t.variables); int(slot) < len(t.nodes); slot++ {
		edges = t.appendEdges(edges[:0], slot)
		for _, e := range edges {
			links = append(links, link{slot, e.operand, e.slope})
		}
	}
	return links
}
