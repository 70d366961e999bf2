package nlp

import (
	"math"
	"slices"
)

// The methods here look at the problem from outside the solve: they are not
// counted, and a panic in the user's code does not end it.

// Probe returns the values at x, which are all NaN if a function panicked.
func (e *Evaluator) Probe(x []float64) Point {
	p, _ := e.ProbeValues(x)
	return p
}

// ProbeValues is Probe with the outcome of a panic.
func (e *Evaluator) ProbeValues(x []float64) (p Point, panicked *Outcome) {
	p = Point{X: slices.Clone(x), C: make([]float64, e.functions.M)}
	if len(x) == e.functions.N {
		if panicked = e.functions.values(&p, false); panicked == nil {
			return p, nil
		}
	}
	p.F = math.NaN()
	Fill(p.C, math.NaN())
	return p, panicked
}

// ProbeDerivatives stores the derivatives at p, got as the solve gets them.
func (e *Evaluator) ProbeDerivatives(p *Point, d *Derivatives) (panicked *Outcome) {
	_, panicked = e.derivatives(p, d)
	return panicked
}

// ProbeGivenGradients stores the gradients that the problem gives, and leaves the others.
func (e *Evaluator) ProbeGivenGradients(x []float64, d *Derivatives) (panicked *Outcome) {
	return e.functions.gradients(x, d)
}

// Explain returns the operation that makes a function undefined at x, if the
// model can tell.
func (e *Evaluator) Explain(x []float64, row int) string {
	if model, ok := e.functions.model.(explainer); ok {
		return model.Explain(x, row)
	}
	return ""
}

type explainer interface {
	Explain(x []float64, row int) string
}

// Formulas reports whether the functions are formulas, which can be evaluated anywhere at
// no risk. The sign of that is a model with second derivatives that knows its own domain.
func (e *Evaluator) Formulas() bool {
	_, explains := e.functions.model.(explainer)
	return explains && e.GivesHessian()
}

// Smooth reports whether the model knows that it has no kinks or jumps.
func (e *Evaluator) Smooth() bool {
	model, ok := e.functions.model.(interface{ Smooth() bool })
	return ok && model.Smooth()
}
