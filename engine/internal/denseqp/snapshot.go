package denseqp

import (
	"errors"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/activeset"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
)

// Snapshot is a [Solver]'s state, apart from what its last direction holds.
type Snapshot struct {
	Factors  activeset.Factors
	Free     int  // the variables that are not held at a bound
	Factored bool // Factors has those of the working set
	Age      int  // updates that they have been carried through
	Guessed  bool
	Shift    float64
}

// Variables implements [subproblem.Snapshot].
func (s *Snapshot) Variables() int { return len(s.Factors.Order) }

// Snapshot implements [subproblem.Solver].
func (s *Solver) Snapshot(hessianOnly bool) subproblem.Snapshot {
	if hessianOnly {
		return &Snapshot{Factors: s.qp.Pack(false), Free: s.qp.Free}
	}
	return &Snapshot{s.qp.Pack(s.qp.Factored), s.qp.Free, s.qp.Factored, s.qp.Age, s.guessed, s.shift}
}

// Restore implements [subproblem.Solver].
func (s *Solver) Restore(snapshot subproblem.Snapshot, d *subproblem.Direction) error {
	from, ok := snapshot.(*Snapshot)
	if !ok {
		return errors.New("the matrix belongs to another back end")
	}
	qp := &s.qp
	qp.Free, qp.Factored, qp.Age, s.guessed, s.shift = from.Free, from.Factored && d != nil, from.Age, from.Guessed, from.Shift
	if d != nil {
		copy(qp.Side, d.Active)
		copy(qp.Elastic, d.Elastic)
		qp.Active, qp.Slacks = slices.Clone(d.Rows), slices.Clone(d.Slacks)
	}
	return qp.Unpack(from.Factors)
}
