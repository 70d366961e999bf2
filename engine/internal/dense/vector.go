package dense

import "math"

const (
	epsilon = 0x1p-52

	// shortVector is the length below which a plain loop beats a kernel's call.
	shortVector = 8

	// A sum of squares between these has lost nothing to underflow or overflow.
	minSafeSquare = 0x1p-900
	maxSafeSquare = 0x1p+900
)

// Dot returns xᵀy over len(x) entries.
func Dot(x, y []float64) float64 {
	y = y[:len(x)]
	if len(x) >= shortVector {
		return dot(x, y)
	}
	sum := 0.0
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}

// Axpy adds a·x to the first len(x) entries of y. It does nothing if a is zero.
func Axpy(a float64, x, y []float64) {
	y = y[:len(x)]
	switch {
	case a == 0:
	case len(x) >= shortVector:
		axpy(a, x, y)
	default:
		for i, v := range x {
			y[i] += a * v
		}
	}
}

// Scale multiplies x by a.
func Scale(a float64, x []float64) {
	if len(x) >= shortVector {
		scale(a, x)
		return
	}
	for i := range x {
		x[i] *= a
	}
}

// Norm returns the Euclidean norm of x, safe from overflow and underflow.
func Norm(x []float64) float64 {
	if sum := Dot(x, x); sum > minSafeSquare && sum < maxSafeSquare {
		return math.Sqrt(sum)
	}
	return scaledNorm(x)
}

func scaledNorm(x []float64) float64 {
	x = x[:trimmedLen(x)]
	largest := 0.0
	for _, v := range x {
		largest = max(largest, math.Abs(v))
	}
	if largest == 0 || !isFinite(largest) {
		return largest
	}
	sum := 0.0
	for _, v := range x {
		v /= largest
		sum += v * v
	}
	return largest * math.Sqrt(sum)
}

func isFinite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// normalise divides x by norm.
func normalise(x []float64, norm float64) {
	if len(x) >= shortVector && norm > minSafeSquare && norm < maxSafeSquare {
		scale(1/norm, x)
		return
	}
	for i := range x {
		x[i] /= norm
	}
}

// leadingZeros returns the index of the first nonzero of x, or len(x).
func leadingZeros(x []float64) int {
	i := 0
	for i+4 <= len(x) && allZero((*[4]float64)(x[i:])) {
		i += 4
	}
	for i < len(x) && x[i] == 0 {
		i++
	}
	return i
}

// trimmedLen returns the length of x without its trailing zeros.
func trimmedLen(x []float64) int {
	n := len(x)
	for n >= 4 && allZero((*[4]float64)(x[n-4:])) {
		n -= 4
	}
	for n > 0 && x[n-1] == 0 {
		n--
	}
	return n
}

func allZero(x *[4]float64) bool {
	return (math.Float64bits(x[0])|math.Float64bits(x[1])|math.Float64bits(x[2])|math.Float64bits(x[3]))<<1 == 0
}

// sized returns scratch of length n with arbitrary contents, reusing s if it can.
func sized[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, max(n, 2*cap(s)))
	}
	return s[:n]
}
