package sqp

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/certificate"
	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/kkt"
	"github.com/minconnlp/minconnlp-tui/engine/internal/newton"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

const (
	mostRetries  = 4   // of the feasibility phase
	radiusGrowth = 4   // from one nudge to the next; the third retry moves by one scaled unit
	nearBest     = 1.5 // times the least violation: near enough to end at
)

// violationStandard is loose, since the steps near a least violation converge slowly.
var violationStandard = kkt.Standard{Gain: 0.01, Move: 0.03, Lost: 1e-12}

// farBeyond is how many times its size a variable must move to put that size in doubt.
const farBeyond = 100

// enlargeSizes looks for variables that are far larger by nature than they seemed: the
// shortest step onto the linearised constraints moves them far beyond their sizes, and
// the constraints really follow their linearisations that far.
func (m *monitor) enlargeSizes(now *situation) decision {
	const shrinkage = 8
	at, trial, moves := now.At, &m.search.Point, now.Scratch
	if !now.Options.Scaling {
		return decision{}
	}
	step := newton.Restoration(at, now.Scaling.Variable, dense.Control{Threads: now.Options.Threads, Stop: m.evaluator.Stopped})
	for length := 1.0; step != nil; length /= shrinkage {
		far := false
		for j, x := range at.X {
			trial.X[j] = at.Project(j, x+length*step[j])
			moves[j] = trial.X[j] - x
			far = far || at.Scale[j] == 0 && math.Abs(moves[j]) > farBeyond*now.Scaling.Variable[j]
		}
		if !far {
			break
		}
		if m.evaluator.Evaluate(trial) && nearlyLinear(at, moves, trial.C) {
			return decision{action: rescale, leastSizes: now.Scaling.Enlarged(moves), safeguard: rescalingSafeguard,
				reason: "Some variables must grow far beyond their scales to meet the constraints, so their scales were raised."}
		}
	}
	return decision{}
}

// nearlyLinear reports whether each constraint's value after a move misses its linearisation
// by less than half of the terms in it.
func nearlyLinear(at *nlp.Iterate, move, values []float64) bool {
	for i, value := range values {
		columns, slopes := at.Row(i)
		miss, terms := value-at.C[i], 0.0
		for e, j := range columns {
			miss, terms = miss-slopes[e]*move[j], terms+math.Abs(slopes[e]*move[j])
		}
		if math.Abs(miss) > terms/2 {
			return false
		}
	}
	return true
}

// recoverFeasibility tries to get off a point where the violation has stopped decreasing,
// before that is taken as the verdict.
func (m *monitor) recoverFeasibility(now *situation) (d decision) {
	switch {
	case now.FeasibleToRounding():
		return decision{action: leaveFeasibility}
	case m.canSharpen(now):
		return decision{action: sharpenDifferences}
	}
	p := m.progress
	if p.mayRevise(now.At.N) && !now.ProvesInfeasibility() {
		if d = m.enlargeSizes(now); d.action != proceed {
			p.Escapes++
			return d
		}
		if found := certificate.Examine(m.request(now, violationStandard)); found.Verdict >= certificate.Slope {
			return m.goOn(now, found)
		}
	}
	if !now.Options.Recovery || p.Retries > mostRetries || now.ProvesInfeasibility() {
		return d
	}
	wasFeasible := now.best.Violation == 0
	if sizes := now.Scaling.Unshrunk(); sizes != nil && !wasFeasible && p.SetAside[0] == 0 && p.Retries == 0 {
		copy(p.SetAside, now.Scaling.LeastSize)
		d = m.startAgain(now)
		d.leastSquares, d.leastSizes = false, sizes
		d.safeguard, d.reason = rescalingSafeguard, "The violation has stopped decreasing, so the solve begins again without the small scales that the start suggested."
		return d
	}
	if p.Retries == 0 && p.SetAside[0] > 0 { // they were not to blame
		d = jumpTo(Nudge, &now.best.Point, 0, retreatSafeguard, "That did not help, so the solve returns to the least violating point, and to its scales.")
		d.leastSizes, p.Retries, p.Remedies = p.SetAside, 1, 0
		return d
	}
	switch p.Retries, p.Remedies = p.Retries+1, 0; {
	case wasFeasible && (p.Retries != 2 || now.phase.LeastSquares):
		return retreat(now)
	case !now.phase.LeastSquares:
		d = m.startAgain(now)
	case p.Retries <= mostRetries:
		d = m.nudge(now, math.Pow(radiusGrowth, float64(p.Retries-3)))
	case now.measures.Violation.Value > nearBest*now.best.Violation || !now.ViolationIsStationary(now.meritValue()):
		d = jumpTo(Nudge, &now.best.Point, 0, retreatSafeguard, "No attempt found a feasible point, so the solve returns to the least violating one.")
	}
	d.narrows = wasFeasible
	return d
}

func retreat(now *situation) decision {
	d := jumpTo(Nudge, &now.best.Point, 0, retreatSafeguard, "Feasibility could not be restored, so the solve returns to its best feasible point and keeps closer to the constraints.")
	d.narrows = true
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
	d := jumpTo(Nudge, trial, 0, nudgeSafeguard, "The violation has stopped decreasing here, so the search for a feasible point begins again near the start, with shorter steps.")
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
			return jumpTo(Nudge, trial, radius*math.Sqrt(float64(at.N)), nudgeSafeguard, "The violation has stopped decreasing here, so the search for a feasible point tries again nearby.")
		}
		radius /= 2
	}
	return decision{}
}
