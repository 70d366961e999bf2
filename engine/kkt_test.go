package engine_test

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// kktErrors says how far a point and its multipliers are from the Kuhn-Tucker
// conditions. It is worked out from the problem's own functions alone.
type kktErrors struct {
	outside      float64 // the most by which a variable leaves its bounds
	violation    float64 // summed over the constraints
	wrongSign    float64 // the largest multiplier that points at a limit that is not there
	slope        float64 // 1 + ‖∇f‖
	stationarity float64 // ‖∇L‖ over the slope
	gap          float64 // the largest product of a multiplier and the distance to its limit
}

// kktErrorsOf needs a problem of plain functions with gradients.
func kktErrorsOf(p engine.Problem, r engine.Result) (e kktErrors) {
	sense := 1.0
	if p.Maximize {
		sense = -1
	}
	judge := func(limits engine.Limits, value, multiplier float64) (violation float64) {
		distance := value - limits.Min()
		if sense*multiplier < 0 {
			distance = limits.Max() - value
		}
		if math.IsInf(distance, 0) {
			e.wrongSign = max(e.wrongSign, math.Abs(multiplier))
		} else {
			e.gap = max(e.gap, math.Abs(multiplier)*distance)
		}
		return max(0, limits.Min()-value, value-limits.Max())
	}
	residual := make([]float64, len(r.X))
	p.Gradient(r.X, residual)
	e.slope = 1 + floats.Norm(residual, 2)
	floats.Sub(residual, r.BoundMultipliers)
	for j, v := range p.Variables {
		e.outside = max(e.outside, judge(v.Bounds, r.X[j], r.BoundMultipliers[j]))
	}
	for i, c := range p.Constraints {
		gradient := make([]float64, len(r.X))
		c.Gradient(r.X, gradient)
		floats.AddScaled(residual, -r.Multipliers[i], gradient)
		e.violation += judge(c.Limits, c.Func(r.X), r.Multipliers[i])
	}
	e.stationarity = floats.Norm(residual, 2) / e.slope
	return e
}

// meetContract reports whether conditions (a), (b) and (c) of the status optimal
// hold at the default options, for gradients that are known to within noise.
func (e kktErrors) meetContract(noise float64) bool {
	return e.outside == 0 && e.violation <= 5e-7 && e.wrongSign <= 3.7e-11 && e.stationarity <= 1.001e-5+noise/e.slope
}

// below reports whether all errors are within a tolerance, which makes sense for
// a problem whose numbers are of moderate size.
func (e kktErrors) below(tolerance float64) bool {
	return max(e.outside, e.violation, e.wrongSign, e.stationarity, e.gap) <= tolerance
}
