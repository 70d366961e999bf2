package engine

import (
	"cmp"
	"math"
	"slices"
)

// chooseScales sets each variable's least size, and the objective's first one.
func (s *Solver) chooseScales() {
	sc, at := &s.st.Scales, &s.st.At
	reach := s.work.direction
	s.sensitiveLengths(reach)
	for j, x := range at.X {
		floor := cmp.Or(s.problem.Variables[j].Scale, sc.Floor[j]) // the latter from a warm start
		if floor == 0 && s.opt.scaling {
			floor = s.naturalSize(j, math.Abs(x), reach[j])
		}
		sc.Floor[j] = cmp.Or(floor, 1)
		sc.Variable[j] = sc.Floor[j]
	}
	s.measureSizes()
	for i := range sc.Coarse {
		sc.Coarse[i] = 1e3 * s.opt.functionPrecision * (sc.Terms[i] + sc.Norm[i])
	}
	if old := s.st.WarmObjective; !(math.Abs(at.F-old) <= max(math.Abs(at.F), math.Abs(old))/2) {
		sc.First, sc.Level, sc.Curvature = 0, 0, 0 // those of a warm start were another objective's
	}
	sc.First = cmp.Or(max(sc.First, sc.Slope, math.Abs(at.F)), 1)
	sc.Level = min(1, max(sc.Level, math.Abs(at.F), sc.First/100))
	if sc.Base = 1; s.opt.scaling && sc.Slope > 0 {
		sc.Base = sc.Slope
	}
	if s.opt.scaling && s.wants(LevelFine) {
		s.safeguard("scaling", "The objective is measured in units of %.2g, each constraint by its gradient, and the variables in units of %.2g to %.2g.",
			sc.Base, slices.Min(sc.Variable), slices.Max(sc.Variable))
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

// naturalSize guesses variable j's least size. Without evidence against it that is
// 1. The start's magnitude bounds it from below; the width of the box, and the
// reach that would alter some function by its own size, bound it from above.
func (s *Solver) naturalSize(j int, magnitude, reach float64) float64 {
	const odd = 1e3 // BFGS copes with sizes within this factor of 1
	width := s.upper[j] - s.lower[j]
	size := min(max(reach, magnitude), width)
	switch {
	case size > odd && size < infinity && magnitude < size/odd:
		return s.confirmLarge(j, size)
	case size >= 1/odd || width == 0:
		return 1
	case size < width:
		return s.confirmSmall(j, size)
	}
	return size
}

// probeVariable evaluates the point with variable j moved by step, or against it
// if a bound is in the way, and reports whether that could be done.
func (s *Solver) probeVariable(j int, step float64) bool {
	x, trial := s.st.At.X, &s.work.trial
	copy(trial.X, x)
	if trial.X[j] += step; trial.X[j] > s.upper[j] {
		trial.X[j] = x[j] - step
	}
	return trial.X[j] >= s.lower[j] && s.evaluate(trial)
}

// confirmSmall returns size, unless some function feels a far longer step of
// variable j only slightly. Then a constraint is merely near zero at the start.
func (s *Solver) confirmSmall(j int, size float64) float64 {
	at, trial := &s.st.At, &s.work.trial
	if size < 1e-12 {
		return 1 // rounding, as in cos(π/2)
	}
	if !s.probeVariable(j, 0.01) {
		return size
	}
	share := min(1e-6/size, 0.3)
	slight := func(now, before, whole float64) bool { return math.Abs(now-before) < share*whole }
	if trial.F != at.F && slight(trial.F, at.F, math.Abs(at.F)) {
		return 1
	}
	for i, c := range at.C {
		if trial.C[i] != c && slight(trial.C[i], c, s.rowSize(i)) {
			return 1
		}
	}
	return size
}

// confirmLarge returns a size far above 1 for variable j if the functions stay
// straight over that length. Otherwise their slopes merely vanish at the start.
func (s *Solver) confirmLarge(j int, reach float64) float64 {
	at, trial := &s.st.At, &s.work.trial
	size := reach / 100
	bent := func(now, before, size float64) bool { return math.Abs(now-before) > size/10 }
	if !s.probeVariable(j, size) || bent(trial.F, at.F, math.Abs(at.F)+math.Abs(s.st.Gradient[j])*reach) {
		return 1
	}
	for i, c := range at.C {
		if trial.C[i] != c && bent(trial.C[i], c, s.rowSize(i)) {
			return 1
		}
	}
	return size
}
