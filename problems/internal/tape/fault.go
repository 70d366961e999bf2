package tape

import (
	"math"
	"slices"
	"strconv"
)

// Fault is the first operation that leaves a row without a value or a gradient.
type Fault struct {
	Expr       Expr   // the operation, as the builder returned it
	Text       string // such as "log of -6", or "the slope of sqrt of 0"
	Derivative bool   // the row has a value, and lacks only a derivative
}

// Faults returns the fault of each row that has one at x, the [Objective] included.
func (t *Tape) Faults(x []float64) map[int]Fault {
	e, faults := t.newEvaluator(), map[int]Fault{}
	e.differentiate(x)
	for row := Objective; row < len(t.roots)-1; row++ {
		if f, found := e.fault(row); found {
			faults[row] = f
		}
	}
	return faults
}

// Explain returns the text of a row's [Fault] at x, or "" if it has none. The
// engine looks for this method to word its messages.
func (e *evaluator) Explain(x []float64, row int) string {
	e.differentiate(x)
	f, _ := e.fault(row)
	return f.Text
}

// fault looks at a row where the evaluator has last differentiated.
func (e *evaluator) fault(row int) (Fault, bool) {
	if !finite(e.slots[e.root(row)]) {
		return e.valueFault(e.root(row)), true
	}
	gradient := e.cells[:e.variables]
	if starts := e.structure.RowStart; row != Objective {
		gradient = e.cells[e.variables:][starts[row]:starts[row+1]]
	}
	if !slices.ContainsFunc(gradient, func(v float64) bool { return !finite(v) }) {
		return Fault{}, false
	}
	return e.slopeFault(e.root(row)), true
}

// Causes returns every operation that has no value at x although its operands
// have one, under the first row that it leaves undefined.
func (t *Tape) Causes(x []float64) map[int][]Fault {
	e, causes := t.newEvaluator(), map[int][]Fault{}
	e.moveTo(x)
	seen := make([]bool, t.firstCoefficient)
	for row := Objective; row < len(t.roots)-1; row++ {
		for pending := []int32{t.root(row)}; len(pending) > 0; {
			slot := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			if seen[slot] || finite(e.slots[slot]) {
				continue
			}
			seen[slot] = true
			operands := e.undefinedOperands(slot)
			if len(operands) == 0 {
				causes[row] = append(causes[row], e.valueFault(slot))
			}
			slices.Reverse(operands)
			pending = append(pending, operands...)
		}
	}
	return causes
}

// undefinedOperands returns those of a slot's operands that matter and are not finite.
func (e *evaluator) undefinedOperands(slot int32) []int32 {
	if e.isConstant(slot) || e.isVariable(slot) {
		return nil
	}
	operands := e.appendOperands(nil, slot)
	if n := e.nodes[slot]; n.op == If {
		switch condition := e.slots[n.c]; {
		case math.IsNaN(condition):
			operands = operands[:1]
		case condition == 0:
			operands = operands[2:]
		default:
			operands = operands[1:2]
		}
	}
	return slices.DeleteFunc(operands, func(operand int32) bool { return finite(e.slots[operand]) })
}

// valueFault descends to the first cause of a value that is not finite.
func (e *evaluator) valueFault(slot int32) Fault {
	for operands := e.undefinedOperands(slot); len(operands) > 0; operands = e.undefinedOperands(slot) {
		slot = operands[0]
	}
	text := e.faults[slot]
	switch {
	case e.isVariable(slot):
		text = "a variable that is " + number(e.slots[slot])
	case !e.isConstant(slot):
		text = e.describeSlot(slot)
	case text == "":
		text = "the constant " + number(e.slots[slot])
	}
	return Fault{Expr: e.origins[slot], Text: text}
}

// slopeFault finds the innermost slope that is not finite and that the row feels.
func (e *evaluator) slopeFault(root int32) Fault {
	culprit := int32(-1)
	seen, pending := map[int32]bool{root: true}, []int32{root}
	for len(pending) > 0 {
		slot := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		for _, edge := range e.appendEdges(nil, slot) {
			slope := e.slots[edge.slope]
			if !finite(slope) && (culprit < 0 || slot < culprit) {
				culprit = slot
			}
			if (slope != 0 || e.stationary[edge.slope]) && !seen[edge.operand] {
				seen[edge.operand], pending = true, append(pending, edge.operand)
			}
		}
	}
	if culprit < 0 {
		return Fault{Expr: e.origins[root], Text: "a slope that overflows", Derivative: true}
	}
	f := Fault{Expr: e.origins[culprit], Text: "the slope of " + e.describeSlot(culprit)}
	if !finite(e.slots[culprit]) {
		f = e.valueFault(culprit)
	}
	f.Derivative = true
	return f
}

func (e *evaluator) describeSlot(slot int32) string {
	n := e.nodes[slot]
	if n.op == opSum {
		return describe(opSum, 0, 0)
	}
	return describe(n.op, e.slots[n.a], e.slots[n.b])
}

// describe words op(a, b) for a person.
func describe(op Op, a, b float64) string {
	switch op {
	case opSum:
		return "a sum or multiple that overflows"
	case opSquare:
		return number(a) + " squared"
	case Mul:
		return number(a) + " times " + number(b)
	case Div, opDivConstant:
		return "division of " + number(a) + " by " + number(b)
	case Pow, opPowInteger, opPowConstant:
		return number(a) + " to the power " + number(b)
	default:
		if op.Arity() == 1 {
			return op.String() + " of " + number(a)
		}
		return op.String() + " of " + number(a) + " and " + number(b)
	}
}

// number gives six digits, or all of them where six would pass for a whole
// number: acos is defined at 1, and not at 1.0000001.
func number(v float64) string {
	if v == 0 {
		return "0"
	}
	text := strconv.FormatFloat(v, 'g', 6, 64)
	if _, err := strconv.Atoi(text); err == nil {
		return strconv.FormatFloat(v, 'g', -1, 64)
	}
	return text
}
