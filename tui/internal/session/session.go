// Package session is the explorer's model: the runs, their histories, and the
// goroutine in which the engine works.
//
// A [Session] belongs to the user interface's goroutine. It sends the engine
// one order at a time, and learns what came of it from [Session.Receive]. Since
// the engine is deterministic, any iteration's solver can be had again from the
// nearest checkpoint, which is how forks and large events cost little memory.
package session

import (
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"time"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// Session is a problem being explored.
type Session struct {
	Runs []*Run
	// Run and Selected are the run and the iteration on screen. Selected is -1
	// until the run's first iteration.
	Run         *Run
	Selected    int
	Breakpoints []Breakpoint

	driver  *driver
	cancel  context.CancelFunc
	archive *archive
	journal *journal
	log     io.Closer // the file that was opened, which may still hold large events
	partial Batch     // what Receive has of a step that is not whole yet

	order   *order // the one in hand, for the run active
	active  *Run
	steps   int // wanted of Run, once the order in hand is done
	changes int // counts what a saved log would lack
	saved   int
	kept    int // the changes that the journal has been given
}

const fullSpeed = math.MaxInt32

func newSession() *Session {
	ctx, cancel := context.WithCancel(context.Background())
	s := &Session{
		Selected: -1, Breakpoints: presets(),
		driver: newDriver(ctx), cancel: cancel, archive: newArchive(), journal: &journal{sizes: usualSizes},
	}
	go s.driver.serve()
	return s
}

// New opens a session, paused at the subject's start. The settings beat the subject's own.
func New(subject *Subject, settings ...engine.Setting) (*Session, error) {
	if err := subject.Check(settings...); err != nil {
		return nil, err
	}
	s := newSession()
	s.begin(subject, settings, "", 1)
	return s, nil
}

// Close stops the engine, without waiting for a function that does not return.
func (s *Session) Close() error {
	s.cancel()
	go func() {
		for range s.driver.events { // the solver waits until its events are taken
		}
	}()
	if s.log != nil {
		_ = s.log.Close() // it was only read
	}
	return s.archive.close()
}

// Batch is a stretch of the engine's events that ends with a whole step.
type Batch []engine.Event

// Receive waits for the engine, and returns what it has done once it halts or a
// frame's time has passed. During a long step it returns an empty batch every
// half second, so that a clock can move. Call it from another goroutine, one call
// at a time, and pass the result to [Session.Apply].
func (s *Session) Receive() Batch {
	const frameTime, heartbeat, mostEvents = 40 * time.Millisecond, 500 * time.Millisecond, 1024
	events, whole := s.partial, 0 // the first whole of the events make whole steps
	due, beat := time.After(frameTime), time.After(heartbeat)
	for late := false; !late || whole == 0; {
		select {
		case <-due:
			late = true
		case <-beat:
			s.partial = events
			return nil
		case event, open := <-s.driver.events:
			if !open {
				return nil
			}
			events = append(events, event)
			switch event.(type) {
			case halted:
				s.partial = nil
				return events
			case stepped:
				whole, late = len(events), late || len(events) > mostEvents
			}
		}
	}
	s.partial = slices.Clone(events[whole:])
	return events[:whole]
}

// Halt says why the engine stopped short, if it did.
type Halt struct {
	Breakpoint string
	Err        error
}

// Apply records a batch. The selection follows the latest iteration if it was there.
func (s *Session) Apply(batch Batch) (halt Halt) {
	following := s.Selected == s.Run.Last()
	for _, event := range batch {
		switch e := event.(type) {
		case stepped:
		case halted:
			if !s.active.Pending() {
				s.active.script = e.script
			}
			if e.breakpoint != "" || e.err != nil {
				if s.active == s.Run {
					s.steps, following = 0, true
				}
				halt.Breakpoint = e.breakpoint
			}
			if !errors.Is(e.err, context.Canceled) {
				halt.Err = e.err
			}
			s.active.sent = nil
			s.active.spent += time.Since(s.order.sent)
			s.order, s.active = nil, nil
		default:
			s.active.record(event)
			s.changes++
		}
	}
	if following {
		s.Selected = s.Run.Last()
	}
	s.dispatch()
	return halt
}

// dispatch sends the engine its next order, if it is idle and there is one.
func (s *Session) dispatch() {
	run := s.Run
	if s.order != nil {
		return
	}
	if run.Over() || run.Subject.Inert != nil {
		s.steps = 0
	}
	// An edit of a finished run waits, since it may be meant for a rerun.
	if s.steps == 0 && (!run.Pending() || run.Finished != nil) {
		return
	}
	if run.Pending() {
		run.script = nil
	}
	s.order, s.active = &order{run: run.Snapshot(), steps: s.steps, breakpoints: s.armed(), sent: time.Now()}, run
	s.order.ctx, s.order.stop = context.WithCancel(s.driver.ctx)
	s.steps, run.sent, run.pending = 0, run.pending, nil
	s.driver.orders <- s.order
}

// Busy reports whether the engine is at work.
func (s *Session) Busy() bool { return s.order != nil }

// Elapsed returns how long the engine has worked on the run on screen.
func (s *Session) Elapsed() time.Duration {
	if s.active == s.Run {
		return s.Run.spent + time.Since(s.order.sent)
	}
	return s.Run.Summary().Elapsed
}

// Racing reports whether the engine is running at full speed, or about to.
func (s *Session) Racing() bool {
	return s.steps >= fullSpeed || s.order != nil && s.order.steps >= fullSpeed && !s.order.pause.Load()
}

// AtEnd reports whether the selected iteration is the last that the run can have.
func (s *Session) AtEnd() bool {
	return !s.Busy() && s.Selected == s.Run.Last() && (s.Run.Over() || s.Run.Subject.Inert != nil)
}

// Step moves on one iteration: through the history, and past its end by solving.
// It returns the breakpoint that a move through the history came to, if any.
func (s *Session) Step() (breakpoint string) {
	if s.Selected < s.Run.Last() {
		s.Selected++
		if armed := s.armed(); len(armed) > 0 {
			return firstHit(armed, s.Run.Moment(s.Selected))
		}
		return ""
	}
	s.steps = min(s.steps, fullSpeed-2) + 1
	s.dispatch()
	return ""
}

// Continue goes on at full speed to the next breakpoint or the end. It returns the
// breakpoint if that lies in the history.
func (s *Session) Continue() (breakpoint string) {
	if armed := s.armed(); len(armed) > 0 {
		for s.Selected < s.Run.Last() && breakpoint == "" {
			s.Selected++
			breakpoint = firstHit(armed, s.Run.Moment(s.Selected))
		}
	}
	if breakpoint == "" && !s.Racing() {
		s.steps = fullSpeed
		s.dispatch()
	}
	if breakpoint == "" {
		s.Selected = s.Run.Last()
	}
	return breakpoint
}

// Pause halts the engine after the iteration in hand.
func (s *Session) Pause() {
	if s.steps = 0; s.order != nil {
		s.order.pause.Store(true)
	}
	if s.Run.Last() < 0 && s.active != s.Run {
		s.steps = 1 // a run has nothing to show before its start
	}
}

// Stop ends the iteration in hand, and the run as interrupted. It can still be continued.
func (s *Session) Stop() {
	if s.Pause(); s.order != nil {
		s.order.stop()
	}
}

// Select shows iteration k, or the nearest that there is.
func (s *Session) Select(k int) { s.Selected = min(max(k, 0), s.Run.Last()) }

// Show puts a run on screen, at its latest iteration. The one that was there pauses.
func (s *Session) Show(run *Run) {
	if run != s.Run {
		s.Run, s.Selected = run, run.Last()
		s.Pause()
		s.dispatch()
	}
}

// Unsaved reports whether the session holds work that no exported log does.
// A look at a problem's start is not work.
func (s *Session) Unsaved() bool {
	return s.changes != s.saved && (len(s.Runs) > 1 || len(s.Run.Frames) > 1 || len(s.Run.moves) > 0)
}
