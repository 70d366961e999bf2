package logging_test

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/logging"
)

var inf = math.Inf(1)

// sampleEvents is a made-up run that has every kind of event, with names for
// its two variables and two constraints.
func sampleEvents(x, y, equality, inequality string) []engine.Event {
	bound, equal, upper := engine.Ref{Bound: true, Side: engine.Lower}, engine.Ref{Side: engine.Equal}, engine.Ref{Index: 1, Side: engine.Upper}
	return []engine.Event{
		engine.Started{
			Problem: engine.Outline{
				Name:        "Tank " + x,
				Variables:   []engine.VariableOutline{{Name: x, Start: 2, Min: 0.5, Max: inf}, {Name: y, Start: 3, Min: -inf, Max: 40}},
				Constraints: []engine.ConstraintOutline{{Name: equality, Min: 330, Max: 330}, {Name: inequality, Min: -inf, Max: 2.5}},
			},
			Settings: []engine.Setting{{Name: "tolerance", Value: "1e-09"}},
			Warnings: []string{"tolerance 1e-09 is below 1.5e-08, which rounding seldom lets a solve reach"},
		},
		engine.Safeguard{Name: "scaling", Message: equality + " was scaled by 0.01"},
		engine.Iteration{Objective: 62.83185307179586, Violation: 292.3, Stationarity: 14.5, WorkingSet: 1, Step: engine.StepNone,
			Evaluations: engine.Evaluations{Objective: 1, Gradient: 1}},
		engine.Figures{Update: engine.UpdateNone, ObjectiveScale: 1, Threshold: 0.5, GradientCondition: 1, MatrixCondition: 1, Criterion: 10,
			Changes: []engine.Change{{Ref: equal, Entered: true, Cause: engine.CauseEquality}}},
		engine.Iteration{Number: 1, Objective: 271.0625, Violation: 0.82, Stationarity: 0.011, WorkingSet: 2, Step: engine.StepRegularised,
			Feasibility: true, StepLength: 0.25, Evaluations: engine.Evaluations{Objective: 4, Gradient: 2}},
		engine.Figures{
			Number: 1, Reason: engine.ReasonDependent, Released: 1, DirectionNorm: 7.254, PenaltyBefore: 292.3008881, Slope: -292.3, Armijo: 1e-4,
			Penalty: 0.8213377, Corrected: true, Cuts: 2, Undefined: 1, Update: engine.UpdatePantojaMayne, ObjectiveScale: 0.125, Threshold: 0.05,
			NegativeMultiplier: -0.00312, GradientCondition: 2.5e9, MatrixCondition: 41.7, Criterion: 11,
			Changes: []engine.Change{{Ref: bound, Entered: true, Cause: engine.CauseHit}, {Ref: upper, Cause: engine.CauseMultiplier}},
			Checks: []engine.Check{
				{Condition: engine.ConditionViolation, Value: 0.82, Limit: 5e-7}, {Condition: engine.ConditionMultipliers, Limit: 3.7e-11},
				{Condition: engine.ConditionStationarity, Value: 0.011, Limit: 1.8e-4}, {Condition: engine.ConditionCorrection, Value: 0.2, Limit: 8e-5},
			},
		},
		engine.Detail{
			Number: 1, X: []float64{0.5, 7.4912345678}, LagrangianGradient: []float64{0, -0.011}, BoundMultipliers: []float64{1.25e-7, 0},
			Values: []float64{329.18, 2.1}, Multipliers: []float64{0.534, 0},
			WorkingSet: []engine.Member{{Ref: equal, Residual: -0.82, Multiplier: 0.534, Weight: 1.2, Dependent: true}, {Ref: bound, Multiplier: 1.25e-7}},
			Trials: []engine.Trial{
				{StepLength: 1, Penalty: math.NaN(), Violation: math.NaN(), Outcome: engine.TrialUndefined},
				{StepLength: 0.5, Penalty: 301.5, Violation: 301.5, Outcome: engine.TrialTooHigh},
				{StepLength: 0.25, Penalty: 0.8213377, Violation: 0.82, Corrected: true, Outcome: engine.TrialAccepted},
			},
		},
		engine.Matrices{
			Number: 1, Gradients: []engine.Gradient{{Variables: []int{0, 1}, Values: []float64{23.53, 0.7854}}},
			Step: []float64{-1.5, 4.49}, Change: []float64{12.25, -3e-12}, Matrix: [][]float64{{8.125}, {-0.0625, 1.5}},
		},
		engine.OptionChanged{Number: 1, Setting: engine.Setting{Name: "max-iterations", Value: "2"}},
		engine.Iteration{Number: 2, Objective: 264.36, Stationarity: 3e-7, WorkingSet: 2, Step: engine.StepRegular, StepLength: 1,
			Evaluations: engine.Evaluations{Objective: 5, Gradient: 3}},
		engine.Finished{
			Result: engine.Result{
				Status: engine.StatusIterationLimit, Error: "TooManyIterations",
				Message:   "The limit of 2 iterations was reached while the solve was still making progress. Raise max-iterations, or start nearer to the solution.",
				Objective: 264.36, Violation: 0.5, Iterations: 2, Elapsed: 123456 * time.Nanosecond, Evaluations: engine.Evaluations{Objective: 5, Gradient: 3},
				X: []float64{0.5, 7.49}, BoundMultipliers: []float64{1.25e-7, math.Copysign(0, -1)},
				Values: []float64{330, 3}, Residuals: []float64{0, -0.5}, Multipliers: []float64{0.534, 0}, Binding: []bool{true, false},
			},
			Findings: []engine.Finding{{
				Kind: engine.FindingLimit, Summary: "The solve stopped before " + inequality + " held.", Evidence: []string{"it is violated by 0.5"},
				Advice: "Allow more iterations.", Limits: []engine.Ref{upper}, Variables: []int{1}, Remedy: []engine.Setting{{Name: "max-iterations", Value: "20"}},
			}},
		},
	}
}

func sampleRun() logging.Run {
	return logging.Run{Number: 1, Events: sampleEvents("radius", "高さ", "volume", "slender")}
}

// sampleSession has a run, a fork of it, and a run on a binary model.
func sampleSession() *logging.Session {
	first := sampleRun()
	return &logging.Session{
		Header: logging.Header{Source: &logging.Source{
			Format: "toml", Name: "tank.toml", Data: []byte("slender = \"h <= 2.5\"\r\n"), Overrides: []logging.Assignment{{Name: "n", Value: "3"}},
		}},
		Runs: []logging.Run{
			first,
			{Number: 2, Note: "penalty-bound 0.1", Fork: &logging.Fork{Run: 1, Iteration: 1}, Events: []engine.Event{
				engine.OptionChanged{Number: 1, Setting: engine.Setting{Name: "penalty-bound", Value: "0.1"}},
				engine.Iteration{Number: 2, Objective: 265, Violation: 1e-3, Stationarity: math.NaN(), Step: engine.StepRegular, StepLength: 1},
				engine.Iteration{Number: 3, Objective: 264.4, Violation: 1e-9, Stationarity: 1e-5, Step: engine.StepRegular, StepLength: 1},
			}},
			{Number: 3, Note: "reloaded", Events: first.Events[:3], Source: &logging.Source{
				Format: "nl", Name: "tank.nl", Data: []byte("b3\n\x00\xff\xfe"), Rows: []byte("volume\n"), Columns: []byte("r\xe9\n"),
			}},
		},
	}
}

func logOf(t testing.TB, session *logging.Session) string {
	t.Helper()
	var b strings.Builder
	writer := logging.NewWriter(&b, session.Source)
	for _, run := range session.Runs {
		testkit.NoError(t, writer.WriteRun(run))
	}
	return b.String()
}

func read(log string) (*logging.Session, error) {
	return logging.ReadSession(strings.NewReader(log), engine.LevelFinest)
}
