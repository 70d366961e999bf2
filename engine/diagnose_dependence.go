package engine

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/qp"
)

// dependence says that a constraint's gradient is a combination of other limits'.
type dependence struct {
	row     int
	others  []int     // constraints
	factors []float64 // of the others' gradients
	bounds  []Ref
}

// findDependence names binding limits whose gradients are dependent.
func (e *examiner) findDependence() {
	if e.findTouching() {
		return
	}
	found := e.dependences()
	if !e.stuck() {
		found = slices.DeleteFunc(found, e.harmless)
	}
	if len(found) == 0 {
		return
	}
	var spare, rows []int
	var bounds []Ref
	for _, d := range found {
		spare, rows = append(spare, d.row), append(append(rows, d.row), d.others...)
		for _, ref := range d.bounds {
			if !slices.Contains(bounds, ref) {
				bounds = append(bounds, ref)
			}
		}
	}
	slices.Sort(rows)
	f := Finding{Kind: FindingDependent, Limits: append(e.refsOf(slices.Compact(rows)...), bounds...), Evidence: lineEach(found, e.describeDependence)}
	f.Summary = "The gradients of " + e.listLimits(f.Limits) + " are linearly dependent."
	f.Advice = "Remove " + e.listLimits(e.refsOf(spare...)) + " if the others imply " + inflect(len(spare), "it", "them") +
		". Dependent constraints make the steps slower, and their multipliers are not unique."
	if len(f.Limits) == 1 {
		f.Summary = "The gradient of " + e.listLimits(f.Limits) + " vanishes at this point, which leaves its multiplier without meaning."
		f.Advice = "Restate it so that it has a slope where it binds: g = 0 in place of g² = 0, for example."
	}
	e.report(f)
}

// stuck reports whether the solve came to rest short of optimal. On the way there,
// crowded corners come and go.
func (e *examiner) stuck() bool { return e.troubled && e.status != StatusIterationLimit }

// harmless reports whether a dependence is of a kind that sound models have: a
// corner at which more inequalities meet than are needed, or a constraint on
// fixed variables alone. An inequality that is stated twice is not.
func (e *examiner) harmless(d dependence) bool {
	if e.isEquality(e.n + d.row) {
		return len(d.others) == 0 && len(d.bounds) > 0
	}
	if len(d.others) != 1 || len(d.bounds) > 0 {
		return true
	}
	side, _ := e.nearSide(e.n + d.row)
	otherSide, _ := e.nearSide(e.n + d.others[0])
	bothLinear := e.linear(d.row) && e.linear(d.others[0])
	return float64(side*otherSide)*d.factors[0] <= 0 && !bothLinear
}

func (e *examiner) binds(limit int) bool {
	_, distance := e.nearSide(limit)
	return e.isEquality(limit) || math.Abs(distance) <= 1e-7
}

// dependences orthogonalises the binding constraints' scaled gradients one after
// another, equalities first, and returns those of which nothing remains.
func (e *examiner) dependences() (found []dependence) {
	var equalities, inequalities []int
	allHeld := e.st.QP.Factored && len(e.st.QP.Slacks) == 0 && !e.differenced()
	for i := range e.m {
		switch {
		case !e.binds(e.n + i):
			continue
		case e.isEquality(e.n + i):
			equalities = append(equalities, i)
		default:
			inequalities = append(inequalities, i)
		}
		allHeld = allHeld && e.st.QP.Side[e.n+i] != qp.Loose
	}
	if allHeld && !e.stuck() {
		return nil // the subproblem has shown them to be independent
	}
	negligible := max(1e-9, 10*e.opt.gradientPrecision)
	if e.differenced() || e.stuck() {
		negligible = max(negligible, 1e-6)
	}
	var basis []int
	qr := dense.NewQR(e.n, min(e.n, len(equalities)+len(inequalities)))
	qr.Reset(e.n, 0)
	y, t := make([]float64, e.n), make([]float64, e.n)
	for _, i := range append(equalities, inequalities...) {
		clear(y)
		e.work.sub.Rows.AddTo(y, i, 1)
		for j := range y {
			if y[j] *= e.unit(j); e.pinned(j) {
				y[j] = 0
			}
		}
		whole, t := dense.Norm(y), t[:qr.Count]
		if remainder := qr.Project(y, t); remainder > negligible*whole {
			qr.Append(y, t, remainder)
			basis = append(basis, i)
			continue
		}
		qr.Solve(t)
		found = append(found, e.combination(i, basis, t))
	}
	return found
}

// pinned reports whether variable j's bound is among the limits examined.
func (e *examiner) pinned(j int) bool { return e.isEquality(j) || e.stuck() && e.binds(j) }

// combination keeps the terms that matter, and the bounds that make up the rest.
func (e *examiner) combination(row int, basis []int, factors []float64) dependence {
	d, rest := dependence{row: row}, make([]float64, e.n)
	least := 1e-5 * e.st.Scales.Norm[row]
	e.work.sub.Rows.AddTo(rest, row, 1)
	for k, i := range basis {
		if math.Abs(factors[k])*e.st.Scales.Norm[i] > least {
			d.others, d.factors = append(d.others, i), append(d.factors, factors[k])
			e.work.sub.Rows.AddTo(rest, i, -factors[k])
		}
	}
	for j, g := range rest {
		if e.pinned(j) && math.Abs(g)*e.unit(j) > least {
			d.bounds = append(d.bounds, e.ref(j, qp.Loose))
		}
	}
	return d
}

func (e *examiner) describeDependence(d dependence) string {
	name := e.problem.constraintName(d.row)
	switch {
	case len(d.others)+len(d.bounds) == 0:
		return "The gradient of " + name + " is zero here."
	case len(d.bounds) > 0 || len(d.others) > 4:
		return "The gradient of " + name + " is a combination of those of " + e.listLimits(append(e.refsOf(d.others...), d.bounds...)) + "."
	}
	var sum strings.Builder
	for k, i := range d.others {
		switch {
		case d.factors[k] < 0:
			sum.WriteString(inflect(k+1, "−", " − "))
		case k > 0:
			sum.WriteString(" + ")
		}
		if factor := fmt.Sprintf("%.4g", math.Abs(d.factors[k])); factor != "1" {
			sum.WriteString(factor + "·")
		}
		sum.WriteString("∇" + e.problem.constraintName(i))
	}
	return "∇" + name + " = " + sum.String() + " at this point."
}

// findTouching names limits whose multipliers dwarf the objective's gradient.
// Their gradients must then nearly cancel, as they do at the tip of a cusp.
func (e *examiner) findTouching() bool {
	const dwarfs = 1e3
	st := &e.st
	// Multipliers say little before the solve has come to rest.
	if e.status == "" || e.status == StatusIterationLimit || st.Phase.Feasibility || st.Scales.Slope == 0 {
		return false
	}
	forces := make([]float64, e.n+e.m)
	for limit, multiplier := range st.Multipliers {
		if forces[limit] = math.Abs(multiplier) * e.unit(limit); limit >= e.n {
			forces[limit] = math.Abs(multiplier) * st.Scales.Norm[limit-e.n]
		}
	}
	largest := slices.Max(forces)
	refs := slices.DeleteFunc(e.pulling(), func(ref Ref) bool { return forces[e.limitOf(ref)] < 0.01*largest })
	// A long chain of constraints passes large forces along without any fault.
	if largest < dwarfs*max(1, float64(len(refs))/2)*st.Scales.Slope || largest < 1e-3*e.objectiveSize() || len(refs) < 2 {
		return false
	}
	return e.report(Finding{
		Kind: FindingDependent, Limits: refs,
		Summary: "The gradients of " + e.listLimits(refs) + " are nearly dependent: these limits touch rather than cross.",
		Evidence: append(lineEach(refs, func(ref Ref) string {
			return fmt.Sprintf("The multiplier of %s is %.3g.", e.outline.Label(ref), e.signed(st.Multipliers[e.limitOf(ref)]))
		}), fmt.Sprintf("They pull against each other %.2g times as hard as the objective pulls.", largest/st.Scales.Slope)),
		Advice: "Restate them, or relax one a little. As they stand, a tiny violation changes the answer visibly, and the multipliers mean little.",
	})
}

func (e *examiner) limitOf(ref Ref) int {
	if ref.Bound {
		return ref.Index
	}
	return e.n + ref.Index
}
