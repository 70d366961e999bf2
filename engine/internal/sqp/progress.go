package sqp

import "math"

// A solve has stalled after so many iterations in a row that:
const (
	mostIdle          = 4  // lower neither the merit nor the Kuhn-Tucker error
	mostShort         = 5  // take a step shorter than shortStep
	feasibilityWindow = 15 // seek feasibility, and do not lower the merit to fairFall of itself
	elasticWindow     = 3  // leave nearly all of the violation to the slacks

	shortStep = 0.01
	fairFall  = 0.9
)

// What counts as progress.
const (
	fallOverNoise = 10    // of the merit
	leastFall     = 1e-13 // of the merit, relative to it
	leastPromise  = 1e-9  // of a step of the feasibility phase, relative to its merit
	errorFall     = 0.7   // of the Kuhn-Tucker error, in one iteration
	windowFall    = 0.1   // of the same, to end a window
)

// Progress tells a solve that is getting somewhere from one that is not.
type Progress struct {
	Idle       int     // iterations in a row without progress
	Short      int     // iterations in a row with a short step
	LeastError float64 // the least Kuhn-Tucker error since the last reset
	// The window is the run of iterations since the error last fell tenfold, or in the
	// feasibility phase since the merit last fell by a fair share.
	Window      int
	WindowLevel float64
	WindowBest  float64 // the best objective when a window last proved slow

	Remedies   int // tried since the last real gain
	Objective  float64
	Violation  float64 // both when they began
	Condition  float64 // the worst of B at a stall
	Recoveries int
	Retries    int       // of the feasibility phase
	NearMisses int       // points that met only the relaxed standard
	SetAside   []float64 // the least sizes before feasibility was sought without the small ones; else 0
	Escapes    int       // from wrong sizes, and from seeming minima of the violation
}

// mayRevise reports whether the sizes may be revised, or a least violation left, once more.
// The count only keeps a solve from doing so for ever.
func (p *Progress) mayRevise(variables int) bool { return p.Escapes < 20+variables }

// singular reports whether the solve has been near its end for so long that the minimum
// must be a singular one, which no method approaches quickly.
func (p *Progress) singular() bool { return p.NearMisses >= 6 }

func (p *Progress) reset() {
	p.Idle, p.Short, p.Window = 0, 0, 0
	p.LeastError, p.WindowLevel = math.Inf(1), math.Inf(1)
}

// stalled takes the last iteration into account, and reports whether the solve has
// stopped making progress.
func (p *Progress) stalled(now *situation) bool {
	step, kuhnTuckerError := now.step, now.measures.Error
	if now.iteration == 0 || step.jumped() || step.Feasibility != now.Feasibility {
		return false
	}
	if step.Length == 0 {
		return true
	}
	fell := step.Before-step.After > fallOverNoise*step.Noise+leastFall*math.Abs(step.Before)
	if p.Idle++; fell || kuhnTuckerError < errorFall*p.LeastError {
		p.Idle = 0
	}
	if p.Short++; step.Length > shortStep {
		p.Short = 0
	}
	p.LeastError = min(p.LeastError, kuhnTuckerError)
	p.Window++
	if now.Feasibility {
		if step.After < fairFall*p.WindowLevel {
			p.Window, p.WindowLevel = 0, step.After
		}
		patience := feasibilityWindow * (1 + min(p.Retries, 2))
		return p.Idle >= mostIdle-1 || p.Window >= patience || -now.directionalDerivative <= leastPromise*step.After
	}
	if kuhnTuckerError < windowFall*p.WindowLevel {
		p.Window, p.WindowLevel = 0, kuhnTuckerError
	}
	return p.Idle >= mostIdle || p.Short >= mostShort || p.Window > elasticWindow && now.SlackPersists() && !now.Feasible()
}

// gained reports whether the objective or the violation has really fallen since the
// remedies were last begun, at little cost to the other.
func (p *Progress) gained(objective, violation, bound float64) bool {
	const objectiveFall, violationFall, objectiveRise = 1e-7, 0.1, 0.1 // all relative
	return objective < p.Objective-objectiveFall*math.Abs(p.Objective) && violation <= max(p.Violation, bound) ||
		violation < violationFall*p.Violation && p.Violation > bound && objective <= p.Objective+objectiveRise*math.Abs(p.Objective)
}
