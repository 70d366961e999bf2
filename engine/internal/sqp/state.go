package sqp

import (
	"time"

	"github.com/minconnlp/minconnlp-tui/engine/internal/kkt"
	"github.com/minconnlp/minconnlp-tui/engine/internal/linesearch"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
)

// State is what outlives an iteration, apart from the evaluator's counts and the back
// end's own state.
type State struct {
	Iteration   int // -1 until the start has been evaluated
	At          nlp.Iterate
	Scaling     nlp.Scaling
	Phase       Phase
	Selection   Selection
	Hessian     HessianPlan
	GaussNewton GaussNewton
	Weights     []float64 // by constraint, over the objective's scale

	// The plan for the next step.
	Direction             subproblem.Direction
	DirectionalDerivative float64 // of the merit
	Measures              kkt.Measures
	Jump                  Jump
	Stale                 bool // it must be made again

	Progress Progress
	Best     Best
	Outcome  nlp.Outcome

	Warm          bool    // the solve began from an earlier result
	WarmObjective float64 // that result's
	Elapsed       time.Duration
}

// StepKind says where a step came from.
type StepKind string

// The kinds of step. The engine's type of this name describes them.
const (
	NoStep      StepKind = "none"
	Regular     StepKind = "regular"
	Regularised StepKind = "regularised"
	Barrier     StepKind = "barrier"
	Curvature   StepKind = "curvature"
	Nudge       StepKind = "nudge"
	Leap        StepKind = "leap"
	Kink        StepKind = "kink"
	Newton      StepKind = "newton"
)

// Jump is a point that the next iteration goes to in place of a line search.
type Jump struct {
	Kind   StepKind // empty if there is none
	To     nlp.Point
	Length float64 // scaled
}

// Step records how an iteration got to its point.
type Step struct {
	linesearch.Result
	Kind                  StepKind
	Feasibility           bool
	Direction             subproblem.Summary
	DirectionalDerivative float64
	Scale                 float64 // turns merits into Φ
	Update                subproblem.Update
}

func (s *Step) jumped() bool { return s.Kind.Jumps() }

// Jumps reports whether a step of the kind goes to a planned point, without a line search.
func (k StepKind) Jumps() bool {
	return k == Curvature || k == Nudge || k == Leap || k == Newton || k == Kink
}
