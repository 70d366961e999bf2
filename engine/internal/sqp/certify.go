package sqp

import (
	"fmt"
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
)

// certify is the one function that grants success. It makes the last checks of a point
// at which a criterion holds, and shows the way on if one fails.
func (m *monitor) certify(now *situation, criterion int) decision {
	d := m.reviseScales(now)
	if d.action == proceed {
		d = m.leaveSaddle(now)
	}
	if d.action == proceed {
		d = m.leavePlateau(now)
	}
	if d.action != proceed || m.evaluator.Stopped() {
		return d
	}
	outcome := nlp.Outcome{Status: nlp.Optimal, Criterion: criterion, Message: "The Kuhn-Tucker conditions hold."}
	switch criterion {
	case 11:
		outcome.Message = "The point is feasible and stationary, and the next correction is negligible."
	case 12:
		outcome.Status = nlp.Acceptable
		outcome.Message = "No further progress is possible. The point is feasible and nearly stationary, which is typical of an ill-conditioned problem."
	}
	return decision{action: stop, outcome: outcome}
}

func (m *monitor) mayEscape(now *situation) bool {
	return now.Options.CurvatureCheck && m.progress.Escapes < 20+now.At.N
}

// escape decides on the jump to the search's point, which is lower than the present one.
func (m *monitor) escape(kind StepKind, length float64, safeguard, reason string) decision {
	m.progress.Escapes++
	d := jumpTo(kind, &m.search.Point, length, safeguard, reason)
	d.refutes = true
	return d
}

// leaveSaddle checks the curvature at a stationary point. If the Lagrangian bends down
// along the binding constraints, and a point in that direction is really better, it
// decides on the jump there.
func (m *monitor) leaveSaddle(now *situation) decision {
	if !m.evaluator.HasHessian() || !m.mayEscape(now) {
		return decision{}
	}
	// A constraint without a multiplier may be left, but only one way. If both ways of a
	// direction are blocked, the second look holds all that bind.
	for _, holdAll := range [2]bool{false, true} {
		curvature := m.negativeCurvature(now, m.u, holdAll)
		if curvature >= 0 {
			break
		}
		if length := m.search.AlongCurvature(now.searchRequest(), m.u, curvature); length > 0 {
			return m.escape(Curvature, length, curvatureSafeguard, "The point is stationary but not a minimum, so the next step follows the downward curvature.")
		}
	}
	return decision{}
}

// negativeCurvature looks for a direction of scaled length 1 that keeps the strongly
// active constraints, and returns the Lagrangian's curvature along it, or 0.
func (m *monitor) negativeCurvature(now *situation, direction []float64, holdAll bool) float64 {
	at, scaling := now.At, now.Scaling
	negligible := now.Options.Tolerance * max(scaling.GradientNorm, min(1, scaling.ObjectiveSize(at.F)))
	if now.Feasibility {
		negligible = now.Options.Tolerance
	}
	if stronglyActive(m.held, now, 10*negligible, holdAll) >= at.N {
		return 0
	}
	m.curvature = subproblem.Curvature{At: at, Scaling: scaling, Hessian: m.evaluator.Hessian(at, now.Feasibility), WorkingSet: m.held}
	largest := scaling.LargestEntry(m.curvature.Hessian)
	if largest == 0 || !m.subproblem.NegativeCurvature(&m.curvature, 1e-7*largest+negligible, direction) {
		return 0
	}
	dense.Scale(1/scaling.Norm(direction), direction)
	curvature := m.curvature.Hessian.Along(direction)
	if !(curvature < 0) {
		return 0
	}
	// A trace of every free variable lets the next steps leave the other saddles of
	// a symmetric point too, which would otherwise take a check each.
	free := 0
	for _, side := range m.held[:at.N] {
		if side == nlp.Inactive {
			free++
		}
	}
	trace := 0.05 * -curvature / largest / math.Sqrt(float64(free))
	for j, x := range at.X {
		if m.held[j] == nlp.Inactive {
			direction[j] += at.Perturb(j, x, trace*scaling.Variable[j], 2) - x
		}
	}
	return curvature
}

// stronglyActive marks the equalities, and the inequalities whose scaled multipliers
// exceed least, or else all that bind. It returns how many are known to be independent.
func stronglyActive(held nlp.WorkingSet, now *situation, least float64, holdAll bool) (independent int) {
	at := now.At
	for k, side := range now.Direction.Active {
		held[k] = nlp.Inactive
		switch {
		case k >= at.N && now.Direction.Elastic[k-at.N]:
			held[k] = side
		case at.IsEquality(k) || side != nlp.Inactive && now.ScaledMultiplier(k) > least:
			if held[k] = nlp.Lower; side != nlp.Inactive {
				independent++
			}
		case holdAll:
			if _, distance := now.Scaling.NearerSide(at, k); distance <= now.Options.Tolerance {
				held[k] = nlp.Lower
			}
		}
	}
	return independent
}

// leavePlateau looks around a point where the objective has no slope at all. It may be
// a maximum that no derivative shows, as often at a start of zeros, or lie where an
// exponential has died out.
func (m *monitor) leavePlateau(now *situation) decision {
	const reason = "The objective has no slope here, but another point is better, so the solve goes on from there."
	at, scaling := now.At, now.Scaling
	if at.LinearObjective || !m.mayEscape(now) {
		return decision{}
	}
	if dead := now.iteration > 0 && scaling.GradientNorm <= nlp.Epsilon*math.Abs(at.F); dead && m.search.TowardsStart(now.searchRequest()) {
		return m.escape(Nudge, 0, plateauSafeguard, reason)
	}
	unmoved := now.iteration == 0 && !now.warm && scaling.GradientNorm <= now.Options.Tolerance
	for attempt := 1; attempt <= 3 && (unmoved || scaling.GradientNorm == 0); attempt++ {
		for j, x := range at.X {
			m.u[j] = at.Perturb(j, x, min(scaling.Variable[j], at.Width(j)/2), attempt) - x
		}
		if length := m.search.AlongCurvature(now.searchRequest(), m.u, -1e-4*scaling.ObjectiveUnit(at.F)); length > 0 {
			return m.escape(Nudge, length, plateauSafeguard, reason)
		}
	}
	return decision{}
}

// reviseScales looks for variables that are far larger by nature than their scales say.
// The slope along one is tiny and passes every test, yet it has never fallen, and a long
// step gains what it promises.
func (m *monitor) reviseScales(now *situation) decision {
	const mostRevisions = 10
	at, scaling := now.At, now.Scaling
	if !now.Options.Scaling || now.Options.LinearAlgebra == nlp.Sparse || m.progress.Revisions >= mostRevisions {
		return decision{}
	}
	gain := now.Options.Tolerance * scaling.ObjectiveUnit(at.F)
	room, slopes, sizes, revised := m.u, m.v, m.w, -1
	measureRoom(room, slopes, at, scaling)
	copy(sizes, scaling.LeastSize)
	for j, slope := range now.LagrangianGradient() {
		step := -gain / slope
		unsettled := math.Abs(slope) > 1e-3*slopes[j] && at.Scale[j] == 0
		if unsettled && math.Abs(step) <= room[j] && math.Abs(m.lagrangianFall(at, j, step)-gain) < gain/2 {
			sizes[j], revised = max(10*scaling.Variable[j], min(100*math.Abs(step), room[j])), j
		}
	}
	if revised < 0 {
		return decision{}
	}
	m.progress.reset()
	m.progress.Revisions, m.progress.Remedies = m.progress.Revisions+1, 0
	return decision{action: rescale, leastSizes: sizes, safeguard: rescalingSafeguard, reason: fmt.Sprintf(
		"The point only seemed stationary, since %s is larger by nature than its start suggested; its scale is now %.2g.", at.Name(revised), sizes[revised])}
}

// measureRoom stores for each variable how far it can move before some constraint
// changes by more than the other variables could make up for, and the largest slope
// that has acted along it.
func measureRoom(room, slopes []float64, at *nlp.Iterate, scaling *nlp.Scaling) {
	copy(slopes, scaling.LargestSlope)
	for j, size := range scaling.Variable {
		room[j] = 1e10 * size // slopes that need more are rounding
	}
	for i, multiplier := range at.Multipliers[at.N:] {
		columns, values := at.Row(i)
		size := max(scaling.RowNorm[i], at.RowSize(i))
		for e, j := range columns {
			a := math.Abs(values[e])
			if a*room[j] > size {
				room[j] = size / a
			}
			slopes[j] = max(slopes[j], a*math.Abs(multiplier))
		}
	}
}

// lagrangianFall returns how far L falls when variable j moves by step, or 0 if that is
// out of bounds or undefined.
func (m *monitor) lagrangianFall(at *nlp.Iterate, j int, step float64) float64 {
	trial := &m.search.Point
	copy(trial.X, at.X)
	if trial.X[j] += step; trial.X[j] < at.Lower[j] || trial.X[j] > at.Upper[j] || !m.evaluator.Evaluate(trial) {
		return 0
	}
	fall := at.F - trial.F + at.Multipliers[j]*step
	for i, multiplier := range at.Multipliers[at.N:] {
		fall -= multiplier * (at.C[i] - trial.C[i])
	}
	return fall
}
