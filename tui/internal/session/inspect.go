package session

import (
	"context"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// The methods of this file may wait for a file or for the engine goroutine, so
// call them from another goroutine than the user interface's, with a [Run.Snapshot].

// Functions evaluates a problem at any point.
type Functions interface {
	Evaluate(x []float64) (objective float64, values []float64)
	Gradients(x []float64) (objective []float64, constraints []engine.Gradient)
}

// Probe lends the run's functions to use, while no step calls them.
func (s *Session) Probe(ctx context.Context, run *Run, use func(Functions) error) error {
	d := s.driver
	return d.inspect(ctx, func() (err error) {
		solver := run.track.live
		if solver == nil && d.scoutTrack == run.track {
			solver = d.scout.solver
		} else if solver == nil {
			if solver, err = d.restore(ctx, run, -1); err != nil {
				return err
			}
		}
		return use(solver)
	})
}

// Detail returns the detail of iteration k, read from the log or recomputed if
// it is not at hand. Afterwards it is.
func (s *Session) Detail(ctx context.Context, run *Run, k int) (*engine.Detail, error) {
	if b, err := s.archive.fetch(&run.Frames[k].detail); b.Detail != nil || err != nil {
		return b.Detail, err
	}
	var detail *engine.Detail
	d := s.driver
	err := d.inspect(ctx, func() error {
		if _, err := d.restore(ctx, run, k-1); err != nil {
			return err
		}
		_, err := d.recompute(ctx, run, d.scout, k)
		detail = run.Moment(k).Detail
		return err
	})
	return detail, err
}

// Matrices returns the matrices of iteration k, read from the log or recomputed if they are not at hand.
func (s *Session) Matrices(ctx context.Context, run *Run, k int) (matrices engine.Matrices, err error) {
	switch b, err := s.archive.fetch(&run.Frames[k].matrices); {
	case err != nil:
		return matrices, err
	case b.Matrices != nil:
		return *b.Matrices, nil
	}
	err = s.driver.lookAt(ctx, run, k, func(solver *engine.Solver) { matrices = solver.Matrices() })
	return matrices, err
}

// Large returns the event of an entry for which [Run.Event] has none.
func (s *Session) Large(ctx context.Context, run *Run, entry Entry) (engine.Event, error) {
	if entry.Level == engine.LevelFinest {
		return s.Matrices(ctx, run, entry.Number)
	}
	detail, err := s.Detail(ctx, run, entry.Number)
	return bulk{Detail: detail}.event(), err
}

// fetch is get that also reads from the log that was opened.
func (a *archive) fetch(s *slot) (bulk, error) {
	if b := a.get(s); b != (bulk{}) || s.load == nil {
		return b, nil
	}
	event, err := s.load()
	if err != nil {
		return bulk{}, err
	}
	a.put(s, bulkOf(event))
	return bulkOf(event), nil
}

// ReadAhead reads the details that a run has left in its log, the latest first
// and as far as there is room, so that its histories have no gaps.
func (s *Session) ReadAhead(ctx context.Context, run *Run) {
	for _, frame := range slices.Backward(run.Frames) {
		if ctx.Err() != nil || s.driver.ctx.Err() != nil || s.archive.filling() {
			return
		}
		if frame.detail.load != nil && !s.archive.has(&frame.detail) {
			_, _ = s.archive.fetch(&frame.detail) // a fault is shown when its iteration is
		}
	}
}

// Diagnose returns the findings on the run up to iteration k.
func (s *Session) Diagnose(ctx context.Context, run *Run, k int) ([]engine.Finding, error) {
	var findings []engine.Finding
	err := s.driver.lookAt(ctx, run, k, func(solver *engine.Solver) { findings = solver.Diagnose() })
	return findings, err
}

func (d *driver) lookAt(ctx context.Context, run *Run, k int, look func(*engine.Solver)) error {
	return d.inspect(ctx, func() (err error) {
		solver := run.track.live
		if solver == nil || run.track.liveAt != k {
			if solver, err = d.restore(ctx, run, k); err != nil {
				return err
			}
		}
		look(solver)
		return nil
	})
}
