package study

import (
	"cmp"
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine"
)

// Minimum is a local minimum, or a maximum if that is the goal, which some starts reached.
type Minimum struct {
	Objective float64   // the best of those starts'
	X         []float64 // where that was
	Count     int       // of those starts
	Start     int       // the number of the first of them
	From      []float64 // that start's point; nil for start 1, which is the problem's own
}

// Two solutions are taken for the same minimum if their objectives agree to
// sameObjective, relative to their size or 1, and either their points agree to
// samePoint or no barrier lies between them. Both are looser than the default
// tolerance, since a solve stops anywhere within that.
const (
	sameObjective = 1e-4
	samePoint     = 1e-3
)

// catalogue sorts solutions into distinct minima.
type catalogue struct {
	ranking
	problem   engine.Problem
	evaluator *engine.Solver
	minima    []Minimum // in the order of their finding
}

func (c *catalogue) add(run Run) {
	result := run.Result
	k := c.find(result)
	if k < 0 {
		k, c.minima = len(c.minima), append(c.minima, Minimum{Objective: result.Objective, X: result.X, Start: run.Start, From: run.From})
	}
	m := &c.minima[k]
	if m.Count++; c.cost(result.Objective) < c.cost(m.Objective) {
		m.Objective, m.X = result.Objective, result.X
	}
}

// find returns the index of the minimum that a solution has reached, or -1.
func (c *catalogue) find(result engine.Result) int {
	nearest, least := -1, math.Inf(1)
	for k, m := range c.minima {
		if math.Abs(m.Objective-result.Objective) > sameObjective*max(1, math.Abs(m.Objective)) {
			continue
		}
		if d := c.distance(m.X, result.X, least); d < least {
			nearest, least = k, d
		}
	}
	if nearest >= 0 && (least <= samePoint || c.connected(c.minima[nearest], result)) {
		return nearest
	}
	return -1
}

// distance returns the largest difference of a variable over its size, or a
// figure of at least enough.
func (c *catalogue) distance(a, b []float64, enough float64) (d float64) {
	for j := 0; j < len(a) && d < enough; j++ {
		if v := c.problem.Variables[j]; a[j] != b[j] {
			unit := min(v.Bounds.Max()-v.Bounds.Min(), max(math.Abs(a[j]), math.Abs(b[j]), cmp.Or(v.Scale, 1)/10))
			d = max(d, math.Abs(a[j]-b[j])/unit)
		}
	}
	return d
}

// connected reports whether the line between two solutions stays feasible and
// as low as its ends, as it does on the flat floor of one minimum.
func (c *catalogue) connected(m Minimum, result engine.Result) bool {
	highest := max(c.cost(m.Objective), c.cost(result.Objective))
	slack := math.Abs(m.Objective-result.Objective) + 1e-10*math.Abs(highest) // the floor is as uneven as its ends differ
	x := make([]float64, len(m.X))
	// The golden sections: halfway between two minima of a periodic function may lie a third.
	for _, t := range []float64{2 - math.Phi, math.Phi - 1} {
		for j := range x {
			x[j] = m.X[j] + t*(result.X[j]-m.X[j])
		}
		objective, values := c.evaluator.Evaluate(x)
		violation := 0.0
		for i, value := range values {
			bounds := c.problem.Constraints[i].Limits
			violation += max(0, bounds.Min()-value, value-bounds.Max())
		}
		if !(c.cost(objective) <= highest+slack && violation <= 10*c.violationBound) {
			return false
		}
	}
	return true
}

// sorted returns the minima, best first.
func (c *catalogue) sorted() []Minimum {
	list := slices.Clone(c.minima)
	slices.SortStableFunc(list, func(a, b Minimum) int { return cmp.Compare(c.cost(a.Objective), c.cost(b.Objective)) })
	return list
}
