package diagnose

import (
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// The steps of a slopeProbe. Their ratio is no round number, so that values
// rounded to a few digits do not give equal quotients by chance.
const (
	longestProbe = 1e-2
	probeRatio   = 6.3
	probeSteps   = 8
)

const (
	// invisibleChange is the share of a function's value below which a change may be lost in
	// the rounding of its terms.
	invisibleChange = 1e-9
	// spreadToError turns the disagreement of successive quotients into a bound on their error.
	spreadToError = 5
	// wrongShare is the relative error from which a slope is wrong, and not merely computed
	// with fewer digits.
	wrongShare = 3e-4
	// clearShare is the share of a slope that differences resolve beyond doubt.
	clearShare = 1e-3
)

// slopeCheck compares the derivatives at a point with the values around it.
type slopeCheck struct {
	at        *nlp.Iterate
	evaluator *nlp.Evaluator
	sizes     []float64 // by variable
}

// irregular returns a factor between ½ and 1 that keeps the changes of different
// variables from cancelling.
func irregular(j int) float64 {
	_, fraction := math.Modf(float64(j+1) * math.Phi)
	return (1 + fraction) / 2
}

// stride returns a change of variable j that the longest probe can make within
// its bounds, and whether it can also make the opposite.
func (c *slopeCheck) stride(j int) (step float64, bothWays bool) {
	below, above := c.at.X[j]-c.at.Lower[j], c.at.Upper[j]-c.at.X[j]
	if step = min(c.sizes[j], below+above); below > above && above < longestProbe*step {
		step = -step
	}
	return step, step != 0 && min(below, above) >= longestProbe*math.Abs(step)
}

// slopeProbe holds the values along a line through a point, at steps that shrink
// by probeRatio. No one step suits every function; where the quotients of three
// in a row agree, they can be believed.
type slopeProbe struct {
	at            *nlp.Point
	ahead, behind []nlp.Point // behind is empty beside a bound
	given, terms  nlp.Point   // each function's stated slope, and the size of its terms
}

func probeStep(k int) float64 { return longestProbe / math.Pow(probeRatio, float64(k)) }

func (c *slopeCheck) alongVariable(j int) (probe slopeProbe, step float64) {
	direction := make([]float64, c.at.N)
	step, bothWays := c.stride(j)
	direction[j] = step
	return c.along(direction, bothWays), step
}

func (c *slopeCheck) along(direction []float64, bothWays bool) slopeProbe {
	p := slopeProbe{at: &c.at.Point, given: nlp.Point{C: make([]float64, c.at.M)}, terms: nlp.Point{C: make([]float64, c.at.M)}}
	for j, g := range c.at.Gradient {
		if direction[j] != 0 {
			p.given.F += g * direction[j]
		}
		if nlp.Finite(g) {
			p.terms.F += math.Abs(g) * max(math.Abs(c.at.X[j]), c.sizes[j])
		}
	}
	for i := range c.at.M {
		columns, values := c.at.Row(i)
		for e, j := range columns {
			if direction[j] != 0 {
				p.given.C[i] += values[e] * direction[j]
			}
			if nlp.Finite(values[e]) {
				p.terms.C[i] += math.Abs(values[e]) * max(math.Abs(c.at.X[j]), c.sizes[j])
			}
		}
	}
	x := make([]float64, c.at.N)
	sample := func(t float64) nlp.Point {
		for j := range x {
			x[j] = nlp.Clamp(c.at.X[j]+t*direction[j], c.at.Lower[j], c.at.Upper[j])
		}
		return c.evaluator.Probe(x)
	}
	for k := range probeSteps {
		if p.ahead = append(p.ahead, sample(probeStep(k))); bothWays {
			p.behind = append(p.behind, sample(-probeStep(k)))
		}
	}
	return p
}

// quotients returns a function's one-sided difference quotients at step k.
func (p *slopeProbe) quotients(row, k int) (left, right float64) {
	value, h := p.at.ValueOf(row), probeStep(k)
	right = (p.ahead[k].ValueOf(row) - value) / h
	if len(p.behind) == 0 {
		return right, right
	}
	return (value - p.behind[k].ValueOf(row)) / h, right
}

// slope returns an estimate of second order from step k and, beside a bound,
// the one before it.
func (p *slopeProbe) slope(row, k int) float64 {
	left, right := p.quotients(row, k)
	if len(p.behind) > 0 || k == 0 {
		return (left + right) / 2
	}
	_, longer := p.quotients(row, k-1)
	return right + (right-longer)/(probeRatio-1)
}

func (p *slopeProbe) rounding(row, k int) float64 {
	return 4 * nlp.Epsilon * (math.Abs(p.at.ValueOf(row)) + p.terms.ValueOf(row)) / probeStep(k)
}

// contradicts returns a function's slope by differences, and whether the stated
// one is wrong beyond doubt. At a kink, anything between the two sides passes.
func (p *slopeProbe) contradicts(row int) (slope float64, wrong bool) {
	given, doubt := p.given.ValueOf(row), math.Inf(1)
	moves := slices.ContainsFunc(p.ahead, func(q nlp.Point) bool { return q.ValueOf(row) != p.at.ValueOf(row) })
	if !moves && math.Abs(given)*longestProbe < invisibleChange*max(1, math.Abs(p.at.ValueOf(row))) {
		return 0, false
	}
	for k := 1; k+1 < probeSteps; k++ {
		left, right := p.quotients(row, k+1)
		if moves && left == 0 && right == 0 && given != 0 {
			break // the function is too coarse to notice shorter steps
		}
		here := p.slope(row, k)
		spread := math.Abs(here-p.slope(row, k-1)) + math.Abs(here-p.slope(row, k+1))
		if d := spreadToError*(spread+p.rounding(row, k+1)) + math.Abs(right-left); d < doubt {
			slope, doubt = here, d
		}
	}
	if !nlp.Finite(given) {
		return slope, doubt < clearShare*math.Abs(slope)
	}
	return slope, math.Abs(given-slope) > doubt+wrongShare*math.Abs(slope)
}

// kink reports whether the slopes on the two sides differ by an amount that
// stays as the step shrinks. Curvature's shrinks with it, and noise's grows.
func (p *slopeProbe) kink(row int) (left, right float64, kinked bool) {
	var jumps []float64
	for k := range p.behind {
		left, right = p.quotients(row, k)
		if jumps = append(jumps, right-left); k < 2 {
			continue
		}
		least, most := slices.Min(jumps[k-2:]), slices.Max(jumps[k-2:])
		if jump := math.Abs(right - left); most-least < jump/4 && jump > clearShare*(math.Abs(left)+math.Abs(right))+roundingOfSum*p.rounding(row, k) {
			return left, right, true
		}
	}
	return 0, 0, false
}
