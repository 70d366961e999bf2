package engine

import (
	"errors"
	"fmt"
	"math"
	"sync/atomic"
)

// functions calls the user's code, whichever way the problem gives it.
type functions struct {
	problem   *Problem
	structure Structure
	model     Evaluator        // nil for plain functions
	second    HessianEvaluator // nil without second derivatives
	complete  bool             // every gradient is given
	workers   []worker         // for finite differences
	next      atomic.Int64     // the first variable that no worker has taken
}

func (f *functions) prepare(p *Problem) error {
	f.problem, f.complete = p, true
	n, m := len(p.Variables), len(p.Constraints)
	if p.Model != nil {
		f.structure, f.model = p.Model.Structure(), p.Model.NewEvaluator()
		f.second, _ = f.model.(HessianEvaluator)
		if f.structure.RowStart == nil && f.structure.Columns == nil {
			f.structure.makeDense(n, m)
		}
		if !f.structure.fits(n, m) {
			return errors.New("the Model's Structure does not fit the problem's variables and constraints")
		}
		return nil
	}
	f.structure = Structure{LinearObjective: p.Objective == nil}
	f.structure.makeDense(n, m)
	f.complete = p.Objective == nil || p.Gradient != nil
	for i := range p.Constraints {
		f.complete = f.complete && p.Constraints[i].Gradient != nil
	}
	return nil
}

func (s *Structure) makeDense(n, m int) {
	s.RowStart, s.Columns = make([]int, m+1), make([]int, n*m)
	for i := range m {
		s.RowStart[i+1] = (i + 1) * n
		for j := range n {
			s.Columns[i*n+j] = j
		}
	}
}

func (s *Structure) fits(n, m int) bool {
	if len(s.RowStart) != m+1 || s.RowStart[0] != 0 || s.RowStart[m] != len(s.Columns) || s.Linear != nil && len(s.Linear) != m {
		return false
	}
	for i := range m {
		if s.RowStart[i] > s.RowStart[i+1] || s.RowStart[i+1] > len(s.Columns) {
			return false
		}
		last := -1
		for _, j := range s.Columns[s.RowStart[i]:s.RowStart[i+1]] {
			if j <= last || j >= n {
				return false
			}
			last = j
		}
	}
	return true
}

// objectiveRow stands for the objective where a constraint's index could be.
const objectiveRow = -1

// catch turns a panic in the function of *row into a failure.
func (f *functions) catch(row *int, panicked **failure) {
	cause := recover()
	if cause == nil {
		return
	}
	kind, name := f.describe(*row)
	if f.model != nil {
		name = "The model"
	}
	*panicked = &failure{kind, fmt.Sprintf("%s panicked: %v. To refuse a point, a function should return NaN.", name, cause)}
}

// describe returns the error and the name, to open a sentence, of a function.
func (f *functions) describe(row int) (kind error, name string) { //nolint:revive,staticcheck // kind is a value here, not a failure
	if row == objectiveRow {
		return ErrObjectiveEvaluation, "The objective"
	}
	return ErrConstraintEvaluation, "Constraint " + f.problem.constraintName(row)
}

func (f *functions) sense() float64 {
	if f.problem.Maximize {
		return -1
	}
	return 1
}

// values evaluates the functions at p.X, by model if there is one. If
// onlyUnknown is set, it skips plain functions that have gradients.
func (f *functions) values(model Evaluator, p *point, onlyUnknown bool) (panicked *failure) {
	row := objectiveRow
	defer f.catch(&row, &panicked)
	p.F = math.NaN()
	if model != nil {
		p.F = f.sense() * model.Values(p.X, p.C)
		return nil
	}
	objective := 0.0
	if f.problem.Objective != nil && (!onlyUnknown || f.problem.Gradient == nil) {
		objective = f.sense() * f.problem.Objective(p.X)
	}
	for row = range f.problem.Constraints {
		p.C[row] = 0
		if c := &f.problem.Constraints[row]; !onlyUnknown || c.Gradient == nil {
			p.C[row] = c.Func(p.X)
		}
	}
	p.F = objective
	return nil
}

// gradients stores the gradients that the problem gives, and leaves the others.
func (f *functions) gradients(x, objective, jacobian []float64) (panicked *failure) {
	row := objectiveRow
	defer f.catch(&row, &panicked)
	switch {
	case f.model != nil:
		f.model.Gradients(x, objective, jacobian)
	case f.problem.Objective == nil:
		clear(objective)
	case f.problem.Gradient != nil:
		clear(objective)
		f.problem.Gradient(x, objective)
	}
	if f.problem.Maximize && (f.model != nil || f.problem.Gradient != nil) {
		for j := range objective {
			objective[j] = -objective[j]
		}
	}
	if f.model != nil {
		return nil
	}
	for row = range f.problem.Constraints {
		if gradient := f.problem.Constraints[row].Gradient; gradient != nil {
			entries := jacobian[row*len(x) : (row+1)*len(x) : (row+1)*len(x)]
			clear(entries)
			gradient(x, entries)
		}
	}
	return nil
}

// explain returns the operation that makes a function undefined at x, if the
// model can tell.
func (f *functions) explain(x []float64, row int) string {
	if explainer, ok := f.model.(interface{ Explain([]float64, int) string }); ok {
		return explainer.Explain(x, row)
	}
	return ""
}

func (f *functions) hessian(x []float64, weight float64, multipliers []float64, add func(i, j int, value float64)) (panicked *failure) {
	row := objectiveRow
	defer f.catch(&row, &panicked)
	f.second.Hessian(x, weight, multipliers, add)
	return nil
}
