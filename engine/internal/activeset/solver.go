package activeset

import (
	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// Solver holds the matrix, the constraints held and their factorisation. Its exported
// fields are its whole state.
type Solver struct {
	R    dense.Cholesky
	Free int // variables not held at a bound; they come first in R

	// QR has a vector for each row of Active. Its coordinates are the free
	// variables, then the slacks of the rows in Slacks.
	QR       dense.QR
	Active   []int
	Slacks   []int
	Factored bool // QR is that of the present R and rows
	Age      int  // matrix updates that QR has been carried through

	Side      []nlp.Side // by constraint
	Elastic   []bool     // by row: its slack is in use
	Dependent []bool     // by constraint: SolveEqualityQP left it out as a combination of others

	D          []float64 // the step
	Multiplier []float64 // by constraint: g + Bd = Σ Multiplier·gradient

	n, m int
	// Scratch. y is in QR's coordinates, t has an entry for each of its vectors,
	// u and v are in R's order, and w is by variable.
	y, t, r, u, v, w  []float64
	rows, order       []int
	tiers, candidates []int
	proposed          []nlp.Side
}

// Room returns what [Solver.Init] takes from a pool.
func Room(n, m int) int { return dense.CholeskyRoom(n) + dense.QRRoom(n, min(n, m)) + 6*n + 4*m + 1 }

// Init readies a zero solver for n variables and m rows, with B the identity.
func (s *Solver) Init(n, m int, pool *dense.Pool) {
	flags := make([]bool, n+2*m)
	s.Free, s.Side, s.Elastic, s.Dependent = n, make([]nlp.Side, n+m), flags[:m:m], flags[m:]
	s.D, s.Multiplier = pool.Take(n), pool.Take(n+m)
	s.attach(n, m, pool)
	s.R.Init(n, pool)
	s.QR.Init(n, min(n, m), pool)
}

// Attach gives a copied or decoded solver its scratch memory.
func (s *Solver) Attach(n, m int) { s.attach(n, m, new(dense.Pool)) }

func (s *Solver) attach(n, m int, pool *dense.Pool) {
	s.n, s.m = n, m
	s.y, s.t, s.r = pool.Take(n+m+1), pool.Take(m), pool.Take(m)
	s.u, s.v, s.w = pool.Take(n), pool.Take(n), pool.Take(n)
	indices := make([]int, 6*m+n)
	s.rows, s.order, s.tiers = indices[:0:m], indices[m:2*m:2*m], indices[2*m:2*m:3*m]
	s.Active = append(indices[3*m:3*m:4*m], s.Active...)
	s.Slacks = append(indices[4*m:4*m:5*m], s.Slacks...)
	s.candidates = indices[5*m : 5*m]
	s.proposed = make([]nlp.Side, n+m)
}

// Forget returns the solver to its state when new, but for B, which the caller
// must set.
func (s *Solver) Forget() {
	clear(s.Side)
	clear(s.Elastic)
	s.Active, s.Slacks, s.Factored, s.Free = s.Active[:0], s.Slacks[:0], false, s.n
	for j := range s.n {
		s.R.Order[j], s.R.Position[j] = j, j
	}
}

// Valid reports whether a decoded solver fits n variables and m rows.
func (s *Solver) Valid(n, m int) bool {
	if !s.R.Valid(n) || !s.QR.Valid() || s.Free < 0 || s.Free > n || len(s.Side) != n+m || len(s.Elastic) != m ||
		len(s.Dependent) != n+m || len(s.D) != n || len(s.Multiplier) != n+m || len(s.Active) > m || len(s.Slacks) > m {
		return false
	}
	for _, rows := range [][]int{s.Active, s.Slacks} {
		for _, i := range rows {
			if i < 0 || i >= m {
				return false
			}
		}
	}
	return !s.Factored || s.QR.Count == len(s.Active) && s.QR.Dim == s.Free+len(s.Slacks)
}

// Slack returns the size of row i's slack.
func (s *Solver) Slack(p *Problem, i int) float64 {
	if !s.Elastic[i] {
		return 0
	}
	return (float64(s.Side[s.n+i])*s.Multiplier[s.n+i] - p.LinearPenalty[i]) / p.QuadraticPenalty[i]
}

// Condition estimates the condition number of the gradients held, from how
// nearly one of them is a combination of those before it.
func (s *Solver) Condition() float64 {
	const tiny = 0x1p-1014 // its reciprocal is still finite
	least := 1.0
	if s.Factored {
		for k := range s.QR.Count {
			least = min(least, s.QR.Independence(k))
		}
	}
	return 1 / max(least, tiny)
}
