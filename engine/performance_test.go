package engine_test

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"math"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

// steadySolves each take well over forty iterations.
func steadySolves(t testing.TB) []solveCase {
	valley := formulas(t, "min 1e5*(v - u^2)^2 + (1 - u)^2 + w", "u: start = -1.2, min = -5; v: start = 1; w: start = 1, min = 0",
		"level: w^2 + u/9 == 2", "idle: u + v <= 9")
	ring := formulas(t, "min u", "u: start = 1; v: start = 0.1", "ring: u^2 + v^2 == 1", "ring_again: 2*u^2 + 2*v^2 == 2")
	functions := engine.Problem{
		Variables: []engine.Variable{{Start: -1.2}, {Start: 1}},
		Objective: func(x []float64) float64 {
			across, along := x[1]-x[0]*x[0], 1-x[0]
			return 1e4*across*across + along*along
		},
		Gradient: func(x, grad []float64) {
			grad[1] = 2e4 * (x[1] - x[0]*x[0])
			grad[0] = -2*x[0]*grad[1] - 2*(1-x[0])
		},
	}
	return []solveCase{
		{"model", valley, nil},
		{"exact-hessian", valley, []engine.Option{engine.Hessian.Set(engine.ExactHessian)}},
		{"regularised", ring, []engine.Option{engine.PenaltyBound.Set(1e-7), engine.ViolationBound.Set(1e-9)}},
		{"linear-rows", chainProblem(t, 200, 20), nil},
		{"functions", functions, nil},
		{"differences", withoutGradients(functions), nil},
		{"disabled-handler", valley, []engine.Option{engine.Logger(slog.DiscardHandler)}},
	}
}

// steadySteps is how many iterations follow the first ones, which claim memory.
const steadySteps = 10

func stepOn(t testing.TB, solver *engine.Solver, steps int) {
	for range steps {
		if !solver.Step(t.Context()) {
			r, _ := solver.Result()
			t.Fatalf("the solve ended after only %d iterations: %s", r.Iterations, r.Message)
		}
	}
}

// With a handler that is not enabled, this also shows that no record is built.
func TestSteadyIterationAllocatesNothing(t *testing.T) {
	for _, c := range steadySolves(t) {
		t.Run(c.name, func(t *testing.T) {
			solver := solverFor(t, c.problem, c.options...)
			// AllocsPerRun calls its function once more beforehand.
			if allocations := testing.AllocsPerRun(1, func() { stepOn(t, solver, steadySteps) }); allocations > 0 {
				t.Errorf("%d iterations made %g allocations", steadySteps, allocations)
			}
		})
	}
}

func BenchmarkSteadyIteration(b *testing.B) {
	for _, c := range steadySolves(b) {
		b.Run(c.name, func(b *testing.B) {
			b.ReportAllocs()
			var solver *engine.Solver
			for k := 0; b.Loop(); k++ {
				if k%steadySteps == 0 {
					b.StopTimer()
					solver = solverFor(b, c.problem, c.options...)
					stepOn(b, solver, steadySteps)
					b.StartTimer()
				}
				stepOn(b, solver, 1)
			}
		})
	}
}

// spin does an amount of arithmetic. Waiting on the clock instead would take no
// longer when two threads have to share a core.
func spin(rounds int) {
	x := 2.0
	for range rounds {
		x = math.Sqrt(x + 3)
	}
	runtime.KeepAlive(x)
}

// leastTime returns the shortest of several runs, which other work disturbs least.
func leastTime(runs int, run func()) time.Duration {
	least := time.Duration(math.MaxInt64)
	for range runs {
		began := time.Now()
		run()
		least = min(least, time.Since(began))
	}
	return least
}

// BenchmarkThreads solves a problem of 20 variables with a 1 ms function and no
// gradients. Two threads should be at least 1.7 times as fast as one.
func BenchmarkThreads(b *testing.B) {
	const sample = 20000
	rounds := int(sample * time.Millisecond / leastTime(50, func() { spin(sample) }))
	problem := spiedOn(twentyVariables(), func([]float64) { spin(rounds) })
	var one, two time.Duration
	for b.Loop() {
		one += leastTime(3, func() { solutionOf(b, problem) })
		two += leastTime(3, func() { solutionOf(b, problem, engine.Threads.Set(2)) })
	}
	b.ReportMetric(one.Seconds()/two.Seconds(), "speed-up")
}

// BenchmarkGrowth times the median iteration with ten constraints in the working
// set. It should grow with a power of n that is at most 2.
func BenchmarkGrowth(b *testing.B) {
	sizes := []int{100, 300, 1000}
	least := slices.Repeat([]float64{math.Inf(1)}, len(sizes))
	for b.Loop() {
		for k, n := range sizes {
			solver := solverFor(b, chainProblem(b, n, 10))
			stepOn(b, solver, 5)
			times := make([]time.Duration, 21)
			for step := range times {
				times[step] = leastTime(1, func() { stepOn(b, solver, 1) })
			}
			slices.Sort(times)
			least[k] = min(least[k], times[len(times)/2].Seconds())
		}
	}
	for k, n := range sizes {
		b.ReportMetric(1e6*least[k], fmt.Sprintf("µs/iteration@%d", n))
		if k > 0 {
			b.ReportMetric(math.Log(least[k]/least[k-1])/math.Log(float64(n)/float64(sizes[k-1])), fmt.Sprintf("power@%d-%d", sizes[k-1], n))
		}
	}
}

// largeSolves have 1,000 variables and 1,000 constraints, and long subproblems.
func largeSolves(b *testing.B) []solveCase {
	const size = 1000
	sparse := fromTOML(b, `
		minimize = "sum(i in 1..1000, (x[i] - 2 - sin(i))^2) + sum(i in 1..999, x[i]*x[i+1]/2)"
		[variables]
		x = { size = 1000, start = "3*cos(i)", min = -5 }
		[constraints]
		links = { for = "i in 1..999", holds = "x[i]^2 + x[i+1]^2 <= 1" }
		total = "sum(i in 1..1000, x[i]) >= 600"`)

	// The rows are windows on one vector, so that the problem takes no memory itself.
	d := newDice(1)
	entries, centre := d.vector(2*size, 1), d.vector(size, 3)
	full := engine.Problem{
		Variables: make([]engine.Variable, size),
		Objective: func(x []float64) float64 { return math.Pow(floats.Distance(x, centre, 2), 2) },
		Gradient:  func(x, grad []float64) { floats.Scale(2, floats.SubTo(grad, x, centre)) },
	}
	for i := range size {
		row, limit := entries[i:i+size], d.NormFloat64()
		full.Constraints = append(full.Constraints, engine.Constraint{
			Limits: engine.Between(limit, limit+10), Func: func(x []float64) float64 { return floats.Dot(row, x) },
			Gradient: func(_, grad []float64) { copy(grad, row) },
		})
	}
	return []solveCase{
		{"sparse", sparse, nil},
		{"sparse-exact-hessian", sparse, []engine.Option{engine.Hessian.Set(engine.ExactHessian)}},
		{"dense", full, nil},
		{"dense-logged", full, []engine.Option{engine.Logger(slog.NewTextHandler(io.Discard, nil))}},
	}
}

// residentMegabytes returns what the whole Go runtime has from the system.
func residentMegabytes() float64 {
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return float64(samples[0].Value.Uint64()-samples[1].Value.Uint64()) / 1e6
}

// BenchmarkPeakMemory should stay under 150 MB.
func BenchmarkPeakMemory(b *testing.B) {
	for _, c := range largeSolves(b) {
		b.Run(c.name, func(b *testing.B) {
			peak := 0.0
			for b.Loop() {
				debug.FreeOSMemory()
				var solved atomic.Bool
				var sampler sync.WaitGroup
				sampler.Go(func() {
					for last := false; !last; time.Sleep(time.Millisecond) {
						last = solved.Load()
						peak = max(peak, residentMegabytes())
					}
				})
				_, err := engine.Solve(b.Context(), c.problem, c.options...)
				solved.Store(true)
				sampler.Wait()
				testkit.NoError(b, err)
			}
			b.ReportMetric(peak, "peak-MB")
		})
	}
}

// BenchmarkStopLatency stops long solves at moments all through them, and reports
// the longest wait for Solve to return. It should stay under 200 ms.
func BenchmarkStopLatency(b *testing.B) {
	for _, c := range largeSolves(b) {
		b.Run(c.name, func(b *testing.B) {
			whole := solutionOf(b, c.problem, c.options...).Elapsed
			var byLimit, byContext time.Duration
			for b.Loop() {
				for _, share := range []float64{0.02, 0.05, 0.1, 0.2, 0.35, 0.5, 0.7, 0.9} {
					after := time.Duration(share * float64(whole))
					byLimit = max(byLimit, leastTime(1, func() { outcomeOf(b, c.problem, c.with(engine.MaxTime.Set(after))...) })-after)

					ctx, cancel := context.WithCancel(b.Context())
					time.AfterFunc(after, cancel)
					byContext = max(byContext, leastTime(1, func() { _, _ = engine.Solve(ctx, c.problem, c.options...) })-after)
				}
			}
			b.ReportMetric(whole.Seconds(), "s/solve")
			b.ReportMetric(1e3*byLimit.Seconds(), "ms/max-time")
			b.ReportMetric(1e3*byContext.Seconds(), "ms/cancel")
		})
	}
}
