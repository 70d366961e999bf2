package kkt

import "github.com/minconnlp/minconnlp-tui/engine/internal/nlp"

// conflictShare is the share of the largest scaled multiplier below which one is taken
// for the subproblem's rounding.
const conflictShare = 1e-6

// Conflict returns the constraints, and then the bounds, that are violated or have a
// multiplier. Where the violation cannot fall, they are what holds it up.
func (c *Candidate) Conflict() (refs []nlp.Ref) {
	at, largest := c.At, 0.0
	for k := range at.Multipliers {
		largest = max(largest, c.ScaledMultiplier(k))
	}
	for shifted := range at.Multipliers {
		k := (shifted + at.N) % (at.N + at.M)
		violated := k >= at.N && at.Violation(k-at.N, at.Value(k)) > c.Options.ViolationBound
		if violated || c.ScaledMultiplier(k) > conflictShare*largest {
			refs = append(refs, at.Ref(k, nlp.Inactive))
		}
	}
	return refs
}
