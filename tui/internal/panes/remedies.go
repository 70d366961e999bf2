package panes

import (
	"fmt"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/studies"
	"github.com/minconnlp/minconnlp-tui/internal/shared/study"
	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

// remediesPage lists the remedies that were tried on a failed run, and how each ended.
type remediesPage struct {
	session.Remedies
	list rankedList[study.Remedy]
}

func (p *remediesPage) stop() { p.Stop() }

func (*remediesPage) Hints() ([]keys.Binding, bool) {
	return []keys.Binding{keys.Enter.Saying("open its run"), keys.Move}, false
}

func (p *remediesPage) Key(key tea.KeyMsg, s *scene.Scene) bool {
	return p.list.key(key, func(r study.Remedy) { p.open(s, r) })
}

func (p *remediesPage) open(s *scene.Scene, remedy study.Remedy) {
	if variant, err := p.Variant(remedy); s.Check(err) {
		openVariant(s, variant)
	}
}

func (p *remediesPage) Draw(a screen.Area, s *scene.Scene) {
	const detailHeight = 6
	state := p.State()
	p.list.refresh(state.Found, func(a, b study.Remedy) bool { return a.Change == b.Change })
	tried := p.list.items
	title := fmt.Sprintf("Remedies for run %d (%s)", p.Of, p.Failure.Result.Status)
	if len(tried) == 0 {
		drawAbove(a.Box(title), fmt.Sprintf("Each remedy gets up to %v. None has finished.", p.Time))
		a.Caption(progressOf(state))
		return
	}
	box, below := a.CutTop(listHeight(a, len(tried)+2, detailHeight))
	inside := drawAbove(box.Box(title), studies.RemedySummary(tried, p.Time))
	box.Caption(progressOf(state))
	status := func(k int) screen.Span { return statusSpan(tried[k].Result.Status) }
	screen.Table{Rows: len(tried), Cursor: &p.list.cursor, Open: func(k int) { p.open(s, tried[k]) }, Columns: []screen.Column{
		{Title: "change", Width: 27, Max: nameWidth(len(tried), func(k int) string { return tried[k].Change }), Text: func(k int) screen.Span { return screen.Plain(tried[k].Change) }},
		{Title: "status", Width: nameWidth(len(tried), func(k int) string { return status(k).Text }), Text: status},
		{Title: "objective", Width: 12, Right: true, Text: func(k int) screen.Span { return screen.Plain(words.Aligned(tried[k].Result.Objective, 12)) }},
		{Title: "iter.", Width: 5, Right: true, Spare: 1, Text: func(k int) screen.Span { return screen.Plain(words.Count(tried[k].Result.Iterations)) }},
		{Width: 1, Max: a.W / 4, Draw: func(cell screen.Area, k int) {
			switch caveat := studies.Caveat(tried[k]); {
			case caveat == "":
			case screen.Width("▲ "+caveat) <= cell.W:
				cell.Print(0, 0, screen.Warn.Text("▲ "+caveat))
			default: // the box below has it
				cell.Print(0, 0, screen.Warn.Text("▲"))
			}
		}},
	}}.Draw(inside)
	remedy := tried[p.list.cursor.Index]
	detail := below.Box(remedy.Change).Inset(1)
	detail.Lines(p.describe(remedy, detail.W))
}

func (p *remediesPage) describe(remedy study.Remedy, width int) (lines []screen.Line) {
	const margin = 10
	add := func(label string, span screen.Span) {
		if span.Text != "" {
			lines = append(lines, scene.Labelled(width, margin, screen.Muted.Text(label), span)...)
		}
	}
	add("▲ but", screen.Warn.Text(studies.Caveat(remedy)))
	add("flags", screen.Teal.Text(strings.Join(studies.Flags(remedy), " ")))
	solved := func(r study.Remedy) bool { return r.Result.Status.Solved() }
	for _, finding := range p.Failure.Findings {
		if finding.Kind == engine.FindingConflict && !slices.ContainsFunc(p.list.items, solved) {
			add("instead", screen.Plain(finding.Advice))
		}
	}
	add("ended", screen.Plain(remedy.Result.Message))
	return lines
}
