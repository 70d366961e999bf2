package panes

import (
	"strconv"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/report"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

// orDot shows a figure that is 0 wherever it does not apply.
func orDot(v float64, text string) screen.Span {
	if v == 0 {
		return screen.Faint.Text("·")
	}
	return screen.Plain(text)
}

// constraintTable lists constraints: in full, or with the few columns of a summary.
func constraintTable(s *scene.Scene, l *list, constraints *constraintsAt, all items) screen.Table {
	shown, only := l.arrange(all), onlyIf(!l.summary)
	at := func(k int) constraintState { return constraints.state(shown.rows[k].item) }
	changeWidth := len(transition(session.Transition{Number: s.Run.Last(), Change: &engine.Change{Entered: true}}))
	names := shown.nameColumns(all, func(item int) screen.Span { return constraints.state(item).glyph() }, 1-only(1))
	return screen.Table{Rows: len(shown.rows), Cursor: &l.cursor, Passive: l.summary, Columns: append(names, []screen.Column{
		{Title: "state", Width: 9, Spare: 3 - only(3), Text: func(k int) screen.Span { return at(k).state() }},
		{Title: "value", Width: only(10), Right: true, Spare: 5, Text: func(k int) screen.Span { return screen.Plain(words.Fit(at(k).value, 10)) }},
		{Title: "residual", Width: 8, Right: true, Text: func(k int) screen.Span { return at(k).residualText() }},
		{Title: "multiplier", Width: 10, Right: true, Spare: onlyIf(shown.folded && l.summary)(2), Text: func(k int) screen.Span {
			c := at(k)
			if l.summary && c.member != nil && c.member.Dependent && c.multiplier == 0 {
				return c.state() // the column of states may have had to go
			}
			return orDot(c.multiplier, words.Number(c.multiplier, 4))
		}},
		{Title: "weight", Width: only(7), Right: true, Spare: 2 + onlyIf(shown.folded)(4), Text: func(k int) screen.Span {
			if member := at(k).member; member != nil {
				return orDot(member.Weight, words.Number(member.Weight, 2))
			}
			return orDot(0, "")
		}},
		l.activityColumn(s, all, 1, func(a screen.Area, item int) { drawMembership(a, s, s.Run.Membership(constraints.families.Refs[item])) }),
		{Title: "last change", Width: onlyIf(!shown.folded || !l.summary)(max(changeWidth, 11)), Max: changeWidth + only(38), Spare: 4, Draw: func(a screen.Area, k int) {
			if shown.rows[k].fold == nil {
				a.Print(0, 0, lastChange(s.Run.Membership(at(k).ref).Through(s.Selected), a.W))
			}
		}},
	}...)}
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
