package tape

import (
	"math"
	"sort"
)

// stepFunction is values[k] from breakpoints[k-1] up to, but not at, breakpoints[k].
type stepFunction struct{ breakpoints, values []float64 }

func (s stepFunction) at(x float64) float64 {
	if math.IsNaN(x) {
		return x
	}
	return s.values[Piece(s.breakpoints, x)]
}

// Piece returns how many of the ascending breakpoints are at or below x.
func Piece(breakpoints []float64, x float64) int {
	return sort.Search(len(breakpoints), func(k int) bool { return breakpoints[k] > x })
}

// Steps is a step function of one [Builder].
type Steps int

// Steps adds the function that is values[Piece(breakpoints, x)]. It keeps both slices.
func (b *Builder) Steps(breakpoints, values []float64) Steps {
	b.steps = append(b.steps, stepFunction{breakpoints, values})
	return Steps(len(b.steps) - 1)
}

// Lookup returns a step function's value at x. A piecewise polynomial is written
// with one for each coefficient, and so gets its derivatives from the chain rule.
// The op, [Interp] or [Spline], says whether that whole has kinks.
func (b *Builder) Lookup(op Op, steps Steps, x Expr) Expr {
	return b.intern(node{op: op, a: int32(x), b: int32(b.Constant(float64(steps)))})
}
