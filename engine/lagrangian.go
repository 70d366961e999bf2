package engine

// goalGradient returns the objective's gradient, or zero in the feasibility phase.
func (s *Solver) goalGradient() []float64 {
	if s.st.Phase.Feasibility {
		return s.work.zero
	}
	return s.st.Gradient
}

// lagrangianGradient stores ∇f − Σ multiplier·gradient, over bounds and constraints.
func (s *Solver) lagrangianGradient(dst, multipliers []float64) {
	for j, g := range s.goalGradient() {
		dst[j] = g - multipliers[j]
	}
	for i, multiplier := range multipliers[s.n:] {
		if multiplier != 0 {
			s.work.sub.Rows.AddTo(dst, i, -multiplier)
		}
	}
}

// scaledResidual stores ∇L in the workspace, and returns its norm in scaled units.
func (s *Solver) scaledResidual() float64 {
	s.lagrangianGradient(s.work.residual, s.st.Multipliers)
	return s.scaledSlope(s.work.residual)
}
