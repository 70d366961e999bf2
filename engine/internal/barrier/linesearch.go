package barrier

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

const (
	jammedLength    = 0.1
	mostTiny        = 10
	mostForced      = 10
	mostCorrections = 4
)

// searchLine backtracks along the direction to a point that the filter accepts.
func (m *Method) searchLine(at *nlp.Iterate) error {
	longest, _ := m.longestSteps(&m.direction)
	a := acceptance{Reference: Reference{m.merit(at.F, m.Gaps, m.residuals), m.slope(at), longest}, violationUnit: m.ViolationUnit}
	a.noise = 10 * m.options.FunctionPrecision * math.Abs(a.Barrier)
	m.step.Before, m.step.After, m.step.Slope, m.step.Noise = a.Barrier, a.Barrier, a.Slope, a.noise
	if m.Tiny >= mostTiny {
		return ErrStalled
	}
	if m.takeTinyStep(at, &a) {
		m.Tiny, m.Watchdog = m.Tiny+1, Watchdog{}
		return nil
	}
	if m.Tiny = 0; !(longest > 1e-20) {
		return ErrStalled
	}
	if m.Jammed++; longest > jammedLength {
		m.Jammed = 0
	}
	if m.Watchdog.Steps > 0 || m.Shortened >= watchdogTrigger {
		return m.stepOnTrust(at, &a)
	}
	return m.backtrack(at, &a)
}

func (m *Method) backtrack(at *nlp.Iterate, a *acceptance) error {
	d, t, cuts, blocked := &m.direction, &m.trial, &m.step.Cuts, false
	for length := a.Length; (*cuts == 0 || length >= a.leastLength()) && !m.evaluator.Stopped(); length, *cuts = length/2, *cuts+1 {
		if !m.try(d, length) {
			continue
		}
		improves := a.improves(t.Merit, length)
		accepted := improves && m.Filter.accepts(t.Merit) && m.accept(at, d, m.Mu)
		if !accepted {
			blocked = improves
			accepted = *cuts == 0 && t.Violation >= a.Violation && t.Violation > 0 && m.correct(at, a)
		}
		if accepted {
			if m.Shortened++; *cuts == 0 {
				m.Shortened = 0
			}
			m.Filter.augment(a, t.Merit, length)
			m.Filter.noteBlocked(blocked)
			return nil
		}
	}
	return ErrStalled
}

// correct tries second-order corrections of the first trial, and reports whether it took one.
func (m *Method) correct(at *nlp.Iterate, a *acceptance) bool {
	t, length := &m.trial, a.Length
	for range mostCorrections {
		for i, r := range t.residuals {
			m.residuals[i] = length*m.residuals[i] + r
		}
		m.solve(&m.spare, m.Mu)
		length, _ = m.longestSteps(&m.spare)
		before := t.Violation
		if !m.try(&m.spare, length) {
			break
		}
		if a.improves(t.Merit, a.Length) && m.Filter.accepts(t.Merit) && m.accept(at, &m.spare, m.Mu) {
			return true
		}
		if t.Violation > 0.99*before {
			break
		}
	}
	m.storeResiduals(m.residuals, at.C, m.Values)
	return false
}

// takeTinyStep takes a step on the word of the derivatives, if rounding hides what it gains.
func (m *Method) takeTinyStep(at *nlp.Iterate, a *acceptance) bool {
	d, t, terms := &m.direction, &m.trial, objectiveTerms(at)
	hidden := math.Abs(a.Slope) <= 100*m.options.FunctionPrecision*terms/m.ObjectiveUnit && a.Violation <= m.violationNoise(at)
	return (hidden || a.nearlyFeasible() && m.withinRounding(d)) && m.try(d, a.Length) &&
		t.Violation <= 10*(negligibleViolation+a.Violation) && t.F-at.F <= 1e-10*terms+math.Abs(dense.Dot(at.Gradient, d.values)) &&
		m.accept(at, d, m.Mu)
}

func (m *Method) withinRounding(d *direction) bool {
	for k, v := range m.Values {
		if math.Abs(d.values[k]) > 10*nlp.Epsilon*(math.Abs(v)+1e-6*m.Units[k]) {
			return false
		}
	}
	return true
}

// forceStep takes any step that does no real harm, from a feasible point at which the line
// search has failed. The multipliers, at least, may still improve.
func (m *Method) forceStep(at *nlp.Iterate) error {
	const harmless, attempts = 1e-6, 10
	if m.Forced >= mostForced || m.Tiny >= mostTiny {
		return ErrStalled
	}
	m.Filter.clear()
	m.Forced, m.Tiny = m.Forced+1, m.Tiny+1
	d, t := &m.direction, &m.trial
	length, _ := m.longestSteps(d)
	for range attempts {
		if m.try(d, length) && t.Violation <= harmless+100*m.violationNoise(at) &&
			t.F-at.F <= harmless*(math.Abs(at.F)+m.ObjectiveUnit) && m.accept(at, d, m.Mu) {
			return nil
		}
		length /= 4
	}
	return ErrStalled
}
