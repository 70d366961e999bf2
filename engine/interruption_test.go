package engine_test

import (
	"context"
	"fmt"
	"math"
	"testing"
	"testing/synctest"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

// The tests of time run on package synctest's clock, which only sleeping advances.

func slowed(p engine.Problem, each time.Duration) engine.Problem {
	return spiedOn(p, func([]float64) { time.Sleep(each) })
}

func TestMaxTimeStopsWithinOneEvaluation(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		problem := slowed(withoutGradients(problem71()), time.Second)
		whole := solutionOf(t, problem).Elapsed
		for limit := time.Second / 2; limit < whole-time.Second; limit += time.Second {
			log := &eventLog{level: engine.LevelConfig}
			r, err := engine.Solve(t.Context(), problem, engine.MaxTime.Set(limit), engine.Logger(log))
			wantFailure(t, r, err, engine.ErrTooMuchTime, engine.StatusTimeLimit)
			wantBestPoint(t, problem71(), r, log)
			if r.Elapsed < limit || r.Elapsed > limit+2*time.Second {
				t.Errorf("with max-time %v the solve took %v", limit, r.Elapsed)
			}
		}
		for _, none := range []time.Duration{0, -time.Second} {
			solutionOf(t, problem, engine.MaxTime.Set(none))
		}
	})
}

// The summary's diagnosis must not keep a user waiting who has asked to stop.
func TestLoggingDoesNotDelayAStop(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		began := time.Now()
		loggedOutcome(t, slowed(problem71(), time.Second), engine.MaxTime.Set(2500*time.Millisecond))
		if took := time.Since(began); took > 4*time.Second {
			t.Errorf("with max-time 2.5s and functions of 1s, Solve returned after %v", took)
		}
	})
}

func TestPausedTimeDoesNotCount(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		solver := solverFor(t, slowed(problem71(), time.Second), engine.MaxTime.Set(time.Hour))
		for time.Sleep(2 * time.Hour); solver.Step(t.Context()); {
			time.Sleep(2 * time.Hour)
		}
		r, err := solver.Result()
		testkit.NoError(t, err)
		testkit.Equal(t, r.Elapsed, time.Duration(r.Evaluations.Objective)*time.Second)
	})
}

func TestSolveGoesOnWhenGivenMoreTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for _, problem := range []engine.Problem{problem71(), withoutGradients(problem71())} {
			problem = slowed(problem, time.Second)
			whole := solutionOf(t, problem).Elapsed
			for limit := time.Second / 2; limit < whole; limit += time.Second {
				solver := solverFor(t, problem, engine.MaxTime.Set(limit))
				stepToEnd(t, solver)
				testkit.NoError(t, solver.Set(engine.MaxTime.Set(0)))
				r := stepToEnd(t, solver)
				testkit.Equal(t, r.Status, engine.StatusOptimal)
				wantAllClose(t, fmt.Sprintf("x, resumed after %v,", limit), r.X, solution71, 1e-4)
			}
		}
	})
}

func TestCancellationStopsWithinOneEvaluation(t *testing.T) {
	for _, kind := range []engine.Differences{engine.ExactGradients, engine.Forward, engine.Richardson} {
		whole := solutionOf(t, problem71(), engine.Differentiation.Set(kind)).Evaluations.Objective
		for last := range whole {
			ctx, cancel := context.WithCancel(t.Context())
			calls, log := 0, &eventLog{level: engine.LevelConfig}
			if last == 0 {
				cancel()
			}
			r, err := engine.Solve(ctx, spiedOn(problem71(), func([]float64) {
				if calls++; calls == last {
					cancel()
				}
			}), engine.Differentiation.Set(kind), engine.Logger(log))
			cancel()
			wantFailure(t, r, err, context.Canceled, engine.StatusInterrupted)
			wantBestPoint(t, problem71(), r, log)
			testkit.Equal(t, len(eventsOfType[engine.Finished](log)), 1)
			if r.Evaluations.Objective > last+1 {
				t.Fatalf("%s: cancelled in evaluation %d, the solve went on to %d", kind, last, r.Evaluations.Objective)
			}
		}
	}
}

func TestContextDeadlineIsAnInterruption(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), 2500*time.Millisecond)
		defer cancel()
		r, err := engine.Solve(ctx, slowed(problem71(), time.Second))
		wantFailure(t, r, err, context.DeadlineExceeded, engine.StatusInterrupted)
	})
}

func TestUnfinishedSolveClaimsNothing(t *testing.T) {
	solver := solverFor(t, problem71())
	for more := true; more; more = solver.Step(t.Context()) {
		if r, err := solver.Result(); err == nil || r.Status != engine.StatusInterrupted || len(r.X) != 4 {
			t.Fatalf("an unfinished solve gives %+v and the error %v", r, err)
		}
	}
}

func TestThreadsShareTheDifferences(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		problem := slowed(twentyVariables(), time.Millisecond)
		alone := solutionOf(t, problem)
		testkit.Equal(t, alone.Elapsed, time.Duration(alone.Evaluations.Objective)*time.Millisecond)
		for threads, least := range map[int]float64{2: 1.7, 4: 2.6} {
			shared := solutionOf(t, problem, engine.Threads.Set(threads))
			if gain := alone.Elapsed.Seconds() / shared.Elapsed.Seconds(); gain < least || gain > float64(threads) {
				t.Errorf("%d threads are %.2f times as fast as one, with %+v", threads, gain, shared.Evaluations)
			}
		}
	})
}

// twentyVariables is a smooth problem without gradients.
func twentyVariables() engine.Problem {
	return engine.Problem{
		Variables: make([]engine.Variable, 20),
		Objective: func(x []float64) (sum float64) {
			for j, v := range x {
				sum += math.Cosh(v-float64(j)/10) + v*x[(j+1)%len(x)]/4
			}
			return sum
		},
		Constraints: []engine.Constraint{{Limits: engine.AtMost(4), Func: func(x []float64) float64 { return floats.Dot(x, x) }}},
	}
}

func TestInterruptedCurvatureCheckIsNoSuccess(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	r, err := engine.Solve(ctx, watched(formulas(t, "min u^2 + v^4 - 2*v^2", "u:; v:"), func(order int, _ []float64) {
		if order == 2 {
			cancel()
		}
	}))
	wantFailure(t, r, err, context.Canceled, engine.StatusInterrupted)
}
