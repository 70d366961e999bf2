package engine

import "math"

var infinity = math.Inf(1)

func finite(v float64) bool { return v-v == 0 }

func firstUndefined(values []float64) int {
	for k, v := range values {
		if !finite(v) {
			return k
		}
	}
	return -1
}

func clamp(v, lower, upper float64) float64 {
	if v < lower {
		return lower
	}
	if v > upper {
		return upper
	}
	return v
}

func fill(values []float64, v float64) {
	for k := range values {
		values[k] = v
	}
}

func square(v float64) float64 { return v * v }

const epsilon = 0x1p-52
