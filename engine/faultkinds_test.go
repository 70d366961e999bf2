package engine_test

import (
	"cmp"
	"fmt"
	"math"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

// faultKinds has a problem for each kind of fault that people report against
// SQP solvers. Every answer is a closed form.
var faultKinds = []struct {
	name, goal, variables string
	constraints           []string
	status                engine.Status // empty for a solution
	x                     []float64     // nil if there is a choice
	objective, tolerance  float64
}{
	{
		"cusp without multipliers", "min 3*u + (v - 1)^2", "u: start = 4; v: start = 2",
		[]string{"above: v - 1 <= (u - 2)^3", "below: v - 1 >= -(u - 2)^3"}, "", []float64{2, 1}, 6, 1e-2,
	},
	{
		"equality implied by two others", "min p^2 + q^2 + r^2 + s^2", "p: start = 5; q:; r:; s: start = -1",
		[]string{"inlet: p + q == 2", "outlet: r + s == 6", "overall: p + q + r + s == 8"}, "", []float64{1, 1, 3, 3}, 20, 1e-4,
	},
	{
		"curved equality stated twice", "max u*v", "u: start = 2; v: start = 0.5",
		[]string{"circle: u^2 + v^2 == 18", "radius: sqrt(u^2 + v^2) == sqrt(18)"}, "", []float64{3, 3}, 9, 1e-4,
	},
	{
		"first step to an equal value", "min (u - 0.5)^2 + v^2", "u:; v: start = 3", []string{"level: v == 3"}, "", []float64{0.5, 3}, 9, 1e-4,
	},
	{
		"fixed variables", "min (u - 2*v)^2 + sqrt(w) + u*v", "u:; v: min = 4, max = 4; w: min = 0, max = 0",
		[]string{"idle: v + w <= 4"}, "", []float64{6, 4, 0}, 28, 1e-4,
	},
	{
		// The mole fractions are in the ratio 1 : 1 : exp(-13).
		"trace species", "min a*log(a) + b*log(b) + c*(13 + log(c))", "a: start = 0.2, min = 1e-14; b: start = 0.3, min = 1e-14; c: start = 0.5, min = 1e-14",
		[]string{"moles: a + b + c == 1"}, "", []float64{0.5, 0.5, math.Exp(-13) / 2}, -math.Ln2, 1e-2,
	},
	{
		"huge constraint", "min u^2 + 4*v^2", "u: start = 7; v: start = 3", []string{"pascals: 7e13*u*v == 5.6e14"}, "", []float64{4, 2}, 32, 1e-4,
	},
	{
		"tiny constraint", "min u^2 + 4*v^2", "u: start = 7; v: start = 3", []string{"moles: 1e-13*u*v >= 8e-13"}, "", []float64{4, 2}, 32, 1e-4,
	},
	{
		"huge objective", "max 8e14*u*v", "u: start = 1, min = 0; v: start = 1, min = 0", []string{"fence: u + 2*v <= 12"}, "", []float64{6, 3}, 1.44e16, 1e-4,
	},
	{
		"tiny objective", "max 2e-15*u*v", "u: start = 1, min = 0; v: start = 1, min = 0", []string{"fence: u + 2*v <= 12"}, "", []float64{6, 3}, 3.6e-14, 1e-4,
	},
	{
		"ill-conditioned bowl", "min 2 + 1e8*(u - 2*v)^2 + 1e4*(v - w)^2 + (u + v + w - 8)^2", "u: start = -5; v: start = 1; w: start = 9",
		nil, "", []float64{4, 2, 2}, 2, 1e-3,
	},
	{
		"feasible, with costs in the millions", "min 9e6*wall + 4e9/pressure", "wall: start = 90, min = 0.1, max = 100; pressure: start = 20, min = 1, max = 1e4",
		[]string{"hoop: 2.5e7*wall >= 1e6*pressure"}, "", []float64{40 / (3 * math.Sqrt(10)), 1000 / (3 * math.Sqrt(10))}, 2.4e7 * math.Sqrt(10), 1e-3,
	},
	{
		"inconsistent linearisation", "min u + 4*v", "u: start = 0.05, min = 0, max = 5; v: start = 0.02, min = 0, max = 5",
		[]string{"area: u*v >= 4"}, "", []float64{4, 1}, 8, 1e-4,
	},
	{
		"linear conflict through a bound", "min u^2 + v + w", "u: max = 2; v: max = 3; w:",
		[]string{"order: u + v + w >= 9", "stock: w - u <= 1"}, engine.StatusInfeasible, nil, 0, 0,
	},
	{
		"curved conflict", "min v", "u: start = 3; v: start = 1",
		[]string{"near: u^2 + v^2 <= 1", "far: u + v >= 3"}, engine.StatusInfeasible, nil, 0, 0,
	},
	{
		"infinite slope at the start", "max 3*u^(1/3) + 12*v^(1/3)", "u: min = 0; v: min = 0", []string{"budget: u + v == 9"}, "", []float64{1, 8}, 27, 1e-3,
	},
	{
		"more equalities than variables", "min u - v", "u: start = 1; v: start = 2",
		[]string{"north: u^2 + (v - 8)^2 == 25", "home: u^2 + v^2 == 25", "east: (u - 15)^2 + (v - 9)^2 == 169"}, "", []float64{3, 4}, -1, 1e-4,
	},
	{
		"undefined in the line search", "min 30*u - 6*sqrt(u) + 1/v + 25*v + 0*log(v)", "u: start = 3; v: start = 4", nil, "", []float64{0.01, 0.2}, 9.7, 1e-3,
	},
	{
		"hertz and henries", "min f/1e9 + l/4e-9", "f: start = 5e7, min = 1e3; l: start = 2e-6, min = 1e-13",
		[]string{"reactance: f*l == 16"}, "", []float64{2e9, 8e-9}, 4, 1e-3,
	},
	{
		"power at a bound", "min (2 - u)^2.5 - u + (v - 1)^1.5 + v", "u: max = 2; v: start = 4, min = 1", nil, "", []float64{2, 1}, -1, 1e-4,
	},
	{
		"start at a saddle", "min u*v + (u^4 + v^4)/4", "u:; v:", nil, "", nil, -0.5, 1e-4,
	},
	{
		"start at a maximum along a constraint", "min v", "u:; v: start = 2", []string{"ring: u^2 + v^2 == 4"}, "", []float64{0, -2}, -2, 1e-3,
	},
	{
		"start beside a maximum", "min exp(-u^2) + u^2/exp(4)", "u: start = 1e-5", nil, "", []float64{2}, 5 / math.Exp(4), 1e-3,
	},
	{
		"start outside the bounds", "min u*log(u) + sqrt(9 - v) + v^2", "u: start = -3, min = 0.5; v: start = 40, min = 5, max = 8", nil, "", []float64{0.5, 5}, 27 - math.Ln2/2, 1e-4,
	},
	{
		"steep start", "min cosh(2*u - 1) + (v - u)^2 + u^12/1e12", "u: start = 18; v:", nil, "", []float64{0.5, 0.5}, 1, 1e-3,
	},
	{
		"unbounded with a fading slope", "max sqrt(u) - cosh(v)", "u: start = 2, min = 1; v: start = 1", nil, engine.StatusUnbounded, nil, 0, 0,
	},
	{
		"bounded with a fading slope", "max log(u) - cosh(v)", "u: start = 2, min = 1; v: start = 1", []string{"cap: u <= 1e12"}, "", []float64{1e12, 0}, 12*math.Ln10 - 1, 1e-3,
	},
	{
		"unbounded ray", "max u + v - w", "u: min = 0; v: min = 0; w: min = 0", []string{"mix: u == 2*w", "cap: v <= w + 5"}, engine.StatusUnbounded, nil, 0, 0,
	},
	{
		"undefined at the start", "min u^2", "u: start = 5", []string{"angle: asin(u) >= 0.5"}, engine.StatusEvaluationError, nil, 0, 0,
	},
	{
		"vanishing constraint gradient", "min u^2 + 4*v^2", "u:; v:", []string{"area: u*v == 8"}, "", nil, 32, 1e-4,
	},
	{
		"large variable from zero", "min (u - 1)^2 + (v/1e8 - 1)^2", "u: start = 1; v:", []string{"cap: u + v/1e8 <= 1.001"}, "", []float64{0.5005, 0.5005e8}, 0.4990005, 1e-3,
	},
}

func TestKindsOfFault(t *testing.T) {
	for _, c := range faultKinds {
		for _, hessian := range []engine.HessianSource{engine.QuasiNewton, engine.ExactHessian} {
			t.Run(c.name+"/"+string(hessian), func(t *testing.T) {
				r := outcomeOf(t, formulas(t, c.goal, c.variables, c.constraints...), engine.Hessian.Set(hessian))
				if want := cmp.Or(c.status, engine.StatusOptimal); r.Status != want && (c.status != "" || !r.Status.Solved()) {
					t.Fatalf("%s at %g, want %s: %s", r.Status, r.X, want, r.Message)
				}
				if c.status == "" {
					wantClose(t, "the objective", r.Objective, c.objective, c.tolerance)
				}
				if c.x != nil {
					wantAllClose(t, "x", r.X, c.x, c.tolerance)
				}
			})
		}
	}
}

// In a valley too narrow for the method, the solve may fail but must not succeed
// short of the bottom.
func TestNarrowValleyIsNoSolution(t *testing.T) {
	for _, valley := range []string{"(v - u^2)^2", "(v - 0.3*u)^2"} {
		for _, option := range []engine.Setting{engine.Recovery.Set(true), engine.Recovery.Set(false), engine.Differentiation.Set(engine.Forward)} {
			for exponent := 10; exponent <= 22; exponent += 4 {
				goal := fmt.Sprintf("min 1e%d*%s + (1 - u)^2", exponent, valley)
				if r := outcomeOf(t, formulas(t, goal, "u: start = -1.2; v: start = 1"), option); r.Status.Solved() && r.Objective > 1e-2 {
					t.Errorf("%s with %v: %s with the objective %.3g, where the least is 0", goal, option, r.Status, r.Objective)
				}
			}
		}
	}
}

// Two lines that are nearly parallel still meet.
func TestDistantFeasiblePointIsNoConflict(t *testing.T) {
	for _, angle := range []string{"1e-4", "1e-6", "1e-8", "1e-10"} {
		r := outcomeOf(t, formulas(t, "min u^2 + v^2", "u:; v:", "one: u + v == 1", "other: u + v + "+angle+"*v == 2"))
		testkit.Lacks(t, r.Message, "No feasible point exists")
	}
}

func TestDistantLimitIsNotUnbounded(t *testing.T) {
	for _, c := range []struct {
		problem engine.Problem
		want    float64
	}{
		{formulas(t, "max exp(u)", "u: min = 0, max = 500"), 500},
		{formulas(t, "max u", "u: start = 1", "cap: 2*u <= 1e18"), 5e17},
	} {
		wantClose(t, "u", solutionOf(t, c.problem).X[0], c.want, 1e-9)
	}
}

func TestEndlessFallTowardsABoundIsNoSolution(t *testing.T) {
	if r := outcomeOf(t, formulas(t, "min log(u)", "u: start = 2, min = 0")); r.Status.Solved() {
		t.Errorf("%s at %g", r.Status, r.X[0])
	}
}

// The start's 1e-10 is noise, and says nothing of the variable's size.
func TestTinyStartIsNoTinyScale(t *testing.T) {
	r := solutionOf(t, formulas(t, "min (u - 2)^2 + (v - 1e-10)^2", "u:; v: start = 1e-10; w:", "tie: v - w*u == 0", "lead: w >= u^3/8"))
	if r.Iterations > 20 {
		t.Errorf("it took %d iterations", r.Iterations)
	}
}
