package ampl

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/logfile"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/logging"
)

// The tank's answer, as TestDualsHaveTheModelsSigns derives it.
var (
	tankDuals, tankPoint = []float64{-1.0 / 3, 2}, []float64{3, 4, 1, 1}
	tankLower, tankUpper = []float64{0, 8.0 / 3, 0, 0}, []float64{0, 0, 0, -4}
)

// settingsFor returns the solver's settings and the notes, as text.
func settingsFor(t *testing.T, env environment, args ...string) string {
	t.Helper()
	var r request
	testkit.NoError(t, r.parse(append([]string{"m", "-AMPL"}, args...), env.get))
	options, err := r.engineOptions()
	testkit.NoError(t, err)
	return fmt.Sprint(options.Settings(), r.notes)
}

func TestIpoptsOptionsTakeEffect(t *testing.T) {
	for options, want := range map[string]string{
		"":                                     "[{max-iterations 3000}] []",
		"tol=1d-7 constr_viol_tol=1e-3":        "{tolerance 1e-07} {violation-bound 0.001}",
		"max_iter=1e+04":                       "{max-iterations 10000}",
		"max_iterations=7 max_iter=9":          "{max-iterations 7}",
		"max_wall_time=2 max_cpu_time=30.5":    "{max-time 2s}",
		"max_wall_time=1e20 max_cpu_time=0":    "{max-time 1ns}",
		"hessian_approximation=exact":          "{hessian exact}",
		"hessian_approximation=limited-memory": "{hessian quasi-newton}",
		"nlp_scaling_method=none":              "{scaling off}",
		"mu_init=1 resto.tol=1 mu_init=1":      "[Unused options of Ipopt: mu_init, resto.tol.]",
	} {
		testkit.Contains(t, settingsFor(t, environment{"ipopt_options": options}), want)
	}
}

func TestEveryUsedOptionIsIpopts(t *testing.T) {
	for _, option := range usedIpoptOptions {
		testkit.Equal(t, isIpoptOption(option.Name), true)
		testkit.Contains(t, testkit.ReadFile(t, "../../../docs/pyomo-and-jump.md"), "`"+option.Name+"`")
	}
}

func TestOptionsFile(t *testing.T) {
	t.Chdir(t.TempDir())
	write := func(name, text string) { testkit.NoError(t, os.WriteFile(name, []byte(text), 0o600)) }
	write("my file.opt", "\uFEFF# it's mine\r\nmax_iter\t5# five\r\n\r\noutput_file \"run #1.txt\" # max_iter 6\r\ntol 1e-3")
	testkit.Equal(t, settingsFor(t, nil, "max_iter=9", `option_file_name="my file.opt"`),
		"[{tolerance 0.001} {max-iterations 5}] [Unused options of Ipopt: output_file.]")
	testkit.Contains(t, settingsFor(t, nil, "option_file_name=absent.opt"), "absent.opt does not exist")

	write("ipopt.opt", "max_iter 8\n")
	testkit.Contains(t, settingsFor(t, nil), "{max-iterations 8}", "read from ipopt.opt")
	testkit.Equal(t, settingsFor(t, nil, "option_file_name=", "max_iter=4"), "[{max-iterations 4}] []")
	for text, want := range map[string]string{"max_itre 8": "did you mean max_iter?", "t\x00o\x00l\x00": "plain text"} {
		write("ipopt.opt", text)
		testkit.ErrorContains(t, new(request).parse([]string{"m"}, environment{}.get), "in the options file ipopt.opt: ", want)
	}
}

var (
	iterationCount = regexp.MustCompile(`Number of Iterations\.+: (\d+)`)
	numberedLine   = regexp.MustCompile(`(?m)^ *\d.*`)
)

func TestOnlyTheTablesRowsBeginWithADigit(t *testing.T) {
	got := run(t.Context(), tank(t, "1 25", "1 9"), "-AMPL")
	rows := numberedLine.FindAllString(got.stdout, -1)
	testkit.Equal(t, fmt.Sprint(len(rows)-1), iterationCount.FindStringSubmatch(got.stdout)[1])
	for _, row := range rows {
		testkit.Equal(t, len(strings.Fields(row)), 11)
	}
	testkit.Contains(t, got.stdout, "Finding: ", "log=failed.jsonl", "minconnlp-tui replay failed.jsonl")

	for _, option := range []string{"print_level=12", "log_level=config", "print_level=4"} {
		got = run(t.Context(), tank(t, "1 25", "1 9"), "-AMPL", option)
		testkit.Equal(t, numberedLine.FindString(got.stdout), "")
		testkit.Equal(t, strings.Count(got.stdout, "What to try"), 1)
	}
	got = run(t.Context(), tank(t), "-AMPL", "print_level=0", "mu_init=1")
	testkit.Equal(t, strings.HasPrefix(got.sol, got.stdout+"\nOptions"), true)
}

func TestWantsolIsASetOfBits(t *testing.T) {
	got := run(t.Context(), tank(t), "wantsol=14", "print_level=0")
	testkit.Contains(t, got.stdout, "variable  value\nx[1]      ", "\nx[4]      1\n", "constraint  dual value\nc[1]        -0.33")
	testkit.Lacks(t, got.stdout, "optimal")
	testkit.Equal(t, got.sol, "")
	got = run(t.Context(), tank(t), "wantsol=9", "print_level=0")
	testkit.Equal(t, got.stdout, "")
	checkAnswer(t, got, tankDuals, tankPoint)
}

func TestNoIterations(t *testing.T) {
	got := run(t.Context(), tank(t), "-AMPL", "max_iter=0")
	testkit.Contains(t, got.sol, "\n1\n4\n0\n0\nobjno 0 400\n")
}

const tankFactors = "S4 2 scaling_factor\n0 0.5\n3 0\nS5 2 scaling_factor\n0 1e-3\n1 50\nS6 1 scaling_factor\n0 100\nC0\n"

func TestScalingFactorsLeaveTheAnswerInTheModelsUnits(t *testing.T) {
	path := filepath.Join(t.TempDir(), "log.jsonl")
	got := run(t.Context(), tank(t, "C0\n", tankFactors), "-AMPL", "nlp_scaling_method=user-scaling", "log="+path)
	checkAnswer(t, got, tankDuals, tankPoint, tankLower, tankUpper)
	testkit.Contains(t, got.stdout, "multiplied by their scaling_factor", "   0   1.9000000e+01")
	testkit.Lacks(t, run(t.Context(), tank(t, "C0\n", tankFactors), "-AMPL", "nlp_scaling_method=gradient-based").stdout, "scaling_factor")

	session, err := logging.ReadSession(strings.NewReader(testkit.ReadFile(t, path)), engine.LevelConfig)
	testkit.NoError(t, err)
	problem, err := logfile.RestoreSource(*session.Source).Compile()
	testkit.NoError(t, err)
	testkit.Equal(t, problem.Constraints[1].Limits, engine.Between(100, 500))
	testkit.Equal(t, [2]float64{problem.Variables[0].Scale, problem.Variables[3].Scale}, [2]float64{2, 0})
}

// Scaled, the start violates 2c ≥ 2 by less than any tolerance.
func TestATinyFactorExcusesNoViolation(t *testing.T) {
	got := run(t.Context(), tank(t, "C0\n", "S5 1 scaling_factor\n1 1e-12\nC0\n"), "-AMPL", "scaling=off")
	if !strings.Contains(got.sol, "objno 0 500") {
		checkAnswer(t, got, tankDuals, tankPoint)
	}
}

func TestANegativeObjectiveFactorReversesTheGoal(t *testing.T) {
	got := run(t.Context(), tank(t, "O0 0", "O0 1"), "-AMPL", "obj_scaling_factor=-1")
	checkAnswer(t, got, tankDuals, tankPoint, tankLower, tankUpper)
	testkit.Lacks(t, got.stdout, "Unused", "objective -")
}

func TestStartingDuals(t *testing.T) {
	const answer = "S4 1 ipopt_zL_in\n1 2.6666666667\nS4 1 ipopt_zU_in\n3 -4\nd2\n0 -0.3333333333\n1 2\nx4\n0 3\n1 4\n2 1\n3 1\n"
	for _, path := range []string{tank(t, "x1\n0 1\n", answer), tank(t, "x1\n0 1\n", answer, "C0\n", tankFactors)} {
		got := run(t.Context(), path, "-AMPL", "warm_start_init_point=yes", "log_level=fine")
		checkAnswer(t, got, tankDuals, tankPoint, tankLower, tankUpper)
		testkit.Contains(t, got.stdout, "warm-start")
		testkit.Contains(t, "0 1 2", iterationCount.FindStringSubmatch(got.stdout)[1])
		testkit.Lacks(t, run(t.Context(), path, "-AMPL", "warm_start_init_point=no", "log_level=fine").stdout, "warm-start")
	}
}

func TestObjnoPicksTheObjective(t *testing.T) {
	path := tank(t, " 4 2 1 1 0", " 4 2 2 1 0", " 3 4\n", " 3 5\n", "x1\n", "O1 1\nn0\nG1 1\n2 1\nx1\n") // maximise c
	testkit.Contains(t, run(t.Context(), path, "-AMPL").stdout, "objno picks another")
	testkit.Contains(t, run(t.Context(), path, "-AMPL", "objno=2").sol, "objective 5\n", "\nobjno 1 0\n")
	testkit.Contains(t, run(t.Context(), path, "-AMPL", "objno=0").sol, "objective 0\n", "\nobjno -1 0\n")
	testkit.Contains(t, run(t.Context(), path, "-AMPL", "objno=3").sol, "objno is 3, and the model has 2 objectives", " 502\n")
}
