//go:build unix

package main

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/creack/pty"

	"github.com/minconnlp/minconnlp-tui/internal/tools/terminal"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

// program is the built binary. The test's own would not do: it starts up differently.
var program string

func TestMain(m *testing.M) {
	folder, err := os.MkdirTemp("", "minconnlp-test")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(folder)
	program = filepath.Join(folder, "minconnlp-tui")
	if output, err := exec.Command("go", "build", "-buildvcs=false", "-o", program, ".").CombinedOutput(); err != nil {
		panic(fmt.Sprintf("%v\n%s", err, output))
	}
	m.Run()
}

// longSolve returns a solve of many minutes: thousands of iterations, each with
// thousands of evaluations.
func longSolve(t testing.TB, more ...string) *exec.Cmd {
	path := testkit.TempFile(t, "valley.toml", `minimize = "sum(i in 1..499, 100 * (x[i+1] - x[i]^2)^2 + (1 - x[i])^2)"
[variables]
x = { size = 500, start = -1.2 }
[options]
differentiation = "richardson"
max-iterations = 1000000
`)
	return exec.CommandContext(t.Context(), program, append([]string{"solve", path}, more...)...)
}

// awaitIteration starts a solve that reports, and returns once it is under way.
func awaitIteration(t testing.TB, command *exec.Cmd) (rest io.ReadCloser) {
	t.Helper()
	report, err := command.StderrPipe()
	testkit.NoError(t, err)
	testkit.NoError(t, command.Start())
	for lines := bufio.NewScanner(report); lines.Scan(); {
		if strings.HasPrefix(lines.Text(), "    1 ") {
			return report
		}
	}
	t.Fatal("no iteration was reported")
	return nil
}

// A terminal that does not answer a query would hold the program up for five seconds.
func TestABareTerminalIsAskedNothing(t *testing.T) {
	for _, line := range []string{"solve hs071", "list", "check hs071", "--help", "-v"} {
		command := exec.CommandContext(t.Context(), program, strings.Fields(line)...)
		command.Dir, command.Env = t.TempDir(), []string{"TERM=xterm-256color"}
		screen, err := pty.Start(command)
		testkit.NoError(t, err)
		output, _ := io.ReadAll(screen) // a pseudo-terminal ends with an error
		testkit.NoError(t, command.Wait())
		testkit.NoError(t, screen.Close())
		if len(output) == 0 || slices.Contains(output, '\x1b') {
			t.Errorf("%s printed %q", line, output)
		}
		testkit.Lacks(t, string(output), "solving for")
	}
}

func TestALongSolveShowsProgressAndCtrlCPrintsItsBestPoint(t *testing.T) {
	screen, err := terminal.Start(longSolve(t), terminal.Dark(100, 600))
	testkit.NoError(t, err)
	defer screen.Close()
	_, err = screen.Await(`^solving for [1-9]\d*s: iteration \d+, objective \d`)
	testkit.NoError(t, err)
	testkit.NoError(t, screen.Type(terminal.CtrlC))
	testkit.ErrorContains(t, screen.Wait(), "exit status 1")
	testkit.Contains(t, screen.Screen(), "\nx[500] ", "Status       interrupted", "at the best point reached")
	testkit.Lacks(t, screen.Screen(), "solving for", "^C")
	testkit.Equal(t, screen.Restored(), true)
}

func TestASignalLeavesALogThatOpens(t *testing.T) {
	for signal, ends := range map[syscall.Signal]bool{syscall.SIGTERM: true, syscall.SIGKILL: false} {
		log := filepath.Join(t.TempDir(), "run.jsonl")
		var result strings.Builder
		command := longSolve(t, "--json", "--log", log, "--log-level", "config")
		command.Stdout = &result
		report := awaitIteration(t, command)
		testkit.NoError(t, command.Process.Signal(signal))
		_, err := io.Copy(io.Discard, report)
		testkit.NoError(t, err)
		testkit.Equal(t, command.Wait() != nil, true)
		testkit.Equal(t, strings.Contains(result.String(), `"status": "interrupted"`), ends)

		exported, err := exec.CommandContext(t.Context(), program, "export", log).Output()
		testkit.NoError(t, err)
		testkit.Contains(t, string(exported), "  start\n")
		testkit.Equal(t, strings.Contains(string(exported), "Status       interrupted"), ends)
	}
}

func TestAClosedPipeEndsTheProgramQuietly(t *testing.T) {
	reader, writer, err := os.Pipe()
	testkit.NoError(t, err)
	defer writer.Close()
	testkit.NoError(t, reader.Close())
	var stderr strings.Builder
	command := exec.CommandContext(t.Context(), program, "solve", "hs071")
	command.Stdout, command.Stderr = writer, &stderr
	testkit.ErrorContains(t, command.Run(), "broken pipe")
	testkit.Equal(t, stderr.String(), "")

	command = longSolve(t, "--log-level", "config") // as under "2>&1 | head"
	testkit.NoError(t, awaitIteration(t, command).Close())
	testkit.ErrorContains(t, command.Wait(), "broken pipe")
}

// BenchmarkStartToAnswer times whole processes. The peer, true, is the cost of starting any.
func BenchmarkStartToAnswer(b *testing.B) {
	for _, line := range []string{"true", "--version", "solve hs071", "solve oscillator"} {
		b.Run(line, func(b *testing.B) {
			var times []time.Duration
			var cpu time.Duration
			for b.Loop() {
				command := exec.Command(program, strings.Fields(line)...)
				if line == "true" {
					command = exec.Command(line)
				}
				began := time.Now()
				testkit.NoError(b, command.Run())
				times = append(times, time.Since(began))
				cpu += command.ProcessState.UserTime() + command.ProcessState.SystemTime()
			}
			reportSpread(b, times)
			b.ReportMetric(cpu.Seconds()*1000/float64(b.N), "cpu-ms")
		})
	}
}

// BenchmarkCtrlC times the way from the signal to the end of the process.
func BenchmarkCtrlC(b *testing.B) {
	var times []time.Duration
	for b.Loop() {
		command := longSolve(b, "--log-level", "config")
		report := awaitIteration(b, command)
		began := time.Now()
		testkit.NoError(b, command.Process.Signal(os.Interrupt))
		_, err := io.Copy(io.Discard, report)
		testkit.NoError(b, err)
		testkit.ErrorContains(b, command.Wait(), "exit status 1")
		times = append(times, time.Since(began))
	}
	reportSpread(b, times)
}

func reportSpread(b *testing.B, times []time.Duration) {
	slices.Sort(times)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(times[len(times)/2].Seconds()*1000, "median-ms")
	b.ReportMetric(times[len(times)-1].Seconds()*1000, "worst-ms")
}
