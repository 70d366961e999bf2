package sqp

import (
	"github.com/minconnlp/minconnlp-tui/engine/internal/kkt"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// fit holds multipliers that were fitted to the binding constraints, and the measures
// that the point has with them.
type fit struct {
	at       nlp.Iterate
	measures kkt.Measures
}

// fitMultipliers returns the situation with the multipliers that leave the least ‖∇L‖,
// or nil. The subproblem's depend on B and on the violation, and near a degenerate
// solution they may not converge although the point does.
func (m *monitor) fitMultipliers(now *situation) *situation {
	at := now.At
	if now.Feasibility || at.M == 0 && now.iteration > 0 || !now.Options.Recovery {
		return nil
	}
	if m.fit == nil {
		m.fit = new(fit)
		m.fit.at.Duals = nlp.Duals{Multipliers: make([]float64, at.N+at.M), WorkingSet: make(nlp.WorkingSet, at.N+at.M)}
	}
	f := m.fit
	if f.at.Problem, f.at.Point, f.at.Derivatives = at.Problem, at.Point, at.Derivatives; !m.subproblem.FitMultipliers(at, now.Scaling, &f.at.Duals) {
		return nil
	}
	m.fitted = *now
	m.fitted.At, m.fitted.measures = &f.at, &f.measures
	f.measures = m.fitted.Measure()
	return &m.fitted
}

// adopting makes a decision adopt the fitted multipliers, if it rests on them.
func (m *monitor) adopting(d decision, basis *situation) decision {
	if basis == &m.fitted {
		d.fit = m.fit
	}
	return d
}
