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
	// In the user's units.
	Violation, Multipliers, Stationarity, Complementarity, Correction Check

	// In scaled units, each over its limit.
	ScaledViolation, ScaledStationarity, ScaledGap, ScaledCorrection float64

	Cancellation    float64 // what the gradients' errors could hide of the scaled ‖∇L‖, over its limit
	DifferenceError float64 // of the objective's gradient, over the limit on ‖∇L‖
	Error           float64 // the scaled Kuhn-Tucker error
}

// Measure takes the figures of criteria 10 and 11. It leaves ∇L in the scratch memory.
func (c *Candidate) Measure() (ms Measures) {
	at, scaling, options := c.At, c.Scaling, c.Options
	residual := c.LagrangianGradient()
	if c.Feasibility {
		copy(residual, at.Gradient) // these multipliers are not the problem's
	}
	size, tolerance := scaling.ObjectiveSize(at.F), options.Tolerance
	negative, product, gap := c.measureMultipliers(size)
	ms.Violation = Check{at.TotalViolation(at.C), options.ViolationBound}
	ms.Multipliers = Check{negative, options.MultiplierError}
	ms.Stationarity = Check{dense.Norm(residual), tolerance * (1 + dense.Norm(at.Gradient))}
	ms.Complementarity = Check{math.Abs(product), options.ViolationBound * options.MultiplierError * float64(at.M)}
	ms.Correction = Check{dense.Norm(c.Direction.Step), tolerance * (dense.Norm(at.X) + tolerance)}

	stationarity := scaling.DualNorm(residual)
	freeGradient, finest := c.measureFreeVariables()
	if c.Evaluator.Differenced() && (options.Differentiation != nlp.Exact || at.Objective.Gradient == nil) {
		ms.DifferenceError = c.Evaluator.DifferenceError() * math.Abs(at.F) / finest / ms.Stationarity.Limit
	}
	// A steep start or a stiff direction must not excuse the others, beyond their rounding.
	unit := min(size, max(scaling.InitialLevel, math.Abs(at.F))+1e-7*scaling.Curvature)
	allowed := tolerance * (unit + freeGradient)
	ms.ScaledStationarity, ms.Cancellation = stationarity/allowed, c.multiplierNoise()/allowed
	ms.ScaledViolation = c.smallRowViolation() / max(options.ViolationBound, 10*nlp.Epsilon)
	ms.ScaledGap = gap / tolerance
	ms.ScaledCorrection = c.Direction.Length / (tolerance * (scaling.Norm(at.X) + 1))
	ms.Error = c.ScaledViolation() + gap + stationarity/(min(size, max(1, math.Abs(at.F)))+scaling.GradientNorm)
	return ms
}

// measureFreeVariables returns, over the variables that are not at a bound, the norm of
// the objective's scaled gradient and the least size.
func (c *Candidate) measureFreeVariables() (gradient, finest float64) {
	finest = math.Inf(1)
	for j, g := range c.At.Gradient {
		if c.At.WorkingSet[j] == nlp.Inactive {
			gradient += nlp.Square(g * c.Scaling.Variable[j])
			finest = min(finest, c.Scaling.Variable[j])
		}
	}
	return min(math.Sqrt(gradient), c.Scaling.GradientNorm), finest
}

// measureMultipliers returns, for the inequalities, the most negative multiplier's
// size, λᵀg, and the gap: how far from binding those are that carry weight.
func (c *Candidate) measureMultipliers(size float64) (negative, product, gap float64) {
	at, scaling := c.At, c.Scaling
	if c.Feasibility {
		return 0, 0, 0
	}
	reference := min(size, 1) + dense.Norm(at.Gradient)
	for k, side := range at.WorkingSet {
		if side == nlp.Inactive || at.IsEquality(k) {
			continue
		}
		multiplier, distance := float64(side)*at.Multipliers[k], at.Distance(k, side)
		negative = max(negative, -multiplier)
		product += multiplier * distance
		if distance > 0 {
			force := multiplier * scaling.Unit(k) / (size + scaling.GradientNorm)
			users := max(1, math.Abs(at.Value(k)))
			if k < at.N {
				force = max(force, multiplier/reference)
			} else {
				_, values := at.Row(k - at.N)
				force = max(force, multiplier*dense.Norm(values)/reference)
				users = max(users, 1e-7*scaling.Terms[k-at.N]) // huge terms leave a distance in rounding
			}
			gap = max(gap, min(force, distance/min(scaling.Unit(k), users)))
			gap = max(gap, multiplier*distance/(100*scaling.ObjectiveUnit(at.F))) // what binding would gain
		}
	}
	return negative, product, gap
}

// multiplierNoise returns the scaled ‖∇L‖ that the gradients' errors could hide.
// Large multipliers can make a combination of mere errors cancel any gradient.
func (c *Candidate) multiplierNoise() (noise float64) {
	for _, i := range c.Direction.Rows {
		noise += nlp.Square(c.At.Multipliers[c.At.N+i] * c.Scaling.RowNorm[i])
	}
	return c.Evaluator.GradientError() * math.Sqrt(noise)
}
