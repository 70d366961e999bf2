// Package difference compares two points, of one problem or of two versions of it.
package difference

import (
	"cmp"
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// Point is a problem at one iteration.
type Point struct {
	Problem engine.Outline
	Detail  *engine.Detail
}

// Change is a value that differs.
type Change struct {
	Name     string
	From, To float64
}

// size is the change relative to the value, or absolute where the value is
// small: rounding changes a value that should be 0 by all of itself.
func (c Change) size() float64 {
	size := math.Abs(c.To-c.From) / (1 + max(math.Abs(c.From), math.Abs(c.To)))
	if math.IsNaN(size) {
		return math.Inf(1)
	}
	return size
}

// Difference is what changed from one point to another. Items are matched by name.
type Difference struct {
	Variables, Multipliers []Change // the largest first
	Joined, Left           []string // the working set, those with the largest multipliers first
	Added, Removed         int      // variables and constraints that only one of the problems has
}

// Between compares two points.
func Between(from, to Point) (d Difference) {
	variables := func(p Point) []string {
		return namesOf(p.Problem.Variables, func(v engine.VariableOutline) string { return v.Name })
	}
	constraints := func(p Point) []string {
		return namesOf(p.Problem.Constraints, func(c engine.ConstraintOutline) string { return c.Name })
	}
	note := func(changes *[]Change, name string, from, to float64) {
		if from != to && (!math.IsNaN(from) || !math.IsNaN(to)) {
			*changes = append(*changes, Change{name, from, to})
		}
	}
	variablePlaces := d.match(variables(from), variables(to), func(name string, i, j int) {
		note(&d.Variables, name, from.Detail.X[i], to.Detail.X[j])
		note(&d.Multipliers, name+"'s bound", from.Detail.BoundMultipliers[i], to.Detail.BoundMultipliers[j])
	})
	constraintPlaces := d.match(constraints(from), constraints(to), func(name string, i, j int) {
		note(&d.Multipliers, name, from.Detail.Multipliers[i], to.Detail.Multipliers[j])
	})
	for _, changes := range [][]Change{d.Variables, d.Multipliers} {
		slices.SortStableFunc(changes, func(a, b Change) int { return cmp.Compare(b.size(), a.size()) })
	}
	d.Joined, d.Left = exchange(from, to, func(ref engine.Ref) engine.Ref {
		if ref.Bound {
			ref.Index = variablePlaces[ref.Index]
		} else {
			ref.Index = constraintPlaces[ref.Index]
		}
		return ref
	})
	return d
}

func namesOf[T any](items []T, name func(T) string) []string {
	names := make([]string, len(items))
	for k, item := range items {
		names[k] = name(item)
	}
	return names
}

// match calls both for each name that the lists share, counts the others, and
// returns where each of the first list is in the second, or -1.
func (d *Difference) match(from, to []string, both func(name string, i, j int)) (places []int) {
	place := make(map[string]int, len(to))
	for j, name := range to {
		place[name] = j + 1
	}
	places, d.Added = make([]int, len(from)), d.Added+len(to)
	for i, name := range from {
		if places[i] = place[name] - 1; i < len(to) && to[i] == name { // a problem written in Go may use a name twice
			places[i] = i
		}
		if places[i] < 0 {
			d.Removed++
			continue
		}
		d.Added--
		both(name, i, places[i])
	}
	return places
}

// exchange names the constraints and bounds that are in only one of the working sets. translate takes one to the second problem.
func exchange(from, to Point, translate func(engine.Ref) engine.Ref) (joined, left []string) {
	only := func(p Point, other map[engine.Ref]bool, translate func(engine.Ref) engine.Ref) []string {
		members := slices.DeleteFunc(slices.Clone(p.Detail.WorkingSet), func(m engine.Member) bool { return other[translate(m.Ref)] })
		slices.SortStableFunc(members, func(a, b engine.Member) int { return cmp.Compare(math.Abs(b.Multiplier), math.Abs(a.Multiplier)) })
		return namesOf(members, func(m engine.Member) string { return p.Problem.Label(m.Ref) })
	}
	before, after := map[engine.Ref]bool{}, map[engine.Ref]bool{}
	for _, member := range from.Detail.WorkingSet {
		before[translate(member.Ref)] = true
	}
	for _, member := range to.Detail.WorkingSet {
		after[member.Ref] = true
	}
	return only(to, before, func(ref engine.Ref) engine.Ref { return ref }), only(from, after, translate)
}
