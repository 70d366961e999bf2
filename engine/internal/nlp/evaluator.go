package nlp

import (
	"context"
	"math"
	"slices"
	"time"
)

// Counts holds the numbers of points at which values, first derivatives and second
// derivatives were computed.
type Counts struct{ Objective, Gradient, Hessian int }

// Evaluator computes a problem's values and derivatives. It does no more work once
// the solve has been told to stop.
type Evaluator struct {
	Counts Counts
	Order  Differences // of finite differences; recovery may raise it above the option's

	Context  context.Context //nolint:containedctx // long loops poll it through Stopped
	Deadline time.Time       // zero if there is none
	Panic    *Outcome        // of the first function that panicked

	functions    functions
	options      *Options
	allGradients bool // the problem gives every gradient
	differencer  differencer
	plan         *hessianPlan // for differences of gradients, once it is needed
	hessian      Hessian
	weights      []float64 // by constraint, of the Hessians that add up to the Lagrangian's
	collect      func(i, j int, value float64)
}

// Init readies a zero evaluator. Steps of finite differences are relative to at
// least leastSizes, where those are not 0.
func (e *Evaluator) Init(p *Problem, options *Options, leastSizes []float64) {
	e.Order, e.functions, e.options = options.Differentiation, newFunctions(p), options
	e.allGradients = p.GivesGradients()
	e.differencer.evaluator, e.differencer.leastSizes = e, leastSizes
}

// Stopped reports whether work should end at once.
func (e *Evaluator) Stopped() bool {
	return e.Panic != nil || e.Context != nil && e.Context.Err() != nil || !e.Deadline.IsZero() && time.Until(e.Deadline) <= 0
}

func (e *Evaluator) notePanic(panicked *Outcome) {
	if e.Panic == nil {
		e.Panic = panicked
	}
}

// Evaluate fills in the values at p.X, and reports whether all are defined.
func (e *Evaluator) Evaluate(p *Point) bool {
	if e.Stopped() {
		p.F = math.NaN()
		return false
	}
	e.Counts.Objective++
	e.notePanic(e.functions.values(p, false))
	return p.Defined()
}

// Differentiate stores the derivatives at p, and reports whether all are finite.
// Those along fixed variables need not be, and are then taken as zero.
func (e *Evaluator) Differentiate(p *Point, d *Derivatives) bool {
	if e.Stopped() {
		return false
	}
	e.Counts.Gradient++
	calls, panicked := e.derivatives(p, d)
	e.Counts.Objective += calls
	if e.notePanic(panicked); e.Panic != nil {
		return false
	}
	defined := true
	check := func(derivative *float64, j int) {
		if e.functions.IsEquality(j) {
			*derivative = 0
		} else {
			defined = false
		}
	}
	for j, v := range d.Gradient {
		if !Finite(v) {
			check(&d.Gradient[j], j)
		}
	}
	for entry, v := range d.Jacobian {
		if !Finite(v) {
			check(&d.Jacobian[entry], e.functions.Columns[entry])
		}
	}
	return defined
}

func (e *Evaluator) derivatives(p *Point, d *Derivatives) (calls int, panicked *Outcome) {
	if e.Differenced() {
		calls, panicked = e.differencer.differentiate(p, d)
	}
	if e.options.Differentiation == Exact && panicked == nil {
		panicked = e.functions.gradients(p.X, d)
	}
	return calls, panicked
}

// Differenced reports whether any derivative comes from finite differences.
func (e *Evaluator) Differenced() bool { return e.options.Differentiation != Exact || !e.allGradients }

// GradientError returns the relative precision of the gradients in use.
func (e *Evaluator) GradientError() float64 {
	if !e.Differenced() {
		return e.options.GradientPrecision
	}
	return max(e.options.GradientPrecision, e.DifferenceError())
}

// DifferenceError returns the rounding error of a finite difference, relative to
// the function's value over the variable's size.
func (e *Evaluator) DifferenceError() float64 {
	return e.options.FunctionPrecision / stencilOf(e.Order).relativeStep(e.options.FunctionPrecision)
}

// GivesHessian reports whether the problem has second derivatives.
func (e *Evaluator) GivesHessian() bool { return e.functions.givesHessian() }

// HasHessian reports whether second derivatives may be used. A user who asks for
// finite differences wants the problem treated as if it had no derivatives. On the
// sparse path it is whether they have a pattern.
func (e *Evaluator) HasHessian() bool {
	if e.options != nil && e.options.LinearAlgebra == Sparse {
		return e.HessianPattern().RowStart != nil
	}
	return e.GivesHessian() && (e.options.Differentiation == Exact || e.options.Hessian == ExactHessian)
}

// Hessian returns the Lagrangian's Hessian, without the objective if only feasibility
// is sought. It leaves out fixed variables and undefined entries. The next call
// overwrites it.
func (e *Evaluator) Hessian(at *Iterate, feasibility bool) Hessian {
	if _, stated := e.functions.model.(patternModel); e.options.Hessian == GradientDifferences ||
		stated && (e.options.LinearAlgebra == Sparse || !e.functions.listsHessian()) {
		return e.listHessian(at, feasibility)
	}
	e.countHessian()
	if e.collect == nil {
		e.collect = e.addHessianEntry
	}
	weight := at.Sense()
	if feasibility {
		weight = 0
	}
	e.hessian = e.hessian[:0]
	e.notePanic(e.functions.hessian(at.X, weight, e.negated(at.Multipliers[at.N:]), e.collect))
	return e.hessian
}

func (e *Evaluator) addHessianEntry(i, j int, value float64) {
	p := e.functions.Problem
	if value == 0 || !Finite(value) || p.IsEquality(i) || p.IsEquality(j) {
		return
	}
	if len(e.hessian) == cap(e.hessian) {
		const growth = 3 // append's own, of a quarter, would copy a long list many times
		e.hessian = slices.Grow(e.hessian, max(p.N, growth*len(e.hessian)))
	}
	e.hessian = append(e.hessian, HessianEntry{int32(i), int32(j), value}) //nolint:gosec // n is far below 2³¹
}
