package nonsmooth

import (
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
)

const (
	dilation   = 3    // of space, along each change of the gradient
	shrinkage  = 0.95 // of the step length, when one step was enough
	growth     = 1.5  // of the step length, from the third step on
	retreat    = 0.25 // of the step length, where a function is undefined
	mostSteps  = 100  // along one direction
	mostStill  = 8    // iterations in a row that change nothing but rounding
	mostIdle   = 10   // for each variable: iterations near the least value that do not lower it
	iterations = 80   // for each variable; about two gain a digit
)

// descent is a run of the r-algorithm (N. Z. Shor, Minimization Methods for
// Non-Differentiable Functions, 1985): steepest descent in a space that is dilated along
// the difference of successive gradients. That turns the steps along the kinks that they
// cross. Only gradients steer it, so a constant in the objective costs no accuracy.
type descent struct {
	*penalty
	x, gradient []float64 // x may be beyond the bounds
	last        *sample   // at x
	length      float64   // of a step, in the dilated space

	least float64   // of the values
	best  *sample   // the latest with that value, to rounding
	near  []*sample // those that were within the tolerance of it
}

// minimise returns the lowest point that a run from x finds, or nil, and samples near it.
// An iteration takes O(n²) time.
func (p *penalty) minimise(x []float64) (best *sample, near []*sample) {
	d := descent{penalty: p, x: x, length: displacement, least: math.Inf(1)}
	if !d.moveTo(x) {
		return nil, nil
	}
	n := len(x)
	basis, direction := newBasis(p.Request), make([]float64, n)
	for iteration, still, idle := 0, 0, 0; iteration < iterations*(n+5) && still < mostStill && idle < mostIdle*(n+5); iteration++ {
		before, from, least := d.gradient, d.x, d.least
		if basis.steepest(direction, before) == nil || !d.advance(direction) {
			break
		}
		change := 0.0
		for j, g := range before {
			change += math.Abs(g * (d.x[j] - from[j]))
		}
		if still++; change > 4*p.resolution()*d.last.terms {
			still = 0
		}
		if d.least < least-p.tolerance(d.best, 0) {
			idle = 0
		} else if d.last.value <= d.least+p.tolerance(d.best, 1) {
			idle++
		}
		dense.Axpy(-1, d.gradient, before)
		basis.dilate(before)
	}
	return d.best, d.near
}

// advance steps along the direction until the function rises, and reports whether it did.
func (d *descent) advance(direction []float64) bool {
	for step := 1; step <= mostSteps && !d.Evaluator.Stopped(); step++ {
		x := slices.Clone(d.x)
		dense.Axpy(d.length, direction, x)
		switch {
		case !d.moveTo(x):
			d.length *= retreat
		case dense.Dot(d.gradient, direction) >= 0:
			if step == 1 {
				d.length *= shrinkage
			}
			return true
		case step >= 3:
			d.length *= growth
		}
	}
	return false
}

// moveTo goes to x if the functions are defined there, and reports so.
func (d *descent) moveTo(x []float64) bool {
	s := d.sample(x)
	if s == nil {
		return false
	}
	d.x, d.last, d.gradient = x, s, d.extendedGradient(s, x)
	if d.least = min(d.least, s.value); s.value <= d.least+2*d.Options.FunctionPrecision*math.Abs(s.F) {
		d.best = s
	}
	if s.value <= d.least+d.tolerance(d.best, 1) {
		if most := 20 * (len(x) + 10); len(d.near) == most {
			// The early ones must stay, since they surround the minimum most widely.
			for k := range most / 2 {
				d.near[k] = d.near[2*k]
			}
			d.near = d.near[:most/2]
		}
		d.near = append(d.near, s)
	}
	return true
}

// basis holds the dilated space's unit vectors, in the problem's variables.
type basis [][]float64

func newBasis(r *Request) basis {
	b := make(basis, r.At.N)
	for j := range b {
		b[j] = make([]float64, len(b))
		b[j][j] = r.size(j)
	}
	return b
}

// steepest stores the step of dilated length 1 that descends fastest against a gradient,
// and returns its dilated coordinates, or nil if there is none.
func (b basis) steepest(step, gradient []float64) []float64 {
	unit := make([]float64, len(b))
	for k, vector := range b {
		unit[k] = dense.Dot(vector, gradient)
	}
	norm := dense.Norm(unit)
	if !(norm > 1e-290) || math.IsInf(norm, 1) {
		return nil
	}
	dense.Scale(-1/norm, unit)
	clear(step)
	for k, vector := range b {
		dense.Axpy(unit[k], vector, step)
	}
	return unit
}

// dilate shortens the steps across which the gradient changes as given.
func (b basis) dilate(change []float64) {
	step := make([]float64, len(b))
	for k, share := range b.steepest(step, change) {
		dense.Axpy((1.0/dilation-1)*share, step, b[k])
	}
}
