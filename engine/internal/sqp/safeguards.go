package sqp

// The names under which the additions to the plain method are logged. docs/method.md
// describes each.
const (
	scalingSafeguard       = "scaling"
	rescalingSafeguard     = "rescaling"
	newtonSafeguard        = "newton"
	restartSafeguard       = "restart"
	gaussNewtonSafeguard   = "gauss-newton"
	restorationSafeguard   = "restoration"
	retreatSafeguard       = "retreat"
	nudgeSafeguard         = "nudge"
	differencesSafeguard   = "differences"
	multiplierFitSafeguard = "multiplier-fit"
	kinkSafeguard          = "kink"
	curvatureSafeguard     = "curvature"
	plateauSafeguard       = "plateau"
	verdictSafeguard       = "verdict"
	warmStartSafeguard     = "warm-start"
)
