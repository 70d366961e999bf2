package engine

import (
	"errors"
	"fmt"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// mostDenseEntries is the largest Jacobian without a pattern. Its copies take about 40 GB.
const mostDenseEntries = 1 << 30

// program checks a problem, and states it as the solver's parts need it. They share no
// slice with the caller, who may go on to change the problem for another solve.
func (p Problem) program() (*nlp.Problem, error) {
	if err := p.validate(); err != nil {
		return nil, err
	}
	n, m := len(p.Variables), len(p.Constraints)
	pool, names := make(dense.Pool, 4*n+2*m), make([]string, n+m)
	program := &nlp.Problem{N: n, M: m, Lower: pool.Take(n + m), Upper: pool.Take(n + m), Start: pool.Take(n), Scale: pool.Take(n), Maximize: p.Maximize}
	for j, v := range p.Variables {
		names[j], program.Lower[j], program.Upper[j], program.Start[j], program.Scale[j] = v.Name, v.Bounds.Min(), v.Bounds.Max(), v.Start, v.Scale
	}
	for i, c := range p.Constraints {
		names[n+i], program.Lower[n+i], program.Upper[n+i] = c.Name, c.Limits.Min(), c.Limits.Max()
	}
	program.Name = func(k int) string {
		if k < n {
			return nameOr(names[k], "x", k)
		}
		return nameOr(names[k], "c", k-n)
	}
	structure := Structure{LinearObjective: p.Objective == nil, NoObjective: p.Objective == nil}
	if model := p.Model; model != nil {
		structure, program.NewModel = model.Structure(), func() nlp.Model { return model.NewEvaluator() }
	} else {
		program.Objective, program.Constraints = nlp.Function{Value: p.Objective, Gradient: p.Gradient}, make([]nlp.Function, m)
		for i, c := range p.Constraints {
			program.Constraints[i] = nlp.Function{Value: c.Func, Gradient: c.Gradient}
		}
	}
	if structure.RowStart == nil && structure.Columns == nil {
		if m > mostDenseEntries/n {
			return nil, fmt.Errorf("a dense Jacobian of %d constraints in %d variables is too large; give a Model with a Structure", m, n)
		}
		structure.RowStart, structure.Columns = nlp.DensePattern(n, m)
	}
	if !structure.fits(n, m) {
		return nil, errors.New("the Model's Structure does not fit the problem's variables and constraints")
	}
	program.RowStart, program.Columns, program.Linear, program.LinearObjective = structure.RowStart, structure.Columns, structure.Linear, structure.LinearObjective
	program.NoObjective = structure.NoObjective
	return program, nil
}

func (s *Structure) fits(n, m int) bool {
	return nlp.RowsFit(s.RowStart, s.Columns, m, func(int) int { return n }) && (s.Linear == nil || len(s.Linear) == m)
}

// outlineOf describes a program as [Problem.Outline] does a problem.
func outlineOf(name string, p *nlp.Problem) Outline {
	o := Outline{
		Name: name, Maximize: p.Maximize, NoObjective: p.NoObjective,
		Variables: make([]VariableOutline, p.N), Constraints: make([]ConstraintOutline, p.M),
	}
	for j := range o.Variables {
		o.Variables[j] = VariableOutline{p.Name(j), p.Start[j], p.Lower[j], p.Upper[j], p.Scale[j]}
	}
	for i := range o.Constraints {
		o.Constraints[i] = ConstraintOutline{p.ConstraintName(i), p.Lower[p.N+i], p.Upper[p.N+i]}
	}
	return o
}

func refOf(p *nlp.Problem, ref nlp.Ref) Ref {
	public := Ref{Bound: ref.K < p.N, Index: ref.K, Side: Lower}
	if !public.Bound {
		public.Index -= p.N
	}
	if p.IsEquality(ref.K) {
		public.Side = Equal
	} else if ref.Side == nlp.Upper {
		public.Side = Upper
	}
	return public
}

// signed returns a copy of objectives, multipliers or derivatives with the user's sign.
func signed(p *nlp.Problem, values []float64) []float64 {
	copied := make([]float64, len(values))
	for k, v := range values {
		copied[k] = p.Signed(v)
	}
	return copied
}
