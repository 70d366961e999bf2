package kkt

import (
	"cmp"
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

const (
	// conflictShare is the share of the largest scaled multiplier below which one is taken
	// for the subproblem's rounding.
	conflictShare = 1e-6
	// mostConflicts is as many as are told apart. More are likely to be one fault that
	// is repeated through a family.
	mostConflicts = 3
	// mostReduced is the size up to which a conflict is reduced, which takes dense factors.
	mostReduced = 64
	// dependentShare is the share of its length below which what is left of a vector, after
	// its projection on others, is rounding.
	dependentShare = 1e-9
)

// Conflict returns the constraints, and then the bounds, that are violated or have a
// multiplier. Where the violation cannot fall, they are what holds it up.
func (c *Candidate) Conflict() (refs []nlp.Ref) {
	at, largest := c.At, 0.0
	for k := range at.Multipliers {
		largest = max(largest, c.ScaledMultiplier(k))
	}
	// A bound is weighed against the terms that it balances, since those of a fine
	// discretisation are all small.
	terms := make([]float64, at.N)
	for i, value := range at.C {
		if k := at.N + i; at.Violation(i, value) > c.Options.ViolationBound || c.ScaledMultiplier(k) > conflictShare*largest {
			refs = append(refs, at.Ref(k, nlp.Inactive))
			columns, values := at.Row(i)
			for e, j := range columns {
				terms[j] += math.Abs(at.Multipliers[k] * values[e])
			}
		}
	}
	for j, term := range terms {
		share := c.ScaledMultiplier(j) / largest
		if share > conflictShare || share > nlp.Square(conflictShare) && term > 0 && math.Abs(at.Multipliers[j]) > term/2 {
			refs = append(refs, at.Ref(j, nlp.Inactive))
		}
	}
	return refs
}

// ConflictSet is a part of [Candidate.Conflict] that shares no variable with the rest.
type ConflictSet struct {
	Whole []nlp.Ref
	// Irreducible is a subset whose tangents still conflict, and would not without any one
	// of them. For a large set it is the whole.
	Irreducible []nlp.Ref
}

// ConflictSets splits the conflict at a stationary point of the violation into the sets
// that a message and a diagnosis name. Each has a violated constraint.
func (c *Candidate) ConflictSets() (sets []ConflictSet) {
	at, refs := c.At, c.Conflict()
	parts := slices.DeleteFunc(at.Connected(refs), func(part []nlp.Ref) bool {
		return !slices.ContainsFunc(part, func(ref nlp.Ref) bool {
			return ref.K >= at.N && at.Violation(ref.K-at.N, at.Value(ref.K)) > 0 && at.Multipliers[ref.K] != 0
		})
	})
	if len(refs) > 0 && (len(parts) == 0 || len(parts) > mostConflicts) {
		return []ConflictSet{{refs, refs}}
	}
	for _, part := range parts {
		sets = append(sets, ConflictSet{part, c.reduce(part)})
	}
	return sets
}

// reduce returns an irreducible subset of a conflict. The multipliers combine the members'
// gradients to zero and their residuals to something positive. While those vectors are
// dependent, one can be weighted out with both sums kept, as in Carathéodory's theorem.
func (c *Candidate) reduce(conflict []nlp.Ref) []nlp.Ref {
	if len(conflict) > mostReduced || slices.ContainsFunc(conflict, func(ref nlp.Ref) bool { return c.At.Multipliers[ref.K] == 0 }) {
		return conflict
	}
	terms := c.farkasTerms(conflict)
	for factors := firstDependence(terms); factors != nil; factors = firstDependence(terms) {
		leaving := len(factors)
		factors = append(factors, -1)
		for k, factor := range factors {
			if factor < 0 && terms[k].weight/-factor < terms[leaving].weight/-factors[leaving] {
				leaving = k
			}
		}
		step := terms[leaving].weight / -factors[leaving]
		for k, factor := range factors {
			terms[k].weight += step * factor
		}
		terms[leaving].weight = 0
		terms = slices.DeleteFunc(terms, func(t farkasTerm) bool { return t.weight <= dependentShare })
	}
	return slices.DeleteFunc(slices.Clone(conflict), func(ref nlp.Ref) bool {
		return !slices.ContainsFunc(terms, func(t farkasTerm) bool { return t.ref == ref })
	})
}

// farkasTerm is a member's share of a certificate of infeasibility.
type farkasTerm struct {
	ref    nlp.Ref
	weight float64
	vector []float64 // its multiplier times its residual, and times its scaled gradient
}

// farkasTerms returns the terms of a conflict, over its own variables only. The most
// violated come first, and so are the likeliest to stay.
func (c *Candidate) farkasTerms(conflict []nlp.Ref) []farkasTerm {
	at, place := c.At, map[int]int{}
	for _, ref := range conflict {
		columns, _ := at.GradientOf(ref.K)
		for _, j := range columns {
			place[j] = cmp.Or(place[j], len(place)+1)
		}
	}
	terms := make([]farkasTerm, len(conflict))
	for k, ref := range conflict {
		multiplier, vector := at.Multipliers[ref.K], make([]float64, 1+len(place))
		vector[0] = multiplier * (at.End(ref) - at.Value(ref.K))
		columns, values := at.GradientOf(ref.K)
		for e, j := range columns {
			vector[place[j]] = multiplier * values[e] * c.Scaling.Unit(j)
		}
		terms[k] = farkasTerm{ref, 1, vector}
	}
	slices.SortStableFunc(terms, func(a, b farkasTerm) int { return cmp.Compare(b.vector[0], a.vector[0]) })
	// A conflict may be tiny beside the gradients, and is no less one for that.
	largest := 0.0
	for _, t := range terms {
		largest = max(largest, dense.Norm(t.vector))
	}
	if residual := terms[0].vector[0]; residual > 0 {
		for _, t := range terms {
			t.vector[0] *= largest / residual
		}
	}
	return terms
}

// firstDependence returns the factors by which the first few vectors combine to the next,
// or nil if all are independent.
func firstDependence(terms []farkasTerm) (factors []float64) {
	dim := len(terms[0].vector)
	qr := dense.NewQR(dim, min(dim, len(terms)))
	qr.Reset(dim, 0)
	for _, t := range terms {
		rest, factors := slices.Clone(t.vector), make([]float64, qr.Count)
		norm := qr.Project(rest, factors)
		if !(norm > dependentShare*dense.Norm(t.vector)) {
			if qr.Count == 0 {
				return nil // the vector is zero, or not finite
			}
			qr.Solve(factors)
			return factors
		}
		qr.Append(rest, factors, norm)
	}
	return nil
}
