package ampl

import (
	"context"
	"errors"
	"log/slog"
	"slices"
	"strconv"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/logfile"
	"github.com/minconnlp/minconnlp-tui/internal/shared/modelinfo"
	"github.com/minconnlp/minconnlp-tui/internal/shared/studies"
	"github.com/minconnlp/minconnlp-tui/internal/shared/study"
	"github.com/minconnlp/minconnlp-tui/logging"
	"github.com/minconnlp/minconnlp-tui/problems"
)

// solve returns an error only where there is no answer to give, not even a refusal.
func (c *call) solve(ctx context.Context, source problems.Source) (solution, error) {
	options, err := c.engineOptions()
	if err != nil {
		return solution{}, err
	}
	source = c.restate(source)
	problem, err := source.Compile()
	if errors.Is(err, errors.ErrUnsupported) {
		return solution{verdict: refused, reason: err.Error()}, nil
	} else if err != nil {
		return solution{}, err
	}
	c.console.notes(slices.Concat(c.notes, problem.Notes, scalingNotes(problem), c.options.Warnings()))

	solve := c.solveOnce
	if c.multistart.Starts > 1 && !c.startOnly {
		solve = c.search
	}
	end, err := solve(ctx, task{source, problem, options, c.start(problem)})
	if invalid, ok := errors.AsType[invalidError](err); ok {
		return rejection(problem.Problem, invalid), nil
	} else if err != nil {
		return solution{}, err
	}
	result := c.inModelsUnits(end.Result, problem)
	c.console.iterations(result)
	if result.Status != engine.StatusOptimal {
		if !c.report { // or else it has shown them
			c.console.findings(end.Findings)
		}
		c.console.explorer(c.logPath)
	}
	s := solutionOf(result, problem.Maximize != c.negateObjective, options)
	s.problem = problem.Outline()
	return s, nil
}

// task is a model that is ready to be solved.
type task struct {
	source  problems.Source
	problem *problems.Problem
	options engine.Options
	start   engine.Option // a warm start, or nil
}

// invalidError is the engine's refusal to start on a problem.
type invalidError struct{ error }

// solveOnce does one solve, with the table, the report and the log that are asked for.
func (c *call) solveOnce(ctx context.Context, t task) (engine.Finished, error) {
	watch := &watcher{objectiveFactor: modelinfo.Of(t.problem.Problem).Hints.ObjectiveFactor}
	handlers := []slog.Handler{watch}
	if c.report {
		handlers = append(handlers, logging.NewTextHandler(&marginWriter{w: c.console.w}, c.level))
	} else if c.printLevel >= printIterations {
		watch.table = c.console.w
	}
	if c.logPath != "" {
		log, err := logfile.Create(c.logPath, t.source)
		if err != nil {
			return engine.Finished{}, err
		}
		defer func() {
			if err := log.Close(); err != nil {
				c.complain(err.Error()) // the answer is worth having without it
			}
		}()
		handlers = append(handlers, log.Handler(c.level))
	}
	solver, err := engine.New(t.problem.Problem, t.options, t.start, engine.Logger(slog.NewMultiHandler(handlers...)))
	if err != nil {
		return engine.Finished{}, invalidError{err}
	}
	result := c.run(ctx, solver, t.problem)
	return engine.Finished{Result: result, Findings: watch.findings}, nil
}

// search solves from many starts. For a log or a report it then repeats the best run.
func (c *call) search(ctx context.Context, t task) (engine.Finished, error) {
	search, err := c.multistart.Solve(ctx, t.problem.Problem, t.options, t.start)
	if err != nil {
		return engine.Finished{}, invalidError{err}
	}
	c.console.minima(search, t.problem.Maximize != c.negateObjective, modelinfo.Of(t.problem.Problem).Hints.ObjectiveFactor)
	best := search.Best
	if (c.logPath != "" || c.report) && ctx.Err() == nil {
		if best.From != nil {
			moved := *t.problem
			moved.Problem = study.StartingAt(moved.Problem, best.From)
			t = task{studies.StartingAt(t.source, t.problem.Outline(), best.From), &moved, t.options, nil}
		}
		if end, err := c.solveOnce(ctx, t); err != nil || end.Result.Status == best.Result.Status {
			return end, err
		}
	}
	end := engine.Finished{Result: best.Result}
	if best.Result.Status != engine.StatusOptimal && ctx.Err() == nil {
		end.Findings = search.Diagnose()
	}
	return end, nil
}

// restate puts the options that change the problem into its source, so that the
// session log holds the problem that was solved.
func (r *request) restate(source problems.Source) problems.Source {
	if r.objective != 1 {
		source = source.Set("objno", strconv.Itoa(r.objective))
	}
	if r.relaxIntegrality {
		source = source.Set("relax_integrality", "1")
	}
	if r.negateObjective {
		source = source.Set("negate_objective", "1")
	}
	if r.scalingMethod == userScaling && mentionsScalingFactors(source) {
		source = source.Set("scaling_factors", "1")
	}
	return source
}

// start returns the warm start from the model's starting duals, or nil.
func (r *request) start(problem *problems.Problem) engine.Option {
	hints := modelinfo.Of(problem.Problem).Hints
	if !r.warmStart || hints.Multipliers == nil && hints.BoundMultipliers == nil {
		return nil
	}
	from := engine.Result{Multipliers: hints.Multipliers, BoundMultipliers: hints.BoundMultipliers}
	for _, v := range problem.Variables {
		from.X = append(from.X, v.Start)
	}
	return engine.WarmStart(from)
}

// run takes the solver to its end. If small scaling factors have let a violation
// pass that is too large in the model's units, it asks for less and goes on.
func (r *request) run(ctx context.Context, solver *engine.Solver, problem *problems.Problem) engine.Result {
	if r.startOnly {
		ended := !solver.Step(ctx)
		result, _ := solver.Result() // the result tells of the error
		if !ended {
			result.Status, result.Message = engine.StatusIterationLimit, "With max_iter=0, only the start was evaluated."
		}
		return result
	}
	const tightenings = 3
	for attempt := 0; ; attempt++ {
		for solver.Step(ctx) {
		}
		result, _ := solver.Result()
		_, excess := worstUnscaled(result, problem, r.violationTolerance)
		bound := min(result.Violation, engine.ViolationBound.Get(solver.Options())) / excess / 2
		if !result.Status.Solved() || excess <= 1 || attempt == tightenings || solver.Set(engine.ViolationBound.Set(bound)) != nil {
			return result
		}
	}
}
