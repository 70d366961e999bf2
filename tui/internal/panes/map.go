package panes

import (
	"context"
	"math"
	"slices"

	tea "github.com/charmbracelet/bubbletea"

	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/tui/internal/editor"
	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
	"github.com/minconnlp/minconnlp-tui/tui/internal/plot"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
	"github.com/minconnlp/minconnlp-tui/tui/internal/survey"
)

// mapQuestion is all that a terrain depends on.
type mapQuestion struct {
	subject       *session.Subject
	frame         *session.Frame // nil if no variable is held
	axes          [2]int
	window        plot.Window
	columns, rows int
}

type contourMap struct {
	subject     *session.Subject
	axes        [2]int
	window      plot.Window
	fitted      *session.Run // the run that the window was fitted to; nil asks for a fit
	moved       bool         // by the user, so the window no longer follows the path
	cursor      screen.Cursor
	constraints constraintSummary
	longest     scene.Memo[*session.Subject, int]
	terrain     scene.Query[mapQuestion, *plot.Terrain]
	profile     scene.Query[mapQuestion, survey.Profile]

	// A simulator is run only for the question that was on screen when the user asked.
	shown, requested mapQuestion
}

func (m *contourMap) Hints() ([]keys.Binding, bool) {
	hints := []keys.Binding{keys.Zoom, keys.Pan, keys.Fit, keys.Axis}
	if m.awaitsRequest() {
		hints = slices.Insert(hints, 0, keys.Enter.Saying("draw"))
	}
	return hints, false
}

func (m *contourMap) awaitsRequest() bool {
	return m.subject != nil && m.subject.File.Simulated() && m.shown != m.requested
}

// evaluator returns the run's functions. A simulator is not asked for points that no solve would ask for.
func evaluator(run *session.Run, f session.Functions) survey.Evaluate {
	if run.Subject.File.Simulated() {
		return survey.Evaluate(f.Evaluate).WithinBounds(run.Subject.Outline)
	}
	return f.Evaluate
}

func requestCaption(runs int) screen.Span {
	return screen.Muted.Text("enter draws this, in about " + wording.Count(runs, "evaluation"))
}

func (m *contourMap) Key(key tea.KeyMsg, s *scene.Scene) bool {
	switch {
	case scene.Move(&m.cursor, key, len(s.Problem().Variables)):
	case keys.Axis.Is(key):
		m.assign((1-keys.Axis.Sign(key))/2, m.cursor.Index)
	case keys.Zoom.Is(key):
		m.zoom(s, keys.Zoom.Sign(key))
	case keys.Pan.Is(key):
		shift := map[string]plot.Point{"w": {Y: 1}, "s": {Y: -1}, "a": {X: -1}, "d": {X: 1}}[key.String()]
		m.pan(shift.X/6, shift.Y/6)
	case keys.Enter.Is(key) && m.awaitsRequest():
		m.requested = m.shown
	case keys.Fit.Is(key):
		m.fitted, m.moved = nil, false
	default:
		return false
	}
	return true
}

func (m *contourMap) Selection(s *scene.Scene) (scene.Selection, bool) {
	m.cursor.Clamp(len(s.Problem().Variables))
	item := editor.Item{Part: editor.Variable, Name: s.Problem().Variables[m.cursor.Index].Name}
	return row{item: m.cursor.Index}.selection(item, func(j int) float64 { return s.Now().Detail.X[j] }), true
}

func (m *contourMap) assign(axis, variable int) {
	if m.axes[1-axis] == variable {
		m.axes[1-axis] = m.axes[axis]
	}
	m.axes[axis], m.fitted, m.moved = variable, nil, false
}

func (m *contourMap) pan(across, up float64) {
	shift := func(r plot.Range, by float64) plot.Range {
		return plot.Range{Min: r.At(by), Max: r.At(1 + by)}.Drawable()
	}
	m.window, m.moved = plot.Window{X: shift(m.window.X, across), Y: shift(m.window.Y, up)}, true
}

// zoom keeps the selected iterate in its place, if it is in view.
func (m *contourMap) zoom(s *scene.Scene, sign int) {
	factor := math.Pow(0.6, float64(sign))
	scale := func(r plot.Range, about float64) plot.Range {
		if !(r.Min <= about && about <= r.Max) {
			about = r.At(0.5)
		}
		return plot.Range{Min: about + factor*(r.Min-about), Max: about + factor*(r.Max-about)}.Drawable()
	}
	at := m.point(s.Run, s.Selected)
	m.window, m.moved = plot.Window{X: scale(m.window.X, at.X), Y: scale(m.window.Y, at.Y)}, true
}

func (m *contourMap) point(run *session.Run, k int) plot.Point {
	return plot.Point{X: run.Value(k, m.axes[0]), Y: run.Value(k, m.axes[1])}
}

// follow refits the window when it is new, or the path has left it.
func (m *contourMap) follow(s *scene.Scene, field screen.Area) (path []plot.Point) {
	if m.subject == nil || len(m.subject.Outline.Variables) != len(s.Problem().Variables) {
		m.axes, m.fitted, m.moved = mostMovedAxes(s), nil, false
		m.cursor.Index = m.axes[0]
	}
	m.subject = s.Run.Subject
	for k := range s.Run.Frames {
		path = append(path, m.point(s.Run, k))
	}
	outside := func(p plot.Point) bool {
		return p.X < m.window.X.Min || p.X > m.window.X.Max || p.Y < m.window.Y.Min || p.Y > m.window.Y.Max
	}
	if !m.moved && (m.fitted != s.Run || slices.ContainsFunc(path, outside)) {
		variables := s.Problem().Variables
		if len(variables) == 1 {
			field.H = field.W / 2 // a square, so that the one range is not stretched
		}
		m.window, m.fitted = survey.Fit(path, variables[m.axes[0]], variables[m.axes[1]], field.W, field.H), s.Run
	}
	return path
}

// mostMovedAxes returns the two variables that have moved most for their size since the start, in the problem's order.
func mostMovedAxes(s *scene.Scene) [2]int {
	problem, x := s.Problem(), s.Run.Point(s.Run.Last())
	if x == nil {
		x = s.Now().Detail.X
	}
	n := len(x)
	axes, moves := [2]int{0, min(1, n-1)}, [2]float64{}
	for j := 0; j < n && n > 2; j++ {
		seen := plot.EmptyRange().With(problem.Variables[j].Start).With(x[j])
		switch move := seen.Span() / max(math.Abs(seen.Min), math.Abs(seen.Max), 1); {
		case move > moves[0] && axes[0] == j:
			moves[0] = move
		case move > moves[0]:
			axes, moves = [2]int{j, axes[0]}, [2]float64{move, moves[0]}
		case move > moves[1]:
			axes[1], moves[1] = j, move
		}
	}
	slices.Sort(axes[:])
	return axes
}

func (m *contourMap) Draw(a screen.Area, s *scene.Scene) {
	const besideName = 15 // in the list of axes
	box, side := a.CutLeft(a.W - min(max(a.W/5, 21, m.longestName(s)+besideName), 34))
	inside := box.Sub(1, 1, box.W-2, box.H-2)
	field, variables := plot.MapField(inside), s.Problem().Variables
	path := m.follow(s, field)
	m.drawSide(side, s)
	if field.W < 4 || field.H < 2 {
		return
	}
	question := mapQuestion{m.subject, nil, m.axes, m.window, field.W, field.H}
	if len(variables) > 2 {
		question.frame = s.Now().Frame
	}
	m.shown = question
	field.OnWheel(func(rows int) { m.zoom(s, -rows) })
	if len(variables) == 1 {
		m.drawProfile(box, s, question)
		return
	}
	field.OnClick(func(x, y int) { m.pan((float64(x)+0.5)/float64(field.W)-0.5, 0.5-(float64(y)+0.5)/float64(field.H)) })
	box.Box("Map: " + variables[m.axes[0]].Name + " across, " + variables[m.axes[1]].Name + " up")
	picture := plot.Map{Window: m.window, Path: path, Selected: s.Selected}
	if m.awaitsRequest() {
		picture.Draw(inside)
		box.Caption(requestCaption(survey.CostlySide * survey.CostlySide))
		return
	}
	owner, run, at := s.Session, s.Run.Snapshot(), s.Now().Detail.X
	ready := m.terrain.Ask(s, question, func(ctx context.Context) (terrain *plot.Terrain, err error) {
		plane := survey.Plane{Problem: run.Subject.Outline, At: at, Axes: question.axes, Window: question.window, Costly: run.Subject.File.Simulated()}
		err = owner.Probe(ctx, run, func(f session.Functions) (err error) {
			terrain, err = plane.Terrain(ctx, evaluator(run, f), question.columns, question.rows)
			return err
		})
		return terrain, err
	})
	// The last terrain stays, with its window, until the next is ready: an empty map would flicker.
	if last := m.terrain.Answered(); m.terrain.Value != nil && last.subject == m.subject && last.axes == m.axes &&
		last.columns == field.W && last.rows == field.H && !s.Racing() {
		picture.Terrain, picture.Window = m.terrain.Value, last.window
	}
	picture.Draw(inside)
	switch {
	case !ready:
		box.Caption(screen.Warn.Text("evaluating…"))
	case m.terrain.Err != nil:
		box.Caption(screen.Warn.Text("no contours: " + m.terrain.Err.Error()))
	case m.terrain.Value.Flat():
		box.Caption(screen.Muted.Text("the objective is flat over these two"))
	case len(variables) > 2:
		box.Caption(screen.Muted.Text("the other variables are held at this iteration"))
	}
}

// drawProfile stands in for the map of a problem with one variable.
func (m *contourMap) drawProfile(box screen.Area, s *scene.Scene, question mapQuestion) {
	owner, run, points := s.Session, s.Run.Snapshot(), question.columns
	if run.Subject.File.Simulated() {
		points = 2 * survey.CostlySide
	}
	var curves survey.Profile
	if m.awaitsRequest() {
		defer box.Caption(requestCaption(points))
	} else {
		m.profile.Ask(s, question, func(ctx context.Context) (profile survey.Profile, err error) {
			err = owner.Probe(ctx, run, func(f session.Functions) (err error) {
				profile, err = survey.Line(ctx, evaluator(run, f), run.Subject.Outline, question.window.X, points)
				return err
			})
			return profile, err
		})
		curves = m.profile.Value
	}
	chart := plot.Chart{Series: []plot.Series{
		{Name: "feasible", Ink: screen.Accent, Points: curves.Feasible},
		{Name: "infeasible", Ink: screen.Bad, Points: curves.Infeasible, Dotted: true},
	}}
	for k, frame := range run.Frames[:s.Selected+1] {
		mark := plot.Mark{Point: plot.Point{X: run.Value(k, 0), Y: frame.Objective}, Span: screen.Good.Bold("●")}
		if k == s.Selected {
			mark.Span = screen.Default.Bold("◉")
		}
		if m.window.X.With(mark.X) == m.window.X {
			chart.Marks = append(chart.Marks, mark)
		}
	}
	chart.Draw(box.Box("Map: the objective against " + s.Problem().Variables[0].Name))
}
