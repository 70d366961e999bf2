package nlp

import (
	"cmp"
	"math"
)

// Choose sets each variable's least size, and the objective's first one. earlier is
// the objective of the result that the solve starts from, if there is one.
func (s *Scaling) Choose(at *Iterate, e *Evaluator, trial *Point, earlier float64) {
	reach := s.Variable
	sensitiveLengths(at, reach)
	probe := sizeProbe{at, e, trial}
	for j := range at.X {
		size := cmp.Or(at.Scale[j], s.LeastSize[j]) // the latter from a warm start
		if size == 0 && s.options.Scaling {
			size = probe.naturalSize(j, reach[j])
		}
		s.LeastSize[j] = cmp.Or(size, 1)
		s.Variable[j] = s.LeastSize[j]
	}
	s.Lowest, s.Highest = at.F, at.F
	s.Measure(at)
	for i := range s.Excusable {
		s.Excusable[i] = 1e3 * s.options.FunctionPrecision * (s.Terms[i] + s.RowNorm[i])
	}
	if !(math.Abs(at.F-earlier) <= max(math.Abs(at.F), math.Abs(earlier))/2) {
		s.InitialSize, s.InitialLevel, s.Curvature = 0, 0, 0 // those of a warm start were another objective's
	}
	s.InitialSize = cmp.Or(max(s.InitialSize, s.GradientNorm, math.Abs(at.F)), 1)
	s.InitialLevel = min(1, max(s.InitialLevel, math.Abs(at.F), s.InitialSize/100))
	if s.ObjectiveBase = 1; s.options.Scaling && s.GradientNorm > 0 {
		s.ObjectiveBase = s.GradientNorm
	}
}

// sensitiveLengths stores for each variable the least change that, to first
// order, alters some function by the size of its value, its range or its largest term.
func sensitiveLengths(at *Iterate, reach []float64) {
	Fill(reach, math.Inf(1))
	size := math.Abs(at.F)
	for j, g := range at.Gradient {
		size = max(size, math.Abs(g*at.X[j]))
	}
	for j, g := range at.Gradient {
		if g != 0 && size > 0 {
			reach[j] = size / math.Abs(g)
		}
	}
	for i := range at.C {
		columns, values := at.Row(i)
		size := at.RowSize(i)
		for e, j := range columns {
			if a := math.Abs(values[e]); size > 0 && size < a*reach[j] {
				reach[j] = size / a
			}
		}
	}
}

// sizeProbe tests guesses of a variable's size by moving it alone.
type sizeProbe struct {
	at        *Iterate
	evaluator *Evaluator
	trial     *Point
}

// naturalSize guesses the least size of variable j. Without evidence against it that
// is 1. The start's magnitude bounds it from below; the width of the box, and the
// reach that would alter some function by its own size, bound it from above.
func (p sizeProbe) naturalSize(j int, reach float64) float64 {
	const odd = 1e3 // BFGS copes with sizes within this factor of 1
	magnitude, width := math.Abs(p.at.X[j]), p.at.Width(j)
	size := min(max(reach, magnitude), width)
	switch {
	case size > odd && Finite(size) && magnitude < size/odd:
		return p.confirmLarge(j, size)
	case size >= 1/odd || width == 0:
		return 1
	case size < width:
		return p.confirmSmall(j, size)
	}
	return size
}

// move evaluates the point with variable j moved by step, or against it if a bound
// is in the way, and reports whether that could be done.
func (p sizeProbe) move(j int, step float64) bool {
	copy(p.trial.X, p.at.X)
	if p.trial.X[j] += step; p.trial.X[j] > p.at.Upper[j] {
		p.trial.X[j] = p.at.X[j] - step
	}
	return p.trial.X[j] >= p.at.Lower[j] && p.evaluator.Evaluate(p.trial)
}

// confirmSmall returns size, unless some function feels a far longer step of
// variable j only slightly. Then a constraint is merely near zero at the start.
func (p sizeProbe) confirmSmall(j int, size float64) float64 {
	at, trial := p.at, p.trial
	if size < 1e-12 {
		return 1 // rounding, as in cos(π/2)
	}
	if !p.move(j, 0.01) {
		return size
	}
	share := min(1e-6/size, 0.3)
	slight := func(now, before, whole float64) bool { return math.Abs(now-before) < share*whole }
	if trial.F != at.F && slight(trial.F, at.F, math.Abs(at.F)) {
		return 1
	}
	for i, c := range at.C {
		if trial.C[i] != c && slight(trial.C[i], c, at.RowSize(i)) {
			return 1
		}
	}
	return size
}

// confirmLarge returns a size far above 1 for variable j if the functions stay
// straight over that length. Otherwise their slopes merely vanish at the start.
func (p sizeProbe) confirmLarge(j int, reach float64) float64 {
	at, trial := p.at, p.trial
	size := reach / 100
	if !p.move(j, size) {
		return 1
	}
	// Some function changes by a hundredth of its size, to first order.
	change := math.Abs(trial.F-at.F) / max(math.Abs(at.F)+math.Abs(at.Gradient[j])*reach, math.SmallestNonzeroFloat64)
	for i, c := range at.C {
		if trial.C[i] != c {
			change = max(change, math.Abs(trial.C[i]-c)/at.RowSize(i))
		}
	}
	if boxed := reach == at.Width(j); change > 0.1 || change < 1e-3 && !boxed {
		return 1
	}
	return size
}
