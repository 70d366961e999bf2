package sqp

import (
	"github.com/minconnlp/minconnlp-tui/engine/internal/kkt"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// slowWindow iterations in a row do not lower the Kuhn-Tucker error tenfold in a slow solve.
const slowWindow = 30

// accelerate helps a solve in which B takes too long to learn the curvature, one
// direction at a time. It ends one that circles a minimum, or crawls towards a singular one.
func (m *monitor) accelerate(now *situation) decision {
	p := m.progress
	if p.Window < slowWindow || now.Feasibility || !now.Options.Recovery {
		return decision{}
	}
	circling := p.WindowBest == now.best.F
	if p.Window, p.WindowBest = 0, now.best.F; circling || now.Criterion(now.measures) != 0 {
		if d := m.accept(now, kkt.Relaxed(now.Options)); d.action != proceed {
			return d
		}
	}
	if now.gaussNewton.Active {
		return decision{}
	}
	if now.gaussNewton.mayHelp(now) {
		return decision{action: resumeGaussNewton, safeguard: gaussNewtonSafeguard, reason: "Progress was slow, and the objective is a sum of squares, so the next steps use the Gauss-Newton matrix."}
	}
	if d := m.shrinkSizes(now); d.action != proceed {
		return d
	}
	if now.hessian.exact(now.Options, m.evaluator) || !m.evaluator.HasHessian() {
		return decision{}
	}
	return restarting(fromExact, 0, "Progress was slow, so the matrix starts again from the exact Hessian.")
}

// shrinkSizes decides on smaller sizes if some variables are far smaller than they seemed.
func (m *monitor) shrinkSizes(now *situation) decision {
	sizes := m.shrunk(now.Scaling.LeastSize, now)
	if sizes == nil {
		return decision{}
	}
	return decision{action: rescale, restart: fromExact, leastSizes: sizes, safeguard: rescalingSafeguard,
		reason: "Some variables are far smaller than their scales, so those were lowered."}
}

func (m *monitor) shrunk(sizes []float64, now *situation) []float64 {
	var hessian nlp.Hessian
	if now.Feasibility || !now.Options.Scaling || !m.progress.mayRevise(now.At.N) || now.SlackPersists() && !now.FeasibleToRounding() {
		return nil
	}
	if m.evaluator.HasHessian() {
		hessian = m.evaluator.Hessian(now.At, false)
	}
	if sizes = now.Scaling.Shrunk(sizes, now.At, hessian, now.Scratch); sizes != nil {
		m.progress.Escapes++
	}
	return sizes
}
