package panes

import (
	"cmp"
	"context"
	"math"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
	"github.com/minconnlp/minconnlp-tui/tui/internal/plot"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
)

// ordering is a way to sort a list: by rising key.
type ordering[T any] struct {
	name string
	key  func(*scene.Scene, T) float64 // nil keeps the problem's order
}

func (o ordering[T]) sort(s *scene.Scene, rows []T) {
	if o.key != nil {
		slices.SortStableFunc(rows, func(a, b T) int { return cmp.Compare(o.key(s, a), o.key(s, b)) })
	}
}

var limitOrders = []ordering[limitState]{
	{"in file order", nil},
	{"by state", func(_ *scene.Scene, l limitState) float64 { return float64(l.urgency()) }},
	{"by residual", func(_ *scene.Scene, l limitState) float64 {
		if l.equality {
			return -math.Abs(l.residual)
		}
		return l.residual
	}},
	{"by multiplier", func(_ *scene.Scene, l limitState) float64 { return -math.Abs(l.multiplier) }},
	{"by changes", func(s *scene.Scene, l limitState) float64 { return -float64(len(s.Run.Membership(l.ref))) }},
}

// tallBox is the height that is better shared between two boxes.
const tallBox = 20

type limitAt struct {
	frame *session.Frame
	ref   engine.Ref
}

type limitCourse struct{ residuals, multipliers []plot.Point }

type workingSet struct {
	cursor   screen.Cursor
	filter   scene.Filter
	order    int
	course   scene.Query[limitAt, limitCourse]
	gradient gradientQuery
}

func (w *workingSet) Hints() ([]keys.Binding, bool) {
	return w.filter.Hints(keys.Change.Saying("its changes"), keys.Enter.Saying("formula"), keys.Sort, keys.Filter)
}

func (w *workingSet) rows(s *scene.Scene) []limitState {
	rows := limitStates(s)
	if w.filter.Text != "" {
		rows = slices.DeleteFunc(rows, func(l limitState) bool { return !w.filter.Matches(s.Problem().Label(l.ref), l.state().Text) })
	}
	limitOrders[w.order].sort(s, rows)
	w.cursor.Clamp(len(rows))
	return rows
}

func (w *workingSet) Key(key tea.KeyMsg, s *scene.Scene) bool {
	switch rows := w.rows(s); {
	case w.filter.Key(key), scene.Move(&w.cursor, key, len(rows)):
	case keys.Sort.Is(key):
		w.order, w.cursor.Index = (w.order+1)%len(limitOrders), 0
	case len(rows) == 0:
		return false
	case keys.Enter.Is(key):
		s.Dialog = &limitSheet{ref: rows[w.cursor.Index].ref}
	case keys.Change.Is(key):
		w.jump(s, rows[w.cursor.Index].ref, keys.Change.Sign(key))
	default:
		return false
	}
	return true
}

// jump selects the limit's next or previous change, and keeps the cursor on the limit.
func (w *workingSet) jump(s *scene.Scene, ref engine.Ref, sign int) {
	history := s.Run.Membership(ref)
	next, when := len(history.Through(s.Selected)), "later"
	if sign < 0 {
		next, when = len(history.Through(s.Selected-1))-1, "earlier"
	}
	if next < 0 || next >= len(history) {
		s.Say(s.Problem().Label(ref) + " has no " + when + " change in this run.")
		return
	}
	if s.Select(history[next].Number); s.Now().Detail != nil {
		w.cursor.Index = slices.IndexFunc(w.rows(s), func(l limitState) bool { return l.ref == ref })
	}
}

func (w *workingSet) Draw(a screen.Area, s *scene.Scene) {
	rows := w.rows(s)
	box, below := a.CutTop(listHeight(a, len(rows), max(a.H/3, 6)))
	if len(rows) == 0 {
		box = a
	}
	list := box.Box("Constraints and bounds")
	box.Caption(screen.Muted.Text(wording.Count(s.Now().WorkingSet, "member")+" · "+limitOrders[w.order].name+" · "), position(w.cursor.Index, len(rows)))
	w.filter.Draw(box)
	if len(rows) == 0 {
		list.Notice(cmp.Or(noMatch(w.filter), "The problem has no constraints and no bounds."))
		return
	}
	table := limitTable(s, rows, &w.cursor, true)
	table.Open = func(row int) { s.Dialog = &limitSheet{ref: rows[row].ref} }
	table.Draw(list)
	ref := rows[w.cursor.Index].ref
	if below.H >= 9 {
		var charts screen.Area
		below, charts = below.CutLeft(min(below.W*11/20, 60))
		w.drawCourse(charts, s, ref)
	}
	if below.H >= tallBox {
		var slopes screen.Area
		below, slopes = below.CutTop(below.H / 2)
		slopes.Box("Its gradient").Inset(1).Lines(w.gradient.lines(s, ref))
	}
	drawStory(below.Box(s.Problem().Label(ref)).Inset(1), s, rows[w.cursor.Index])
}

func noMatch(filter scene.Filter) string {
	if filter.Text == "" {
		return ""
	}
	return "Nothing matches the filter. esc clears it."
}

func (w *workingSet) drawCourse(a screen.Area, s *scene.Scene, ref engine.Ref) {
	run := s.Run.Snapshot()
	w.course.Ask(s, limitAt{run.Frames[run.Last()], ref}, func(ctx context.Context) (c limitCourse, err error) {
		const mostPoints = 300 // each may have to be read from disk
		count := min(len(run.Frames), mostPoints)
		for i := 0; i < count && ctx.Err() == nil; i++ {
			if k := i * run.Last() / max(count-1, 1); run.Moment(k).Detail != nil {
				l := measure(run.Subject.Outline, ref, run.Moment(k).Detail)
				c.residuals = append(c.residuals, plot.Point{X: float64(k), Y: l.residual})
				c.multipliers = append(c.multipliers, plot.Point{X: float64(k), Y: l.multiplier})
			}
		}
		return c, ctx.Err()
	})
	var first screen.Area
	if a.H >= tallBox {
		first, a = a.CutTop(a.H / 2)
	} else if a.W >= 58 {
		first, a = a.CutLeft(a.W / 2)
	}
	if first.W > 0 {
		overIterations(s, plot.Series{Ink: screen.Warn, Points: w.course.Value.residuals}).Draw(first.Box("Its residual"))
	}
	overIterations(s, plot.Series{Ink: screen.Violet, Points: w.course.Value.multipliers}).Draw(a.Box("Its multiplier"))
}
