package newton

import (
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

const (
	inverseIterations = 4 // towards the most negative curvature; the shift is close to it
	// flatShare is the part of a direction's curvature that E must supply for H to count
	// as having none.
	flatShare = 0.1
)

// Unconvex returns a direction of scaled length 1 along the working set in which H has
// no curvature or a negative one, or nil if this attempt and all later ones find none. It comes from inverse iteration,
// whose start is irregular and points into the bounds; see [nlp.Problem.Perturb].
func (s *System) Unconvex(attempt int) []float64 {
	if s.measured {
		return s.measuredUnconvex(attempt)
	}
	if attempt > 2 { // the first start has all signs alike, and the second mixed ones
		return nil
	}
	n, sizes := s.model.At.N, s.model.Sizes
	v, force, rounds := make([]float64, len(s.place)), make([]float64, n), 1
	if !s.Convex {
		rounds += inverseIterations
	}
	direction := v[:copy(v, s.irregular(attempt, func(j int) float64 { return 1 / math.Sqrt(s.shift[j]) }))]
	share := 0.0
	for range rounds {
		for j, shift := range s.shift {
			if force[j] = 0; s.place[j] >= 0 {
				force[j] = shift * direction[j]
			}
		}
		clear(v)
		copy(v, force)
		s.solve(v)
		added := 0.0
		for j, shift := range s.shift {
			added += shift * nlp.Square(direction[j])
		}
		share = added / dense.Dot(force, direction)
	}
	length := longest(direction, sizes)
	if !(share > flatShare) || !nlp.Finite(1/length) || !nlp.Finite(length) {
		return nil
	}
	dense.Scale(1/length, direction)
	return direction
}

// measuredUnconvex returns the first that [Step.Refine] has found, and then their sums with
// signs that alternate ever less often. Level directions may hide a saddle between them.
func (s *System) measuredUnconvex(attempt int) []float64 {
	const mostAttempts = 5
	if len(s.unconvex) == 0 || attempt > mostAttempts || attempt > 1 && len(s.unconvex) <= 1<<(attempt-2)/2 {
		return nil
	}
	sum := slices.Clone(s.unconvex[0])
	for k := 1; k < len(s.unconvex) && attempt > 1; k++ {
		dense.Axpy(float64(1-2*(k>>(attempt-2)&1)), s.unconvex[k], sum)
	}
	return sum
}

// irregular returns a vector of about the given sizes, which points into the bounds.
func (s *System) irregular(attempt int, size func(j int) float64) []float64 {
	at := s.model.At
	v := make([]float64, at.N)
	for j, x := range at.X {
		if reach := min(s.model.Sizes[j], at.Width(j)/2); s.place[j] >= 0 {
			v[j] = (at.Perturb(j, x, reach, attempt) - x) / reach * size(j)
		}
	}
	return v
}

// longest returns the largest scaled entry of a step.
func longest(step, sizes []float64) (length float64) {
	for j, size := range sizes {
		length = max(length, math.Abs(step[j])/size)
	}
	return length
}
