package kkt

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// Feasible reports whether the violation is within its bound, in both units.
func (c *Candidate) Feasible() bool {
	return c.At.TotalViolation(c.At.C) <= c.Options.ViolationBound && c.smallRowsHold()
}

// FeasibleToRounding is Feasible, forgiving each constraint the rounding of its terms.
func (c *Candidate) FeasibleToRounding() bool {
	sum, bound := 0.0, c.Options.ViolationBound
	for i, value := range c.At.C {
		// Terms that have run away from their size at the start excuse nothing.
		excused := min(10*c.Options.FunctionPrecision*c.Scaling.Terms[i], max(c.Scaling.InitialRounding[i], bound*max(1, math.Abs(value))))
		sum += max(0, c.At.Violation(i, value)-excused)
	}
	return sum <= bound && c.smallRowsHold()
}

// smallRowViolation returns the violation of the constraints whose values are
// small by nature, relative to their size. The user's units ask too little of them.
func (c *Candidate) smallRowViolation() (worst float64) {
	for i, value := range c.At.C {
		if v := c.At.Violation(i, value); v > 0 && c.Options.Scaling {
			worst = max(worst, v/max(c.Scaling.LargestRowNorm[i], c.Scaling.Terms[i], v))
		}
	}
	return worst
}

func (c *Candidate) smallRowsHold() bool {
	return c.smallRowViolation() <= 10*max(c.Options.ViolationBound, 10*nlp.Epsilon)
}

// SlackPersists reports whether the direction leaves nearly all of the violation.
func (c *Candidate) SlackPersists() bool { return c.Direction.Slack > 0.9*c.ScaledViolation() }

// ViolationIsStationary reports whether the feasibility phase, whose merit is given, has
// reached a point where the violated constraints' gradients cancel. ‖∇L‖ is measured
// against the multipliers, since small ones leave a small one anywhere.
func (c *Candidate) ViolationIsStationary(merit float64) bool {
	return c.ScaledStationarity() <= 1e-2*c.Direction.Saturation*min(1, merit)
}

// OnlyLinearMultipliers reports whether all constraints with a multiplier are linear.
func (c *Candidate) OnlyLinearMultipliers() bool {
	for i, multiplier := range c.At.Multipliers[c.At.N:] {
		if multiplier != 0 && !c.At.IsLinear(i) {
			return false
		}
	}
	return true
}

// ProvesInfeasibility reports whether only linear constraints keep the violation from
// falling, and their gradients cancel to rounding along every variable. Then no other
// point is feasible either (Farkas's lemma).
func (c *Candidate) ProvesInfeasibility(merit float64) bool {
	if !c.OnlyLinearMultipliers() || !c.ViolationIsStationary(merit) {
		return false
	}
	terms := make([]float64, c.At.N)
	for i, multiplier := range c.At.Multipliers[c.At.N:] {
		columns, values := c.At.Row(i)
		for e, j := range columns {
			terms[j] += math.Abs(multiplier * values[e])
		}
	}
	for j, residual := range c.LagrangianGradient() {
		if math.Abs(residual) > 1e-12*terms[j] {
			return false
		}
	}
	return true
}
