// Package kkt measures how far a point is from a solution. It changes nothing.
package kkt

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
)

// Candidate is a point to be judged, with the direction that was found from it.
type Candidate struct {
	At          *nlp.Iterate
	Scaling     *nlp.Scaling
	Direction   *subproblem.Direction
	Options     *nlp.Options
	Evaluator   *nlp.Evaluator // only asked how precise the derivatives are
	Feasibility bool           // the multipliers are those of the feasibility phase
	Scratch     []float64      // by variable
}

// LagrangianGradient returns ∇L, in the scratch memory.
func (c *Candidate) LagrangianGradient() []float64 {
	c.At.LagrangianGradient(c.Scratch, c.At.Multipliers, c.Feasibility)
	return c.Scratch
}

// ScaledStationarity returns ‖∇L‖ in scaled units.
func (c *Candidate) ScaledStationarity() float64 { return c.Scaling.DualNorm(c.LagrangianGradient()) }

// ScaledViolation returns the ℓ1 violation in scaled units.
func (c *Candidate) ScaledViolation() float64 { return c.Scaling.Violation(c.At.C) }

// ScaledMultiplier returns the size of the multiplier of k, in scaled units.
func (c *Candidate) ScaledMultiplier(k int) float64 {
	return math.Abs(c.At.Multipliers[k]) * c.Scaling.Unit(k)
}
