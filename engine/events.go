package engine

import "log/slog"

// The log levels. Each includes the records of those before it. LevelConfig is
// [slog.LevelInfo] and LevelFine is [slog.LevelDebug].
const (
	LevelConfig slog.Level = 0   // Started, Iteration, OptionChanged, Finished
	LevelFine   slog.Level = -4  // Figures, Safeguard
	LevelFiner  slog.Level = -8  // Detail
	LevelFinest slog.Level = -12 // Matrices
)

// Event is what the solver logs: a [Started], [Iteration], [Figures], [Detail],
// [Matrices], [Safeguard], [OptionChanged] or [Finished]. An event shares no
// memory with the solver, so a handler may keep it; nobody may change it.
//
// Iteration k is logged as its Safeguards, then Iteration, Figures, Detail and
// Matrices. Iteration 0 is the start. The fields about the step describe the
// move from point k-1 to point k, and all others describe point k. Numbers are
// in the user's units and signs unless a field says otherwise.
type Event interface {
	// Kind is the record's message, such as "iteration".
	Kind() string
	// Level is the level at which the event is logged.
	Level() slog.Level
}

// Started opens the log of a solve.
type Started struct {
	Problem  Outline   `json:"problem"`
	Settings []Setting `json:"settings"` // the options that the user set
	Warnings []string  `json:"warnings"` // about those options
}

// StepKind says which subproblem gave a step.
type StepKind string

// The kinds of step.
const (
	StepNone        StepKind = "none"        // the start, or a restart in place
	StepRegular     StepKind = "regular"     // the equality-constrained QP on the working set
	StepRegularised StepKind = "regularised" // the QP with a slack for each constraint
	StepBarrier     StepKind = "barrier"     // Newton's on the barrier problem, for a sparse model with inequalities
	StepCurvature   StepKind = "curvature"   // along negative curvature, off a saddle
	StepNudge       StepKind = "nudge"       // a jump off a point where the derivatives show no way, or back to the best one
	StepLeap        StepKind = "leap"        // a jump along a curved valley; only in logs of the first release
	StepNewton      StepKind = "newton"      // a jump along Newton's step, from a point that only seemed stationary
	StepKink        StepKind = "kink"        // a jump along a kink, found by a method for nonsmooth functions
)

// Iteration is the one-line account of an iteration.
type Iteration struct {
	Number       int      `json:"number"`
	Objective    float64  `json:"objective"`
	Violation    float64  `json:"violation"`    // summed over the constraints
	Stationarity float64  `json:"stationarity"` // ‖∇L‖
	WorkingSet   int      `json:"working_set"`  // its size
	Step         StepKind `json:"step"`
	// Feasibility marks a step of the feasibility phase, which ignores the objective.
	Feasibility bool        `json:"feasibility"`
	StepLength  float64     `json:"step_length"` // σ; 1 is the full step
	Evaluations Evaluations `json:"evaluations"` // so far
}

// StepReason says why the regular step was not taken.
type StepReason string

// The reasons for a regularised step. A regular step has none.
const (
	ReasonDependent StepReason = "dependent"  // the working set's gradients are dependent, or nearly
	ReasonNoDescent StepReason = "no-descent" // the regular step would not lower the penalty function
	ReasonBlocked   StepReason = "blocked"    // it would, but for constraints outside the working set
)

// UpdateKind says what was done to the matrix B after a step.
type UpdateKind string

// The kinds of update.
const (
	UpdateNone         UpdateKind = "none"
	UpdateBFGS         UpdateKind = "bfgs"
	UpdatePantojaMayne UpdateKind = "pantoja-mayne" // too little curvature; some was added across the working set
	UpdateDamped       UpdateKind = "damped"        // too little curvature; Powell's damping
	UpdateRestart      UpdateKind = "restart"       // B starts again, from a scaled identity or the exact Hessian
	UpdateGaussNewton  UpdateKind = "gauss-newton"  // from the Jacobian of a fit's residuals, damped
	UpdateExact        UpdateKind = "exact"         // the exact Hessian, convexified
)

// Figures holds the main figures of an iteration. The penalty function, the
// direction and the threshold are in the solver's scaled units.
type Figures struct {
	Number int `json:"number"`

	Reason        StepReason `json:"reason"`         // empty unless the step was regularised
	Released      int        `json:"released"`       // constraints and bounds that the step dropped
	DirectionNorm float64    `json:"direction_norm"` // ‖d‖
	PenaltyBefore float64    `json:"penalty_before"` // Φ at σ = 0
	Slope         float64    `json:"slope"`          // DΦ(x; d)
	Armijo        float64    `json:"armijo"`         // a trial passes at or below PenaltyBefore + Armijo·σ·Slope; 0 where a filter decides
	Penalty       float64    `json:"penalty"`        // Φ at the accepted step
	Corrected     bool       `json:"corrected"`      // the step has a second-order correction
	Cuts          int        `json:"cuts"`           // times the step was shortened
	Undefined     int        `json:"undefined"`      // trials at which a function had no value
	Update        UpdateKind `json:"update"`

	ObjectiveScale     float64 `json:"objective_scale"`     // s in Φ
	Threshold          float64 `json:"threshold"`           // δ
	NegativeMultiplier float64 `json:"negative_multiplier"` // the most negative of an inequality, or 0
	GradientCondition  float64 `json:"gradient_condition"`  // estimate for the working set's gradients
	MatrixCondition    float64 `json:"matrix_condition"`    // estimate for B

	// Changes leads from the working set of the iteration before to this one's.
	Changes []Change `json:"changes"`
	// Criterion is whichever of 10 and 11 is nearer to holding, and Checks are
	// its conditions. The solver stops when all are met.
	Criterion int     `json:"criterion"`
	Checks    []Check `json:"checks"`
}

// Cause says why a constraint or a bound entered or left the working set.
type Cause string

// The causes of entering, then those of leaving.
const (
	CauseEquality   Cause = "equality"            // always in the working set
	CauseViolated   Cause = "violated"            // it does not hold at this point
	CauseNear       Cause = "near"                // within the binding threshold
	CauseHit        Cause = "hit"                 // the last step ran into it
	CauseFar        Cause = "far"                 // no longer within the binding threshold
	CauseMultiplier Cause = "negative-multiplier" // its multiplier had the wrong sign
)

// Change records that a constraint or a bound entered or left the working set.
type Change struct {
	Ref     Ref   `json:"ref"`
	Entered bool  `json:"entered"`
	Cause   Cause `json:"cause"`
}

// Condition names one condition of a termination criterion.
type Condition string

// The conditions.
const (
	ConditionViolation       Condition = "violation"       // ‖g⁻‖₁
	ConditionMultipliers     Condition = "multipliers"     // ‖λ⁻‖∞
	ConditionStationarity    Condition = "stationarity"    // ‖∇L‖
	ConditionComplementarity Condition = "complementarity" // |λᵀg|; criterion 10 only
	ConditionCorrection      Condition = "correction"      // ‖d‖; criterion 11 only
	ConditionScaled          Condition = "scaled"          // relative violations and errors of the gradient, over their tolerances
	ConditionNewton          Condition = "newton"          // what one more step would gain or move, over its tolerance
)

// Check is a condition, met when Value ≤ Limit.
type Check struct {
	Condition Condition `json:"condition"`
	Value     float64   `json:"value"`
	Limit     float64   `json:"limit"`
}

// Detail holds all primal and dual variables of an iteration, and the trials of
// its line search. Multipliers are signed as in [Result].
type Detail struct {
	Number             int       `json:"number"`
	X                  []float64 `json:"x"`
	LagrangianGradient []float64 `json:"lagrangian_gradient"`
	BoundMultipliers   []float64 `json:"bound_multipliers"`
	Values             []float64 `json:"values"` // of the constraints
	Multipliers        []float64 `json:"multipliers"`
	WorkingSet         []Member  `json:"working_set"`
	Trials             []Trial   `json:"trials"`
}

// Member is a constraint or a bound in the working set.
type Member struct {
	Ref        Ref     `json:"ref"`
	Residual   float64 `json:"residual"` // as in Result
	Multiplier float64 `json:"multiplier"`
	Weight     float64 `json:"weight"`    // in Φ; 0 for a bound, which is never violated
	Dependent  bool    `json:"dependent"` // its gradient is a combination of the others'
}

// TrialOutcome says what became of a trial of the line search.
type TrialOutcome string

// The outcomes.
const (
	TrialAccepted   TrialOutcome = "accepted"
	TrialTooHigh    TrialOutcome = "too-high"   // Φ did not fall enough
	TrialStrayed    TrialOutcome = "strayed"    // the violation passed penalty-bound
	TrialUndefined  TrialOutcome = "undefined"  // a function had no value
	TrialSuperseded TrialOutcome = "superseded" // it passed, and another trial did better
)

// Trial is one point tried by the line search.
type Trial struct {
	StepLength float64      `json:"step_length"`
	Penalty    float64      `json:"penalty"`   // NaN where undefined
	Violation  float64      `json:"violation"` // scaled
	Corrected  bool         `json:"corrected"` // on the arc with the second-order correction
	Outcome    TrialOutcome `json:"outcome"`
}

// Matrices holds the large data of an iteration.
type Matrices struct {
	Number    int        `json:"number"`
	Gradients []Gradient `json:"gradients"` // of the constraints in the working set
	// Step and Change are the vectors p and y of the update, y as modified.
	// They are empty if there was no update.
	Step   []float64 `json:"step"`
	Change []float64 `json:"change"`
	// Matrix is the lower triangle of B after the update: row i has i+1 entries.
	Matrix [][]float64 `json:"matrix"`
}

// Gradient holds the entries of a constraint's gradient that can be nonzero.
type Gradient struct {
	Constraint int       `json:"constraint"`
	Variables  []int     `json:"variables"`
	Values     []float64 `json:"values"`
}

// Safeguard reports that one of the additions to the plain method acted.
type Safeguard struct {
	Number  int    `json:"number"`
	Name    string `json:"name"`    // such as "scaling" or "restart"; docs/method.md lists them
	Message string `json:"message"` // one sentence, in the user's names
}

// OptionChanged reports a setting made by [Solver.Set] after iteration Number.
type OptionChanged struct {
	Number  int     `json:"number"`
	Setting Setting `json:"setting"`
}

// Finished closes the log of a solve.
type Finished struct {
	Result   Result    `json:"result"`
	Findings []Finding `json:"findings"` // those of Solver.Diagnose, which may call the problem's functions
}
