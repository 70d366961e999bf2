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

// Conditions words every [engine.Condition], for the report, the explorer's
// list and its help. Those of earlier releases stay, for their logs.
var Conditions = []Condition{
	{engine.ConditionViolation, "violation", "constraints hold", "The constraints' violations add up to almost nothing"},
	{engine.ConditionMultipliers, "λ signs", "no wrong sign", "No multiplier says that leaving its constraint would pay"},
	{engine.ConditionStationarity, "‖∇L‖", "no slope left", "The binding constraints balance the objective's slope"},
	{engine.ConditionComplementarity, "|λᵀg|", "no slack to use", "A constraint that has a multiplier has no room left"},
	{engine.ConditionCorrection, "‖d‖", "next step tiny", "The next step would hardly move the point"},
	{engine.ConditionScaled, "scaled", "also when scaled", "Each violation is small beside its constraint's terms, too"},
	{engine.ConditionNewton, "Newton", "nothing to gain", "One more Newton step would gain and move next to nothing"},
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
	engine.CauseHit:        "the step ran into it",
	engine.CauseFar:        "it is beyond the binding threshold",
	engine.CauseMultiplier: "its multiplier had the wrong sign",
}

// Cause says why a constraint or a bound joined or left the working set.
func Cause(cause engine.Cause) string { return cmp.Or(causeWords[cause], string(cause)) }

// NoProgress is what a solution rests on if some of its [Conditions] are unmet.
var NoProgress = Condition{
	Symbol: "criterion 12", Words: "no better point found",
	Meaning: "The test for acceptable, where a kink or rounding keeps others (–) from holding",
}
