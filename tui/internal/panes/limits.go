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

// limitState is a constraint or a bound at one iteration.
type limitState struct {
	ref                         engine.Ref
	value, residual, multiplier float64
	equality, violated, tight   bool
	member                      *engine.Member // nil outside the working set
}

// measure returns a limit's value and its residual, which is negative where an inequality is violated.
func measure(problem *engine.Outline, ref engine.Ref, d *engine.Detail) limitState {
	l := limitState{ref: ref}
	var lower, upper float64
	if ref.Bound {
		v := &problem.Variables[ref.Index]
		l.value, lower, upper = d.X[ref.Index], v.Min, v.Max
		// The variable's multiplier is that of its nearer bound.
		if nearerLower := l.value-lower <= upper-l.value; ref.Side == engine.Equal || nearerLower == (ref.Side == engine.Lower) {
			l.multiplier = d.BoundMultipliers[ref.Index]
		}
		switch ref.Side {
		case engine.Lower:
			upper = math.Inf(1)
		case engine.Upper:
			lower = math.Inf(-1)
		}
	} else {
		c := &problem.Constraints[ref.Index]
		l.value, l.multiplier, lower, upper = d.Values[ref.Index], d.Multipliers[ref.Index], c.Min, c.Max
	}
	l.residual = min(l.value-lower, upper-l.value)
	if l.equality = lower == upper; l.equality {
		l.residual = l.value - lower
	}
	return l
}

// limitsAt is every limit at one iteration, in the order of [family.Problem.Refs].
type limitsAt struct {
	problem  engine.Outline
	families *family.Problem
	detail   *engine.Detail
	allowed  float64 // the violation
	members  []*engine.Member
}

func limitsNow(s *scene.Scene) *limitsAt {
	l := &limitsAt{s.Problem(), s.Families(), s.Now().Detail, engine.ViolationBound.Get(s.Run.OptionsAt(s.Selected)), nil}
	l.members = make([]*engine.Member, len(l.families.Refs))
	for k, member := range l.detail.WorkingSet {
		if limit := l.families.Limit(member.Ref); limit >= 0 {
			l.members[limit] = &l.detail.WorkingSet[k]
		}
	}
	return l
}

func (all *limitsAt) state(limit int) limitState {
	l := measure(&all.problem, all.families.Refs[limit], all.detail)
	l.member, l.tight = all.members[limit], math.Abs(l.residual) <= all.allowed
	l.violated = !l.tight && (l.equality || !(l.residual > 0))
	return l
}

// limitsMemo holds the limits at the selected iteration, which must have its detail.
type limitsMemo struct {
	memo scene.Memo[*session.Frame, *limitsAt]
}

func (m *limitsMemo) now(s *scene.Scene) *limitsAt {
	return m.memo.Get(s.Now().Frame, func() *limitsAt { return limitsNow(s) })
}

// items returns some families of the limits, for a list.
func (all *limitsAt) items(s *scene.Scene, families []family.Family) items {
	refs, run := all.families.Refs, s.Run
	by := func(name string, key func(limitState) float64) ordering {
		return ordering{name, func(limit int) rank { return rank{key: key(all.state(limit))} }}
	}
	return items{
		frame: s.Now().Frame, families: families,
		name: func(limit int) string { return all.problem.Label(refs[limit]) },
		subscripted: func(limit int) string {
			if refs[limit].Bound {
				return all.problem.Variables[refs[limit].Index].Name
			}
			return all.problem.Constraints[limit].Name
		},
		state:    func(limit int) string { return all.state(limit).state().Text },
		standing: func(limit int) standing { return all.state(limit).standing() },
		orders: []ordering{
			{"in file order", nil},
			{"worst first", func(limit int) rank { return all.state(limit).rank() }},
			by("by residual", limitState.room),
			by("by multiplier", func(l limitState) float64 { return -math.Abs(l.multiplier) }),
			by("by changes", func(l limitState) float64 { return -float64(len(run.Membership(l.ref))) }),
		},
	}
}

// room is the residual, but never positive for an equality.
func (l limitState) room() float64 {
	if l.equality {
		return -math.Abs(l.residual)
	}
	return l.residual
}

// rank is least for the limits that most need a look: the violated, the dependent,
// the inequalities that bind and the equalities by their multipliers, and then the nearest.
func (l limitState) rank() rank {
	switch {
	case l.violated:
		return rank{0, l.room()}
	case l.member == nil:
		return rank{4, l.room()}
	case l.member.Dependent:
		return rank{class: 1}
	case l.equality:
		return rank{3, -math.Abs(l.multiplier)}
	}
	return rank{2, -math.Abs(l.multiplier)}
}

func (l limitState) standing() standing {
	switch {
	case l.violated:
		return violates
	case l.member != nil || l.equality:
		return binds
	}
	return loose
}

func (l limitState) glyph() screen.Span {
	ink := l.state().Style.Ink
	switch {
	case l.equality:
		return ink.Bold("=")
	case l.member != nil:
		return ink.Text("●")
	}
	return ink.Text("○")
}

func (l limitState) state() screen.Span {
	switch {
	case math.IsNaN(l.residual):
		return screen.Bad.Text("undefined")
	case l.member != nil && l.member.Dependent:
		return screen.Violet.Text("dependent")
	case l.violated:
		return screen.Bad.Text("violated")
	case l.member == nil && !l.equality:
		return screen.Muted.Text("slack")
	case l.tight, l.multiplier != 0 && l.residual <= 1e-5*math.Abs(l.value): // as near as a solve comes
		return screen.Good.Text("binding")
	}
	return screen.Teal.Text("near")
}

func (l limitState) residualText() screen.Span {
	if l.violated {
		return screen.Bad.Text(words.Size(l.residual))
	}
	return screen.Plain(words.Size(l.residual))
}
