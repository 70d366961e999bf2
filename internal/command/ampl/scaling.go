package ampl

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/modelinfo"
	"github.com/minconnlp/minconnlp-tui/problems"
)

// mentionsScalingFactors keeps a setting that would do nothing out of the session log.
func mentionsScalingFactors(source problems.Source) bool {
	return bytes.Contains(source.Data, []byte("scaling_factor"))
}

func scalingNotes(problem *problems.Problem) []string {
	if hints := modelinfo.Of(problem.Problem).Hints; hints.ConstraintFactors == nil && math.Abs(hints.ObjectiveFactor) == 1 {
		return nil
	}
	return []string{"The functions are multiplied by their scaling_factor. Violations and diagnoses are in those units; the answer is in the model's."}
}

// inModelsUnits returns the result with the objective, the violation and the
// multipliers of the model as it was written. A solution must be one there too.
func (r *request) inModelsUnits(result engine.Result, problem *problems.Problem) engine.Result {
	if result.X == nil { // every start panicked
		return result
	}
	if worst, excess := worstUnscaled(result, problem, r.violationTolerance); result.Status.Solved() && excess > 1 {
		result.Status = engine.StatusFailed
		result.Message = fmt.Sprintf("The scaled model was solved, but in its own units %s is violated by %.2g, above constr_viol_tol. "+
			"Raise that, or the constraint's scaling_factor.", problem.Constraints[worst].Name, excess*r.violationTolerance)
	}
	hints := modelinfo.Of(problem.Problem).Hints
	result.Objective /= hints.ObjectiveFactor
	result.Multipliers, result.BoundMultipliers = slices.Clone(result.Multipliers), slices.Clone(result.BoundMultipliers)
	for _, multipliers := range [][]float64{result.Multipliers, result.BoundMultipliers} {
		for k := range multipliers {
			multipliers[k] /= hints.ObjectiveFactor
		}
	}
	if hints.ConstraintFactors != nil {
		result.Violation = 0
	}
	for i, factor := range hints.ConstraintFactors {
		result.Multipliers[i] *= factor
		result.Violation += violation(problem.Constraints[i].Limits, result.Values[i]) / factor
	}
	return result
}

// worstUnscaled returns the constraint with a factor below 1 that is most violated
// in the model's units, and its violation as a multiple of tolerance.
func worstUnscaled(result engine.Result, problem *problems.Problem, tolerance float64) (worst int, excess float64) {
	for i, factor := range modelinfo.Of(problem.Problem).Hints.ConstraintFactors {
		if v := violation(problem.Constraints[i].Limits, result.Values[i]) / factor / tolerance; factor < 1 && v > excess {
			worst, excess = i, v
		}
	}
	return worst, excess
}

func violation(limits engine.Limits, value float64) float64 {
	return max(0, limits.Min()-value, value-limits.Max())
}
