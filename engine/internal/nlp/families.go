package nlp

import (
	"slices"
	"strconv"
	"strings"
)

// Family returns the name of k without its last index: "u" for u[3].
func (p *Problem) Family(k int) string {
	family, _ := splitName(p.Name(k))
	return family
}

func splitName(name string) (family, index string) {
	if open := strings.LastIndexByte(name, '['); open > 0 && strings.HasSuffix(name, "]") {
		return name[:open], name[open+1 : len(name)-1]
	}
	return name, ""
}

// GroupBy gathers the items that have the same key, in the order of their first.
func GroupBy[T any, K comparable](items []T, key func(T) K) (groups [][]T) {
	place := map[K]int{}
	for _, item := range items {
		k := key(item)
		if _, seen := place[k]; !seen {
			place[k], groups = len(groups), append(groups, nil)
		}
		groups[place[k]] = append(groups[place[k]], item)
	}
	return groups
}

// Families gathers refs by family, those of bounds first.
func (p *Problem) Families(refs []Ref) (families [][]Ref) {
	for _, bounds := range []bool{true, false} {
		kind := slices.DeleteFunc(slices.Clone(refs), func(ref Ref) bool { return ref.K < p.N != bounds })
		families = append(families, GroupBy(kind, func(ref Ref) string { return p.Family(ref.K) })...)
	}
	return families
}

// Fold names some members of one family in a few terms: "u[1..9]", or "u[2]" and
// "u[5]", or "57 of u[1..200]" if they are many and scattered.
func (p *Problem) Fold(members []Ref) (terms []string) {
	const few = 4 // members, which can be named one by one
	family, indices := p.Family(members[0].K), make([]int, 0, len(members))
	for _, ref := range members {
		_, text := splitName(p.Name(ref.K))
		if index, err := strconv.Atoi(text); err == nil && strconv.Itoa(index) == text {
			indices = append(indices, index)
		}
	}
	span, unbroken := family+"[…]", false
	if len(indices) == len(members) {
		first, last := slices.Min(indices), slices.Max(indices)
		span, unbroken = family+"["+strconv.Itoa(first)+".."+strconv.Itoa(last)+"]", last-first+1 == len(members)
	}
	switch {
	case unbroken && len(members) > 2:
		return []string{span}
	case len(members) > few:
		return []string{strconv.Itoa(len(members)) + " of " + span}
	}
	for _, ref := range members {
		terms = append(terms, p.Name(ref.K))
	}
	return terms
}

// ListRefs names bounds and then constraints, with their families folded, as in
// "u[1..10] ≤ 3, position[1..20] and target". It counts those past the first few.
func (p *Problem) ListRefs(refs []Ref) string {
	var terms []string
	var unnamed []Ref
	for _, family := range p.Families(refs) {
		room := mostNames
		if family[0].K < p.N && slices.ContainsFunc(refs, func(ref Ref) bool { return ref.K >= p.N }) {
			room -= 2 // for the constraints
		}
		if len(terms) >= room {
			unnamed = append(unnamed, family...)
		} else {
			terms = append(terms, p.labels(family)...)
		}
	}
	if len(unnamed) > 2 {
		return JoinNames(append(terms, strconv.Itoa(len(unnamed))+" more"))
	}
	for _, ref := range unnamed { // their count would be hardly shorter
		terms = append(terms, p.Label(ref))
	}
	return JoinNames(terms)
}

// labels is [Problem.Label] for the members of a family.
func (p *Problem) labels(family []Ref) (terms []string) {
	if family[0].K >= p.N {
		return p.Fold(family)
	}
	alike := GroupBy(family, p.Relation)
	if len(alike) > mostNames/2 {
		return []string{"the bounds on " + JoinNames(p.Fold(family))}
	}
	for _, members := range alike {
		for _, name := range p.Fold(members) {
			terms = append(terms, name+p.Relation(members[0]))
		}
	}
	return terms
}
