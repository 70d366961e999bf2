package linesearch_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/minconnlp/minconnlp-tui/engine/internal/linesearch"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlptest"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

const escapeMargin = 1e-9

// surface holds the constraints of a line that are in the working set.
type surface struct{ *line }

func (s surface) Holds(i int) bool            { return s.At.WorkingSet[s.At.N+i] != nlp.Inactive }
func (s surface) Correct(x, change []float64) { s.line.Correct(x, change) }

// escape searches along the line's step, and checks that a point which it finds is lower.
func (l *line) escape(t *testing.T, length float64) bool {
	t.Helper()
	e := linesearch.Escape{At: &l.At, Merit: l.request.Merit, Surface: surface{l}, Direction: l.request.Direction.Step, Margin: escapeMargin}
	found := l.search.Escape(&e, length)
	if x := l.search.Point.X; found && !(l.At.Objective.Value(x) < l.At.F-escapeMargin) {
		t.Errorf("the point %v is not lower", x)
	}
	return found
}

func alongOneVariable(t *testing.T, f func(x float64) float64, constraints ...nlptest.Constraint) *line {
	objective := nlp.Function{Value: func(x []float64) float64 { return f(x[0]) }, Gradient: func(_, _ []float64) {}}
	l := newLine(t, nlptest.NewProblem([]float64{0}, objective, constraints...), []float64{1}, make([]float64, len(constraints))...)
	clear(l.At.WorkingSet)
	return l
}

func TestAnEscapeFindsAWellOfAnyWidth(t *testing.T) {
	for _, width := range []float64{1e-9, 1e-4, 1, 1e4, 1e9} {
		well := func(x float64) float64 { return math.Pow(x/width, 4) - nlp.Square(x/width) }
		bowl := func(x float64) float64 { return math.Pow(x/width, 4) }
		if !alongOneVariable(t, well).escape(t, 0.618) || alongOneVariable(t, bowl).escape(t, 0.618) {
			t.Errorf("a well and a bowl of width %g were not told apart", width)
		}
	}
}

func TestAnEscapeGoesOneWayAndToThePlateausEdge(t *testing.T) {
	for _, c := range []struct {
		name          string
		f             func(x float64) float64
		ahead, behind bool
	}{
		{"an inflection", func(x float64) float64 { return x * x * x }, false, true},
		{"a constant", func(float64) float64 { return 3 }, false, false},
		{"a fall within the margin", func(x float64) float64 { return -escapeMargin / 2 * math.Tanh(x) }, false, false},
		{"a dip between a plateau and a wall", func(x float64) float64 { return nlp.Square(math.Exp(x-100)-1) - 1 }, true, false},
		{"a fall before the domain ends", func(x float64) float64 { return math.Sqrt(1e-6 - x*x) }, true, true},
	} {
		t.Run(c.name, func(t *testing.T) {
			testkit.Equal(t, alongOneVariable(t, c.f).escape(t, 0.618), c.ahead)
			testkit.Equal(t, alongOneVariable(t, c.f).escape(t, -0.618), c.behind)
		})
	}
}

func TestAnEscapeKeepsToBoundsAndOtherConstraints(t *testing.T) {
	hill := func(x float64) float64 { return -x * x }
	for _, room := range []float64{0, 0.01} {
		bounded := alongOneVariable(t, hill)
		bounded.At.Upper[0] = room
		constrained := alongOneVariable(t, hill, nlptest.Constraint{Function: nlptest.Linear(1), Lower: -1, Upper: room})
		for _, l := range []*line{bounded, constrained} {
			if found := l.escape(t, 1); found != (room > 0) || found && l.search.Point.X[0] > room {
				t.Errorf("with room for %g, found is %t at %v", room, found, l.search.Point.X)
			}
		}
	}
}

// The height is level along a circle's tangent at the top and at the bottom. Only the
// circle itself shows which is which.
func TestAnEscapeFollowsACurvedConstraint(t *testing.T) {
	circle := nlptest.Constraint{Lower: 1, Upper: 1, Function: nlp.Function{
		Value:    func(x []float64) float64 { return floats.Dot(x, x) },
		Gradient: func(x, gradient []float64) { floats.ScaleTo(gradient, 2, x) },
	}}
	for _, y := range []float64{1, -1} {
		l := newLine(t, nlptest.NewProblem([]float64{0, y}, nlptest.Linear(0, 1), circle), []float64{1, 0}, 1)
		l.At.Multipliers[2] = y / 2
		if testkit.Equal(t, l.escape(t, 0.618), y > 0); y > 0 {
			nlptest.Close(t, "the radius", floats.Norm(l.search.Point.X, 2), 1, 1e-3)
		}
	}
}
