package sqp

import (
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
)

// Phase says whether the steps seek feasibility alone, and how.
type Phase struct {
	Feasibility      bool
	Restoring        bool    // the feasibility phase was entered to recover from a stall
	Goal             float64 // the scaled violation at which the feasibility phase ends
	MaxInfeasibility float64 // the scaled violation that the line search stays within
	Penalty          float64 // the elastic QP's linear one, over the objective's scale

	// In the feasibility phase:
	Quadratic    float64 // κ: a scaled violation v costs v + ½κv²
	InitialMerit float64 // when κ and the rows' scales were fixed
	Damping      float64 // B is this multiple of the identity
	QuasiNewton  bool    // unless the violation falls so slowly that B is updated
	LeastSquares bool    // it is a later attempt, with a nearly quadratic merit and short steps
	HardCuts     int     // steps that the line search cut to less than hardCut
}

const (
	firstPenalty     = 1e3  // far above a scaled multiplier of a regular problem
	idleSaturation   = 0.01 // a penalty this far above all multipliers falls tenfold
	strayFactor      = 10   // times MaxInfeasibility: only a jump or new scales get so far
	staleShare       = 1e-3 // a merit that has fallen to this share is weighed afresh
	leastViolation   = 1e-8 // keeps κ finite
	leastSquaresBias = 1000 // on κ; least squares has no kinks to catch on, and its local minima lie elsewhere
)

// Levenberg and Marquardt's damping of the feasibility phase.
const (
	leastDamping    = 1e-10 // leaves Newton's step as it is
	firmDamping     = 0.1   // of a later attempt
	dampingFall     = 4     // after a full step
	hardCut         = 0.1
	deepestCut      = 0.01 // a shorter step raises the damping no further
	leastSaturation = 1e-6
	slowSteps       = 3 // without a fair gain; then the curvature is learnt
)

// choosePhase seeks feasibility alone while the violation is beyond the penalty
// bound, and throughout if there is no objective.
func (l *Loop) choosePhase() {
	ph, c, merit := &l.Phase, l.Candidate(), l.Merit()
	violation := c.ScaledViolation()
	switch noObjective := l.At.LinearObjective && l.Scaling.GradientNorm == 0; {
	case ph.Feasibility && (violation <= ph.Goal || c.Feasible()):
		ph.Feasibility, ph.Restoring = false, false
		l.Scaling.ScaleRows(l.At.C)
		l.Progress.reset()
		l.Hessian.Restart = fromIdentity
		clear(l.Weights)
	case ph.Feasibility && merit.Value(&l.At.Point) < staleShare*ph.InitialMerit:
		l.Scaling.ScaleRowsAfresh(l.At.C)
		l.weighViolations()
	case ph.Feasibility || c.Feasible():
	case noObjective:
		if !c.FeasibleToRounding() {
			l.seekFeasibility(0)
		}
	case violation > ph.MaxInfeasibility && l.Iteration == 0, violation > strayFactor*ph.MaxInfeasibility:
		l.seekFeasibility(ph.MaxInfeasibility)
	}
}

func (l *Loop) seekFeasibility(goal float64) {
	ph := &l.Phase
	ph.Feasibility, ph.Goal = true, goal
	if ph.Damping, ph.HardCuts = leastDamping, 0; ph.LeastSquares {
		ph.Damping = firmDamping
	}
	l.weighViolations()
}

// weighViolations fixes the feasibility phase's merit for the present row scales.
func (l *Loop) weighViolations() {
	ph, worst := &l.Phase, 0.0
	for i, c := range l.At.C {
		worst = max(worst, l.At.Violation(i, c)*l.Scaling.Row[i])
	}
	if ph.Quadratic = 1 / max(worst, leastViolation); ph.LeastSquares {
		ph.Quadratic *= leastSquaresBias
	}
	merit := l.Merit()
	ph.InitialMerit, ph.QuasiNewton = merit.Value(&l.At.Point), false
	l.Progress.reset()
}

// followPenalty takes over the elastic penalty, and lowers one that is far too large.
func (ph *Phase) followPenalty(d *subproblem.Direction, options *nlp.Options) {
	if ph.Penalty = d.Penalty; d.Saturation < idleSaturation {
		ph.Penalty = max(ph.Penalty/10, min(firstPenalty, nlp.Square(options.ScalingBound)))
	}
}

// followStep steers the feasibility phase as Levenberg and Marquardt steer least
// squares: a step that had to be cut makes the next one shorter and more like steepest
// descent, and a full one makes it more like Newton's. One hard cut is forgiven, since
// Newton's steps often recover and are then much faster.
func (ph *Phase) followStep(step *Step) {
	length := step.Length
	if step.Cuts == 0 {
		length = 1 // if it was less, it was only capped
	}
	if length < hardCut {
		ph.HardCuts++
	}
	switch {
	case length >= 1:
		ph.Damping = max(ph.Damping/dampingFall, leastDamping)
	case ph.HardCuts > 1 || ph.LeastSquares:
		// Damping has no effect until the multipliers reach their penalties.
		ph.Damping /= max(length, deepestCut) * nlp.Clamp(step.Direction.Saturation, leastSaturation, 1)
	}
}
