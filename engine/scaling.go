package engine

import (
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
	Base      float64 // the objective's size that the dual scaling is relative to
	Objective float64 // s: the objective's factor in the penalty function
	Curvature float64 // the Lagrangian's, along the last step; 0 if unknown
}

// chooseScales sets each variable's least size. Without evidence against it that
// is 1. The start's magnitude bounds it from below; the width of the box, and the
// change that would alter some function by its own size, bound it from above.
func (s *Solver) chooseScales() {
	sc, at := &s.st.Scales, &s.st.At
	reach := s.work.direction
	s.sensitiveLengths(reach)
	rescaled := 0
	for j, x := range at.X {
		floor := s.problem.Variables[j].Scale
		if floor == 0 {
			floor = sc.Floor[j] // from a warm start
		}
		if floor == 0 {
			if floor = 1; s.opt.scaling {
				floor = s.naturalSize(j, math.Abs(x), reach[j])
			}
			if floor != 1 {
				rescaled++
			}
		}
		sc.Floor[j], sc.Variable[j] = floor, floor
	}
	dbg("x0 %.2g\nreach %.2g\nfloor %.2g", at.X, reach, sc.Floor)
	s.measureSizes()
	for i := range sc.Coarse {
		sc.Coarse[i] = 1e3 * s.opt.functionPrecision * (sc.Terms[i] + sc.Norm[i])
	}
	if sc.First = max(sc.First, sc.Slope, math.Abs(at.F)); sc.First == 0 {
		sc.First = 1
	}
	if sc.Base = 1; s.opt.scaling && sc.Slope > 0 {
		sc.Base = sc.Slope
	}
	if s.opt.scaling && s.wants(LevelFine) {
		s.safeguard("scaling", "The objective is measured in units of %.2g, each constraint by its gradient, and each variable by its "+
			"magnitude; %d of %d variables have a least size other than 1.", sc.Base, rescaled, s.n)
	}
}

// sensitiveLengths stores for each variable the least change that, to first
// order, alters some function by the size of its value, limit or largest term.
func (s *Solver) sensitiveLengths(reach []float64) {
	at := &s.st.At
	fill(reach, infinity)
	size := math.Abs(at.F)
	for j, g := range s.st.Gradient {
		size = max(size, math.Abs(g*at.X[j]))
	}
	for j, g := range s.st.Gradient {
		if g != 0 && size > 0 {
			reach[j] = size / math.Abs(g)
		}
	}
	for i := range at.C {
		columns, values := s.work.sub.Rows.Row(i)
		size := s.rowSize(i)
		for e, j := range columns {
			if a := math.Abs(values[e]); size > 0 && size < a*reach[j] {
				reach[j] = size / a
			}
		}
	}
}

// rowSize returns the largest of constraint i's value, its distance from the
// nearer limit, and its first-order terms.
func (s *Solver) rowSize(i int) float64 {
	at := &s.st.At
	size := math.Abs(at.C[i])
	if distance := math.Abs(s.residual(s.n+i, at.C[i])); distance < infinity {
		size = max(size, distance)
	}
	columns, values := s.work.sub.Rows.Row(i)
	for e, j := range columns {
		size = max(size, math.Abs(values[e]*at.X[j]))
	}
	return size
}

func (s *Solver) naturalSize(j int, magnitude, reach float64) float64 {
	width := s.upper[j] - s.lower[j]
	if width == 0 {
		return 1
	}
	upper := min(max(reach, magnitude), width)
	switch {
	case upper < tune("small", 1e-3):
		if s.lower[j] == -infinity || s.upper[j] == infinity || upper < width {
			return s.confirmSmall(j, upper)
		}
		return upper
	case upper > tune("large", 1e4) && upper < infinity && magnitude < tune("lmag", 1e-4)*upper:
		return s.confirmLarge(j, upper)
	}
	return 1
}

// confirmSmall returns size if the functions bend or move far within a unit
// change of variable j. Otherwise they are merely near zero at the start.
func (s *Solver) confirmSmall(j int, size float64) float64 {
	if size < 1e-10 || s.st.Gradient[j] != 0 && math.Abs(s.st.Gradient[j]) < math.Abs(s.st.At.F) && tune("objsmall", 1) > 0 {
		return 1
	}
	return size
}

// confirmLarge returns a size far above 1 for variable j if the functions stay
// straight over that length. Otherwise their slopes merely vanish at the start.
func (s *Solver) confirmLarge(j int, reach float64) float64 {
	at, trial := &s.st.At, &s.work.trial
	size := reach / tune("ldiv", 1000)
	copy(trial.X, at.X)
	if trial.X[j] += size; trial.X[j] > s.upper[j] {
		trial.X[j] = at.X[j] - size
	}
	bent := func(now, before, size float64) bool { return math.Abs(now-before) > 10/tune("ldiv", 1000)*size }
	if trial.X[j] < s.lower[j] || !s.evaluate(trial) || bent(trial.F, at.F, math.Abs(at.F)+math.Abs(s.st.Gradient[j])*reach) {
		return 1
	}
	for i, c := range at.C {
		if bent(trial.C[i], c, s.rowSize(i)) {
			return 1
		}
	}
	return size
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

func (s *Solver) measureSizes() {
	sc, at := &s.st.Scales, &s.st.At
	sum := 0.0
	for j, x := range at.X {
		if s.opt.scaling && s.problem.Variables[j].Scale == 0 {
			sc.Floor[j] = max(sc.Floor[j], min(1, tune("fgrow", 0.3)*math.Abs(x)))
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
		size := max(sc.Norm[i], s.violation(i, c)/tune("rowviol", 100))
		if sc.Row[i] > 0 {
			size = max(size, min(tune("rowdecay", 0.3)/sc.Row[i], sc.Peak[i]), 1e-12*sc.Peak[i])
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
// size at the start, unless its value and curvature here are far smaller.
func (s *Solver) objectiveSize() float64 {
	sc := &s.st.Scales
	size := min(1, sc.First)
	if sc.Curvature > 0 {
		size = clamp(tune("curv", 100)*sc.Curvature, 1e-8*size, sc.First)
	}
	return max(size, math.Abs(s.st.At.F))
}

func square(v float64) float64 { return v * v }
