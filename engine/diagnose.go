package engine

import (
	"context"
	"time"

	"github.com/minconnlp/minconnlp-tui/engine/internal/diagnose"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/sqp"
)

// Diagnose looks for causes of trouble in the solve so far, and returns them with
// the likeliest first. A well-behaved problem has none.
//
// The solve and its counters stay as they are. It calls the problem's functions a few
// dozen times, and more to follow up a suspicion, a conflict or a long run that has not
// converged; after an interruption or the time limit it does not call them. A solve
// diagnoses itself only for a [Logger]'s [Finished].
func (s *Solver) Diagnose() (findings []Finding) {
	var found []diagnose.Finding
	defer func() {
		_ = recover() // advice is not worth a crash; what was found stands
		findings = findingsOf(s.loop.At.Problem, found)
	}()
	diagnose.Examine(viewOf(s.log.ctx, s.loop), &found)
	return nil
}

func viewOf(ctx context.Context, l *sqp.Loop) *diagnose.View {
	merit := l.Merit()
	view := &diagnose.View{
		Candidate: l.Candidate(), Iteration: l.Iteration, Warm: l.Warm, Measures: &l.Measures, Merit: merit.Value(&l.At.Point),
		Outcome: l.Outcome, Best: &l.Best.Point, BestViolation: l.Best.Violation, Solver: sideSolver{ctx, l},
	}
	view.Evaluator = new(nlp.Evaluator)
	view.Evaluator.Init(l.At.Problem, &l.Options, l.Scaling.LeastSize)
	view.Evaluator.Order, view.Evaluator.Context = l.Evaluator.Order, ctx
	return view
}

// sideSolver makes a diagnosis's solves, beside the one that it examines.
type sideSolver struct {
	ctx  context.Context //nolint:containedctx // it lasts for one diagnosis
	loop *sqp.Loop
}

func (s sideSolver) LookAhead(steps int, visit func(*nlp.Iterate)) (solved bool) {
	ahead, options := s.loop.Clone(), s.loop.Options
	options.MaxIterations = ahead.Iteration + steps
	ahead.SetOptions(options)
	for visit(&ahead.At); steps > 0 && ahead.Outcome.Status == nlp.Running; steps-- {
		ahead.Advance(s.ctx)
		visit(&ahead.At)
	}
	return ahead.Outcome.Status.Solved()
}

func (s sideSolver) Minimise(p *nlp.Problem) (x []float64, feasible bool) {
	const leastTime = 2 * time.Second // beyond this, no longer than the solve that it explains
	options := nlp.Defaults
	options.ViolationBound, options.MaxTime, options.Threads = s.loop.Options.ViolationBound, max(leastTime, s.loop.Elapsed), s.loop.Options.Threads
	options.FunctionPrecision, options.GradientPrecision = s.loop.Options.FunctionPrecision, s.loop.Evaluator.GradientError()
	loop := newLoop(p, options.Derived())
	for loop.Outcome.Status == nlp.Running {
		loop.Advance(s.ctx)
	}
	return loop.Best.X, loop.Best.Taken && loop.Best.Violation == 0
}

func findingsOf(p *nlp.Problem, found []diagnose.Finding) (findings []Finding) {
	for _, f := range found {
		finding := Finding{Kind: FindingKind(f.Kind), Summary: f.Summary, Evidence: f.Evidence, Advice: f.Advice, Variables: f.Variables}
		for _, ref := range f.Involved {
			finding.Limits = append(finding.Limits, refOf(p, ref))
		}
		for _, setting := range f.Remedy {
			finding.Remedy = append(finding.Remedy, Setting(setting))
		}
		for _, bound := range f.Relaxation {
			finding.Relaxation = append(finding.Relaxation, NewBound{refOf(p, bound.Ref), bound.Value})
		}
		findings = append(findings, finding)
	}
	return findings
}
