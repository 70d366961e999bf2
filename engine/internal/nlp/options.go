package nlp

import (
	"math"
	"time"
)

// Options holds the options in force. The engine's option table describes them.
type Options struct {
	Tolerance, ViolationBound, MultiplierError           float64
	BindingThreshold, PenaltyBound, ScalingBound         float64
	FunctionPrecision, GradientPrecision, BoundViolation float64
	Differentiation                                      Differences
	Hessian                                              HessianSource
	LinearAlgebra                                        Algebra
	MaxIterations, Threads                               int
	MaxTime                                              time.Duration
	Scaling, Recovery, CurvatureCheck, Verdicts          bool
}

// Differences is a way of getting first derivatives.
type Differences string

// The ways. Exact takes forward differences for the gradients that are not given.
const (
	Exact      Differences = "exact"
	Forward    Differences = "forward"
	Central    Differences = "central"
	Richardson Differences = "richardson"
)

// HessianSource is a source for the Hessian of the subproblem.
type HessianSource string

// The sources.
const (
	QuasiNewton         HessianSource = "quasi-newton"
	ExactHessian        HessianSource = "exact"
	GradientDifferences HessianSource = "differences"
)

// Algebra names a back end.
type Algebra string

// The back ends. A solve's options never hold Auto.
const (
	Auto   Algebra = "auto"
	Dense  Algebra = "dense"
	Sparse Algebra = "sparse"
)

// DefaultIterations returns the default of max-iterations. Barrier steps are more, and cheaper.
func (a Algebra) DefaultIterations() int {
	if a == Sparse {
		return 3000
	}
	return Defaults.MaxIterations
}

// Defaults holds the defaults that depend on no other option.
var Defaults = Options{
	Tolerance: 1e-5, MultiplierError: math.Pow(Epsilon, 2.0/3), PenaltyBound: 1, ScalingBound: 1e4,
	FunctionPrecision: Epsilon, GradientPrecision: Epsilon, BoundViolation: 1,
	Differentiation: Exact, Hessian: QuasiNewton, LinearAlgebra: Auto, MaxIterations: 200, Threads: 1,
	Scaling: true, Recovery: true, CurvatureCheck: true, Verdicts: true,
}

// Certifies reports whether success needs more than criteria 10 to 12. Only the plain method does without.
func (o *Options) Certifies() bool { return o.Scaling || o.Verdicts }

// Derived returns o with the defaults that follow other options, by MinConNLP's formulas.
func (o Options) Derived() Options {
	if o.BindingThreshold == 0 {
		o.BindingThreshold = o.PenaltyBound / 2
	}
	if o.ViolationBound == 0 {
		o.ViolationBound = min(o.BindingThreshold/10, max(o.GradientPrecision, 1e-6*o.BindingThreshold, o.MultiplierError))
	}
	return o
}
