package engine

import (
	"math"
	"time"
)

// optionValues holds the options in force.
type optionValues struct {
	tolerance, violationBound, multiplierError           float64
	bindingThreshold, penaltyBound, scalingBound         float64
	functionPrecision, gradientPrecision, boundViolation float64
	differentiation                                      Differences
	hessian                                              HessianSource
	maxIterations, threads                               int
	maxTime                                              time.Duration
	scaling, recovery, curvatureCheck, verdicts          bool
}

// The table that drives the library, the flags, problem files, the editor and the docs.
var (
	toleranceKey = number(OptionInfo{
		Name: "tolerance", IMSL: "Tolerance (epsx)", Default: "1e-5",
		Meaning: "Relative precision wanted. Below 1.5e-8 it is seldom reachable.",
	}, func(v *optionValues) *float64 { return &v.tolerance })

	violationBoundKey = number(OptionInfo{
		Name: "violation-bound", IMSL: "ViolationBound (delmin)",
		Default: "1e-6 of binding-threshold, raised to multiplier-error and gradient-precision, at most a tenth of binding-threshold",
		Meaning: "Constraint violation allowed in the result, summed over the constraints.",
	}, func(v *optionValues) *float64 { return &v.violationBound })

	multiplierErrorKey = number(OptionInfo{
		Name: "multiplier-error", IMSL: "MultiplierError (smallw)", Default: "3.7e-11",
		Meaning: "A negative multiplier of an inequality that is smaller than this counts as zero.",
	}, func(v *optionValues) *float64 { return &v.multiplierError })

	bindingThresholdKey = number(OptionInfo{
		Name: "binding-threshold", IMSL: "BindingThreshold (del0)", Default: "half of penalty-bound",
		Meaning: "An inequality this near its limit joins the working set at first. Good values are 0.01 to 1: " +
			"too small finds the binding set late, too large sends many steps to the regularised QP.",
	}, func(v *optionValues) *float64 { return &v.bindingThreshold })

	penaltyBoundKey = number(OptionInfo{
		Name: "penalty-bound", IMSL: "PenaltyBound (tau0)", Default: "1",
		Meaning: "How far the summed violation may stray from zero. Small hugs the boundary and is slow; large is less reliable.",
	}, func(v *optionValues) *float64 { return &v.penaltyBound })

	scalingBoundKey = number(OptionInfo{
		Name: "scaling-bound", IMSL: "ScalingBound (scbnd)", Default: "1e4",
		Meaning: "Bound on the objective's scale in the penalty function; its square bounds the price of a slack.",
	}, func(v *optionValues) *float64 { return &v.scalingBound })

	differentiationKey = choice(OptionInfo{
		Name: "differentiation", IMSL: "DifferentiationType (idtype)", Default: "exact",
		Choices: []string{"exact", "forward", "central", "richardson"},
		Meaning: "How first derivatives are had. Exact uses those given, and forward differences for any that are not.",
	}, func(v *optionValues) *Differences { return &v.differentiation })

	functionPrecisionKey = number(OptionInfo{
		Name: "function-precision", IMSL: "FunctionPrecision (epsfcn)", Default: "2.2e-16",
		Meaning: "Relative precision of function values. It sets the difference steps and the noise that the line search allows.",
	}, func(v *optionValues) *float64 { return &v.functionPrecision })

	gradientPrecisionKey = number(OptionInfo{
		Name: "gradient-precision", IMSL: "GradientPrecision (epsdif)", Default: "2.2e-16",
		Meaning: "Relative precision of gradients. Gradients that differ by less count as dependent.",
	}, func(v *optionValues) *float64 { return &v.gradientPrecision })

	boundViolationKey = number(OptionInfo{
		Name: "bound-violation", IMSL: "BoundViolationBound (taubnd)", Default: "1",
		Meaning: "How far differencing may step outside a bound when the box has no room inside.",
	}, func(v *optionValues) *float64 { return &v.boundViolation })

	maxIterationsKey = count(OptionInfo{
		Name: "max-iterations", IMSL: "MaxIterations", Default: "200",
		Meaning: "Most iterations.",
	}, func(v *optionValues) *int { return &v.maxIterations })

	maxTimeKey = duration(OptionInfo{
		Name: "max-time", IMSL: "MaximumTime", Default: "none",
		Meaning: "Most time, as in 20s or 2m; a bare number is seconds. Zero or less means none. Pauses do not count.",
	}, func(v *optionValues) *time.Duration { return &v.maxTime })

	threadsKey = count(OptionInfo{
		Name: "threads", IMSL: "NumberOfThreads", Default: "1",
		Meaning: "Threads for finite differences and large factorisations. The result does not depend on it.",
	}, func(v *optionValues) *int { return &v.threads })

	hessianKey = choice(OptionInfo{
		Name: "hessian", Default: "quasi-newton", Choices: []string{"quasi-newton", "exact"},
		Meaning: "The source of curvature. Exact needs fewer iterations, and factors a matrix in each.",
	}, func(v *optionValues) *HessianSource { return &v.hessian })

	scalingKey = toggle(OptionInfo{
		Name: "scaling", Meaning: "Scale the objective, constraints and variables automatically.",
	}, func(v *optionValues) *bool { return &v.scaling })

	recoveryKey = toggle(OptionInfo{
		Name: "recovery", Meaning: "Before failing, try a restart, restoration of feasibility, better differences and a nudge.",
	}, func(v *optionValues) *bool { return &v.recovery })

	curvatureCheckKey = toggle(OptionInfo{
		Name: "curvature-check", Meaning: "Leave a saddle or a maximum rather than stop there. Without second derivatives, only where the objective has no slope.",
	}, func(v *optionValues) *bool { return &v.curvatureCheck })

	verdictsKey = toggle(OptionInfo{
		Name: "verdicts", Meaning: "Recognise infeasible and unbounded problems.",
	}, func(v *optionValues) *bool { return &v.verdicts })
)

// optionTable lists the options in the order in which users see them.
var optionTable = []*optionEntry{
	toleranceKey.entry, violationBoundKey.entry, multiplierErrorKey.entry, bindingThresholdKey.entry, penaltyBoundKey.entry,
	scalingBoundKey.entry, differentiationKey.entry, functionPrecisionKey.entry, gradientPrecisionKey.entry,
	boundViolationKey.entry, maxIterationsKey.entry, maxTimeKey.entry, threadsKey.entry, hessianKey.entry,
	scalingKey.entry, recoveryKey.entry, curvatureCheckKey.entry, verdictsKey.entry,
}

// fixedDefaults holds the defaults that depend on no other option.
var fixedDefaults = optionValues{
	tolerance: 1e-5, multiplierError: math.Pow(epsilon, 2.0/3), penaltyBound: 1, scalingBound: 1e4,
	functionPrecision: epsilon, gradientPrecision: epsilon, boundViolation: 1,
	differentiation: ExactGradients, hessian: QuasiNewton, maxIterations: 200, threads: 1,
	scaling: true, recovery: true, curvatureCheck: true, verdicts: true,
}

// derive fills in the defaults that follow other options.
func (v *optionValues) derive() {
	if v.bindingThreshold == 0 {
		v.bindingThreshold = v.penaltyBound / 2
	}
	if v.violationBound == 0 {
		v.violationBound = min(v.bindingThreshold/10, max(v.gradientPrecision, 1e-6*v.bindingThreshold, v.multiplierError))
	}
}
