// Package nonsmooth judges a point at a kink, such as abs, min, max and choices make,
// where no single gradient can vanish.
//
// It minimises the ℓ1 penalty function from there by Shor's r-algorithm, which needs no
// smoothness, and asks whether zero lies in the convex hull of the gradients found around
// the minimum. That is also true of some kinks that are no minima, so runs from several
// displaced starts must find nothing lower too. Nothing is kept from one call to the next.
package nonsmooth

import (
	"math"
	"math/rand/v2"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// Verdict says what a point was found to be.
type Verdict int8

// The verdicts.
const (
	Smooth    Verdict = iota // no gradient jumps near the point
	Undecided                // there is a kink, and neither of the following was shown
	Improved                 // another point is feasible, and lower unless this one is infeasible
	Minimum                  // zero lies in the hull of the one-sided gradients, and no point nearby is lower
)

// Request is a point to be examined.
type Request struct {
	At        *nlp.Iterate
	Feasible  bool      // by the caller's test
	Step      []float64 // the direction in which the solve cannot get on; may be nil
	Sizes     []float64 // by variable: its typical size, which need only be rough
	Evaluator *nlp.Evaluator
	Options   *nlp.Options
}

// Finding is the answer to a request.
type Finding struct {
	Verdict Verdict
	Row     int       // a function with a kink, unless Smooth
	Point   nlp.Point // if Improved
	Duals   nlp.Duals // if Minimum
}

const (
	mostVariables = 300  // a run takes O(n³) time
	mostRuns      = 12   // of the r-algorithm
	confirmations = 4    // runs that must find nothing lower
	displacement  = 1e-3 // of a run's start, over the variables' sizes
	clearShare    = 1e-3 // of the tolerance: a gain that is worth a step
	forwardError  = 1e-5 // of the objective's terms: the most that forward differences may have
)

// Examine judges a point. If it is smooth, that takes a few gradients. A problem
// of more than 300 variables is taken to be smooth.
func Examine(r *Request) Finding {
	if r.At.N > mostVariables {
		return Finding{}
	}
	if e := r.Evaluator; e.Differenced() {
		// Forward differences have the shortest steps, so they straddle a kink least often,
		// but a constant in the objective drowns them first.
		defer func(order nlp.Differences) { e.Order = order }(e.Order)
		e.Order = nlp.Forward
		if at := r.evaluate(r.displace(r.At.X, 0)); at != nil && r.differenceError(at.F) > forwardError*r.terms(at, nlp.ObjectiveRow) {
			e.Order = nlp.Central
		}
	}
	row, found := findKink(r)
	if !found {
		return Finding{}
	}
	finding := search(r)
	if finding.Row = row; r.Evaluator.Stopped() {
		finding.Verdict = Undecided
	}
	return finding
}

// search runs the r-algorithm from displaced starts, until it has clearly improved on
// the point or has failed to often enough.
func search(r *Request) Finding {
	p := newPenalty(r)
	best, improved, feasibleRuns := &r.At.Point, false, 0
	var duals *nlp.Duals
	for run := 0; run < mostRuns && feasibleRuns < confirmations && !r.Evaluator.Stopped(); run++ {
		end, near := p.minimise(p.displace(best.X, run))
		if end == nil || p.raiseWeights(end) {
			continue
		}
		end = p.restore(end)
		gain := p.value(best) - p.value(&end.Point)
		if gain > p.tolerance(end, clearShare) || !r.Feasible && !improved {
			best, improved = &end.Point, true
			if gain > p.tolerance(end, 1) {
				return Finding{Verdict: Improved, Point: *best}
			}
		}
		if feasibleRuns++; duals == nil && math.Abs(gain) <= p.tolerance(end, 1) && !p.blurred(end) {
			duals = p.multipliers(end, near)
		}
	}
	switch {
	case improved:
		return Finding{Verdict: Improved, Point: *best}
	case duals != nil && feasibleRuns == confirmations:
		return Finding{Verdict: Minimum, Duals: *duals}
	}
	return Finding{Verdict: Undecided}
}

// displace returns the start of a run. Runs come in pairs that start on opposite sides
// of x, and so on both sides of each kink through it.
func (r *Request) displace(x []float64, run int) []float64 {
	start, sign := make([]float64, len(x)), float64(1-run%2*2)
	for j := range x {
		start[j] = x[j] + sign*displacement*r.irregular(j, run/2)
	}
	return start
}

// irregular returns entry j of a direction that is unlikely to lie along any kink.
func (r *Request) irregular(j, pattern int) float64 {
	random := rand.New(rand.NewPCG(uint64(j), uint64(pattern)))
	return math.Copysign(1+random.Float64(), random.NormFloat64()) / 2 * r.size(j)
}

// size returns the typical size of variable j, which is 0 if it is fixed.
func (r *Request) size(j int) float64 { return min(r.Sizes[j], r.At.Width(j)) }

// evaluate returns the values and derivatives at the point within the bounds that is
// nearest to x, or nil if they are undefined.
func (r *Request) evaluate(x []float64) *nlp.Iterate {
	p, pool := r.At.Problem, new(dense.Pool)
	at := &nlp.Iterate{Problem: p, Point: nlp.NewPoint(p, pool), Derivatives: nlp.NewDerivatives(p, pool)}
	for j := range x {
		at.X[j] = p.Project(j, x[j])
	}
	if !r.Evaluator.Evaluate(&at.Point) || !r.Evaluator.Differentiate(&at.Point, &at.Derivatives) {
		return nil
	}
	return at
}

// resolution returns the least distance, over the variables' sizes, at which the
// gradients tell the two sides of a kink apart.
func (r *Request) resolution() float64 {
	if r.Evaluator.Differenced() {
		return r.Options.FunctionPrecision / r.Evaluator.DifferenceError()
	}
	return nlp.Epsilon
}

// magnitude returns what the resolution of variable j is relative to at the value x.
func (r *Request) magnitude(j int, x float64) float64 {
	if r.Evaluator.Differenced() {
		return max(math.Abs(x), r.size(j))
	}
	// Near 0 the rounding comes from the formulas' constants. A size that is far too
	// large must not loosen the test.
	return max(math.Abs(x), displacement*min(r.size(j), 1))
}

// differenceError returns the rounding error of a function's slope, times the variable's
// size, if the slope comes from finite differences.
func (r *Request) differenceError(value float64) float64 {
	if !r.Evaluator.Differenced() {
		return 0
	}
	return r.Evaluator.DifferenceError() * math.Abs(value)
}

// terms returns how much a function changes when each variable moves by its size.
func (r *Request) terms(at *nlp.Iterate, row int) (sum float64) {
	slopes := at.Of(at.Problem, row)
	for e, j := range at.VariablesOf(row) {
		sum += math.Abs(slopes[e]) * r.size(j)
	}
	return sum
}
