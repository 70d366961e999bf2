package nlp

import (
	"cmp"
	"math"
	"slices"
)

// A size is lowered only by a factor between these.
const farSmaller, farthest = 100, 1e-12

// TrustStart says that the start comes from an earlier solve, so that the little that is
// left to do says nothing of the problem's ranges.
func (s *Scaling) TrustStart() {
	copy(s.Travel, s.Variable)
	s.Highest += max(1, math.Abs(s.Highest))
}

// Enlarged returns the least sizes, raised for the variables that a move has shown to be far
// larger by nature than they seemed.
func (s *Scaling) Enlarged(moves []float64) []float64 {
	const movesPerSize = 10 // the sizes follow the point anyway
	sizes := slices.Clone(s.LeastSize)
	for j, move := range moves {
		if s.options.Scaling && s.problem.Scale[j] == 0 {
			sizes[j] = max(sizes[j], math.Abs(move)/movesPerSize)
		}
	}
	return sizes
}

// FollowFall lowers the sizes of the variables that a move has brought far nearer to 0, though
// not to a bound.
func (s *Scaling) FollowFall(sizes, from, to []float64) {
	for j, x := range to {
		if s.options.Scaling && s.problem.Scale[j] == 0 && s.problem.Residual(j, x) > 0 && farSmaller*math.Abs(x) < math.Abs(from[j]) {
			sizes[j] = Clamp(math.Abs(x), farthest*sizes[j], sizes[j])
		}
	}
}

// Unshrunk returns the least sizes without those below 1 that the start suggested, or nil
// if there are none.
func (s *Scaling) Unshrunk() []float64 {
	sizes := slices.Clone(s.LeastSize)
	for j, size := range sizes {
		sizes[j] = cmp.Or(s.problem.Scale[j], max(size, 1))
	}
	if slices.Equal(sizes, s.LeastSize) {
		return nil
	}
	return sizes
}

// Shrunk returns the given least sizes, lowered for the variables that are far smaller, and
// whose slope or curvature would change the objective by its own size over as little. It
// returns nil if there are none. hessian may be nil, and curvatures is scratch memory.
func (s *Scaling) Shrunk(sizes []float64, at *Iterate, hessian Hessian, curvatures []float64) (shrunk []float64) {
	objective := min(math.Abs(at.F), s.Range())
	clear(curvatures)
	for _, e := range hessian {
		if e.I == e.J {
			curvatures[e.I] += math.Abs(e.Value)
		}
	}
	for j, size := range sizes {
		reach := min(math.Sqrt(objective/curvatures[j]), objective/math.Abs(at.Gradient[j]))
		if natural := max(reach, math.Abs(at.X[j]), farthest*size); s.options.Scaling && at.Scale[j] == 0 && at.X[j] != 0 && farSmaller*natural < size {
			if shrunk == nil {
				shrunk = slices.Clone(sizes)
			}
			shrunk[j] = natural
		}
	}
	return shrunk
}
