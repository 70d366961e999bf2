package barrier

import (
	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// direction is a step in the Values, Y and Z of a Point.
type direction struct{ values, y, z []float64 }

// findDirection chooses μ, and the Newton direction towards its point of the central path.
func (m *Method) findDirection(at *nlp.Iterate) error {
	if m.Watchdog.Steps == 0 && m.HasBarrier() {
		m.chooseMode(at)
	}
	return m.convexify(shifts{}, m.ObjectiveUnit, func() float64 {
		if !m.Monotone && m.system.primal > 0 && m.HasBarrier() {
			m.holdMu(at, m.kktErrors()) // the predictor says little where the problem is not convex
		}
		if m.Monotone || !m.HasBarrier() || m.Watchdog.Steps > 0 {
			return m.solveCentred(m.Mu)
		}
		return m.predictAndCorrect(at)
	})
}

func (m *Method) solveCentred(mu float64) (residual float64) {
	nlp.Fill(m.targets, mu)
	return m.solve(&m.direction, mu)
}

// leastCentring is the most by which the predictor may lower the complementarity at once.
const leastCentring = 1e-4

// predictAndCorrect chooses μ by how far a step towards μ = 0 would get, and corrects for
// that step's second-order term if that does not shorten it. See Mehrotra, "On the
// implementation of a primal-dual interior point method" (1992).
func (m *Method) predictAndCorrect(at *nlp.Iterate) (residual float64) {
	affine := &m.spare
	clear(m.targets)
	if residual = m.solve(affine, 0); !(residual <= poorResidual) {
		return residual
	}
	primal, dual := m.stepsToBoundary(affine, 1)
	reached, mean := 0.0, m.meanComplementarity()
	for b, bound := range m.bounds {
		reached += (m.Gaps[b] + primal*bound.sign()*affine.values[bound.k]) * (m.Z[b] + dual*affine.z[b])
	}
	ratio := reached / float64(len(m.bounds)) / mean
	m.setMu(at, nlp.Clamp(ratio*ratio*ratio, leastCentring, 1)*mean)
	for b, bound := range m.bounds {
		m.targets[b] = m.Mu - bound.sign()*affine.values[bound.k]*affine.z[b]
	}
	residual = m.solve(&m.direction, m.Mu)
	p, d := m.stepsToBoundary(&m.direction, 1)
	if p >= 0.9*primal && d >= 0.5*dual && (m.slope(at) < 0 || m.violation(m.residuals) > smallViolation*m.ViolationUnit) {
		return residual
	}
	return m.solveCentred(m.Mu)
}

// measureResiduals stores the Lagrangian's gradient and the constraints' residuals.
func (m *Method) measureResiduals(at *nlp.Iterate) {
	if copy(m.lagrangian, at.Gradient); m.Restoration.Active {
		clear(m.lagrangian)
	}
	for i, y := range m.Y {
		if m.lagrangian[at.N+i] = y; y != 0 {
			at.AddRow(m.lagrangian[:at.N], i, -y)
		}
	}
	m.storeResiduals(m.residuals, at.C, m.Values)
}

func (m *Method) storeResiduals(residuals, c, values []float64) {
	n := m.problem.N
	for i, v := range c {
		if residuals[i] = v - values[n+i] - m.Offsets[i]; isFree(m.problem, n+i) {
			residuals[i] = 0
		}
	}
}

// solve finds the direction that aims at the targets and cancels the residuals, and
// returns the linear system's relative residual.
func (m *Method) solve(d *direction, mu float64) (residual float64) {
	copy(m.gradient, m.lagrangian)
	for b, bound := range m.bounds {
		push := m.targets[b] / m.Gaps[b]
		if bound.alone {
			push -= barrierDamping * mu / m.Units[bound.k]
		}
		m.gradient[bound.k] -= bound.sign() * push
	}
	residual = m.system.solve(m.gradient, m.residuals, d.values, d.y)
	for b, bound := range m.bounds {
		d.z[b] = (m.targets[b]-m.Z[b]*bound.sign()*d.values[bound.k])/m.Gaps[b] - m.Z[b]
	}
	return residual
}

// stepsToBoundary returns the longest primal and dual steps, up to 1, that use no more
// than a fraction of any gap or multiplier.
func (m *Method) stepsToBoundary(d *direction, fraction float64) (primal, dual float64) {
	primal, dual = 1/fraction, 1/fraction
	for b, bound := range m.bounds {
		if fall := -bound.sign() * d.values[bound.k]; fall*primal > m.Gaps[b] {
			primal = m.Gaps[b] / fall
		}
		if fall := -d.z[b]; fall*dual > m.Z[b] {
			dual = m.Z[b] / fall
		}
	}
	return min(1, fraction*primal), min(1, fraction*dual)
}

const leastFraction = 0.99

// longestSteps is stepsToBoundary with a fraction that tends to 1 with μ.
func (m *Method) longestSteps(d *direction) (primal, dual float64) {
	return m.stepsToBoundary(d, nlp.Clamp(1-m.Mu/m.ObjectiveUnit, leastFraction, 1-1e-8))
}

// slope returns that of the scaled barrier function along the direction.
func (m *Method) slope(at *nlp.Iterate) float64 {
	return (dense.Dot(at.Gradient, m.direction.values) + m.Mu*m.barrierSlope(&m.direction)) / m.ObjectiveUnit
}
