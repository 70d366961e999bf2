package engine

import (
	"cmp"
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
)

// scales holds the typical sizes of things. Steps, distances and gradients are
// measured with each variable divided by its size.
type scales struct {
	Floor    []float64 // by variable: the least size; 0 until chosen
	Variable []float64
	Force    []float64 // by variable: the largest slope of f or L along it so far
	Row      []float64 // by constraint: its violation times this is a scaled distance
	Norm     []float64 // by constraint: its scaled gradient's norm
	Peak     []float64 // by constraint: the largest such norm so far
	Coarse   []float64 // by constraint: the most violation that rounding excuses
	Terms    []float64 // by constraint: the size of its terms, which rounding is relative to

	Slope     float64 // the norm of the objective's scaled gradient
	First     float64 // the objective's size at the start
	Level     float64 // the size of its values there, but at most 1
	Base      float64 // the objective's size that the dual scaling is relative to
	Objective float64 // s: the objective's factor in the penalty function
	Curvature float64 // the Lagrangian's, along the last step; 0 if unknown
}

// rescale follows the point with the scales, except in the feasibility phase,
// whose merit function they define.
func (s *Solver) rescale() {
	if s.st.Iteration > 0 && s.work.move.length == 0 {
		return
	}
	s.measureSizes()
	if !s.st.Phase.Feasibility {
		s.scaleRows()
	}
}

// followScaling applies the option scaling, which may have changed.
func (s *Solver) followScaling() {
	if sc := &s.st.Scales; !s.opt.scaling {
		for j, v := range s.problem.Variables {
			sc.Floor[j] = cmp.Or(v.Scale, 1)
		}
		copy(sc.Variable, sc.Floor)
		sc.Base = 1
	}
	s.measureSizes()
	if s.scaleRows(); s.st.Phase.Feasibility {
		s.weighViolations()
	}
}

func (s *Solver) measureSizes() {
	sc, at := &s.st.Scales, &s.st.At
	sum := 0.0
	for j, x := range at.X {
		if s.opt.scaling && s.problem.Variables[j].Scale == 0 {
			sc.Variable[j] = max(sc.Floor[j], math.Abs(x))
		}
		if s.lower[j] < s.upper[j] {
			sum += square(s.st.Gradient[j] * sc.Variable[j])
		}
	}
	if sc.Slope = math.Sqrt(sum); sum == infinity {
		sc.Slope = s.scaledSlope(s.st.Gradient)
	}
	for i, c := range at.C {
		columns, values := s.work.sub.Rows.Row(i)
		sum, terms := 0.0, math.Abs(c)
		for e, j := range columns {
			sum += square(values[e] * sc.Variable[j])
			terms += math.Abs(values[e] * at.X[j])
		}
		if sc.Norm[i], sc.Terms[i] = math.Sqrt(sum), terms; sum == infinity {
			sc.Norm[i] = max(dense.Norm(values), terms)
		}
		sc.Peak[i] = max(sc.Peak[i], sc.Norm[i])
	}
}

// scaleRows measures each constraint by its gradient. Where that vanishes, the
// violation or an earlier gradient stands in.
func (s *Solver) scaleRows() {
	sc := &s.st.Scales
	for i, c := range s.st.At.C {
		size := max(sc.Norm[i], s.violation(i, c)/100)
		if sc.Row[i] > 0 {
			size = max(size, min(0.3/sc.Row[i], sc.Peak[i]), 1e-12*sc.Peak[i])
		}
		if !s.opt.scaling || !(size > 1e-100) {
			size = 1
		}
		sc.Row[i] = 1 / size
	}
}

// scaleRowsAfresh forgets the constraints' earlier gradients, after a long move.
func (s *Solver) scaleRowsAfresh() {
	clear(s.st.Scales.Row)
	s.scaleRows()
}

// scaledNorm returns the length of a step, or of a point, in scaled units.
func (s *Solver) scaledNorm(x []float64) float64 {
	sum := 0.0
	for j, size := range s.st.Scales.Variable {
		sum += square(x[j] / size)
	}
	return math.Sqrt(sum)
}

// scaledSlope returns the norm of a gradient in scaled units.
func (s *Solver) scaledSlope(gradient []float64) float64 {
	sum := 0.0
	for j, size := range s.st.Scales.Variable {
		sum += square(gradient[j] * size)
	}
	if sum < infinity {
		return math.Sqrt(sum)
	}
	norm := 0.0
	for j, size := range s.st.Scales.Variable {
		norm = math.Hypot(norm, gradient[j]*size)
	}
	return norm
}

// objectiveSize is what the scaled criteria take the objective's unit to be: its
// size at the start, unless its value and curvature here are far smaller. A tiny
// objective gets less slack, since the user's units then ask nothing of it.
func (s *Solver) objectiveSize() float64 {
	sc := &s.st.Scales
	size := min(1, sc.First)
	if sc.Curvature > 0 {
		size = clamp(clamp(100*sc.First, 3, 100)*sc.Curvature, 1e-8*size, sc.First)
	}
	return max(size, math.Abs(s.st.At.F))
}

// objectiveUnit is what a change of the objective is small or large against.
func (s *Solver) objectiveUnit() float64 { return max(math.Abs(s.st.At.F), min(1, s.objectiveSize())) }

// leastSlope stands in for an objective's slope that has vanished.
func (s *Solver) leastSlope() float64 {
	if sc := &s.st.Scales; sc.Slope == 0 && sc.Curvature == 0 {
		return s.objectiveSize() // nothing else is known
	}
	return 1e-8 * s.objectiveUnit()
}
