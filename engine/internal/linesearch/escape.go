package linesearch

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// AlongCurvature tries both ways along a direction of negative curvature, back on the
// constraints after each try, for a point with a clearly lower merit. It returns the
// distance to it, or 0, and leaves the point in s.Point.
func (s *Search) AlongCurvature(r Request, direction []float64, curvature float64) float64 {
	at, before := r.At, r.Merit.Value(&r.At.Point)
	margin := 100*r.Merit.Noise(at, s.options.FunctionPrecision) + 1e-9*math.Abs(before)
	for length := 1.0; length > 1e-3 && -curvature*length*length/8 > margin; length /= 4 {
		for _, sign := range [2]float64{1, -1} {
			for j, x := range at.X {
				s.Point.X[j] = at.Project(j, x+sign*length*direction[j])
			}
			for range 3 {
				if !s.evaluator.Evaluate(&s.Point) {
					break
				}
				if guardedMerit(&r, &s.Point) < before+curvature*length*length/20-margin {
					return length
				}
				if !s.restoreWorkingSet(&r) {
					break
				}
			}
		}
	}
	return 0
}

// TowardsStart bisects the way back to the start for where a plateau ends, since a
// step that overshot a valley has left it there. It reports whether it has left a
// lower point in s.Point.
func (s *Search) TowardsStart(r Request) bool {
	at := r.At
	level, margin := guardedMerit(&r, &at.Point), s.options.Tolerance*r.Merit.Scaling.ObjectiveUnit(at.F)
	flat, steep, share := 0.0, 1.0, 0.01
	for range mostCuts {
		for j, x := range at.X {
			s.Point.X[j] = at.Project(j, x+share*(at.Start[j]-x))
		}
		rise := math.Inf(1)
		if s.evaluator.Evaluate(&s.Point) {
			rise = guardedMerit(&r, &s.Point) - level
		}
		switch {
		case rise < -margin:
			return true
		case flat == 0 && rise > r.Merit.Noise(at, s.options.FunctionPrecision):
			return false // it is an ordinary minimum
		case rise <= margin:
			flat = share
		default:
			steep = share
		}
		share = (flat + steep) / 2
	}
	return false
}

// guardedMerit is the merit with a real penalty on every violation, since the
// constraints that do not bind have next to no weight.
func guardedMerit(r *Request, p *nlp.Point) float64 {
	if r.Merit.Feasibility {
		return r.Merit.Value(p)
	}
	scaling := r.Merit.Scaling
	return r.Merit.Value(p) + 10*scaling.Violation(p.C)*max(scaling.GradientNorm, scaling.ObjectiveSize(r.At.F))
}

// restoreWorkingSet moves s.Point towards where the working set's constraints have
// the values that they have at the request's point, and reports whether it could.
func (s *Search) restoreWorkingSet(r *Request) bool {
	p := &s.Point
	for _, i := range r.Direction.Rows {
		s.change[i] = r.At.C[i] - p.C[i]
	}
	if len(r.Direction.Rows) == 0 || !s.corrector.Correct(p.X, s.change) {
		return false
	}
	for j, x := range p.X {
		p.X[j] = r.At.Project(j, x)
	}
	return nlp.FirstUndefined(p.X) < 0
}
