package diagnose

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// dependence says that a constraint's gradient is a combination of other limits'.
type dependence struct {
	row     int
	others  []int     // constraints
	factors []float64 // of the others' gradients
	bounds  []nlp.Ref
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
	var bounds []nlp.Ref
	for _, d := range found {
		spare, rows = append(spare, d.row), append(append(rows, d.row), d.others...)
		for _, ref := range d.bounds {
			if !slices.Contains(bounds, ref) {
				bounds = append(bounds, ref)
			}
		}
	}
	slices.Sort(rows)
	f := Finding{Kind: KindDependent, Involved: append(e.refsOf(slices.Compact(rows)...), bounds...), Evidence: LineEach(found, e.describeDependence)}
	f.Summary = "The gradients of " + e.listConstraints(f.Involved) + " are linearly dependent."
	f.Advice = "Remove " + e.listConstraints(e.refsOf(spare...)) + " if the others imply " + inflect(len(spare), "it", "them") +
		". Dependent constraints make the steps slower, and their multipliers are not unique."
	if len(f.Involved) == 1 {
		f.Summary = "The gradient of " + e.listConstraints(f.Involved) + " vanishes at this point, which leaves its multiplier without meaning."
		f.Advice = "Restate it so that it has a slope where it binds: g = 0 in place of g² = 0, for example."
	}
	e.report(f)
}

// stuck reports whether the solve came to rest short of optimal. On the way there,
// crowded corners come and go.
func (e *examiner) stuck() bool { return e.unsolved && e.Outcome.Status != nlp.IterationLimit }

// harmless reports whether a dependence is of a kind that sound models have: a
// corner at which more inequalities meet than are needed, or a constraint on
// fixed variables alone. An inequality that is stated twice is not.
func (e *examiner) harmless(d dependence) bool {
	if e.At.IsEquality(e.At.N + d.row) {
		return len(d.others) == 0 && len(d.bounds) > 0
	}
	if len(d.others) != 1 || len(d.bounds) > 0 {
		return true
	}
	side, _ := e.Scaling.NearerSide(e.At, e.At.N+d.row)
	otherSide, _ := e.Scaling.NearerSide(e.At, e.At.N+d.others[0])
	bothLinear := e.At.IsLinear(d.row) && e.At.IsLinear(d.others[0])
	return float64(side*otherSide)*d.factors[0] <= 0 && !bothLinear
}

func (e *examiner) binds(limit int) bool {
	_, distance := e.Scaling.NearerSide(e.At, limit)
	return e.At.IsEquality(limit) || math.Abs(distance) <= 1e-7
}

// dependences orthogonalises the binding constraints' scaled gradients one after
// another, equalities first, and returns those of which nothing remains.
func (e *examiner) dependences() (found []dependence) {
	var equalities, inequalities []int
	allHeld := e.Direction.Failure == "" && len(e.Direction.Slacks) == 0 && !e.Evaluator.Differenced()
	for i := range e.At.M {
		switch {
		case !e.binds(e.At.N + i):
			continue
		case e.At.IsEquality(e.At.N + i):
			equalities = append(equalities, i)
		default:
			inequalities = append(inequalities, i)
		}
		allHeld = allHeld && e.Direction.Active[e.At.N+i] != nlp.Inactive
	}
	if allHeld && !e.stuck() {
		return nil // the subproblem has shown them to be independent
	}
	negligible := max(1e-9, 10*e.Options.GradientPrecision)
	if e.Evaluator.Differenced() || e.stuck() {
		negligible = max(negligible, 1e-6)
	}
	var basis []int
	qr := dense.NewQR(e.At.N, min(e.At.N, len(equalities)+len(inequalities)))
	qr.Reset(e.At.N, 0)
	y, t := make([]float64, e.At.N), make([]float64, e.At.N)
	for _, i := range append(equalities, inequalities...) {
		clear(y)
		e.At.AddRow(y, i, 1)
		for j := range y {
			if y[j] *= e.Scaling.Unit(j); e.pinned(j) {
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
func (e *examiner) pinned(j int) bool { return e.At.IsEquality(j) || e.stuck() && e.binds(j) }

// combination keeps the terms that matter, and the bounds that make up the rest.
func (e *examiner) combination(row int, basis []int, factors []float64) dependence {
	d, rest := dependence{row: row}, make([]float64, e.At.N)
	least := 1e-5 * e.Scaling.RowNorm[row]
	e.At.AddRow(rest, row, 1)
	for k, i := range basis {
		if math.Abs(factors[k])*e.Scaling.RowNorm[i] > least {
			d.others, d.factors = append(d.others, i), append(d.factors, factors[k])
			e.At.AddRow(rest, i, -factors[k])
		}
	}
	for j, g := range rest {
		if e.pinned(j) && math.Abs(g)*e.Scaling.Unit(j) > least {
			d.bounds = append(d.bounds, e.At.Ref(j, nlp.Inactive))
		}
	}
	return d
}

func (e *examiner) describeDependence(d dependence) string {
	name := e.At.ConstraintName(d.row)
	switch {
	case len(d.others)+len(d.bounds) == 0:
		return "The gradient of " + name + " is zero here."
	case len(d.bounds) > 0 || len(d.others) > 4:
		return "The gradient of " + name + " is a combination of those of " + e.listConstraints(append(e.refsOf(d.others...), d.bounds...)) + "."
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
		sum.WriteString("∇" + e.At.ConstraintName(i))
	}
	return "∇" + name + " = " + sum.String() + " at this point."
}

// findTouching names limits whose multipliers dwarf the objective's gradient.
// Their gradients must then nearly cancel, as they do at the tip of a cusp.
func (e *examiner) findTouching() bool {
	const dwarfs = 1e3
	// Multipliers say little before the solve has come to rest.
	if e.Outcome.Status == nlp.Running || e.Outcome.Status == nlp.IterationLimit || e.Feasibility || e.Scaling.GradientNorm == 0 {
		return false
	}
	forces := make([]float64, e.At.N+e.At.M)
	for limit, multiplier := range e.At.Multipliers {
		if forces[limit] = math.Abs(multiplier) * e.Scaling.Unit(limit); limit >= e.At.N {
			forces[limit] = math.Abs(multiplier) * e.Scaling.RowNorm[limit-e.At.N]
		}
	}
	largest := slices.Max(forces)
	refs := slices.DeleteFunc(e.Conflict(), func(ref nlp.Ref) bool { return forces[ref.K] < 0.01*largest })
	// A long chain of constraints passes large forces along without any fault.
	if largest < dwarfs*max(1, float64(len(refs))/2)*e.Scaling.GradientNorm || largest < 1e-3*e.Scaling.ObjectiveSize(e.At.F) || len(refs) < 2 {
		return false
	}
	return e.report(Finding{
		Kind: KindDependent, Involved: refs,
		Summary: "The gradients of " + e.listConstraints(refs) + " are nearly dependent: these limits touch rather than cross.",
		Evidence: append(LineEach(refs, func(ref nlp.Ref) string {
			return fmt.Sprintf("The multiplier of %s is %.3g.", e.At.Label(ref), e.At.Signed(e.At.Multipliers[ref.K]))
		}), fmt.Sprintf("They pull against each other %.2g times as hard as the objective pulls.", largest/e.Scaling.GradientNorm)),
		Advice: "Restate them, or relax one a little. As they stand, a tiny violation changes the answer visibly, and the multipliers mean little.",
	})
}
