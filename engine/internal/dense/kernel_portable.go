package dense

import "gonum.org/v1/gonum/blas/gonum"

// sweepRows is the most rows that one sweep of rotations takes.
const sweepRows = 8

var reference gonum.Implementation

func dotPortable(x, y []float64) float64 { return reference.Ddot(len(x), x, 1, y, 1) }

func axpyPortable(a float64, x, y []float64) { reference.Daxpy(len(x), a, x, 1, y, 1) }

// scalePortable is a loop because Dscal turns 0·NaN into 0, unlike the assembly.
func scalePortable(a float64, x []float64) {
	for i := range x {
		x[i] *= a
	}
}

func rotatePortable(g rotation, x, y []float64) { reference.Drot(len(x), x, 1, y, 1, g.cos, g.sin) }

func dot4Portable(m matrix, x []float64, dst *[4]float64) {
	for i := range dst {
		dst[i] = dotPortable(x, m.row(i, 0, len(x)))
	}
}

func axpy4Portable(a0, a1, a2, a3 float64, m matrix, y []float64) {
	for i, a := range [4]float64{a0, a1, a2, a3} {
		axpyPortable(a, m.row(i, 0, len(y)), y)
	}
}

func sweepRisingPortable(m matrix, rows int, turns []rotation) {
	for k, g := range turns {
		m.rotateColumnPair(rows, k, g)
	}
}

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
