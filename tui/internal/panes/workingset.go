package panes

import (
	"cmp"
	"context"
	"math"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/wording"
	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
	"github.com/minconnlp/minconnlp-tui/tui/internal/plot"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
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

type limitAt struct {
	frame *session.Frame
	ref   engine.Ref
}

type limitCourse struct{ residuals, multipliers []plot.Point }

type workingSet struct {
	cursor screen.Cursor
	filter scene.Filter
	order  int
	course scene.Query[limitAt, limitCourse]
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
	drawStory(below.Box(s.Problem().Label(ref)).Inset(1), s, rows[w.cursor.Index])
}

func noMatch(filter scene.Filter) string {
	if filter.Text == "" {
		return ""
	}
	return "Nothing matches the filter. esc clears it."
}

// statement returns a limit as the user wrote it, or else by its name and limits.
func statement(s *scene.Scene, ref engine.Ref) string {
	if ref.Bound {
		v := s.Problem().Variables[ref.Index]
		return words.Limits(v.Name, v.Min, v.Max)
	}
	c := s.Problem().Constraints[ref.Index]
	return cmp.Or(scene.OneLine(s.Run.Subject.Formula(ref.Index)), words.Limits(c.Name, c.Min, c.Max))
}

// drawStory states a limit, and tells when and why it joined and left, around the selected iteration.
func drawStory(a screen.Area, s *scene.Scene, limit limitState) {
	formula := screen.Wrap(a.W, screen.Default.Bold(statement(s, limit.ref)))
	top, rest := a.CutTop(min(len(formula), max(a.H/2, 1)))
	top.Lines(formula)
	if price := screen.Wrap(a.W, screen.Plain(worth(limit))); limit.multiplier != 0 && rest.H >= len(price)+3 {
		top, rest = rest.CutTop(len(price) + 1)
		top.Lines(price)
	}
	history := s.Run.Membership(limit.ref)
	if len(history) == 0 {
		rest.Print(0, 0, screen.Muted.Text("It has not been in the working set."))
	}
	const indent = 2
	tall := 1
	if a.W < len("joined at 100: "+words.Cause(engine.CauseNear))+indent {
		tall = 2
	}
	past, room := len(history.Through(s.Selected)), max(rest.H/tall, 1)
	first := max(min(past-(room+1)/2, len(history)-room), 0)
	for k, t := range history[first:min(first+room, len(history))] {
		row, ink := rest.Sub(0, k*tall, a.W, tall), screen.Bad
		if first+k == past-1 {
			row.Print(0, 0, screen.Accent.Text("▸"))
		}
		if t.Entered {
			ink = screen.Good
		}
		end := row.Print(indent, 0, ink.Text(transition(t)), screen.Muted.Text(": "))
		if tall > 1 {
			end = indent
		}
		row.Print(end, tall-1, screen.Muted.Text(words.Cause(t.Cause)))
		row.OnClick(func(int, int) { s.Select(t.Number) })
	}
}

// worth reads a multiplier as a price.
func worth(limit limitState) string {
	verb := "rises"
	if limit.multiplier < 0 {
		verb = "falls"
	}
	return "By its multiplier, the best objective " + verb + " by " + words.Number(math.Abs(limit.multiplier), 4) + " for each unit that this limit is raised."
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
	if a.W >= 70 {
		var left screen.Area
		left, a = a.CutLeft(a.W / 2)
		overIterations(s, plot.Series{Ink: screen.Warn, Points: w.course.Value.residuals}).Draw(left.Box("Its residual"))
	}
	overIterations(s, plot.Series{Ink: screen.Violet, Points: w.course.Value.multipliers}).Draw(a.Box("Its multiplier"))
}
