package tape

import (
	"slices"
	"sync"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// Objective stands for the objective wherever a row is asked for.
const Objective = -1

// Tape is a compiled objective with its constraint rows. It is an
// [engine.Model], and safe for concurrent use.
//
// Every number that the programs read lives in a slot of one array:
//
//	variables | operations | constants | coefficients of sums | slopes
type Tape struct {
	variables        int
	firstCoefficient int32
	firstSlope       int32

	nodes    []node  // by slot, for variables and operations; operands are slots
	operands []int32 // of the terms of sums, in the order of their coefficients
	slopeAt  []int32 // by slot, the slot of the operation's first slope
	runs     []run
	roots    []int32   // the slots of the objective, then the rows
	initial  []float64 // the slots, with the constants in place
	// stationary marks the slopes that are 0 only at isolated points.
	stationary []bool

	origins []Expr           // by slot, for operations and constants
	faults  map[int32]string // why a constant is not finite

	steps     []stepFunction
	structure engine.Structure
	gradients sweep // its first cells are the objective's gradient, then the Jacobian
	hessian   hessianPlan
	// hessianRows plans on its first call, since only the sparse method needs it.
	hessianRows func() *hessianRows
}

// run is a stretch of slots that hold the same operation. Dispatching once for
// all of them leaves tight loops.
type run struct {
	op         Op
	terms      uint8 // of each sum, or 0 for long ones
	start, end int32
}

// Compile analyses the objective and the rows. Give the constant 0 for a missing
// objective. The only errors are those of package limits.
func (b *Builder) Compile(objective Expr, rows []Expr) (*Tape, error) {
	if b.err != nil {
		return nil, b.err
	}
	t := layOut(b, slices.Concat([]Expr{objective}, rows))
	t.steps = b.steps
	if err := t.findStructure(); err != nil {
		return nil, err
	}
	t.planGradients()
	t.planHessian()
	t.hessianRows = sync.OnceValue(t.planRows)
	return t, nil
}

// Structure implements [engine.Model].
func (t *Tape) Structure() engine.Structure { return t.structure }

// NewEvaluator implements [engine.Model]. The result is an [engine.HessianEvaluator]
// and an [engine.SparseHessianEvaluator].
func (t *Tape) NewEvaluator() engine.Evaluator {
	return withHessians(t.newEvaluator())
}

func (t *Tape) root(row int) int32 { return t.roots[row+1] }

func (t *Tape) isVariable(slot int32) bool { return int(slot) < t.variables }

func (t *Tape) isConstant(slot int32) bool { return int(slot) >= len(t.nodes) && slot < t.firstSlope }

// edge says that an operation's derivative in an operand is in the slot slope.
type edge struct{ operand, slope int32 }

// appendEdges appends the edges of the operation in a slot, except to constants.
func (t *Tape) appendEdges(edges []edge, slot int32) []edge {
	add := func(operand, slope int32) {
		if !t.isConstant(operand) {
			edges = append(edges, edge{operand, slope})
		}
	}
	switch n := t.nodes[slot]; n.op {
	case opSum:
		for k := n.a; k < n.b; k++ {
			add(t.operands[k], t.firstCoefficient+k)
		}
	case Mul:
		add(n.a, n.b)
		add(n.b, n.a)
	case opDivConstant:
		add(n.a, n.c)
	case Exp:
		add(n.a, slot)
	default:
		for k, operand := range []int32{n.a, n.b}[:n.op.slopes()] {
			add(operand, t.slopeAt[slot]+int32(k))
		}
	}
	return edges
}

// storedSlopes returns how many slopes of op need slots of their own, not being
// values that the tape holds anyway.
func storedSlopes(op Op) int {
	if op == Mul || op == opDivConstant || op == Exp {
		return 0
	}
	return op.slopes()
}

// appendOperands appends all the operands of the operation in a slot.
func (t *Tape) appendOperands(operands []int32, slot int32) []int32 {
	switch n := t.nodes[slot]; n.op {
	case opSum:
		return append(operands, t.operands[n.a:n.b]...)
	case If:
		return append(operands, n.c, n.a, n.b)
	default:
		return append(operands, []int32{n.a, n.b}[:n.op.Arity()]...)
	}
}

// withHessians makes the linker lay out the method table that the engine will ask
// for. Building it at run time takes a fifth as long as a small solve.
//
//go:noinline
func withHessians(e *evaluator) engine.HessianEvaluator { return e }
