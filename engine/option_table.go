package engine

import (
	"time"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// The table that drives the library, the flags, problem files, the editor and the docs.
var (
	toleranceKey = number(OptionInfo{
		Name: "tolerance", IMSL: "Tolerance (epsx)", Default: "1e-5",
		Meaning: "Relative tolerance of the stopping tests. Below 1.5e-8, rounding errors may prevent convergence.",
	}, func(v *nlp.Options) *float64 { return &v.Tolerance })

	violationBoundKey = number(OptionInfo{
		Name: "violation-bound", IMSL: "ViolationBound (delmin)",
		Default: "5e-7, in proportion to binding-threshold",
		Meaning: "Largest sum of constraint violations that a solution may have.",
	}, func(v *nlp.Options) *float64 { return &v.ViolationBound })

	multiplierErrorKey = number(OptionInfo{
		Name: "multiplier-error", IMSL: "MultiplierError (smallw)", Default: "3.7e-11",
		Meaning: "A multiplier of the wrong sign that is smaller than this counts as zero.",
	}, func(v *nlp.Options) *float64 { return &v.MultiplierError })

	bindingThresholdKey = number(OptionInfo{
		Name: "binding-threshold", IMSL: "BindingThreshold (del0)", Default: "half of penalty-bound",
		Meaning: "Initial distance from its bound within which an inequality enters the working set. Useful values are 0.01 to 1.",
	}, func(v *nlp.Options) *float64 { return &v.BindingThreshold })

	penaltyBoundKey = number(OptionInfo{
		Name: "penalty-bound", IMSL: "PenaltyBound (tau0)", Default: "1",
		Meaning: "Largest scaled violation allowed during the solve. A small value keeps the iterates near the feasible region, at the cost of more iterations.",
	}, func(v *nlp.Options) *float64 { return &v.PenaltyBound })

	scalingBoundKey = number(OptionInfo{
		Name: "scaling-bound", IMSL: "ScalingBound (scbnd)", Default: "1e4",
		Meaning: "Largest scale factor of the objective in the penalty function. Its square is the largest penalty on a slack variable.",
	}, func(v *nlp.Options) *float64 { return &v.ScalingBound })

	differentiationKey = choice(OptionInfo{
		Name: "differentiation", IMSL: "DifferentiationType (idtype)", Default: "exact",
		Choices: []string{"exact", "forward", "central", "richardson"},
		Meaning: "How first derivatives are computed. Exact uses the gradients given, and forward differences for any that are missing.",
	}, func(v *nlp.Options) *Differences { return (*Differences)(&v.Differentiation) })

	functionPrecisionKey = number(OptionInfo{
		Name: "function-precision", IMSL: "FunctionPrecision (epsfcn)", Default: "2.2e-16",
		Meaning: "Relative precision of function values. It sets the finite-difference steps, and the noise that the line search tolerates.",
	}, func(v *nlp.Options) *float64 { return &v.FunctionPrecision })

	gradientPrecisionKey = number(OptionInfo{
		Name: "gradient-precision", IMSL: "GradientPrecision (epsdif)", Default: "2.2e-16",
		Meaning: "Relative precision of gradients. Gradients that differ by less count as linearly dependent.",
	}, func(v *nlp.Options) *float64 { return &v.GradientPrecision })

	boundViolationKey = number(OptionInfo{
		Name: "bound-violation", IMSL: "BoundViolationBound (taubnd)", Default: "1",
		Meaning: "How far a finite difference may step outside a variable's bounds, if they are too close together for it.",
	}, func(v *nlp.Options) *float64 { return &v.BoundViolation })

	maxIterationsKey = count(OptionInfo{
		Name: "max-iterations", IMSL: "MaxIterations", Default: "200; 3000 on the sparse path",
		Meaning: "Maximum number of iterations.",
	}, func(v *nlp.Options) *int { return &v.MaxIterations })

	maxTimeKey = duration(OptionInfo{
		Name: "max-time", IMSL: "MaximumTime", Default: "none",
		Meaning: "Maximum time, such as 20s or 2m; a plain number is seconds. Zero or less means none. Pauses do not count.",
	}, func(v *nlp.Options) *time.Duration { return &v.MaxTime })

	threadsKey = count(OptionInfo{
		Name: "threads", IMSL: "NumberOfThreads", Default: "1",
		Meaning: "Number of threads for finite differences and large factorisations. The result does not depend on it.",
	}, func(v *nlp.Options) *int { return &v.Threads })

	hessianKey = choice(OptionInfo{
		Name: "hessian", Default: "quasi-newton; on the sparse path exact, or differences if there are only gradients",
		Choices: []string{"quasi-newton", "exact", "differences"},
		Meaning: "How the Hessian of the Lagrangian is computed. Exact takes fewer but costlier iterations. Differences of gradients are for the sparse path only.",
	}, func(v *nlp.Options) *HessianSource { return (*HessianSource)(&v.Hessian) })

	linearAlgebraKey = choice(OptionInfo{
		Name: "linear-algebra", Default: "auto", Choices: []string{"auto", "dense", "sparse"},
		Meaning: "Dense is an active-set method, and sparse a barrier method. " +
			"Auto is sparse above 200 variables or 1,500 constraints; without second derivatives, above 1,000 or 50,000.",
	}, func(v *nlp.Options) *Algebra { return (*Algebra)(&v.LinearAlgebra) })

	scalingKey = toggle(OptionInfo{
		Name: "scaling", Meaning: "Scale the objective, constraints and variables automatically. With verdicts off too, a solution is not confirmed by a Newton step.",
	}, func(v *nlp.Options) *bool { return &v.Scaling })

	recoveryKey = toggle(OptionInfo{
		Name: "recovery", Meaning: "After a stall, try a restart, feasibility restoration, more accurate differences and nearby points. Also use the methods for least squares and for kinks.",
	}, func(v *nlp.Options) *bool { return &v.Recovery })

	curvatureCheckKey = toggle(OptionInfo{
		Name: "curvature-check", Meaning: "Do not stop at a saddle point, a maximum or a plateau, but search along directions of negative or zero curvature.",
	}, func(v *nlp.Options) *bool { return &v.CurvatureCheck })

	verdictsKey = toggle(OptionInfo{
		Name: "verdicts", Meaning: "Detect infeasible and unbounded problems.",
	}, func(v *nlp.Options) *bool { return &v.Verdicts })
)

// optionTable lists the options in the order in which users see them.
var optionTable = []*optionEntry{
	toleranceKey.entry, violationBoundKey.entry, multiplierErrorKey.entry, bindingThresholdKey.entry, penaltyBoundKey.entry,
	scalingBoundKey.entry, differentiationKey.entry, functionPrecisionKey.entry, gradientPrecisionKey.entry,
	boundViolationKey.entry, maxIterationsKey.entry, maxTimeKey.entry, threadsKey.entry, hessianKey.entry,
	scalingKey.entry, recoveryKey.entry, curvatureCheckKey.entry, verdictsKey.entry, linearAlgebraKey.entry,
}
