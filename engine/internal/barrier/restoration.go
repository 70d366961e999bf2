package barrier

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// Restoration is the state of the feasibility phase, which the method enters when its line
// search fails. It minimises the squared residuals inside the bounds, by Newton's method
// with Levenberg and Marquardt's damping.
type Restoration struct {
	Active  bool
	Target  float64 // the violation at which it may end
	Mu      float64
	Damping float64
	Idle    int // successive steps that promised next to nothing
}

const (
	restoredShare = 0.5
	leastPromise  = 1e-9 // relative to the squared residuals
	mostIdle      = 5
	mostHalvings  = 50
)

// halfSquares returns half the sum of the scaled residuals' squares.
func (m *Method) halfSquares(residuals []float64) (sum float64) {
	for i, unit := range m.Units[m.problem.N:] {
		sum += nlp.Square(residuals[i] / unit)
	}
	return sum / 2
}

func (m *Method) restorationMerit(gaps, residuals []float64) float64 {
	return m.halfSquares(residuals) + m.Restoration.Mu*m.logBarrier(gaps)
}

func (m *Method) beginRestoration(at *nlp.Iterate) {
	clear(m.Offsets)
	m.storeResiduals(m.residuals, at.C, m.Values)
	here, size := m.merit(at.F, m.Gaps, m.residuals), m.halfSquares(m.residuals)
	m.Filter.add(here)
	m.Restoration = Restoration{Active: true, Target: restoredShare * here.Violation, Mu: 0.1 * size / float64(max(1, len(m.bounds))), Damping: 1e-3 * math.Sqrt(size)}
	for b, gap := range m.Gaps {
		m.Z[b] = m.Restoration.Mu / gap
	}
	m.Regularisation.forgetShift()
	m.Shortened, m.Tiny = 0, 0
	m.beginStep()
	m.step.Began = true
}

// weighResiduals makes Y the multipliers of the squared residuals, and measures those.
func (m *Method) weighResiduals(at *nlp.Iterate) {
	m.storeResiduals(m.residuals, at.C, m.Values)
	for i, unit := range m.Units[at.N:] {
		m.Y[i] = -m.residuals[i] / (unit * unit)
	}
	m.measureResiduals(at)
}

// restore takes one step of the phase.
func (m *Method) restore(at *nlp.Iterate) error {
	r, d, step := &m.Restoration, &m.direction, &m.step
	if step.Restoration = true; r.Idle > mostIdle {
		return ErrLeastViolation
	}
	m.weighResiduals(at)
	size := m.halfSquares(m.residuals)
	step.Before = m.restorationMerit(m.Gaps, m.residuals)
	step.After = step.Before
	m.loadSystem(at, 0)
	clear(m.residuals) // Y already answers for them
	if err := m.convexify(shifts{r.Damping, 1}, math.Sqrt(size), func() float64 { return m.solveCentred(r.Mu) }); err != nil {
		return err
	}
	step.Slope = dense.Dot(m.lagrangian, d.values) + r.Mu*m.barrierSlope(d)
	length, _ := m.stepsToBoundary(d, leastFraction)
	for !m.try(d, length) || !(m.trial.Barrier <= step.Before+1e-4*length*step.Slope+1e-14*math.Abs(step.Before)) || !m.accept(at, d, r.Mu) {
		if step.Cuts, length = step.Cuts+1, length/2; step.Cuts > mostHalvings || m.evaluator.Stopped() {
			return ErrStalled
		}
	}
	r.follow(step, size, float64(len(m.bounds)))
	m.weighResiduals(at)
	if here := m.merit(at.F, m.Gaps, m.residuals); here.Violation <= r.Target && m.Filter.accepts(here) || here.Violation <= max(m.violationNoise(at), negligibleViolation/10) {
		m.endRestoration(at, here)
	}
	return nil
}

// follow adapts the damping and μ to a step, from a point whose squared residuals had this size.
func (r *Restoration) follow(step *Step, size, bounds float64) {
	if r.Damping = math.Ldexp(r.Damping, step.Cuts); step.Cuts == 0 {
		r.Damping = max(r.Damping/10, leastShift)
	}
	gap := r.Mu * bounds
	if r.Idle++; max(-step.Slope, gap) > leastPromise*size {
		r.Idle = 0
	}
	if -step.Slope <= gap {
		r.Mu /= 10
	}
}

func (m *Method) endRestoration(at *nlp.Iterate, here Merit) {
	if m.Restoration = (Restoration{}); !m.Filter.accepts(here) {
		m.Filter.clear()
	}
	for b, bound := range m.bounds {
		m.Z[b] = min(m.Mu/m.Gaps[b], largestMultiplier*m.ObjectiveUnit/m.Units[bound.k])
	}
	m.Regularisation.forgetShift()
	m.estimateMultipliers(at)
}
