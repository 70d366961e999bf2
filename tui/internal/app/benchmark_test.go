package app

import (
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// longValley has 500 variables, and needs well over 2,000 iterations.
const longValley = `minimize = "sum(i in 1..499, 1000*(x[i+1] - x[i]^2)^2 + (1 - x[i])^2)"
variables.x = { size = 500, start = -0.5, min = -2, max = 2 }
constraints.pair = { for = "i in 1..250", holds = "x[2*i-1]^2 + x[2*i]^2 <= 2.5" }
options = { max-iterations = 2000, tolerance = 1e-9 }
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
	// measure times the keys that open a view, until all in it is worked out, and then frames.
	measure := func(name string, from int, opening []string, forth, back string) {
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
	for k, view := range u.views {
		measure(view.Name, 1234+100*k, []string{strconv.Itoa(k + 1)}, "left", "right")
	}
	measure("Matrix in the log", 777, append([]string{"6"}, slices.Repeat([]string{"pgdown"}, 100)...), "pgdown", "pgup")
	if !regexp.MustCompile(`\d x\[\d+\] `).MatchString(u.text()) {
		b.Errorf("the log shows no matrix:\n%s", u.text())
	}
}
