package engine

import "math"

// evaluate fills in p's values and reports whether all are defined.
func (s *Solver) evaluate(p *point) bool {
	if s.stopped() {
		p.F = math.NaN()
		return false
	}
	s.st.Evaluations.Objective++
	s.notePanic(s.functions.values(s.functions.model, p, false))
	return p.defined()
}

func (p *point) defined() bool { return finite(p.F) && firstUndefined(p.C) < 0 }

// differentiate stores the derivatives at p and reports whether all are finite.
// Those along fixed variables need not be, and are then taken as zero.
func (s *Solver) differentiate(p *point, gradient, jacobian []float64) bool {
	if s.stopped() {
		return false
	}
	s.st.Evaluations.Gradient++
	calls, panicked := s.derivatives(p, gradient, jacobian)
	s.st.Evaluations.Objective += calls
	if s.notePanic(panicked); s.panicked != nil {
		return false
	}
	defined := true
	for j, v := range gradient {
		if !finite(v) {
			defined = s.excuse(&gradient[j], j) && defined
		}
	}
	for e, v := range jacobian {
		if !finite(v) {
			defined = s.excuse(&jacobian[e], s.functions.structure.Columns[e]) && defined
		}
	}
	return defined
}

// refreshDerivatives takes the derivatives at the present point again, and keeps
// the old ones if that fails.
func (s *Solver) refreshDerivatives() {
	if s.differentiate(&s.st.At, s.work.oldGradient, s.work.oldJacobian) {
		copy(s.st.Gradient, s.work.oldGradient)
		copy(s.st.Jacobian, s.work.oldJacobian)
	}
	s.st.QP.Factored = false
}

func (s *Solver) excuse(derivative *float64, j int) bool {
	if s.lower[j] == s.upper[j] {
		*derivative = 0
	}
	return finite(*derivative)
}

// derivatives stores the derivatives at p, and counts the points evaluated.
func (s *Solver) derivatives(p *point, gradient, jacobian []float64) (calls int, panicked *failure) {
	if s.differenced() {
		calls, panicked = s.difference(p, gradient, jacobian)
	}
	if s.opt.differentiation == ExactGradients && panicked == nil {
		panicked = s.functions.gradients(p.X, gradient, jacobian)
	}
	return calls, panicked
}

// differenced reports whether any derivative comes from finite differences.
func (s *Solver) differenced() bool {
	return s.opt.differentiation != ExactGradients || !s.functions.complete
}

func (s *Solver) notePanic(panicked *failure) {
	if s.panicked == nil {
		s.panicked = panicked
	}
}

// linear reports whether constraint i is known to have a constant gradient.
func (s *Solver) linear(i int) bool {
	return s.functions.structure.Linear != nil && s.functions.structure.Linear[i]
}
