// Package nlptest states small problems for the tests of the engine's parts, and sets up
// what a part is given at a point of one.
package nlptest

import (
	"math"
	"strconv"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// Constraint is a function and its range.
type Constraint struct {
	nlp.Function
	Lower, Upper float64
}

// NewProblem returns a problem without bounds. Its variables are named x1, x2, … and its
// constraints c1, c2, ….
func NewProblem(start []float64, objective nlp.Function, constraints ...Constraint) *nlp.Problem {
	n, m := len(start), len(constraints)
	p := &nlp.Problem{N: n, M: m, Start: start, Scale: make([]float64, n), Objective: objective}
	p.RowStart, p.Columns = nlp.DensePattern(n, m)
	for range n {
		p.Lower, p.Upper = append(p.Lower, math.Inf(-1)), append(p.Upper, math.Inf(1))
	}
	for _, c := range constraints {
		p.Lower, p.Upper, p.Constraints = append(p.Lower, c.Lower), append(p.Upper, c.Upper), append(p.Constraints, c.Function)
	}
	p.Name = func(k int) string {
		if k < n {
			return "x" + strconv.Itoa(k+1)
		}
		return "c" + strconv.Itoa(k-n+1)
	}
	return p
}

// Fixture is an iterate with default options and all scales 1, so that no test of another
// part depends on how scales are chosen.
type Fixture struct {
	Options   nlp.Options
	Evaluator nlp.Evaluator
	Scaling   nlp.Scaling
	At        nlp.Iterate
}

// NewFixture returns one at the problem's start, which it has not evaluated.
func NewFixture(p *nlp.Problem) *Fixture {
	f, pool := &Fixture{Options: nlp.Defaults.Derived()}, new(dense.Pool)
	f.At = nlp.Iterate{Problem: p, Point: nlp.NewPoint(p, pool), Derivatives: nlp.NewDerivatives(p, pool), Duals: nlp.NewDuals(p, pool)}
	copy(f.At.X, p.Start)
	f.Scaling.Init(p, &f.Options, pool)
	for _, sizes := range [][]float64{f.Scaling.Variable, f.Scaling.LeastSize, f.Scaling.Row, f.Scaling.Terms} {
		nlp.Fill(sizes, 1)
	}
	f.Scaling.Objective = 1
	f.Evaluator.Init(p, &f.Options, f.Scaling.LeastSize)
	return f
}

// Evaluated returns a fixture with the values and derivatives at the problem's start.
func Evaluated(t testing.TB, p *nlp.Problem) *Fixture {
	t.Helper()
	f := NewFixture(p)
	f.MoveTo(t, p.Start)
	return f
}

// MoveTo evaluates and differentiates the problem at x, where it must be defined.
func (f *Fixture) MoveTo(t testing.TB, x []float64) {
	t.Helper()
	copy(f.At.X, x)
	if !f.Evaluator.Evaluate(&f.At.Point) || !f.Evaluator.Differentiate(&f.At.Point, &f.At.Derivatives) {
		t.Fatalf("the problem is undefined at %v", x)
	}
}

// Near fails unless each value is within tolerance·max(1, |want|) of the one wanted.
func Near(t testing.TB, what string, got, want []float64, tolerance float64) {
	t.Helper()
	near := len(got) == len(want)
	for k := 0; near && k < len(want); k++ {
		near = math.Abs(got[k]-want[k]) <= tolerance*max(1, math.Abs(want[k]))
	}
	if !near {
		t.Fatalf("%s: got %v, want %v within %g", what, got, want, tolerance)
	}
}

// Close is [Near] for one value.
func Close(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	Near(t, what, []float64{got}, []float64{want}, tolerance)
}
