//go:build unix

package tui_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/terminal"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/tui"
)

// guests are Go programs that use the explorer.
var guests = map[string]func(){
	"example": ExampleRun,
	"panics":  func() { exploreUntil(func() { panic("the mesh is tangled") }) },
	"hangs":   func() { exploreUntil(func() { time.Sleep(time.Hour) }) },
}

// exploreUntil explores a problem whose objective has a mishap once there is a file of that name.
func exploreUntil(mishap func()) {
	result, err := tui.Run(context.Background(), engine.Problem{
		Variables: []engine.Variable{{Start: -1.2}, {Start: 1}},
		Objective: func(x []float64) float64 {
			if os.Rename("mishap", "happened") == nil {
				mishap()
			}
			return 100*(x[1]-x[0]*x[0])*(x[1]-x[0]*x[0]) + (1-x[0])*(1-x[0])
		},
	})
	fmt.Println("returned", result.Status, result.Iterations, err)
}

func guest(t *testing.T, name string) *user {
	t.Helper()
	self, err := os.Executable()
	testkit.NoError(t, err)
	command := exec.Command(self)
	command.Env = []string{guestVariable + "=" + name}
	return newUser(t).runs(command)
}

func TestTheExampleReturnsItsResult(t *testing.T) {
	t.Parallel()
	u := guest(t, "example")
	u.types("c", `The longest throw.*✓ (optimal|acceptable)`)
	u.types("5", `speed across, angle up.*◉`)
	u.types("p", `belongs to a Go program`)
	u.quits()
	u.sees(`(optimal|acceptable): \d\d\.\d m at 25 m/s`)
}

func TestRunNeedsASoundProblemAndATerminal(t *testing.T) {
	_, err := tui.Run(t.Context(), engine.Problem{})
	testkit.ErrorContains(t, err, "no variables")
	t.Setenv("TERM", "dumb")
	_, err = tui.Run(t.Context(), engine.Problem{Variables: make([]engine.Variable, 1)})
	testkit.Equal(t, errors.Is(err, tui.ErrNoTerminal), true)
}

func TestCtrlCAndSignalsRestoreTheTerminalAndKeepTheSession(t *testing.T) {
	t.Parallel()
	for name, end := range map[string]func(*user) error{
		"ctrl+c":  func(u *user) error { return u.Type("o1" + terminal.CtrlC) }, // even while typing
		"SIGINT":  func(u *user) error { return u.Process.Signal(syscall.SIGINT) },
		"SIGTERM": func(u *user) error { return u.Process.Signal(syscall.SIGTERM) },
		"SIGHUP":  func(u *user) error { return u.Process.Signal(syscall.SIGHUP) },
	} {
		t.Run(name, func(t *testing.T) {
			u := newUser(t).starts("rosenbrock-disc")
			u.steps(2)
			testkit.Equal(t, u.Restored(), false)
			testkit.NoError(t, end(u))
			u.ends()
			u.starts("replay", u.kept()).sees(`iteration 2 of 2`)
			u.types("c", `✓ optimal`)
		})
	}
}

func TestAPanicInAUsersFunctionEndsTheRunAndNothingElse(t *testing.T) {
	t.Parallel()
	u := guest(t, "panics")
	u.steps(2)
	u.saves("mishap", "")
	u.types("c", `✗.*tangled`)
	u.types("03", `history +iteration 0 of.*x\[1\] +-1\.2`)
	u.quits()
	u.sees(`returned [a-z-]+ \d+ <nil>`)
	testkit.Contains(t, testkit.ReadFile(t, u.kept()), "the mesh is tangled")
}

func TestAFunctionThatHangsFreezesNeitherTheKeysNorTheWayOut(t *testing.T) {
	t.Parallel()
	u := guest(t, "hangs")
	u.steps(2)
	u.saves("mishap", "")
	u.types("n", `working`)
	u.types("4", `From iteration 1 to 2`)
	testkit.NoError(t, u.Type(terminal.CtrlC))
	u.ends()
	u.sees(`returned interrupted 2 <nil>`)
	u.kept()
}

// A limit on the size of files stands in for a disk with little room.
func TestAFullDiskGivesAMessageAndLeavesNoHalfFile(t *testing.T) {
	t.Parallel()
	u := newUser(t).runs(exec.Command("sh", "-c", `ulimit -f 8 && exec "$0" hs071`, program(t)))
	u.types("c", `✓ optimal`)
	u.types("e\r", `✗ cannot write.*large.*Nothing is lost`)
	left, err := os.ReadDir(u.folder)
	testkit.NoError(t, err)
	for _, entry := range left {
		testkit.Equal(t, entry.IsDir(), true) // of the session that could not be kept
	}
	u.types(terminal.Down+terminal.Down+"\r", `Wrote`)
	testkit.Contains(t, testkit.ReadFile(t, u.path("hs071.csv")), "17.01401")
	u.types("q", `could not be kept`)
	u.types("e", `Export`)
	testkit.NoError(t, u.Type(terminal.CtrlC))
	testkit.ErrorContains(t, u.Wait(), "exit status")
	testkit.Equal(t, u.Restored(), true)
}

// BenchmarkPaused reports the processor time that a paused explorer takes, as Linux counts it.
func BenchmarkPaused(b *testing.B) {
	u := newUser(b).starts("rosenbrock-disc")
	u.steps(3)
	u.Settle(time.Second)
	spent := func() (total time.Duration) {
		threads, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/schedstat", u.Process.Pid))
		if len(threads) == 0 {
			b.Skip("this system has no scheduler statistics")
		}
		for _, thread := range threads {
			running, err := time.ParseDuration(strings.Fields(testkit.ReadFile(b, thread))[0] + "ns")
			testkit.NoError(b, err)
			total += running
		}
		return total
	}
	before := spent()
	for b.Loop() {
		time.Sleep(time.Second)
	}
	b.ReportMetric(float64((spent()-before).Microseconds())/b.Elapsed().Seconds(), "cpu-µs/s")
}
