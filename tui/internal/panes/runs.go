package panes

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
	"github.com/minconnlp/minconnlp-tui/tui/internal/plot"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

// curve is a quantity by which runs are compared.
type curve struct {
	name  string
	log   bool
	value func(*session.Frame) float64
}

// curvesOf returns those that can vary in a problem.
func curvesOf(problem engine.Outline) []curve {
	curves := []curve{{"Slope ‖∇L‖", true, func(f *session.Frame) float64 { return f.Stationarity }}}
	if len(problem.Constraints) > 0 {
		curves = append(curves, curve{"Violation", true, func(f *session.Frame) float64 { return f.Violation }})
	}
	if problem.NoObjective {
		slices.Reverse(curves)
		return curves
	}
	return append(curves, curve{"Objective", false, func(f *session.Frame) float64 { return f.Objective }})
}

var runInks = []screen.Color{screen.Accent, screen.Warn, screen.Good, screen.Violet, screen.Teal, screen.Bad}

func runInk(run *session.Run) screen.Color { return runInks[(run.Number-1)%len(runInks)] }

type runs struct {
	cursor   screen.Cursor
	quantity int
}

func (*runs) Hints() ([]keys.Binding, bool) {
	return []keys.Binding{keys.Move.Saying("switch run"), keys.Compare, keys.Curve}, false
}

func (r *runs) Key(key tea.KeyMsg, s *scene.Scene) bool {
	switch {
	case scene.Move(&r.cursor, key, len(s.Runs)):
		s.Show(s.Runs[r.cursor.Index])
	case keys.Curve.Is(key):
		r.quantity++
	default:
		return false
	}
	return true
}

// Status returns a run's state in a word, with a sign that does not need colour.
func Status(run *session.Run) screen.Span {
	switch {
	case run.CutShort:
		return screen.Warn.Bold("‖ cut short")
	case run.Finished == nil:
		return screen.Muted.Bold("‖ paused")
	}
	return statusSpan(run.Finished.Result.Status)
}

func statusSpan(status engine.Status) screen.Span {
	switch {
	case status == engine.StatusOptimal:
		return screen.Good.Bold("✓ optimal")
	case status.Solved():
		return screen.Warn.Bold("✓ " + string(status))
	}
	return screen.Bad.Bold("✗ " + string(status))
}

// whatChanged says how a run came about, and what was edited in its course.
func whatChanged(s *scene.Scene, run *session.Run) string {
	var parts []string
	switch {
	case run.Fork != nil:
		parts = []string{fmt.Sprintf("fork of %d at %d", run.Fork.Run, run.Fork.Iteration)}
	case run.Note != "":
		parts = []string{run.Note}
	case run != s.Runs[0]:
		parts = []string{"rerun"}
	}
	for _, edit := range run.Edits() {
		text := edit.Setting.Name + "=" + edit.Setting.Value
		if run.Fork == nil || edit.Number != run.Fork.Iteration {
			text += " at " + strconv.Itoa(edit.Number)
		}
		parts = append(parts, text)
	}
	return cmp.Or(strings.Join(parts, ", "), "as opened")
}

func (r *runs) Draw(a screen.Area, s *scene.Scene) {
	all := s.Runs
	r.cursor.Index = slices.Index(all, s.Run)
	box, below := a.CutTop(listHeight(a, len(all), a.H*3/5))
	count := func(title string, spare int, of func(engine.Result) int) screen.Column {
		return screen.Column{Title: title, Width: 5, Right: true, Spare: spare, Text: func(k int) screen.Span {
			return screen.Plain(strconv.Itoa(of(all[k].Summary())))
		}}
	}
	changes := func(k int) string { return whatChanged(s, all[k]) }
	status := func(k int) string { return Status(all[k]).Text }
	longest := 12
	for k := range all {
		longest = max(longest, screen.Width(changes(k)))
	}
	screen.Table{Rows: len(all), Cursor: &r.cursor, Choose: func(k int) { s.Show(all[k]) }, Columns: []screen.Column{
		{Title: "run", Width: 3, Right: true, Text: func(k int) screen.Span { return runInk(all[k]).Bold(strconv.Itoa(all[k].Number)) }},
		{Title: "what changed", Width: min(longest, max(a.W/4, 12)), Max: longest, Text: func(k int) screen.Span { return screen.Plain(changes(k)) }},
		{Title: "status", Width: max(nameWidth(len(all), status), 9), Text: func(k int) screen.Span { return Status(all[k]) }},
		count("iter.", 0, func(r engine.Result) int { return r.Iterations }),
		count("evals", 1, func(r engine.Result) int { return r.Evaluations.Objective }),
		count("grads", 3, func(r engine.Result) int { return r.Evaluations.Gradient }),
		{Title: "time", Width: onlyIf(slices.ContainsFunc(all, func(run *session.Run) bool { return timeOf(run) != "" }))(6), Right: true, Spare: 2, Text: func(k int) screen.Span { return screen.Muted.Text(timeOf(all[k])) }},
		{Title: "objective", Width: 12, Right: true, Text: func(k int) screen.Span { return screen.Plain(words.Aligned(all[k].Summary().Objective, 12)) }},
		{Title: "violation", Width: onlyIf(a.W >= 100)(9), Right: true, Spare: 2, Text: func(k int) screen.Span {
			return screen.Plain(words.Size(all[k].Summary().Violation))
		}},
	}}.Draw(box.Box("Runs"))
	if len(all) == 1 {
		box.Caption(screen.Muted.Text("r reruns and f forks, to compare"))
	} else if text := changes(r.cursor.Index); screen.Width(text) > a.W/4 { // its column may cut it
		box.Caption(screen.Muted.Text(text))
	}
	if below.W >= 130 {
		var second screen.Area
		below, second = below.CutLeft(below.W / 2)
		r.drawCurves(second, s, r.quantity+1)
	}
	r.drawCurves(below, s, r.quantity)
}

// timeOf returns how long a run took, if that is long enough to mean something.
func timeOf(run *session.Run) string {
	if elapsed := run.Summary().Elapsed; elapsed >= 100*time.Millisecond {
		return words.Time(elapsed)
	}
	return ""
}

// drawCurves overlays as many runs as there are colours, with the one on screen on top.
func (r *runs) drawCurves(box screen.Area, s *scene.Scene, quantity int) {
	curves := curvesOf(s.Problem())
	q, chart := curves[quantity%len(curves)], overIterations(s)
	first := max(min(r.cursor.Index-len(runInks)/2, len(s.Runs)-len(runInks)), 0)
	others := slices.DeleteFunc(slices.Clone(s.Runs[first:min(first+len(runInks), len(s.Runs))]), func(run *session.Run) bool { return run == s.Run })
	for _, run := range append(others, s.Run) {
		points := course(run, q.value)
		chart.Series = append(chart.Series, plot.Series{
			Name: "run " + strconv.Itoa(run.Number), Ink: runInk(run), Points: points, Dotted: run != s.Run && !box.Tinted(),
		})
		if len(points) > 0 {
			chart.Marks = append(chart.Marks, plot.Mark{Point: points[len(points)-1], Span: runInk(run).Bold(strconv.Itoa(run.Number))})
		}
	}
	chart.Log = q.log
	chart.Draw(box.Box(q.name + " by iteration"))
}
