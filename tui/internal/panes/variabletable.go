package panes

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/tui/internal/family"
	"github.com/minconnlp/minconnlp-tui/tui/internal/plot"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

// variablesAt is the variables at one iteration.
type variablesAt struct {
	*engine.Detail
	outline []engine.VariableOutline
	before  []float64 // the point of the iteration before, or nil if that is not at hand
}

func variablesNow(s *scene.Scene) variablesAt {
	return variablesAt{s.Now().Detail, s.Problem().Variables, s.Run.Point(max(s.Selected-1, 0))}
}

func (v variablesAt) step(j int) float64 {
	if v.before == nil {
		return math.NaN()
	}
	return v.X[j] - v.before[j]
}

func (v variablesAt) activity(j int) activity {
	if v.BoundMultipliers[j] != 0 && v.nearBound(j, 1e-6) || v.nearBound(j, 0) {
		return binds
	}
	return inactive
}

// nearBound allows for a method that comes to a bound from within.
func (v variablesAt) nearBound(j int, share float64) bool {
	x := v.X[j]
	return min(x-v.outline[j].Min, v.outline[j].Max-x) <= share*max(math.Abs(x), 1)
}

func (v variablesAt) items(s *scene.Scene) items {
	name := func(j int) string { return v.outline[j].Name }
	largest := func(name string, value func(j int) float64) ordering {
		return ordering{name, func(j int) rank { return rank{key: -math.Abs(value(j))} }}
	}
	return items{
		frame: s.Now().Frame, families: s.Families().Variables, name: name, subscripted: name, activity: v.activity,
		orders: []ordering{
			{"in file order", nil},
			largest("by step", v.step),
			largest("by ∇L", func(j int) float64 { return v.LagrangianGradient[j] }),
			largest("by size", func(j int) float64 { return v.X[j] }),
		},
	}
}

// vector returns a family's values with their bounds, for a picture.
func (v variablesAt) vector(f *family.Family) vector {
	picture := vector{
		Family: f, value: func(j int) float64 { return v.X[j] }, activity: v.activity,
		bounds: func(j int) plot.Range { return plot.Range{Min: v.outline[j].Min, Max: v.outline[j].Max} },
	}
	if v.before != nil && v.Number > 0 {
		picture.before = func(j int) float64 { return v.before[j] }
	}
	return picture
}

// seenRange returns the values that variable j takes at some iterations, spread over the run.
func seenRange(run *session.Run, j int) plot.Range {
	const samples = 32
	seen := plot.EmptyRange()
	for k := 0; k < len(run.Frames); k += max(len(run.Frames)/samples, 1) {
		seen = seen.With(run.Value(k, j))
	}
	return seen
}

// variableTable lists variables: in full, or with the few columns of a summary.
func variableTable(s *scene.Scene, l *list, now variablesAt) screen.Table {
	all := now.items(s)
	shown, only := l.arrange(all), onlyIf(!l.summary)
	of := func(text func(j int) screen.Span) func(int) screen.Span {
		return func(k int) screen.Span { return text(shown.rows[k].item) }
	}
	bound := func(v float64) screen.Span {
		if math.IsInf(v, 0) {
			return screen.Faint.Text(words.Number(v, 1))
		}
		return screen.Muted.Text(words.Fit(v, 6))
	}
	return screen.Table{Rows: len(shown.rows), Cursor: &l.cursor, Passive: l.summary, Columns: append(shown.nameColumns(all, nil, 2-only(2)), []screen.Column{
		{Title: "value", Width: 11, Right: true, Text: of(func(j int) screen.Span { return screen.Default.Bold(words.Aligned(now.X[j], 11)) })},
		{Title: "min", Width: 6, Right: true, Spare: 3, Text: of(func(j int) screen.Span { return bound(now.outline[j].Min) })},
		{Width: 9, Max: 30, Draw: func(a screen.Area, k int) {
			if r := shown.rows[k]; r.fold != nil {
				plot.Timeline{Count: len(r.fold.Members), Selected: -1}.Sparkline(a, screen.Accent, func(k int) float64 { return now.X[r.fold.Members[k]] })
			} else {
				v := now.outline[r.item]
				plot.Gauge(a, now.X[r.item], plot.Range{Min: v.Min, Max: v.Max}, seenRange(s.Run, r.item))
			}
		}},
		{Title: "max", Width: 6, Spare: 3, Text: of(func(j int) screen.Span { return bound(now.outline[j].Max) })},
		{Title: "step", Width: 8, Right: true, Text: of(func(j int) screen.Span {
			if now.before == nil {
				return screen.Faint.Text("?")
			}
			return orDot(now.step(j), words.Size(now.step(j)))
		})},
		{Title: "∇L", Width: only(8), Right: true, Spare: onlyIf(shown.folded)(2), Text: of(func(j int) screen.Span { return screen.Plain(words.Size(now.LagrangianGradient[j])) })},
		{Title: "multiplier", Width: only(10), Right: true, Spare: 4, Text: of(func(j int) screen.Span {
			return orDot(now.BoundMultipliers[j], words.Number(now.BoundMultipliers[j], 4))
		})},
		l.activityColumn(s, all, 1, func(a screen.Area, j int) {
			timeline(s).Sparkline(a, screen.Accent, func(k int) float64 { return s.Run.Value(k, j) })
		}),
	}...)}
}
