package panes

import (
	"fmt"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/internal/shared/studies"
	"github.com/minconnlp/minconnlp-tui/internal/shared/study"
	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

// minimaPage lists the distinct minima of a multistart.
type minimaPage struct {
	session.Multistart
	list rankedList[study.Minimum]
}

// rankedList is a list that is sorted again as a study adds to it. Once the user has
// moved off its top, the cursor stays with its item.
type rankedList[T any] struct {
	items  []T // as on screen
	cursor screen.Cursor
}

func (l *rankedList[T]) refresh(items []T, same func(a, b T) bool) {
	if k := l.cursor.Index; k > 0 && k < len(l.items) {
		l.cursor.Index = slices.IndexFunc(items, func(item T) bool { return same(item, l.items[k]) })
	}
	l.items = items
	l.cursor.Clamp(len(items))
}

// key moves in the list, or opens the selected item.
func (l *rankedList[T]) key(key tea.KeyMsg, open func(T)) bool {
	if keys.Enter.Is(key) && len(l.items) > 0 {
		open(l.items[l.cursor.Index])
		return true
	}
	return scene.Move(&l.cursor, key, len(l.items))
}

func (p *minimaPage) stop() { p.Stop() }

func (*minimaPage) Hints() ([]keys.Binding, bool) {
	return []keys.Binding{keys.Enter.Saying("open its run"), keys.Move}, false
}

func (p *minimaPage) Key(key tea.KeyMsg, s *scene.Scene) bool {
	return p.list.key(key, func(m study.Minimum) { openVariant(s, p.Variant(m)) })
}

func (p *minimaPage) Draw(a screen.Area, s *scene.Scene) {
	const barWidth, variableWidth = 8, 16
	state, problem := p.State(), p.Subject.Outline
	p.list.refresh(state.Found.Minima, func(a, b study.Minimum) bool { return a.Start == b.Start })
	minima, most := p.list.items, 1
	for _, m := range minima {
		most = max(most, m.Count)
	}
	inside := drawAbove(a.Box(fmt.Sprintf("Multistart on run %d", p.Of)), studies.Summary(state.Found, problem.Maximize))
	a.Caption(progressOf(state))
	if len(minima) == 0 {
		return
	}
	screen.Table{Rows: len(minima), Cursor: &p.list.cursor, Open: func(k int) { openVariant(s, p.Variant(minima[k])) }, Columns: []screen.Column{
		{Title: "objective", Width: 13, Right: true, Text: func(k int) screen.Span { return screen.Plain(words.Aligned(minima[k].Objective, 13)) }},
		{Title: "count", Width: 5, Right: true, Text: func(k int) screen.Span { return screen.Plain(words.Count(minima[k].Count)) }},
		{Width: barWidth, Spare: 1, Text: func(k int) screen.Span {
			return screen.Accent.Text(strings.Repeat("■", (barWidth*minima[k].Count+most-1)/most))
		}},
		{Title: "start", Width: 5, Right: true, Text: func(k int) screen.Span { return screen.Muted.Text(words.Count(minima[k].Start)) }},
		{Title: "at", Width: 12, Max: a.W, Text: func(k int) screen.Span {
			return screen.Plain(studies.Location(minima[k].X, minima, problem, max(a.W/variableWidth-2, 1)))
		}},
	}}.Draw(inside)
}
