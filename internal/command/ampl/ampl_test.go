package ampl

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

// outcome is what a client sees of a run.
type outcome struct {
	code                int
	stdout, stderr, sol string
}

func run(ctx context.Context, args ...string) outcome {
	var stdout, stderr strings.Builder
	code := Run(ctx, args, environment{}.get, &stdout, &stderr)
	sol, _ := os.ReadFile(strings.TrimSuffix(args[0], ".nl") + ".sol") // its absence is an outcome too
	return outcome{code, stdout.String(), stderr.String(), string(sol)}
}

// tank writes testdata/tank.nl with pairs of old and new text, and returns its path.
func tank(t *testing.T, changes ...string) string {
	text := strings.ReplaceAll(testkit.ReadFile(t, "testdata/tank.nl"), "\r", "")
	return testkit.TempFile(t, "tmp1.pyomo.nl", strings.NewReplacer(changes...).Replace(text))
}

func TestVersionAndOptionList(t *testing.T) {
	testkit.Equal(t, run(t.Context(), "-v"), outcome{stdout: banner + "\n"})
	testkit.Contains(t, run(t.Context(), "-=").stdout, "\nmax_iterations ", "\nlog ", "\nmax_iter ", "iterations. Default: 3000.", "One of on, off.")
}

func TestRefusalIsAnAnswer(t *testing.T) {
	path := tank(t, " 0 0 0 0 0\n 3 4", " 0 0 1 0 0\n 3 4")
	testkit.NoError(t, os.WriteFile(strings.TrimSuffix(path, "nl")+"col", []byte("a\npumps\nc\nd\n"), 0o600))
	got := run(t.Context(), path, "-AMPL")
	testkit.Equal(t, got.code, 0)
	testkit.Contains(t, got.stdout, "model refused", "integer or binary variables (pumps)", "relax_integrality=1")
	testkit.Equal(t, got.sol, got.stdout+"\nOptions\n3\n1\n1\n0\n2\n0\n4\n0\nobjno 0 502\n")

	got = run(t.Context(), path, "-AMPL", "relax_integrality=1")
	checkAnswer(t, got, []float64{-1.0 / 3, 2}, []float64{3, 4, 1, 1})
	testkit.Contains(t, got.stdout, "relaxation of the model: 1 integer variable")
}

func TestWithoutAnAnswerTheExitCodeSaysSo(t *testing.T) {
	blocked := tank(t)
	testkit.NoError(t, os.Mkdir(strings.TrimSuffix(blocked, "nl")+"sol", 0o700))
	for _, c := range []struct {
		args []string
		code int
		want string
	}{
		{[]string{"-AMPL"}, 1, "no model is named"},
		{[]string{tank(t), "-AMPL", "tolerence=1"}, 1, "did you mean tolerance?"},
		{[]string{filepath.Join(t.TempDir(), "absent"), "-AMPL"}, 2, "absent.nl"},
		{[]string{filepath.Join(t.TempDir(), "absent.nl"), "-AMPL"}, 2, "absent.nl"},
		{[]string{tank(t, "g3", "q3"), "-AMPL"}, 2, "tmp1.pyomo.nl:1: this is not a .nl file"},
		{[]string{tank(t, "n-3", "n-3,5"), "-AMPL"}, 2, "tmp1.pyomo.nl:42: expected a number"},
		{[]string{tank(t), "-AMPL", "log=" + filepath.Join(t.TempDir(), "absent", "log")}, 2, "cannot write the session log"},
		{[]string{blocked, "-AMPL"}, 2, ".sol: it is not a regular file"},
	} {
		got := run(t.Context(), c.args...)
		testkit.Contains(t, got.stderr, c.want)
		testkit.Equal(t, got.code, c.code)
		testkit.Equal(t, got.sol, "")
	}
}
