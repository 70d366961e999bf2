package barrier

import (
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// Parameter is μ and how it is chosen: freely in each step while the Kuhn-Tucker error
// falls, and otherwise held until its barrier problem is solved. See Nocedal, Wächter and
// Waltz, "Adaptive barrier update strategies for nonlinear interior methods" (2009).
type Parameter struct {
	Mu       float64
	Monotone bool      // μ is held
	Errors   []float64 // of the last few points at which μ was free
	Ceiling  float64   // the most, scaled, that μ is next raised to when it is held
	Raised   int       // times that μ was raised to free steps that the bounds jam
	// Offsets, by constraint, is the part of its residual that the steps leave for now. It
	// vanishes with μ. Without it, the multipliers of a problem with no interior would explode.
	Offsets []float64
}

const (
	errorsKept    = 4
	largestMu     = 1e5 // scaled
	largestChange = 100 // of μ, where it is overruled
	gapShare      = 0.01
	offsetShare   = 0.01 // of μ
	offsetWorth   = 3    // duality gaps: the most that the offsets may change the objective by
	// A barrier problem is solved when its errors are within this many times μ.
	solvedMargin = 10
	jammedSteps  = 5
	mostRaised   = 8
)

func (m *Method) meanComplementarity() float64 {
	return dense.Dot(m.Gaps, m.Z) / float64(len(m.bounds))
}

// leastMu leaves a duality gap that is rounding.
func (m *Method) leastMu(at *nlp.Iterate) float64 {
	return 1e-13 * nlp.Clamp(math.Abs(at.F), 1e-6*m.ObjectiveUnit, m.ObjectiveUnit) / float64(len(m.bounds))
}

// kktErrors are the scaled errors in the barrier problem's conditions.
type kktErrors struct {
	residual   float64 // the largest, primal or dual
	product    float64 // the largest of a gap and its multiplier
	meanSquare float64 // of all, for μ = 0
}

func (m *Method) kktErrors() (e kktErrors) {
	p := m.problem
	copy(m.gradient, m.lagrangian)
	var products, duals, primals squares
	for b, bound := range m.bounds {
		m.gradient[bound.k] -= bound.sign() * m.Z[b]
		products.add(m.Z[b] * m.Gaps[b] / m.ObjectiveUnit)
	}
	for k, g := range m.gradient {
		if !p.IsEquality(k) {
			duals.add(g * m.Units[k] / m.ObjectiveUnit)
		}
	}
	for i, r := range m.residuals {
		primals.add(r / m.Units[p.N+i])
	}
	return kktErrors{
		residual: math.Sqrt(max(duals.largest, primals.largest)), product: math.Sqrt(products.largest),
		meanSquare: duals.sum/float64(p.N+p.M) + primals.sum/float64(max(p.M, 1)) + products.sum/float64(len(m.bounds)),
	}
}

type squares struct{ sum, largest float64 }

func (s *squares) add(v float64) {
	if s.sum += v * v; v*v > s.largest {
		s.largest = v * v
	}
}

// chooseMode frees μ, holds it, or moves one that is held.
func (m *Method) chooseMode(at *nlp.Iterate) {
	e, scaled := m.kktErrors(), m.Mu/m.ObjectiveUnit
	progress := m.Regularisation.Shifted == 0 && (len(m.Errors) < errorsKept || e.meanSquare <= 0.9999*slices.Max(m.Errors))
	switch solved := e.residual <= max(solvedMargin*scaled, 1e-10) && e.product <= solvedMargin*scaled; {
	case progress && (m.Monotone || m.Tiny == 0):
		if m.Monotone = false; len(m.Errors) == errorsKept {
			m.Errors = slices.Delete(m.Errors, 0, 1)
		}
		m.Errors = append(m.Errors, e.meanSquare)
	case !m.Monotone:
		m.holdMu(at, e)
	case m.Jammed >= jammedSteps && m.Raised < mostRaised && scaled < 100:
		m.Jammed, m.Raised = 0, m.Raised+1
		m.setMu(at, nlp.Clamp(m.meanComplementarity(), 10*m.Mu, 1000*m.Mu))
	case (solved || m.Tiny > 0) && m.Mu > m.leastMu(at):
		m.Tiny = 0
		m.setMu(at, m.Mu*nlp.Clamp(math.Sqrt(scaled), 0.01, 0.2))
	}
}

// holdMu fixes μ near the complementarity, or higher if the other errors are still large.
func (m *Method) holdMu(at *nlp.Iterate, e kktErrors) {
	least := min(m.Ceiling, e.residual/solvedMargin) * m.ObjectiveUnit
	m.Monotone, m.Ceiling = true, m.Ceiling/10
	m.setMu(at, max(least, 0.8*m.meanComplementarity()))
}

// usefulMu returns the μ whose duality gap is a small share of what the objective can gain,
// plus what feasibility will cost. Among thousands of bounds, a larger one drives the points far astray.
func (m *Method) usefulMu(at *nlp.Iterate) float64 {
	gap := m.violation(m.residuals) * m.ObjectiveUnit
	for j, g := range at.Gradient {
		if !at.IsEquality(j) {
			gap += math.Abs(g) * max(m.Units[j], math.Abs(at.X[j]))
		}
	}
	gap *= gapShare
	for i, y := range m.Y {
		gap += math.Abs(y * m.residuals[i])
	}
	return gap / float64(len(m.bounds))
}

// setMu poses a new barrier problem.
func (m *Method) setMu(at *nlp.Iterate, mu float64) {
	mu = min(mu, max(m.usefulMu(at), m.Mu/largestChange), largestChange*max(m.Mu, m.meanComplementarity()))
	m.Mu = nlp.Clamp(mu, m.leastMu(at), largestMu*m.ObjectiveUnit)
	m.Filter.clear()
	largest, cost := 0.0, 0.0
	for i, unit := range m.Units[at.N:] {
		m.residuals[i] += m.Offsets[i]
		largest, cost = max(largest, math.Abs(m.residuals[i])/unit), cost+math.Abs(m.Y[i]*m.residuals[i])
	}
	share := min(1, offsetShare*min(1, m.Mu/m.ObjectiveUnit)/largest, offsetWorth*m.Mu*float64(len(m.bounds))/cost)
	for i, r := range m.residuals {
		m.Offsets[i] = share * r
		m.residuals[i] -= m.Offsets[i]
	}
}
