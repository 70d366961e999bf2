package nlp

import (
	"cmp"
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
)

// Scaling holds the typical sizes of things. Steps, distances and gradients are
// measured with each variable divided by its size.
type Scaling struct {
	Variable  []float64 // by variable: its size
	LeastSize []float64 // by variable; 0 until chosen
	Travel    []float64 // by variable: its greatest distance from the start so far

	Row            []float64 // by constraint: its violation times this is a scaled distance
	RowNorm        []float64 // by constraint: the norm of its scaled gradient
	LargestRowNorm []float64 // by constraint: so far
	Terms          []float64 // by constraint: the size of its terms, which rounding is relative to
	Excusable      []float64 // by constraint: the most violation that rounding can excuse

	Lowest, Highest float64 // of the objective so far

	GradientNorm  float64 // of the objective, scaled
	InitialSize   float64 // of the objective
	InitialLevel  float64 // the size of its values at the start, but at most 1
	ObjectiveBase float64 // the objective's size that the dual scaling is relative to
	Objective     float64 // s: the objective's factor in the penalty function
	Curvature     float64 // of the Lagrangian along the last step; 0 if unknown

	problem *Problem
	options *Options
}

const (
	violationShare = 100   // a violated constraint is at most so many scaled units away
	rowShrinkage   = 0.3   // a row's size follows a vanishing gradient no faster than this
	leastRowShare  = 1e-12 // of its largest norm; below that a gradient is rounding
	leastRowSize   = 1e-100
	excusableShare = 1e-9 // of a violation that the solve has removed
	vanishedShare  = 1e-8 // of the objective's unit: about √ε, the least slope worth scaling by
)

// Init readies a zero scaling, with memory from the pool.
func (s *Scaling) Init(p *Problem, options *Options, pool *dense.Pool) {
	s.problem, s.options = p, options
	s.Variable, s.LeastSize, s.Travel = pool.Take(p.N), pool.Take(p.N), pool.Take(p.N)
	s.Row, s.RowNorm, s.LargestRowNorm = pool.Take(p.M), pool.Take(p.M), pool.Take(p.M)
	s.Terms, s.Excusable = pool.Take(p.M), pool.Take(p.M)
}

// Unit returns the change in the value of k that a scaled unit step can make.
func (s *Scaling) Unit(k int) float64 {
	switch n := len(s.Variable); {
	case k < n:
		return s.Variable[k]
	case s.options.Scaling:
		return 1 / s.Row[k-n]
	default:
		return max(1, s.RowNorm[k-n])
	}
}

// Norm returns the scaled length of a step, or of a point.
func (s *Scaling) Norm(x []float64) float64 {
	sum := 0.0
	for j, size := range s.Variable {
		sum += Square(x[j] / size)
	}
	return math.Sqrt(sum)
}

// DualNorm returns the scaled length of a gradient.
func (s *Scaling) DualNorm(gradient []float64) float64 {
	sum := 0.0
	for j, size := range s.Variable {
		sum += Square(gradient[j] * size)
	}
	if Finite(sum) {
		return math.Sqrt(sum)
	}
	norm := 0.0
	for j, size := range s.Variable {
		norm = math.Hypot(norm, gradient[j]*size)
	}
	return norm
}

// Violation returns the scaled ℓ1 violation of the constraints' values.
func (s *Scaling) Violation(values []float64) (sum float64) {
	for i, c := range values {
		sum += s.problem.Violation(i, c) * s.Row[i]
	}
	return sum
}

// LargestEntry returns the size of a scaled Hessian's largest entry.
func (s *Scaling) LargestEntry(h Hessian) (size float64) {
	for _, e := range h {
		size = max(size, math.Abs(e.Value)*s.Variable[e.I]*s.Variable[e.J])
	}
	return size
}

// NearerSide returns the nearer end of the range of k, and the scaled distance from
// it, which is negative outside the range.
func (s *Scaling) NearerSide(at *Iterate, k int) (Side, float64) {
	value := at.Value(k)
	side, distance := Lower, value-at.Lower[k]
	if above := at.Upper[k] - value; above < distance {
		side, distance = Upper, above
	}
	return side, distance / s.Unit(k)
}

// TermsOf returns what a function's rounding is relative to.
func (s *Scaling) TermsOf(row int) float64 {
	if row == ObjectiveRow {
		return max(s.GradientNorm, min(1, s.InitialSize))
	}
	return max(s.Terms[row], s.RowNorm[row], min(1, s.LargestRowNorm[row]))
}

// Measure follows a new point with the sizes of the variables, gradients and terms.
func (s *Scaling) Measure(at *Iterate) {
	s.Lowest, s.Highest = min(s.Lowest, at.F), max(s.Highest, at.F)
	sum := 0.0
	for j, x := range at.X {
		s.Travel[j] = max(s.Travel[j], math.Abs(x-at.Project(j, at.Start[j])))
		if s.options.Scaling && at.Scale[j] == 0 {
			s.Variable[j] = max(s.LeastSize[j], math.Abs(x))
		}
		if !at.IsEquality(j) {
			sum += Square(at.Gradient[j] * s.Variable[j])
		}
	}
	if s.GradientNorm = math.Sqrt(sum); math.IsInf(sum, 1) {
		s.GradientNorm = s.DualNorm(at.Gradient)
	}
	for i, c := range at.C {
		columns, values := at.Row(i)
		sum, terms := 0.0, math.Abs(c)
		for e, j := range columns {
			sum += Square(values[e] * s.Variable[j])
			terms += math.Abs(values[e] * at.X[j])
		}
		if s.RowNorm[i], s.Terms[i] = math.Sqrt(sum), terms; math.IsInf(sum, 1) {
			s.RowNorm[i] = max(dense.Norm(values), terms)
		}
		s.LargestRowNorm[i] = max(s.LargestRowNorm[i], s.RowNorm[i])
		s.Excusable[i] = max(s.Excusable[i], excusableShare*at.Violation(i, c))
	}
}

// Range returns how far the objective has varied so far.
func (s *Scaling) Range() float64 { return s.Highest - s.Lowest }

// ScaleRows measures each constraint by its gradient. Where that vanishes, the
// violation or an earlier gradient stands in.
func (s *Scaling) ScaleRows(values []float64) {
	for i, c := range values {
		size := max(s.RowNorm[i], s.problem.Violation(i, c)/violationShare)
		if s.Row[i] > 0 {
			size = max(size, min(rowShrinkage/s.Row[i], s.LargestRowNorm[i]), leastRowShare*s.LargestRowNorm[i])
		}
		if !s.options.Scaling || !(size > leastRowSize) {
			size = 1
		}
		s.Row[i] = 1 / size
	}
}

// ScaleRowsAfresh forgets the constraints' earlier scales, after a long move.
func (s *Scaling) ScaleRowsAfresh(values []float64) {
	clear(s.Row)
	s.ScaleRows(values)
}

// ScaleObjective sets s so that the objective's gradient, and with it the
// multipliers, are of moderate size. It moves within scaling-bound of the base,
// which automatic scaling revises when that is not enough.
func (s *Scaling) ScaleObjective(at *Point) {
	bound := max(s.options.ScalingBound, 1/s.options.ScalingBound)
	size := max(s.GradientNorm, s.Curvature*min(1, s.Violation(at.C)), s.LeastGradientNorm(at.F))
	if s.options.Scaling && (size > s.ObjectiveBase*bound || size < s.ObjectiveBase/bound) {
		s.ObjectiveBase = size
	}
	s.Objective = 1 / Clamp(size, s.ObjectiveBase/bound, s.ObjectiveBase*bound)
}

// FollowOption applies the option scaling, which may have changed.
func (s *Scaling) FollowOption(at *Iterate) {
	if !s.options.Scaling {
		for j, given := range at.Scale {
			s.LeastSize[j] = cmp.Or(given, 1)
		}
		copy(s.Variable, s.LeastSize)
		s.ObjectiveBase = 1
	}
	s.Measure(at)
	s.ScaleRows(at.C)
}

// ObjectiveSize is what the scaled criteria take the objective's unit to be: its
// size at the start, unless its value f and its curvature here are far smaller. A
// tiny objective gets less slack, since the user's units then ask nothing of it.
func (s *Scaling) ObjectiveSize(f float64) float64 {
	size := min(1, s.InitialSize)
	if s.Curvature > 0 {
		size = Clamp(Clamp(100*s.InitialSize, 3, 100)*s.Curvature, vanishedShare*size, s.InitialSize)
	}
	return max(size, math.Abs(f))
}

// ObjectiveUnit is what a change of the objective from f is small or large against.
func (s *Scaling) ObjectiveUnit(f float64) float64 {
	return max(math.Abs(f), min(1, s.ObjectiveSize(f)))
}

// LeastGradientNorm stands in for an objective's gradient that has vanished.
func (s *Scaling) LeastGradientNorm(f float64) float64 {
	if s.GradientNorm == 0 && s.Curvature == 0 {
		return s.ObjectiveSize(f) // nothing else is known
	}
	return vanishedShare * s.ObjectiveUnit(f)
}
