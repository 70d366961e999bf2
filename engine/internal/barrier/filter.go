package barrier

import "math"

// Filter holds the merits that no later point may be worse than in both respects.
type Filter struct {
	Violations, Barriers []float64
	Blocked              int // successive line searches in which it refused a step that made progress
}

const (
	violationMargin = 1e-5
	barrierMargin   = 1e-8
	armijo          = 1e-8
	mostBlocked     = 5 // then the filter is cleared
)

// withMargin returns what a point must beat, in one respect, to be better than m.
func (m Merit) withMargin() Merit {
	return Merit{(1 - violationMargin) * m.Violation, m.Barrier - barrierMargin*m.Violation}
}

func (f *Filter) clear() { f.Violations, f.Barriers = f.Violations[:0], f.Barriers[:0] }

// add drops the entries that the new one dominates.
func (f *Filter) add(m Merit) {
	m = m.withMargin()
	violations, barriers := f.Violations, f.Barriers
	f.clear()
	for k, violation := range violations {
		if violation < m.Violation || barriers[k] < m.Barrier {
			f.Violations, f.Barriers = append(f.Violations, violation), append(f.Barriers, barriers[k])
		}
	}
	f.Violations, f.Barriers = append(f.Violations, m.Violation), append(f.Barriers, m.Barrier)
}

func (f *Filter) accepts(m Merit) bool {
	for k, violation := range f.Violations {
		if violation < m.Violation && f.Barriers[k] < m.Barrier {
			return false
		}
	}
	return true
}

func (f *Filter) noteBlocked(blocked bool) {
	if f.Blocked++; blocked && f.Blocked >= mostBlocked {
		f.clear()
		f.Blocked = 0
	} else if !blocked {
		f.Blocked = 0
	}
}

// Reference is what a line search compares its trials with.
type Reference struct {
	Merit
	Slope  float64 // of φ along the direction
	Length float64 // of the first trial
}

// acceptance holds the tests of one line search, apart from the filter.
type acceptance struct {
	Reference
	violationUnit float64
	noise         float64 // of φ
}

// The exponents of the switching condition.
const slopePower, violationPower = 2.3, 1.1

// seeksDescent is the switching condition: the step promises more of φ than of θ.
func (a *acceptance) seeksDescent(length float64) bool {
	return a.Slope < 0 && length*math.Pow(-a.Slope, slopePower) > math.Pow(a.Violation, violationPower)
}

func (a *acceptance) descends(t Merit, length float64) bool {
	return t.Barrier-a.Barrier <= armijo*length*a.Slope+a.noise
}

func (a *acceptance) nearlyFeasible() bool { return a.Violation <= smallViolation*a.violationUnit }

func (a *acceptance) strays(t Merit) bool { return t.Violation > largestViolation*a.violationUnit }

func (a *acceptance) improves(t Merit, length float64) bool {
	const largestRise = 1e5 // of φ, relative to it
	switch margin := a.withMargin(); {
	case a.strays(t):
		return false
	case a.nearlyFeasible() && a.seeksDescent(length):
		return a.descends(t, length)
	case t.Barrier-a.Barrier > largestRise*max(10, math.Abs(a.Barrier)):
		return false
	default:
		return t.Violation <= margin.Violation || t.Barrier <= margin.Barrier+a.noise
	}
}

// leastLength returns the length below which, to first order, no trial can pass.
func (a *acceptance) leastLength() float64 {
	least := violationMargin
	if a.Slope < 0 {
		least = min(least, barrierMargin*a.Violation/-a.Slope)
		if a.nearlyFeasible() {
			least = min(least, math.Pow(a.Violation, violationPower)/math.Pow(-a.Slope, slopePower))
		}
	}
	return max(0.05*least, 1e-16)
}

// augment adds the reference to the filter, unless the step to t was one of descent.
func (f *Filter) augment(a *acceptance, t Merit, length float64) {
	if !a.seeksDescent(length) || !a.descends(t, length) {
		f.add(a.Merit)
	}
}
