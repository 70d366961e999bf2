package nlp

// Epsilon is the distance from 1 to the next larger number.
const Epsilon = 0x1p-52

// Finite reports whether v is neither NaN nor infinite.
func Finite(v float64) bool { return v-v == 0 }

// FirstUndefined returns the index of the first value that is not finite, or -1.
func FirstUndefined(values []float64) int {
	for k, v := range values {
		if !Finite(v) {
			return k
		}
	}
	return -1
}

// Clamp returns the number from lower to upper that is nearest to v.
func Clamp(v, lower, upper float64) float64 {
	if v < lower {
		return lower
	}
	if v > upper {
		return upper
	}
	return v
}

// Fill sets all values to v.
func Fill(values []float64, v float64) {
	for k := range values {
		values[k] = v
	}
}

// Square returns v².
func Square(v float64) float64 { return v * v }
