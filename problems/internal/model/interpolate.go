package model

import (
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/problems/internal/formula"
	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
	"github.com/minconnlp/minconnlp-tui/problems/internal/tape"
)

// curve is a piecewise polynomial through points. Piece k begins at knots[k-1].
// The first and the last are the straight lines in which the curve goes on.
type curve struct {
	knots []float64
	// coefficients[p][k] is that of (x - origin)^p in piece k. They may depend on the variables.
	coefficients [][]value
	lookups      []tape.Steps // of the origins and then of the coefficients, once an x has varied
}

func (v *curve) origin(piece int) float64 { return v.knots[max(piece-1, 0)] }

// curveKey lets the calls on one table share a curve.
type curveKey struct {
	xs, ys *list
	op     tape.Op
}

// interpolate evaluates interp(x, xs, ys) or spline(x, xs, ys).
func (c *formulaCompiler) interpolate(n *formula.Node, op tape.Op) value {
	x, key := c.numeric(n.Args[0]), curveKey{c.elements(n.Args[1]), c.elements(n.Args[2]), op}
	if key.xs == nil || key.ys == nil {
		return value{}
	}
	if c.curves[key] == nil {
		knots, ordinates := c.points(n, key.xs, key.ys)
		if knots == nil {
			return value{}
		}
		c.curves[key] = c.curveThrough(n.At, op, knots, ordinates)
	}
	pieces := c.curves[key]
	return c.elementwise(n.At, []value{x}, func(x []value) value { return c.evalCurve(n, op, pieces, c.asKind(scalar, x[0], n.At)) })
}

// points returns a table's points with x ascending, or nil.
func (c *formulaCompiler) points(n *formula.Node, xs, ys *list) (knots []float64, ordinates []value) {
	if xs.length != ys.length || xs.length < 2 {
		c.fail(n.At, n.Text+" needs two lists of one length, 2 or more, and these have "+Number(float64(xs.length))+" and "+Number(float64(ys.length)))
		return nil, nil
	}
	const stepsPerPoint = 10 // about what a piece costs
	if !c.spend(stepsPerPoint*xs.length, n.At) {
		return nil, nil
	}
	for k := range xs.length {
		x, y := c.fixed(n.Args[1], c.asScalar(n.Args[1], xs.at(k)), "the xs of "+n.Text), c.asScalar(n.Args[2], ys.at(k))
		if x.kind == broken || y.kind == broken {
			return nil, nil
		}
		knots, ordinates = append(knots, x.number), append(ordinates, y)
		if math.IsInf(x.number, 0) || k > 0 && (x.number == knots[k-1] || x.number > knots[k-1] != (knots[1] > knots[0])) {
			c.fail(n.Args[1].Extent(), "the xs of "+n.Text+" must be strictly increasing or decreasing, and element "+Number(float64(xs.shift+k+1))+" is "+Number(x.number)).
				Advise("sort the table, and leave out points that repeat an x")
			return nil, nil
		}
	}
	if knots[1] < knots[0] {
		slices.Reverse(knots)
		slices.Reverse(ordinates)
	}
	return knots, ordinates
}

// combine returns the sum of weights[k]·values[k].
func (c *formulaCompiler) combine(at mistake.Span, weights []float64, values ...value) value {
	total := c.openSum()
	for k, v := range values {
		c.addTerm(&total, 1, c.apply(at, tape.Mul, constant(weights[k]), v), at)
	}
	return c.closeSum(total, at)
}

// curveThrough returns the piecewise linear curve through the points, or the natural cubic spline.
func (c *formulaCompiler) curveThrough(at mistake.Span, op tape.Op, knots []float64, y []value) *curve {
	n := len(knots)
	width, secant := make([]float64, n-1), make([]value, n-1)
	for k := range secant {
		width[k] = knots[k+1] - knots[k]
		secant[k] = c.apply(at, tape.Div, c.combine(at, []float64{1, -1}, y[k+1], y[k]), constant(width[k]))
	}
	ordinates := slices.Concat(y[:1], y)
	if op == tape.Interp {
		return &curve{knots: knots, coefficients: [][]value{ordinates, slices.Concat(secant[:1], secant, secant[n-2:])}}
	}
	m := c.splineCurvatures(at, width, secant)
	slopes, squares, cubes := make([]value, n+1), slices.Repeat([]value{constant(0)}, n+1), slices.Repeat([]value{constant(0)}, n+1)
	for k, h := range width {
		slopes[k+1] = c.combine(at, []float64{1, -h / 3, -h / 6}, secant[k], m[k], m[k+1])
		squares[k+1] = c.combine(at, []float64{0.5}, m[k])
		cubes[k+1] = c.combine(at, []float64{1 / (6 * h), -1 / (6 * h)}, m[k+1], m[k])
	}
	slopes[0], slopes[n] = slopes[1], c.combine(at, []float64{1, width[n-2] / 6}, secant[n-2], m[n-2])
	return &curve{knots: knots, coefficients: [][]value{ordinates, slopes, squares, cubes}}
}

// splineCurvatures returns the second derivatives m at the knots, which are 0 at both ends. It solves
//
//	h[k-1]·m[k-1] + 2(h[k-1] + h[k])·m[k] + h[k]·m[k+1] = 6(secant[k] - secant[k-1])
//
// by elimination, which needs no pivoting as the diagonal dominates.
func (c *formulaCompiler) splineCurvatures(at mistake.Span, h []float64, secant []value) []value {
	m, above := slices.Repeat([]value{constant(0)}, len(h)+1), make([]float64, len(h))
	for k := 1; k < len(h); k++ {
		pivot := 2*(h[k-1]+h[k]) - h[k-1]*above[k-1]
		above[k] = h[k] / pivot
		m[k] = c.combine(at, []float64{6 / pivot, -6 / pivot, -h[k-1] / pivot}, secant[k], secant[k-1], m[k-1])
	}
	for k := len(h) - 2; k > 0; k-- {
		m[k] = c.combine(at, []float64{1, -above[k]}, m[k], m[k+1])
	}
	return m
}

// evalCurve returns a curve's value at x, by Horner's rule.
func (c *formulaCompiler) evalCurve(n *formula.Node, op tape.Op, pieces *curve, x value) value {
	if x.kind == broken || x.varies && !c.tabulate(n, pieces) {
		return value{}
	}
	piece := tape.Piece(pieces.knots, x.number)
	origin, coefficient := constant(pieces.origin(piece)), func(power int) value { return pieces.coefficients[power][piece] }
	if x.varies {
		lookUp := func(steps tape.Steps) value {
			return c.result(n.At, scalar, c.tape.Lookup(op, steps, c.operand(x, true, n.At)))
		}
		origin, coefficient = lookUp(pieces.lookups[0]), func(power int) value { return lookUp(pieces.lookups[1+power]) }
	}
	offset, degree := c.apply(n.At, tape.Sub, x, origin), len(pieces.coefficients)-1
	y := coefficient(degree)
	for power := degree - 1; power >= 0; power-- {
		y = c.apply(n.At, tape.Add, coefficient(power), c.apply(n.At, tape.Mul, offset, y))
	}
	return y
}

// tabulate puts a curve's pieces on the tape, which then picks one at each point.
func (c *formulaCompiler) tabulate(n *formula.Node, pieces *curve) bool {
	if pieces.lookups != nil {
		return true
	}
	lookups := []tape.Steps{c.tape.Steps(pieces.knots, slices.Concat(pieces.knots[:1], pieces.knots))}
	for _, coefficients := range pieces.coefficients {
		numbers := make([]float64, len(coefficients))
		for k, v := range coefficients {
			if v.varies {
				c.fail(n.Args[2].Extent(), "the x and the ys of "+n.Text+" cannot both depend on the variables")
			}
			if v.varies || v.kind == broken {
				return false
			}
			numbers[k] = v.number
		}
		lookups = append(lookups, c.tape.Steps(pieces.knots, numbers))
	}
	pieces.lookups = lookups
	return true
}
