package panes

import (
	"fmt"
	"math"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
	"github.com/minconnlp/minconnlp-tui/tui/internal/plot"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

// sweepPage plots one quantity of a sweep against the parameter, above a table of its rows.
// Quantity 0 is the objective, and the sweep's columns follow.
type sweepPage struct {
	session.Sweep
	cursor   screen.Cursor
	quantity int
	search   scene.Filter // for a quantity, by its name
}

func (p *sweepPage) stop() { p.Stop() }

func (p *sweepPage) Hints() ([]keys.Binding, bool) {
	return p.search.Hints(keys.Enter.Saying("open its run"), keys.Quantity, keys.Move, keys.Filter.Saying("find a quantity"), keys.Change)
}

func (p *sweepPage) Key(key tea.KeyMsg, s *scene.Scene) bool {
	rows := p.State().Found
	switch {
	case p.search.Key(key):
		p.turnTo(0, 1)
	case keys.Quantity.Is(key):
		p.turnTo(p.quantity+keys.Quantity.Sign(key), keys.Quantity.Sign(key))
	case keys.Change.Is(key):
		step := keys.Change.Sign(key)
		for k := p.cursor.Index + step; k >= 0 && k < len(rows); k += step {
			if rows[k].Change != "" {
				p.cursor.Index = k
				return true
			}
		}
		s.Say("The working set has no more changes that way.")
	case keys.Enter.Is(key) && len(rows) > 0:
		p.open(s, rows[p.cursor.Index])
	default:
		return scene.Move(&p.cursor, key, len(rows))
	}
	return true
}

// turnTo plots the first quantity that matches the search, going round from one of them.
func (p *sweepPage) turnTo(from, step int) {
	count := 1 + len(p.Columns)
	for k := range count {
		if quantity := (from + k*step + 2*count) % count; p.search.Matches(p.title(quantity)) {
			p.quantity = quantity
			return
		}
	}
}

func (p *sweepPage) open(s *scene.Scene, row session.SweepRow) {
	if variant, err := p.Variant(row); s.Check(err) {
		openVariant(s, variant)
	}
}

func (p *sweepPage) title(quantity int) string {
	if quantity == 0 {
		return "objective"
	}
	return p.Columns[quantity-1].Title()
}

func numberOf(row session.SweepRow, quantity int) float64 {
	if quantity == 0 {
		return row.Objective
	}
	return row.Numbers[quantity-1]
}

func (p *sweepPage) Draw(a screen.Area, s *scene.Scene) {
	state := p.State()
	rows := state.Found
	p.cursor.Clamp(len(rows))
	top, below := a.CutTop(a.H - min(max(state.Total, 1)+3, a.H*2/5))
	chart := top.Box(fmt.Sprintf("%s by %s", p.title(p.quantity), p.Parameter))
	table := below.Box(fmt.Sprintf("Sweep on run %d", p.Of))
	below.Caption(progressOf(state))
	p.search.Draw(top)
	if len(rows) == 0 {
		chart.Notice("No value has been solved yet.")
		return
	}
	p.plot(rows).Draw(chart)
	p.table(s, rows, a.W).Draw(table)
	switch row := rows[p.cursor.Index]; {
	case !row.Status.Solved():
		top.Caption(screen.Bad.Text("✗ " + screen.Excerpt(scene.OneLine(row.Message), a.W*2/3)))
	case row.Change != "":
		top.Caption(screen.Warn.Text("◆ " + screen.Excerpt(row.Change, a.W*2/3)))
	case slices.ContainsFunc(rows, func(r session.SweepRow) bool { return r.Change != "" }):
		top.Caption(screen.Muted.Text("◆ the working set changes"))
	}
}

// plot leaves a gap for a value without a solution, and marks it on the lower edge.
func (p *sweepPage) plot(rows []session.SweepRow) (chart plot.Chart) {
	points, lowest := make([]plot.Point, len(rows)), math.Inf(1)
	for k, row := range rows {
		if points[k] = (plot.Point{X: row.Value, Y: math.NaN()}); row.Status.Solved() {
			points[k].Y = numberOf(row, p.quantity)
		}
		if points[k].Y < lowest {
			lowest = points[k].Y
		}
	}
	if math.IsInf(lowest, 1) {
		lowest = 0
	}
	mark := func(k int, span screen.Span) {
		at := points[k]
		if math.IsNaN(at.Y) {
			at.Y = lowest
		}
		chart.Marks = append(chart.Marks, plot.Mark{Point: at, Span: span})
	}
	for k, row := range rows {
		if !row.Status.Solved() {
			mark(k, screen.Bad.Text("✗"))
		} else if row.Change != "" {
			mark(k, screen.Warn.Text("◆"))
		}
	}
	mark(p.cursor.Index, screen.Accent.Bold("●"))
	chart.Series = []plot.Series{{Ink: screen.Accent, Points: points}}
	return chart
}

// table has the objective, and the quantities from the plotted one on, as many as fit.
func (p *sweepPage) table(s *scene.Scene, rows []session.SweepRow, width int) screen.Table {
	const numberWidth = 11
	number := func(title string, spare int, of func(k int) float64) screen.Column {
		title = screen.Excerpt(title, 2*numberWidth)
		return screen.Column{Title: title, Width: max(screen.Width(title), numberWidth), Right: true, Spare: spare, Text: func(k int) screen.Span {
			if math.IsNaN(of(k)) {
				return screen.Span{}
			}
			if !rows[k].Status.Solved() {
				return screen.Muted.Text(words.Fit(of(k), numberWidth))
			}
			return screen.Plain(words.Fit(of(k), numberWidth))
		}}
	}
	status := func(k int) screen.Span { return statusSpan(rows[k].Status) }
	columns := []screen.Column{
		number(p.Parameter, 0, func(k int) float64 { return rows[k].Value }),
		{Title: "status", Width: max(nameWidth(len(rows), func(k int) string { return status(k).Text }), len("status")), Text: status},
		number(p.title(0), 0, func(k int) float64 { return rows[k].Objective }),
	}
	first := max(p.quantity, 1)
	for quantity := first; quantity <= len(p.Columns) && quantity < first+width/numberWidth; quantity++ {
		columns = append(columns, number(p.title(quantity), quantity-first+1, func(k int) float64 { return numberOf(rows[k], quantity) }))
	}
	if slices.ContainsFunc(rows, func(row session.SweepRow) bool { return row.Change != "" }) {
		columns = append(columns, screen.Column{Title: "working set", Width: 14, Max: width / 3, Text: func(k int) screen.Span { return screen.Warn.Text(rows[k].Change) }})
	}
	return screen.Table{Rows: len(rows), Cursor: &p.cursor, Columns: columns, Open: func(k int) { p.open(s, rows[k]) }}
}
