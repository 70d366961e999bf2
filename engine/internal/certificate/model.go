package certificate

import (
	"cmp"
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/newton"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// modelOf returns the Lagrangian's quadratic model, and the duals to begin with. Without
// second derivatives the model only serves to project, and values supply the curvature.
func modelOf(r *Request) (*newton.Model, nlp.Duals) {
	const sparseThreshold, sparseGive = 1e-6, 1e-11
	const noSay = 1e12 // scaled: a compliance that leaves a constraint out of a projection
	at, exact := *r.At, r.Evaluator.HasHessian()
	model := &newton.Model{
		At: &at, Sizes: r.Scaling.Variable, Feasibility: r.Feasibility,
		Control: dense.Control{Threads: r.Options.Threads, Stop: r.Evaluator.Stopped},
	}
	if r.Options.LinearAlgebra == nlp.Sparse {
		model.Threshold, model.Give = sparseThreshold, sparseGive
		model.OneRound = r.Exact && r.Negligible // that step stands in at a degenerate point
	}
	if r.Feasibility {
		at.Multipliers, model.Compliance = slices.Clone(at.Multipliers), make([]float64, at.M)
		for _, i := range r.Direction.Slacks {
			k, row := at.N+i, r.Scaling.Row[i]
			at.Multipliers[k] = math.Copysign(row*(1+r.Merit.Quadratic*row*at.Violation(i, at.C[i])), at.Multipliers[k])
			if model.Compliance[i] = 1 / (r.Merit.Quadratic * row * row); !exact {
				model.Compliance[i] = noSay / (row * row)
			}
		}
	}
	if exact {
		model.Hessian = r.Evaluator.Hessian(&at, r.Feasibility)
	} else {
		model.Hessian = newton.Identity(model.Sizes, cmp.Or(r.Scaling.GradientNorm, 1))
	}
	duals := nlp.Duals{Multipliers: at.Multipliers, WorkingSet: slices.Clone(at.WorkingSet)}
	for k := at.N; k < len(duals.WorkingSet); k++ {
		if r.Direction.Dependent[k] && r.Direction.Active[k] == nlp.Inactive && at.Multipliers[k] == 0 {
			duals.WorkingSet[k] = nlp.Inactive // its pivot would be rounding, of either sign
		}
	}
	return model, duals
}

// directions returns how many the curvature may be measured along. k of them cost about k²
// values, which is to stay a fraction of what the solve has taken.
func directions(r *Request) int {
	const least, most, share = 8, 16, 0.25
	return int(nlp.Clamp(math.Sqrt(share*float64(r.Evaluator.Counts.Objective)), least, most))
}

// valuesOf gives the Lagrangian with at's multipliers, to find a gain of the given size from.
func valuesOf(r *Request, at *nlp.Iterate, gain float64) newton.Values {
	const (
		leastAim     = 1e-13 // of the objective's range, for cancellation inside it
		violationAim = 1e-5  // of the gain, since that is a sizeable share of the violation
	)
	near := &r.Search.Point
	v := newton.Values{Noise: Noise(r), Aim: max(gain, leastAim*min(r.Scaling.Range(), max(1, math.Abs(at.F))))}
	if r.Feasibility {
		v.Aim = violationAim * gain
	}
	v.Rise = func(x []float64) (rise float64) {
		if copy(near.X, x); !r.Evaluator.Evaluate(near) {
			return math.NaN()
		}
		if !r.Feasibility {
			rise = near.F - at.F
		}
		for i, c := range near.C {
			change := c - at.C[i]
			if rise -= at.Multipliers[at.N+i] * change; r.Feasibility && r.Direction.Elastic[i] {
				rise += r.Merit.Quadratic * nlp.Square(r.Scaling.Row[i]*change) / 2
			}
		}
		return rise
	}
	return v
}

// Noise returns the rounding of the merit. Cancellation inside the objective shows in its
// second differences over the variables' last digits.
func Noise(r *Request) float64 {
	const samples, digits = 2, 100 * nlp.Epsilon
	at, trial := r.At, &r.Search.Point
	noise := r.Merit.Noise(at, r.Options.FunctionPrecision)
	for sample := 0; sample < samples && !r.Feasibility; sample++ {
		difference := -2 * at.F
		for _, sign := range [2]float64{1, -1} {
			for j, x := range at.X {
				step := at.Perturb(j, x, digits*math.Abs(x), 2+sample) - x
				if trial.X[j] = x; x-step == at.Project(j, x-step) {
					trial.X[j] += sign * step
				}
			}
			r.Evaluator.Evaluate(trial)
			difference += trial.F
		}
		if nlp.Finite(difference) {
			noise = max(noise, math.Abs(difference))
		}
	}
	return noise
}
