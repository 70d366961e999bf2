package study

import "math/bits"

// quasiRandom returns coordinate j of point number index in an endless sequence
// that fills the unit cube evenly. A point does not depend on how many follow it.
//
// Each pair of coordinates is Sobol's sequence in two dimensions, with its points
// shuffled and its digits scrambled by Owen's method, so that pairs are independent.
// In every coordinate, the first 2ᵏ points have one in each of 2ᵏ equal intervals.
func quasiRandom(seed uint64, index, j int) float64 {
	shuffled := scramble(uint32(index), hash(seed, uint64(j/2), 0))
	digits := bits.Reverse32(shuffled)
	if j%2 == 1 {
		digits = 0
		for direction := uint32(1 << 31); shuffled != 0; shuffled, direction = shuffled>>1, direction^direction>>1 {
			digits ^= direction * (shuffled & 1)
		}
	}
	return (float64(scramble(digits, hash(seed, uint64(j), 1))) + 0.5) / (1 << 32)
}

// scramble flips each binary digit, or not, by a hash of the digits above it.
func scramble(digits uint32, seed uint64) uint32 {
	var flips uint32
	for k := range 32 {
		above := (uint64(digits) | 1<<32) >> (k + 1)
		flips |= uint32(mix(seed^above)&1) << k
	}
	return digits ^ flips
}

func hash(seed, a, b uint64) uint64 { return mix(mix(mix(seed)^a) ^ b) }

// mix is one step of the generator SplitMix64.
func mix(z uint64) uint64 {
	z += 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}
