package ampl

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strconv"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/logfile"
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

	watch := &watcher{objectiveFactor: problem.Hints.ObjectiveFactor}
	handlers := []slog.Handler{watch}
	if c.report {
		handlers = append(handlers, logging.NewTextHandler(&marginWriter{w: c.console.w}, c.level))
	} else if c.printLevel >= printIterations {
		watch.table = c.console.w
	}
	if c.logPath != "" {
		log, err := logfile.Create(c.logPath, source)
		if err != nil {
			return solution{}, err
		}
		defer func() {
			if err := log.Close(); err != nil {
				c.complain(err.Error()) // the answer is worth having without it
			}
		}()
		handlers = append(handlers, log.Handler(c.level))
	}

	solver, err := engine.New(problem.Problem, options, c.start(problem), engine.Logger(slog.NewMultiHandler(handlers...)))
	if err != nil {
		return rejection(problem.Problem, err), nil
	}
	result := c.run(ctx, solver, problem)
	c.console.iterations(result)
	if result.Status != engine.StatusOptimal {
		if !c.report { // or else it has shown them
			c.console.findings(watch.findings)
		}
		c.console.explorer(c.logPath)
	}
	s := solutionOf(unscaled(result, problem), problem.Maximize != c.negateObjective, options)
	s.problem = problem.Outline()
	return s, nil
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
	hints := problem.Hints
	if !r.warmStart || hints.Multipliers == nil && hints.BoundMultipliers == nil {
		return nil
	}
	from := engine.Result{Multipliers: hints.Multipliers, BoundMultipliers: hints.BoundMultipliers}
	for _, v := range problem.Variables {
		from.X = append(from.X, v.Start)
	}
	return engine.WarmStart(from)
}

// run takes the solver to its end.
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
		if !result.Status.Solved() {
			return result
		}
		// A small scaling factor must not pass a large violation off as a solution.
		worst, excess := worstUnscaled(result, problem, r.violationTolerance)
		if excess <= 1 {
			return result
		}
		bound := min(result.Violation, engine.ViolationBound.Get(solver.Options())) / excess / 2
		if attempt == tightenings || solver.Set(engine.ViolationBound.Set(bound)) != nil {
			result.Status = engine.StatusFailed
			result.Message = fmt.Sprintf("The scaled model was solved, but in its own units %s is violated by %.2g, above constr_viol_tol. "+
				"Raise that, or the constraint's scaling_factor.", problem.Constraints[worst].Name, excess*r.violationTolerance)
			return result
		}
	}
}
