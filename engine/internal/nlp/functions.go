package nlp

import (
	"errors"
	"fmt"
	"math"
)

// ErrObjectiveEvaluation is the engine's error of that name. A function that can go on no
// longer panics with an error that wraps it, whose text is then the whole message.
var ErrObjectiveEvaluation = errors.New(string(ObjectiveEvaluation))

// hessianModel is a Model with second derivatives.
type hessianModel interface {
	Hessian(x []float64, weight float64, multipliers []float64, add func(i, j int, value float64))
}

// functions calls the user's code for one goroutine, whichever way the problem
// gives it. Each method returns the outcome of a panic in that code, or nil.
type functions struct {
	*Problem
	model   Model    // nil for plain functions
	pattern *Pattern // of the Hessian, once it has been asked for
}

func newFunctions(p *Problem) functions {
	if p.NewModel == nil {
		return functions{Problem: p}
	}
	return functions{Problem: p, model: p.NewModel()}
}

// catch turns a panic in the function of *row into an outcome.
func (f *functions) catch(row *int, panicked **Outcome) {
	cause := recover()
	if cause == nil {
		return
	}
	if err, ok := cause.(error); ok && errors.Is(err, ErrObjectiveEvaluation) {
		*panicked = EvaluationFailure(ObjectiveRow, err.Error())
		return
	}
	name := "The model"
	if f.model == nil {
		name = f.Subject(*row)
	}
	*panicked = EvaluationFailure(*row, fmt.Sprintf("%s panicked: %v. To refuse a point, a function should return NaN.", name, cause))
}

// values evaluates the functions at p.X. If onlyDifferenced is set, it skips plain
// functions that have gradients.
func (f *functions) values(p *Point, onlyDifferenced bool) (panicked *Outcome) {
	row := ObjectiveRow
	defer f.catch(&row, &panicked)
	p.F = math.NaN()
	if f.model != nil {
		p.F = f.Sense() * f.model.Values(p.X, p.C)
		return nil
	}
	objective := 0.0
	if f.Objective.Value != nil && (!onlyDifferenced || f.Objective.Gradient == nil) {
		objective = f.Sense() * f.Objective.Value(p.X)
	}
	for row = range f.Constraints {
		p.C[row] = 0
		if c := &f.Constraints[row]; !onlyDifferenced || c.Gradient == nil {
			p.C[row] = c.Value(p.X)
		}
	}
	p.F = objective
	return nil
}

// gradients stores the gradients that the problem gives, and leaves the others.
func (f *functions) gradients(x []float64, d *Derivatives) (panicked *Outcome) {
	row := ObjectiveRow
	defer f.catch(&row, &panicked)
	switch {
	case f.model != nil:
		f.model.Gradients(x, d.Gradient, d.Jacobian)
	case f.Objective.Value == nil:
		clear(d.Gradient)
	case f.Objective.Gradient != nil:
		clear(d.Gradient)
		f.Objective.Gradient(x, d.Gradient)
	}
	if f.Maximize && f.HasGradient(ObjectiveRow) {
		for j, g := range d.Gradient {
			d.Gradient[j] = -g
		}
	}
	for row = range f.Constraints {
		if gradient := f.Constraints[row].Gradient; gradient != nil {
			entries := d.Jacobian[row*len(x) : (row+1)*len(x) : (row+1)*len(x)]
			clear(entries)
			gradient(x, entries)
		}
	}
	return nil
}

func (f *functions) hessian(x []float64, weight float64, multipliers []float64, add func(i, j int, value float64)) (panicked *Outcome) {
	row := ObjectiveRow
	defer f.catch(&row, &panicked)
	if second, ok := f.model.(hessianModel); ok {
		second.Hessian(x, weight, multipliers, add)
	}
	return nil
}
