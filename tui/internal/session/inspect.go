package session

import (
	"context"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// The methods of this file wait for the engine goroutine, so call them from
// another goroutine than the user interface's, with a [Run.Snapshot].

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

// Matrices returns the matrices of iteration k, recomputed if they were not kept.
func (s *Session) Matrices(ctx context.Context, run *Run, k int) (engine.Matrices, error) {
	if matrices, ok := run.KeptMatrices(k); ok {
		return matrices, nil
	}
	var matrices engine.Matrices
	err := s.driver.lookAt(ctx, run, k, func(solver *engine.Solver) { matrices = solver.Matrices() })
	return matrices, err
}

// KeptMatrices returns the matrices of iteration k, if they need no recomputing.
func (r *Run) KeptMatrices(k int) (engine.Matrices, bool) {
	if b, _ := r.archive.get(&r.Frames[k].matrices); b.Matrices != nil {
		return *b.Matrices, true
	}
	return engine.Matrices{}, false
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
