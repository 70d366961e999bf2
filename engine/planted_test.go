package engine_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// bowl is the function offset + slopeᵀu + Σ bend[k]·(axes[k]ᵀu)²/2 + quartic·Σu⁴
// of the distance u from a planted solution.
type bowl struct {
	offset, quartic float64
	slope, bend     []float64
	axes            [][]float64
}

func (b *bowl) value(u []float64) float64 {
	sum := b.offset + floats.Dot(b.slope, u)
	for k, axis := range b.axes {
		along := floats.Dot(axis, u)
		sum += b.bend[k] * along * along / 2
	}
	for _, v := range u {
		sum += b.quartic * v * v * v * v
	}
	return sum
}

func (b *bowl) gradient(u []float64) []float64 {
	gradient := slices.Clone(b.slope)
	for k, axis := range b.axes {
		floats.AddScaled(gradient, b.bend[k]*floats.Dot(axis, u), axis)
	}
	for j, v := range u {
		gradient[j] += 4 * b.quartic * v * v * v
	}
	return gradient
}

func (b *bowl) secondDerivative(u []float64, i, j int) (sum float64) {
	for k, axis := range b.axes {
		sum += b.bend[k] * axis[i] * axis[j]
	}
	if i == j {
		sum += 12 * b.quartic * u[i] * u[i]
	}
	return sum
}

// plantedProblem is built around a point and multipliers that meet the
// Kuhn-Tucker conditions. All its numbers are of moderate size. If it is convex,
// that point is its only solution.
type plantedProblem struct {
	solution, start []float64
	bounds, limits  []engine.Limits
	objective       bowl
	constraints     []bowl
}

type dice struct{ *rand.Rand }

func newDice(seed int) dice { return dice{rand.New(rand.NewPCG(uint64(seed), 1998))} }

func (d dice) between(low, high float64) float64 { return low + (high-low)*d.Float64() }

func (d dice) sign() float64 { return float64(2*d.IntN(2) - 1) }

// magnitude returns a factor from 1e-8 to 1e8, one time in four an extreme one.
func (d dice) magnitude() float64 {
	if d.IntN(4) == 0 {
		return math.Pow(1e8, d.sign())
	}
	return math.Pow(10, d.between(-8, 8))
}

func (d dice) vector(n int, size float64) []float64 {
	v := make([]float64, n)
	for j := range v {
		v[j] = size * d.NormFloat64()
	}
	return v
}

// limitsAround returns limits at the given distances from value on one side, and
// sometimes a loose one on the other.
func (d dice) limitsAround(value, side, distance float64) engine.Limits {
	far := math.Inf(1)
	if d.IntN(3) == 0 {
		far = d.between(1, 10)
	}
	if side > 0 {
		return engine.Between(value-distance, value+far)
	}
	return engine.Between(value-far, value+distance)
}

// plant makes a problem of 2 to 8 variables, with equalities, ranges, and
// inequalities and bounds that bind or do not.
func plant(d dice, convex bool) *plantedProblem { return plantOfSize(d, 2+d.IntN(7), convex) }

// plantDegenerate makes a convex problem of up to 15 variables, with more
// inequalities through its solution that carry no multiplier.
func plantDegenerate(d dice) *plantedProblem {
	p := plantOfSize(d, 2+d.IntN(14), true)
	for range 1 + d.IntN(len(p.solution)) {
		p.constraints = append(p.constraints, bowl{slope: d.vector(len(p.solution), 1)})
		p.limits = append(p.limits, d.limitsAround(0, d.sign(), 0))
	}
	return p
}

func plantOfSize(d dice, n int, convex bool) *plantedProblem {
	p := &plantedProblem{solution: d.vector(n, 2), start: d.vector(n, 2), bounds: make([]engine.Limits, n)}
	p.objective = bowl{offset: 3 * d.NormFloat64(), quartic: 0.05 * float64(d.IntN(2)), slope: make([]float64, n)}
	for j := range n {
		axis := make([]float64, n)
		axis[j] = 1
		p.objective.axes = append(p.objective.axes, axis, d.vector(n, 0.5))
		p.objective.bend = append(p.objective.bend, d.between(0.5, 3), d.between(0, 1))
	}
	room := d.IntN(n + 1) // for limits that bind
	for j, x := range p.solution {
		switch side := d.sign(); d.IntN(4) {
		case 0:
			p.bounds[j] = d.limitsAround(x, side, d.between(0.2, 3))
		case 1:
			if room > 0 {
				room--
				p.bounds[j], p.objective.slope[j] = d.limitsAround(x, side, 0), side*d.between(0.3, 3)
			}
		}
		if d.IntN(6) == 0 {
			p.start[j] = 0
		}
	}
	for range room {
		p.addConstraint(d, true, convex)
	}
	for range 1 + d.IntN(3) {
		p.addConstraint(d, false, convex)
	}
	return p
}

func (p *plantedProblem) addConstraint(d dice, binding, convex bool) {
	n, side, distance := len(p.solution), d.sign(), 0.0
	c := bowl{offset: float64(d.IntN(2)) * 3 * d.NormFloat64(), slope: d.vector(n, 1)}
	if binding {
		floats.AddScaled(p.objective.slope, side*d.between(0.3, 3), c.slope)
	} else {
		distance = d.between(0.2, 3)
	}
	limits, kind := d.limitsAround(c.offset, side, distance), d.IntN(3)
	if binding && kind == 0 {
		limits = engine.EqualTo(c.offset)
	}
	if !convex || kind == 2 {
		for range 1 + d.IntN(n) {
			c.axes, c.bend = append(c.axes, d.vector(n, 0.5)), append(c.bend, -side*d.between(0.1, 1))
			if !convex {
				c.bend[len(c.bend)-1] *= d.sign()
			}
		}
	}
	if convex && kind == 2 { // a curved function is convex on one side only
		if limits = engine.AtLeast(c.offset - distance); side < 0 {
			limits = engine.AtMost(c.offset + distance)
		}
	}
	p.constraints, p.limits = append(p.constraints, c), append(p.limits, limits)
}

// disguise states a planted problem in other units and another order. It is an
// [engine.Model] with second derivatives.
type disguise struct {
	base            *plantedProblem
	objectiveFactor float64   // negative for a maximisation
	columns, rows   []int     // the base's variable or constraint in each place
	columnFactors   []float64 // by place
	rowFactors      []float64
	differenced     bool // the solver was given no gradients
}

func undisguised(base *plantedProblem) *disguise {
	g := &disguise{base: base, objectiveFactor: 1}
	for j := range base.solution {
		g.columns, g.columnFactors = append(g.columns, j), append(g.columnFactors, 1)
	}
	for i := range base.constraints {
		g.rows, g.rowFactors = append(g.rows, i), append(g.rowFactors, 1)
	}
	return g
}

func (g *disguise) String() string {
	return fmt.Sprintf("objective × %.1e, variables %v × %.1e, constraints %v × %.1e",
		g.objectiveFactor, g.columns, g.columnFactors, g.rows, g.rowFactors)
}

func scaleLimits(limits engine.Limits, factor float64) engine.Limits {
	a, b := limits.Min()*factor, limits.Max()*factor
	return engine.Between(min(a, b), max(a, b))
}

// distance returns how far x is from the planted solution, in the base's terms.
func (g *disguise) distance(x []float64) []float64 {
	u := make([]float64, len(x))
	for place, j := range g.columns {
		u[j] = x[place]/g.columnFactors[place] - g.base.solution[j]
	}
	return u
}

func (g *disguise) function(b *bowl, factor float64) (value func([]float64) float64, gradient func(x, grad []float64)) {
	return func(x []float64) float64 { return factor * b.value(g.distance(x)) },
		func(x, grad []float64) {
			slope := b.gradient(g.distance(x))
			for place, j := range g.columns {
				grad[place] = factor * slope[j] / g.columnFactors[place]
			}
		}
}

// withGradients returns the problem as plain functions with their gradients.
func (g *disguise) withGradients() engine.Problem {
	p := engine.Problem{Maximize: g.objectiveFactor < 0}
	p.Objective, p.Gradient = g.function(&g.base.objective, g.objectiveFactor)
	for place, j := range g.columns {
		factor := g.columnFactors[place]
		p.Variables = append(p.Variables, engine.Variable{Start: factor * g.base.start[j], Bounds: scaleLimits(g.base.bounds[j], factor)})
	}
	for place, i := range g.rows {
		c := engine.Constraint{Limits: scaleLimits(g.base.limits[i], g.rowFactors[place])}
		c.Func, c.Gradient = g.function(&g.base.constraints[i], g.rowFactors[place])
		p.Constraints = append(p.Constraints, c)
	}
	return p
}

// withHessians returns the problem as a model.
func (g *disguise) withHessians() engine.Problem {
	p := g.withGradients()
	p.Model = disguisedModel{g, p}
	return p
}

func (g *disguise) withValuesOnly() engine.Problem {
	g.differenced = true
	return withoutGradients(g.withGradients())
}

// gradientNoise bounds what rounding puts into the solver's gradient of the
// Lagrangian. Central differences are good to about nine digits in natural units.
func (g *disguise) gradientNoise() (noise float64) {
	for _, factor := range g.columnFactors {
		if g.differenced {
			noise = max(noise, 1e-8*math.Abs(g.objectiveFactor/factor))
		}
	}
	return noise
}

// withoutGradients returns a problem of plain functions with values only.
func withoutGradients(p engine.Problem) engine.Problem {
	p.Gradient, p.Constraints = nil, slices.Clone(p.Constraints)
	for i := range p.Constraints {
		p.Constraints[i].Gradient = nil
	}
	return p
}

type disguisedModel struct {
	*disguise
	plain engine.Problem
}

func (m disguisedModel) NewEvaluator() engine.Evaluator { return m }

func (m disguisedModel) Structure() engine.Structure {
	s := engine.Structure{RowStart: []int{0}}
	for _, i := range m.rows {
		for j := range m.columns {
			s.Columns = append(s.Columns, j)
		}
		s.RowStart, s.Linear = append(s.RowStart, len(s.Columns)), append(s.Linear, m.base.constraints[i].axes == nil)
	}
	return s
}

func (m disguisedModel) Values(x, constraints []float64) float64 {
	for i, c := range m.plain.Constraints {
		constraints[i] = c.Func(x)
	}
	return m.plain.Objective(x)
}

func (m disguisedModel) Gradients(x, objective, jacobian []float64) {
	m.plain.Gradient(x, objective)
	for i, c := range m.plain.Constraints {
		c.Gradient(x, jacobian[i*len(x):])
	}
}

func (m disguisedModel) Hessian(x []float64, weight float64, multipliers []float64, add func(i, j int, value float64)) {
	u := m.distance(x)
	for a, i := range m.columns {
		for b, j := range m.columns[:a+1] {
			sum := weight * m.objectiveFactor * m.base.objective.secondDerivative(u, i, j)
			for place, row := range m.rows {
				sum += multipliers[place] * m.rowFactors[place] * m.base.constraints[row].secondDerivative(u, i, j)
			}
			add(a, b, sum/(m.columnFactors[a]*m.columnFactors[b]))
		}
	}
}

// unmask returns the point and the multipliers of a result in the base's terms.
func (g *disguise) unmask(r engine.Result) engine.Result {
	plain := engine.Result{
		X: make([]float64, len(r.X)), BoundMultipliers: make([]float64, len(r.X)),
		Multipliers: make([]float64, len(g.base.constraints)),
	}
	for place, j := range g.columns {
		plain.X[j] = r.X[place] / g.columnFactors[place]
		plain.BoundMultipliers[j] = r.BoundMultipliers[place] * g.columnFactors[place] / g.objectiveFactor
	}
	for place, i := range g.rows {
		plain.Multipliers[i] += r.Multipliers[place] * g.rowFactors[place] / g.objectiveFactor
	}
	return plain
}
