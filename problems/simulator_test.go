package problems_test

import (
	"context"
	"log/slog"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/mocksim"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/problems"
)

func TestMain(m *testing.M) {
	mocksim.Serve()
	m.Run()
}

// simulated compiles a file with a simulator, which is closed at the end of the test.
func simulated(t *testing.T, text, command string, timeout time.Duration) (*problems.Problem, *problems.Simulator) {
	t.Helper()
	simulator, err := problems.NewSimulator(command, timeout)
	testkit.NoError(t, err)
	t.Cleanup(func() { _ = simulator.Close() })
	s := source(text)
	s.Simulator = simulator
	return compile(t, s), simulator
}

func solvesTheDisc(t *testing.T, p *problems.Problem, options ...engine.Option) engine.Result {
	t.Helper()
	result, err := engine.Solve(t.Context(), p.Problem, options...)
	if !result.Status.Solved() || math.Hypot(result.X[0]-0.6, result.X[1]-0.8) > 1e-5 {
		t.Fatalf("%s at %v: %v", result.Status, result.X, err)
	}
	return result
}

func TestThreadsStartCopiesAndNoPointIsAskedForTwice(t *testing.T) {
	var answers [][]float64
	for threads := 1; threads <= 2; threads++ {
		mock := mocksim.New(t, mocksim.Slow)
		p, _ := simulated(t, mocksim.Problem, mock.Command, 0)
		answers = append(answers, solvesTheDisc(t, p, engine.Threads.Set(threads)).X)
		asked := len(mock.Questions())
		solvesTheDisc(t, p, engine.Threads.Set(threads))
		testkit.Equal(t, len(slices.Compact(slices.Sorted(slices.Values(mock.Questions())))), asked)
		testkit.Equal(t, len(mock.Questions()), asked)
		testkit.Equal(t, len(mock.Processes()), threads)
	}
	if !slices.Equal(answers[0], answers[1]) {
		t.Errorf("threads change the answer: %v", answers)
	}
}

func TestFaultySimulatorEndsTheSolveWithItsCause(t *testing.T) {
	for behaviour, want := range map[mocksim.Behaviour][]string{
		mocksim.Dies:         {"exit status 7", "out of licences"},
		mocksim.Hangs:        {"gave no answer within 3s", "--simulator-timeout"},
		mocksim.Rubbish:      {`Converged \x1b[2J`, "not a JSON object"},
		mocksim.Repeats:      {"more than one line"},
		mocksim.FloodsLine:   {"maximum of 16,777,216 bytes"},
		mocksim.FloodsBlanks: {"maximum of 16,777,216 bytes"},
	} {
		t.Run(string(behaviour), func(t *testing.T) {
			t.Parallel()
			mock, timeout := mocksim.New(t, behaviour), time.Duration(0)
			if behaviour == mocksim.Hangs {
				timeout = 3 * time.Second
			}
			p, _ := simulated(t, mocksim.Problem, mock.Command, timeout)
			result, err := engine.Solve(t.Context(), p.Problem)
			testkit.ErrorContains(t, err, append(want, "The simulator ", `It was asked for `+"`"+`{"at": [`)...)
			if x := result.X; !printable(result.Message) || result.Status != engine.StatusEvaluationError || !near(result.Objective, (x[0]-3)*(x[0]-3)+(x[1]-4)*(x[1]-4)) {
				t.Errorf("%s, %g at %v: %q", result.Status, result.Objective, x, result.Message)
			}
			leavesNoProcess(t, mock)
		})
	}
}

func TestAnAnswerTooManyIsReportedHoweverLateItComes(t *testing.T) {
	p, simulator := simulated(t, mocksim.Problem, mocksim.New(t, mocksim.Lags).Command, 0)
	p.Objective([]float64{0, 0})
	p.Objective([]float64{1, 0})
	testkit.ErrorContains(t, simulator.Close(), "more answers than it was asked for", "do not trust")
}

func TestRefusedPointsAreSteppedAround(t *testing.T) {
	p, simulator := simulated(t, mocksim.Problem, mocksim.New(t, mocksim.Refuses).Command, 0)
	solvesTheDisc(t, p)
	testkit.Contains(t, simulator.Refusal(), "mesh failed")

	p, _ = simulated(t, mocksim.Problem, mocksim.New(t, mocksim.RefusesAll).Command, 0)
	testkit.Contains(t, p.Check().String(), "Undefined at the start", `{"at": [0.1, 0.2]}`, "mesh failed")
	result, _ := engine.Solve(t.Context(), p.Problem)
	testkit.Equal(t, result.Status, engine.StatusEvaluationError)
}

func TestStandardErrorReachesTheLogButCannotFloodIt(t *testing.T) {
	for behaviour, want := range map[mocksim.Behaviour]string{mocksim.Chatty: `simulator: meshing \\x1b[31mdone`, mocksim.FloodsLog: "lines left out"} {
		var log strings.Builder
		p, simulator := simulated(t, mocksim.Problem, mocksim.New(t, behaviour).Command, 0)
		result := solvesTheDisc(t, p, engine.Logger(simulator.Handler(slog.NewTextHandler(&log, &slog.HandlerOptions{Level: engine.LevelConfig}))))
		testkit.Contains(t, log.String(), want)
		if lines := strings.Count(log.String(), "simulator: "); lines > 201*(result.Iterations+2) {
			t.Errorf("%s: %d lines in %d iterations", behaviour, lines, result.Iterations)
		}
	}
}

func TestClosingEndsAnEvaluationAndEveryProcess(t *testing.T) {
	t.Parallel()
	mock := mocksim.New(t, mocksim.Hangs)
	p, simulator := simulated(t, mocksim.Problem, mock.Command, 0)
	ctx, cancel := context.WithCancel(t.Context())
	go func() {
		for len(mock.Processes()) < 2 && ctx.Err() == nil { // until it hangs
			time.Sleep(time.Millisecond)
		}
		cancel()
		_ = simulator.Close()
	}()
	result, _ := engine.Solve(ctx, p.Problem)
	testkit.Equal(t, result.Status, engine.StatusInterrupted)
	leavesNoProcess(t, mock)

	mock = mocksim.New(t, mocksim.Lingers)
	p, simulator = simulated(t, mocksim.Problem, mock.Command, 0)
	solvesTheDisc(t, p)
	testkit.NoError(t, simulator.Close())
	leavesNoProcess(t, mock)
}

func TestFormulasWithoutOutputsCostNoRun(t *testing.T) {
	mock := mocksim.New(t, mocksim.Sound)
	p, _ := simulated(t, mocksim.Problem+`line = "at[1] * at[2] <= 9"`, mock.Command, 0)
	line, gradient := p.Constraints[1], make([]float64, 2)
	if line.Gradient([]float64{2, 3}, gradient); line.Func([]float64{2, 3}) != 6 || !slices.Equal(gradient, []float64{3, 2}) || mock.Processes() != nil {
		t.Errorf("the gradient is %v, after %v", gradient, mock.Questions())
	}
}

func TestNoFileCanStartAProgram(t *testing.T) {
	mock := mocksim.New(t, mocksim.Sound)
	command := "'" + mock.Command + "'"
	for _, text := range []string{
		"simulator = " + command + "\nminimize = 'x'" + oneVariable,
		strings.Replace(mocksim.Problem, "[simulator]", "[simulator]\ncommand = "+command, 1),
		mocksim.Problem + "[options]\nsimulator = " + command,
	} {
		_, err := source(text).Compile()
		testkit.ErrorContains(t, err, "--simulator")
	}
	_, err := source(mocksim.Problem).Set("simulator", mock.Command).Compile()
	testkit.ErrorContains(t, err, "no parameter simulator")

	p := compile(t, source(mocksim.Problem))
	testkit.Contains(t, p.Check().String(), "not evaluated")
	_, err = engine.Solve(t.Context(), p.Problem)
	testkit.ErrorContains(t, err, "--simulator")
	if mock.Processes() != nil {
		t.Error("the program was started")
	}
}
