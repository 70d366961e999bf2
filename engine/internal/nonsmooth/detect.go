package nonsmooth

import (
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

const (
	closeBy    = 1e-6  // over the variables' sizes
	farthest   = 0.1   // likewise
	split      = 0.382 // of an interval; off its middle, since kinks are often symmetric
	straight   = 0.01  // of a derivative's change: the most by which it may miss a straight line
	leastJump  = 1e-7  // of a function's terms
	persisting = 1e-4  // of a derivative's change: what must be left of it in the shortest interval
)

// findKink returns a function whose gradient jumps near the point. It looks along the
// step that failed, and then closer by, since many kinks together look like a curve.
func findKink(r *Request) (row int, found bool) {
	centre := r.At
	if r.Evaluator.Differenced() {
		if centre = r.evaluate(centre.X); centre == nil { // by the same differences as the others
			return 0, false
		}
	}
	irregular, length := make([]float64, r.At.N), 0.0
	for j := range irregular {
		if irregular[j] = r.irregular(j, 0); r.Step != nil && r.size(j) > 0 {
			length = max(length, math.Abs(r.Step[j])/r.size(j))
		}
	}
	if length > 0 && nlp.Finite(length) {
		step := slices.Clone(r.Step)
		dense.Scale(1/length, step)
		if row, found = (line{r, step}).findKink(centre, nlp.Clamp(2*length, displacement, farthest)); found {
			return row, true
		}
	}
	return line{r, irregular}.findKink(centre, max(closeBy, 1e3*r.resolution()))
}

// line is a line through the request's point, bent where it meets a bound.
type line struct {
	*Request
	direction []float64
}

func (l line) at(t float64) *nlp.Iterate {
	x := slices.Clone(l.At.X)
	dense.Axpy(t, l.direction, x)
	return l.evaluate(x)
}

// findKink follows the derivative that is farthest from changing at a steady rate.
func (l line) findKink(centre *nlp.Iterate, width float64) (row int, found bool) {
	from, to := -split*width, (1-split)*width
	left, right := l.at(from), l.at(to)
	if left == nil || right == nil {
		return 0, false
	}
	p, entry, largest := l.At.Problem, -1, leastJump
	for i := nlp.ObjectiveRow; i < p.M; i++ {
		a, m, b := left.Of(p, i), centre.Of(p, i), right.Of(p, i)
		terms := l.terms(left, i) + l.terms(right, i)
		noise := 10 * l.Evaluator.GradientError() * (terms + math.Abs(l.At.ValueOf(i)))
		for e, j := range p.VariablesOf(i) {
			if bend := bend(a[e], m[e], b[e]) * l.size(j); bend > noise && bend > largest*terms {
				row, entry, largest = i, e, bend/terms
			}
		}
	}
	return row, entry >= 0 && l.jumps(row, entry, from, to, left.Of(p, row)[entry], right.Of(p, row)[entry])
}

// bend returns how far m, the value at the split, is from the straight line between a
// and b, or 0 if it is close to it.
func bend(a, m, b float64) float64 {
	if miss := math.Abs(a + split*(b-a) - m); miss > straight*math.Abs(b-a) {
		return miss
	}
	return 0
}

// jumps reports whether a derivative, which is a and b at the ends of an interval, keeps
// changing as the interval closes in on its steepest part. Beside a kink it is
// nearly constant, which tells a kink from noise.
func (l line) jumps(row, entry int, from, to, a, b float64) bool {
	least, wasStraight := persisting*math.Abs(b-a), false
	splits, flat := 0, 0
	for to-from > max(30*l.resolution(), 1e-13) {
		t := from + split*(to-from)
		middle := l.at(t)
		if middle == nil {
			return true // a norm has no gradient at its kink
		}
		m := middle.Of(middle.Problem, row)[entry]
		isStraight := bend(a, m, b) == 0 // once may be chance, among several kinks
		if isStraight && wasStraight {
			return false
		}
		wasStraight = isStraight
		if splits++; min(math.Abs(m-a), math.Abs(b-m)) <= straight*math.Abs(b-a) {
			flat++
		}
		if math.Abs(m-a) > math.Abs(b-m) {
			to, b = t, m
		} else {
			from, a = t, m
		}
		if math.Abs(b-a) <= least {
			return false
		}
	}
	return 3*flat >= splits
}

// BendsDown reports whether the Lagrangian falls below its tangent plane right beside the
// point. It does so at a concave kink, where the gradient of one side may pass every test
// for smooth functions. It takes two values and no gradient.
func BendsDown(r *Request) bool {
	at, width := r.At, max(closeBy, 1e3*r.resolution())
	trial, step := nlp.NewPoint(at.Problem, new(dense.Pool)), make([]float64, at.N)
	for _, sign := range [2]float64{1, -1} {
		for j, x := range at.X {
			trial.X[j] = at.Project(j, x+sign*width*r.irregular(j, 0))
			step[j] = trial.X[j] - x
		}
		if !r.Evaluator.Evaluate(&trial) {
			continue
		}
		bend, size := trial.F-at.F-dense.Dot(at.Gradient, step), math.Abs(at.F)
		for i, multiplier := range at.Multipliers[at.N:] {
			bend -= multiplier * (trial.C[i] - at.C[i] - at.Rate(at.N+i, step))
			size += math.Abs(multiplier * at.C[i])
		}
		if -bend > 10*r.Options.FunctionPrecision*size+displacement*width*r.terms(at, nlp.ObjectiveRow) {
			return true
		}
	}
	return false
}
