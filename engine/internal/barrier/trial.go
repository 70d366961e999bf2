package barrier

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/linesearch"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// trial is a point that a line search tries.
type trial struct {
	nlp.Point
	Merit
	values, gaps, residuals []float64
	derivatives             nlp.Derivatives
}

const (
	leastGap = 1e-100
	// A gap below this share of its bound is tracked by itself, since the value would round it.
	fineGap = 1e-6
	// A bound's multiplier stays within this factor of μ over its gap.
	multiplierRange = 1e10
)

// try evaluates the point at a length along d, and reports whether it is defined.
func (m *Method) try(d *direction, length float64) bool {
	t, p := &m.trial, m.problem
	for k, v := range m.Values {
		t.values[k] = v + length*d.values[k]
	}
	for b, bound := range m.bounds {
		k, end := bound.k, bound.value(p)
		gap := m.Gaps[b] + length*bound.sign()*d.values[k]
		if gap < fineGap*math.Abs(end) {
			t.values[k] = nlp.Clamp(end+bound.sign()*gap, p.Lower[k], p.Upper[k])
		} else {
			gap = bound.sign() * (t.values[k] - end)
		}
		if t.gaps[b] = gap; gap < leastGap {
			t.values[k], t.gaps[b] = nlp.Clamp(t.values[k], p.Lower[k], p.Upper[k]), leastGap
		}
	}
	record := linesearch.Trial{Length: length, Corrected: d == &m.spare, Merit: math.NaN(), Violation: math.NaN(), Outcome: linesearch.Undefined}
	defined := m.evaluator.Evaluate(&t.Point)
	if defined {
		m.storeResiduals(t.residuals, t.C, t.values)
		if t.Merit = m.merit(t.F, t.gaps, t.residuals); m.Restoration.Active {
			t.Barrier = m.restorationMerit(t.gaps, t.residuals)
		}
		record.Merit, record.Violation, record.Outcome = t.Barrier, t.Violation, linesearch.TooHigh
	} else {
		m.step.Undefined++
	}
	m.Trials = append(m.Trials, record)
	return defined
}

// accept moves to the last trial, which was along d, unless its derivatives are undefined.
func (m *Method) accept(at *nlp.Iterate, d *direction, mu float64) bool {
	t, record := &m.trial, &m.Trials[len(m.Trials)-1]
	if !m.evaluator.Differentiate(&t.Point, &t.derivatives) {
		record.Outcome = linesearch.Undefined
		m.step.Undefined++
		return false
	}
	record.Outcome = linesearch.Accepted
	m.step.Length, m.step.After, m.step.Corrected = record.Length, record.Merit, record.Corrected
	_, dual := m.longestSteps(d)
	for b, gap := range t.gaps {
		central := mu / gap
		m.Z[b] = nlp.Clamp(m.Z[b]+dual*d.z[b], central/multiplierRange, central*multiplierRange)
	}
	dense.Axpy(record.Length, d.y, m.Y)
	if m.layout.lowRank && !m.Restoration.Active {
		m.Secants.add(at, t, m.Y, m.Units)
	}
	copy(m.Values, t.values)
	copy(m.Gaps, t.gaps)
	m.arrive(at)
	return true
}

func (m *Method) arrive(at *nlp.Iterate) {
	at.Set(&m.trial.Point)
	at.Derivatives, m.trial.derivatives = m.trial.derivatives, at.Derivatives
}
