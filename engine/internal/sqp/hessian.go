package sqp

import (
	"cmp"
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
)

// Restart says what B is to be rebuilt from before the next subproblem.
type Restart int8

const (
	noRestart Restart = iota
	fromIdentity
	fromExact
)

// HessianPlan says where B comes from. The back end holds B itself.
type HessianPlan struct {
	Restart     Restart
	NewtonSteps int     // for which a recovery takes B from the exact Hessian
	Damping     float64 // the least shift of the exact Hessian, over ‖∇L‖

	Updated      bool      // the last iteration made an update
	Step, Change []float64 // its p and y
}

// The damping acts as a trust region: it rises after a step that was cut below half,
// and falls after a full one.
const (
	firstDamping      = 1e-2
	restartDamping    = 1e-4 // when the solve turns to the Hessian to get on
	leastExactDamping = 1e-8
	mostExactDamping  = 1e3
	exactDampingFall  = 10
	leastShift        = 1e-12 // scaled; keeps a singular Hessian invertible
)

const (
	// The gradient's norm as B's size makes the first step one scaled unit long. That is
	// too much near a solution, so a share of the last curvature may raise it, so far.
	curvatureShare   = 0.1
	mostOverGradient = 1e4
	// Multipliers this near their penalties say nothing of the problem's curvature.
	mostSaturation = 0.1
	mostGrowth     = 10 // of B after a cut, in the feasibility phase, where B also damps the step
)

// exact reports whether B is the exact Hessian in every iteration.
func (h *HessianPlan) exact(options *nlp.Options, e *nlp.Evaluator) bool {
	return options.Hessian == nlp.ExactHessian || h.NewtonSteps > 0 && e.HasHessian()
}

// prepareHessian rebuilds B where an update is not what it needs.
func (l *Loop) prepareHessian(workingSet nlp.WorkingSet) {
	h, scaling := &l.Hessian, &l.Scaling
	restart := h.Restart
	switch h.Restart = noRestart; {
	case l.Phase.Feasibility:
		if !l.Phase.QuasiNewton || restart != noRestart {
			l.qp.ResetHessian(l.Phase.Damping, scaling, false)
		}
		return
	case restart == fromExact && l.Evaluator.HasHessian(), restart == noRestart && h.exact(&l.Options, &l.Evaluator):
		if l.setExactHessian(workingSet) {
			return
		}
	case restart == noRestart:
		return
	}
	size := nlp.Clamp(curvatureShare*scaling.Curvature, scaling.GradientNorm, mostOverGradient*scaling.GradientNorm)
	if size = max(size, scaling.LeastGradientNorm(l.At.F)); !l.Options.Scaling {
		size = max(size, 1)
	}
	l.qp.ResetHessian(size, scaling, true)
}

func (l *Loop) setExactHessian(workingSet nlp.WorkingSet) bool {
	h, c := &l.Hessian, l.Candidate()
	l.curvature = subproblem.Curvature{At: &l.At, Scaling: &l.Scaling, Hessian: l.Evaluator.Hessian(&l.At, false), WorkingSet: workingSet}
	h.Damping = cmp.Or(h.Damping, firstDamping)
	residual := max(c.ScaledStationarity(), c.ScaledViolation()/l.Scaling.Objective)
	return l.qp.SetHessian(&l.curvature, max(h.Damping*residual, leastShift/l.Scaling.Objective))
}

// updateHessian learns from the step just taken.
func (l *Loop) updateHessian() {
	h, ph, step := &l.Hessian, &l.Phase, &l.Step
	if h.Updated = false; ph.Feasibility && !ph.QuasiNewton {
		if ph.QuasiNewton = l.Progress.Window >= slowSteps; ph.QuasiNewton {
			h.Restart = fromIdentity
		}
		if l.Options.Recovery {
			ph.followStep(step)
		}
		return
	}
	if l.GaussNewton.Active {
		step.Update = l.GaussNewton.followStep(step)
		return
	}
	secant(h.Step, h.Change, &l.At, l.Search.Point.X, &l.Search.Derivatives, ph.Feasibility)
	length2 := nlp.Square(l.Scaling.Norm(h.Step))
	if dense.Dot(h.Step, h.Change) != 0 && length2 > 0 && !ph.Feasibility && step.Direction.Saturation < mostSaturation {
		l.Scaling.Curvature = l.Scaling.DualNorm(h.Change) / math.Sqrt(length2)
	}
	if h.exact(&l.Options, &l.Evaluator) && !ph.Feasibility {
		step.Update = subproblem.Exact
		h.followExactStep(step.Length)
		l.qp.Invalidate()
		return
	}
	l.secant = subproblem.Secant{At: &l.At, Scaling: &l.Scaling, Step: h.Step, Change: h.Change}
	if ph.Feasibility && step.Cuts > 0 && l.Options.Recovery {
		l.secant.Growth = nlp.Clamp(1/step.Length, 1, mostGrowth)
	}
	step.Update = l.qp.UpdateHessian(&l.secant)
	if h.Updated = step.Update != subproblem.NoUpdate; step.Update == subproblem.Restart {
		h.Restart = fromIdentity
	}
}

func (h *HessianPlan) followExactStep(length float64) {
	h.NewtonSteps, h.Restart = max(h.NewtonSteps-1, 0), fromExact
	if length < 0.5 {
		h.Damping = min(h.Damping/max(length, deepestCut), mostExactDamping)
	} else if length >= 1 {
		h.Damping = max(h.Damping/exactDampingFall, leastExactDamping)
	}
}

// secant stores the step p from an old point, and the change y of ∇L along it.
func secant(p, y []float64, at *nlp.Iterate, oldX []float64, old *nlp.Derivatives, feasibility bool) {
	for j, x := range at.X {
		if p[j], y[j] = x-oldX[j], at.Gradient[j]-old.Gradient[j]; at.IsEquality(j) || feasibility {
			y[j] = 0
		}
	}
	for i, multiplier := range at.Multipliers[at.N:] {
		if multiplier == 0 || at.IsLinear(i) {
			continue
		}
		for e := at.RowStart[i]; e < at.RowStart[i+1]; e++ {
			if j := at.Columns[e]; !at.IsEquality(j) {
				y[j] -= multiplier * (at.Jacobian[e] - old.Jacobian[e])
			}
		}
	}
}
