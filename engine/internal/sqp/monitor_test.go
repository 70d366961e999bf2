package sqp

import (
	"math"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/kkt"
	"github.com/minconnlp/minconnlp-tui/engine/internal/linesearch"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlptest"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

// reached returns a monitor and what it sees of a solve that has come from the start to x.
func reached(t *testing.T, p *nlp.Problem, x ...float64) (*monitor, *situation) {
	f, pool := nlptest.Evaluated(t, p), new(dense.Pool)
	f.Scaling.Lowest, f.Scaling.Highest = f.At.F, f.At.F
	f.MoveTo(t, x)
	f.Scaling.Measure(&f.At)
	now := &situation{
		Candidate: kkt.Candidate{At: &f.At, Scaling: &f.Scaling, Direction: new(subproblem.Direction), Options: &f.Options, Evaluator: &f.Evaluator, Scratch: make([]float64, p.N)},
		merit:     linesearch.Merit{Problem: p, Scaling: &f.Scaling, Weights: make([]float64, p.M)},
		iteration: 1, step: &Step{Kind: Regular}, phase: new(Phase), hessian: new(HessianPlan),
		best: &Best{Point: nlp.NewPoint(p, pool), Duals: nlp.NewDuals(p, pool)},
	}
	now.Direction.Init(p, pool)
	now.measures = new(now.Measure())
	m := &monitor{progress: new(Progress), evaluator: &f.Evaluator, search: new(linesearch.Search)}
	m.progress.reset()
	m.search.Init(p, &f.Options, &f.Evaluator, nil, pool)
	return m, now
}

// parabola is the function slope·x + curvature·x²/2.
func parabola(slope, curvature float64) nlp.Function {
	return nlp.Function{
		Value:    func(x []float64) float64 { return x[0] * (slope + curvature*x[0]/2) },
		Gradient: func(x, gradient []float64) { gradient[0] = slope + curvature*x[0] },
	}
}

func TestOnlyAMinimumIsCertified(t *testing.T) {
	for _, c := range []struct {
		name      string
		objective nlp.Function
		criterion int
		status    nlp.Status // if the solve ends; else it jumps lower
	}{
		{"a minimum", parabola(-1, 1), 10, nlp.Optimal},
		{"a minimum at a stall", parabola(-1, 1), 12, nlp.Acceptable},
		{"a maximum", parabola(1, -1), 10, nlp.Running},
		{"a faint slope towards a distant minimum", parabola(-1e-9, 1e-12), 10, nlp.Running},
	} {
		t.Run(c.name, func(t *testing.T) {
			m, now := reached(t, nlptest.NewProblem([]float64{0}, c.objective), 1)
			d := m.certify(now, c.criterion, kkt.Strict(now.Options))
			testkit.Equal(t, d.outcome.Status, c.status)
			if c.status == nlp.Running && (d.action != jump || !(c.objective.Value(d.jump.To.X) < now.At.F)) {
				t.Errorf("the decision is no jump to a lower point: %+v", d)
			}
		})
	}
}

func TestHugeVariableIsUnboundedOnlyIfTheFallGoesOn(t *testing.T) {
	for curvature, unbounded := range map[float64]bool{0: true, 1e-24: false} {
		m, now := reached(t, nlptest.NewProblem([]float64{0}, parabola(-1, curvature)), 1e18)
		testkit.Equal(t, m.diverged(now), unbounded)
	}
}

// The constraint is slope·x + curvature·x²/2 ≥ 1, and the violation has stalled at x = 0.
func TestOnlyAMinimumOfTheViolationIsInfeasible(t *testing.T) {
	for _, c := range []struct {
		name                             string
		slope, curvature, leastViolation float64
		status                           nlp.Status
	}{
		{"a minimum", 0, -1, 1, nlp.Infeasible},
		{"a maximum", 0, 1, 1, nlp.Failed},
		{"a faint slope", 1e-6, 0, 1, nlp.Failed},
		{"a minimum after a feasible point", 0, -1, 0, nlp.Failed},
	} {
		t.Run(c.name, func(t *testing.T) {
			constraint := nlptest.Constraint{Function: parabola(c.slope, c.curvature), Lower: 1, Upper: math.Inf(1)}
			m, now := reached(t, nlptest.NewProblem([]float64{0}, nlptest.Linear(1), constraint), 0)
			now.Feasibility, now.merit.Feasibility, now.merit.Quadratic, now.best.Violation = true, true, 1, c.leastViolation
			now.At.Multipliers[1], now.At.WorkingSet[1] = 1, nlp.Lower
			now.Direction.Slacks, now.Direction.Elastic[0], now.Direction.Saturation = []int{0}, true, 1
			outcome := m.infeasible(now).outcome
			testkit.Equal(t, outcome.Status, c.status)
			testkit.Lacks(t, outcome.Message, "No feasible point exists")
		})
	}
}

func TestBestIsTheLeastViolatingAndThenTheLowestFeasible(t *testing.T) {
	p := nlptest.NewProblem([]float64{0}, nlptest.Linear(1), nlptest.Constraint{Function: nlptest.Linear(1), Lower: 2, Upper: 9})
	_, first := reached(t, p, 0)
	for _, c := range []struct{ x, best float64 }{{0, 0}, {1, 1}, {-5, 1}, {8, 8}, {1.9, 8}, {3, 3}, {4, 3}} {
		_, now := reached(t, p, c.x)
		first.best.consider(now)
		testkit.Equal(t, first.best.X[0], c.best)
	}
}

func TestStallIsARunOfStepsWithoutProgress(t *testing.T) {
	for _, c := range []struct {
		name                     string
		length, fall, errorShare float64 // of each step; the share is of the error before it
		stalls                   bool
	}{
		{"the merit falls", 1, 1e-3, 1, false},
		{"only the error falls", 1, 0, 0.5, false},
		{"the merit falls by its noise", 1, 1e-15, 1, true},
		{"the steps are tiny", 1e-6, 1e-3, 1, true},
		{"no step is found", 0, 0, 0.5, true},
	} {
		t.Run(c.name, func(t *testing.T) {
			m, now := reached(t, nlptest.NewProblem([]float64{0}, nlptest.Linear(1)), 1)
			now.step.Result = linesearch.Result{Length: c.length, Before: 1, After: 1 - c.fall, Noise: 1e-15}
			stalled := false
			for k := 0; k < 20 && !stalled; k++ {
				now.measures.Error *= c.errorShare
				stalled = m.progress.stalled(now)
			}
			testkit.Equal(t, stalled, c.stalls)
		})
	}
}

func TestDampingFollowsTheAgreementWithTheModel(t *testing.T) {
	predicted := &Step{Result: linesearch.Result{Length: 1, Before: 2, After: 1}, DirectionalDerivative: -2}
	cut := &Step{Result: linesearch.Result{Length: 0.1, Before: 2, After: 2 - 1e-6}, DirectionalDerivative: -2}
	g := GaussNewton{Active: true, Damping: 1, Squares: 2}
	if g.followStep(predicted); !(g.Damping < 1) {
		t.Errorf("a step that went as predicted leaves the damping at %g", g.Damping)
	}
	if g.followStep(cut); !(g.Damping > 0.1) || !g.Active {
		t.Errorf("one step that was cut leaves %+v", g)
	}
	for range mostPoor {
		g.followStep(cut)
	}
	testkit.Equal(t, g.Active, false)
}
