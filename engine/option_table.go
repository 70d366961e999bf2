package engine

import (
	"time"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// The table that drives the library, the flags, problem files, the editor and the docs.
var (
	toleranceKey = number(OptionInfo{
		Name: "tolerance", IMSL: "Tolerance (epsx)", Default: "1e-5",
		Meaning: "Relative precision wanted. Below 1.5e-8 it is seldom reachable.",
	}, func(v *nlp.Options) *float64 { return &v.Tolerance })

	violationBoundKey = number(OptionInfo{
		Name: "violation-bound", IMSL: "ViolationBound (delmin)",
		Default: "1e-6 of binding-threshold, raised to multiplier-error and gradient-precision, at most a tenth of binding-threshold",
		Meaning: "Constraint violation allowed in the result, summed over the constraints.",
	}, func(v *nlp.Options) *float64 { return &v.ViolationBound })

	multiplierErrorKey = number(OptionInfo{
		Name: "multiplier-error", IMSL: "MultiplierError (smallw)", Default: "3.7e-11",
		Meaning: "A multiplier of the wrong sign that is smaller than this counts as zero.",
	}, func(v *nlp.Options) *float64 { return &v.MultiplierError })

	bindingThresholdKey = number(OptionInfo{
		Name: "binding-threshold", IMSL: "BindingThreshold (del0)", Default: "half of penalty-bound",
		Meaning: "An inequality this near its limit joins the working set at first. Good values are 0.01 to 1: " +
			"too small finds the binding set late, too large sends many steps to the regularised QP.",
	}, func(v *nlp.Options) *float64 { return &v.BindingThreshold })

	penaltyBoundKey = number(OptionInfo{
		Name: "penalty-bound", IMSL: "PenaltyBound (tau0)", Default: "1",
		Meaning: "How far the summed violation may stray from zero. Small hugs the boundary and is slow; large is less reliable.",
	}, func(v *nlp.Options) *float64 { return &v.PenaltyBound })

	scalingBoundKey = number(OptionInfo{
		Name: "scaling-bound", IMSL: "ScalingBound (scbnd)", Default: "1e4",
		Meaning: "Bound on the objective's scale in the penalty function; its square bounds the price of a slack.",
	}, func(v *nlp.Options) *float64 { return &v.ScalingBound })

	differentiationKey = choice(OptionInfo{
		Name: "differentiation", IMSL: "DifferentiationType (idtype)", Default: "exact",
		Choices: []string{"exact", "forward", "central", "richardson"},
		Meaning: "How first derivatives are had. Exact uses those given, and forward differences for any that are not.",
	}, func(v *nlp.Options) *Differences { return (*Differences)(&v.Differentiation) })

	functionPrecisionKey = number(OptionInfo{
		Name: "function-precision", IMSL: "FunctionPrecision (epsfcn)", Default: "2.2e-16",
		Meaning: "Relative precision of function values. It sets the difference steps and the noise that the line search allows.",
	}, func(v *nlp.Options) *float64 { return &v.FunctionPrecision })

	gradientPrecisionKey = number(OptionInfo{
		Name: "gradient-precision", IMSL: "GradientPrecision (epsdif)", Default: "2.2e-16",
		Meaning: "Relative precision of gradients. Gradients that differ by less count as dependent.",
	}, func(v *nlp.Options) *float64 { return &v.GradientPrecision })

	boundViolationKey = number(OptionInfo{
		Name: "bound-violation", IMSL: "BoundViolationBound (taubnd)", Default: "1",
		Meaning: "How far differencing may step outside a bound when the box has no room inside.",
	}, func(v *nlp.Options) *float64 { return &v.BoundViolation })

	maxIterationsKey = count(OptionInfo{
		Name: "max-iterations", IMSL: "MaxIterations", Default: "200; 3000 on the sparse path",
		Meaning: "Most iterations.",
	}, func(v *nlp.Options) *int { return &v.MaxIterations })

	maxTimeKey = duration(OptionInfo{
		Name: "max-time", IMSL: "MaximumTime", Default: "none",
		Meaning: "Most time, as in 20s or 2m; a bare number is seconds. Zero or less means none. Pauses do not count.",
	}, func(v *nlp.Options) *time.Duration { return &v.MaxTime })

	threadsKey = count(OptionInfo{
		Name: "threads", IMSL: "NumberOfThreads", Default: "1",
		Meaning: "Threads for finite differences and large factorisations. The result does not depend on it.",
	}, func(v *nlp.Options) *int { return &v.Threads })

	hessianKey = choice(OptionInfo{
		Name: "hessian", Default: "quasi-newton; on the sparse path exact, or differences if there are only gradients", Choices: []string{"quasi-newton", "exact", "differences"},
		Meaning: "The source of curvature. Exact needs fewer iterations, and factors a matrix in each. Differences, of gradients, is for the sparse path.",
	}, func(v *nlp.Options) *HessianSource { return (*HessianSource)(&v.Hessian) })

	linearAlgebraKey = choice(OptionInfo{
		Name: "linear-algebra", Default: "auto", Choices: []string{"auto", "dense", "sparse"},
		Meaning: "Dense takes active-set steps, and sparse barrier steps. Auto is sparse above 200 variables or 1,500 constraints; without second derivatives, above 1,000 or 50,000.",
	}, func(v *nlp.Options) *Algebra { return (*Algebra)(&v.LinearAlgebra) })

	scalingKey = toggle(OptionInfo{
		Name: "scaling", Meaning: "Scale the objective, constraints and variables automatically.",
	}, func(v *nlp.Options) *bool { return &v.Scaling })

	recoveryKey = toggle(OptionInfo{
		Name: "recovery", Meaning: "Before failing, try a restart, restoration of feasibility, better differences and a nudge.",
	}, func(v *nlp.Options) *bool { return &v.Recovery })

	curvatureCheckKey = toggle(OptionInfo{
		Name: "curvature-check", Meaning: "Leave a saddle or a maximum rather than stop there. Without second derivatives, only where the objective has no slope.",
	}, func(v *nlp.Options) *bool { return &v.CurvatureCheck })

	verdictsKey = toggle(OptionInfo{
		Name: "verdicts", Meaning: "Recognise infeasible and unbounded problems.",
	}, func(v *nlp.Options) *bool { return &v.Verdicts })
)

// optionTable lists the options in the order in which users see them.
var optionTable = []*optionEntry{
	toleranceKey.entry, violationBoundKey.entry, multiplierErrorKey.entry, bindingThresholdKey.entry, penaltyBoundKey.entry,
	scalingBoundKey.entry, differentiationKey.entry, functionPrecisionKey.entry, gradientPrecisionKey.entry,
	boundViolationKey.entry, maxIterationsKey.entry, maxTimeKey.entry, threadsKey.entry, hessianKey.entry,
	scalingKey.entry, recoveryKey.entry, curvatureCheckKey.entry, verdictsKey.entry, linearAlgebraKey.entry,
}
