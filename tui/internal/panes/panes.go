// Package panes holds the explorer's views.
package panes

import (
	"github.com/minconnlp/minconnlp-tui/tui/internal/plot"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

// View is a pane with a name.
type View struct {
	Name  string
	Short string // for a narrow screen, if it differs
	Shows string // for the palette
	scene.Pane
	// Needs is the least that the selected iteration must have for the view to be drawn.
	Needs Needs
}

// Needs is how much of an iteration a view needs.
type Needs int

// The needs.
const (
	Nothing Needs = iota
	Iteration
	Detail
)

// The names of the first view, and of the one that a failed run leads to.
const (
	Overview  = "Overview"
	Diagnosis = "Diagnosis"
)

// All returns new views, in the order of their keys.
func All() []View {
	return []View{
		{Name: Overview, Shows: "iterations, convergence and what must hold to stop", Pane: newOverview(), Needs: Iteration},
		{Name: "Working set", Shows: "constraints, bounds and multipliers", Pane: &workingSet{}, Needs: Detail},
		{Name: "Variables", Short: "Vars", Shows: "values, bounds and steps", Pane: &variables{}, Needs: Detail},
		{Name: "Step", Shows: "subproblem, line search and matrix", Pane: &step{}, Needs: Detail},
		{Name: "Map", Shows: "contours and the path over two variables", Pane: &contourMap{}, Needs: Detail},
		{Name: "Log", Shows: "the text report", Pane: &logView{}},
		{Name: "Runs", Shows: "every run of the session", Pane: &runs{}},
		{Name: Diagnosis, Shows: "why a run failed, and what to try", Pane: &diagnosis{}},
		{Name: "Plot", Shows: "a vector, a matrix, a fit or the Jacobian's pattern", Pane: &pictures{}, Needs: Detail},
		{Name: StudiesView, Shows: "minima from many starts, a sweep, and tried remedies", Pane: &Studies{}},
	}
}

// Show draws the view, or says why it has nothing to show.
func (v View) Show(a screen.Area, s *scene.Scene) {
	switch {
	case v.Ready(s):
		v.Draw(a, s)
	case s.Selected >= 0:
		a.Box(v.Name).Notice(s.WhyNoDetail())
	case s.Busy():
		a.Box(v.Name).Notice("Evaluating the start…")
	default:
		a.Box(v.Name).Notice("This run has no iteration yet.")
	}
}

// Ready reports whether the selected iteration has what the view needs.
func (v View) Ready(s *scene.Scene) bool {
	switch {
	case v.Needs == Nothing:
		return true
	case s.Selected < 0:
		return false
	}
	return v.Needs == Iteration || s.Now().Detail != nil && s.Now().Figures != nil
}

func timeline(s *scene.Scene) plot.Timeline {
	return plot.Timeline{Count: len(s.Run.Frames), Selected: s.Selected}
}

// course returns a quantity of each iteration of a run.
func course(run *session.Run, value func(*session.Frame) float64) []plot.Point {
	points := make([]plot.Point, len(run.Frames))
	for k, frame := range run.Frames {
		points[k] = plot.Point{X: float64(k), Y: value(frame)}
	}
	return points
}

// overIterations returns a chart whose cursor is the selected iteration.
func overIterations(s *scene.Scene, series ...plot.Series) plot.Chart {
	return plot.Chart{Series: series, Counted: true, Cursor: s.Selected, Choose: s.Select}
}

// nameWidth returns the width of a column for count names.
func nameWidth(count int, name func(int) string) int {
	width := 4
	for k := range count {
		if text := name(k); len(text) > width {
			width = max(width, screen.Width(text))
		}
	}
	return min(width, 32)
}

func position(index, count int) screen.Span {
	return screen.Muted.Text(words.Count(min(index+1, count)) + " of " + words.Count(count))
}

// listHeight returns the height of a box for a table above other boxes, which get at least rest.
func listHeight(a screen.Area, rows, rest int) int { return min(max(rows, 1)+3, a.H-rest) }

// onlyIf returns a function that passes a column's width, or 0 to leave the column out.
func onlyIf(shown bool) func(width int) int {
	return func(width int) int {
		if shown {
			return width
		}
		return 0
	}
}
