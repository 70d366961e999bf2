package newton

import (
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

const (
	spannedShare = 1e-10 // of a direction: what is left of one in the span of the others
	clearChange  = 1e4   // times the noise: a second difference that is believed
	usualLength  = 1e-4  // of a variable's size: the longest difference, unless noise asks for more
	mostGrowth   = 300   // of a length in one try
	nearAim      = 0.3   // a length that would shrink by less will do
	mostTries    = 8
	// A direction that loses this much of its curvature to the others is made conjugate again.
	mostCancellation = 1e-3
	mostPasses       = 4
)

// Values gives the Lagrangian near the model's point, for a problem without second derivatives.
type Values struct {
	// Rise returns how much higher it is at x, or NaN.
	Rise  func(x []float64) float64
	Noise float64 // of a rise
	// Aim is the second difference to seek: large beside rounding, and small beside the objective.
	Aim float64
}

// Identity returns the Hessian that is curvature times the identity in scaled units.
func Identity(sizes []float64, curvature float64) nlp.Hessian {
	h := make(nlp.Hessian, len(sizes))
	for j, size := range sizes {
		h[j] = nlp.HessianEntry{I: int32(j), J: int32(j), Value: curvature / (size * size)}
	}
	return h
}

// parabola is the Lagrangian along x + t·p.
type parabola struct {
	p                []float64
	slope, curvature float64
	clear            bool // the curvature is positive and well above the noise
}

// Refine turns the step of an [Identity] into Newton's, from second differences along
// conjugate directions. Each has a length of its own, so the result depends neither on the
// sizes nor on the gradients being right. It is complete if the working set leaves no more
// than most directions free, and otherwise finds a part of the gain, beginning along first.
func (s *Step) Refine(values Values, first []float64, most int) (complete bool) {
	if complete = s.freedom <= most; !complete {
		most /= 2 // a few more would add little
	}
	at, sizes := s.model.At, s.model.Sizes
	gradient := make([]float64, at.N)
	at.LagrangianGradient(gradient, at.Multipliers, s.model.Feasibility)
	dense.Axpy(-1, s.project(gradient), s.D) // leaves the part across the working set
	s.Gain, s.Rounding, s.measured = 0, 0, true
	probe := prober{values, at, sizes, make([]float64, at.N)}
	var spanned [][]float64 // orthonormal in scaled units
	var conjugate []parabola
	for k := 0; len(spanned) < min(s.freedom, most) && k < s.free+most; k++ {
		p := s.project(s.seed(k, s.free <= most, gradient, first))
		if !extendBasis(&spanned, p, sizes) {
			continue
		}
		dense.Scale(usualLength/longest(p, sizes), p)
		along, saddles := probe.conjugateTo(conjugate, p)
		s.unconvex = append(s.unconvex, saddles...)
		if along.clear {
			conjugate = append(conjugate, along)
		} else {
			s.unconvex = append(s.unconvex, p)
		}
		if math.Abs(along.slope) > values.Noise*max(1, longest(p, sizes)) {
			length := -along.slope / max(along.curvature, values.Noise, math.Abs(along.slope)/slopeReach)
			dense.Axpy(length, p, s.D)
			s.Gain -= length * along.slope / 2
		}
	}
	for _, p := range s.unconvex {
		dense.Scale(1/longest(p, sizes), p)
	}
	s.Room = s.holdBlocking(make(nlp.WorkingSet, len(s.held)))
	return complete
}

// seed returns a gradient whose projection is to be the kth direction. The variables' own
// come first if they are few, since they do not mix stiff directions with soft ones.
func (s *System) seed(k int, few bool, gradient, first []float64) []float64 {
	sizes := s.model.Sizes
	v := make([]float64, len(sizes))
	switch {
	case few && k < s.free:
		for j, p := range s.place[:len(v)] {
			if int(p) == k {
				v[j] = -1 / sizes[j]
			}
		}
	case !few && k == 0:
		return gradient
	case !few && k == 1:
		for j, size := range sizes {
			v[j] = -first[j] / (size * size)
		}
	default:
		return s.irregular(k-1, func(j int) float64 { return -1 / sizes[j] })
	}
	return v
}

// project returns the system's step along the working set for a gradient.
func (s *System) project(gradient []float64) []float64 {
	v := make([]float64, len(s.place))
	dense.Axpy(-1, gradient, v)
	s.solve(v)
	return v[:len(gradient)]
}

// extendBasis adds p's part outside the basis to it, and reports whether there is one.
func extendBasis(basis *[][]float64, p, sizes []float64) bool {
	q := make([]float64, len(p))
	for j, size := range sizes {
		q[j] = p[j] / size
	}
	before := dense.Norm(q)
	for _, earlier := range *basis {
		dense.Axpy(-dense.Dot(earlier, q), earlier, q)
	}
	length := dense.Norm(q)
	if !(length > spannedShare*before) {
		return false
	}
	dense.Scale(1/length, q)
	*basis = append(*basis, q)
	return true
}

type prober struct {
	Values
	at    *nlp.Iterate
	sizes []float64
	x     []float64
}

// conjugateTo changes p until it is conjugate to the others, and returns its parabola. It
// also returns the diagonal of each plane in which the mixed difference outweighs both curvatures.
func (r *prober) conjugateTo(others []parabola, p []float64) (along parabola, saddles [][]float64) {
	along, shares := r.measure(p), make([]float64, len(others))
	for pass := 0; pass < mostPasses && along.clear && len(others) > 0; pass++ {
		left := along.curvature
		for k, other := range others {
			mixed := r.rise(p, 1, other.p) - along.slope - other.slope - (along.curvature+other.curvature)/2
			if shares[k] = mixed / other.curvature; !nlp.Finite(mixed) {
				shares[k], mixed = 0, 0
			}
			if left -= shares[k] * mixed; shares[k]*mixed > 2*along.curvature {
				diagonal := slices.Clone(p)
				dense.Axpy(-math.Copysign(math.Sqrt(along.curvature/other.curvature), mixed), other.p, diagonal)
				saddles = append(saddles, diagonal)
			}
		}
		for k, other := range others {
			dense.Axpy(-shares[k], other.p, p)
		}
		done := left > mostCancellation*along.curvature
		if along = r.measure(p); done {
			break
		}
	}
	return along, saddles
}

// measure scales p so that its second difference is near the aim.
func (r *prober) measure(p []float64) parabola {
	least, growth := clearChange*r.Noise, 1.0
	var last *parabola
	for try := 1; ; try++ {
		ahead, behind := r.rise(p, 1, nil), r.rise(p, -1, nil)
		along := parabola{p: p, slope: (ahead - behind) / 2, curvature: ahead + behind}
		if math.IsNaN(ahead) != math.IsNaN(behind) && try > 1 { // a bound is near, so all values are on the other side
			if math.IsNaN(ahead) {
				ahead = behind
				dense.Scale(-1, p)
				growth = -growth
			}
			along.curvature = r.rise(p, 2, nil) - 2*ahead
			along.slope = ahead - along.curvature/2
		}
		size, aim := math.Abs(along.curvature), 10*max(r.Aim, least)
		switch along.clear = along.curvature > least; {
		case math.IsNaN(size) && last != nil: // it has outgrown the bounds or the domain
			dense.Scale(1/growth, p)
			return *last
		case math.IsNaN(size) && try == mostTries:
			return parabola{p: p}
		case math.IsNaN(size):
			growth = 1 / math.Sqrt(mostGrowth)
		default:
			if last, growth = &along, mostGrowth; size > 0 {
				growth = nlp.Clamp(math.Sqrt(aim/size), 1.0/mostGrowth, mostGrowth)
			}
			if try == mostTries || size > least && (growth > nearAim || aim == 0) || size <= least && r.level(along) {
				return along
			}
		}
		dense.Scale(growth, p)
	}
}

// level reports whether a parabola spans the variables' sizes without a clear slope, whose
// curvature might show further off. Rounding grows with the length.
func (r *prober) level(along parabola) bool {
	length := longest(along.p, r.sizes)
	return length >= 1 && math.Abs(along.slope) <= clearChange*r.Noise*length
}

// rise returns that at x + t·p + other, or NaN outside the bounds.
func (r *prober) rise(p []float64, t float64, other []float64) float64 {
	copy(r.x, r.at.X)
	dense.Axpy(t, p, r.x)
	dense.Axpy(1, other, r.x)
	for j, x := range r.x {
		if x != r.at.Project(j, x) {
			return math.NaN()
		}
	}
	return r.Rise(r.x)
}
