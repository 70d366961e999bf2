package checkpoint

import (
	"errors"
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/sqp"
)

var statuses = []nlp.Status{
	nlp.Running, nlp.Optimal, nlp.Acceptable, nlp.Infeasible, nlp.Unbounded, nlp.EvaluationError,
	nlp.IterationLimit, nlp.TimeLimit, nlp.Interrupted, nlp.Failed,
}

// checkState refuses values that no solve has, and that would take the iteration out of
// its bounds or into an endless loop.
func checkState(l *sqp.Loop) error {
	for _, sides := range []nlp.WorkingSet{l.At.WorkingSet, l.Selection.Near, l.Best.WorkingSet, l.Direction.Active} {
		for k, side := range sides {
			if side > nlp.Lower || k < l.At.N && side != nlp.Inactive && !nlp.Finite(l.At.Distance(k, side)) {
				return damaged("the working set holds a bound that does not exist")
			}
		}
	}
	notPositive := func(v float64) bool { return !(v > 0) }
	switch status := l.Outcome.Status; {
	case !slices.Contains([]nlp.Differences{nlp.Exact, nlp.Forward, nlp.Central, nlp.Richardson}, l.Evaluator.Order),
		l.Jump.Kind != "" && !l.Jump.Kind.Jumps():
		return damaged("it names an unknown kind of step or of differences")
	case !slices.Contains(statuses, status):
		return damaged("it has the unknown status %.40q", status)
	case status.Solved() && !holdsSolution(l):
		return damaged("it claims a solution that it does not hold")
	case l.Iteration >= 0 && (notPositive(l.Phase.Penalty) || slices.ContainsFunc(l.Scaling.Variable, notPositive)):
		return damaged("a scale or a penalty is not positive")
	}
	for _, point := range livePoints(l) {
		if err := checkPoint(l.At.Problem, point); err != nil {
			return err
		}
	}
	return nil
}

// holdsSolution reports whether the best point can be a solution. An acceptable one of
// version 1 may be an earlier iterate, so it gets the most that rounding ever excuses.
func holdsSolution(l *sqp.Loop) bool {
	best, bound := &l.Best, l.Options.ViolationBound
	if l.Iteration < 0 || !best.Taken {
		return false
	}
	if candidate := l.Candidate(); l.Outcome.Status == nlp.Optimal {
		return slices.Equal(best.X, l.At.X) && candidate.FeasibleToRounding()
	}
	allowed := bound
	for i, c := range best.C {
		allowed += max(l.Scaling.Excusable[i], bound*max(1, math.Abs(c)))
	}
	return l.At.TotalViolation(best.C) <= allowed
}

// livePoints returns those that the solve may report or go on from.
func livePoints(l *sqp.Loop) []*nlp.Point {
	points := []*nlp.Point{&l.At.Point}
	if l.Best.Taken {
		points = append(points, &l.Best.Point)
	}
	if l.Jump.Kind != "" {
		points = append(points, &l.Jump.To)
	}
	return points
}

func checkPoint(p *nlp.Problem, point *nlp.Point) error {
	for j, x := range point.X {
		if !(x >= p.Lower[j] && x <= p.Upper[j]) {
			return damaged("%s = %g is outside its bounds", p.Name(j), x)
		}
	}
	return nil
}

// The saved figures may differ from the problem's by another processor's rounding, or by
// a multiple of the stated noise. All are relative.
const (
	valueAgreement      = 1e-9
	derivativeAgreement = 1e-6
	noiseMargin         = 100
)

func differ(saved, now, size, precision float64) bool {
	return saved != now && !(math.Abs(saved-now) <= precision*(math.Abs(now)+size))
}

// checkValues compares the saved values and derivatives with the problem's.
func checkValues(l *sqp.Loop) error {
	if l.Iteration < 0 {
		return nil
	}
	p, precision := l.At.Problem, max(valueAgreement, noiseMargin*l.Options.FunctionPrecision)
	var now nlp.Point
	for _, saved := range livePoints(l) {
		if !slices.Equal(saved.X, now.X) {
			now = l.Evaluator.Probe(saved.X)
		}
		for row := nlp.ObjectiveRow; row < p.M; row++ {
			if differ(saved.ValueOf(row), now.ValueOf(row), l.Scaling.TermsOf(row), precision) {
				return mismatched("%s was %.12g at the saved point, and is %.12g now",
					p.FunctionName(row), p.SenseOf(row)*saved.ValueOf(row), p.SenseOf(row)*now.ValueOf(row))
			}
		}
	}
	if l.Evaluator.Differenced() || l.Stale {
		return nil
	}
	return checkDerivatives(l, max(derivativeAgreement, precision, noiseMargin*l.Options.GradientPrecision))
}

func checkDerivatives(l *sqp.Loop, precision float64) error {
	p := l.At.Problem
	derivatives := nlp.NewDerivatives(p, new(dense.Pool))
	if panicked := l.Evaluator.ProbeGivenGradients(l.At.X, &derivatives); panicked != nil {
		return errors.New(panicked.Message)
	}
	for row := nlp.ObjectiveRow; row < p.M; row++ {
		saved, now := l.At.Of(p, row), derivatives.Of(p, row)
		for e, j := range p.VariablesOf(row) {
			if !p.IsEquality(j) && differ(saved[e], now[e], l.Scaling.TermsOf(row)/l.Scaling.Variable[j], precision) {
				return mismatched("the slope of %s along %s has changed", p.FunctionName(row), p.Name(j))
			}
		}
	}
	return nil
}
