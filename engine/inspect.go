package engine

import (
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/qp"
)

// Matrices returns the present iteration's FINEST record, whatever the log level.
// It takes O(n³) time.
func (s *Solver) Matrices() Matrices {
	st := &s.st
	if st.Iteration < 0 {
		return Matrices{}
	}
	m := Matrices{Number: st.Iteration, Matrix: st.QP.R.Product(dense.Control{Threads: s.opt.threads})}
	if st.Matrix.Updated {
		m.Step, m.Change = slices.Clone(st.Matrix.Step), slices.Clone(st.Matrix.Change)
	}
	for i, side := range st.Members[s.n:] {
		if side != qp.Loose {
			m.Gradients = append(m.Gradients, s.gradientOf(i, st.Jacobian))
		}
	}
	return m
}

func (s *Solver) gradientOf(i int, jacobian []float64) Gradient {
	rows := &s.functions.structure
	from, to := rows.RowStart[i], rows.RowStart[i+1]
	return Gradient{Constraint: i, Variables: slices.Clone(rows.Columns[from:to]), Values: slices.Clone(jacobian[from:to])}
}

// Evaluate returns the objective and the constraints' values at any point, NaN
// where they are undefined. It leaves the solve and its counters alone.
func (s *Solver) Evaluate(x []float64) (objective float64, values []float64) {
	p := s.probe(x)
	return s.signed(p.F), p.C
}

// probe evaluates a point outside the solve.
func (s *Solver) probe(x []float64) point {
	p := point{X: slices.Clone(x), C: make([]float64, s.m)}
	if len(x) != s.n || s.functions.values(s.functions.model, &p, false) != nil {
		p.F = math.NaN()
		fill(p.C, math.NaN())
	}
	return p
}

// Gradients returns the objective's and every constraint's gradient at any point,
// as [Solver.Evaluate] does their values.
func (s *Solver) Gradients(x []float64) (objective []float64, constraints []Gradient) {
	objective, jacobian := make([]float64, s.n), make([]float64, len(s.st.Jacobian))
	failed := len(x) != s.n
	if !failed {
		_, panicked := s.derivatives(new(s.probe(x)), objective, jacobian)
		failed = panicked != nil
	}
	if failed {
		fill(objective, math.NaN())
		fill(jacobian, math.NaN())
	}
	for i := range s.m {
		constraints = append(constraints, s.gradientOf(i, jacobian))
	}
	return s.storeSigned(objective, objective), constraints
}
