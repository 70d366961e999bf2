package engine_test

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

func lastFigures(log *eventLog) engine.Figures {
	all := eventsOfType[engine.Figures](log)
	return all[len(all)-1]
}

func unmetConditions(figures engine.Figures) (unmet []engine.Condition) {
	for _, check := range figures.Checks {
		if !(check.Value <= check.Limit) {
			unmet = append(unmet, check.Condition)
		}
	}
	return unmet
}

func TestMessageSaysWhatTheVerdictRestsOn(t *testing.T) {
	for _, c := range []struct {
		name    string
		problem engine.Problem
		status  engine.Status
		says    string
	}{
		{"a smooth minimum", formulas(t, "min exp(x) - 2*x + cosh(y - x)", "x; y"), engine.StatusOptimal, "A Newton step would gain"},
		{"gradients only", problem71(), engine.StatusOptimal, "A Newton step would gain"},
		{"a vertex", formulas(t, "max x + 2*y", "x: min = 0; y: min = 0", "a: x + y <= 4", "b: y - x <= 1"), engine.StatusOptimal, "leave no direction to move in"},
		{"equations", formulas(t, "", "x: start = 1; y", "a: x^3 + y == 9", "b: x - y == 1"), engine.StatusOptimal, "Each residual is small beside its constraint's terms"},
		{"many variables without a Hessian", coshValley(40), engine.StatusOptimal, "In the directions tested"},
		{"a kink", formulas(t, "min abs(x - 2) + 3*abs(y - x^2/3)", "x; y"), engine.StatusAcceptable, "lies at a kink of the objective"},
		{"a linear conflict", formulas(t, "min x^2 + y^2", "x; y", "a: x + y <= 1", "b: x + y >= 3"), engine.StatusInfeasible, "No feasible point exists"},
		{"a curved conflict", formulas(t, "min x", "x: start = 1", "a: x^2 + 1 <= 0"), engine.StatusInfeasible, "No feasible point lies near this one"},
		{"a ray", formulas(t, "max x + y", "x; y", "a: x - y == 1"), engine.StatusUnbounded, "at a feasible point"},
	} {
		t.Run(c.name, func(t *testing.T) {
			result, log := loggedOutcome(t, c.problem)
			testkit.Equal(t, result.Status, c.status)
			testkit.Contains(t, result.Message, c.says)
			wantChecksAgree(t, result, lastFigures(log))
		})
	}
}

// coshValley is a smooth and strictly convex function of n variables, with its gradient.
func coshValley(n int) engine.Problem {
	return engine.Problem{
		Variables: make([]engine.Variable, n),
		Objective: func(x []float64) (sum float64) {
			for j, v := range x {
				sum += math.Cosh(v - math.Sin(float64(j)))
			}
			return sum
		},
		Gradient: func(x, grad []float64) {
			for j, v := range x {
				grad[j] = math.Sinh(v - math.Sin(float64(j)))
			}
		},
	}
}

// wantChecksAgree compares the conditions that the explorer shows with the result. All are
// met at an optimum, and not all where the solve has claimed no solution.
func wantChecksAgree(t *testing.T, result engine.Result, last engine.Figures) {
	t.Helper()
	switch unmet := unmetConditions(last); {
	case result.Status == engine.StatusOptimal && (len(unmet) > 0 || last.Criterion != result.Termination):
		t.Errorf("optimal by criterion %d, but criterion %d is shown with %v unmet: %v", result.Termination, last.Criterion, unmet, last.Checks)
	case result.Status == engine.StatusInfeasible && !slices.Contains(unmet, engine.ConditionViolation) && !slices.Contains(unmet, engine.ConditionScaled):
		t.Errorf("infeasible, but the violation is shown as small enough: %v", last.Checks)
	case !result.Status.Solved() && len(unmet) == 0:
		t.Errorf("%s, but every condition is shown as met: %v", result.Status, last.Checks)
	}
}

func TestLastChecksAgreeWithTheResult(t *testing.T) {
	for _, c := range variedSolves(t) {
		t.Run(c.name, func(t *testing.T) {
			if result, log := loggedOutcome(t, c.problem, c.options...); claims(result.Status) {
				wantChecksAgree(t, result, lastFigures(log))
			}
		})
	}
}

func TestStatedGainIsWhatIsLeftToGain(t *testing.T) {
	stated := regexp.MustCompile(`would gain only ([-+.e0-9]*[0-9])`)
	compared := 0
	for start := 1; start <= 12; start++ {
		problem := formulas(t, "min exp(x) - x + cosh(y - x)", fmt.Sprintf("x: start = %v; y: start = -1", float64(start)/4))
		result := solutionOf(t, problem, engine.Tolerance.Set(1e-3))
		x, y := result.X[0], result.X[1]
		left := math.Expm1(x) - x + 2*math.Pow(math.Sinh((y-x)/2), 2) // above the minimum, without cancellation
		if found := stated.FindStringSubmatch(result.Message); found != nil && left > 1e-20 {
			gain, err := strconv.ParseFloat(found[1], 64)
			testkit.NoError(t, err)
			wantClose(t, "the gain stated to one digit", gain, left, 0.5)
			compared++
		}
	}
	if compared == 0 {
		t.Error("no message stated a gain")
	}
}

// The gradient of each of these is tiny, beside the objective or beside 1, far from any minimum.
func TestSmallSlopeIsNoMinimum(t *testing.T) {
	for _, derivatives := range []string{"exact", "gradients", "central"} {
		t.Run(derivatives, func(t *testing.T) {
			solve := func(goal, variable string) engine.Result {
				return solveThreeWays(t, formulas(t, goal, variable))[derivatives]
			}
			// 1/x falls for ever, but not below 0: it is not unbounded, nor solved short of that.
			if r := solve("min 1/x", "x: start = 1, min = 0.5"); claims(r.Status) && (!r.Status.Solved() || r.Objective > 1e-20) {
				t.Errorf("1/x is %s at %g: %s", r.Status, r.X, r.Message)
			}
			r := solve("min (x - 6e23)^2", "x: start = 1")
			if (derivatives != "central" || claims(r.Status)) && (!r.Status.Solved() || !isClose(r.X[0], 6e23, 1e-6)) {
				t.Errorf("(x - 6e23)^2 is %s at %g: %s", r.Status, r.X, r.Message)
			}
			if r := solve("min x^3", "x: start = 1"); r.Status != engine.StatusUnbounded {
				t.Errorf("x^3 is %s at %g: %s", r.Status, r.X, r.Message)
			}
		})
	}
}

func TestSolveContinuesBitForBitThroughEachSafeguard(t *testing.T) {
	const decay = "min sum(k in 1..12, (a*exp(-b*k) + c - 5*exp(-0.3*k) - 1 - 0.05*sin(7*k))^2)"
	for _, c := range []struct {
		name, safeguard string
		step            engine.StepKind
		problem         engine.Problem
	}{
		{"a fit", "gauss-newton", engine.StepRegular, formulas(t, decay, "a: start = 1; b: start = 1; c")},
		{"a fit on a bound", "gauss-newton", engine.StepRegular, formulas(t, decay, "a: start = 1; b: start = 0.1, max = 0.25; c")},
		{"a distant minimum", "newton", engine.StepNewton, formulas(t, "min (x - 1)^2 + 1e-20*(y - 1e7)^2 + 1e-3*exp(x)", "x; y: start = 1")},
		{"a kink", "kink", engine.StepKink, formulas(t, "min abs(x - 2) + 30*abs(y - x^2/3) + abs(z + x)", "x; y; z")},
	} {
		t.Run(c.name, func(t *testing.T) {
			want, wantLog := loggedOutcome(t, c.problem)
			taken := slices.ContainsFunc(eventsOfType[engine.Iteration](wantLog), func(it engine.Iteration) bool { return it.Step == c.step })
			if !want.Status.Solved() || !taken || len(wantLog.safeguards(c.safeguard)) == 0 {
				t.Fatalf("the solve is %s, and must pass through the safeguard %s and a %s step", want.Status, c.safeguard, c.step)
			}
			for way, successor := range map[string]func(*engine.Solver) *engine.Solver{
				"cloned": (*engine.Solver).Clone,
				"loaded": func(s *engine.Solver) *engine.Solver { return loadedFrom(t, savedText(t, s), c.problem) },
			} {
				log, solver := &eventLog{level: engine.LevelFinest}, solverFor(t, c.problem)
				for more := true; more; more = solver.Step(t.Context()) {
					solver = successor(solver)
					testkit.NoError(t, solver.Set(engine.Logger(log)))
				}
				wantSameBits(t, "the "+way+" solve's iterates", eventsOfType[engine.Detail](log), eventsOfType[engine.Detail](wantLog))
				wantSameBits(t, "the "+way+" solve's safeguards", eventsOfType[engine.Safeguard](log), eventsOfType[engine.Safeguard](wantLog))
				wantSameBits(t, "the "+way+" solve's result", stepToEnd(t, successor(solver)), want)
			}
		})
	}
}

// Along each axis only the quartic term shows, which is positive.
func TestSaddleBetweenTheAxesIsLeftWithoutDerivatives(t *testing.T) {
	r := solutionOf(t, formulas(t, "min x*y + x^4 + y^4", "x:; y:"), engine.Differentiation.Set(engine.Central))
	wantClose(t, "the objective", r.Objective, -0.125, 1e-6)
}

// The third equality is a combination of the others, but only to rounding.
func TestSaddleIsLeftDespiteARedundantEquality(t *testing.T) {
	problem := formulas(t, "min (a^2 + b^2 + c^2 + d^2)^2 - a^2 - b^2 - c^2 + 4*d^2", "a:; b:; c:; d:",
		"one: 0.05*a - 0.25*b + 0.35*c + 0.25*d == 0", "two: -0.45*a + 0.8500000000000001*b - 0.35000000000000003*c + 0.05*d == 0",
		"both: -0.165*a + 0.33499999999999996*b - 0.175*c - 0.020000000000000007*d == 0")
	if r := solutionOf(t, problem); r.Objective > -0.2 {
		t.Errorf("the objective is %g, though it falls to -0.25 along the constraints with d = 0", r.Objective)
	}
}

// Its slope is so small that criterion 10 holds everywhere, while Newton's steps run away.
func TestTinyUnboundedObjectiveIsUnbounded(t *testing.T) {
	problem := formulas(t, "max 1e-9*(x/2e10 + y/1.5e4)", "x: start = 4e8; y: start = -2e4", "order: x/6e8 - y/1.5e4 >= 1")
	testkit.Equal(t, outcomeOf(t, problem, engine.Differentiation.Set(engine.Central)).Status, engine.StatusUnbounded)
}
