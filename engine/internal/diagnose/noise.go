package diagnose

import (
	"fmt"
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

const (
	// Scatter counts as noise from so many units of rounding: fewer after a failure, and
	// otherwise more than cancellation in a sound formula gives.
	noiseAfterFailure, noiseAfterSuccess = 1e4, 1e6
	// noiseOverPromise is the factor on function-precision from which the option is wrong.
	noiseOverPromise = 30
	// peakOverScatter makes a bound of a standard deviation.
	peakOverScatter = 3
	// coarsestPrecision is the most noise that is worth stating. With more, nearly any point
	// would pass for a solution.
	coarsestPrecision = 1e-5
	// roundingOfSum is the error of a constraint, in units of its terms' rounding.
	roundingOfSum = 100
	// restingIterations is how long a solve must have run for its precision to be the best it can do.
	restingIterations = 50
	// safetyFactor keeps a proposed tolerance clear of the precision that was just reached.
	safetyFactor = 10
)

// findNoise reports functions whose values are far less precise than
// function-precision says.
func (e *examiner) findNoise() bool {
	if !e.suspect() || !e.unsolved && !e.Evaluator.Differenced() {
		return false
	}
	excess := noiseAfterSuccess
	if e.unsolved {
		excess = noiseAfterFailure
	}
	noise := e.measureNoise()
	var rows []int
	worst := 0.0
	for row := nlp.ObjectiveRow; row < e.At.M; row++ {
		size := max(math.Abs(e.At.ValueOf(row)), e.Scaling.TermsOf(row))
		if relative := noise[row+1] / size; relative > excess*nlp.Epsilon && relative > noiseOverPromise*e.Options.FunctionPrecision && nlp.Finite(relative) {
			rows, worst = append(rows, row), max(worst, relative)
		}
	}
	if len(rows) == 0 {
		return false
	}
	precision := min(powerOfTenAbove(peakOverScatter*worst), 1)
	f := Finding{
		Kind: KindNoise, Involved: e.refsOf(rows...),
		Summary: fmt.Sprintf("The values of %s are noisy: they have about %.0f good digits, but function-precision implies %.0f.",
			e.listFunctions(rows), math.Abs(math.Log10(precision)), -math.Log10(e.Options.FunctionPrecision)),
		Evidence: LineEach(rows, func(row int) string {
			return fmt.Sprintf("At points close together, %s scatters by %.1g about a smooth curve.", e.At.FunctionName(row), noise[row+1])
		}),
		Advice: "Compute them more precisely.",
	}
	if precision > coarsestPrecision {
		return e.report(f)
	}
	f.Advice, f.Remedy = "Compute them more precisely, or tell the solver of the noise.", []Setting{setting("function-precision", precision)}
	if e.Evaluator.Differenced() && e.Options.Differentiation != nlp.Central {
		f.Remedy = append(f.Remedy, setting("differentiation", nlp.Central))
	}
	return e.report(f)
}

// measureNoise returns the scatter of the objective, then of each constraint. It
// samples a short line beside the point, clear of any kink that the solve may
// rest on, and a longer one for functions too coarse to change along that.
func (e *examiner) measureNoise() []float64 {
	const (
		samples = 9 // enough for differences of the sixth order
		// The spacings, in strides. The last is as long as the bounds are known to allow.
		finest, widening, passes = 1e-7, 100, 3
		notRound                 = 0.9 // so that values rounded to a few digits do not step evenly
	)
	check, noise := e.slopeCheck(), make([]float64, 1+e.At.M)
	nlp.Fill(noise, math.NaN())
	for pass, spacing := 0, finest; pass < passes && nlp.FirstUndefined(noise) >= 0; pass, spacing = pass+1, spacing*widening {
		var points [samples]nlp.Point
		x := make([]float64, e.At.N)
		for k := range points {
			for j := range x {
				step, _ := check.stride(j)
				x[j] = e.At.Project(j, e.At.X[j]+float64(k+2)*spacing*notRound*step*irregular(j))
			}
			points[k] = e.Evaluator.Probe(x)
		}
		for row := nlp.ObjectiveRow; row < e.At.M; row++ {
			var values [samples]float64
			for k := range points {
				values[k] = points[k].ValueOf(row)
			}
			if math.IsNaN(noise[row+1]) {
				noise[row+1] = scatter(values[:])
			}
		}
	}
	return noise
}

// scatter estimates the noise in evenly spaced values from their differences,
// which lose a smooth function's share with each order and keep the noise's
// (Moré and Wild, Estimating computational noise, 2011). It returns 0 if they show
// none beyond rounding, and NaN if most values are the same. It overwrites them.
func scatter(values []float64) float64 {
	if 2*len(slices.Compact(slices.Clone(values))) <= len(values) {
		return math.NaN()
	}
	rounding := roundingOfSum * nlp.Epsilon * dense.Norm(values)
	var levels []float64
	var turning []bool
	share := 1.0
	for order := 1; len(values) > 3; order++ {
		for k := range len(values) - 1 {
			values[k] = values[k+1] - values[k]
		}
		values = values[:len(values)-1]
		share *= float64(order) / float64(4*order-2)
		levels = append(levels, dense.Norm(values)*math.Sqrt(share/float64(len(values))))
		turning = append(turning, slices.Min(values) < 0 && slices.Max(values) > 0)
	}
	for k := range len(levels) - 2 {
		if turning[k] && levels[k] > rounding && slices.Max(levels[k:k+3]) <= 4*slices.Min(levels[k:k+3]) {
			return levels[k]
		}
	}
	return 0
}

// findTightTolerance reports a solve that came to rest as near a solution as
// rounding lets it, and was asked for more. It proposes nothing looser than the default,
// since that could pass a point far from the solution.
func (e *examiner) findTightTolerance() {
	ms := e.Measures
	if !e.unsolved || e.Outcome.Status == nlp.IterationLimit && e.Iteration < restingIterations {
		return
	}
	f := Finding{Kind: KindNoise, Advice: "Ask for no more than rounding allows. The point is as good as it can be made."}
	reached := e.Options.Tolerance * max(ms.Stationarity.Ratio(), min(ms.Complementarity.Ratio(), ms.Correction.Ratio()))
	if terms := dense.Norm(e.Scaling.Terms); !ms.Violation.Met() {
		if !e.violationIsRounding() {
			return
		}
		worst := e.At.MostViolated()
		f.Summary = fmt.Sprintf("The violation-bound of %.2g is below the rounding of %s.", e.Options.ViolationBound, e.At.FunctionName(worst))
		f.Involved, f.Advice = e.refsOf(worst), "Divide it by the size of its terms, or choose larger units."
		if bound := powerOfTenAbove(safetyFactor * max(ms.Violation.Value, nlp.Epsilon*terms)); bound <= nlp.Defaults.Derived().ViolationBound {
			f.Advice, f.Remedy = "Ask for no more than rounding allows.", []Setting{setting("violation-bound", bound)}
		}
		f.Evidence = []string{fmt.Sprintf("Its terms are of size %.2g, and the violation stays at %.2g.", e.Scaling.Terms[worst], ms.Violation.Value)}
	} else {
		if e.Feasibility || reached <= e.Options.Tolerance || safetyFactor*reached > nlp.Defaults.Tolerance {
			return
		}
		f.Summary = fmt.Sprintf("The tolerance of %.2g is below what rounding lets this problem reach.", e.Options.Tolerance)
		f.Remedy = []Setting{setting("tolerance", powerOfTenAbove(safetyFactor*reached))}
		f.Evidence = append(e.unmetConditions(), fmt.Sprintf("Progress ended at a precision of about %.1g.", reached))
	}
	e.report(f)
}

// violationIsRounding reports whether every constraint holds, but for the last
// digits of its terms.
func (e *examiner) violationIsRounding() bool {
	for i, c := range e.At.C {
		if e.At.Violation(i, c) > roundingOfSum*e.Options.FunctionPrecision*e.Scaling.Terms[i]+e.Options.ViolationBound {
			return false
		}
	}
	return true
}
