//go:build !purego

package dense

// The assembly does not check bounds. Each routine jumps to its portable twin,
// which states the contract, if the processor lacks AVX2 or FMA.

// useAVX512 only widens the matrix product's tiles, and changes no result.
var useAVX2, useAVX512 = detectFeatures()

// detectFeatures asks both what the processor has and which registers the
// operating system saves. See Intel's Software Developer's Manual, volume 1,
// sections 14.3 and 15.2.
func detectFeatures() (avx2, avx512 bool) {
	const (
		fmaXsaveAVX = 1<<12 | 1<<27 | 1<<28
		avx2Bit     = 1 << 5
		avx512Bit   = 1 << 16
		ymmState    = 0x06
		zmmState    = 0xe6
	)
	highestLeaf, _, _ := cpuid(0)
	if _, _, basic := cpuid(1); highestLeaf < 7 || basic&fmaXsaveAVX != fmaXsaveAVX {
		return false, false
	}
	_, extended, _ := cpuid(7)
	state := savedState()
	avx2 = extended&avx2Bit != 0 && state&ymmState == ymmState
	return avx2, avx2 && extended&avx512Bit != 0 && state&zmmState == zmmState
}

func cpuid(leaf uint32) (a, b, c uint32)

func savedState() uint32

func floatMode() uint32

func setFloatMode(mode uint32)

// flushBits are the bits of the floating-point mode that treat denormal inputs
// and results as zero.
const flushBits = 1<<6 | 1<<15

//go:noescape
func dot(x, y []float64) float64

//go:noescape
func axpy(a float64, x, y []float64)

//go:noescape
func scale(a float64, x []float64)

//go:noescape
func rotate(g rotation, x, y []float64)

//go:noescape
func dot4(m matrix, x []float64, dst *[4]float64)

//go:noescape
func axpy4(a0, a1, a2, a3 float64, m matrix, y []float64)

//go:noescape
func addSquares(x, y []float64)

//go:noescape
func subtract4Dot4(m matrix, y []float64, t *[8]float64)

//go:noescape
func subtractOuter4(m matrix, weights *[4]float64, x []float64)

//go:noescape
func sweepRising(m matrix, rows int, turns []rotation)

//go:noescape
func sweepFalling(m matrix, rows int, turns []rotation)

//go:noescape
func solveLines(m matrix, rows int, u *lineSolver)

//go:noescape
func subtractTile8(c, a, b *float64, s *tileShape)

//go:noescape
func subtractTile32(c, a, b *float64, s *tileShape)

// tileShape describes the operands of a tile's product. Steps are in entries.
type tileShape struct {
	rows, depth           int
	cStep, bStep          int
	aRowStep, aColumnStep int
}

func subtractStrip(c matrix, a operand, b matrix, rows, columns, depth int) {
	if !useAVX2 {
		subtractStripPortable(c, a, b, rows, columns, depth)
		return
	}
	// These stand in for the bounds checks that the assembly lacks.
	_, _, _ = c.at(rows-1, columns-1), a.from(rows-1, depth-1).data[0], b.at(depth-1, columns-1)

	shape := tileShape{rows, depth, c.stride, b.stride, a.rowStep, a.columnStep}
	j := 0
	for ; useAVX512 && j+32 <= columns; j += 32 {
		subtractTile32(&c.data[j], &a.data[0], &b.data[j], &shape)
	}
	for ; j < columns; j += lineWidth {
		subtractTile8(&c.data[j], &a.data[0], &b.data[j], &shape)
	}
}
