package diagnose

import (
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/sparse"
)

const (
	// nullShift is δ below. Singular values under √δ count as zero, and it is large enough
	// for the factorisation not to take it for rounding.
	nullShift = 1e-13
	// nullSteps of inverse iteration shrink the part along a singular value of 1e-5, which
	// is that of a chain of 100,000 equations, by 1e-12.
	nullSteps = 4
	// nullShare is the size below which an entry is left over from such a part.
	nullShare = 1e-7
	// nullPivoting is the threshold of the factorisation; the usual one for accuracy.
	nullPivoting = 0.01
)

// dependentParts returns the rows that take part in a linear dependence, gathered into parts
// that share no variable. It takes one sparse factorisation.
//
// With J their scaled gradients, y ← δ(JJᵀ + δI)⁻¹y keeps the part of y with Jᵀy = 0 and
// shrinks the rest, so an irregular y is left with entries in just those rows.
func (e *examiner) dependentParts(rows []int) (parts [][]int) {
	pattern, values := e.augmentedMatrix(rows)
	analysis, err := sparse.Analyse(pattern, e.Evaluator.Stopped)
	if err != nil {
		return nil // too large, or stopped: there is no finding
	}
	factor := sparse.NewLDL(analysis)
	if _, err := factor.Factor(values, sparse.Pivoting{Threshold: nullPivoting, MaxNegative: math.MaxInt}, sparse.Control{Stop: e.Evaluator.Stopped}); err != nil {
		return nil
	}
	solution := make([]float64, pattern.Order())
	y := solution[e.At.N:]
	for k := range y {
		y[k] = irregular(k)
	}
	for range nullSteps {
		clear(solution[:e.At.N])
		for k := range y {
			y[k] *= -nullShift
		}
		factor.Solve(solution)
	}
	var refs []nlp.Ref
	entry := make([]float64, e.At.M)
	for k, i := range rows {
		if entry[i] = math.Abs(y[k]); entry[i] > nullShare {
			refs = append(refs, nlp.Ref{K: e.At.N + i})
		}
	}
	// A part whose entries are all small is a remnant of a small singular value.
	const kept = 1e-3
	for _, connected := range e.At.Connected(refs) {
		var part []int
		for _, ref := range connected {
			part = append(part, ref.K-e.At.N)
		}
		if slices.ContainsFunc(part, func(i int) bool { return entry[i] > kept }) {
			parts = append(parts, part)
		}
	}
	return parts
}

// augmentedMatrix returns [I Jᵀ; J −δI], with the rows of J of length 1.
func (e *examiner) augmentedMatrix(rows []int) (pattern sparse.Pattern, values []float64) {
	pattern.RowStart = []int32{0}
	add := func(column int, value float64) {
		pattern.Columns, values = append(pattern.Columns, int32(column)), append(values, value) //nolint:gosec // sizes are far below 2³¹
	}
	endRow := func(diagonal float64) {
		add(len(pattern.RowStart)-1, diagonal)
		pattern.RowStart = append(pattern.RowStart, int32(len(values))) //nolint:gosec // as above
	}
	for range e.At.N {
		endRow(1)
	}
	for _, i := range rows {
		columns, slopes := e.At.Row(i)
		first := len(values)
		for entry, j := range columns {
			if slopes[entry] != 0 && !e.pinned(j) {
				add(j, slopes[entry]*e.Scaling.Unit(j))
			}
		}
		for k, norm := first, dense.Norm(values[first:]); k < len(values); k++ {
			values[k] /= norm
		}
		endRow(-nullShift)
	}
	return pattern, values
}
