package diagnose

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

const (
	// bindingDistance is the scaled distance within which a solve holds what binds.
	bindingDistance = 1e-7
	// What is left of a gradient after its projection on others counts as nothing below
	// this share of it: the first for exact gradients at a solution, which have only
	// rounding, and the second for differences, or at a point that is merely near one.
	exactRemainder, roughRemainder = 1e-9, 1e-6
	// leastTerm is the share of a gradient below which a term of its combination is not named.
	leastTerm = 1e-5
	// mostDenseWork is the number of multiplications that the dense factorisation may take:
	// about a tenth of a second's worth.
	mostDenseWork = 3e8
)

// dependence says that a constraint's gradient is a combination of those of other
// constraints and bounds.
type dependence struct {
	row     int
	others  []int     // constraints
	factors []float64 // of the others' gradients; nil if they are too many to find
	bounds  []nlp.Ref
}

// findDependence names binding constraints and bounds whose gradients are dependent.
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
		bounds = append(bounds, d.bounds...)
	}
	slices.SortFunc(bounds, func(a, b nlp.Ref) int { return a.K - b.K })
	f := Finding{Kind: KindDependent, Involved: append(e.refsOf(distinct(rows)...), slices.Compact(bounds)...), Evidence: LineEach(found, e.describeDependence)}
	f.Summary = "The gradients of " + e.At.ListRefs(f.Involved) + " are linearly dependent."
	f.Advice = "Remove " + e.At.ListRefs(e.refsOf(spare...)) + " if the others imply " + inflect(len(spare), "it", "them") +
		". Dependent constraints make the steps slower, and their multipliers are not unique."
	if len(f.Involved) == 1 {
		f.Summary = "The gradient of " + e.At.ListRefs(f.Involved) + " vanishes at this point, which leaves its multiplier without meaning."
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

func (e *examiner) binds(k int) bool {
	_, distance := e.Scaling.NearerSide(e.At, k)
	return e.At.IsEquality(k) || math.Abs(distance) <= bindingDistance
}

// dependences returns the binding constraints whose gradients are combinations of those
// before them, equalities first.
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
	rows := slices.Concat(equalities, inequalities)
	if denseWork(e.At.N, len(rows)) <= mostDenseWork {
		if allHeld && !e.stuck() {
			return nil // the subproblem has shown them to be independent
		}
		return e.orthogonalise(rows)
	}
	for _, part := range e.dependentParts(rows) {
		if found = append(found, e.orthogonalise(part)...); len(found) >= mostProbed {
			break
		}
	}
	return found
}

func denseWork(variables, rows int) float64 {
	return float64(variables) * float64(rows) * float64(min(variables, rows))
}

// orthogonalise takes the rows' scaled gradients one after another, and returns those of
// which nothing remains. If that would take too long, it takes the rows on trust.
func (e *examiner) orthogonalise(rows []int) (found []dependence) {
	place := map[int]int{} // of each variable that is free to move
	for _, i := range rows {
		for _, j := range e.At.VariablesOf(i) {
			if _, seen := place[j]; !seen && !e.pinned(j) {
				place[j] = len(place)
			}
		}
	}
	dim := len(place)
	if last := len(rows) - 1; denseWork(dim, len(rows)) > mostDenseWork {
		return []dependence{{row: rows[last], others: rows[:last]}}
	}
	negligible := max(exactRemainder, safetyFactor*e.Options.GradientPrecision)
	if e.Evaluator.Differenced() || e.stuck() {
		negligible = max(negligible, roughRemainder)
	}
	var basis []int
	qr := dense.NewQR(dim, min(dim, len(rows)))
	qr.Reset(dim, 0)
	y, t := make([]float64, dim), make([]float64, dim)
	for _, i := range rows {
		clear(y)
		columns, values := e.At.Row(i)
		for entry, j := range columns {
			if k, free := place[j]; free {
				y[k] = values[entry] * e.Scaling.Unit(j)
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

// pinned reports whether variable j's bound is among those examined.
func (e *examiner) pinned(j int) bool { return e.At.IsEquality(j) || e.stuck() && e.binds(j) }

// combination keeps the terms that matter, and the bounds that make up the rest.
func (e *examiner) combination(row int, basis []int, factors []float64) dependence {
	d, rest := dependence{row: row}, map[int]float64{}
	add := func(i int, factor float64) {
		columns, values := e.At.Row(i)
		for entry, j := range columns {
			rest[j] += factor * values[entry]
		}
	}
	least := leastTerm * e.Scaling.RowNorm[row]
	add(row, 1)
	for k, i := range basis {
		if math.Abs(factors[k])*e.Scaling.RowNorm[i] > least {
			d.others, d.factors = append(d.others, i), append(d.factors, factors[k])
			add(i, -factors[k])
		}
	}
	for _, j := range slices.Sorted(maps.Keys(rest)) {
		if e.pinned(j) && math.Abs(rest[j])*e.Scaling.Unit(j) > least {
			d.bounds = append(d.bounds, e.At.Ref(j, nlp.Inactive))
		}
	}
	return d
}

func (e *examiner) describeDependence(d dependence) string {
	const mostTerms = 4 // of a sum that is written out
	name := e.At.ConstraintName(d.row)
	switch {
	case len(d.others)+len(d.bounds) == 0:
		return "The gradient of " + name + " is zero here."
	case len(d.bounds) > 0 || len(d.others) > mostTerms || d.factors == nil:
		return "The gradient of " + name + " is a combination of those of " + e.At.ListRefs(append(e.refsOf(d.others...), d.bounds...)) + "."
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

// findTouching names constraints and bounds whose multipliers dwarf the objective's gradient.
// Their gradients must then nearly cancel, as they do at the tip of a cusp.
func (e *examiner) findTouching() bool {
	const (
		dwarfs     = 1e3  // times the objective's gradient, which regular multipliers are of the size of
		negligible = 1e-3 // of the objective's size: beside a vanishing gradient any multiplier is large
		noticeable = 0.01 // of the largest
	)
	// Multipliers say little before the solve has come to rest.
	if e.Outcome.Status == nlp.Running || e.Outcome.Status == nlp.IterationLimit || e.Feasibility || e.Scaling.GradientNorm == 0 {
		return false
	}
	forces := make([]float64, e.At.N+e.At.M)
	for k, multiplier := range e.At.Multipliers {
		if forces[k] = math.Abs(multiplier) * e.Scaling.Unit(k); k >= e.At.N {
			forces[k] = math.Abs(multiplier) * e.Scaling.RowNorm[k-e.At.N]
		}
	}
	largest := slices.Max(forces)
	refs := slices.DeleteFunc(e.Conflict(), func(ref nlp.Ref) bool { return forces[ref.K] < noticeable*largest })
	// A long chain of constraints passes large forces along without any fault.
	if largest < dwarfs*max(1, float64(len(refs))/2)*e.Scaling.GradientNorm || largest < negligible*e.Scaling.ObjectiveSize(e.At.F) || len(refs) < 2 {
		return false
	}
	return e.report(Finding{
		Kind: KindDependent, Involved: refs,
		Summary: "The gradients of " + e.At.ListRefs(refs) + " are nearly dependent: their boundaries are tangent.",
		Evidence: append(LineEach(refs, func(ref nlp.Ref) string {
			return fmt.Sprintf("The multiplier of %s is %.3g.", e.At.Label(ref), e.At.Signed(e.At.Multipliers[ref.K]))
		}), fmt.Sprintf("Their terms in ∇L are %.2g times as large as the objective's gradient.", largest/e.Scaling.GradientNorm)),
		Advice: "Restate them, or relax one a little. As they stand, a tiny violation changes the answer visibly, and the multipliers mean little.",
	})
}
