package kkt

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// Check is a condition, met when Value ≤ Limit.
type Check struct{ Value, Limit float64 }

// Met reports whether the condition holds.
func (c Check) Met() bool { return c.Value <= c.Limit }

// Ratio returns the value over its limit.
func (c Check) Ratio() float64 {
	if c.Value == 0 {
		return 0
	}
	return c.Value / c.Limit
}

// Measures says how far a point is from meeting the criteria.
type Measures struct {
	// Those of criteria 10 and 11, in the user's units.
	Violation, Multipliers, Stationarity, Complementarity, Correction Check

	// These hold in any units, and each is over its limit.
	RelativeViolation float64 // of the worst constraint, beside its terms
	GradientError     float64 // what the gradients' errors could hide of ∇L
	Remaining         float64 // what the next step would still do; see [Remainder]

	Error float64 // the scaled Kuhn-Tucker error, which steers the solve
}

// Measure takes the figures of the criteria. It leaves ∇L in the scratch memory.
func (c *Candidate) Measure() (ms Measures) {
	at, scaling, options := c.At, c.Scaling, c.Options
	residual := c.LagrangianGradient()
	if c.Feasibility {
		copy(residual, at.Gradient) // these multipliers are not the problem's
	}
	size, tolerance := scaling.ObjectiveSize(at.F), options.Tolerance
	negative, product, gap := c.measureMultipliers(size + scaling.GradientNorm)
	ms.Violation = Check{at.TotalViolation(at.C), options.ViolationBound}
	ms.Multipliers = Check{negative, options.MultiplierError}
	ms.Stationarity = Check{dense.Norm(residual), tolerance * (1 + dense.Norm(at.Gradient))}
	ms.Complementarity = Check{math.Abs(product), options.ViolationBound * options.MultiplierError * float64(at.M)}
	ms.Correction = Check{dense.Norm(c.Direction.Step), tolerance * (dense.Norm(at.X) + tolerance)}

	ms.RelativeViolation = c.relativeViolation(false)
	ms.GradientError = c.gradientError(ms.Stationarity.Limit)
	ms.Remaining = c.Remainder(c.Direction.Step, math.Abs(dense.Dot(residual, c.Direction.Step))/2, at.WorkingSet, Strict(options)).Ratio()
	ms.Remaining = max(ms.Remaining, c.relativeViolation(true))
	ms.Error = c.ScaledViolation() + gap + scaling.DualNorm(residual)/(min(size, max(1, math.Abs(at.F)))+scaling.GradientNorm)
	return ms
}

// measureMultipliers returns, for the inequalities, the most negative multiplier's size,
// λᵀg, and the gap: how far from binding those are that carry weight beside the given slope.
func (c *Candidate) measureMultipliers(slope float64) (negative, product, gap float64) {
	at := c.At
	for k, side := range at.WorkingSet {
		if side != nlp.Inactive && !at.IsEquality(k) && !c.Feasibility {
			multiplier, distance, unit := float64(side)*at.Multipliers[k], at.Distance(k, side), c.Scaling.Unit(k)
			negative, product = max(negative, -multiplier), product+multiplier*distance
			gap = max(gap, min(multiplier*unit/slope, distance/unit))
		}
	}
	return negative, product, gap
}

// gradientError returns the part of ∇L that errors could hide, over what is allowed.
// Large multipliers can make a combination of mere errors cancel any gradient, and
// differences of a large objective show no small slope.
func (c *Candidate) gradientError(allowed float64) float64 {
	at, scaling, forces := c.At, c.Scaling, 0.0
	for _, i := range c.Direction.Rows {
		forces += nlp.Square(at.Multipliers[at.N+i] * scaling.RowNorm[i])
	}
	ratio := c.Evaluator.GradientError() * math.Sqrt(forces) / (c.Options.Tolerance * (scaling.ObjectiveUnit(at.F) + scaling.GradientNorm))
	if c.Evaluator.Differenced() && (c.Options.Differentiation != nlp.Exact || at.Objective.Gradient == nil) {
		for j, size := range scaling.Variable {
			if at.WorkingSet[j] == nlp.Inactive {
				ratio = max(ratio, c.Evaluator.DifferenceError()*math.Abs(at.F)/size/allowed)
			}
		}
	}
	return ratio
}
