package nonsmooth

import (
	"cmp"
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/activeset"
	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// cancellation is the most that may be left of the slopes along a variable, over the
// largest of them. A slope that nothing cancels therefore never passes, however small.
const cancellation = 1e-7

// leastSignal is the least ratio of those slopes to the error of finite differences,
// whose rounding would put zero in any hull.
const leastSignal = 100

// multipliers returns those with which zero lies in the convex hull of the gradients at
// the samples, or nil. A sample counts only if its value and its tangent plane are both
// within the tolerance of the value at end. For a convex function, that proves end to be
// within the tolerance of the minimum.
func (p *penalty) multipliers(end *sample, samples []*sample) *nlp.Duals {
	n, tolerance := p.At.N, p.tolerance(end, 1)
	samples = slices.DeleteFunc(samples, func(s *sample) bool {
		return s.value-end.value > tolerance || s.linearisationError(end) > tolerance
	})
	slopes, gradients := make([]float64, n), make([][]float64, len(samples))
	for k, s := range samples {
		gradients[k] = s.gradient
		for j, g := range s.gradient {
			slopes[j] = max(slopes[j], math.Abs(g))
		}
	}
	atLower, atUpper := make([]bool, n), make([]bool, n)
	for j, x := range end.X {
		if p.size(j) > 0 && slopes[j]*p.size(j) < leastSignal*p.differenceError(end.F) {
			return nil
		}
		atLower[j], atUpper[j] = slopes[j]*(x-p.At.Lower[j]) <= tolerance, slopes[j]*(p.At.Upper[j]-x) <= tolerance
	}
	shares := leastCombination(gradients, slopes, atLower, atUpper, p.Evaluator.Stopped)
	if shares == nil {
		return nil
	}

	duals := nlp.NewDuals(p.At.Problem, new(dense.Pool))
	for k, s := range samples {
		dense.Axpy(shares[k], s.gradient, duals.Multipliers[:n])
		for i, c := range s.C {
			duals.Multipliers[n+i] += shares[k] * p.multiplier(i, c)
		}
	}
	for j, left := range duals.Multipliers[:n] {
		if math.Abs(left) <= max(cancellation, p.Evaluator.GradientError())*slopes[j] {
			duals.Multipliers[j] = 0
		} else if !(left > 0 && atLower[j] || left < 0 && atUpper[j]) {
			return nil
		}
	}
	for k, multiplier := range duals.Multipliers {
		if multiplier > 0 || p.At.IsEquality(k) {
			duals.WorkingSet[k] = nlp.Lower
		} else if multiplier < 0 {
			duals.WorkingSet[k] = nlp.Upper
		}
	}
	return &duals
}

// leastCombination returns the shares of the shortest convex combination of the gradients,
// or nil. Each entry is divided by its variable's slope, and does not count if it pushes
// against a bound that holds. The shares are the normalised multipliers of
//
//	minimise ½‖d‖² + ½t²   subject to gᵀd + t ≥ 1 for each gradient g,
//
// in which d may not be positive at a lower bound, nor negative at an upper one.
func leastCombination(gradients [][]float64, slopes []float64, atLower, atUpper []bool, stop func() bool) []float64 {
	n, m := len(slopes)+1, len(gradients)
	filled := func(size int, v float64) []float64 { return slices.Repeat([]float64{v}, size) }
	qp := activeset.Problem{
		Gradient: filled(n, 0), Low: append(filled(n, math.Inf(-1)), filled(m, 1)...), High: filled(n+m, math.Inf(1)),
		Scale: filled(n+m, 1), Tolerance: filled(n+m, 10*nlp.Epsilon),
		LinearPenalty: filled(m, 10), QuadraticPenalty: filled(m, 1), // no multiplier exceeds 1
		Dependence: 1e-13, Control: dense.Control{Stop: stop},
	}
	qp.Rows.Start, qp.Rows.Columns = nlp.DensePattern(n, m)
	qp.Rows.Values = filled(n*m, 1)
	for j, slope := range slopes {
		for k, gradient := range gradients {
			qp.Rows.Values[k*n+j] = gradient[j] / cmp.Or(slope, 1)
		}
		if atLower[j] {
			qp.High[j] = 0
		}
		if atUpper[j] {
			qp.Low[j] = 0
		}
	}
	var solver activeset.Solver
	solver.Init(n, m, new(dense.Pool))
	solver.SolveEqualityQP(&qp, make([]nlp.Side, n+m))
	// Where zero is in the hull the QP is degenerate and may cycle, but the caller checks the shares.
	_ = solver.SolveElasticQP(&qp)
	shares, sum := solver.Multiplier[n:], 0.0
	for k, share := range shares {
		shares[k] = max(share, 0)
		sum += shares[k]
	}
	if !(sum > 0) || !nlp.Finite(sum) {
		return nil
	}
	dense.Scale(1/sum, shares)
	return shares
}
