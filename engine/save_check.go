package engine

import (
	"encoding/binary"
	"hash/crc32"
	"math"
	"slices"
	"strconv"

	"github.com/minconnlp/minconnlp-tui/engine/internal/qp"
)

// savedProblem is what a saved state knows of its problem.
type savedProblem struct {
	Maximize     bool
	Names        []string  // by limit
	Min, Max     []float64 // by limit
	Start, Scale []float64
	Sparsity     string // a checksum of the Jacobian's layout
}

func describeForSaving(problem *Problem) savedProblem {
	outline := problem.Outline()
	p := savedProblem{Maximize: outline.Maximize}
	for _, v := range outline.Variables {
		p.Names, p.Min, p.Max = append(p.Names, v.Name), append(p.Min, v.Min), append(p.Max, v.Max)
		p.Start, p.Scale = append(p.Start, v.Start), append(p.Scale, v.Scale)
	}
	for _, c := range outline.Constraints {
		p.Names, p.Min, p.Max = append(p.Names, c.Name), append(p.Min, c.Min), append(p.Max, c.Max)
	}
	return p
}

func (s *Solver) sparsity() string {
	var layout []byte
	for _, indices := range [][]int{s.functions.structure.RowStart, s.functions.structure.Columns} {
		for _, index := range indices {
			layout = binary.AppendVarint(layout, int64(index))
		}
	}
	return strconv.FormatUint(uint64(crc32.ChecksumIEEE(layout)), 16)
}

// matches names the first difference from a problem of the same size. The start
// may differ.
func (saved *savedProblem) matches(problem *Problem) error {
	given := describeForSaving(problem)
	n, limits := len(given.Start), len(given.Names)
	if len(saved.Names) != limits || len(saved.Min) != limits || len(saved.Max) != limits || len(saved.Start) != n || len(saved.Scale) != n {
		return damaged("it describes a problem of another size")
	}
	if saved.Maximize != given.Maximize {
		return mismatched("one is minimised and the other maximised")
	}
	for limit, name := range given.Names {
		switch {
		case saved.Names[limit] != name:
			return mismatched("it has %.40q where this has %.40q", saved.Names[limit], name)
		case saved.Min[limit] != given.Min[limit] || saved.Max[limit] != given.Max[limit]:
			return mismatched("%s was limited to [%g, %g], not [%g, %g]", name, saved.Min[limit], saved.Max[limit], given.Min[limit], given.Max[limit])
		case limit < n && saved.Scale[limit] != given.Scale[limit]:
			return mismatched("%s had the scale %g, not %g", name, saved.Scale[limit], given.Scale[limit])
		}
	}
	return nil
}

// checkLoadedState refuses values that no solve has, and that would take the
// iteration out of its bounds or into an endless loop.
func (s *Solver) checkLoadedState() error {
	st := &s.st
	for _, sides := range [][]qp.Side{st.Members, st.Near, st.Best.Members, st.QP.Side} {
		for limit, side := range sides {
			if side > qp.Lower || limit < s.n && side != qp.Loose && !finite(s.distance(limit, side)) {
				return damaged("the working set holds a limit that does not exist")
			}
		}
	}
	notPositive := func(v float64) bool { return !(v > 0) }
	switch end := st.Outcome; {
	case !slices.Contains([]Differences{ExactGradients, Forward, Central, Richardson}, st.Differences),
		!slices.Contains([]StepKind{"", StepCurvature, StepNudge, StepLeap}, st.Escape.Kind):
		return damaged("it names an unknown kind of step or of differences")
	case end.Status != "" && !slices.Contains(allStatuses, end.Status):
		return damaged("it has the unknown status %.40q", end.Status)
	case end.Status.Solved() && !s.holdsSolution():
		return damaged("it claims a solution that it does not hold")
	case st.Iteration >= 0 && (notPositive(st.Phase.Price) || slices.ContainsFunc(st.Scales.Variable, notPositive)):
		return damaged("a scale or a price is not positive")
	}
	for _, p := range s.loadedPoints() {
		if err := s.checkLoadedPoint(p); err != nil {
			return err
		}
	}
	return nil
}

// holdsSolution reports whether the best point can be a solution. An acceptable
// one may be an earlier iterate, so it gets the most that rounding ever excuses.
func (s *Solver) holdsSolution() bool {
	st, best := &s.st, &s.st.Best
	if st.Iteration < 0 || !best.Taken {
		return false
	}
	if st.Outcome.Status == StatusOptimal || !best.Acceptable {
		return slices.Equal(best.At.X, st.At.X) && s.feasibleToRounding()
	}
	allowed := s.opt.violationBound
	for i, c := range best.At.C {
		allowed += max(st.Scales.Coarse[i], s.opt.violationBound*max(1, math.Abs(c)))
	}
	return s.totalViolation(best.At.C) <= allowed
}

var allStatuses = []Status{
	StatusOptimal, StatusAcceptable, StatusInfeasible, StatusUnbounded, StatusEvaluationError,
	StatusIterationLimit, StatusTimeLimit, StatusInterrupted, StatusFailed,
}

// loadedPoints returns the points that the solve may report or go on from.
func (s *Solver) loadedPoints() []*point {
	st := &s.st
	points := []*point{&st.At}
	if st.Best.Taken {
		points = append(points, &st.Best.At)
	}
	if st.Escape.Kind != "" {
		points = append(points, &st.Escape.To)
	}
	return points
}

func (s *Solver) checkLoadedPoint(p *point) error {
	for j, x := range p.X {
		if !(x >= s.lower[j] && x <= s.upper[j]) {
			return damaged("%s = %g is outside its bounds", s.problem.variableName(j), x)
		}
	}
	return nil
}

// checkLoadedValues compares the saved values and derivatives with the problem's.
// It allows for another processor's rounding, and for the stated noise.
func (s *Solver) checkLoadedValues() error {
	st := &s.st
	if st.Iteration < 0 {
		return nil
	}
	precision := max(1e-9, 100*s.opt.functionPrecision)
	differ := func(saved, now, size float64) bool {
		return saved != now && !(math.Abs(saved-now) <= precision*(math.Abs(now)+size))
	}
	var now point
	for _, p := range s.loadedPoints() {
		if !slices.Equal(p.X, now.X) {
			now = s.probe(p.X)
		}
		for row := objectiveRow; row < s.m; row++ {
			if differ(p.valueOf(row), now.valueOf(row), s.sizeOfTerms(row)) {
				return mismatched("%s was %.12g at the saved point, and is %.12g now",
					s.problem.functionName(row), s.senseOf(row)*p.valueOf(row), s.senseOf(row)*now.valueOf(row))
			}
		}
	}
	if s.differenced() || st.Stale {
		return nil
	}
	gradient, jacobian := s.work.oldGradient, s.work.oldJacobian
	if panicked := s.functions.gradients(st.At.X, gradient, jacobian); panicked != nil {
		return panicked
	}
	precision = max(1e-6, precision, 100*s.opt.gradientPrecision)
	for row := objectiveRow; row < s.m; row++ {
		saved, now := s.slopesOf(row, st.Gradient, st.Jacobian), s.slopesOf(row, gradient, jacobian)
		for k, j := range s.variablesOf(row) {
			if !s.isEquality(j) && differ(saved[k], now[k], s.sizeOfTerms(row)/s.unit(j)) {
				return mismatched("the slope of %s along %s has changed", s.problem.functionName(row), s.problem.variableName(j))
			}
		}
	}
	return nil
}
