package panes

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/tui/internal/family"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

// constraintState is a constraint at one iteration. In this package a bound counts as a constraint.
type constraintState struct {
	ref                         engine.Ref
	value, residual, multiplier float64
	equality, violated, tight   bool
	member                      *engine.Member // nil outside the working set
}

// measure returns a constraint's value and its residual, which is negative where an inequality is violated.
func measure(problem *engine.Outline, ref engine.Ref, d *engine.Detail) constraintState {
	c := constraintState{ref: ref}
	var lower, upper float64
	if ref.Bound {
		v := &problem.Variables[ref.Index]
		c.value, lower, upper = d.X[ref.Index], v.Min, v.Max
		// The variable's multiplier is that of its nearer bound.
		if nearerLower := c.value-lower <= upper-c.value; ref.Side == engine.Equal || nearerLower == (ref.Side == engine.Lower) {
			c.multiplier = d.BoundMultipliers[ref.Index]
		}
		switch ref.Side {
		case engine.Lower:
			upper = math.Inf(1)
		case engine.Upper:
			lower = math.Inf(-1)
		}
	} else {
		outline := &problem.Constraints[ref.Index]
		c.value, c.multiplier, lower, upper = d.Values[ref.Index], d.Multipliers[ref.Index], outline.Min, outline.Max
	}
	c.residual = min(c.value-lower, upper-c.value)
	if c.equality = lower == upper; c.equality {
		c.residual = c.value - lower
	}
	return c
}

// constraintsAt is every constraint at one iteration, in the order of [family.Problem.Refs].
type constraintsAt struct {
	problem  engine.Outline
	families *family.Problem
	detail   *engine.Detail
	allowed  float64 // the violation
	members  []*engine.Member
}

func constraintsNow(s *scene.Scene) *constraintsAt {
	all := &constraintsAt{s.Problem(), s.Families(), s.Now().Detail, engine.ViolationBound.Get(s.Run.OptionsAt(s.Selected)), nil}
	all.members = make([]*engine.Member, len(all.families.Refs))
	for k, member := range all.detail.WorkingSet {
		if item := all.families.Place(member.Ref); item >= 0 {
			all.members[item] = &all.detail.WorkingSet[k]
		}
	}
	return all
}

func (all *constraintsAt) state(item int) constraintState {
	c := measure(&all.problem, all.families.Refs[item], all.detail)
	c.member, c.tight = all.members[item], math.Abs(c.residual) <= all.allowed
	c.violated = !c.tight && (c.equality || !(c.residual > 0))
	return c
}

// constraintsMemo holds the constraints at the selected iteration, which must have its detail.
type constraintsMemo struct {
	memo scene.Memo[*session.Frame, *constraintsAt]
}

func (m *constraintsMemo) now(s *scene.Scene) *constraintsAt {
	return m.memo.Get(s.Now().Frame, func() *constraintsAt { return constraintsNow(s) })
}

// items returns some families of the constraints, for a list.
func (all *constraintsAt) items(s *scene.Scene, families []family.Family) items {
	refs, run := all.families.Refs, s.Run
	by := func(name string, key func(constraintState) float64) ordering {
		return ordering{name, func(item int) rank { return rank{key: key(all.state(item))} }}
	}
	return items{
		frame: s.Now().Frame, families: families,
		name: func(item int) string { return all.problem.Label(refs[item]) },
		subscripted: func(item int) string {
			if refs[item].Bound {
				return all.problem.Variables[refs[item].Index].Name
			}
			return all.problem.Constraints[item].Name
		},
		state:    func(item int) string { return all.state(item).state().Text },
		activity: func(item int) activity { return all.state(item).activity() },
		orders: []ordering{
			{"in file order", nil},
			{"worst first", func(item int) rank { return all.state(item).rank() }},
			by("by residual", constraintState.room),
			by("by multiplier", func(c constraintState) float64 { return -math.Abs(c.multiplier) }),
			by("by changes", func(c constraintState) float64 { return -float64(len(run.Membership(c.ref))) }),
		},
	}
}

// room is the residual, but never positive for an equality.
func (c constraintState) room() float64 {
	if c.equality {
		return -math.Abs(c.residual)
	}
	return c.residual
}

// rank is least for the constraints that most need a look: the violated, the dependent,
// the inequalities that bind and the equalities by their multipliers, and then the nearest.
func (c constraintState) rank() rank {
	switch {
	case c.violated:
		return rank{0, c.room()}
	case c.member == nil:
		return rank{4, c.room()}
	case c.member.Dependent:
		return rank{class: 1}
	case c.equality:
		return rank{3, -math.Abs(c.multiplier)}
	}
	return rank{2, -math.Abs(c.multiplier)}
}

func (c constraintState) activity() activity {
	switch {
	case c.violated:
		return violates
	case c.member != nil || c.equality:
		return binds
	}
	return inactive
}

func (c constraintState) glyph() screen.Span {
	ink := c.state().Style.Ink
	switch {
	case c.equality:
		return ink.Bold("=")
	case c.member != nil:
		return ink.Text("●")
	}
	return ink.Text("○")
}

func (c constraintState) state() screen.Span {
	switch {
	case math.IsNaN(c.residual):
		return screen.Bad.Text("undefined")
	case c.member != nil && c.member.Dependent:
		return screen.Violet.Text("dependent")
	case c.violated:
		return screen.Bad.Text("violated")
	case c.member == nil && !c.equality:
		return screen.Muted.Text("slack")
	case c.tight, c.multiplier != 0 && c.residual <= 1e-5*math.Abs(c.value): // as near as a solve comes
		return screen.Good.Text("binding")
	}
	return screen.Teal.Text("near")
}

func (c constraintState) residualText() screen.Span {
	if c.violated {
		return screen.Bad.Text(words.Size(c.residual))
	}
	return screen.Plain(words.Size(c.residual))
}
