package nonsmooth

import (
	"cmp"
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

const (
	firstWeight  = 3    // times the multiplier that would balance the objective's terms
	leastPull    = 1e-3 // of the objective's terms, on a constraint that shares few variables with it
	weightGrowth = 10   // for a constraint that the minimum violates
	mostSweeps   = 20   // over the constraints, to restore feasibility
)

// penalty is the objective plus the weighted violations of the constraints.
type penalty struct {
	*Request
	weights []float64 // by constraint
	slope   float64   // the objective's terms near the request's point
	gained  float64   // how far the objective is from its value at the problem's start
}

// sample is a point with the penalty function's value and gradient.
type sample struct {
	nlp.Point
	value    float64
	gradient []float64
	terms    float64 // of the penalty function, which its rounding is relative to
}

func newPenalty(r *Request) *penalty {
	p := &penalty{Request: r, weights: make([]float64, r.At.M), gained: math.Inf(1)}
	if start := r.evaluate(r.At.Start); start != nil {
		p.gained = math.Abs(start.F - r.At.F)
	}
	// A gradient may vanish on one side of a kink.
	rows, pulls := make([]float64, r.At.M), make([]float64, r.At.M)
	for _, at := range []*nlp.Iterate{r.At, r.evaluate(r.displace(r.At.X, 0)), r.evaluate(r.displace(r.At.X, 1))} {
		if at == nil {
			continue
		}
		p.slope = max(p.slope, r.terms(at, nlp.ObjectiveRow))
		for i, c := range at.C {
			rows[i] = max(rows[i], r.terms(at, i), at.Violation(i, c))
			pulls[i] = max(pulls[i], r.pull(at, i))
		}
	}
	p.slope = cmp.Or(p.slope, 1)
	for i, terms := range rows {
		p.weights[i] = firstWeight * max(pulls[i], leastPull*p.slope) / cmp.Or(terms, 1)
	}
	return p
}

// pull returns the objective's terms in the variables of constraint i.
func (r *Request) pull(at *nlp.Iterate, i int) (sum float64) {
	columns, values := at.Row(i)
	for e, j := range columns {
		if values[e] != 0 {
			sum += math.Abs(at.Gradient[j]) * r.size(j)
		}
	}
	return sum
}

// value leaves out the objective at the request's point, lest a constant in it round
// the violations away.
func (p *penalty) value(at *nlp.Point) float64 {
	sum := at.F - p.At.F
	for i, c := range at.C {
		sum += p.weights[i] * p.At.Violation(i, c)
	}
	return sum
}

// multiplier returns the multiplier that the penalty gives constraint i at the value c.
func (p *penalty) multiplier(i int, c float64) float64 {
	switch k := p.At.N + i; {
	case c < p.At.Lower[k]:
		return p.weights[i]
	case c > p.At.Upper[k]:
		return -p.weights[i]
	}
	return 0
}

// sample evaluates the point within the bounds that is nearest to x, or returns nil.
func (p *penalty) sample(x []float64) *sample {
	at := p.evaluate(x)
	if at == nil {
		return nil
	}
	s := &sample{Point: at.Point, value: p.value(&at.Point), gradient: at.Gradient}
	for i, c := range at.C {
		if multiplier := p.multiplier(i, c); multiplier != 0 {
			at.AddRow(s.gradient, i, -multiplier)
		}
	}
	for j, g := range s.gradient {
		s.terms += math.Abs(g) * p.magnitude(j, s.X[j])
	}
	if !nlp.Finite(s.value + s.terms) {
		return nil
	}
	return s
}

// extendedGradient returns the gradient at x, of which s is the sample. Beyond a bound
// the function is continued so that it rises, and is convex there.
func (p *penalty) extendedGradient(s *sample, x []float64) []float64 {
	gradient := slices.Clone(s.gradient)
	for j, g := range gradient {
		if beyond := x[j] - s.X[j]; beyond != 0 && p.size(j) > 0 {
			gradient[j] = g + math.Copysign(2*math.Abs(g)+p.slope/p.size(j), beyond)
		}
	}
	return gradient
}

// tolerance returns a share of the change in the penalty function that counts as none at
// s, or its rounding. A constant makes the objective large, and a steep start the gain
// so far, so the smaller of the two is the measure.
func (p *penalty) tolerance(s *sample, share float64) float64 {
	precision := p.Options.FunctionPrecision
	rounding := 10*precision*math.Abs(s.F) + max(1e3*precision, 10*p.resolution())*s.terms
	return max(share*p.Options.Tolerance/10*min(math.Abs(s.F), p.gained+math.Abs(s.F-p.At.F)), rounding)
}

// blurred reports whether the steps of finite differences are so long that they hide a
// change that matters at s. A minimum of zero is measured against the gain so far.
func (p *penalty) blurred(s *sample) bool {
	measure := min(p.gained, max(math.Abs(s.F), p.gained/100))
	return p.Evaluator.Differenced() && p.tolerance(s, 0) > p.Options.Tolerance*measure
}

// raiseWeights raises those of the constraints that s violates, and reports whether
// there were any.
func (p *penalty) raiseWeights(s *sample) (raised bool) {
	at := p.evaluate(s.X)
	if at == nil {
		return true
	}
	for i, c := range at.C {
		if at.Violation(i, c) > max(1e-11, 10*p.resolution())*(p.terms(at, i)+math.Abs(c)) {
			p.weights[i] *= weightGrowth
			raised = true
		}
	}
	return raised
}

// restore removes the violation that a run leaves, which is small beside the constraints'
// terms but may exceed its bound. It projects onto each violated constraint in turn.
func (p *penalty) restore(s *sample) *sample {
	at := p.evaluate(s.X)
	for sweep := 0; at != nil && at.TotalViolation(at.C) > p.Options.ViolationBound/10 && sweep < mostSweeps; sweep++ {
		step := make([]float64, at.N)
		for i, c := range at.C {
			c += at.Rate(at.N+i, step)
			p.project(step, at, i, nlp.Clamp(c, at.Lower[at.N+i], at.Upper[at.N+i])-c)
		}
		dense.Axpy(1, at.X, step)
		at = p.evaluate(step)
	}
	if at == nil || at.TotalViolation(at.C) >= at.TotalViolation(s.C) {
		return s
	}
	return cmp.Or(p.sample(at.X), s)
}

// project adds to step the shortest one that changes constraint i as given. A variable
// moves the less, the nearer it is to a bound.
func (p *penalty) project(step []float64, at *nlp.Iterate, i int, change float64) {
	columns, values := at.Row(i)
	direction := make([]float64, at.N)
	for e, j := range columns {
		direction[j] = values[e] * nlp.Square(min(p.size(j), at.Residual(j, at.X[j])))
	}
	if rate := at.Rate(at.N+i, direction); rate > 0 {
		dense.Axpy(change/rate, direction, step)
	}
}

// linearisationError returns how far the tangent plane at s misses the function at another sample.
func (s *sample) linearisationError(at *sample) float64 {
	step := slices.Clone(at.X)
	dense.Axpy(-1, s.X, step)
	return math.Abs(at.value - s.value - dense.Dot(s.gradient, step))
}
