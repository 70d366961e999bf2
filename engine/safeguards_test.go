package engine_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

// safeguardCases has a problem for each safeguard that the plain method gets
// wrong, or is slow on. The safeguard's event has the case's first word as its name.
var safeguardCases = []struct {
	name, goal, variables string
	constraints           []string
	options               []engine.Option
	key                   engine.Key[bool] // turns it off
	status                engine.Status    // empty for a solution
	objective             float64          // of a solution
	says                  []string         // the result's message
}{
	{
		name: "newton past a tiny objective", key: engine.Verdicts, objective: 2e-12,
		goal: "min 1e-12*(u^2 + v^2)", variables: "u: start = 3; v: start = 9", constraints: []string{"floor: u + v >= 2"},
		options: []engine.Option{engine.Scaling.Set(false)},
	},
	{
		name: "scaling of a tiny constraint", key: engine.Scaling, objective: 2,
		goal: "min u^2 + v^2", variables: "u:; v:", constraints: []string{"floor: 1e-12*(u + v) >= 2e-12"},
	},
	{
		name: "scaling of a large variable", key: engine.Scaling, objective: 1,
		goal: "min 1 + (u/1e9 - 3)^2", variables: "u: start = 1e9", options: []engine.Option{engine.Verdicts.Set(false)},
	},
	{
		name: "nudge off an infinite slope", key: engine.Recovery, objective: 1,
		goal: "max 2*sqrt(u) - u", variables: "u: min = 0",
	},
	{
		name: "plateau where a constraint's gradient vanishes", key: engine.CurvatureCheck, options: []engine.Option{engine.Recovery.Set(false)},
		variables: "u:; v:", constraints: []string{"volume: u^2*v == 1"},
	},
	{
		name: "nudge downhill where the constraints show no way", key: engine.Recovery, objective: 2, options: []engine.Option{engine.CurvatureCheck.Set(false)},
		goal: "min (u - 1)^2 + (v - 1)^2", variables: "u:; v:", constraints: []string{"volume: u^2*v^2 == 16"},
	},
	{
		name: "retreat from a plateau", key: engine.Recovery, objective: math.Pow(math.Ln10, 0.25), options: []engine.Option{engine.CurvatureCheck.Set(false)},
		goal: "max u", variables: "u: max = 3", constraints: []string{"saturation: 1 - exp(-u^4) <= 0.9"},
	},
	{
		name: "restoration before a verdict", key: engine.Recovery, status: engine.StatusInfeasible,
		goal: "min u^2 + v^2", variables: "u:; v:", constraints: []string{"floor: u + v >= 0.1", "cap: u + v <= -0.1"},
	},
	{
		name: "restart from the Hessian when slow", key: engine.Recovery, objective: 1,
		goal: "min 1 + sum(i in 1..80, 1.25^i * x[i] * (x[i] - 2) + 1.25^i)", variables: "x: size = 80", options: []engine.Option{engine.MaxIterations.Set(100)},
	},
	{
		name: "differences of a higher order", key: engine.Recovery, objective: 1e-6,
		goal: "min 1e-6 + 1e8*(u - 2*v)^2 + (u + v - 3)^2", variables: "u: start = -1; v: start = 4",
		options: []engine.Option{engine.Differentiation.Set(engine.Forward)},
	},
	{
		name: "multiplier-fit at a degenerate solution", key: engine.Recovery, status: engine.StatusOptimal, objective: 100,
		goal: "min u^2 + (v - 10)^2", variables: "u: start = 1, min = 0; v: start = 1, min = 0; w: start = 1, min = 0; z: start = 1, min = 0",
		constraints: []string{"total: u + v + w == 20", "either: w*z == 0", "mix: 2*u + 4*v + z == 60", "order: v <= u"},
	},
	{
		name: "newton to a large variable that starts at zero", key: engine.Verdicts, objective: 1,
		goal: "min 1 + (u - 1)^2 + (u*v/1e8 - u)^2", variables: "u:; v:", options: []engine.Option{engine.Scaling.Set(false)},
	},
	{
		name: "rescaling of variables that a constraint makes large", key: engine.Scaling, objective: math.Sqrt(3e8), options: []engine.Option{engine.MaxIterations.Set(100)},
		goal: "min T", variables: "T: start = 1e4, min = 0; x: size = 7; v: size = 7; u: size = 6, min = -2, max = 1",
		constraints: []string{
			"move: x[2..7] == x[1..6] + T/6*(v[1..6] + v[2..7])/2", "push: v[2..7] == v[1..6] + T/6*u",
			"x0: x[1] == 0", "v0: v[1] == 0", "x1: x[7] == 1e8", "v1: v[7] == 0",
		},
	},
	{
		name: "kink at the minimum", key: engine.Recovery, status: engine.StatusAcceptable, objective: 1, says: []string{"kink"},
		goal: "min 1 + abs(v - 0.3*u) + (1 - u - v)^2", variables: "u: start = -1.2; v: start = 1",
	},
	{
		name: "gauss-newton along a curved valley", key: engine.Recovery, objective: 1, options: []engine.Option{engine.MaxIterations.Set(200)},
		goal: "min 1 + 1e10*(v - u^2)^2 + (1 - u)^2", variables: "u: start = -1.2; v: start = 1",
	},
	{
		name: "curvature off a saddle", key: engine.CurvatureCheck, objective: -1,
		goal: "min u^2 + v^4 - 2*v^2", variables: "u: start = 1; v:",
	},
	{
		name: "curvature off a minimum when maximising", key: engine.CurvatureCheck, objective: 9,
		goal: "max u^2 + v^2", variables: "u: start = 1; v:", constraints: []string{"ellipse: 9*u^2 + v^2 <= 9"},
	},
	{
		name: "curvature off a bound without a multiplier", key: engine.CurvatureCheck, objective: -4,
		goal: "min w - u^2", variables: "u: min = -2, max = 0; w: min = 0",
	},
	{
		name: "curvature past a direction that the bounds block", key: engine.CurvatureCheck, objective: -0.25,
		goal: "min w + u*v - z^2 + z^4", variables: "u: min = 0; v: min = 0; z:; w: min = 0",
	},
	{
		name: "curvature off many saddles at once", key: engine.CurvatureCheck, objective: 1,
		goal: "min w + sum(i in 1..60, (x[i]^2 - 1)^2)", variables: "x: size = 60; w: min = 1",
	},
	{
		name: "plateau where an exponential has died out", key: engine.CurvatureCheck, objective: 1,
		goal: "min 1 + (exp(2000*u) - 6)^2", variables: "u: start = 0.1",
	},
	{
		name: "plateau where all derivatives vanish", key: engine.CurvatureCheck, objective: 1,
		goal: "max u*v*w", variables: "u: min = 0; v: min = 0; w: min = 0", constraints: []string{"area: 2*(u*v + u*w + v*w) <= 6"},
	},
	{
		name: "verdict infeasible", key: engine.Verdicts, status: engine.StatusInfeasible, says: []string{"demand and supply"},
		goal: "min u", variables: "u:; v:", constraints: []string{"demand: u + v >= 90", "idle: u - v <= 1000", "supply: u + v <= 40"},
	},
	{
		name: "verdict unbounded", key: engine.Verdicts, status: engine.StatusUnbounded, says: []string{"Bound sales and stock,"},
		goal: "max sales - (price - 2)^2", variables: "sales:; price:; stock:", constraints: []string{"cover: sales <= stock"},
	},
}

func TestSafeguardsActAndCanBeSwitchedOff(t *testing.T) {
	for _, c := range safeguardCases {
		t.Run(c.name, func(t *testing.T) {
			problem, event := formulas(t, c.goal, c.variables, c.constraints...), strings.Fields(c.name)[0]
			right := func(r engine.Result) bool {
				return (r.Status == c.status || c.status == "" && r.Status.Solved()) && (!r.Status.Solved() || isClose(r.Objective, c.objective, 1e-3))
			}
			on, log := loggedOutcome(t, problem, c.options...)
			if !right(on) {
				t.Errorf("%s with the objective %g: %s", on.Status, on.Objective, on.Message)
			}
			testkit.Contains(t, on.Message, c.says...)
			if acts := log.safeguards(event); len(acts) == 0 || acts[0].Message == "" {
				t.Errorf("the event is missing from %v", eventsOfType[engine.Safeguard](log))
			}

			off, log := loggedOutcome(t, problem, append(slices.Clone(c.options), c.key.Set(false))...)
			if right(off) {
				t.Errorf("switched off, the solve is right too: %s with the objective %g", off.Status, off.Objective)
			}
			// The plain method has a restart of its own, from the identity.
			for _, act := range log.safeguards(event) {
				if !strings.Contains(act.Message, "identity") {
					t.Errorf("switched off, it still acts: %v", act)
				}
			}
		})
	}
}

func TestPlainMethodHasNoSafeguardButItsRestart(t *testing.T) {
	plain := []engine.Option{engine.Scaling.Set(false), engine.Recovery.Set(false), engine.CurvatureCheck.Set(false), engine.Verdicts.Set(false)}
	for _, c := range variedSolves(t) {
		r, log := loggedOutcome(t, c.problem, slices.Concat(c.options, plain, []engine.Option{engine.Hessian.Set(engine.QuasiNewton)})...)
		if all := eventsOfType[engine.Safeguard](log); len(all) != len(log.safeguards("restart")) {
			t.Errorf("%s: %v", c.name, all)
		}
		if r.Status == engine.StatusInfeasible || r.Status == engine.StatusUnbounded {
			t.Errorf("%s: the verdict %s", c.name, r.Status)
		}
	}
	wantAllClose(t, "the plain method's x", solutionOf(t, problem71(), plain...).X, solution71, 1e-4)
}

// An iteration's safeguards come just before its line, under its number.
func TestSafeguardsAreLoggedInTheirIteration(t *testing.T) {
	for _, c := range variedSolves(t) {
		_, log := loggedOutcome(t, c.problem, c.options...)
		next := 0
		for _, event := range log.events {
			switch e := event.(type) {
			case engine.Iteration:
				next++
			case engine.Safeguard:
				if e.Number != next || strings.Contains(e.Message, "%!") {
					t.Errorf("%s: before iteration %d comes %+v", c.name, next, e)
				}
			}
		}
	}
}

func TestTrueMinimaPassTheCurvatureCheck(t *testing.T) {
	for _, problem := range []engine.Problem{
		formulas(t, "min v^2 - u^2", "u: start = 0.5; v: start = 1", "held: u == 1"), // downward only across the constraint
		formulas(t, "min u - u^2 + v^2", "u: min = 0; v: start = 1"),                 // and only across the bound
		formulas(t, "min u*v", "u: min = 0; v: min = 0"),                             // and only out of the box
		formulas(t, "min (u - v)^2", "u: start = 1; v:"),                             // flat
	} {
		if r, log := loggedOutcome(t, problem); r.Status != engine.StatusOptimal || len(log.safeguards("curvature")) > 0 {
			t.Errorf("%s at %g, after %v", r.Status, r.X, eventsOfType[engine.Safeguard](log))
		}
	}
}

// A constraint and its own negation, moved apart, conflict wherever they are.
func TestPlantedConflictIsInfeasible(t *testing.T) {
	checkPlanted(t, func(d dice) *plantedProblem {
		p := plant(d, true)
		slope := d.vector(len(p.solution), 1)
		p.constraints = append(p.constraints, bowl{slope: slope}, bowl{slope: slope})
		p.limits = append(p.limits, engine.AtLeast(d.between(0.1, 3)), engine.AtMost(0))
		return p
	}, func(_ *disguise, r engine.Result) string {
		if r.Status != engine.StatusInfeasible {
			return fmt.Sprintf("%s (%s)", r.Status, r.Error)
		}
		return ""
	})
}
