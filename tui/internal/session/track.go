package session

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime/metrics"
	"slices"
	"time"

	"github.com/minconnlp/minconnlp-tui/engine"
)

const (
	checkpointBudget = 64 << 20 // bytes, for the whole session
	mostCheckpoints  = 256      // of one run
	leastSolverBytes = 16 << 10 // the runtime counts small objects late
)

// position is a solver as it was just after iteration at, before any move made there.
type position struct {
	solver *engine.Solver
	at     int
}

// track is the engine goroutine's side of a run.
type track struct {
	parent   *track
	forkedAt int

	live        *engine.Solver // nil unless this run was the last to advance
	liveAt      int
	checkpoints []position // never stepped: only their clones are
	stride      int
	solverBytes int // of a checkpoint
}

// nearest returns the latest checkpoint at or before iteration k, the ancestors' included.
func (t *track) nearest(k int) position {
	for _, checkpoint := range slices.Backward(t.checkpoints) {
		if checkpoint.at <= k {
			return checkpoint
		}
	}
	if t.parent != nil {
		return t.parent.nearest(min(k, t.forkedAt))
	}
	return position{at: -1}
}

// thin drops every other checkpoint, and makes new ones half as often.
func (t *track) thin() {
	t.stride *= 2
	t.checkpoints = slices.DeleteFunc(t.checkpoints, func(c position) bool { return c.at%t.stride != 0 })
}

// checkpoint keeps a copy of the live solver if one is due. Other runs give up
// theirs before this one does, since it is the likeliest to be looked at.
func (d *driver) checkpoint(run *Run, at int) {
	t := run.track
	if at%t.stride != 0 || t.nearest(at).at == at {
		return
	}
	if !slices.Contains(d.tracks, t) {
		d.tracks = append(d.tracks, t)
	}
	clone, bytes := measuredClone(t.live)
	// Other goroutines can only add to a measure, and a solver grows but slowly.
	if t.solverBytes == 0 || bytes < 2*t.solverBytes {
		t.solverBytes = bytes
	} else {
		t.solverBytes *= 2
	}
	t.checkpoints = append(t.checkpoints, position{clone, at})
	room := max(d.budget/t.solverBytes, 2)
	for _, other := range slices.Backward(d.tracks) {
		if other == t {
			continue
		}
		if room-len(other.checkpoints) < len(t.checkpoints) {
			other.checkpoints = nil
		}
		room -= len(other.checkpoints)
	}
	if len(t.checkpoints) > min(room, mostCheckpoints) {
		t.thin()
	}
}

// measuredClone returns a copy of the solver, and about how much memory that
// took. It is measured, since it depends on the linear algebra that the engine chose.
func measuredClone(solver *engine.Solver) (clone *engine.Solver, bytes int) {
	allocated := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	metrics.Read(allocated)
	before := allocated[0].Value.Uint64()
	clone = solver.Clone()
	metrics.Read(allocated)
	return clone, max(int(allocated[0].Value.Uint64()-before), leastSolverBytes)
}

// restore returns the solver as it was just after iteration k of the run, or
// before its start if k is -1. It has no time limit, which could make a
// recomputation end where the run did not. The solver stays the driver's.
func (d *driver) restore(ctx context.Context, run *Run, k int) (*engine.Solver, error) {
	if run.Subject.Inert != nil {
		return nil, run.Subject.Inert
	}
	from := run.track.nearest(k)
	switch {
	case d.scoutTrack == run.track && from.at <= d.scout.at && d.scout.at <= k:
		from = d.scout
	case from.solver != nil:
		from.solver = from.solver.Clone()
	default:
		options := append(slices.Clone(run.Subject.extras), run.OptionsAt(-1), engine.Logger(&d.tap))
		solver, err := engine.New(run.Subject.File.Problem, options...)
		if err != nil {
			return nil, err
		}
		from.solver = solver
	}
	return d.recompute(ctx, run, from, k)
}

// recompute steps a solver on to iteration k, and keeps the details that the run lacks on the way.
func (d *driver) recompute(ctx context.Context, run *Run, from position, k int) (*engine.Solver, error) {
	defer d.listen(nil)
	d.scoutTrack = nil
	if err := setTimeLimit(from.solver, 0); err != nil {
		return nil, err
	}
	for ; from.at < k && ctx.Err() == nil; from.at++ {
		if err := d.repeatMoves(from.solver, run, from.at); err != nil {
			return nil, err
		}
		frame := run.Frames[from.at+1]
		if d.listen(nil); !run.archive.has(&frame.detail) {
			d.tap.level.Set(engine.LevelFiner)
		}
		// Only the session's end cuts a step short, so that the work done is not lost.
		d.step(d.ctx, from.solver)
		if err := d.verify(frame); err != nil {
			return nil, err
		}
		if d.tap.seen.Detail != nil {
			run.archive.put(&frame.detail, bulk{Detail: d.tap.seen.Detail})
		}
	}
	d.scout, d.scoutTrack = from, run.track
	return from.solver, ctx.Err()
}

func setTimeLimit(solver *engine.Solver, limit time.Duration) error {
	if engine.MaxTime.Get(solver.Options()) == limit {
		return nil
	}
	return solver.Set(engine.MaxTime.Set(limit))
}

func (d *driver) repeatMoves(solver *engine.Solver, run *Run, after int) error {
	for _, m := range run.moves {
		switch {
		case m.after != after:
		case m.setting.Name == engine.MaxTime.Set(0).Name:
			// The edit may have reopened the solve, so it is made and then lifted.
			if err := errors.Join(solver.Set(m.setting), setTimeLimit(solver, 0)); err != nil {
				return err
			}
		case m.setting.Name == "":
			d.step(d.ctx, solver) // finds that the solve has ended, if the last step did not
		default:
			if err := solver.Set(m.setting); err != nil {
				return err
			}
		}
	}
	return nil
}

// verify checks that the step just recomputed is the one on record.
func (d *driver) verify(recorded *Frame) error {
	same := func(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }
	if got := d.tap.seen.Frame; got != nil && got.Number == recorded.Number &&
		same(got.Objective, recorded.Objective) && same(got.Violation, recorded.Violation) {
		return nil
	}
	return fmt.Errorf("iteration %d %w", recorded.Number, errDiffers)
}

var errDiffers = errors.New("comes out differently now: the functions, the program or the processor are not " +
	"those of the record, so rerun from the start")

// resume makes the run's solver the live one, at the run's latest iteration.
func (d *driver) resume(ctx context.Context, run *Run) error {
	if run.track.live != nil {
		return nil
	}
	if d.current != nil {
		d.current.live = nil
	}
	solver, err := d.restore(ctx, run, run.Last())
	if err != nil {
		return err
	}
	d.scoutTrack = nil
	if err := d.repeatMoves(solver, run, run.Last()); err != nil {
		return err
	}
	applied := *run
	applied.pending = nil
	if err := setTimeLimit(solver, engine.MaxTime.Get(applied.Options())); err != nil {
		return err
	}
	run.track.live, run.track.liveAt, d.current = solver, run.Last(), run.track
	return nil
}
