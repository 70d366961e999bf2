package engine

import (
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// Matrices returns the present iteration's FINEST record, whatever the log level.
// It takes O(n³) time.
func (s *Solver) Matrices() Matrices {
	l := s.loop
	if l.Iteration < 0 {
		return Matrices{}
	}
	m := Matrices{Number: l.Iteration, Matrix: l.Subproblem.Hessian()}
	if l.Hessian.Updated {
		m.Step, m.Change = slices.Clone(l.Hessian.Step), slices.Clone(l.Hessian.Change)
	}
	for i, side := range l.At.WorkingSet[l.At.N:] {
		if side != nlp.Inactive {
			m.Gradients = append(m.Gradients, gradientOf(l.At.Problem, &l.At.Derivatives, i))
		}
	}
	return m
}

func gradientOf(p *nlp.Problem, derivatives *nlp.Derivatives, i int) Gradient {
	return Gradient{Constraint: i, Variables: slices.Clone(p.VariablesOf(i)), Values: slices.Clone(derivatives.Of(p, i))}
}

// Evaluate returns the objective and the constraints' values at any point, NaN
// where they are undefined. It leaves the solve and its counters alone.
func (s *Solver) Evaluate(x []float64) (objective float64, values []float64) {
	point := s.loop.Evaluator.Probe(x)
	return s.loop.At.Signed(point.F), point.C
}

// Gradients returns the objective's and every constraint's gradient at any point,
// as [Solver.Evaluate] does their values.
func (s *Solver) Gradients(x []float64) (objective []float64, constraints []Gradient) {
	p, evaluator := s.loop.At.Problem, &s.loop.Evaluator
	derivatives := nlp.NewDerivatives(p, new(dense.Pool))
	if len(x) != p.N || evaluator.ProbeDerivatives(new(evaluator.Probe(x)), &derivatives) != nil {
		nlp.Fill(derivatives.Gradient, math.NaN())
		nlp.Fill(derivatives.Jacobian, math.NaN())
	}
	for i := range p.M {
		constraints = append(constraints, gradientOf(p, &derivatives, i))
	}
	return signed(p, derivatives.Gradient), constraints
}
