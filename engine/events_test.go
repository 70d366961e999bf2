package engine_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"log/slog"
	"maps"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

func TestEachLevelAddsItsRecords(t *testing.T) {
	kinds := []string{"iteration", "figures", "detail", "matrices"}
	for k, level := range []slog.Level{engine.LevelConfig, engine.LevelFine, engine.LevelFiner, engine.LevelFinest} {
		log := &eventLog{level: level}
		r := solutionOf(t, problem71(), engine.Logger(log))
		var got []string
		for _, event := range log.events {
			if event.Level() < level {
				t.Errorf("level %v has a record of kind %s", level, event.Kind())
			}
			if event.Kind() != "safeguard" {
				got = append(got, event.Kind())
			}
		}
		want := slices.Concat([]string{"started"}, slices.Repeat(kinds[:k+1], r.Iterations+1), []string{"finished"})
		testkit.Equal(t, fmt.Sprint(got), fmt.Sprint(want))
		testkit.Equal(t, len(log.safeguards("scaling")) > 0, level <= engine.LevelFine)
		testkit.Equal(t, fmt.Sprint(eventsOfType[engine.Started](log)[0].Problem), fmt.Sprint(problem71().Outline()))
		wantSameBits(t, "the summary", eventsOfType[engine.Finished](log)[0].Result, r)
	}
}

func TestLevelMayChangeInMidSolve(t *testing.T) {
	log := &eventLog{level: slog.LevelError}
	solver := solverFor(t, problem71(), engine.Logger(log))
	solver.Step(t.Context())
	testkit.Equal(t, len(log.events), 0)
	log.level = engine.LevelFiner
	solver.Step(t.Context())
	if details := eventsOfType[engine.Detail](log); len(details) != 1 || details[0].Number != 1 || len(details[0].Trials) == 0 {
		t.Errorf("got %+v", details)
	}
}

// loggedIteration is all that FINEST says of one iteration.
type loggedIteration struct {
	line     engine.Iteration
	figures  engine.Figures
	detail   engine.Detail
	matrices engine.Matrices
}

// eachLoggedIteration calls check with every iteration after the start, and the
// one before it, of planted problems that are minimised and maximised.
func eachLoggedIteration(t *testing.T, check func(t *testing.T, p engine.Problem, before, now loggedIteration)) {
	for seed := range 40 {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			d := newDice(seed)
			g := undisguised(plant(d, seed%2 == 0))
			g.objectiveFactor = d.sign()
			_, log := loggedOutcome(t, g.withGradients())
			var before loggedIteration
			figures, details, matrices := eventsOfType[engine.Figures](log), eventsOfType[engine.Detail](log), eventsOfType[engine.Matrices](log)
			for k, line := range eventsOfType[engine.Iteration](log) {
				now := loggedIteration{line, figures[k], details[k], matrices[k]}
				testkit.Equal(t, [4]int{line.Number, now.figures.Number, now.detail.Number, now.matrices.Number}, [4]int{k, k, k, k})
				if k > 0 {
					check(t, g.withGradients(), before, now)
				}
				if before = now; t.Failed() {
					t.Fatalf("in iteration %d: %+v", k, now)
				}
			}
		})
	}
}

func TestLoggedPointIsTrue(t *testing.T) {
	eachLoggedIteration(t, func(t *testing.T, p engine.Problem, _, now loggedIteration) {
		d := now.detail
		truth := kktErrorsOf(p, engine.Result{X: d.X, Multipliers: d.Multipliers, BoundMultipliers: d.BoundMultipliers})
		testkit.Equal(t, truth.outside, 0)
		testkit.Equal(t, now.line.Objective, p.Objective(d.X))
		wantClose(t, "the violation", now.line.Violation, truth.violation, 1e-12)
		wantClose(t, "the error of ‖∇L‖", now.line.Stationarity/truth.slope-truth.stationarity, 0, 1e-9*(1+truth.stationarity))
		wantClose(t, "the norm of the logged ∇L", floats.Norm(d.LagrangianGradient, 2), now.line.Stationarity, 1e-9)
		for i, c := range p.Constraints {
			testkit.Equal(t, d.Values[i], c.Func(d.X))
		}
	})
}

func TestLoggedWorkingSetIsTrue(t *testing.T) {
	eachLoggedIteration(t, func(t *testing.T, p engine.Problem, before, now loggedIteration) {
		members := map[engine.Ref]bool{}
		for _, m := range before.detail.WorkingSet {
			members[m.Ref] = true
		}
		for _, change := range now.figures.Changes {
			testkit.Equal(t, members[change.Ref], !change.Entered)
			testkit.Equal(t, change.Entered, change.Cause != engine.CauseFar && change.Cause != engine.CauseMultiplier)
			members[change.Ref] = change.Entered
		}
		maps.DeleteFunc(members, func(_ engine.Ref, in bool) bool { return !in })
		testkit.Equal(t, len(now.detail.WorkingSet), len(members))
		testkit.Equal(t, now.line.WorkingSet, len(members))

		negative, gradients := 0.0, now.matrices.Gradients
		for _, m := range now.detail.WorkingSet {
			testkit.Equal(t, members[m.Ref], true)
			negative = min(negative, checkMember(t, p, now, m))
			if !m.Ref.Bound {
				want := make([]float64, len(now.detail.X))
				p.Constraints[m.Ref.Index].Gradient(now.detail.X, want)
				testkit.Equal(t, gradients[0].Constraint, m.Ref.Index)
				wantAllClose(t, "a member's gradient", gradients[0].Values, want, 0)
				gradients = gradients[1:]
			}
		}
		testkit.Equal(t, len(gradients), 0)
		testkit.Equal(t, now.figures.NegativeMultiplier, negative)
	})
}

// checkMember returns an inequality's multiplier, signed so that positive is right.
func checkMember(t *testing.T, p engine.Problem, now loggedIteration, m engine.Member) float64 {
	var limits engine.Limits
	values, multipliers := now.detail.X, now.detail.BoundMultipliers
	if k := m.Ref.Index; m.Ref.Bound {
		limits = p.Variables[k].Bounds
	} else {
		values, multipliers, limits = now.detail.Values, now.detail.Multipliers, p.Constraints[k].Limits
		if least := now.figures.ObjectiveScale * math.Abs(m.Multiplier); m.Weight < least*(1-1e-9) {
			t.Errorf("the weight of %+v is below its scaled multiplier %g", m, least)
		}
	}
	testkit.Equal(t, m.Multiplier, multipliers[m.Ref.Index])
	residual, sign := values[m.Ref.Index]-limits.Min(), map[engine.Side]float64{engine.Lower: 1, engine.Upper: -1}[m.Ref.Side]
	if m.Ref.Side == engine.Upper {
		residual = limits.Max() - values[m.Ref.Index]
	}
	testkit.Equal(t, m.Residual, residual)
	if p.Maximize {
		sign = -sign
	}
	return sign * m.Multiplier
}

func TestLoggedLineSearchIsArmijos(t *testing.T) {
	eachLoggedIteration(t, func(t *testing.T, _ engine.Problem, before, now loggedIteration) {
		f, line := now.figures, now.line
		testkit.Equal(t, line.Step == engine.StepRegularised, f.Reason != "")
		if line.Step != engine.StepRegular && line.Step != engine.StepRegularised || line.StepLength == 0 {
			return
		}
		noise := 1e-11 * (1 + math.Abs(f.PenaltyBefore))
		if !(f.DirectionNorm > 0 && f.Slope <= noise && f.Penalty <= f.PenaltyBefore+f.Armijo*line.StepLength*f.Slope+noise) {
			t.Error("the step is no Armijo step")
		}
		if !(f.ObjectiveScale > 0 && f.GradientCondition >= 1 && f.MatrixCondition >= 1) {
			t.Error("a scale or a condition estimate is out of range")
		}
		accepted := slices.DeleteFunc(slices.Clone(now.detail.Trials), func(trial engine.Trial) bool { return trial.Outcome != engine.TrialAccepted })
		if len(accepted) != 1 || accepted[0].StepLength != line.StepLength || accepted[0].Penalty != f.Penalty || accepted[0].Corrected != f.Corrected {
			t.Errorf("the accepted trials are %+v", accepted)
		}
		if trials := len(now.detail.Trials); trials <= f.Cuts || trials > line.Evaluations.Objective-before.line.Evaluations.Objective {
			t.Errorf("%d trials do not fit the cuts and the evaluations", trials)
		}
	})
}

func symmetricOf(m engine.Matrices) *mat.SymDense {
	b := mat.NewSymDense(len(m.Matrix), nil)
	for i, row := range m.Matrix {
		for j, v := range row {
			b.SetSym(i, j, v)
		}
	}
	return b
}

func wantPositiveDefinite(t *testing.T, m engine.Matrices) {
	t.Helper()
	b := symmetricOf(m)
	for i := range m.Matrix {
		b.SetSym(i, i, b.At(i, i)*(1+1e-13)) // RᵀR is rounded, and R may be ill-conditioned
	}
	if !new(mat.Cholesky).Factorize(b) {
		t.Errorf("the matrix of iteration %d is not positive definite: %v", m.Number, m.Matrix)
	}
}

func TestLoggedUpdateMeetsTheSecantEquation(t *testing.T) {
	seen := map[engine.UpdateKind]int{}
	eachLoggedIteration(t, func(t *testing.T, _ engine.Problem, before, now loggedIteration) {
		m, kind := now.matrices, now.figures.Update
		wantPositiveDefinite(t, m)
		if seen[kind]++; kind == engine.UpdateNone || kind == engine.UpdateRestart {
			return
		}
		n := len(now.detail.X)
		wantAllClose(t, "the step", m.Step, floats.SubTo(make([]float64, n), now.detail.X, before.detail.X), 0)
		var product mat.VecDense
		product.MulVec(symmetricOf(m), mat.NewVecDense(n, m.Step))
		wantClose(t, "‖Bp - y‖ / ‖y‖", floats.Distance(product.RawVector().Data, m.Change, 2)/floats.Norm(m.Change, 2), 0, 1e-6)
	})
	if seen[engine.UpdateBFGS] == 0 || seen[engine.UpdatePantojaMayne] == 0 || seen[engine.UpdateDamped] == 0 {
		t.Errorf("some kind of update was never made: %v", seen)
	}
}

// Along the circle the full step raises both the objective and the violation.
func TestSecondOrderCorrectionKeepsFullSteps(t *testing.T) {
	r, log := loggedOutcome(t, formulas(t, "min 10*(x^2 + y^2 - 1) - x", "x: start = 0.96; y: start = 0.28", "circle: x^2 + y^2 == 1"),
		engine.Hessian.Set(engine.ExactHessian))
	wantAllClose(t, "x", r.X, []float64{1, 0}, 1e-3)
	figures := eventsOfType[engine.Figures](log)
	if !slices.ContainsFunc(figures, func(f engine.Figures) bool { return f.Corrected }) || figures[r.Iterations].Cuts > 0 {
		t.Errorf("got %+v", figures)
	}
}

func TestStandardHandlersSeeTheFields(t *testing.T) {
	var text bytes.Buffer
	r := solutionOf(t, problem71(), engine.Logger(slog.NewTextHandler(&text, &slog.HandlerOptions{Level: engine.LevelFinest})))
	testkit.Contains(t, text.String(), "msg=iteration number=0 objective=16 violation=12 ", "[name=d start=1 min=1 max=5 scale=0]]", "outcome=accepted]",
		"matrix=", fmt.Sprint("result.objective=", r.Objective))

	text.Reset()
	solutionOf(t, problem71(), engine.Logger(slog.NewJSONHandler(&text, &slog.HandlerOptions{Level: engine.LevelFinest})))
	for line := range bytes.Lines(text.Bytes()) {
		if !json.Valid(line) || bytes.Contains(line, []byte(`"!`)) { // as in "!ERROR"
			t.Errorf("the JSON handler wrote %s", line)
		}
	}
}
