package engine_test

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

const machineEpsilon = 0x1p-52

func optionsWith(t *testing.T, settings ...engine.Setting) engine.Options {
	t.Helper()
	options, err := engine.Options{}.With(settings...)
	testkit.NoError(t, err)
	return options
}

func TestDefaults(t *testing.T) {
	defaults := solverFor(t, problem71()).Options()
	for _, c := range []struct {
		key  engine.Key[float64]
		want float64
	}{
		{engine.Tolerance, 1e-5}, {engine.ViolationBound, 5e-7}, {engine.MultiplierError, math.Cbrt(machineEpsilon * machineEpsilon)},
		{engine.BindingThreshold, 0.5}, {engine.PenaltyBound, 1}, {engine.ScalingBound, 1e4},
		{engine.FunctionPrecision, machineEpsilon}, {engine.GradientPrecision, machineEpsilon}, {engine.BoundViolation, 1},
	} {
		wantClose(t, c.key.Set(1).Name, c.key.Get(defaults), c.want, 1e-12)
	}
	testkit.Equal(t, engine.Differentiation.Get(defaults), engine.ExactGradients)
	testkit.Equal(t, engine.Hessian.Get(defaults), engine.QuasiNewton)
	testkit.Equal(t, engine.MaxIterations.Get(defaults), 200)
	testkit.Equal(t, engine.MaxTime.Get(defaults), 0)
	testkit.Equal(t, engine.Threads.Get(defaults), 1)
	for _, key := range []engine.Key[bool]{engine.Scaling, engine.Recovery, engine.CurvatureCheck, engine.Verdicts} {
		testkit.Equal(t, key.Get(defaults), true)
	}
	testkit.Equal(t, len(defaults.Settings())+len(defaults.Warnings()), 0)
}

func TestOptionTableAgreesWithTheDefaults(t *testing.T) {
	for _, info := range engine.OptionTable() {
		text := engine.Options{}.Text(info.Name)
		if info.Meaning == "" || info.Default == "" || info.Choices != nil && !slices.Contains(info.Choices, text) {
			t.Errorf("%+v does not describe an option whose value is %q", info, text)
		}
		if stated, err := strconv.ParseFloat(info.Default, 64); err == nil {
			actual, _ := strconv.ParseFloat(text, 64)
			wantClose(t, "the stated default of "+info.Name, stated, actual, 0.02)
		}
		for _, value := range append(info.Choices, text) {
			testkit.Equal(t, optionsWith(t, engine.Setting{Name: info.Name, Value: value}).Text(info.Name), value)
		}
	}
}

func TestDerivedDefaultsFollowTheirSources(t *testing.T) {
	d := newDice(1)
	for range 200 {
		tau0, smallw, epsdif := d.magnitude(), 1e-8*d.magnitude(), 1e-8*d.magnitude()
		settings := []engine.Setting{engine.PenaltyBound.Set(tau0), engine.MultiplierError.Set(smallw), engine.GradientPrecision.Set(epsdif)}
		del0 := tau0 / 2
		if d.IntN(2) == 0 {
			del0 = d.magnitude()
			settings = slices.Insert(settings, d.IntN(4), engine.BindingThreshold.Set(del0))
		}
		options := optionsWith(t, settings...)
		testkit.Equal(t, engine.BindingThreshold.Get(options), del0)
		testkit.Equal(t, engine.ViolationBound.Get(options), min(del0/10, max(epsdif, min(del0/10, max(1e-6*del0, smallw)))))
	}
}

func TestSetValueStopsFollowingUntilItIsDefaultAgain(t *testing.T) {
	solver := solverFor(t, problem71(), engine.ViolationBound.Set(1e-9))
	testkit.NoError(t, solver.Set(engine.PenaltyBound.Set(100)))
	testkit.Equal(t, engine.BindingThreshold.Get(solver.Options()), 50)
	testkit.Equal(t, engine.ViolationBound.Get(solver.Options()), 1e-9)
	testkit.NoError(t, solver.Set(engine.Setting{Name: "violation-bound", Value: "default"}))
	wantClose(t, "violation-bound", engine.ViolationBound.Get(solver.Options()), 5e-5, 1e-12)
}

func TestBadValuesAreRefusedByName(t *testing.T) {
	for _, info := range engine.OptionTable() {
		values := []string{"", "NaN", "plenty"}
		switch {
		case info.Name == "max-iterations" || info.Name == "threads":
			values = append(values, "0", "-1", "2.5", "Inf")
		case info.Choices != nil:
			values = append(values, "-1", "7")
		case info.Name != "max-time":
			values = append(values, "0", "-0", "-1e-3", "Inf", "1e999")
		}
		for _, value := range values {
			result, err := engine.Solve(t.Context(), problem71(), engine.Setting{Name: info.Name, Value: value})
			testkit.ErrorContains(t, err, info.Name, strconv.Quote(value))
			testkit.Equal(t, result.Status, "")
		}
	}
	_, err := engine.New(problem71(), engine.Setting{Name: "speed", Value: "1"})
	testkit.ErrorContains(t, err, `"speed"`)
	_, err = engine.New(problem71(), engine.Tolerance.Set(math.NaN()))
	testkit.ErrorContains(t, err, "tolerance")
	_, err = engine.New(problem71(), engine.Hessian.Set(engine.ExactHessian))
	testkit.ErrorContains(t, err, "hessian", "second derivatives")
}

func TestRefusedSettingChangesNothing(t *testing.T) {
	solver := solverFor(t, problem71(), engine.Tolerance.Set(1e-6))
	testkit.ErrorContains(t, solver.Set(engine.Tolerance.Set(1e-3), engine.Threads.Set(0)), "threads")
	testkit.ErrorContains(t, solver.Set(engine.Tolerance.Set(1e-3), engine.Hessian.Set(engine.ExactHessian)), "hessian")
	testkit.Equal(t, engine.Tolerance.Get(solver.Options()), 1e-6)
}

func TestSpellingsOfSettings(t *testing.T) {
	for _, c := range [][3]string{
		{"MAX_ITERATIONS", "1e3", "1000"}, {" tolerance ", " 1E-7 ", "1e-07"}, {"recovery", "False", "off"},
		{"differentiation", "1", "forward"}, {"differentiation", "2", "central"}, {"differentiation", "3", "richardson"},
		{"max-time", "90", "1m30s"}, {"max-time", "250ms", "250ms"}, {"max-time", "0", "none"}, {"max-time", "-3s", "none"},
	} {
		testkit.Equal(t, optionsWith(t, engine.Setting{Name: c[0], Value: c[1]}).Text(c[0]), c[2])
	}
}

func TestLaterOptionsWin(t *testing.T) {
	file := optionsWith(t, engine.Tolerance.Set(1e-3), engine.MaxIterations.Set(7))
	options := solverFor(t, problem71(), engine.Threads.Set(2), engine.MaxIterations.Set(5), file, engine.Tolerance.Set(1e-7)).Options()
	want := []engine.Setting{engine.Tolerance.Set(1e-7), engine.MaxIterations.Set(7), engine.Threads.Set(2)}
	if !slices.Equal(options.Settings(), want) {
		t.Errorf("the settings are %v, want %v", options.Settings(), want)
	}
	testkit.Equal(t, engine.Tolerance.Get(file), 1e-3)
}

func TestUnreachableToleranceIsWarnedOf(t *testing.T) {
	testkit.Equal(t, len(optionsWith(t, engine.Tolerance.Set(2e-8)).Warnings()), 0)
	_, log := loggedOutcome(t, problem71(), engine.Tolerance.Set(1e-8))
	testkit.Contains(t, strings.Join(eventsOfType[engine.Started](log)[0].Warnings, "\n"), "tolerance 1e-08")
}

func TestSettingAnOptionReopensASolve(t *testing.T) {
	log := &eventLog{level: engine.LevelConfig}
	solver := solverFor(t, formulas(t, "min 1 + (x - 1)^4 + (y - x)^2", "x: start = 3; y:"), engine.Tolerance.Set(1e-2), engine.Logger(log))
	rough := stepToEnd(t, solver)
	testkit.NoError(t, solver.Set(engine.Tolerance.Set(1e-2)))
	testkit.Equal(t, solver.Step(t.Context()), false)

	testkit.NoError(t, solver.Set(engine.Tolerance.Set(1e-7)))
	fine := stepToEnd(t, solver)
	testkit.Equal(t, fine.Status, engine.StatusOptimal)
	if fine.Objective-1 > 1e-3*(rough.Objective-1) {
		t.Errorf("the objective went from %g only to %g", rough.Objective, fine.Objective)
	}
	want := []engine.OptionChanged{{Number: rough.Iterations, Setting: engine.Tolerance.Set(1e-7)}}
	if got := eventsOfType[engine.OptionChanged](log); !slices.Equal(got, want) {
		t.Errorf("the log has %v, want %v", got, want)
	}
}

// Whatever is changed, and whenever, the solve must go on to the solution.
func TestAnyOptionCanChangeInMidSolve(t *testing.T) {
	changes := []engine.Setting{
		engine.Tolerance.Set(1e-7), engine.ViolationBound.Set(1e-10), engine.BindingThreshold.Set(0.01), engine.PenaltyBound.Set(0.05),
		engine.ScalingBound.Set(100), engine.Differentiation.Set(engine.Central), engine.FunctionPrecision.Set(1e-14),
		engine.Hessian.Set(engine.ExactHessian), engine.Scaling.Set(false), engine.Recovery.Set(false), engine.Threads.Set(2),
	}
	for _, seed := range plantedSeeds() {
		d := newDice(seed)
		g := undisguised(plant(d, true))
		for _, change := range changes {
			solver := solverFor(t, g.withHessians())
			for range d.IntN(8) {
				solver.Step(t.Context())
			}
			testkit.NoError(t, solver.Set(change))
			if r := stepToEnd(t, solver); !r.Status.Solved() || floats.Norm(g.distance(r.X), 2) > 2e-3 {
				t.Errorf("seed %d, %v: %.1e from the solution: %s", seed, change, g.distance(r.X), r.Message)
			}
		}
	}
}
