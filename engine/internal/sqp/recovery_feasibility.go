package sqp

import "math"

const (
	mostRetries  = 4   // of the feasibility phase
	radiusGrowth = 4   // from one nudge to the next; the third retry moves by one scaled unit
	nearBest     = 1.5 // times the least violation: near enough to end at
)

// recoverFeasibility tries to get off a point where the violation has stopped falling,
// before that is taken as the verdict.
func (m *monitor) recoverFeasibility(now *situation) (d decision) {
	switch {
	case now.FeasibleToRounding():
		return decision{action: leaveFeasibility}
	case m.canSharpen(now):
		return decision{action: sharpenDifferences}
	}
	p, merit := m.progress, now.meritValue()
	if now.ViolationIsStationary(merit) {
		if d = m.leaveSaddle(now); d.action != proceed {
			return d
		}
	}
	if !now.Options.Recovery || p.Retries > mostRetries || now.ProvesInfeasibility(merit) {
		return d
	}
	p.Retries, p.Remedies = p.Retries+1, 0
	wasFeasible := now.best.Violation == 0
	switch {
	case wasFeasible && (p.Retries != 2 || now.phase.LeastSquares):
		d = jumpTo(Nudge, &now.best.Point, 0, retreatSafeguard, "Feasibility could not be restored, so the solve returns to its best feasible point and keeps closer to the constraints.")
	case !now.phase.LeastSquares:
		d = m.startAgain(now)
	case p.Retries <= mostRetries:
		d = m.nudge(now, math.Pow(radiusGrowth, float64(p.Retries-3)))
	case now.measures.Violation.Value > nearBest*now.best.Violation || !now.ViolationIsStationary(merit):
		d = jumpTo(Nudge, &now.best.Point, 0, retreatSafeguard, "No attempt found a feasible point, so the solve returns to the least violating one.")
	}
	d.narrows = wasFeasible
	return d
}

// startAgain goes back to the start, to seek feasibility by short steps where Newton's
// have led astray.
func (m *monitor) startAgain(now *situation) decision {
	at, trial, radius := now.At, &m.search.Point, 1e-3 // enough to break a symmetry
	if now.iteration <= 1 {
		radius = 0.3 // the start itself shows no way
	}
	for j, start := range at.Start {
		size, attempt := radius*min(now.Scaling.LeastSize[j], at.Width(j)), 2
		if slope := at.Gradient[j]; slope != 0 {
			size, attempt = math.Copysign(size, -slope), 1 // where the constraints show no way, the objective may
		}
		trial.X[j] = at.Perturb(j, at.Project(j, start), size, attempt)
	}
	if !m.evaluator.Evaluate(trial) {
		trial.Set(&at.Point)
	}
	d := jumpTo(Nudge, trial, 0, nudgeSafeguard, "The violation has stopped falling here, so the search for a feasible point begins again near the start, with shorter steps.")
	d.leastSquares = true
	return d
}

// nudge decides on a jump of about radius in each scaled variable.
func (m *monitor) nudge(now *situation, radius float64) decision {
	const attempts, pattern = 6, 8 // each retry perturbs in patterns of its own
	at, trial := now.At, &m.search.Point
	for attempt := 0; attempt < attempts && !m.evaluator.Stopped(); attempt++ {
		for j, x := range at.X {
			trial.X[j] = at.Perturb(j, x, min(radius*now.Scaling.Variable[j], at.Width(j)/2), 2+pattern*m.progress.Retries+attempt)
		}
		if m.evaluator.Evaluate(trial) {
			return jumpTo(Nudge, trial, radius*math.Sqrt(float64(at.N)), nudgeSafeguard, "The violation has stopped falling here, so the search for a feasible point tries again nearby.")
		}
		radius /= 2
	}
	return decision{}
}
