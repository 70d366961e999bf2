package barrier

import (
	"errors"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
)

// Point is a primal-dual point strictly inside the bounds.
type Point struct {
	Values []float64 // by k: the variables, then the slacks, which equal the constraints at a feasible point
	Gaps   []float64 // by bound: the distance to it, which near a bound other than 0 is finer than Values can be
	Y      []float64 // by constraint: its multiplier
	Z      []float64 // by bound: its multiplier, which is positive
}

func (p *Point) clone() Point {
	return Point{slices.Clone(p.Values), slices.Clone(p.Gaps), slices.Clone(p.Y), slices.Clone(p.Z)}
}

// State is all that outlives a step. It holds no factors.
type State struct {
	Point              // empty until the method has begun
	Warm          bool // it begins near a solution, with the iterate's multipliers
	Restarts      int
	Unfitted      bool      // Y is still to be estimated
	Units         []float64 // by k: what a change of its value is large or small against
	ObjectiveUnit float64
	ViolationUnit float64 // the scaled violation at the start, but at least 1

	Parameter
	Filter         Filter
	Regularisation Regularisation
	Watchdog       Watchdog
	Restoration    Restoration
	Secants        Secants

	// Successive steps that were:
	Shortened int // cut by the line search
	Jammed    int // kept short by the bounds
	Tiny      int // within rounding
	Forced    int // taken without a line search, in all
}

// Begun reports whether the method has a point.
func (s *State) Begun() bool { return len(s.Values) > 0 }

// Forget is for when the iterate has moved without the method, which must then begin again.
func (s *State) Forget(warm bool) { *s = State{Warm: warm, Restarts: s.Restarts} }

// Restart makes a method that has stalled begin again from where it is, and reports whether
// that is worth another try. The usual cause is a feasible set without an interior, in which
// the multipliers grow without bound. So from now on the constraints give way a little.
func (s *State) Restart() bool {
	if s.Restarts >= mostRestarts {
		return false
	}
	*s = State{Restarts: s.Restarts + 1}
	return true
}

const mostRestarts = 2

func (s *State) clone() State {
	c := *s
	c.Point, c.Watchdog.From = s.Point.clone(), s.Watchdog.From.clone()
	for _, list := range []*[]float64{&c.Units, &c.Offsets, &c.Errors, &c.Filter.Violations, &c.Filter.Barriers, &c.Secants.Steps, &c.Secants.Changes} {
		*list = slices.Clone(*list)
	}
	return c
}

// Snapshot is a [Method]'s state.
type Snapshot struct {
	State
	variables int
	layout    *layout // which copies of a solve share
}

// Variables implements [subproblem.Snapshot].
func (s *Snapshot) Variables() int { return s.variables }

// Snapshot implements [subproblem.Algebra]. The method has no Hessian to pass on.
func (m *Method) Snapshot(hessianOnly bool) subproblem.Snapshot {
	if hessianOnly {
		return &Snapshot{}
	}
	return &Snapshot{m.clone(), m.problem.N, m.layout}
}

// Restore implements [subproblem.Algebra]. It takes over the snapshot's memory.
func (m *Method) Restore(snapshot subproblem.Snapshot, d *subproblem.Direction) error {
	from, ok := snapshot.(*Snapshot)
	if !ok || d == nil {
		return errors.New("the state belongs to another back end")
	}
	if from.Begun() && !from.fits(m.problem, len(m.bounds)) {
		return errors.New("the barrier method's state does not fit the problem")
	}
	m.State, m.layout = from.State, from.layout
	return nil
}

// fits reports whether the lists have the right lengths, and all is positive that must be.
func (s *State) fits(p *nlp.Problem, bounds int) bool {
	pairs := len(s.Secants.Steps) / p.N
	return s.Point.fits(p, bounds) && (s.Watchdog.Steps <= 0 || s.Watchdog.From.fits(p, bounds)) &&
		len(s.Units) == p.N+p.M && len(s.Offsets) == p.M && len(s.Errors) <= errorsKept && len(s.Filter.Violations) == len(s.Filter.Barriers) &&
		pairs <= mostSecants && len(s.Secants.Steps) == pairs*p.N && len(s.Secants.Changes) == pairs*p.N &&
		positive(s.Units...) && positive(s.ObjectiveUnit, s.ViolationUnit, s.Mu, s.Regularisation.Threshold) && s.Regularisation.Shift >= 0
}

func (p *Point) fits(problem *nlp.Problem, bounds int) bool {
	if len(p.Values) != problem.N+problem.M || len(p.Y) != problem.M || len(p.Gaps) != bounds || len(p.Z) != bounds {
		return false
	}
	for k, v := range p.Values {
		if !(v >= problem.Lower[k] && v <= problem.Upper[k]) {
			return false
		}
	}
	return positive(p.Gaps...) && positive(p.Z...)
}

func positive(values ...float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return !(v > 0) })
}
