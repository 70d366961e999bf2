package session

import (
	"context"
	"fmt"
	"log/slog"
	"sync/atomic"
	"time"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/logging"
)

// order asks the driver to apply a run's pending edits and take some steps.
type order struct {
	run         *Run // a snapshot
	steps       int
	breakpoints []Breakpoint
	sent        time.Time
	pause       atomic.Bool // halts after the step in hand
	ctx         context.Context
	stop        context.CancelFunc // ends the step in hand, and the run
}

// The driver's own events travel among the solver's, which keeps them in order.
type (
	// stepped follows the last event of a step.
	stepped struct{ marker }
	// halted follows the last event of an order.
	halted struct {
		marker
		script     []move // what is left of it
		breakpoint string
		err        error
	}
	marker struct{}
)

func (marker) Kind() string      { return "marker" }
func (marker) Level() slog.Level { return engine.LevelConfig }

// tap is every solver's handler. It passes the live solver's records to the
// channel handler, and holds back those of a recomputation.
type tap struct {
	slog.Handler
	level slog.LevelVar
	live  slog.Handler // nil during a recomputation
	seen  Moment       // of the last step
	early []engine.Safeguard
	ended engine.Status
}

func (t *tap) Handle(ctx context.Context, record slog.Record) error {
	event, _ := engine.EventOf(record)
	switch e := event.(type) {
	case engine.Safeguard:
		t.early = append(t.early, e)
	case engine.Iteration:
		t.seen.Frame = &Frame{Iteration: e, Safeguards: t.early}
	case engine.Figures:
		t.seen.Figures = &e
	case engine.Detail:
		t.seen.Detail = &e
	case engine.Finished:
		t.ended = e.Result.Status
	}
	if t.live == nil {
		return nil
	}
	return t.live.Handle(ctx, record)
}

// driver is the engine goroutine. It alone touches solvers and calls the user's functions.
type driver struct {
	ctx    context.Context
	orders chan *order
	jobs   chan func()
	events chan engine.Event
	tap    tap

	current    *track   // the one with a live solver
	tracks     []*track // those that have had checkpoints
	budget     int
	scout      position // the last solver restored, from which the next iteration is one step
	scoutTrack *track
}

// eventsInFlight is how far the engine may get ahead of the screen: some ten
// iterations, which at 100,000 variables hold 70 MB.
const eventsInFlight = 48

func newDriver(ctx context.Context) *driver {
	d := &driver{
		ctx: ctx, orders: make(chan *order, 1), jobs: make(chan func()), events: make(chan engine.Event, eventsInFlight),
		budget: checkpointBudget,
	}
	d.tap.Handler = logging.NewChannelHandler(d.events, &d.tap.level)
	return d
}

func (d *driver) serve() {
	defer close(d.events)
	for {
		select {
		case <-d.ctx.Done():
			return
		case job := <-d.jobs:
			job()
		case o := <-d.orders:
			end := halted{script: o.run.script}
			end.err = d.guard(func() error { return d.advance(o, &end) })
			d.listen(nil)
			o.stop()
			d.events <- end
		}
	}
}

// guard turns a panic into an error, and drops the solvers that it may have left half done.
func (d *driver) guard(do func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			if d.scoutTrack = nil; d.current != nil {
				d.current.live = nil
			}
			err = fmt.Errorf("a function panicked: %v", cause)
		}
	}()
	return do()
}

// listen sends the events of the run's solver to the explorer, or none if run is nil.
func (d *driver) listen(run *Run) {
	if d.tap.live = nil; run != nil {
		d.tap.live = run.Subject.simulator().Handler(d.tap.Handler)
	}
	switch {
	case run == nil:
		d.tap.level.Set(engine.LevelConfig)
	case run.Subject.logsMatrices():
		d.tap.level.Set(engine.LevelFinest)
	default:
		d.tap.level.Set(engine.LevelFiner)
	}
}

func (d *driver) step(ctx context.Context, solver *engine.Solver) bool {
	d.tap.seen, d.tap.early, d.tap.ended = Moment{}, nil, ""
	return solver.Step(ctx)
}

func (d *driver) advance(o *order, end *halted) error {
	run := o.run
	if err := d.resume(o.ctx, run); err != nil {
		return err
	}
	d.listen(run)
	solver, at := run.track.live, run.Last()
	for _, setting := range run.pending {
		if err := solver.Set(setting); err != nil {
			return err
		}
	}
	_, end.script = follow(solver, end.script, at, true)
	for taken, more := 0, true; more && taken < o.steps && end.breakpoint == ""; taken++ {
		if taken > 0 && o.pause.Load() {
			break
		}
		more = d.step(o.ctx, solver)
		if !more && d.tap.ended == "" {
			d.repeatVerdict(solver)
		}
		if !more && !repeatable(d.tap.ended) {
			run.track.live = nil // the next step is recomputed from a whole iteration
			return nil
		}
		if d.tap.seen.Frame != nil {
			at = d.tap.seen.Number
			run.track.liveAt = at
			if more {
				d.checkpoint(run, at)
			}
			end.breakpoint = firstHit(o.breakpoints, d.tap.seen)
		}
		more, end.script = follow(solver, end.script, at, more)
		d.events <- stepped{}
	}
	return nil
}

// repeatVerdict logs the end of a solver that had ended before it was restored.
func (d *driver) repeatVerdict(solver *engine.Solver) {
	result, _ := solver.Result() // the result names its error
	d.tap.ended = result.Status
	d.events <- engine.Finished{Result: result, Findings: solver.Diagnose()}
}

// follow makes the script's moves that are due after iteration at, and reports
// whether the solve goes on.
func follow(solver *engine.Solver, script []move, at int, more bool) (bool, []move) {
	for ; len(script) > 0 && script[0].after <= at; script = script[1:] {
		switch m := script[0]; {
		case m.setting.Name != "":
			more = solver.Set(m.setting) == nil || more
		case more && m.after == at:
			return more, script // the next step ends the solve
		}
	}
	return more, script
}

// inspect runs look on the engine goroutine, between steps.
func (d *driver) inspect(ctx context.Context, look func() error) error {
	done := make(chan error, 1)
	select {
	case d.jobs <- func() { done <- d.guard(look) }:
		return <-done
	case <-ctx.Done():
		return ctx.Err()
	case <-d.ctx.Done():
		return d.ctx.Err()
	}
}
