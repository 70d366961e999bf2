package panes

import (
	"cmp"
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/internal/shared/modelinfo"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/tui/internal/plot"
	"github.com/minconnlp/minconnlp-tui/tui/internal/scene"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
	"github.com/minconnlp/minconnlp-tui/tui/internal/words"
)

// fitPicture shows a fitted model against its data.
type fitPicture struct {
	*modelinfo.Fit
	rows   []int // by rising x
	fitted scene.Memo[*session.Frame, []float64]
}

func newFitPicture(fit *modelinfo.Fit) *fitPicture {
	p := &fitPicture{Fit: fit, rows: make([]int, len(fit.X.Values))}
	for k := range p.rows {
		p.rows[k] = k
	}
	slices.SortStableFunc(p.rows, func(a, b int) int { return cmp.Compare(fit.X.Values[a], fit.X.Values[b]) })
	return p
}

// points pairs each row's x with a quantity of its data and of the model at the selected iteration.
func (p *fitPicture) points(s *scene.Scene, y func(data, model float64) float64) []plot.Point {
	fitted := p.fitted.Get(s.Now().Frame, func() []float64 { return p.Fitted(s.Now().Detail.X) })
	points := make([]plot.Point, len(p.rows))
	for k, row := range p.rows {
		points[k] = plot.Point{X: p.X.Values[row], Y: y(p.Y.Values[row], fitted[row])}
	}
	return points
}

func misfit(data, model float64) float64 { return data - model }

func (p *fitPicture) drawFit(box screen.Area, s *scene.Scene) {
	data := p.points(s, func(data, _ float64) float64 { return data })
	model := p.points(s, func(_, model float64) float64 { return model })
	chart := scatter("data", data, box.W)
	// A model that is far off must not flatten the data, but some of it must show.
	seen := heights(data)
	clipped := slices.ContainsFunc(model, func(p plot.Point) bool { return seen.With(p.Y) == seen }) &&
		slices.ContainsFunc(model, func(p plot.Point) bool { return !worthPlotting(p.Y, seen) })
	chart.Series = append(chart.Series, plot.Series{Name: "model", Ink: screen.Accent, Points: model, Clipped: clipped})
	chart.Draw(box.Box(p.Y.Name + " against " + p.X.Name))
	p.caption(box, s)
}

func (p *fitPicture) drawResiduals(box screen.Area, s *scene.Scene) {
	residuals := p.points(s, misfit)
	chart := scatter("", residuals, box.W)
	zero := []plot.Point{{X: residuals[0].X}, {X: residuals[len(residuals)-1].X}}
	chart.Series = slices.Insert(chart.Series, 0, plot.Series{Ink: screen.Faint, Points: zero})
	chart.Draw(box.Box(p.Y.Name + " minus the model, against " + p.X.Name))
	p.caption(box, s)
}

func (p *fitPicture) caption(box screen.Area, s *scene.Scene) {
	squares := 0.0
	for _, residual := range p.points(s, misfit) {
		squares += residual.Y * residual.Y
	}
	rms := math.Sqrt(squares / float64(len(p.rows)))
	box.Caption(screen.Muted.Text(wording.Count(len(p.rows), "point") + " · rms residual " + words.Number(rms, 3)))
}

// scatter plots points singly: as glyphs while they leave room in so many columns for a curve, and else as dots.
func scatter(name string, points []plot.Point, columns int) plot.Chart {
	series := plot.Series{Name: name, Ink: screen.Warn, Points: points, Scattered: true}
	var marks []plot.Mark
	if len(points) <= columns/2 {
		series.Glyph = "○"
		for _, point := range points {
			marks = append(marks, plot.Mark{Point: point, Span: series.Ink.Bold(series.Glyph)})
		}
	}
	return plot.Chart{Series: []plot.Series{series}, Marks: marks}
}

// heights returns the range of the points' vertical positions.
func heights(points []plot.Point) plot.Range {
	seen := plot.EmptyRange()
	for _, p := range points {
		seen = seen.With(p.Y)
	}
	return seen
}
