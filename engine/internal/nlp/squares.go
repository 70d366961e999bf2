package nlp

// squaresModel is a Model that can see whether its objective is a sum of squares.
type squaresModel interface {
	Squares(sense float64) int
	Residuals(x, residuals, jacobian []float64)
}

// Squares returns the number of residuals r if the objective is known to be a constant
// plus rᵀr, and otherwise 0.
func (e *Evaluator) Squares() int {
	if model, ok := e.functions.model.(squaresModel); ok {
		return model.Squares(e.functions.Sense())
	}
	return 0
}

// Residuals stores them at x, and their Jacobian by columns unless that is nil. It reports
// whether all are finite. The Jacobian counts as second derivatives, which it stands in for.
func (e *Evaluator) Residuals(x, residuals, jacobian []float64) bool {
	if jacobian == nil {
		e.Counts.Objective++
	} else {
		e.Counts.Hessian++
	}
	model, ok := e.functions.model.(squaresModel)
	if ok {
		model.Residuals(x, residuals, jacobian)
	}
	return ok && FirstUndefined(residuals) < 0 && FirstUndefined(jacobian) < 0
}
