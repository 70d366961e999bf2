package sparse

import (
	"errors"
	"math"
	"sync"
	"sync/atomic"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
)

// Control gives a factorisation its threads, and a way to be stopped.
type Control = dense.Control

var (
	// ErrInertia says that a matrix has more negative eigenvalues than were allowed.
	ErrInertia = errors.New("too many negative eigenvalues")
	// ErrSingular says that a matrix is not finite, or has so many rows without a pivot
	// that they would fill the factor in.
	ErrSingular = errors.New("no usable pivots")
)

// Inertia counts a matrix's negative and zero eigenvalues. The others are positive.
type Inertia struct{ Negative, Zero int }

// Pivoting says which pivots to accept.
type Pivoting struct {
	// Threshold, between 0 and 0.5, is the reciprocal of the largest entry allowed in L.
	// A pivot that would exceed it is delayed to a later front, which costs fill.
	Threshold float64
	// MaxNegative ends the factorisation as soon as more pivots than this are negative.
	MaxNegative int
}

// LDL is the factorisation of one matrix at a time, and the memory for it.
type LDL struct {
	*Analysis
	values     []float64 // the matrix, which is the caller's
	scale      []float64 // by row; the matrix is factored with rows and columns times these
	reciprocal []float64 // by row, of its 1×1 pivot; 0 for a zero pivot, and 1 within a 2×2 one
	factors    []factor  // by part
	workers    []*worker
	rhs        []float64
	residual   []float64
	gathered   []float64
}

// NewLDL returns the memory to factor matrices of the analysed pattern.
func NewLDL(a *Analysis) *LDL {
	n := a.Order()
	pool := make(dense.Pool, 4*n)
	l := &LDL{Analysis: a, scale: pool.Take(n), reciprocal: pool.Take(n), rhs: pool.Take(n), residual: pool.Take(n)}
	l.factors = make([]factor, len(a.parts))
	for p := range l.factors {
		l.factors[p].reserve(a.parts[p].room)
	}
	return l
}

// Factor factors the matrix with these values, which must not change while it is used
// to solve. Its errors are [ErrInertia], [ErrSingular] and [ErrStopped]. A singular
// matrix is mostly no error: its zero pivots are counted, and left out of solutions.
func (l *LDL) Factor(values []float64, pivoting Pivoting, ctl Control) (inertia Inertia, err error) {
	l.values = values
	if !l.equilibrate() {
		return inertia, ErrSingular
	}
	dense.WithoutDenormals(math.MaxInt, func() {
		inertia, err = l.factorParts(pivoting, ctl)
		if errors.Is(err, ErrSingular) {
			// Refinement may yet mend poor pivots, whereas nothing mends the fill.
			pivoting.Threshold = zeroPivot
			inertia, err = l.factorParts(pivoting, ctl)
		}
	})
	return inertia, err
}

func (l *LDL) worker(k int, pivoting Pivoting, ctl Control) *worker {
	for len(l.workers) <= k {
		l.workers = append(l.workers, &worker{LDL: l})
	}
	w := l.workers[k]
	w.Pivoting, w.Control, w.unpolled = pivoting, ctl, 0
	w.stack.clear()
	return w
}

func (l *LDL) factorParts(pivoting Pivoting, ctl Control) (total Inertia, err error) {
	shared := ctl.Threads > 1 && len(l.parts) > 2
	if shared && !l.factorIndependentParts(pivoting, ctl) {
		return total, ErrStopped
	}
	w := l.worker(0, pivoting, ctl)
	for p, part := range l.parts {
		f := &l.factors[p]
		if shared && part.independent {
			w.stack.pushAll(&f.complements)
		} else {
			w.MaxNegative = pivoting.MaxNegative - total.Negative
			w.factorPart(part, f)
		}
		total.Negative, total.Zero = total.Negative+f.inertia.Negative, total.Zero+f.inertia.Zero
		if total.Negative > pivoting.MaxNegative {
			return Inertia{}, ErrInertia
		}
		if f.err != nil {
			return Inertia{}, f.err
		}
	}
	return total, nil
}

// factorIndependentParts shares them among threads, and reports false if stopped.
func (l *LDL) factorIndependentParts(pivoting Pivoting, ctl Control) bool {
	var taken atomic.Int64
	var stopped atomic.Bool
	run := func(w *worker) {
		for p := taken.Add(1) - 1; int(p) < len(l.parts) && !stopped.Load(); p = taken.Add(1) - 1 {
			if f := &l.factors[p]; l.parts[p].independent {
				w.factorPart(l.parts[p], f)
				f.complements.clear()
				f.complements.pushAll(&w.stack)
				w.stack.clear()
			}
		}
	}
	var helpers sync.WaitGroup
	for k := 1; k < min(ctl.Threads, len(l.parts)); k++ {
		w := l.worker(k, pivoting, Control{Stop: stopped.Load})
		helpers.Go(func() { dense.WithoutDenormals(math.MaxInt, func() { run(w) }) })
	}
	run(l.worker(0, pivoting, Control{Stop: func() bool {
		stopped.Store(stopped.Load() || ctl.Stop != nil && ctl.Stop())
		return stopped.Load()
	}}))
	helpers.Wait()
	return !stopped.Load()
}

// equilibrate finds powers of two that bring each row's largest entry near 1, and
// reports whether the matrix is finite. It takes one step of Ruiz's method. Rows that
// no later row refers to, as are the constraints of a KKT matrix, are then scaled exactly.
func (l *LDL) equilibrate() bool {
	// The bits of magnitudes sort as they do, with NaN last, and compare without a branch.
	largest, values, overall := l.scale, l.values[:len(l.Columns)], uint64(0)
	k := 0
	for i, end := range l.RowStart[1:] {
		inRow := uint64(0)
		for ; k < int(end)-1; k++ {
			size, j := magnitude(values[k]), l.Columns[k]
			inRow, largest[j] = max(inRow, size), math.Float64frombits(max(math.Float64bits(largest[j]), size))
		}
		inRow = max(inRow, magnitude(values[k]))
		largest[i], overall = math.Float64frombits(inRow), max(overall, inRow)
		k++
	}
	for i, final := range l.final {
		if !final {
			l.scale[i] = reciprocalRoot(largest[i])
			continue
		}
		inRow, diagonal := uint64(0), l.Diagonal(i)
		for k := int(l.RowStart[i]); k < diagonal; k++ {
			inRow = max(inRow, magnitude(values[k]*l.scale[l.Columns[k]]))
		}
		beside := math.Float64frombits(inRow)
		l.scale[i] = reciprocalRoot(math.Float64frombits(max(magnitude(beside*beside), magnitude(values[diagonal]))))
	}
	return overall <= magnitude(math.MaxFloat64)
}

func magnitude(v float64) uint64 { return math.Float64bits(v) &^ (1 << 63) }

// reciprocalRoot returns a power of two near 1/√v, or 1 if v is zero.
func reciprocalRoot(v float64) float64 {
	const bias, fractionBits = 1023, 52
	exponent := int64(math.Float64bits(v) >> fractionBits)
	if exponent == 0 {
		return 1
	}
	return math.Float64frombits(uint64(bias-(exponent-bias+1)>>1) << fractionBits)
}
