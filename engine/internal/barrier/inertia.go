package barrier

import (
	"errors"
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/sparse"
)

// Regularisation remembers what recent Newton systems needed.
type Regularisation struct {
	Shift     float64 // the last multiple of the identity that made the Hessian convex
	Shifted   int     // successive steps that needed one
	Dependent int     // successive steps in which the constraints were dependent
	Threshold float64 // for pivots; it rises when a solution is inaccurate
}

const (
	firstShift   = 1e-4
	leastShift   = 1e-20
	largestShift = 1e30
	dualShift    = 1e-8 // times the fourth root of μ

	// After so many steps in a row that needed a shift, the next is expected to.
	habitualSteps = 3
	// The expectation is tested once in so many steps.
	shiftedPeriod, dependentPeriod = 4, 13

	poorResidual    = 1e-7
	firstThreshold  = 1e-8
	mostThreshold   = 0x1p-7
	thresholdGrowth = 128
)

// convexify factors the system with the least shifts, beyond base, that give it the
// inertia of a minimum and make solve accurate, which returns its residual. The shifts
// are relative to unit.
func (m *Method) convexify(base shifts, unit float64, solve func() float64) error {
	r := &m.Regularisation
	shift, dependent := 0.0, r.Dependent >= habitualSteps || m.Restarts > 0 && !m.square
	if r.Shifted >= habitualSteps && r.Shifted%shiftedPeriod != 0 {
		shift = r.nextShift(0)
	}
	for shift <= largestShift {
		total := shifts{base.primal + shift*unit, base.dual}
		if dependent {
			total.dual += dualShift * math.Pow(nlp.Clamp(m.Mu/m.ObjectiveUnit, 1e-12, 1), 0.25) / unit
		}
		err := m.system.factor(total, r.Threshold, m.control())
		if err == nil {
			if solve() <= poorResidual {
				r.note(shift, dependent)
				return nil
			}
			if err = errDependent; r.Threshold < mostThreshold {
				r.Threshold = min(r.Threshold*thresholdGrowth, mostThreshold)
				continue
			}
		}
		switch {
		case m.evaluator.Stopped():
			return sparse.ErrStopped
		case errors.Is(err, errDependent) && !dependent && m.problem.M > 0:
			dependent = true
		default:
			shift = r.nextShift(shift)
		}
	}
	return ErrStalled
}

// nextShift returns the shift to try after one that was too small, by Wächter and Biegler's
// Algorithm IC.
func (r *Regularisation) nextShift(shift float64) float64 {
	switch {
	case shift == 0 && r.Shift == 0:
		return firstShift
	case shift == 0:
		return max(leastShift, r.Shift/3)
	case r.Shift == 0 || shift > 1e5*r.Shift:
		return 100 * shift
	}
	return 8 * shift
}

func (r *Regularisation) note(shift float64, dependent bool) {
	if r.Shifted++; shift > 0 {
		r.Shift = shift
	} else {
		r.Shifted = 0
	}
	if r.Dependent++; !dependent || r.Dependent >= dependentPeriod {
		r.Dependent = 0
	}
}

// forgetShift is for a change to another Hessian.
func (r *Regularisation) forgetShift() { r.Shift, r.Shifted = 0, 0 }
