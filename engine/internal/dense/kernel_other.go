//go:build !amd64 || purego

package dense

func dot(x, y []float64) float64 { return dotPortable(x, y) }

func axpy(a float64, x, y []float64) { axpyPortable(a, x, y) }

func scale(a float64, x []float64) { scalePortable(a, x) }

func rotate(g rotation, x, y []float64) { rotatePortable(g, x, y) }

func dot4(m matrix, x []float64, dst *[4]float64) { dot4Portable(m, x, dst) }

func axpy4(a0, a1, a2, a3 float64, m matrix, y []float64) { axpy4Portable(a0, a1, a2, a3, m, y) }

func addSquares(x, y []float64) { addSquaresPortable(x, y) }

func subtract4Dot4(m matrix, y []float64, t *[8]float64) { subtract4Dot4Portable(m, y, t) }

func subtractOuter4(m matrix, weights *[4]float64, x []float64) {
	subtractOuter4Portable(m, weights, x)
}

func sweepRising(m matrix, rows int, turns []rotation) { sweepRisingPortable(m, rows, turns) }

func sweepFalling(m matrix, rows int, turns []rotation) { sweepFallingPortable(m, rows, turns) }

func solveLines(m matrix, rows int, u *lineSolver) { solveLinesPortable(m, rows, u) }

func subtractStrip(c matrix, a operand, b matrix, rows, columns, depth int) {
	subtractStripPortable(c, a, b, rows, columns, depth)
}

// The floating-point mode is left alone here.
const flushBits = 0

func floatMode() uint32 { return 0 }

func setFloatMode(uint32) {}
