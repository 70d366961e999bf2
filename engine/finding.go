package engine

// FindingKind names a cause of trouble that [Solver.Diagnose] knows.
type FindingKind string

// The kinds of finding.
const (
	FindingConflict  FindingKind = "conflicting-constraints"
	FindingUnbounded FindingKind = "unbounded"
	FindingUndefined FindingKind = "undefined"
	FindingDependent FindingKind = "dependent-constraints"
	FindingScaling   FindingKind = "bad-scaling"
	FindingGradient  FindingKind = "wrong-gradient"
	FindingKink      FindingKind = "not-smooth"
	FindingZigzag    FindingKind = "zigzagging"
	FindingNoise     FindingKind = "tolerance-below-noise"
	FindingLimit     FindingKind = "stopped-early"
)

// Finding is one cause of trouble in a solve, told in the user's names.
type Finding struct {
	Kind      FindingKind `json:"kind"`
	Summary   string      `json:"summary"`   // one sentence that names the cause and who is involved
	Evidence  []string    `json:"evidence"`  // the figures behind it, a line each
	Advice    string      `json:"advice"`    // what to try
	Limits    []Ref       `json:"limits"`    // the constraints and bounds involved
	Variables []int       `json:"variables"` // the variables involved
	Remedy    []Setting   `json:"remedy"`    // options to rerun with, where some would help
}
