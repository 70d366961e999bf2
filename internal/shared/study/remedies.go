package study

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// Remedies tries the changes that may make a failed solve work: each finding's own
// suggestion, more iterations or time, the other Hessian and linear algebra, the other
// setting of scaling, a restart from the best point, and other starts. For a conflict it also moves
// the bounds that the finding offers to.
type Remedies struct {
	Runner
	// Time limits each remedy. If it is 0, [RemedyTime] says.
	Time time.Duration
	// Starts is the most starts to try, the problem's own included, as [Multistart]
	// numbers them with Seed.
	Starts int
	Seed   uint64
	// Watch, if set, is given the remedies so far, best first, after each.
	Watch func([]Remedy)
}

// Failure is a solve that needs a remedy.
type Failure struct {
	Problem  engine.Problem
	Options  engine.Options
	Result   engine.Result
	Findings []engine.Finding
}

// Remedy is a change that was tried, and how that solve ended. It worked if
// Result.Status claims a solution.
type Remedy struct {
	Change   string           // in words, such as "exact Hessian"
	Settings []engine.Setting // on top of the failure's options
	Restart  bool             // it began at the failure's best point
	Start    int              // or at the start of this number, if above 1
	Seed     uint64           // with this seed
	From     []float64        // in both cases that point, for [StartingAt]
	Bounds   []Bound          // that it moves, so that it solves another problem
	// Loosens says that the remedy asks for less precision, so that its solution
	// may be no better than the failure's best point.
	Loosens bool
	// Worse says that the failure's best point is feasible, and has a better objective than this solution.
	Worse  bool
	Result engine.Result
}

// RemedyTime returns the default of [Remedies.Time] after a solve that took so long.
func RemedyTime(failed time.Duration) time.Duration {
	const least, factor = 10 * time.Second, 3
	return max(least, (factor * failed).Round(least))
}

// Try runs the remedies and returns those that finished. Solutions come first: the
// best objective first, but those that loosen a tolerance or a bound after the others. The
// error is for an invalid shard.
func (r Remedies) Try(ctx context.Context, failed Failure) ([]Remedy, error) {
	first, step, err := r.part()
	if err != nil {
		return nil, err
	}
	r.Time = cmp.Or(r.Time, RemedyTime(failed.Result.Elapsed))
	var chosen, tried []Remedy
	for all := r.candidates(failed); first < len(all); first += step {
		chosen = append(chosen, all[first])
	}
	order := newRanking(failed.Problem, failed.Options)
	execute(ctx, r.Runner, plan[Remedy]{
		total: len(chosen), stretch: 1,
		begin: independent(func(ctx context.Context, index int) (Remedy, bool) {
			remedy := r.try(ctx, failed, chosen[index])
			remedy.Result = withoutMatrix(remedy.Result)
			remedy.Worse = remedy.Result.Status.Solved() && order.beats(failed.Result, remedy.Result.Objective)
			return remedy, remedy.Result.Status != engine.StatusInterrupted
		}),
		panicked: func(index int, cause error) Remedy {
			remedy := chosen[index]
			remedy.Result = failure(cause)
			return remedy
		},
		deliver: func(remedy Remedy) {
			tried = append(tried, remedy)
			if slices.SortStableFunc(tried, order.compareRemedies); r.Watch != nil {
				r.Watch(slices.Clone(tried))
			}
		},
	})
	return tried, nil
}

func (r ranking) compareRemedies(a, b Remedy) int {
	grade := func(remedy Remedy) int {
		asked := !remedy.Loosens && remedy.Bounds == nil // it solves what was asked
		return slices.Index([]bool{
			remedy.Result.Status == engine.StatusOptimal && asked,
			remedy.Result.Status.Solved() && asked,
			remedy.Result.Status.Solved(),
			true,
		}, true)
	}
	if grade(a) != grade(b) || !a.Result.Status.Solved() {
		return cmp.Compare(grade(a), grade(b))
	}
	// Objectives that print alike keep the order of the candidates, which has the simplest first.
	const digits = 1e6
	rounded := func(v float64) float64 {
		fraction, exponent := math.Frexp(r.cost(v))
		return math.Ldexp(math.Round(fraction*digits), exponent)
	}
	return cmp.Compare(rounded(a.Result.Objective), rounded(b.Result.Objective))
}

// candidates returns the remedies that would change something, each once.
func (r Remedies) candidates(failed Failure) (list []Remedy) {
	options, status := failed.Options, failed.Result.Status
	var seen []engine.Options // as they are in force, since some defaults follow the problem
	isNew := func(o engine.Options) bool {
		solver, err := engine.New(failed.Problem, o)
		if err != nil || slices.ContainsFunc(seen, func(old engine.Options) bool { return sameValues(old, solver.Options()) }) {
			return false
		}
		seen = append(seen, solver.Options())
		return true
	}
	isNew(options)
	add := func(change string, settings ...engine.Setting) {
		settings = slices.DeleteFunc(slices.Clone(settings), isLimit) // every remedy gets as much as it needs
		if changed, err := options.With(settings...); err == nil && isNew(changed) {
			list = append(list, Remedy{Change: change, Settings: settings, Loosens: loosens(options, changed)})
		}
	}
	switch status {
	case engine.StatusIterationLimit:
		list = append(list, Remedy{Change: "more iterations"})
	case engine.StatusTimeLimit:
		list = append(list, Remedy{Change: "more time"})
	default:
	}
	// A function without a value at the start has none under any option.
	if status != engine.StatusEvaluationError || failed.Result.Iterations > 0 {
		add("exact Hessian", engine.Hessian.Set(engine.ExactHessian))
		add("quasi-Newton Hessian", engine.Hessian.Set(engine.QuasiNewton))
		add("dense linear algebra", engine.LinearAlgebra.Set(engine.DenseAlgebra))
		add("sparse linear algebra", engine.LinearAlgebra.Set(engine.SparseAlgebra))
		add("scaling off", engine.Scaling.Set(false))
		add("scaling on", engine.Scaling.Set(true))
	}
	for _, finding := range failed.Findings {
		add("the advice on "+strings.ReplaceAll(string(finding.Kind), "-", " "), finding.Remedy...)
	}
	if bounds := relaxedBounds(failed); bounds != nil {
		list = append(list, Remedy{Change: "relax the bounds", Bounds: bounds})
	}
	if CanRestart(failed.Result) {
		list = append(list, Remedy{Change: "restart from the best point", Restart: true, From: failed.Result.X})
	}
	if r.Starts > 1 {
		list = append(list, Remedy{Change: "other starts", Start: r.Starts})
	}
	return list
}

// CanRestart reports whether a solve has moved to a point from which another may begin.
func CanRestart(result engine.Result) bool {
	return result.Iterations > 0 && result.Status != engine.StatusUnbounded && result.Status != engine.StatusInterrupted &&
		!slices.ContainsFunc(result.X, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) })
}

func isLimit(s engine.Setting) bool {
	return s.Name == engine.MaxIterations.Set(1).Name || s.Name == engine.MaxTime.Set(0).Name
}

func sameValues(a, b engine.Options) bool {
	return !slices.ContainsFunc(engine.OptionTable(), func(o engine.OptionInfo) bool { return a.Text(o.Name) != b.Text(o.Name) })
}

func loosens(before, after engine.Options) bool {
	precisions := []engine.Key[float64]{engine.Tolerance, engine.ViolationBound, engine.MultiplierError, engine.FunctionPrecision, engine.GradientPrecision}
	return slices.ContainsFunc(precisions, func(key engine.Key[float64]) bool { return key.Get(after) > key.Get(before) })
}

// try runs a candidate.
func (r Remedies) try(ctx context.Context, failed Failure, remedy Remedy) Remedy {
	// A command repeats these two with the failure's limits, which must then give the same failure first.
	if remedy.Restart || remedy.Start > 1 {
		options, _ := failed.Options.With(engine.MaxTime.Set(min(cmp.Or(engine.MaxTime.Get(failed.Options), r.Time), r.Time)))
		if remedy.Restart {
			remedy.Result, _ = solve(ctx, StartingAt(failed.Problem, remedy.From), options)
			return remedy
		}
		return r.otherStarts(ctx, newStarter(failed.Problem, options, r.Seed), newRanking(failed.Problem, options))
	}

	// Limits do not steer the solver, so it gets wide ones, and the remedy keeps what it needed of them.
	const factor, least = 10, 50_000
	iterations, seconds := engine.MaxIterations.Get(failed.Options), engine.MaxTime.Get(failed.Options)
	wide := max(min(factor*iterations, math.MaxInt32), least)
	options, _ := failed.Options.With(append(slices.Clone(remedy.Settings), engine.MaxIterations.Set(wide), engine.MaxTime.Set(r.Time))...)
	remedy.Result, _ = solve(ctx, Relaxed(failed.Problem, remedy.Bounds), options)
	if needed := remedy.Result.Iterations; needed >= iterations {
		if remedy.Result.Status != engine.StatusTimeLimit {
			wide = min(wide, roundAbove(needed))
		}
		remedy.Settings = append(remedy.Settings, engine.MaxIterations.Set(wide))
	}
	// Half the user's limit leaves room for a slower moment.
	if remedy.Result.Status == engine.StatusTimeLimit || failed.Result.Status == engine.StatusTimeLimit || seconds > 0 && remedy.Result.Elapsed > seconds/2 {
		remedy.Settings = append(remedy.Settings, engine.MaxTime.Set(r.Time))
	}
	return remedy
}

// otherStarts stops at the first start that leads to a solution, or else returns the best.
func (r Remedies) otherStarts(ctx context.Context, starts starter, order ranking) Remedy {
	best, number := bestRun{ranking: order}, 1
	for number == 1 || number < r.Starts && !best.run.Result.Status.Solved() && !starts.outOfTime() {
		number++
		run, _ := starts.solve(ctx, number)
		if run.Result.Status == engine.StatusInterrupted {
			return Remedy{Result: run.Result}
		}
		best.offer(run, nil)
	}
	remedy := Remedy{Change: fmt.Sprintf("start %d", best.run.Start), Start: best.run.Start, Seed: r.Seed, From: best.run.From, Result: best.run.Result}
	if !remedy.Result.Status.Solved() {
		remedy.Change += fmt.Sprintf(", the best of %d others", number-1)
	}
	return remedy
}

// roundAbove returns the least of 1, 2, 5, 10, 20, … that is above n.
func roundAbove(n int) int {
	for decade := 1; ; decade *= 10 {
		for _, lead := range []int{1, 2, 5} {
			if lead*decade > n {
				return lead * decade
			}
		}
	}
}
