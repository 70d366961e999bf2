package sqp

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/minconnlp/minconnlp-tui/engine/internal/barrier"
	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/gaussnewton"
	"github.com/minconnlp/minconnlp-tui/engine/internal/kkt"
	"github.com/minconnlp/minconnlp-tui/engine/internal/linesearch"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
)

// Loop is a solve in progress. Other packages only read its fields, except to load
// a state into a new one.
type Loop struct {
	State
	Options    nlp.Options
	Evaluator  nlp.Evaluator
	Subproblem subproblem.Algebra

	// These describe the last iteration.
	Step     Step
	Search   linesearch.Search
	Previous nlp.WorkingSet // the working set before it

	// The Subproblem is one of these two, and the other is nil.
	qp              subproblem.Solver
	barrier         *barrier.Method
	barrierErr      error // why its last step failed
	barrierRestores bool  // that step began a restoration

	backEnd   BackEnd
	observer  Observer
	monitor   monitor
	residuals *gaussnewton.Model // of a fit

	// What the parts are given lives here, so that an iteration allocates nothing.
	request   subproblem.Request
	secant    subproblem.Secant
	curvature subproblem.Curvature
	now       situation
	scratch   []float64
}

// BackEnd makes the solver of a problem's subproblems on the dense path.
type BackEnd struct {
	Room func(n, m int) int // what New takes from the pool
	New  func(*nlp.Problem, *nlp.Options, *nlp.Evaluator, *dense.Pool) subproblem.Solver
}

// Observer hears what a loop does, while it does it.
type Observer interface {
	Starting()
	// Safeguard says that one of the additions to the plain method has acted.
	Safeguard(name, format string, arguments ...any)
	Iterated()
}

type silent struct{}

func (silent) Starting()                        {}
func (silent) Safeguard(string, string, ...any) {}
func (silent) Iterated()                        {}

// New returns a loop at the problem's start, which it has not evaluated yet.
func New(p *nlp.Problem, options nlp.Options, backEnd BackEnd) *Loop {
	const vectors = 31 // of length n + m, about; the pool allocates what it lacks
	n, m := p.N, p.M
	room := vectors*(n+m) + 2*len(p.Columns)
	if options.LinearAlgebra != nlp.Sparse {
		room += backEnd.Room(n, m)
	}
	pool := make(dense.Pool, room)
	l := new(Loop)
	l.Options, l.backEnd, l.observer = options, backEnd, silent{}
	l.Iteration, l.Hessian.Restart = -1, fromIdentity
	l.At.Problem, l.At.Point, l.At.Derivatives, l.At.Duals = p, nlp.NewPoint(p, &pool), nlp.NewDerivatives(p, &pool), nlp.NewDuals(p, &pool)
	l.Best.Point, l.Best.Duals = nlp.NewPoint(p, &pool), nlp.NewDuals(p, &pool)
	l.Jump.To = nlp.NewPoint(p, &pool)
	l.Weights, l.Hessian.Step, l.Hessian.Change, l.scratch = pool.Take(m), pool.Take(n), pool.Take(n), pool.Take(n)
	l.Selection.Near, l.Previous = make(nlp.WorkingSet, n+m), make(nlp.WorkingSet, n+m)
	l.request = subproblem.Request{At: &l.At, Scaling: &l.Scaling, WorkingSet: make(nlp.WorkingSet, n+m)}
	l.GaussNewton = GaussNewton{Active: true, Damping: firstMarquardt, Norms: pool.Take(n)}
	l.Progress.SetAside = pool.Take(n)
	l.Scaling.Init(p, &l.Options, &pool)
	l.Direction.Init(p, &pool)
	l.Evaluator.Init(p, &l.Options, l.Scaling.LeastSize)
	l.Search.Init(p, &l.Options, &l.Evaluator, corrector{l}, &pool)
	l.monitor = monitor{progress: &l.Progress, evaluator: &l.Evaluator, search: &l.Search}
	l.attachBackEnd(&pool)
	for j, x := range p.Start {
		l.At.X[j] = p.Project(j, x)
	}
	l.At.F = math.NaN()
	nlp.Fill(l.At.C, math.NaN())
	return l
}

// attachBackEnd makes the one that the options name.
func (l *Loop) attachBackEnd(pool *dense.Pool) {
	if l.qp, l.barrier = nil, nil; l.Options.LinearAlgebra == nlp.Sparse {
		l.barrier = barrier.New(l.At.Problem, &l.Options, &l.Evaluator)
		l.Subproblem = l.barrier
	} else {
		l.qp = l.backEnd.New(l.At.Problem, &l.Options, &l.Evaluator, pool)
		l.Subproblem = l.qp
	}
	l.monitor.subproblem = l.Subproblem
}

// corrector is whichever back end the loop has now.
type corrector struct{ loop *Loop }

func (c corrector) Correct(step, change []float64) bool {
	return c.loop.Subproblem.Correct(step, change)
}

// Observe sets the observer, or none.
func (l *Loop) Observe(observer Observer) {
	if l.observer, l.Search.Record = observer, observer != nil; observer == nil {
		l.observer = silent{}
	}
}

// Advance takes one iteration, unless the solve has ended, and reports whether it
// took one. A solve that was interrupted goes on if ctx is live.
func (l *Loop) Advance(ctx context.Context) bool {
	if l.Outcome.Status == nlp.Interrupted && ctx.Err() == nil {
		l.Outcome = nlp.Outcome{}
	}
	if l.Outcome.Status != nlp.Running {
		return false
	}
	began := time.Now()
	if l.Evaluator.Context = ctx; l.Options.MaxTime > 0 {
		l.Evaluator.Deadline = began.Add(l.Options.MaxTime - l.Elapsed)
	}
	l.iterateGuarded()
	l.Elapsed += time.Since(began)
	l.Evaluator.Context, l.Evaluator.Deadline = nil, time.Time{}
	return true
}

// iterateGuarded keeps a fault of the solver itself from taking the caller, and the
// best point, with it.
func (l *Loop) iterateGuarded() {
	defer func() {
		if cause := recover(); cause != nil {
			l.Outcome = failed(nlp.TerminationCriteriaNotSatisfied, fmt.Sprintf("The solver failed internally (%v). Please report this, with the problem.", cause))
		}
	}()
	l.iterate()
}

// SetOptions changes the options from the next iteration on. A change reopens a solve
// that has ended.
func (l *Loop) SetOptions(options nlp.Options) {
	old := l.Options
	if l.Options = options; options == old {
		return
	}
	if options.Differentiation != old.Differentiation {
		l.Evaluator.Order = options.Differentiation
	}
	if options.LinearAlgebra != old.LinearAlgebra {
		l.attachBackEnd(new(dense.Pool))
		if l.barrier != nil {
			l.barrier.Forget(!l.Phase.Feasibility && l.Measures.Violation.Met())
		}
		l.Direction.Init(l.At.Problem, new(dense.Pool))
		l.Phase.Feasibility, l.Phase.Restoring = false, false
		l.Replan()
	}
	// These do not steer the method, so they leave the plan alone.
	old.MaxIterations, old.MaxTime, old.Threads = options.MaxIterations, options.MaxTime, options.Threads
	l.Stale = l.Stale || options != old || l.Outcome.Status != nlp.Running && l.Outcome.Status != nlp.IterationLimit
	l.Outcome, l.Evaluator.Panic = nlp.Outcome{}, nil
}

// interrupted ends the solve if it has been told to stop, and reports so.
func (l *Loop) interrupted() bool {
	if !l.Evaluator.Stopped() {
		return false
	}
	switch err := l.Evaluator.Context.Err(); {
	case l.Evaluator.Panic != nil:
		l.Outcome = *l.Evaluator.Panic
	case errors.Is(err, context.DeadlineExceeded):
		l.Outcome = nlp.Outcome{Status: nlp.Interrupted, Cause: nlp.Cause(context.DeadlineExceeded.Error()), Message: "The context's deadline passed before the solve had ended."}
	case err != nil:
		l.Outcome = nlp.Outcome{Status: nlp.Interrupted, Cause: nlp.Cause(context.Canceled.Error()), Message: "The solve was interrupted before it had ended."}
	default:
		l.Outcome = nlp.Outcome{Status: nlp.TimeLimit, Cause: nlp.TooMuchTime,
			Message: fmt.Sprintf("The maximum time of %v was reached. Raise max-time, or start from this point.", l.Options.MaxTime)}
	}
	l.Replan() // the work in hand is half done
	return true
}

// Replan makes the next iteration plan its step afresh, from a scaled identity.
func (l *Loop) Replan() { l.Stale, l.Hessian.Restart = true, fromIdentity }

func (l *Loop) enforceLimits() {
	if l.Outcome.Status == nlp.Running && !l.interrupted() && l.Iteration >= l.Options.MaxIterations {
		l.Outcome = outOfIterations(l.situation())
	}
}

// Merit returns the function that the next step must lower.
func (l *Loop) Merit() linesearch.Merit {
	return linesearch.Merit{Problem: l.At.Problem, Scaling: &l.Scaling, Weights: l.Weights, Feasibility: l.Phase.Feasibility, Quadratic: l.Phase.Quadratic}
}

// Candidate returns the present point, to be measured.
func (l *Loop) Candidate() kkt.Candidate {
	return kkt.Candidate{
		At: &l.At, Scaling: &l.Scaling, Direction: &l.Direction, Options: &l.Options, Evaluator: &l.Evaluator,
		Feasibility: l.Phase.Feasibility, Scratch: l.scratch,
	}
}

func (l *Loop) situation() *situation {
	l.now = situation{
		Candidate: l.Candidate(), measures: &l.Measures, merit: l.Merit(), directionalDerivative: l.DirectionalDerivative,
		iteration: l.Iteration, warm: l.Warm, gaussNewton: &l.GaussNewton, step: &l.Step, phase: &l.Phase, hessian: &l.Hessian, near: l.Selection.Near, best: &l.Best,
	}
	return &l.now
}
