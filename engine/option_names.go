package engine

import "time"

// The options. Numbers must be positive and finite. [OptionTable] has each
// one's name, meaning and default as text.
//
//nolint:revive // the types are spelt out for go doc
var (
	// Tolerance is the relative tolerance of the stopping tests. Default 1e-5.
	Tolerance Key[float64] = toleranceKey
	// ViolationBound is the largest sum of violations that a solution may have. Default 5e-7, in proportion to BindingThreshold.
	ViolationBound Key[float64] = violationBoundKey
	// MultiplierError is the size below which a multiplier of the wrong sign counts as zero. Default ε^(2/3).
	MultiplierError Key[float64] = multiplierErrorKey
	// BindingThreshold is the initial distance within which an inequality enters the working set. Default half of PenaltyBound.
	BindingThreshold Key[float64] = bindingThresholdKey
	// PenaltyBound is the largest scaled violation allowed during the solve. Default 1.
	PenaltyBound Key[float64] = penaltyBoundKey
	// ScalingBound bounds the objective's scale in the penalty function. Default 1e4.
	ScalingBound Key[float64] = scalingBoundKey
	// Differentiation is how first derivatives are computed. Default ExactGradients.
	Differentiation Key[Differences] = differentiationKey
	// FunctionPrecision is the relative precision of function values. Default ε.
	FunctionPrecision Key[float64] = functionPrecisionKey
	// GradientPrecision is the relative precision of gradients. Default ε.
	GradientPrecision Key[float64] = gradientPrecisionKey
	// BoundViolation is how far a finite difference may step outside a bound. Default 1.
	BoundViolation Key[float64] = boundViolationKey
	// MaxIterations is the maximum number of iterations. Default 200, and 3000 on the sparse path.
	MaxIterations Key[int] = maxIterationsKey
	// MaxTime is the maximum time spent solving. Zero or less, the default, means none.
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
	// Recovery turns on or off the recovery from stalls, and the methods for least squares and kinks. Default on.
	Recovery Key[bool] = recoveryKey
	// CurvatureCheck turns the check for saddle points, maxima and plateaus on or off. Default on.
	CurvatureCheck Key[bool] = curvatureCheckKey
	// Verdicts turns the statuses infeasible and unbounded on or off. Default on.
	Verdicts Key[bool] = verdictsKey
)

// Differences is a way of computing first derivatives.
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
