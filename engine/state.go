package engine

import (
	"math"
	"time"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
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

// snapshot is what a result needs of an iterate.
type snapshot struct {
	At          point
	Multipliers []float64
	Members     []qp.Side
	Violation   float64 // 0 if within the violation bound
	Taken       bool
	// An acceptable point gives way only to a more stationary or a clearly better one.
	Acceptable   bool
	Stationarity float64
}

// outcome says how a solve ended. Its Status is empty until then.
type outcome struct {
	Status      Status
	Termination int
	Error       string // a key of failureKinds, or empty
	Message     string
}

// workspace is memory that holds nothing from one iteration to the next.
type workspace struct {
	sub         qp.Problem
	trial, kept point
	wanted      []qp.Side
	before      []qp.Side // the working set of the last iteration
	direction   []float64
	correction  []float64
	residual    []float64 // ∇L
	zero        []float64
	root, bp    []float64
	byRow       []float64
	oldGradient []float64
	oldJacobian []float64
	fit         *fitter
	spare       dense.Cholesky // for the curvature check
	entries     []hessianEntry
	collect     func(i, j int, value float64)
	move        move
	trials      []Trial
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

func newWorkspace(n, m, entries int) workspace {
	a := make(arena, 13*n+9*m+entries)
	sides := make([]qp.Side, 2*(n+m))
	return workspace{
		sub: qp.Problem{
			Low: a.take(n + m), High: a.take(n + m), Scale: a.take(n + m), Tolerance: a.take(n + m),
			Price: a.take(m), Stiffness: a.take(m),
		},
		trial: a.point(n, m), kept: a.point(n, m), wanted: sides[: n+m : n+m], before: sides[n+m:],
		direction: a.take(n), correction: a.take(n), residual: a.take(n), zero: a.take(n),
		root: a.take(n), bp: a.take(n), byRow: a.take(m), oldGradient: a.take(n), oldJacobian: a.take(entries),
	}
}

func finite(v float64) bool { return v-v == 0 }

func firstUndefined(values []float64) int {
	for k, v := range values {
		if !finite(v) {
			return k
		}
	}
	return -1
}

func clamp(v, lower, upper float64) float64 {
	if v < lower {
		return lower
	}
	if v > upper {
		return upper
	}
	return v
}

func fill(values []float64, v float64) {
	for k := range values {
		values[k] = v
	}
}

var infinity = math.Inf(1)
