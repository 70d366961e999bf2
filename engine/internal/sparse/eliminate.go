package sparse

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
)

const (
	// panelRows is the number of pivots that update the rest of a front together.
	panelRows = 32
	// goodGrowth is the largest entry of L for which a pivot is taken without looking for a better.
	goodGrowth = 100
	// zeroPivot is the size, in the equilibrated matrix, up to which a whole row is only rounding.
	zeroPivot = 1e-15
)

// eliminatePlainly eliminates what it can of a small front, a pivot at a time, and
// stores only the nonzeros of L.
func (w *worker) eliminatePlainly() {
	w.panel = sized(w.panel, 2*w.stride)
	for next := 0; w.done < w.summed; {
		if w.takeDiagonal() {
			continue
		}
		if next = w.takePivot(next); next == none {
			return
		}
		for p := range w.pending {
			k := w.done - w.pending + p
			w.updatePlainly(k, w.matrix[k*w.stride:][w.done:w.stride], w.panel[p*w.stride:][w.done:w.stride], 1)
		}
		w.pending = 0
	}
}

// takeDiagonal is the commonest case: the next row has a good 1×1 pivot as it stands.
func (w *worker) takeDiagonal() bool {
	row := w.row(w.done)
	pivot, rest := row[0], row[1:]
	if size := math.Abs(pivot); !(size > zeroPivot && largest(rest) <= goodGrowth*size) {
		return false
	}
	if pivot < 0 {
		w.out.inertia.Negative++
	}
	reciprocal := 1 / pivot
	w.reciprocal[w.rows[w.done]] = reciprocal
	w.done++
	w.updatePlainly(w.done-1, rest, rest, reciprocal)
	return true
}

// updatePlainly stores factor·column as the column of L for row k, and takes its product
// with undivided from the rows that are left. Both vectors begin at the first of those.
func (w *worker) updatePlainly(k int, column, undivided []float64, factor float64) {
	out, rows := w.out, w.rows[w.done:][:len(column)]
	before, diagonal := len(out.values), w.done*(w.stride+1)
	for i, v := range column {
		if v != 0 {
			v *= factor
			out.values, out.indices = append(out.values, v), append(out.indices, rows[i])
			from := undivided[i:]
			target := w.matrix[diagonal:][:len(from)]
			for j, u := range from {
				target[j] -= v * u
			}
		}
		diagonal += w.stride + 1
	}
	if count := len(out.values) - before; count > 0 {
		out.columns = append(out.columns, sparseColumn{w.rows[k], int32(count)})
	}
}

// eliminateInPanels eliminates what it can of a large front on the vector kernels.
func (w *worker) eliminateInPanels() {
	size := len(w.rows)
	w.panel = sized(w.panel, (panelRows+1)*w.stride)
	for next := 0; next != none; {
		if next = w.takePivot(next); w.pending >= panelRows || next == none && w.pending > 0 {
			update := dense.SchurUpdate{Target: w.matrix, L: w.matrix[(w.done-w.pending)*w.stride:], W: w.panel,
				Stride: w.stride, From: w.done, Order: size, Depth: w.pending}
			update.Run(w.Threads)
			if w.pending = 0; !w.proceed((size - w.done) * (size - w.done)) {
				return
			}
		}
	}
	out := w.out
	out.blocks = append(out.blocks, block{int32(len(out.columns)), int32(w.done), int32(size)})
	out.indices = append(out.indices, w.rows...)
	for k := range w.done {
		out.values = append(out.values, w.row(k)[1:]...)
	}
}

// takePivot tries the summed rows in turn, from next on, until one gives a pivot. It
// returns the row to try next time, or none if no pivot is left.
func (w *worker) takePivot(next int) int {
	for range w.summed - w.done {
		if next < w.done || next >= w.summed {
			next = w.done
		}
		if next++; w.tryRow(next - 1) {
			return next
		}
	}
	return none
}

// tryRow eliminates row i, or the summed row that has its largest entry, or both as a
// 2×2 pivot: whichever keeps L smallest, if that is small enough.
func (w *worker) tryRow(i int) bool {
	first := w.currentRow(i, 0)
	i -= w.done
	a, beside := first[i], max(largest(first[:i]), largest(first[i+1:]))
	if math.Abs(a) <= zeroPivot && beside <= zeroPivot {
		clear(first)
		w.takeSingle(i)
		return true
	}
	growth, j := beside/math.Abs(a), none
	if growth > goodGrowth {
		j = largestExcept(first[:w.summed-w.done], i)
	}
	if j == none {
		if !(growth*w.Threshold <= 1) {
			return false
		}
		w.takeSingle(i)
		return true
	}
	second := w.currentRow(j+w.done, 1)
	b, c, outsideFirst, outsideSecond := first[j], second[j], largestOutside(first, i, j), largestOutside(second, i, j)
	other, both := math.Inf(1), pairGrowth(a, b, c, outsideFirst, outsideSecond)
	if math.Abs(c) > zeroPivot {
		other = max(outsideSecond, math.Abs(b)) / math.Abs(c)
	}
	switch best := min(growth, other, both); {
	case !(best*w.Threshold <= 1):
		return false
	case best == both:
		w.takePair(i, j)
	case best == other:
		copy(first, second)
		w.takeSingle(j)
	default:
		w.takeSingle(i)
	}
	return true
}

// pairGrowth bounds the entries of L under the pivot [a b; b c], whose rows have the
// largest entries u and v outside it. It refuses a determinant that cancels.
func pairGrowth(a, b, c, u, v float64) float64 {
	determinant := math.Abs(a*c - b*b)
	if a, b, c = math.Abs(a), math.Abs(b), math.Abs(c); determinant < b*b/2 || determinant <= zeroPivot*max(a, b, c) {
		return math.Inf(1)
	}
	return max(c*u+b*v, b*u+a*v) / determinant
}

// currentRow returns row i of the front, up to date, over the columns not yet eliminated.
// It is kept in the panel, in the given slot after the pending rows.
func (w *worker) currentRow(i, slot int) []float64 {
	row := w.panel[(w.pending+slot)*w.stride:][w.done:len(w.rows)]
	for k := w.done; k < i; k++ {
		row[k-w.done] = w.matrix[k*w.stride+i]
	}
	copy(row[i-w.done:], w.row(i))
	if w.pending > 0 {
		var weights [panelRows]float64
		for p := range w.pending {
			weights[p] = w.matrix[(w.done-w.pending+p)*w.stride+i]
		}
		dense.SubtractRows(row, weights[:w.pending], w.panel[w.done:], w.stride)
	}
	return row
}

// takeSingle makes a 1×1 pivot of the row in the panel's first slot, which is the ith
// of those not yet eliminated.
func (w *worker) takeSingle(i int) {
	k := w.done
	w.swap(k, k+i, 1)
	row, reciprocal := w.panel[w.pending*w.stride:][k:len(w.rows)], 0.0
	switch {
	case row[0] == 0:
		w.out.inertia.Zero++
	case row[0] < 0:
		w.out.inertia.Negative++
		fallthrough
	default:
		reciprocal = 1 / row[0]
	}
	copy(w.row(k), row)
	dense.Scale(reciprocal, w.row(k))
	w.reciprocal[w.rows[k]] = reciprocal
	w.done, w.pending = k+1, w.pending+1
}

// takePair makes a 2×2 pivot of the rows in the panel's two slots.
func (w *worker) takePair(i, j int) {
	k := w.done
	if w.swap(k, k+i, 2); j == 0 {
		j = i
	}
	w.swap(k+1, k+j, 2)
	first, second := w.panel[w.pending*w.stride:][k:len(w.rows)], w.panel[(w.pending+1)*w.stride:][k:len(w.rows)]
	determinant := first[0]*second[1] - first[1]*first[1]
	p := pair{w.rows[k], w.rows[k+1], second[1] / determinant, -first[1] / determinant, first[0] / determinant}
	if determinant < 0 {
		w.out.inertia.Negative++
	} else if first[0] < 0 {
		w.out.inertia.Negative += 2
	}
	upper, lower := w.row(k), w.matrix[(k+1)*w.stride+k:][:len(first)]
	for q := 2; q < len(first); q++ {
		upper[q], lower[q] = p.a*first[q]+p.b*second[q], p.b*first[q]+p.c*second[q]
	}
	upper[1] = 0
	w.reciprocal[p.i], w.reciprocal[p.j] = 1, 1
	w.out.pairs = append(w.out.pairs, p)
	w.done, w.pending = k+2, w.pending+2
}

// swap exchanges the rows and columns i ≤ j of the front, and those columns of the
// panel's pending rows and of so many slots.
func (w *worker) swap(i, j, slots int) {
	if i == j {
		return
	}
	m, stride := w.matrix, w.stride
	exchange := func(s []float64, p, q int) { s[p], s[q] = s[q], s[p] }
	w.rows[i], w.rows[j] = w.rows[j], w.rows[i]
	for p := range w.pending + slots {
		exchange(w.panel, p*stride+i, p*stride+j)
	}
	for k := range i {
		exchange(m, k*stride+i, k*stride+j)
	}
	exchange(m, i*stride+i, j*stride+j)
	for k := i + 1; k < j; k++ {
		exchange(m, i*stride+k, k*stride+j)
	}
	for k := j + 1; k < len(w.rows); k++ {
		exchange(m, i*stride+k, j*stride+k)
	}
}

// largest returns the largest magnitude in x, or NaN if there is one.
func largest(x []float64) float64 {
	most := uint64(0)
	for _, v := range x {
		most = max(most, math.Float64bits(v)<<1)
	}
	return math.Float64frombits(most >> 1)
}

func largestOutside(x []float64, i, j int) float64 {
	xi, xj := x[i], x[j]
	x[i], x[j] = 0, 0
	most := largest(x)
	x[i], x[j] = xi, xj
	return most
}

// largestExcept returns the index, other than i, of the largest nonzero of x, or none.
func largestExcept(x []float64, i int) int {
	at, most := none, 0.0
	for j, v := range x {
		if v = math.Abs(v); v > most && j != i {
			at, most = j, v
		}
	}
	return at
}
