package panes

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/tui/internal/difference"
	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

// differenceSheet is the dialog that compares the run on screen with another.
type differenceSheet struct {
	other *session.Run
	pager screen.Pager
	query scene.Query[[2]*session.Frame, difference.Difference]
}

// NewDifference returns the dialog for a session of several runs. It compares
// the run on screen with its parent, or else with its neighbour.
func NewDifference(s *scene.Scene) scene.Pane {
	at := slices.Index(s.Runs, s.Run)
	d := &differenceSheet{other: s.Runs[max(at-1, 1-at)]}
	for _, run := range s.Runs {
		if s.Run.Fork != nil && run.Number == s.Run.Fork.Run {
			d.other = run
		}
	}
	return d
}

func (*differenceSheet) Hints() ([]keys.Binding, bool) {
	return []keys.Binding{keys.History.Saying("another run"), keys.Move.Saying("scroll"), keys.Close}, false
}

func (d *differenceSheet) Key(key tea.KeyMsg, s *scene.Scene) bool {
	switch {
	case keys.History.Is(key):
		others := slices.DeleteFunc(slices.Clone(s.Runs), func(run *session.Run) bool { return run == s.Run })
		d.other = others[(slices.Index(others, d.other)+keys.History.Sign(key)+2*len(others))%len(others)]
	case keys.Compare.Is(key), keys.Enter.Is(key):
		s.Dialog = nil
	default:
		return scene.Scroll(&d.pager, key)
	}
	return true
}

func (d *differenceSheet) Draw(a screen.Area, s *scene.Scene) {
	width, from, to := min(a.W, 92)-4, d.other.Snapshot(), s.Run.Snapshot()
	fromAt, toAt := from.Last(), s.Selected
	if from.Finished != nil {
		fromAt = from.Best()
	}
	if to.Finished != nil && toAt == to.Last() {
		toAt = to.Best()
	}
	lines := []screen.Line{{screen.Muted.Text("One of the runs has no point.")}}
	if fromAt >= 0 && toAt >= 0 {
		owner := s.Session
		ready := d.query.Ask(s, [2]*session.Frame{from.Frames[fromAt], to.Frames[toAt]}, func(ctx context.Context) (difference.Difference, error) {
			first, firstErr := owner.Detail(ctx, from, fromAt)
			second, secondErr := owner.Detail(ctx, to, toAt)
			if err := errors.Join(firstErr, secondErr); err != nil {
				return difference.Difference{}, err
			}
			return difference.Between(difference.Point{Problem: from.Subject.Outline, Detail: first}, difference.Point{Problem: to.Subject.Outline, Detail: second}), nil
		})
		lines = runFigures(width, from, to, from.Frames[fromAt], to.Frames[toAt])
		switch {
		case !ready:
			lines = append(lines, nil, screen.Line{screen.Muted.Text("Comparing…")})
		case d.query.Err != nil:
			lines = append(lines, screen.Wrap(width, screen.Warn.Text("The points cannot be compared: "+scene.OneLine(d.query.Err.Error())))...)
		default:
			lines = append(lines, differenceLines(width, max((a.H-13)/2, 3), d.query.Value)...)
		}
	}
	inside, _ := scene.Window(a, s, fmt.Sprintf("From run %d to run %d", from.Number, to.Number), width+4, len(lines)+2)
	d.pager.Draw(inside, lines)
}

// comparison lays out a name, its two values and their difference.
func comparison(width int, name screen.Span, from, to, change string) screen.Line {
	const valueWidth, changeWidth = 18, 11
	pad := func(text string, width int) string { return strings.Repeat(" ", max(width-screen.Width(text), 0)) }
	room := max(width-2*valueWidth-changeWidth, 4)
	name.Text = screen.Excerpt(name.Text, room)
	return screen.Line{
		name, screen.Muted.Text(pad(name.Text, room) + pad(from, valueWidth) + from),
		screen.Plain(pad(to, valueWidth) + to), screen.Warn.Text(pad(change, changeWidth) + change),
	}
}

func changeLine(width int, c difference.Change) screen.Line {
	change := words.Number(c.To-c.From, 3)
	if c.To > c.From {
		change = "+" + change
	} else if c.To == c.From {
		change = ""
	}
	return comparison(width, screen.Plain(c.Name), words.Number(c.From, 8), words.Number(c.To, 8), change)
}

func runFigures(width int, from, to *session.Run, first, second *session.Frame) []screen.Line {
	place := func(run *session.Run, f *session.Frame) string {
		return fmt.Sprintf("run %d at %d", run.Number, f.Number)
	}
	return []screen.Line{
		comparison(width, screen.Span{}, place(from, first), place(to, second), "change"),
		comparison(width, screen.Plain("status"), Status(from).Text, Status(to).Text, ""),
		changeLine(width, difference.Change{Name: "objective", From: first.Objective, To: second.Objective}),
		comparison(width, screen.Plain("violation"), words.Size(first.Violation), words.Size(second.Violation), ""),
	}
}

// differenceLines lists the working set's changes, and the most of each other kind.
func differenceLines(width, most int, d difference.Difference) (lines []screen.Line) {
	heading := func(title, about string) {
		lines = append(lines, screen.Line{screen.Violet.Bold(title), screen.Muted.Text("  " + about)})
	}
	if d.Added+d.Removed > 0 {
		heading("Problem", fmt.Sprintf("%s new, %s gone", wording.Count(d.Added, "name"), words.Count(d.Removed)))
	}
	if len(d.Joined)+len(d.Left) == 0 {
		heading("Working set", "the same")
	} else {
		heading("Working set", "")
	}
	for k, names := range [][]string{d.Joined, d.Left} {
		if label := []screen.Span{screen.Good.Text("gained"), screen.Bad.Text("lost")}[k]; len(names) > 0 {
			lines = append(lines, scene.Labelled(width, 8, label, screen.Plain(wording.List(names, most)))...)
		}
	}
	for k, changes := range [][]difference.Change{d.Variables, d.Multipliers} {
		about := "the same"
		if len(changes) > most {
			about = fmt.Sprintf("the largest of %s", wording.Count(len(changes), "change"))
		} else if len(changes) > 0 {
			about = ""
		}
		heading([]string{"Variables", "Multipliers"}[k], about)
		for _, change := range changes[:min(len(changes), most)] {
			lines = append(lines, changeLine(width, change))
		}
	}
	return lines
}
