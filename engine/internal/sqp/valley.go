package sqp

import (
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
)

const (
	slowWindow    = 30 // iterations that do not lower the Kuhn-Tucker error tenfold
	windowsToLeap = 3
	longestLeap   = 2 // times the way that the last window came
)

// Valley follows a solve that crawls along a narrow, curved valley.
type Valley struct {
	Anchor  nlp.Point // where the last slow window ended
	Windows int       // slow windows since the last leap that failed
	Failed  int       // leaps that lost ground
	Stretch float64   // the next leap's length, over the way from the anchor
	Leapt   bool      // the present window began with a leap
}

// slow reports whether a window of iterations has gone by with little gain, and the
// exact Hessian is there to help.
func (m *monitor) slow(now *situation) bool {
	window := slowWindow
	if now.hessian.exact(now.Options, m.evaluator) || m.valley.Leapt {
		window /= 2
	}
	return m.progress.Window >= window && !now.Feasibility && now.Options.Recovery && m.evaluator.HasHessian()
}

// accelerate helps a slow solve. Either B takes too long to learn the curvature, one
// direction at a time, or the path bends so that no quadratic model reaches far.
func (m *monitor) accelerate(now *situation) decision {
	m.progress.Window = 0
	if d := m.undoLeap(now); d.action != proceed {
		return d
	}
	// Where L is not convex the place is no valley, and the shifted Hessian is a worse B
	// than the update's.
	exact, convex := now.hessian.exact(now.Options, m.evaluator), now.hessian.Convex
	if !exact {
		m.curvature = subproblem.Curvature{At: now.At, Scaling: now.Scaling, Hessian: m.evaluator.Hessian(now.At, false), WorkingSet: now.At.WorkingSet}
		convex = m.subproblem.NearlyConvex(&m.curvature)
	}
	if !convex {
		return decision{}
	}
	if d := m.leap(now); d.action != proceed || exact {
		return d
	}
	return restarting(fromExact, 0, "Progress was slow, so the matrix starts again from the exact Hessian.")
}

// leap decides on a jump onwards along the way that the last window came. It lands up
// the valley's side, and the next window's steps fall back to the floor.
func (m *monitor) leap(now *situation) decision {
	at, v, trial, way := now.At, m.valley, &m.search.Point, m.u
	for j, x := range at.X {
		way[j] = x - v.Anchor.X[j]
	}
	v.Anchor.Set(&at.Point)
	if v.Windows++; v.Failed == 0 {
		v.Stretch = longestLeap
	}
	length := now.Scaling.Norm(way)
	if v.Windows < windowsToLeap && v.Failed == 0 || v.Windows < v.Failed || length == 0 {
		return decision{}
	}
	stretch := min(v.Stretch, 1/length)
	for j, x := range at.X {
		trial.X[j] = at.Project(j, x+stretch*way[j])
	}
	if v.Leapt = m.evaluator.Evaluate(trial); !v.Leapt {
		return decision{}
	}
	return jumpTo(Leap, trial, stretch*length, leapSafeguard, "The steps crawl along a curved valley, so the solve leaps ahead the way they lead.")
}

// undoLeap decides on the jump back if the window after a leap has ended higher than
// the leap began. The next leap is then shorter, and waits longer.
func (m *monitor) undoLeap(now *situation) decision {
	v := m.valley
	if !v.Leapt {
		return decision{}
	}
	if v.Leapt = false; now.meritValue() <= now.merit.Value(&v.Anchor) {
		v.Stretch = min(1.5*v.Stretch, longestLeap)
		return decision{}
	}
	v.Failed, v.Windows, v.Stretch = v.Failed+1, 0, v.Stretch/4
	return jumpTo(Leap, &v.Anchor, 0, leapSafeguard, "The leap lost ground, so the solve returns to where it leapt from.")
}
