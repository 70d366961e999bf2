package engine

import (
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

	Outcome       outcome
	Stale         bool    // an option has changed since Plan was made
	Warm          bool    // the solve began from an earlier result
	WarmObjective float64 // that result's
	Evaluations   Evaluations
	Elapsed       time.Duration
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

func newPoint(n, m int, pool *dense.Pool) point { return point{X: pool.Take(n), C: pool.Take(m)} }

func stateRoom(n, m, entries int) int { return 12*n + 12*m + entries + qp.Room(n, m) }

// allocate gives a zero state its memory. It works in place, since a copy on the
// stack would make the stack grow, which costs as much as a small solve.
func (st *state) allocate(n, m, entries int, pool *dense.Pool) {
	st.Iteration, st.At = -1, newPoint(n, m, pool)
	st.Gradient, st.Jacobian = pool.Take(n), pool.Take(entries)
	st.Multipliers, st.Weights, st.Best.Multipliers = pool.Take(n+m), pool.Take(m), pool.Take(n+m)
	sides := make([]qp.Side, 3*(n+m))
	st.Members, st.Near, st.Best.Members = sides[:n+m:n+m], sides[n+m:2*(n+m):2*(n+m)], sides[2*(n+m):]
	sc := &st.Scales
	sc.Floor, sc.Variable, sc.Force = pool.Take(n), pool.Take(n), pool.Take(n)
	sc.Row, sc.Norm, sc.Peak, sc.Terms, sc.Coarse = pool.Take(m), pool.Take(m), pool.Take(m), pool.Take(m), pool.Take(m)
	st.Matrix.Step, st.Matrix.Change = pool.Take(n), pool.Take(n)
	st.Best.At, st.Escape.To, st.Valley.Anchor = newPoint(n, m, pool), newPoint(n, m, pool), newPoint(n, m, pool)
	st.QP.Init(n, m, pool)
}
