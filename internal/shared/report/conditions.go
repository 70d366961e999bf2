package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// Condition is a condition for stopping, as people read it.
type Condition struct {
	engine.Condition
	Symbol  string // of the quantity, in at most 9 columns
	Words   string // what must hold, in at most 16 columns
	Meaning string // the same in a line of the help
}

// Conditions describes every [engine.Condition], for the report, the explorer's
// list and its help. Those of earlier releases stay, for their logs.
var Conditions = []Condition{
	{engine.ConditionViolation, "violation", "constraints hold", "The total violation is within its tolerance"},
	{engine.ConditionMultipliers, "λ signs", "no wrong sign", "Each inequality's multiplier has the right sign"},
	{engine.ConditionStationarity, "‖∇L‖", "no slope left", "The gradient of the Lagrangian is almost zero"},
	{engine.ConditionComplementarity, "|λᵀg|", "complementarity", "Only binding constraints have multipliers"},
	{engine.ConditionCorrection, "‖d‖", "next step tiny", "The point would hardly move; this may replace complementarity"},
	{engine.ConditionScaled, "scaled", "precise enough", "Relative violations and gradient errors are small"},
	{engine.ConditionNewton, "Newton", "nothing to gain", "A Newton step would hardly change the objective or the point"},
}

// NoProgress is what a solution rests on if some of its [Conditions] are unmet.
var NoProgress = Condition{
	Symbol: "criterion 12", Words: "no better point",
	Meaning: "None was found nearby. It replaces the conditions marked –, which a kink or rounding keeps from holding",
}

// WordsFor returns a condition's entry of [Conditions]. One that a later release logged goes by its name.
func WordsFor(condition engine.Condition) Condition {
	if k := slices.IndexFunc(Conditions, func(c Condition) bool { return c.Condition == condition }); k >= 0 {
		return Conditions[k]
	}
	name := strings.ReplaceAll(string(condition), "-", " ")
	return Condition{Condition: condition, Symbol: name, Words: name}
}

var causeWords = map[engine.Cause]string{
	engine.CauseEquality:   "it is an equality",
	engine.CauseViolated:   "it is violated",
	engine.CauseNear:       "it is within the binding threshold",
	engine.CauseHit:        "the step reached it",
	engine.CauseFar:        "it is beyond the binding threshold",
	engine.CauseMultiplier: "its multiplier had the wrong sign",
}

// Cause says why a constraint or a bound joined or left the working set.
func Cause(cause engine.Cause) string { return cmp.Or(causeWords[cause], string(cause)) }

var reasonWords = map[engine.StepReason]string{
	engine.ReasonDependent: "the working set's gradients were (nearly) dependent",
	engine.ReasonNoDescent: "the regular step would not lower the penalty function",
	engine.ReasonBlocked:   "constraints outside the working set blocked the regular step",
}

// Reason says why a step was regularised.
func Reason(reason engine.StepReason) string { return cmp.Or(reasonWords[reason], string(reason)) }
