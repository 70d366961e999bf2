package panes

import (
	"context"
	"fmt"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/tui/internal/editor"
	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
	"github.com/minconnlp/minconnlp-tui/tui/internal/plot"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

// tallBox is the height that is better shared between two boxes.
const tallBox = 20

type constraintAt struct {
	frame *session.Frame
	ref   engine.Ref
}

type constraintCourse struct{ residuals, multipliers []plot.Point }

type workingSet struct {
	list
	constraints constraintsMemo
	course      scene.Query[constraintAt, constraintCourse]
	gradient    gradientQuery
}

func (w *workingSet) Hints() ([]keys.Binding, bool) {
	if len(w.latest.rows) == 0 && w.filter.Text == "" && !w.filter.Typing() {
		return nil, false
	}
	return w.hints(keys.Enter.Saying("formula"), keys.Change.Saying("its changes"))
}

func (w *workingSet) items(s *scene.Scene) items {
	return w.constraints.now(s).items(s, s.Families().RefFamilies)
}

func (w *workingSet) Key(key tea.KeyMsg, s *scene.Scene) bool {
	switch r, ok := w.selected(w.items(s)); {
	case w.key(key, w.items(s)):
	case !ok || r.fold != nil:
		return false
	case keys.Enter.Is(key):
		s.Dialog = &constraintSheet{ref: s.Families().Refs[r.item]}
	case keys.Change.Is(key):
		w.jump(s, r.item, keys.Change.Sign(key))
	default:
		return false
	}
	return true
}

func (w *workingSet) Selection(s *scene.Scene) (scene.Selection, bool) {
	all := w.items(s)
	r, ok := w.selected(all)
	if !ok {
		return scene.Selection{}, false
	}
	ref := s.Families().Refs[r.item]
	item := editor.Item{Part: editor.Constraint, Name: all.subscripted(r.item), Index: ref.Index}
	if ref.Bound {
		item.Part = editor.Variable
	}
	return r.selection(item, func(item int) float64 { return w.constraints.now(s).state(item).value }), true
}

// jump selects the constraint's next or previous change, and keeps the cursor on the constraint.
func (w *workingSet) jump(s *scene.Scene, item, sign int) {
	ref := s.Families().Refs[item]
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
		w.cursor.Index = max(slices.IndexFunc(w.arrange(w.items(s)).rows, func(r row) bool { return r.key() == rowKey{item: item} }), 0)
	}
}

func (w *workingSet) Draw(a screen.Area, s *scene.Scene) {
	constraints, all := w.constraints.now(s), w.items(s)
	shown := w.arrange(all)
	box, below := a.CutTop(listHeight(a, len(shown.rows), max(a.H/3, 6)))
	if len(shown.rows) == 0 {
		box = a
	}
	inside := box.Box("Constraints and bounds")
	if len(shown.rows) == 0 {
		w.filter.Draw(box)
		inside.Notice(whyEmpty(w.filter))
		return
	}
	box.Caption(screen.Muted.Text(words.Count(s.Now().WorkingSet)+" in the working set · "+shown.orderName+" · "), position(w.cursor.Index, len(shown.rows)))
	w.filter.Draw(box) // on a narrow screen, over the caption
	table := constraintTable(s, &w.list, constraints, all)
	table.Open = w.opener(shown, func(item int) { s.Dialog = &constraintSheet{ref: s.Families().Refs[item]} })
	table.Draw(inside)
	r := shown.rows[w.cursor.Index]
	if r.fold != nil {
		drawConstraintFamily(below, s, constraints, r)
		return
	}
	ref := s.Families().Refs[r.item]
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
	drawStory(below.Box(s.Problem().Label(ref)).Inset(1), s, constraints.state(r.item))
}

// drawConstraintFamily sums a family up, beside its residuals while some are violated, and then its multipliers.
func drawConstraintFamily(a screen.Area, s *scene.Scene, constraints *constraintsAt, r row) {
	f, worst := r.fold, constraints.state(r.item)
	if a.H >= 8 {
		var chart screen.Area
		a, chart = a.CutLeft(min(a.W*2/5, 60))
		title, value := "Their multipliers", func(item int) float64 { return constraints.state(item).multiplier }
		if f.count(binds) == 0 || f.count(violates) > 0 {
			title, value = "Their residuals", func(item int) float64 { return constraints.state(item).residual }
		}
		vector{Family: f.Family, value: value}.draw(chart, title)
	}
	counts := fmt.Sprintf("Of %s, %s violated and %s binding.", words.Count(len(f.Members)), isAre(f.count(violates)), isAre(f.count(binds)))
	about := statement(s, worst.ref)
	if worst.ref.Bound { // its label states it
		about = "its value is " + words.Number(worst.value, 8)
	}
	inside := a.Box(f.Name).Inset(1)
	inside.Lines(slices.Concat(
		screen.Wrap(inside.W, screen.Plain(counts)),
		screen.Wrap(inside.W, screen.Muted.Text("worst "), screen.Default.Bold(s.Problem().Label(worst.ref)), screen.Muted.Text(": "+about)),
	))
}

func isAre(count int) string {
	switch count {
	case 0:
		return "none is"
	case 1:
		return "1 is"
	}
	return words.Count(count) + " are"
}

func whyEmpty(filter scene.Filter) string {
	if filter.Text == "" {
		return "The problem has no constraints and no bounds."
	}
	return scene.NoMatch
}

func (w *workingSet) drawCourse(a screen.Area, s *scene.Scene, ref engine.Ref) {
	run := s.Run.Snapshot()
	w.course.Ask(s, constraintAt{run.Frames[run.Last()], ref}, func(ctx context.Context) (c constraintCourse, err error) {
		// Each iteration may have to be read from disk, whole.
		const mostPoints, leastPoints, mostValues = 300, 20, 2_000_000
		problem := run.Subject.Outline
		count := min(len(run.Frames), mostPoints, max(mostValues/(len(problem.Variables)+len(problem.Constraints)), leastPoints))
		for i := 0; i < count && ctx.Err() == nil; i++ {
			k := i * run.Last() / max(count-1, 1)
			if detail := run.Moment(k).Detail; detail != nil {
				l := measure(&run.Subject.Outline, ref, detail)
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
