package barrier

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
)

// bindingRatio is how many times its scaled multiplier a scaled gap may be, for the bound
// to count as binding. Their product is μ, so one of them soon vanishes beside the other.
const bindingRatio = 1e4

// Report stores the working set that the gaps and multipliers suggest, and its multipliers.
// In the restoration phase they are those of the violation, scaled so that the largest is 1.
func (m *Method) Report(at *nlp.Iterate) {
	clear(at.Multipliers)
	clear(at.WorkingSet)
	unit, factor := m.ObjectiveUnit, 1.0
	if m.Restoration.Active {
		unit = math.SmallestNonzeroFloat64
		for i, y := range m.Y {
			unit = max(unit, math.Abs(y)*m.Units[at.N+i])
		}
		factor = 1 / unit
	}
	for b, bound := range m.bounds {
		k := bound.k
		size := max(m.Units[k], math.Abs(m.Values[k]))
		if bindingRatio*m.Z[b]*size*size > m.Gaps[b]*unit && m.Z[b] > at.Multipliers[k] {
			at.WorkingSet[k], at.Multipliers[k] = bound.side, m.Z[b]
		}
	}
	// A bound's multiplier is whatever the constraints' leave of the gradient.
	rest := at.Multipliers[:at.N]
	if copy(rest, at.Gradient); m.Restoration.Active {
		clear(rest)
	}
	for i, y := range m.Y {
		if y = hold(at, at.N+i, factor*y); y != 0 {
			at.AddRow(rest, i, -y)
		}
	}
	for j, g := range rest {
		hold(at, j, g)
	}
}

// hold gives k a multiplier if it is in the working set and the sign is right, and returns it.
func hold(at *nlp.Iterate, k int, multiplier float64) float64 {
	if at.IsEquality(k) {
		at.WorkingSet[k] = nlp.Lower
	} else if !(multiplier*float64(at.WorkingSet[k]) > 0) {
		at.WorkingSet[k], multiplier = nlp.Inactive, 0
	}
	at.Multipliers[k] = multiplier
	return multiplier
}

// Describe stores in d the working set and the multipliers of an iterate.
func Describe(at *nlp.Iterate, d *subproblem.Direction) {
	copy(d.Active, at.WorkingSet)
	copy(d.Multipliers, at.Multipliers)
	d.Rows = d.Rows[:0]
	for i, side := range at.WorkingSet[at.N:] {
		if side != nlp.Inactive {
			d.Rows = append(d.Rows, i)
		}
	}
}

// LastStep returns the direction of the step just taken, in the variables.
func (m *Method) LastStep() []float64 { return m.direction.values[:m.problem.N] }

// NextStep estimates the step that would end the solve: Newton's towards μ = 0, with the
// factors of the step just taken.
func (m *Method) NextStep(at *nlp.Iterate) []float64 {
	m.measureResiduals(at)
	for i, offset := range m.Offsets {
		m.residuals[i] += offset
	}
	clear(m.targets)
	m.solve(&m.spare, 0)
	return m.spare.values[:at.N]
}
