package kkt

import (
	"math"
)

// Feasible reports whether the violation is within its bound, and small beside each
// constraint's terms.
func (c *Candidate) Feasible() bool {
	return c.At.TotalViolation(c.At.C) <= c.Options.ViolationBound && c.relativeViolation(true) <= 1
}

// FeasibleToRounding is Feasible, forgiving each constraint the rounding of its terms.
func (c *Candidate) FeasibleToRounding() bool {
	sum, bound := 0.0, c.Options.ViolationBound
	for i, value := range c.At.C {
		// Terms that have merely run away excuse nothing.
		excused := min(margin*c.Options.FunctionPrecision*c.Scaling.Terms[i], max(c.Scaling.Excusable[i], bound*max(1, math.Abs(value))))
		sum += max(0, c.At.Violation(i, value)-excused)
	}
	return sum <= bound && c.relativeViolation(false) <= 1
}

// relativeViolation returns the largest violation over what the constraint's terms allow.
// If strict, it must also be small beside the least of them, where rounding permits.
func (c *Candidate) relativeViolation(strict bool) (worst float64) {
	at, scaling, precision := c.At, c.Scaling, margin*c.Options.FunctionPrecision
	share, vanished := max(margin*c.Options.ViolationBound, precision), 1e-14
	if !strict {
		vanished = 1e-4
	}
	for i, value := range at.C {
		violation, terms := at.Violation(i, value), scaling.Terms[i]
		if violation <= precision*scaling.RowNorm[i] || !c.Options.Certifies() {
			continue
		}
		allowed := share * terms
		if columns, values := at.Row(i); strict {
			for e, j := range columns {
				if term := math.Abs(values[e] * at.X[j]); term > 0 {
					allowed = min(allowed, max(margin*c.Options.Tolerance*term, 1e3*precision*terms))
				}
			}
		}
		if at.Lower[at.N+i] == 0 || at.Upper[at.N+i] == 0 { // then all terms may tend to 0 together
			allowed = max(allowed, share*vanished*scaling.LargestRowNorm[i])
		}
		worst = max(worst, violation/allowed)
	}
	return worst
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

// ProvesInfeasibility reports whether the multipliers are Farkas's certificate that no
// point is feasible: they combine linear constraints and bounds into one whose gradient
// vanishes, to rounding, along every variable, and which is violated.
func (c *Candidate) ProvesInfeasibility() bool {
	const rounding = 1e-12
	at, terms, violation, size := c.At, make([]float64, c.At.N), 0.0, 0.0
	for k, multiplier := range at.Multipliers {
		if multiplier == 0 {
			continue
		}
		end := at.Lower[k]
		if multiplier < 0 {
			end = at.Upper[k]
		}
		violation, size = violation+multiplier*(end-at.Value(k)), size+math.Abs(multiplier*end)
		if k >= at.N {
			columns, values := at.Row(k - at.N)
			for e, j := range columns {
				terms[j] += math.Abs(multiplier * values[e])
			}
		}
	}
	for j, residual := range c.LagrangianGradient() {
		if size += terms[j] * math.Abs(at.X[j]); math.Abs(residual) > rounding*terms[j] {
			return false
		}
	}
	return c.Feasibility && c.OnlyLinearMultipliers() && violation > margin*rounding*size
}
