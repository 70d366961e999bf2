package dense

import "gonum.org/v1/gonum/blas/gonum"

const (
	// sweepRows is the most rows that one sweep of rotations takes.
	sweepRows = 8
	// stripRows is the most rows that one strip of a matrix product takes.
	stripRows = 6
)

var reference gonum.Implementation

// dotPortable returns xᵀy.
func dotPortable(x, y []float64) float64 { return reference.Ddot(len(x), x, 1, y, 1) }

// axpyPortable adds a·x to y. x has at least four entries.
func axpyPortable(a float64, x, y []float64) { reference.Daxpy(len(x), a, x, 1, y, 1) }

// scalePortable multiplies x, of at least four entries, by a. Dscal would turn
// 0·NaN into 0.
func scalePortable(a float64, x []float64) {
	for i := range x {
		x[i] *= a
	}
}

// rotatePortable rotates the pairs (x[i], y[i]), of which there are at least four.
func rotatePortable(g rotation, x, y []float64) { reference.Drot(len(x), x, 1, y, 1, g.cos, g.sin) }

// dot4Portable sets dst to the inner products of x with four rows.
func dot4Portable(m matrix, x []float64, dst *[4]float64) {
	for i := range dst {
		dst[i] = dotPortable(x, m.row(i, 0, len(x)))
	}
}

// axpy4Portable adds a combination of four rows to y, of at least four entries.
func axpy4Portable(a0, a1, a2, a3 float64, m matrix, y []float64) {
	for i, a := range [4]float64{a0, a1, a2, a3} {
		axpyPortable(a, m.row(i, 0, len(y)), y)
	}
}

// addSquaresPortable adds the squares of x to y. The assembly needs four entries.
func addSquaresPortable(x, y []float64) {
	for i, v := range x {
		y[i] += v * v
	}
}

// subtract4Dot4Portable takes from y the combination t[:4] of the first four rows,
// and then sets t[4:] to its inner products with the next four.
func subtract4Dot4Portable(m matrix, y []float64, t *[8]float64) {
	axpy4Portable(-t[0], -t[1], -t[2], -t[3], m, y)
	dot4Portable(m.from(4, 0), y, (*[4]float64)(t[4:]))
}

// subtractOuter4Portable takes multiples of x, of at least four entries, from four rows.
func subtractOuter4Portable(m matrix, weights *[4]float64, x []float64) {
	for i, weight := range weights {
		axpyPortable(-weight, x, m.row(i, 0, len(x)))
	}
}

// sweepRisingPortable applies turns[k] to columns k and k+1 of 1 to sweepRows
// rows, for rising k.
func sweepRisingPortable(m matrix, rows int, turns []rotation) {
	for k, g := range turns {
		m.rotateColumnPair(rows, k, g)
	}
}

// sweepFallingPortable does the same for falling k.
func sweepFallingPortable(m matrix, rows int, turns []rotation) {
	for k := len(turns) - 1; k >= 0; k-- {
		m.rotateColumnPair(rows, k, turns[k])
	}
}

func (m matrix) rotateColumnPair(rows, k int, g rotation) {
	for i := range rows {
		pair := (*[2]float64)(m.data[i*m.stride+k:])
		pair[0], pair[1] = g.cos*pair[0]+g.sin*pair[1], g.cos*pair[1]-g.sin*pair[0]
	}
}

// solveLinesPortable replaces the first line x of one or more rows by U⁻ᵀx.
func solveLinesPortable(m matrix, rows int, u *lineSolver) {
	for i := range rows {
		x := (*[lineWidth]float64)(m.data[i*m.stride:])
		for k := range x {
			for j := k + 1; j < lineWidth; j++ {
				x[j] -= x[k] * u.ratios[k][j]
			}
			x[k] *= u.reciprocals[k]
		}
	}
}

// subtractStripPortable sets C -= A·B, where C has 1 to stripRows rows and a whole
// number of lines, and depth is positive. Dgemm is no faster, and would start
// goroutines of its own.
func subtractStripPortable(c matrix, a operand, b matrix, rows, columns, depth int) {
	for k := range depth {
		for i := range rows {
			axpyPortable(-a.data[i*a.rowStep+k*a.columnStep], b.row(k, 0, columns), c.row(i, 0, columns))
		}
	}
}
