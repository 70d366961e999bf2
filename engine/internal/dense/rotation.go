package dense

import "math"

// rotation maps a pair (x, y) to (cos·x + sin·y, cos·y − sin·x).
type rotation struct{ cos, sin float64 }

// givens returns the rotation that maps (x, y) to (length, 0). It is the
// identity if y is zero, so length may be negative.
func givens(x, y float64) (g rotation, length float64) {
	if y == 0 {
		return rotation{cos: 1}, x
	}
	if sum := x*x + y*y; sum > minSafeSquare && sum < maxSafeSquare {
		length = math.Sqrt(sum)
		return rotation{x / length, y / length}, length
	}
	// Dividing first keeps the rotation orthogonal even for denormal inputs.
	largest := max(math.Abs(x), math.Abs(y))
	x, y = x/largest, y/largest
	length = math.Sqrt(x*x + y*y)
	return rotation{x / length, y / length}, length * largest
}

func (g rotation) isIdentity() bool { return g.sin == 0 && g.cos == 1 }

// apply rotates each pair (x[i], y[i]).
func (g rotation) apply(x, y []float64) {
	y = y[:len(x)]
	switch {
	case g.isIdentity():
	case len(x) >= shortVector:
		rotate(g, x, y)
	default:
		for i, v := range x {
			x[i], y[i] = g.cos*v+g.sin*y[i], g.cos*y[i]-g.sin*v
		}
	}
}

// rotateColumns applies rotations to the first rows rows. Rotation k of either
// list acts on columns k and k+1. Those in falling act first, from the last to
// the first; then those in rising, from the first to the last.
func (m matrix) rotateColumns(rows int, falling, rising []rotation) {
	fallingStart, falling := trimIdentities(falling)
	risingStart, rising := trimIdentities(rising)
	for i := 0; i < rows; i += sweepRows {
		count := min(sweepRows, rows-i)
		if len(falling) > 0 {
			sweepFalling(m.from(i, fallingStart), count, falling)
		}
		if len(rising) > 0 {
			sweepRising(m.from(i, risingStart), count, rising)
		}
	}
}

func trimIdentities(turns []rotation) (start int, rest []rotation) {
	end := len(turns)
	for end > 0 && turns[end-1].isIdentity() {
		end--
	}
	for start < end && turns[start].isIdentity() {
		start++
	}
	return start, turns[start:end]
}
