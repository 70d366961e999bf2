package study

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
)

func square(x float64) float64 { return x * x }

func box(n int, lower, upper float64, objective func([]float64) float64) engine.Problem {
	return engine.Problem{Variables: slices.Repeat([]engine.Variable{{Start: 1, Bounds: engine.Between(lower, upper)}}, n), Objective: objective}
}

// himmelblau has four minima, all of them 0.
var himmelblau = box(2, -5, 5, func(x []float64) float64 { return square(x[0]*x[0]+x[1]-11) + square(x[0]+x[1]*x[1]-7) })

func search(t *testing.T, m Multistart, problem engine.Problem, options ...engine.Option) Search {
	t.Helper()
	found, err := m.Solve(t.Context(), problem, options...)
	testkit.NoError(t, err)
	return found
}

func TestEachCoordinateIsStratified(t *testing.T) {
	for j := range 7 {
		hit := map[int]bool{}
		for index := range 32 {
			hit[int(32*quasiRandom(5, index, j))] = true
		}
		testkit.Equal(t, len(hit), 32)
	}
	cells := map[[2]int]bool{}
	for index := range 16 {
		cells[[2]int{int(4 * quasiRandom(1, index, 2)), int(4 * quasiRandom(1, index, 3))}] = true
	}
	testkit.Equal(t, len(cells), 16)
}

func TestStartsFollowTheBounds(t *testing.T) {
	variables := []engine.Variable{
		{Bounds: engine.Between(1e-6, 100)}, {Bounds: engine.Between(-1000, 1000)}, {Start: 500},
		{Start: 2, Bounds: engine.Between(0, 1e20)}, {Bounds: engine.EqualTo(0.1)},
	}
	var small, negative int
	for number := 2; number < 18; number++ {
		x := startPoint(variables, 1, number)
		if x[0] < 1e-2 {
			small++
		}
		if x[1] < 0 {
			negative++
		}
		if math.Abs(x[2]-500) > 5000 || x[3] < 0 || x[3] > 22 || x[4] != 0.1 {
			t.Errorf("start %d is %g", number, x)
		}
	}
	testkit.Equal(t, [2]int{small, negative}, [2]int{8, 8})
}

func TestDistinctMinima(t *testing.T) {
	for name, c := range map[string]struct {
		problem engine.Problem
		want    int
	}{
		"equally low":  {himmelblau, 4},
		"periodic":     {box(1, -1, 14, func(x []float64) float64 { return 1 - math.Cos(x[0]) }), 3},
		"a flat floor": {box(2, -5, 5, func(x []float64) float64 { return square(x[0] - x[1]) }), 1},
		"quartic":      {box(2, -5, 5, func(x []float64) float64 { return square(square(x[0])) + square(x[1]) }), 1},
	} {
		found := search(t, Multistart{Starts: 40, Seed: 1}, c.problem, engine.Differentiation.Set(engine.Central))
		if len(found.Minima) != c.want {
			t.Errorf("%s: got %v, want %d minima", name, found.Minima, c.want)
		}
	}
}

func TestTheBestMaximumComesFirst(t *testing.T) {
	problem := box(1, -2, 2, func(x []float64) float64 { return -square(x[0]*x[0]-1) - x[0]/4 })
	problem.Maximize = true
	found := search(t, Multistart{Starts: 10}, problem)
	testkit.Equal(t, fmt.Sprintf("%.2f %.2f %.2f", found.Best.Result.X, found.Minima[0].X, found.Minima[1].X), "[-1.03] [-1.03] [0.97]")
	testkit.Equal(t, found.Minima[1].Start, 1)
	again, _ := engine.Solve(t.Context(), StartingAt(problem, found.Best.From))
	testkit.Equal(t, again.Objective, found.Best.Result.Objective)
}

func TestJobsAndShardsChangeNothing(t *testing.T) {
	whole := search(t, Multistart{Starts: 30}, himmelblau)
	for _, jobs := range []int{2, 7} {
		other := search(t, Multistart{Runner: Runner{Jobs: jobs}, Starts: 30}, himmelblau)
		testkit.Equal(t, fmt.Sprint(other.Minima, other.Endings, other.Best.Start), fmt.Sprint(whole.Minima, whole.Endings, whole.Best.Start))
	}
	count, least := 0, math.Inf(1)
	for shard := 1; shard <= 4; shard++ {
		part := search(t, Multistart{Runner: Runner{Shard: shard, Shards: 4}, Starts: 30}, himmelblau)
		least = min(least, part.Best.Result.Objective)
		for _, n := range part.Endings {
			count += n
		}
		testkit.Equal(t, part.Best.Start%4, shard%4)
	}
	testkit.Equal(t, count, 30)
	testkit.Equal(t, least, whole.Best.Result.Objective)
	_, err := Multistart{Runner: Runner{Shard: 5, Shards: 4}, Starts: 30}.Solve(t.Context(), himmelblau)
	testkit.ErrorContains(t, err, "no shard 5 of 4")
}

func TestOutcomesArriveInOrderHoweverTheyFinish(t *testing.T) {
	lastHasRun := make(chan struct{})
	var got []int
	execute(t.Context(), Runner{Jobs: 2}, plan[int]{
		total: 5, stretch: 1,
		begin: independent(func(_ context.Context, index int) (int, bool) {
			switch index {
			case 0:
				<-lastHasRun
			case 2:
				panic("fault")
			case 4:
				close(lastHasRun)
			}
			return index, true
		}),
		panicked: func(index int, _ error) int { return -index },
		deliver:  func(outcome int) { got = append(got, outcome) },
	})
	testkit.Equal(t, fmt.Sprint(got), "[0 1 -2 3 4]")
}

func TestCancellingKeepsWhatHasFinished(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	m := Multistart{Starts: 1000}
	m.Progress = func(finished, _ int) {
		if finished == 5 {
			cancel()
		}
	}
	found, err := m.Solve(ctx, himmelblau, engine.Differentiation.Set(engine.Central))
	testkit.NoError(t, err)
	testkit.Equal(t, found.Endings[engine.StatusOptimal]+found.Endings[engine.StatusAcceptable], 5)
	testkit.Equal(t, found.Best.Result.Status.Solved(), true)

	found, _ = m.Solve(ctx, himmelblau)
	testkit.Equal(t, found.Best.Result.Status, engine.StatusInterrupted)
	found = search(t, Multistart{Starts: 1000}, himmelblau, engine.MaxTime.Set(time.Nanosecond))
	testkit.Equal(t, fmt.Sprint(found.Endings), "map[time-limit:1]")
}

func TestAnUndefinedStartRetreats(t *testing.T) {
	problem := box(1, -100, 3, func(x []float64) float64 { return x[0] - 2*math.Log(x[0]) })
	found := search(t, Multistart{Starts: 10}, problem)
	testkit.Equal(t, found.Minima[0].Count, 10)
}

// can is the least area r(r + h) with r²h = volume, which has h = 2r.
func can(volume float64) (engine.Problem, engine.Options, error) {
	switch volume {
	case -1:
		return engine.Problem{}, engine.Options{}, errors.New("no such can")
	case -2:
		panic("a fault")
	}
	problem := box(2, 0.1, 100, func(x []float64) float64 { return x[0] * (x[0] + x[1]) })
	problem.Gradient = func(x, g []float64) { g[0], g[1] = 2*x[0]+x[1], x[0] }
	problem.Constraints = []engine.Constraint{{
		Func: func(x []float64) float64 { return x[0] * x[0] * x[1] }, Limits: engine.EqualTo(volume),
		Gradient: func(x, g []float64) { g[0], g[1] = 2*x[0]*x[1], x[0]*x[0] },
	}}
	return problem, engine.Options{}, nil
}

func rowsOf(t *testing.T, s Sweep) (rows []Row, iterations int) {
	t.Helper()
	testkit.NoError(t, s.Solve(t.Context(), func(row Row) {
		row.Result.Elapsed = 0
		rows, iterations = append(rows, row), iterations+row.Result.Iterations
	}))
	return rows, iterations
}

func volumes(count int) (values []float64) {
	for k := range count {
		values = append(values, float64(100+10*k))
	}
	return values
}

func TestAWarmSweepIsRightAndTakesHalfTheIterations(t *testing.T) {
	sweep := Sweep{Values: volumes(70), Build: can}
	rows, warm := rowsOf(t, sweep)
	for k, row := range rows {
		if r := math.Cbrt(sweep.Values[k] / 2); !row.Result.Status.Solved() || math.Abs(row.Result.Objective/(3*r*r)-1) > 1e-6 {
			t.Errorf("volume %g: %+v", row.Value, row.Result)
		}
	}
	if _, cold := rowsOf(t, Sweep{Values: sweep.Values, Build: can, Cold: true}); 2*warm > cold {
		t.Errorf("%d iterations warm, and %d cold", warm, cold)
	}
	sweep.Jobs = 3
	parallel, _ := rowsOf(t, sweep)
	testkit.Equal(t, fmt.Sprint(parallel), fmt.Sprint(rows))

	problem, _, _ := can(sweep.Values[40])
	again, _ := engine.Solve(t.Context(), StartingAt(problem, rows[40].From))
	if rows[0].From != nil || rows[40].From == nil || math.Abs(again.Objective/rows[40].Result.Objective-1) > 1e-6 {
		t.Errorf("row 0 began at %v, and row 40 at %v, which leads to %g", rows[0].From, rows[40].From, again.Objective)
	}
}

func TestAFailureCostsOnlyItsRow(t *testing.T) {
	rows, _ := rowsOf(t, Sweep{Values: []float64{100, -1, -2, 1e9, 110}, Build: can})
	var solved []bool
	for _, row := range rows {
		solved = append(solved, row.Result.Status.Solved())
	}
	testkit.Equal(t, fmt.Sprint(solved), "[true false false false true]")
	testkit.Contains(t, rows[1].Result.Message+rows[2].Result.Message, "no such can", "panicked: a fault")
}

func TestShardsOfASweepCoverIt(t *testing.T) {
	var values []float64
	for shard := 1; shard <= 7; shard++ {
		rows, _ := rowsOf(t, Sweep{Runner: Runner{Shard: shard, Shards: 7}, Values: volumes(5), Build: can})
		for _, row := range rows {
			values = append(values, row.Value)
		}
	}
	testkit.Equal(t, fmt.Sprint(values), fmt.Sprint(volumes(5)))
}

func TestRemediesAreRunAndRanked(t *testing.T) {
	problem, _, _ := can(300)
	options, _ := engine.Options{}.With(engine.MaxIterations.Set(2))
	result, _ := engine.Solve(t.Context(), problem, options)
	loose := engine.Finding{Kind: engine.FindingNoise, Remedy: []engine.Setting{engine.Tolerance.Set(0.01)}}
	remedies, err := Remedies{Starts: 3, Time: time.Minute}.Try(t.Context(), Failure{problem, options, result, []engine.Finding{loose, loose}})
	testkit.NoError(t, err)
	testkit.Equal(t, len(remedies), 6) // there is no exact Hessian to try
	testkit.Equal(t, remedies[0].Change, "more iterations")
	seenLoose := false
	for _, remedy := range remedies {
		again, _ := engine.Solve(t.Context(), StartingAt(problem, remedy.From), append([]engine.Option{options}, asOptions(remedy.Settings)...)...)
		testkit.Equal(t, fmt.Sprint(again.Status, again.Objective), fmt.Sprint(remedy.Result.Status, remedy.Result.Objective))
		if seenLoose && remedy.Result.Status.Solved() {
			t.Errorf("%s comes after a remedy that only loosens a tolerance", remedy.Change)
		}
		seenLoose = seenLoose || remedy.Loosens
	}
	testkit.Equal(t, seenLoose, true)
}

func asOptions(settings []engine.Setting) (options []engine.Option) {
	for _, setting := range settings {
		options = append(options, setting)
	}
	return options
}

func BenchmarkMultistart(b *testing.B) {
	problem := box(40, -2, 2, func(x []float64) (sum float64) {
		for j := range len(x) - 1 {
			sum += 100*square(x[j+1]-x[j]*x[j]) + square(1-x[j])
		}
		return sum
	})
	for _, jobs := range []int{1, 2} {
		b.Run(fmt.Sprint(jobs, "-jobs"), func(b *testing.B) {
			for b.Loop() {
				_, err := Multistart{Runner: Runner{Jobs: jobs}, Starts: 200}.Solve(b.Context(), problem, engine.MaxIterations.Set(3000))
				testkit.NoError(b, err)
			}
		})
	}
}
