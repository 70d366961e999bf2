package panes

import (
	"slices"

	"github.com/minconnlp/minconnlp-tui/tui/internal/family"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

// nameColumns are a list's first: the name behind a glyph and, if it is folded, each family's count and worst member.
func (a arrangement) nameColumns(all items, glyph func(item int) screen.Span, worstSpare int) []screen.Column {
	only, indent := onlyIf(a.folded), "  "
	if glyph == nil {
		if glyph = func(int) screen.Span { return screen.Plain(" ") }; !a.folded {
			indent = ""
		}
	}
	longest := len(indent) + a.nameWidth
	ofFamily := func(text func(row) string) func(int) screen.Span {
		return func(k int) screen.Span {
			if a.rows[k].fold == nil {
				return screen.Span{}
			}
			return screen.Muted.Text(text(a.rows[k]))
		}
	}
	worst := ofFamily(func(r row) string { return family.Subscript(all.subscripted(r.item)) })
	return []screen.Column{
		{Title: indent + "name", Width: min(longest, 18), Max: longest, Draw: func(cell screen.Area, k int) {
			switch r := a.rows[k]; {
			case r.fold != nil && r.fold.open:
				cell.Print(0, 0, screen.Accent.Bold("− "), screen.Default.Bold(r.fold.Name))
			case r.fold != nil:
				cell.Print(0, 0, screen.Accent.Bold("+ "), screen.Plain(r.fold.Name))
			case r.member:
				cell.Print(1, 0, glyph(r.item), screen.Plain(" "+all.name(r.item)))
			case indent == "":
				cell.Print(0, 0, screen.Plain(all.name(r.item)))
			default:
				cell.Print(0, 0, glyph(r.item), screen.Plain(" "+all.name(r.item)))
			}
		}},
		{Title: "count", Width: only(5), Right: true, Text: ofFamily(func(r row) string { return words.Count(len(r.fold.shown)) })},
		{Title: "worst", Width: only(7), Max: 12, Spare: worstSpare, Text: worst},
	}
}

// activityColumn shows where a family binds, and an item's history. The title is that of the selected row's kind.
func (l *list) activityColumn(s *scene.Scene, all items, spare int, drawHistory func(a screen.Area, item int)) screen.Column {
	const longest = 60
	shown := l.latest
	title, width, most := "history", 7, min(3*len(s.Run.Frames), longest)
	ofFamilies := l.onFamily() || l.summary && shown.folded
	if ofFamilies {
		title = "binds"
	}
	if shown.folded {
		width, most, spare = 7-onlyIf(l.summary)(1), longest, 0
	}
	return screen.Column{Title: title, Width: width, Max: most, Spare: spare, Draw: func(a screen.Area, k int) {
		switch r := shown.rows[k]; {
		case r.fold != nil:
			drawStrip(a, r.fold.activities)
		case ofFamilies:
			drawStrip(a, []activity{all.activity(r.item)})
		default:
			drawHistory(a, r.item)
		}
	}}
}

// drawStrip shows which members of a family bind, and which are violated, from the first to the last.
func drawStrip(a screen.Area, activities []activity) {
	width := min(a.W, len(activities))
	for x := range width {
		stretch := activities[x*len(activities)/width : (x+1)*len(activities)/width]
		switch worst := slices.Max(stretch); {
		case worst == violates:
			a.Set(x, 0, "✗", screen.Style{Ink: screen.Bad})
		case worst == inactive:
			a.Set(x, 0, "·", screen.Style{Ink: screen.Faint})
		case slices.Min(stretch) == binds:
			a.Set(x, 0, "█", screen.Style{Ink: screen.Good})
		default:
			a.Set(x, 0, "▄", screen.Style{Ink: screen.Good})
		}
	}
}

func (f *fold) count(s activity) (count int) {
	for _, own := range f.activities {
		if own == s {
			count++
		}
	}
	return count
}
