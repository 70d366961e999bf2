package family

import (
	"math"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// Problem holds the families of a problem.
type Problem struct {
	Variables, Constraints []Family
	// Refs lists the constraints, then the bounds. A constraint has one entry,
	// whichever side binds, and each bound has its own.
	Refs []engine.Ref
	// RefFamilies are the families of Refs: those of the constraints, and for each
	// family of variables its lower bounds, its upper bounds and its fixed members.
	RefFamilies []Family

	firstBound []int // of each variable, in Refs
}

// Of groups a problem's variables, constraints and bounds.
func Of(outline engine.Outline) *Problem {
	p := &Problem{
		Variables:   Group(len(outline.Variables), func(j int) string { return outline.Variables[j].Name }),
		Constraints: Group(len(outline.Constraints), func(i int) string { return outline.Constraints[i].Name }),
	}
	for i := range outline.Constraints {
		p.Refs = append(p.Refs, engine.Ref{Index: i})
	}
	for j, v := range outline.Variables {
		p.firstBound = append(p.firstBound, len(p.Refs))
		add := func(side engine.Side, present bool) {
			if present {
				p.Refs = append(p.Refs, engine.Ref{Bound: true, Index: j, Side: side})
			}
		}
		add(engine.Equal, v.Min == v.Max)
		add(engine.Lower, v.Min != v.Max && !math.IsInf(v.Min, 0))
		add(engine.Upper, v.Min != v.Max && !math.IsInf(v.Max, 0))
	}
	p.RefFamilies = append(p.RefFamilies, p.Constraints...)
	for _, variables := range p.Variables {
		for _, side := range []engine.Side{engine.Equal, engine.Lower, engine.Upper} {
			if bounds := p.boundsOf(outline, variables, side); len(bounds.Members) > 0 {
				p.RefFamilies = append(p.RefFamilies, bounds)
			}
		}
	}
	return p
}

// Place returns the place in Refs of the constraint or bound that ref is a side of, or -1 if there is no such bound.
func (p *Problem) Place(ref engine.Ref) int {
	if !ref.Bound {
		return ref.Index
	}
	for place := p.firstBound[ref.Index]; place < len(p.Refs) && p.Refs[place].Index == ref.Index; place++ {
		if p.Refs[place].Side == ref.Side {
			return place
		}
	}
	return -1
}

var varyingBounds = map[engine.Side]string{engine.Equal: " fixed", engine.Lower: " ≥ min", engine.Upper: " ≤ max"}

// boundsOf returns the family of the variables' bounds on one side, named as in "x[*] ≥ 0".
func (p *Problem) boundsOf(outline engine.Outline, variables Family, side engine.Side) (bounds Family) {
	value := func(place int) float64 {
		if side == engine.Upper {
			return outline.Variables[p.Refs[place].Index].Max
		}
		return outline.Variables[p.Refs[place].Index].Min
	}
	varies := false
	for k, j := range variables.Members {
		if place := p.Place(engine.Ref{Bound: true, Index: j, Side: side}); place >= 0 {
			bounds.Members, bounds.Positions = append(bounds.Members, place), append(bounds.Positions, variables.Positions[k])
			varies = varies || value(place) != value(bounds.Members[0])
		}
	}
	if bounds.Name = variables.Name + varyingBounds[side]; len(bounds.Members) > 0 && !varies {
		first := p.Refs[bounds.Members[0]]
		bounds.Name = variables.Name + strings.TrimPrefix(outline.Label(first), outline.Variables[first.Index].Name)
	}
	return bounds
}
