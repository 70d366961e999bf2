// Package linesearch finds how far to go along a direction: the penalty function,
// Armijo's rule, and the second-order correction.
package linesearch

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
)

const (
	weightMargin = 1.2  // a weight is at least this many times its multiplier
	leastWeight  = 1e-3 // scaled; no violation is free
	weightFall   = 3    // a weight far too large falls to this times its geometric mean with the one needed
	noiseMargin  = 10   // times the precision: the rounding of a sum of several terms
)

// Merit is the function that a step must lower: the penalty function over the
// objective's scale, f + Σ weight·violation. In the feasibility phase it is what the
// slacks would cost, so that the subproblem is its model.
type Merit struct {
	Problem     *nlp.Problem
	Scaling     *nlp.Scaling
	Weights     []float64 // by constraint
	Feasibility bool
	Quadratic   float64 // κ: in the feasibility phase, a scaled violation v costs v + ½κv²
}

// Value returns the merit of a point.
func (m *Merit) Value(p *nlp.Point) float64 {
	sum := p.F
	if m.Feasibility {
		sum = 0
	}
	for i, c := range p.C {
		sum += m.cost(i, c)
	}
	return sum
}

func (m *Merit) cost(i int, value float64) float64 {
	v := m.Problem.Violation(i, value)
	if m.Feasibility {
		v *= m.Scaling.Row[i]
		return v + m.Quadratic*v*v/2
	}
	return m.Weights[i] * v
}

// Scale returns the factor that turns the merit into the penalty function Φ.
func (m *Merit) Scale() float64 {
	if m.Feasibility {
		return 1
	}
	return m.Scaling.Objective
}

// Noise returns the change of the merit that errors of the given relative size in the
// functions' values may cause.
func (m *Merit) Noise(at *nlp.Iterate, precision float64) float64 {
	size, weights := math.Abs(at.F), m.Weights
	if m.Feasibility {
		size, weights = 0, m.Scaling.Row
	}
	for i, side := range at.WorkingSet[at.N:] {
		if side != nlp.Inactive {
			size += weights[i] * m.Scaling.Terms[i]
		}
	}
	return noiseMargin * precision * size
}

// PredictedChange returns the change of the merit along d if all functions were
// linear. By convexity it is no less than the directional derivative.
func (m *Merit) PredictedChange(at *nlp.Iterate, d []float64) (change float64) {
	if !m.Feasibility {
		change = dense.Dot(at.Gradient, d)
	}
	for i, c := range at.C {
		change += m.cost(i, c+at.Rate(at.N+i, d)) - m.cost(i, c)
	}
	return change
}

// UpdateWeights keeps each weight above its multiplier, so that d descends. A weight
// rises at once, and falls only if the last step made real progress.
func UpdateWeights(weights []float64, d *subproblem.Direction, scaling *nlp.Scaling, progress bool) {
	for i, weight := range weights {
		multiplier := math.Abs(d.Multipliers[len(d.Step)+i])
		needed := weightMargin*multiplier + leastWeight*scaling.Row[i]/scaling.Objective
		switch {
		case d.Elastic[i]:
			weights[i] = multiplier // the step may raise this violation, at exactly this cost
		case weight < needed:
			weights[i] = needed
		case progress:
			weights[i] = min((weight+needed)/2, math.Sqrt(weight*needed)*weightFall)
		}
	}
}
