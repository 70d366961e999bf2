package engine

import (
	"time"

	"github.com/minconnlp/minconnlp-tui/engine/internal/qp"
)

// state is all that changes in a solve and outlives an iteration. Clone copies
// its exported fields, and Save writes them under their names.
//
// It is in the user's units, with the objective negated for a maximisation.
// Scales act as a metric, so revising one disturbs nothing else. Limits are
// numbered with the n variables first and the m constraints after them.
type state struct {
	Iteration   int // -1 until the start has been evaluated
	At          point
	Gradient    []float64
	Jacobian    []float64
	Multipliers []float64 // by limit
	Members     []qp.Side // by limit: the working set
	Near        []qp.Side // by limit: within the binding threshold
	Weights     []float64 // by constraint, over the objective's scale
	QP          qp.Solver

	Scales      scales
	Phase       phase
	Plan        plan
	Matrix      matrixState
	Measures    measures
	Watch       watch
	Escape      escape
	Valley      valley
	Best        snapshot
	Differences Differences // recovery may have raised it above the option

	Outcome     outcome
	Stale       bool // an option has changed since Plan was made
	Warm        bool // the solve began from an earlier result
	Evaluations Evaluations
	Elapsed     time.Duration
}

// point is a point with its function values.
type point struct {
	X, C []float64
	F    float64
}

func (p *point) set(from *point) {
	copy(p.X, from.X)
	copy(p.C, from.C)
	p.F = from.F
}

// outcome says how a solve ended. Its Status is empty until then.
type outcome struct {
	Status      Status
	Termination int
	Error       string // a key of failureKinds, or empty
	Message     string
}

// arena hands out slices of one allocation.
type arena []float64

func (a *arena) take(size int) []float64 {
	part := (*a)[:size:size]
	*a = (*a)[size:]
	return part
}

func (a *arena) point(n, m int) point { return point{X: a.take(n), C: a.take(m)} }

func newState(n, m, entries int) state {
	a := make(arena, 13*n+14*m+entries)
	sides := make([]qp.Side, 3*(n+m))
	return state{
		Iteration: -1, At: a.point(n, m), Gradient: a.take(n), Jacobian: a.take(entries),
		Multipliers: a.take(n + m), Weights: a.take(m), QP: qp.New(n, m),
		Members: sides[: n+m : n+m], Near: sides[n+m : 2*(n+m) : 2*(n+m)],
		Scales: scales{Floor: a.take(n), Variable: a.take(n), Force: a.take(n), Row: a.take(m), Norm: a.take(m), Peak: a.take(m), Terms: a.take(m), Coarse: a.take(m)},
		Matrix: matrixState{Step: a.take(n), Change: a.take(n)},
		Escape: escape{To: a.point(n, m)}, Valley: valley{Anchor: a.point(n, m)},
		Best: snapshot{At: a.point(n, m), Multipliers: a.take(n + m), Members: sides[2*(n+m):]},
	}
}
