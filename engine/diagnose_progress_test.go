package engine

import (
	"slices"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine/internal/qp"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

// The solver is built not to zigzag, so these courses are drawn rather than solved.
func TestZigzagIsToldFromSteadyProgress(t *testing.T) {
	swing := func(k int) float64 { return float64(k%2) - 0.5 }
	for _, c := range []struct {
		name    string
		point   func(k int) []float64
		held    func(k int) bool
		summary string
	}{
		{"a straight walk", func(k int) []float64 { return []float64{float64(k), 2 * float64(k)} }, func(k int) bool { return k > 5 }, ""},
		{"a tremor on a long walk", func(k int) []float64 { return []float64{float64(k), swing(k) / 100} }, func(int) bool { return true }, ""},
		{"across a valley", func(k int) []float64 { return []float64{float64(k) / 100, swing(k)} }, func(int) bool { return false }, "across swings"},
		{"on and off a wall", func(k int) []float64 { return []float64{float64(k), 0} }, func(k int) bool { return k%3 == 0 }, "wall keeps entering"},
	} {
		t.Run(c.name, func(t *testing.T) {
			problem := Problem{
				Variables:   []Variable{{Name: "along"}, {Name: "across"}},
				Constraints: []Constraint{{Name: "wall", Func: slices.Max[[]float64], Limits: AtMost(1)}},
			}
			s, err := New(problem)
			testkit.NoError(t, err)
			var ahead course
			for k := range 13 {
				sides := make([]qp.Side, 3)
				if c.held(k) {
					sides[2] = qp.Upper
				}
				ahead.points, ahead.members = append(ahead.points, c.point(k)), append(ahead.members, sides)
			}
			e := examiner{Solver: s, outline: problem.Outline(), status: StatusIterationLimit}
			if e.findZigzag(ahead) != (c.summary != "") || c.summary != "" && !strings.Contains(e.findings[0].Summary, c.summary) {
				t.Errorf("got %+v, want %q", e.findings, c.summary)
			}
		})
	}
}

func TestLookingAheadShowsTheIterationsToCome(t *testing.T) {
	// A chain of Rosenbrock valleys takes an iteration or more for each link.
	problem := Problem{Variables: slices.Repeat([]Variable{{Start: -1}}, 30), Objective: func(x []float64) (sum float64) {
		for j := range len(x) - 1 {
			sum += 100*square(x[j+1]-x[j]*x[j]) + square(1-x[j])
		}
		return sum
	}}
	s, err := New(problem, MaxIterations.Set(30))
	testkit.NoError(t, err)
	for s.Step(t.Context()) {
	}
	e := examiner{Solver: s}
	e.takeCopy()
	ahead := e.lookAhead()
	testkit.Equal(t, len(ahead.points), 11)
	unit := s.unit(0)
	later, _ := New(problem, MaxIterations.Set(40))
	for later.Step(t.Context()) {
	}
	testkit.Equal(t, ahead.points[10][0], later.st.At.X[0]/unit)
}
