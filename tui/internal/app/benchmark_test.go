package app

import (
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/tui/internal/keys"
)

// longValley has 500 variables, and needs well over 2,000 iterations.
const longValley = `minimize = "sum(i in 1..499, 1000*(x[i+1] - x[i]^2)^2 + (1 - x[i])^2)"
variables.x = { size = 500, start = -0.5, min = -2, max = 2 }
constraints.pair = { for = "i in 1..250", holds = "x[2*i-1]^2 + x[2*i]^2 <= 2.5" }
options = { max-iterations = 2000, tolerance = 1e-9, linear-algebra = "dense" }
`

// BenchmarkLongSession solves with the Log view open at FINEST, then times
// frames at 160×48 in which the selected iteration moves. It reports the memory
// that the process has taken from the system, which never falls.
func BenchmarkLongSession(b *testing.B) {
	u := explore(b, subjectOf(b, longValley))
	u.resize(160, 48)
	u.types("6", "vvv", "c")
	if u.Run.Last() != 2000 || u.Level != engine.LevelFinest {
		b.Fatalf("the run has %d iterations:\n%s", u.Run.Last(), u.text())
	}
	for k, view := range u.views[:len(keys.View.Keys)] {
		measure(b, u, view.Name, 1234+100*k, []string{strconv.Itoa(k + 1)}, "left", "right")
	}
	measure(b, u, "Matrix in the log", 777, append([]string{"6"}, slices.Repeat([]string{"pgdown"}, 100)...), "pgdown", "pgup")
	if !regexp.MustCompile(`\d x\[\d+\] `).MatchString(u.text()) {
		b.Errorf("the log shows no matrix:\n%s", u.text())
	}
}

// trajectory has 100,002 variables and 66,666 constraints.
const trajectory = `minimize = "h * sum(k in 1..n+1, v[k]^2 + x[k]^2 + u[k]^2)"
parameters = { n = 33333, h = "10 / n" }
variables = { v = { size = "n + 1", min = -0.25 }, x = { size = "n + 1", start = 1 }, u = { size = "n + 1", min = -1, max = 1 } }
[constraints]
rests = "v[1] == 0"
begins = "x[1] == 1"
speed = { for = "k in 1..n-1", holds = "x[k+1] - x[k] == h * v[k]" }
force = { for = "k in 1..n-1", holds = "v[k+1] - v[k] == h * ((1 - x[k]^2)*v[k] - x[k] + u[k])" }
`

// BenchmarkLargeSession solves and forks a sparse model, then times frames as [BenchmarkLongSession] does.
func BenchmarkLargeSession(b *testing.B) {
	u := explore(b, subjectOf(b, trajectory))
	u.resize(160, 48)
	u.types("c", "H", "f", "c")
	if u.Run.Finished == nil || !u.Run.Finished.Result.Status.Solved() || u.Run.Summary().Objective != u.Runs[0].Summary().Objective {
		b.Fatalf("the fork did not repeat a solved run:\n%s", u.text())
	}
	for k, view := range u.views[:len(keys.View.Keys)] {
		measure(b, u, view.Name, u.Run.Last(), []string{strconv.Itoa(k + 1)}, "left", "right")
	}
	measure(b, u, "Scrolling a family", u.Run.Last(), []string{"2", "enter"}, "down", "up")
}

// measure times the keys that open a view, until all in it is worked out, and then frames.
func measure(b *testing.B, u *user, name string, from int, opening []string, forth, back string) {
	b.Helper()
	b.Run(name, func(b *testing.B) {
		began := time.Now()
		u.Select(from)
		u.types(opening...)
		ready := time.Since(began)
		for turn := 0; b.Loop(); turn++ {
			u.send(keyOf([]string{forth, back}[turn/10%2]))
		}
		u.wait()
		var memory runtime.MemStats
		runtime.ReadMemStats(&memory)
		b.ReportMetric(float64(ready.Milliseconds()), "ms-to-fill")
		b.ReportMetric(float64(memory.Sys)/1e6, "peak-MB")
	})
}
