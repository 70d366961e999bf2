// Package newton works out Newton's step on a working set, with the true Hessian. What
// that step would still gain, and how far it would move, depends on neither the units
// nor the origins of a problem, so verdicts rest on it.
package newton

import (
	"cmp"
	"errors"
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/sparse"
)

// Model is the quadratic model of the Lagrangian at a point.
type Model struct {
	At      *nlp.Iterate
	Sizes   []float64 // of the variables
	Hessian nlp.Hessian
	Control sparse.Control
	// OneRound leaves the working set as it is given, since each change costs a new analysis.
	OneRound bool
	// Threshold is for pivots, or 0 for a safe one. On a large model that delays too many.
	Threshold float64
	// Give is the scaled compliance of all held constraints, which lets very many be dependent.
	Give float64

	// Feasibility leaves the objective out. A violated constraint then has the slope of
	// its penalty as its multiplier, and the reciprocal of its curvature as its Compliance.
	Feasibility bool
	Compliance  []float64 // by constraint; nil or 0 for one that must hold
}

func (m *Model) penalised(k int) bool {
	return m.Compliance != nil && k >= m.At.N && m.Compliance[k-m.At.N] > 0
}

// Each variable's curvature is raised by a share of its reference curvature, the least
// that makes the reduced Hessian positive definite.
const (
	leastShare  = 1e-14 // a little above the rounding of the Hessian
	mostShare   = 1e7
	shareGrowth = 1e3
	bisections  = 3 // of the last growth; inverse iteration needs a share that barely suffices

	// A slope without curvature gives a step of so many times the variable's size.
	slopeReach = 1e8
	// referenceRange is how far the reference of a constrained variable may be below the
	// largest. Smaller ones would be lost beside the constraints' entries.
	referenceRange = 1e6
	lastDigits     = 10 * nlp.Epsilon
	pivotThreshold = 0.01
	refinedTo      = 1e-13
)

// System is the factored matrix [H + E, Aᵀ; A, −C] of a working set, where the diagonal E
// makes the model convex along it.
type System struct {
	// Convex says that E is no more than rounding.
	Convex bool
	// Rounding is the gain that the last digits of the variables are worth.
	Rounding float64

	model   *Model
	held    nlp.WorkingSet
	place   []int32   // by k: the row in the matrix, or -1
	scale   []float64 // by k: the factor of that row and column
	shift   []float64 // by variable: E
	free    int
	freedom int // the dimension of the directions that keep the working set

	measured bool // H is only a metric; see [Step.Refine]
	unconvex [][]float64

	values []float64
	ldl    *sparse.LDL
	rhs    []float64
}

var errIndefinite = errors.New("no shift makes the reduced Hessian positive definite")

// factor holds the variables and constraints that held marks. slopes is, by variable,
// the size of the terms of ∇L.
func factor(m *Model, held nlp.WorkingSet, slopes []float64) (*System, error) {
	n := m.At.N
	s := &System{model: m, held: held, place: make([]int32, len(held))}
	order := int32(0)
	for k, side := range held {
		if s.place[k] = -1; (k < n) == (side == nlp.Inactive) {
			s.place[k] = order
			if order++; k < n {
				s.free++
			}
		}
	}
	s.scale, s.rhs = make([]float64, len(held)), make([]float64, order)
	reference := s.chooseScales(slopes)
	analysis, err := sparse.Analyse(s.assemble(), m.Control.Stop)
	if err != nil {
		return nil, err
	}
	s.ldl = sparse.NewLDL(analysis)
	return s, s.convexify(reference, slopes)
}

// chooseScales sets the scales, and returns each variable's reference curvature.
func (s *System) chooseScales(slopes []float64) []float64 {
	at, sizes := s.model.At, s.model.Sizes
	reference, largest := s.curvatures(), 0.0
	for j, size := range sizes {
		if s.place[j] >= 0 {
			s.Rounding += reference[j] * nlp.Square(lastDigits*at.X[j])
			largest = max(largest, reference[j]*size*size, slopes[j]*size)
		}
	}
	unit := largest / referenceRange
	if !(unit > 0) {
		unit = 1
	}
	for j, size := range sizes {
		if s.scale[j] = size / math.Sqrt(unit); reference[j] == 0 {
			reference[j] = unit / (size * size)
		}
	}
	for i := range at.M {
		if s.place[at.N+i] < 0 {
			continue
		}
		columns, values := at.Row(i)
		norm := 0.0
		for e, j := range columns {
			if s.place[j] >= 0 && values[e] != 0 {
				norm, reference[j] = max(norm, math.Abs(values[e])*s.scale[j]), max(reference[j], unit/nlp.Square(sizes[j]))
			}
		}
		if s.scale[at.N+i] = 1 / norm; !nlp.Finite(1 / norm) {
			s.scale[at.N+i] = 1
		}
	}
	return reference
}

// curvatures returns the size of H's diagonal, with the entries beside it that no convex
// function could have.
func (s *System) curvatures() []float64 {
	n, sizes := s.model.At.N, s.model.Sizes
	both := make([]float64, 2*n)
	diagonal, curvatures := both[:n], both[n:]
	for _, e := range s.model.Hessian {
		if e.I == e.J {
			diagonal[e.I] += math.Abs(e.Value)
		}
	}
	copy(curvatures, diagonal)
	for _, e := range s.model.Hessian {
		if size := math.Abs(e.Value); s.place[e.I] >= 0 && s.place[e.J] >= 0 && size*size > 2*diagonal[e.I]*diagonal[e.J] {
			curvatures[e.I] += size * sizes[e.J] / sizes[e.I]
			curvatures[e.J] += size * sizes[e.I] / sizes[e.J]
		}
	}
	return curvatures
}

// convexify factors the matrix with E the least share of the references that will do.
func (s *System) convexify(reference, slopes []float64) (err error) {
	s.shift = make([]float64, len(reference))
	diagonal, rows := make([]float64, s.free), len(s.rhs)-s.free
	penalised := 0
	for k, side := range s.held {
		if side != nlp.Inactive && s.model.penalised(k) {
			penalised++
		}
	}
	for p := range diagonal {
		diagonal[p] = s.values[s.ldl.Diagonal(p)]
	}
	definite := func(share float64) bool {
		for j, size := range s.model.Sizes {
			s.shift[j] = share*reference[j] + slopes[j]/size/slopeReach
			if p := int(s.place[j]); p >= 0 {
				s.values[s.ldl.Diagonal(p)] = diagonal[p] + s.shift[j]*s.scale[j]*s.scale[j]
			}
		}
		inertia, failure := s.ldl.Factor(s.values, sparse.Pivoting{Threshold: cmp.Or(s.model.Threshold, pivotThreshold), MaxNegative: rows}, s.model.Control)
		if errors.Is(failure, sparse.ErrStopped) {
			err = failure
		}
		s.freedom = s.free + penalised - inertia.Negative
		return err != nil || failure == nil && inertia.Negative+inertia.Zero <= rows // a dependent row gives a zero
	}
	share := leastShare
	for ; !definite(share); share *= shareGrowth {
		if share > mostShare {
			return errIndefinite
		}
	}
	if s.Convex = share == leastShare; !s.Convex {
		fails := share / shareGrowth
		for range bisections {
			if between := math.Sqrt(fails * share); definite(between) {
				share = between
			} else {
				fails = between
			}
		}
		share *= 1.5 // one that only just suffices leaves the matrix singular
		definite(share)
	}
	return err
}

// solve takes, by k, minus the gradient along each free variable and the change wanted
// of each held constraint. It replaces them by the step, and minus the multipliers' change.
func (s *System) solve(v []float64) {
	for k, p := range s.place {
		if p >= 0 {
			s.rhs[p] = v[k] * s.scale[k]
		}
	}
	s.ldl.SolveRefined(s.rhs, refinedTo)
	for k, p := range s.place {
		if v[k] = 0; p >= 0 {
			v[k] = s.rhs[p] * s.scale[k]
		}
	}
}

// Holds reports whether constraint i keeps its value along the system's directions.
func (s *System) Holds(i int) bool {
	k := s.model.At.N + i
	return (s.held[k] != nlp.Inactive || s.model.At.IsEquality(k)) && !s.model.penalised(k)
}

// Correct adds to x the shortest step that changes each held constraint i by change[i].
func (s *System) Correct(x, change []float64) {
	v := append(make([]float64, len(x), len(s.place)), change...)
	s.solve(v)
	for j := range x {
		x[j] += v[j]
	}
}
