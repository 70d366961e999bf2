package nl

import (
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/problems/internal/tape"
)

// The bits of a suffix's kind.
const (
	onVariables = iota
	onRows
	onObjectives
	targetMask
	realValues
)

// suffix reads a suffix. One that means nothing here is skipped, unless leaving
// it out would change the problem.
func (r *reader) suffix() {
	kind, count, name := r.integer("the suffix's kind"), r.count(entryCount), r.name("the suffix's name")
	h, target := r.header, kind&targetMask
	use := func(int, float64) {}
	switch {
	case target == onVariables && count > 0 && (name == "sosno" || name == "sos"):
		r.fail("%w", unsupported("special ordered sets (suffix "+name+")", noOrderedSets))
	case target == onVariables && (name == "ipopt_zL_in" || name == "ipopt_zU_in"):
		use = func(j int, v float64) { addAt(&r.hints.BoundMultipliers, h.Variables, j, v) }
	case name == "scaling_factor" && r.settings.ScalingFactors:
		use = func(k int, v float64) { r.scalingFactor(target, k, v) }
	}
	targets := [...]int{h.Variables, h.Rows, h.Objectives, 1}
	r.entries(count, "the index of a suffix's value", targets[target], func(k int) {
		// Some writers give a real in text where the kind says integer.
		if kind&realValues != 0 || r.order == nil {
			use(k, r.anyReal("a suffix's value"))
		} else {
			use(k, float64(r.integer("a suffix's value")))
		}
	})
}

func (r *reader) startingDuals() {
	r.entries(r.count(entryCount), aConstraint, r.header.Rows, func(i int) {
		addAt(&r.hints.Multipliers, r.header.Rows, i, r.anyReal("a starting dual"))
	})
}

// addAt adds to an entry of a list that it makes on first use. A hint that is
// not finite is no hint.
func addAt(list *[]float64, length, k int, v float64) {
	if *list == nil {
		*list = make([]float64, length)
	}
	if math.Abs(v) <= math.MaxFloat64 {
		(*list)[k] += v
	}
}

// scalingFactor notes a factor. As in Ipopt, one that is not positive counts as none.
func (r *reader) scalingFactor(target, k int, factor float64) {
	if !(factor > 0) || !tape.Ordinary(factor) {
		return
	}
	switch {
	case target == onVariables:
		r.problem.Variables[k].Scale = 1 / factor
	case target == onRows:
		if r.hints.ConstraintFactors == nil {
			r.hints.ConstraintFactors = slices.Repeat([]float64{1}, r.header.Rows)
		}
		r.hints.ConstraintFactors[k] = factor
	case target == onObjectives && k == r.settings.Objective:
		r.hints.ObjectiveFactor = factor
	}
}

// scale multiplies the functions by their factors, and restates the bounds and
// the starting multipliers to match.
func (r *reader) scale(objective tape.Expr, rows []tape.Expr) (scaledObjective tape.Expr) {
	hints := &r.hints
	if r.settings.NegateObjective {
		hints.ObjectiveFactor = -hints.ObjectiveFactor
	}
	for i, factor := range hints.ConstraintFactors {
		c := &r.problem.Constraints[i]
		c.Limits = engine.Between(factor*c.Limits.Min(), factor*c.Limits.Max())
		rows[i] = r.builder.Linear(tape.Term{Coefficient: factor, Expr: rows[i]})
		if hints.Multipliers != nil {
			hints.Multipliers[i] /= factor
		}
	}
	if hints.ObjectiveFactor == 1 {
		return objective
	}
	for _, multipliers := range [][]float64{hints.Multipliers, hints.BoundMultipliers} {
		for k := range multipliers {
			multipliers[k] *= hints.ObjectiveFactor
		}
	}
	return r.builder.Linear(tape.Term{Coefficient: hints.ObjectiveFactor, Expr: objective})
}
