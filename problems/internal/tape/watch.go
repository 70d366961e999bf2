package tape

import (
	"math"
	"slices"
)

// Watch returns a function that gives the values of expressions at a point, and
// is safe for concurrent use. One that the tape does not compute comes out as NaN.
func (t *Tape) Watch(expressions []Expr) func(x []float64) []float64 {
	const absent = -1
	slotOf := slices.Repeat([]int32{absent}, int(max(slices.Max(t.origins), slices.Max(expressions)))+1)
	for slot, e := range t.origins {
		slotOf[e] = int32(slot)
	}
	return func(x []float64) []float64 {
		e, values := t.newEvaluator(), make([]float64, len(expressions))
		e.moveTo(x)
		for k, expression := range expressions {
			if values[k] = math.NaN(); slotOf[expression] != absent {
				values[k] = e.slots[slotOf[expression]]
			}
		}
		return values
	}
}
