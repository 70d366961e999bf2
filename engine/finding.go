package engine

// FindingKind names a cause of trouble that [Solver.Diagnose] knows.
type FindingKind string

// The kinds of finding. Later releases may add more.
const (
	FindingConflict  FindingKind = "conflicting-constraints" // constraints and bounds that cannot hold together
	FindingUnbounded FindingKind = "unbounded"               // variables that diverge
	FindingUndefined FindingKind = "undefined"               // a function without a value at the start, or close by
	FindingDependent FindingKind = "dependent-constraints"   // gradients that are combinations of others
	FindingScaling   FindingKind = "bad-scaling"             // functions or variables of extreme size
	FindingGradient  FindingKind = "wrong-gradient"          // entries that finite differences contradict
	FindingKink      FindingKind = "not-smooth"              // a slope or a value that jumps at the point reached
	FindingZigzag    FindingKind = "zigzagging"              // steps or a working set that go back and forth
	FindingNoise     FindingKind = "tolerance-below-noise"   // more precision asked for than the values have
	FindingLimit     FindingKind = "stopped-early"           // the iterations or the time ran out
)

// Finding is one cause of trouble in a solve, told in the user's names.
type Finding struct {
	Kind      FindingKind `json:"kind"`
	Summary   string      `json:"summary"`   // one sentence that names the cause and what is involved
	Evidence  []string    `json:"evidence"`  // the figures behind it, a line each
	Advice    string      `json:"advice"`    // what to try
	Limits    []Ref       `json:"limits"`    // the constraints and bounds involved
	Variables []int       `json:"variables"` // the variables involved, by index
	Remedy    []Setting   `json:"remedy"`    // options to rerun with, where some would help
	// Relaxation holds the new bounds that the advice offers first for a conflict, if it offers any.
	Relaxation []NewBound `json:"relaxation,omitempty"`
}

// NewBound is another value for a bound of a variable.
type NewBound struct {
	Ref   Ref     `json:"ref"`
	Value float64 `json:"value"`
}
