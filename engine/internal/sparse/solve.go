package sparse

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
)

// factor holds the columns of L that one part's fronts gave, in their order. Small
// fronts leave sparse columns, and large ones dense blocks.
type factor struct {
	columns []sparseColumn
	blocks  []block
	values  []float64
	indices []int32 // the row of each value of a sparse column; the rows of each block
	pairs   []pair

	inertia     Inertia
	err         error
	complements stack // what an independent part leaves to the fronts above it
}

type sparseColumn struct{ row, count int32 }

// block is a trapezoid of columns, without their diagonal.
type block struct {
	after        int32 // the number of sparse columns before it
	pivots, size int32
}

// pair is the inverse [a b; b c] of the 2×2 pivot in rows i and j.
type pair struct {
	i, j    int32
	a, b, c float64
}

func (f *factor) reserve(r room) {
	const spare = 4 // one part in so many, for delayed pivots; untouched memory costs nothing
	f.columns = make([]sparseColumn, 0, r.columns+r.columns/spare)
	f.values, f.indices = make([]float64, 0, r.values+r.values/spare), make([]int32, 0, r.indices+r.indices/spare)
}

func (f *factor) clear() {
	f.columns, f.blocks, f.values, f.indices, f.pairs = f.columns[:0], f.blocks[:0], f.values[:0], f.indices[:0], f.pairs[:0]
	f.inertia, f.err = Inertia{}, nil
}

// Solve replaces b by A⁻¹b, for the matrix that was last factored without an error.
func (l *LDL) Solve(b []float64) {
	dense.WithoutDenormals(math.MaxInt, func() {
		b = b[:len(l.scale)]
		for i, s := range l.scale {
			b[i] *= s
		}
		for p := range l.factors {
			l.forward(&l.factors[p], b)
		}
		for i, r := range l.reciprocal {
			b[i] *= r
		}
		for p := len(l.factors) - 1; p >= 0; p-- {
			for _, q := range l.factors[p].pairs {
				b[q.i], b[q.j] = q.a*b[q.i]+q.b*b[q.j], q.b*b[q.i]+q.c*b[q.j]
			}
			l.backward(&l.factors[p], b)
		}
		for i, s := range l.scale {
			b[i] *= s
		}
	})
}

// forward applies the part's share of L⁻¹.
func (l *LDL) forward(f *factor, x []float64) {
	values, indices, done := f.values, f.indices, int32(0)
	for _, b := range f.blocks {
		used := forwardSparse(f.columns[done:b.after], values, indices, x)
		rows := indices[used:][:b.size]
		values, indices, done = values[used:], indices[used+len(rows):], b.after
		y := l.gather(x, rows)
		for k := range int(b.pivots) {
			count := len(y) - k - 1
			dense.Axpy(-y[k], values[:count], y[k+1:])
			values = values[count:]
		}
		for k, i := range rows {
			x[i] = y[k]
		}
	}
	forwardSparse(f.columns[done:], values, indices, x)
}

// forwardSparse returns how many values and indices the columns have.
func forwardSparse(columns []sparseColumn, values []float64, indices []int32, x []float64) (k int) {
	for _, c := range columns {
		pivot := x[c.row]
		for end := k + int(c.count); k < end; k++ {
			x[indices[k]] -= values[k] * pivot
		}
	}
	return k
}

// backward applies the part's share of L⁻ᵀ.
func (l *LDL) backward(f *factor, x []float64) {
	values, indices, left := f.values, f.indices, int32(len(f.columns))
	for at := len(f.blocks) - 1; at >= 0; at-- {
		b := f.blocks[at]
		values, indices = backwardSparse(f.columns[b.after:left], values, indices, x)
		rows := indices[len(indices)-int(b.size):]
		indices, left = indices[:len(indices)-len(rows)], b.after
		y := l.gather(x, rows)
		for k := int(b.pivots) - 1; k >= 0; k-- {
			rest := len(values) - (len(y) - k - 1)
			y[k] -= dense.Dot(values[rest:], y[k+1:])
			x[rows[k]], values = y[k], values[:rest]
		}
	}
	backwardSparse(f.columns[:left], values, indices, x)
}

// backwardSparse takes the columns' values and indices from the ends, and returns the rest.
func backwardSparse(columns []sparseColumn, values []float64, indices []int32, x []float64) ([]float64, []int32) {
	v, i := len(values), len(indices)
	for k := len(columns) - 1; k >= 0; k-- {
		c, sum := columns[k], 0.0
		for range c.count {
			v, i = v-1, i-1
			sum += values[v] * x[indices[i]]
		}
		x[c.row] -= sum
	}
	return values[:v], indices[:i]
}

func (l *LDL) gather(x []float64, rows []int32) []float64 {
	l.gathered = sized(l.gathered, len(rows))
	for k, i := range rows {
		l.gathered[k] = x[i]
	}
	return l.gathered
}

const (
	// maxRefinements is more than any refinement takes that converges at a useful rate.
	maxRefinements = 8
	// maxAmplification bounds how far a large solution excuses a large residual, so that
	// the huge solution of a singular system does not pass for an accurate one.
	maxAmplification = 1e6
)

// SolveRefined is Solve with iterative refinement, until the relative residual of the
// equilibrated system is within tolerance or stops falling. It returns that residual.
func (l *LDL) SolveRefined(b []float64, tolerance float64) (residual float64) {
	x := b[:len(l.scale)]
	copy(l.rhs, x)
	l.Solve(x)
	residual = l.measureResidual(x)
	for step := 0; step < maxRefinements && residual > tolerance; step++ {
		l.Solve(l.residual)
		dense.Axpy(1, l.residual, x)
		before := residual
		if residual = l.measureResidual(x); !(residual < before/2) {
			break
		}
	}
	return residual
}

// measureResidual stores the residual of x, and returns its relative size.
func (l *LDL) measureResidual(x []float64) float64 {
	l.Multiply(l.residual, l.values, x)
	var residual, solution, given uint64
	for i, s := range l.scale {
		r := l.rhs[i] - l.residual[i]
		l.residual[i] = r
		residual, solution, given = max(residual, magnitude(r*s)), max(solution, magnitude(x[i]/s)), max(given, magnitude(l.rhs[i]*s))
	}
	switch {
	case residual == 0:
		return 0
	case residual > magnitude(math.MaxFloat64):
		return math.Inf(1)
	}
	size := math.Float64frombits(given)
	return math.Float64frombits(residual) / (size + min(math.Float64frombits(solution), maxAmplification*size))
}
