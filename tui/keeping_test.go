//go:build unix

package tui_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/minconnlp/minconnlp-tui/internal/tools/terminal"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

// chain takes many iterations, each with a dense matrix of n²/2 entries.
const chain = `minimize = "sum(i in 1..n-1, 1000*(x[i+1] - x[i]^2)^2 + (1 - x[i])^2)"
parameters.n = 400
variables.x = { size = "n", start = -0.5 }
options = { max-iterations = 250, hessian = "quasi-newton", linear-algebra = "dense" }
`

// awaitKept waits until the one session in a folder holds a text, and returns its path.
func (u *user) awaitKept(folder, text string) string {
	u.Helper()
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
		if paths, _ := filepath.Glob(u.path(folder + "/*.jsonl")); len(paths) == 1 && strings.Contains(testkit.ReadFile(u, paths[0]), text) {
			return paths[0]
		}
	}
	u.Fatalf("no session in %s holds %s", folder, text)
	return ""
}

func (u *user) isKilled() {
	u.Helper()
	testkit.NoError(u, u.Process.Kill())
	testkit.ErrorContains(u, u.Wait(), "killed")
}

func TestAKilledSessionIsOfferedOnceAndGoesOn(t *testing.T) {
	t.Parallel()
	u := newUser(t).opens(valley)
	u.steps(3)
	u.awaitKept(".state/*/sessions", `"kind":"detail","event":{"number":3,`)
	u.isKilled()

	u.starts("hs071").sees(`was cut short, and is kept`)
	u.types("p", `Cut short.*▸ \d{4}-`)
	u.types("\r", `cut short +iteration 3 of 3.*The log was cut short`)
	u.types("c", `✓ optimal`)
	u.quits()
	u.starts().sees(`Recent sessions|Problems`)
	testkit.Lacks(t, strings.ToLower(u.Screen()), "cut short")
}

func TestASessionThatIsOpenElsewhereIsNotOffered(t *testing.T) {
	t.Parallel()
	first := newUser(t).starts("rosenbrock-disc")
	first.steps(1)
	first.awaitKept(".state/*/sessions", `"number":1,`)
	second := (&user{TB: t, folder: first.folder}).starts()
	testkit.Lacks(t, strings.ToLower(second.Screen()), "cut short")
}

func TestWithoutAStateFolderTheSessionIsKeptPrivately(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	u.saves(".state", "a file, where the folder should be")
	u.runs(exec.Command("sh", "-c", `umask 0 && exec "$0" rosenbrock-disc`, program(t))).steps(1)
	kept := u.awaitKept("minconnlp-tui-sessions-*", `"number":1,`)
	for _, path := range []string{kept, filepath.Dir(kept)} {
		info, err := os.Stat(path)
		testkit.NoError(t, err)
		testkit.Equal(t, info.Mode().Perm()&0o077, 0)
	}
	u.isKilled()
	u.starts().sees(`Cut short.*was cut short`)
}

func TestOldSessionsMakeRoomByTheirBytes(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	folder := u.path(".state/minconnlp-tui/sessions")
	testkit.NoError(t, os.MkdirAll(folder, 0o700))
	for day := 1; day <= 3; day++ {
		path := filepath.Join(folder, "2001-01-0"+strconv.Itoa(day)+"-old.jsonl")
		testkit.NoError(t, os.WriteFile(path, nil, 0o600))
		testkit.NoError(t, os.Truncate(path, 100e6)) // a hole, which takes no room
	}
	u.starts("hs071").types("c", `✓ optimal`)
	u.quits()
	left, err := filepath.Glob(folder + "/2001-*")
	testkit.NoError(t, err)
	testkit.Equal(t, strings.ReplaceAll(strings.Join(left, " "), folder+"/", ""), "2001-01-02-old.jsonl 2001-01-03-old.jsonl")
}

func TestALogCutBetweenOrWithinRecordsSaysSo(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	testkit.NoError(t, exec.Command(program(t), "solve", "rosenbrock-disc", "--log", u.path("whole.jsonl")).Run())
	whole := testkit.ReadFile(t, u.path("whole.jsonl"))
	third := strings.Index(whole, `{"run":1,"kind":"iteration","event":{"number":3,`)
	for _, end := range []int{third, third + 30} {
		u.saves("cut.jsonl", whole[:end])
		u.starts("replay", "cut.jsonl").sees(`cut short +iteration 2 of 2.*The log was cut short`)
		u.quits()
	}
}

func TestALargeExportShowsItsSizeAndProgressAndCanBeCancelled(t *testing.T) {
	t.Parallel()
	u := newUser(t).opens(chain)
	u.types("c", `iteration-limit`)
	u.types("6vvve", `level FINEST.*size +about \d{3} MB`)
	u.types("\r", `Write about \d{3} MB\?`)
	u.types("y", `━* ?─+ \d+%, [\d.]+ \w+ of about.*esc cancels`)
	u.types(terminal.Escape, `cancelled, and left nothing behind`)
	left, err := filepath.Glob(u.path("*json*"))
	testkit.NoError(t, err)
	testkit.Equal(t, len(left), 0)
	u.types(terminal.Tab, `level CONFIG.*size +about [\d.]+ kB`)
	u.types("\r", `Wrote.*kB`)
}

// A record that is damaged would end the reading, if it were read.
func TestALargeLogOpensWithoutReadingItsMatrices(t *testing.T) {
	t.Parallel()
	u := newUser(t)
	u.saves("chain.toml", chain)
	solve := exec.Command(program(t), "solve", u.path("chain.toml"), "--set", "n=100", "--max-iterations", "60", "--log", u.path("large.jsonl"), "--log-level", "finest")
	testkit.ErrorContains(t, solve.Run(), "exit status")
	u.saves("large.jsonl", strings.Replace(testkit.ReadFile(t, u.path("large.jsonl")), `{"number":59,"gradients":`, `{"number":59,"gradients"?`, 1))

	u.starts("replay", "large.jsonl").sees(`iteration 60 of 60`)
	u.types("4", `Matrix B.*log scale.*100×100`)
	u.types(terminal.Left, `The matrix cannot be shown:.*line[^a-z]+\d+`)
}

func TestAHundredThousandVariablesAreSteppedForkedKeptAndReplayed(t *testing.T) {
	t.Parallel()
	u := newUser(t).opens(strings.Replace(ramp, "n = 20", "n = 50000", 1))
	u.sees(`cap\[1\] and 49,999 more`)
	u.steps(2)
	second := u.sees(`▸ 2 [^│]*barrier`)[0]
	u.types("hf", `Run 2 forks from iteration 1`)
	u.types("n", `paused.* iteration 2 of 2 +run 2.*`+regexp.QuoteMeta(second))
	u.types("2", `\+ cap\[\*\] +50,000 `)
	u.types("6vv", `variable +value.*x\[1\]|FINER.*barrier`)
	u.quits()

	u.starts("replay", u.kept()).sees(`iteration 2 of 2 +run 2.*` + regexp.QuoteMeta(second))
	u.types("09", `╭ x\[\*\] .*0\.8┤.*40000`)
	u.types("$n", `paused.* iteration 3 of 3`)
}
