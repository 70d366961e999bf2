package panes

import (
	"math"
	"strconv"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/report"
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
func measure(problem engine.Outline, ref engine.Ref, d *engine.Detail) limitState {
	l := limitState{ref: ref}
	var lower, upper float64
	if ref.Bound {
		v := problem.Variables[ref.Index]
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
		c := problem.Constraints[ref.Index]
		l.value, l.multiplier, lower, upper = d.Values[ref.Index], d.Multipliers[ref.Index], c.Min, c.Max
	}
	l.residual = min(l.value-lower, upper-l.value)
	if l.equality = lower == upper; l.equality {
		l.residual = l.value - lower
	}
	return l
}

// limitStates returns every limit at the selected iteration.
func limitStates(s *scene.Scene) []limitState {
	problem, d := s.Problem(), s.Now().Detail
	allowed := engine.ViolationBound.Get(s.Run.OptionsAt(s.Selected))
	members := make(map[engine.Ref]*engine.Member, len(d.WorkingSet))
	for k := range d.WorkingSet {
		members[session.Limit(d.WorkingSet[k].Ref)] = &d.WorkingSet[k]
	}
	limits := session.Limits(problem)
	states := make([]limitState, len(limits))
	for k, ref := range limits {
		l := measure(problem, ref, d)
		l.member, l.tight = members[ref], math.Abs(l.residual) <= allowed
		l.violated = !l.tight && (l.equality || !(l.residual > 0))
		states[k] = l
	}
	return states
}

// urgency is least for the limits that most need a look.
func (l limitState) urgency() int {
	switch {
	case l.violated:
		return 0
	case l.member == nil:
		return 3
	case l.member.Dependent:
		return 1
	}
	return 2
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

// orDot shows a figure that is 0 wherever it does not apply.
func orDot(v float64, text string) screen.Span {
	if v == 0 {
		return screen.Faint.Text("·")
	}
	return screen.Plain(text)
}

// limitTable lists limits: in full, or with the few columns of the overview.
func limitTable(s *scene.Scene, limits []limitState, cursor *screen.Cursor, full bool) screen.Table {
	problem, only := s.Problem(), onlyIf(full)
	longest := 2 + nameWidth(len(limits), func(k int) string { return problem.Label(limits[k].ref) })
	changeWidth := len(transition(session.Transition{Number: s.Run.Last(), Change: engine.Change{Entered: true}}))
	return screen.Table{Rows: len(limits), Cursor: cursor, Columns: []screen.Column{
		{Title: "  name", Width: min(longest, 13), Max: longest, Draw: func(a screen.Area, k int) {
			a.Print(0, 0, limits[k].glyph(), screen.Plain(" "+problem.Label(limits[k].ref)))
		}},
		{Title: "state", Width: 9, Spare: 3 - only(3), Text: func(k int) screen.Span { return limits[k].state() }},
		{Title: "value", Width: only(10), Right: true, Spare: 5, Text: func(k int) screen.Span { return screen.Plain(words.Fit(limits[k].value, 10)) }},
		{Title: "residual", Width: 8, Right: true, Text: func(k int) screen.Span { return limits[k].residualText() }},
		{Title: "multiplier", Width: 10, Right: true, Text: func(k int) screen.Span {
			if member := limits[k].member; !full && member != nil && member.Dependent && limits[k].multiplier == 0 {
				return limits[k].state() // the column of states may have had to go
			}
			return orDot(limits[k].multiplier, words.Number(limits[k].multiplier, 4))
		}},
		{Title: "weight", Width: only(7), Right: true, Spare: 2, Text: func(k int) screen.Span {
			if member := limits[k].member; member != nil {
				return orDot(member.Weight, words.Number(member.Weight, 2))
			}
			return orDot(0, "")
		}},
		{Title: "history", Width: 7, Max: min(3*len(s.Run.Frames), 60), Spare: 1, Draw: func(a screen.Area, k int) {
			drawMembership(a, s, s.Run.Membership(limits[k].ref))
		}},
		{Title: "last change", Width: changeWidth, Max: changeWidth + only(38), Spare: 4, Draw: func(a screen.Area, k int) {
			a.Print(0, 0, lastChange(s.Run.Membership(limits[k].ref).Through(s.Selected), a.W))
		}},
	}}
}

func drawMembership(a screen.Area, s *scene.Scene, history session.Membership) {
	timeline(s).Draw(a, func(first, last int) screen.Span {
		switch before := history.Through(first); {
		case len(history.Through(last)) > len(before):
			return screen.Accent.Text("▪")
		case before.In():
			return screen.Accent.Text("■")
		}
		return screen.Faint.Text("·")
	})
}

func lastChange(history session.Membership, width int) screen.Span {
	if len(history) == 0 {
		return screen.Span{}
	}
	last := history[len(history)-1]
	text := transition(last)
	if why := ": " + report.Cause(last.Cause); len(text)+len(why) <= width {
		text += why
	}
	return screen.Muted.Text(text)
}

func transition(t session.Transition) string {
	if t.Entered {
		return "joined at " + strconv.Itoa(t.Number)
	}
	return "left at " + strconv.Itoa(t.Number)
}
