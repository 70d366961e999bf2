// Package certificate tests whether a point is a local minimum, in a way that depends on
// neither the units nor the origins of the problem. One Newton step along the working set
// must be negligible, and a search in any direction without upward curvature must find
// nothing lower. In the feasibility phase, the function tested is the violation.
package certificate

import (
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/kkt"
	"github.com/minconnlp/minconnlp-tui/engine/internal/linesearch"
	"github.com/minconnlp/minconnlp-tui/engine/internal/newton"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// Request is a point to be tested.
type Request struct {
	kkt.Candidate
	Merit    linesearch.Merit
	Search   *linesearch.Search // its Point is overwritten
	Standard kkt.Standard

	Stationary bool // criterion 10 or 11 holds, or the violation's gradient vanishes
	// Exact says that the candidate's direction came from the true Hessian, and Negligible
	// that it meets the strict standard.
	Exact, Negligible bool
	// NoEscape leaves out the searches from saddles and plateaus.
	NoEscape bool
}

// Verdict says what a point was found to be.
type Verdict int8

// The verdicts. From Slope on, the search holds a lower point.
const (
	Unknown    Verdict = iota // the test could not be made
	Minimum                   // by Newton's step
	Vertex                    // a minimum that the working set fixes alone
	Unfinished                // Newton's step is not negligible
	Slope                     // likewise, and the point is along it
	Saddle                    // along negative curvature
	Plateau                   // along no curvature, or beyond an inflection
)

// Passed reports whether the point is a minimum.
func (v Verdict) Passed() bool { return v == Minimum || v == Vertex }

// Finding is the answer to a request.
type Finding struct {
	Verdict   Verdict
	Remainder kkt.Remainder
	Near      bool // the point meets the relaxed standard
	Partial   bool // without second derivatives, only some directions were tested
}

// Examine tests a point.
func Examine(r *Request) Finding {
	if r.Negligible && atVertex(r) {
		return Finding{Verdict: Vertex}
	}
	model, duals := modelOf(r)
	first, step := examineStep(r, model, duals, forgiven(r))
	if first.Verdict != Minimum || step.Convex && !step.Degenerate() {
		return first
	}
	// An inequality without a multiplier may be left, but only one way. That may have
	// blocked the way down, so a second look holds all that bind. It holds too much for
	// its step to be believed unseen.
	if all := binding(r, step.Held()); !slices.Equal(all, step.Held()) {
		if second, _ := examineStep(r, model, duals, all); second.Verdict >= Slope {
			return second
		}
	}
	return first
}

// atVertex reports whether n independent constraints bind, with multipliers clearly of the
// right sign. Curvature then has no say. Only the dense QP keeps its working set independent.
func atVertex(r *Request) bool {
	const clearShare = 1e3 // over ‖∇L‖, which bounds a multiplier's error
	if r.Feasibility || len(r.Direction.Slacks) > 0 || r.Options.LinearAlgebra == nlp.Sparse {
		return false
	}
	least, held := clearShare*max(r.ScaledStationarity(), r.Evaluator.GradientError()*r.Scaling.GradientNorm), 0
	for k, side := range r.Direction.Active {
		if side != nlp.Inactive && (r.At.IsEquality(k) || float64(side)*r.At.Multipliers[k]*r.Scaling.Unit(k) > least) {
			held++
		}
	}
	return held == r.At.N
}

// forgiven returns the inequalities whose multipliers have the wrong sign within a
// multiplier-error that the user has raised, or nil. The default forgives only rounding.
func forgiven(r *Request) nlp.WorkingSet {
	if r.Feasibility || r.Options.MultiplierError <= nlp.Defaults.MultiplierError {
		return nil
	}
	kept := slices.Clone(r.At.WorkingSet)
	for k, multiplier := range r.At.Multipliers {
		if math.Abs(multiplier) > r.Options.MultiplierError {
			kept[k] = nlp.Inactive
		}
	}
	return kept
}

// binding returns the working set with every inequality that has no room left.
func binding(r *Request, held nlp.WorkingSet) nlp.WorkingSet {
	all := slices.Clone(held)
	for k := range all {
		if side, distance := r.Scaling.NearerSide(r.At, k); all[k] == nlp.Inactive && distance <= r.Options.Tolerance {
			all[k] = side
		}
	}
	return all
}

func (r *Request) measure(s *newton.Step, standard kkt.Standard) kkt.Remainder {
	if r.Feasibility {
		return r.ViolationRemainder(s.D, s.Gain, r.Merit.Value(&r.At.Point), standard)
	}
	standard.Noise = max(standard.Noise, s.Rounding)
	return r.Remainder(s.D, s.Gain, s.Held(), standard)
}

// examineStep judges the Newton step that keeps the given inequalities, which may be nil.
func examineStep(r *Request, model *newton.Model, duals nlp.Duals, kept nlp.WorkingSet) (Finding, *newton.Step) {
	const margin, drift = 10, 1e-13 // of the gain allowed, for an escape; of the objective, for each unit of its length
	step, err := newton.Solve(model, duals, kept, func(s *newton.Step) bool { return r.measure(s, r.Standard).Ratio() <= 1 })
	if err != nil {
		return Finding{}, nil
	}
	found := Finding{Verdict: Minimum}
	if !r.Evaluator.HasHessian() {
		found.Partial = !step.Refine(valuesOf(r, model.At, r.measure(step, r.Standard).Gain.Limit), r.Direction.Step, directions(r))
	}
	found.Remainder = r.measure(step, r.Standard)
	least := max(r.Merit.Noise(r.At, r.Options.FunctionPrecision), found.Remainder.Gain.Limit)
	if r.Feasibility {
		least = max(r.Merit.Noise(r.At, r.Options.FunctionPrecision), r.Standard.Lost*found.Remainder.Size)
	}
	escape := linesearch.Escape{At: r.At, Merit: r.Merit, Surface: step, Margin: margin * least, Drift: drift * found.Remainder.Size}
	finished := r.negligible(step, found.Remainder)
	if finished || !step.Convex {
		found.Verdict = searchAround(r, step, &escape)
	}
	if found.Verdict == Minimum && !finished {
		escape.Direction, escape.Margin = step.D, least
		found.Verdict = searchAlong(r, step, &escape, found.Remainder)
		found.Near = !r.Feasibility && r.measure(step, kkt.Relaxed(r.Options)).Ratio() <= 1
	}
	if r.Evaluator.Stopped() {
		return Finding{}, nil
	}
	return found, step
}

func (r *Request) negligible(step *newton.Step, left kkt.Remainder) bool {
	const steep = 0.01 // of the objective: the gain of a move by the variables' sizes
	slope, objective := step.Unexplained, left.Size
	if !r.Evaluator.HasHessian() && !r.Stationary {
		slope = r.ScaledStationarity()
	}
	if r.At.M > 0 {
		objective += r.Scaling.GradientNorm
	}
	switch {
	case !r.Options.Certifies():
		return true
	case !r.Feasibility && !r.Stationary && !r.Evaluator.HasHessian() && r.Scaling.Range() == 0:
		return false // all differences may be lost beside the objective
	case !r.Feasibility && slope > steep*objective:
		return false // rounding hides the curvature along it, and so its gain
	case step.Degenerate() && r.Exact && r.Negligible:
		return true // the QP copes with any working set, so its step stands in
	}
	return step.Settled && left.Ratio() <= 1
}

// searchAround looks where the model cannot be trusted to see a fall.
func searchAround(r *Request, step *newton.Step, escape *linesearch.Escape) Verdict {
	const (
		firstLength = 0.618 // not round, since round lengths often lead to equal values
		beyond      = 8     // steps: past the inflection of a cubic
		rise        = 100   // margins, as the model predicts it there
	)
	if linear := r.OnlyLinearMultipliers() && (r.Feasibility || r.At.LinearObjective); linear && r.Evaluator.HasHessian() || r.NoEscape {
		return Minimum
	}
	if escape.Direction = step.D; step.Gain > 0 && r.Search.Lower(escape, beyond+math.Sqrt(rise*escape.Margin/step.Gain)) {
		return Plateau
	}
	for attempt := 1; ; attempt++ {
		if escape.Direction = step.Unconvex(attempt); escape.Direction == nil {
			break
		}
		if r.Search.Escape(escape, firstLength) || r.Search.Escape(escape, -firstLength) {
			if step.Convex {
				return Plateau
			}
			return Saddle
		}
	}
	return Minimum
}

// searchAlong tries a step that is not negligible, unless the next subproblem can be left
// to take it. One from differences is not believed against a vanishing gradient.
func searchAlong(r *Request, step *newton.Step, escape *linesearch.Escape, left kkt.Remainder) Verdict {
	const differenceError = 3 // times the gain allowed
	differenced := !r.Evaluator.HasHessian()
	needed := r.Feasibility || differenced || r.Exact || step.Room*r.Scaling.Norm(step.D) > 1
	switch {
	case needed && step.Room > 0 && r.Search.Escape(escape, step.Room):
		return Slope
	case differenced && r.Stationary && (r.Feasibility || left.Gain.Ratio() <= differenceError || step.Degenerate() && r.Negligible):
		return Minimum
	}
	return Unfinished
}
