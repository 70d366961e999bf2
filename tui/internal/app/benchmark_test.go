package app

import (
	"runtime"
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
	for k, view := range u.views {
		b.Run(view.Name, func(b *testing.B) {
			began := time.Now()
			u.Select(1234 + 100*k%700)
			u.types(strconv.Itoa(k + 1))
			ready, turn := time.Since(began), 0
			for b.Loop() {
				turn++
				u.send(keyOf([]string{"left", "right"}[turn/10%2]))
			}
			u.wait()
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(ready.Milliseconds()), "ms-to-fill")
			b.ReportMetric(float64(memory.Sys)/1e6, "peak-MB")
		})
	}
}
