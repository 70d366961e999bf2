package barrier

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// Merit is the pair that a filter judges a point by.
type Merit struct {
	Violation float64 // θ, scaled
	Barrier   float64 // φ: the objective plus the barrier, scaled
}

const (
	// barrierDamping is the slope, relative to μ, that keeps the barrier from driving a
	// variable with one bound to infinity.
	barrierDamping = 1e-5
	// Violations, scaled.
	negligibleViolation = 1e-9
	smallViolation      = 1e-4 // of the ViolationUnit; below it a step must lower φ if it can
	largestViolation    = 1e4  // likewise
)

func (m *Method) merit(f float64, gaps, residuals []float64) Merit {
	return Merit{m.violation(residuals), (f + m.Mu*m.logBarrier(gaps)) / m.ObjectiveUnit}
}

// logBarrier returns −Σ log(gap), with its damping.
func (m *Method) logBarrier(gaps []float64) float64 {
	// One logarithm serves a whole run of gaps.
	sum, product, linear := 0.0, 1.0, 0.0
	for b, gap := range gaps {
		if product *= gap; product < 1e-150 || product > 1e150 {
			sum, product = sum+math.Log(product), 1
		}
		if bound := m.bounds[b]; bound.alone {
			linear += gap / m.Units[bound.k]
		}
	}
	return barrierDamping*linear - sum - math.Log(product)
}

func (m *Method) barrierSlope(d *direction) (slope float64) {
	for b, bound := range m.bounds {
		rate := bound.sign() * d.values[bound.k]
		if slope -= rate / m.Gaps[b]; bound.alone {
			slope += barrierDamping * rate / m.Units[bound.k]
		}
	}
	return slope
}

// violation returns the scaled ℓ1 norm of residuals.
func (m *Method) violation(residuals []float64) (sum float64) {
	for i, unit := range m.Units[m.problem.N:] {
		sum += math.Abs(residuals[i]) / unit
	}
	return sum
}

// violationNoise returns the violation that rounding alone may cause.
func (m *Method) violationNoise(at *nlp.Iterate) (sum float64) {
	for i, c := range at.C {
		terms := math.Abs(c)
		columns, values := at.Row(i)
		for e, j := range columns {
			terms += math.Abs(values[e] * at.X[j])
		}
		sum += terms / m.Units[at.N+i]
	}
	return 10 * m.options.FunctionPrecision * sum
}

// objectiveTerms returns what the objective's rounding is relative to, if it is a long sum.
func objectiveTerms(at *nlp.Iterate) float64 {
	terms := math.Abs(at.F) * math.Sqrt(float64(at.N))
	for j, g := range at.Gradient {
		terms += math.Abs(g * at.X[j])
	}
	return terms
}
