package barrier

import (
	"cmp"
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

const (
	// The least distance of the start from a bound, relative to the bound or the range. A
	// start that is known to be good stays nearer.
	coldMargin, warmMargin = 1e-2, 1e-6
	coldMu, warmMu         = 0.1, 1e-6 // scaled

	steepest, flattest = 100, 1e-3 // a function whose slope at the start is beyond these is scaled to them
	largestMultiplier  = 1e3       // scaled; an estimate beyond this is worse than none
)

// inside returns the value nearest to v that keeps a margin from the bounds of k.
func (m *Method) inside(k int, v, unit float64) float64 {
	lower, upper, margin := m.problem.Lower[k], m.problem.Upper[k], coldMargin
	if m.Warm {
		margin = warmMargin
	}
	if nlp.Finite(lower) {
		v = max(v, lower+margin*min(max(unit, math.Abs(lower)), upper-lower))
	}
	if nlp.Finite(upper) {
		v = min(v, upper-margin*min(max(unit, math.Abs(upper)), upper-lower))
	}
	return v
}

// MoveInside moves a start away from its bounds, and reports whether that changed it.
func (m *Method) MoveInside(x []float64) (moved bool) {
	for j, v := range x {
		x[j] = m.inside(j, v, cmp.Or(m.problem.Scale[j], 1))
		moved = moved || x[j] != v
	}
	return moved
}

// Begin starts the method at an iterate that has been moved inside.
func (m *Method) Begin(at *nlp.Iterate) {
	p, warm := m.problem, m.Warm
	m.State = State{
		Point:    Point{slices.Concat(at.X, at.C), make([]float64, len(m.bounds)), make([]float64, p.M), make([]float64, len(m.bounds))},
		Restarts: m.Restarts, Warm: warm, Unfitted: !warm, Regularisation: Regularisation{Threshold: firstThreshold},
	}
	m.chooseUnits(at)
	m.Parameter = Parameter{Mu: coldMu * m.ObjectiveUnit, Ceiling: coldMu, Offsets: make([]float64, p.M)}
	if warm {
		m.Mu = warmMu * m.ObjectiveUnit
		copy(m.Y, at.Multipliers[p.N:])
	}
	violation := 0.0
	for i, c := range at.C {
		k := p.N + i
		m.Values[k] = m.inside(k, c, m.Units[k])
		violation += math.Abs(c-m.Values[k]) / m.Units[k]
	}
	m.ViolationUnit = max(1, violation)
	for b, bound := range m.bounds {
		m.Gaps[b] = max(bound.sign()*(m.Values[bound.k]-bound.value(p)), leastGap)
		if m.Z[b] = m.ObjectiveUnit / m.Units[bound.k]; warm {
			m.Z[b] = max(bound.sign()*at.Multipliers[bound.k], m.Mu/m.Gaps[b])
		}
	}
}

// chooseUnits scales each function by its steepest slope.
func (m *Method) chooseUnits(at *nlp.Iterate) {
	m.Units = make([]float64, at.N+at.M)
	for j, given := range at.Scale {
		m.Units[j] = cmp.Or(given, 1)
	}
	m.ObjectiveUnit = m.objectiveUnit(at)
	for i := range at.M {
		columns, values := at.Row(i)
		slope := 1.0 // a constraint is never scaled up
		for e, j := range columns {
			if !at.IsEquality(j) {
				slope = max(slope, math.Abs(values[e])*m.Units[j])
			}
		}
		m.Units[at.N+i] = m.unitFor(slope)
	}
}

func (m *Method) objectiveUnit(at *nlp.Iterate) float64 {
	slope := 0.0
	for j, g := range at.Gradient {
		if !at.IsEquality(j) {
			slope = max(slope, math.Abs(g)*m.Units[j])
		}
	}
	return m.unitFor(slope)
}

// followObjective raises a unit that came from a flat start, once the objective has grown steeper.
func (m *Method) followObjective(at *nlp.Iterate) {
	if m.ObjectiveUnit >= 1 || m.Watchdog.Steps > 0 {
		return
	}
	if unit := min(1, m.objectiveUnit(at)); unit > 10*m.ObjectiveUnit {
		m.Regularisation.Shift *= m.ObjectiveUnit / unit
		m.ObjectiveUnit, m.Errors = unit, nil
		m.Filter.clear()
	}
}

func (m *Method) unitFor(slope float64) float64 {
	if slope == 0 || !m.options.Scaling {
		return 1
	}
	return nlp.Clamp(slope/nlp.Clamp(slope, flattest, steepest), 1e-8, 1e12)
}

// estimateMultipliers sets the constraints' by least squares.
func (m *Method) estimateMultipliers(at *nlp.Iterate) {
	m.Unfitted = false
	if clear(m.Y); at.M == 0 || m.square || at.Linear != nil && !slices.Contains(at.Linear, false) {
		return // they would not enter the Hessian, and the first step gives better ones
	}
	m.system.load(nil, at.Jacobian, m.Units)
	if m.system.factor(shifts{primal: 1}, m.Regularisation.Threshold, m.control()) != nil {
		return
	}
	m.measureResiduals(at)
	for b, bound := range m.bounds {
		m.lagrangian[bound.k] -= bound.sign() * m.Z[b]
	}
	clear(m.residuals)
	m.system.solve(m.lagrangian, m.residuals, m.spare.values, m.Y)
	for i, y := range m.Y {
		if !(math.Abs(y)*m.Units[at.N+i] <= largestMultiplier*m.ObjectiveUnit) {
			clear(m.Y)
			return
		}
	}
}
