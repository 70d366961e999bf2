package engine

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// CheckGradients compares a problem's gradients with finite differences at the
// given points. Without any, it takes the start and a point near it, since round
// numbers hide many mistakes. It returns a [*GradientError] if entries are wrong,
// and another error if the problem is invalid or undefined at a point.
//
// An entry counts as wrong only if differences over several steps agree with each
// other and not with it, to three digits, so that noise and kinks raise no alarm.
// Each point takes 16 evaluations for each variable, all within the bounds.
func CheckGradients(problem Problem, points ...[]float64) error {
	s, err := New(problem)
	if err != nil {
		return err
	}
	if len(points) == 0 {
		points = [][]float64{s.st.At.X}
		if nearby := s.probe(s.nearStart()); nearby.defined() {
			points = append(points, nearby.X)
		}
	}
	wrong := &GradientError{problem: &s.problem}
	seen := map[[2]int]bool{}
	for _, x := range points {
		check, err := s.slopeCheckAt(x)
		if err != nil {
			return err
		}
		for _, entry := range check.wrongEntries() {
			if key := [2]int{entry.Constraint, entry.Variable}; !seen[key] {
				seen[key], wrong.Entries = true, append(wrong.Entries, entry)
			}
		}
	}
	if len(wrong.Entries) == 0 {
		return nil
	}
	slices.SortFunc(wrong.Entries, compareEntries)
	return wrong
}

// GradientError lists the entries that [CheckGradients] found wrong.
type GradientError struct {
	Entries []WrongEntry // by function, then by variable

	problem *Problem
}

// WrongEntry is a derivative that finite differences contradict.
type WrongEntry struct {
	Constraint int // its index, or -1 for the objective
	Variable   int
	Given      float64   // by the problem's gradient
	Estimate   float64   // by finite differences
	X          []float64 // where
}

// Error names the first few entries, a line each.
func (e *GradientError) Error() string {
	heading := fmt.Sprintf("%d gradient %s wrong", len(e.Entries), inflect(len(e.Entries), "entry is", "entries are"))
	if e.problem == nil {
		return heading
	}
	return heading + ":\n\t" + strings.Join(lineEach(e.Entries, func(entry WrongEntry) string { return entry.describe(e.problem) }), "\n\t")
}

func (w WrongEntry) describe(p *Problem) string {
	return fmt.Sprintf("%s along %s, the gradient gives %.6g but differences give %.6g",
		p.functionName(w.Constraint), p.variableName(w.Variable), w.Given, w.Estimate)
}

func compareEntries(a, b WrongEntry) int {
	return cmp.Or(cmp.Compare(a.Constraint, b.Constraint), cmp.Compare(a.Variable, b.Variable))
}

// sizeAt guesses the size of variable j from a value of it.
func (s *Solver) sizeAt(j int, x float64) float64 {
	v := &s.problem.Variables[j]
	size := max(math.Abs(x), math.Abs(v.Start), v.Scale)
	if size == 0 {
		return 1
	}
	return size
}

func (s *Solver) nearStart() []float64 {
	x := slices.Clone(s.st.At.X)
	for j := range x {
		x[j] = s.displace(j, x[j], 0.2*min(s.sizeAt(j, x[j]), s.upper[j]-s.lower[j]), 0)
	}
	return x
}

func (s *Solver) slopeCheckAt(x []float64) (*slopeCheck, error) {
	if len(x) != s.n {
		return nil, fmt.Errorf("a point has %d values, but the problem has %d variables", len(x), s.n)
	}
	at := &point{X: slices.Clone(x), C: make([]float64, s.m)}
	c := &slopeCheck{s, at, make([]float64, s.n), make([]float64, len(s.st.Jacobian)), make([]float64, s.n)}
	for j := range x {
		if !finite(x[j]) || x[j] < s.lower[j] || x[j] > s.upper[j] {
			return nil, fmt.Errorf("%s = %g is not a value within its bounds", s.problem.variableName(j), x[j])
		}
		c.sizes[j] = s.sizeAt(j, x[j])
	}
	if panicked := s.functions.values(s.functions.model, at, false); panicked != nil {
		return nil, panicked
	}
	if rows := undefinedRows(at); len(rows) > 0 {
		kind, name := s.functions.describe(rows[0])
		return nil, &failure{kind, name + " has no value at the point, so its gradient cannot be checked."}
	}
	if panicked := s.functions.gradients(at.X, c.gradient, c.jacobian); panicked != nil {
		return nil, panicked
	}
	return c, nil
}

func (c *slopeCheck) wrongEntries() (entries []WrongEntry) {
	x := slices.Clone(c.at.X)
	for j := range c.s.n {
		if c.s.isEquality(j) || c.s.stopped() {
			continue
		}
		// Just off zero, x·log x and its kin change their slope within the shortest probe.
		size := c.sizes[j]
		if magnitude := math.Abs(x[j]); magnitude > 0 && magnitude < 1e-6*size {
			c.sizes[j] = magnitude
		}
		probe, step := c.alongVariable(j)
		c.sizes[j] = size
		for row := objectiveRow; row < c.s.m; row++ {
			if slope, wrong := probe.contradicts(row); wrong && c.s.problem.hasGradient(row) {
				unit := c.s.senseOf(row) * step
				given := 0.0
				if k, found := slices.BinarySearch(c.s.variablesOf(row), j); found {
					given = c.s.senseOf(row) * c.s.slopesOf(row, c.gradient, c.jacobian)[k]
				}
				// Adding 0 turns -0 into 0.
				entries = append(entries, WrongEntry{row, j, given + 0, slope/unit + 0, x})
			}
		}
	}
	slices.SortFunc(entries, compareEntries)
	return entries
}
