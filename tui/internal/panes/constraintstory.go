package panes

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/report"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

// statement returns a constraint as the user wrote it, or else by its name and bounds.
func statement(s *scene.Scene, ref engine.Ref) string {
	if ref.Bound {
		v := s.Problem().Variables[ref.Index]
		return words.Bounds(v.Name, v.Min, v.Max)
	}
	return scene.Statement(s.Run.Subject, ref.Index)
}

// drawStory states a constraint, and tells when and why it joined and left, around the selected iteration.
func drawStory(a screen.Area, s *scene.Scene, c constraintState) {
	formula := screen.Wrap(a.W, screen.Default.Bold(statement(s, c.ref)))
	top, rest := a.CutTop(min(len(formula), max(a.H/2, 1)))
	top.Lines(formula)
	if price := screen.Wrap(a.W, screen.Plain(worth(c))); c.multiplier != 0 && rest.H >= len(price)+3 {
		top, rest = rest.CutTop(len(price) + 1)
		top.Lines(price)
	}
	history := s.Run.Membership(c.ref)
	if len(history) == 0 {
		rest.Print(0, 0, screen.Muted.Text("It has not been in the working set."))
	}
	const indent = 2
	tall := 1
	if a.W < len("joined at 100: "+report.Cause(engine.CauseNear))+indent {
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
		row.Print(end, tall-1, screen.Muted.Text(report.Cause(t.Cause)))
		row.OnClick(func(int, int) { s.Select(t.Number) })
	}
}

// worth reads a multiplier as a price.
func worth(c constraintState) string {
	verb := "rises"
	if c.multiplier < 0 {
		verb = "falls"
	}
	return "The optimal objective " + verb + " by " + words.Number(math.Abs(c.multiplier), 4) + " for each unit that its bound is raised."
}
