package engine

import "time"

// The options. Numbers must be positive and finite. [OptionTable] has each
// one's name, meaning and default as text.
//
//nolint:revive // the types are spelt out for go doc
var (
	// Tolerance is the relative precision wanted. Default 1e-5.
	Tolerance Key[float64] = toleranceKey
	// ViolationBound is the violation allowed in the result. Default 5e-7, derived.
	ViolationBound Key[float64] = violationBoundKey
	// MultiplierError is the size below which a negative multiplier counts as zero. Default ε^(2/3).
	MultiplierError Key[float64] = multiplierErrorKey
	// BindingThreshold is the first distance within which an inequality counts as binding. Default half of PenaltyBound.
	BindingThreshold Key[float64] = bindingThresholdKey
	// PenaltyBound is how far the violation may stray from zero. Default 1.
	PenaltyBound Key[float64] = penaltyBoundKey
	// ScalingBound bounds the objective's scale in the penalty function. Default 1e4.
	ScalingBound Key[float64] = scalingBoundKey
	// Differentiation is how first derivatives are had. Default ExactGradients.
	Differentiation Key[Differences] = differentiationKey
	// FunctionPrecision is the relative precision of function values. Default ε.
	FunctionPrecision Key[float64] = functionPrecisionKey
	// GradientPrecision is the relative precision of gradients. Default ε.
	GradientPrecision Key[float64] = gradientPrecisionKey
	// BoundViolation is how far differencing may step outside a bound. Default 1.
	BoundViolation Key[float64] = boundViolationKey
	// MaxIterations limits the iterations. Default 200, and 3000 on the sparse path.
	MaxIterations Key[int] = maxIterationsKey
	// MaxTime limits the time spent solving. Zero or less, the default, means no limit.
	MaxTime Key[time.Duration] = maxTimeKey
	// Threads is the number of goroutines to use. Above 1, the problem's functions are called concurrently. Default 1.
	Threads Key[int] = threadsKey
	// Hessian is the source of the matrix B. ExactHessian needs a [HessianEvaluator]. Default QuasiNewton,
	// and on the sparse path ExactHessian, or GradientDifferences if there are only gradients.
	Hessian Key[HessianSource] = hessianKey
	// LinearAlgebra chooses the back end. Default AutoAlgebra; a [Solver]'s options give the one in force.
	LinearAlgebra Key[Algebra] = linearAlgebraKey
	// Scaling turns the automatic scaling on or off. Default on.
	Scaling Key[bool] = scalingKey
	// Recovery turns the attempts to recover before failing on or off. Default on.
	Recovery Key[bool] = recoveryKey
	// CurvatureCheck turns the check for saddles and maxima on or off. Default on.
	CurvatureCheck Key[bool] = curvatureCheckKey
	// Verdicts turns the statuses infeasible and unbounded on or off. Default on.
	Verdicts Key[bool] = verdictsKey
)

// Differences is a way of getting first derivatives.
type Differences string

// The values of [Differentiation].
const (
	ExactGradients Differences = "exact" // the gradients given, and forward differences for any that are not
	Forward        Differences = "forward"
	Central        Differences = "central"
	Richardson     Differences = "richardson"
)

// HessianSource is a source for the matrix B.
type HessianSource string

// The values of [Hessian].
const (
	QuasiNewton         HessianSource = "quasi-newton"
	ExactHessian        HessianSource = "exact"
	GradientDifferences HessianSource = "differences" // on a pattern that the solver finds; for the sparse path
)

// Algebra is a back end: a kind of step, with the linear algebra that suits it.
type Algebra string

// The values of [LinearAlgebra].
const (
	AutoAlgebra   Algebra = "auto"   // by the problem's size
	DenseAlgebra  Algebra = "dense"  // active-set steps
	SparseAlgebra Algebra = "sparse" // barrier steps
)
