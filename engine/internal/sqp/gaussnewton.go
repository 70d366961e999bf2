package sqp

import (
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/gaussnewton"
	"github.com/minconnlp/minconnlp-tui/engine/internal/linesearch"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
)

// GaussNewton steers Levenberg and Marquardt's method, which a solve begins with if it
// fits a few parameters to more residuals, and turns to if it is slow on any sum of squares.
// B is then the damped Gauss-Newton matrix.
type GaussNewton struct {
	Active  bool
	Damping float64   // relative to the curvatures
	Norms   []float64 // by variable: the root of its largest curvature so far
	Squares float64   // their sum, without the objective's constant
	Poor    int       // steps in a row whose gain was small, and not as predicted
}

const (
	mostParameters = 40  // beyond, a dense QR in each iteration costs more than it saves
	mostWhenSlow   = 200 // unless the update has proved slow

	firstMarquardt = 1e-3
	leastMarquardt = 1e-30 // J itself is good to 16 digits
	marquardtFall  = 10
	mostRise       = 1e20
	leastNormShare = 1e-12 // of the largest, scaled; damps a variable that has had no effect yet

	mostBend     = 0.4  // the arc's second term over its first
	slightBend   = 1e-4 // likewise: not worth refining
	roundingStep = 1e-7 // scaled; the bend of a shorter one is rounding

	mostPoor = 20
	fairGain = 0.01 // of the sum of squares
)

// factorSetter is a back end that takes B as RᵀR, with R by rows.
type factorSetter interface{ SetFactor(r []float64) }

// lineariseResiduals returns the back end if the problem is a fit, and J is finite.
func (l *Loop) lineariseResiduals() factorSetter {
	qp, ok := l.qp.(factorSetter)
	if !ok || !l.Options.Recovery || l.Options.Hessian != nlp.QuasiNewton || l.Hessian.Restart == fromExact || !l.Evaluator.HasHessian() {
		return nil
	}
	if n := l.At.N; l.residuals == nil && l.At.M == 0 && (n <= mostParameters || l.Iteration > 0) {
		if m := l.Evaluator.Squares(); m > n || m > 0 && l.Iteration > 0 {
			l.residuals = gaussnewton.New(n, m, &l.Evaluator)
		}
	}
	if l.residuals == nil || !l.residuals.Linearise(l.At.X, l.GaussNewton.Norms) || dense.Norm(l.GaussNewton.Norms) == 0 {
		return nil
	}
	return qp
}

// solveGaussNewton finds the direction with the least damping at which its arc bends only
// a little, and ends lower. It reports false if the steps are not Gauss-Newton's.
func (l *Loop) solveGaussNewton() bool {
	g, d := &l.GaussNewton, &l.Direction
	if clear(d.Bend); !g.Active {
		return false
	}
	qp := l.lineariseResiduals()
	if g.Active = qp != nil; !g.Active {
		return false
	}
	if l.Iteration == 0 {
		l.observer.Safeguard(gaussNewtonSafeguard, "The objective is a sum of squares, so the solver uses the Gauss-Newton matrix.")
	}
	l.Hessian.Restart, g.Squares = noRestart, l.residuals.Squares()
	least := leastNormShare * l.Scaling.DualNorm(g.Norms)
	for j, size := range l.Scaling.Variable {
		l.scratch[j] = max(g.Norms[j], least/size)
	}
	for rise, weights := 2.0, l.scratch; rise < mostRise && !l.Evaluator.Stopped(); rise *= 2 {
		qp.SetFactor(l.residuals.Factor(g.Damping, weights, nil))
		l.solveSubproblem()
		if slices.ContainsFunc(d.Active, func(side nlp.Side) bool { return side != nlp.Inactive }) {
			l.residuals.Factor(g.Damping, weights, d.Active)
		}
		bend := l.residuals.Bend(d.Bend, l.At.X, d.Step, weights)
		if bend <= mostBend && d.Length <= linesearch.LongestStep*(l.Scaling.Norm(l.At.X)+1) &&
			(bend <= slightBend || l.residuals.Refine(d.Bend, l.At.X, d.Step) < g.Squares) {
			break
		}
		if clear(d.Bend); d.Length < roundingStep {
			break
		}
		g.Damping *= rise
	}
	return true
}

// followStep steers the damping, and hands over to the update once the residuals' own
// curvature matters.
func (g *GaussNewton) followStep(step *Step) subproblem.Update {
	const linear, leastFair, mostFair = 1e-3, 0.7, 2 // the gain over the model's: within this of 1, and between these
	gain, agreement := step.Before-step.After, 1.0
	if -step.DirectionalDerivative > step.Noise {
		agreement = gain / (-step.DirectionalDerivative / 2)
	}
	switch {
	case step.Length < 1:
		g.Damping *= marquardtFall / step.Length
	case math.Abs(agreement-1) < linear:
		g.Damping = max(g.Damping/marquardtFall/marquardtFall, leastMarquardt)
	default:
		g.Damping = max(g.Damping/marquardtFall, leastMarquardt)
	}
	if g.Poor++; step.Length == 1 && agreement > leastFair && agreement < mostFair || gain > fairGain*g.Squares {
		g.Poor = 0
	}
	g.Active = g.Poor < mostPoor
	return subproblem.GaussNewton
}

// mayHelp reports whether a slow solve should turn to Gauss-Newton's steps.
func (g *GaussNewton) mayHelp(now *situation) bool {
	return g.Poor < mostPoor && now.Evaluator.HasHessian() && now.At.M == 0 && now.At.N <= mostWhenSlow && !now.hessian.exact(now.Options, now.Evaluator) && now.Evaluator.Squares() > 0
}
