package diagnose

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// CheckGradients returns the entries of a problem's gradients that finite differences
// contradict at the points. Without any, it takes the start and a point near it.
func CheckGradients(p *nlp.Problem, evaluator *nlp.Evaluator, points [][]float64) (wrong []WrongEntry, failure *nlp.Outcome) {
	if len(points) == 0 {
		start, nearby := make([]float64, p.N), make([]float64, p.N)
		for j, x := range p.Start {
			start[j] = p.Project(j, x)
			nearby[j] = p.Perturb(j, start[j], nearbyShare*min(sizeAt(p, j, start[j]), p.Width(j)), 0)
		}
		points = [][]float64{start}
		if at := evaluator.Probe(nearby); at.Defined() {
			points = append(points, nearby)
		}
	}
	for _, x := range points {
		check, failure := slopeCheckAt(p, evaluator, x)
		if failure != nil {
			return nil, failure
		}
		wrong = append(wrong, check.wrongEntries(p.VariablesOf(nlp.ObjectiveRow))...)
	}
	slices.SortStableFunc(wrong, compareEntries)
	return slices.CompactFunc(wrong, func(a, b WrongEntry) bool { return compareEntries(a, b) == 0 }), nil
}

// WrongEntry is a derivative that finite differences contradict.
type WrongEntry struct {
	Constraint int // its index, or -1 for the objective
	Variable   int
	Given      float64   // by the problem's gradient
	Estimate   float64   // by finite differences
	X          []float64 // where
}

// Describe returns a clause that names the entry and both its values.
func (w WrongEntry) Describe(p *nlp.Problem) string {
	return fmt.Sprintf("%s along %s, the gradient gives %.6g but differences give %.6g",
		p.FunctionName(w.Constraint), p.Name(w.Variable), w.Given, w.Estimate)
}

func compareEntries(a, b WrongEntry) int {
	return cmp.Or(cmp.Compare(a.Constraint, b.Constraint), cmp.Compare(a.Variable, b.Variable))
}

// sizeAt guesses the size of variable j from a value of it.
func sizeAt(p *nlp.Problem, j int, x float64) float64 {
	return cmp.Or(max(math.Abs(x), math.Abs(p.Start[j]), p.Scale[j]), 1)
}

func slopeCheckAt(p *nlp.Problem, evaluator *nlp.Evaluator, x []float64) (*slopeCheck, *nlp.Outcome) {
	values, panicked := evaluator.ProbeValues(x)
	if panicked != nil {
		return nil, panicked
	}
	if rows := values.UndefinedRows(); len(rows) > 0 {
		return nil, nlp.EvaluationFailure(rows[0], p.Subject(rows[0])+" has no value at the point, so its gradient cannot be checked.")
	}
	at := &nlp.Iterate{Problem: p, Point: values, Derivatives: nlp.NewDerivatives(p, new(dense.Pool))}
	c := &slopeCheck{at, evaluator, make([]float64, p.N)}
	for j := range x {
		c.sizes[j] = sizeAt(p, j, x[j])
	}
	return c, evaluator.ProbeGivenGradients(at.X, &at.Derivatives)
}

func (c *slopeCheck) wrongEntries(variables []int) (entries []WrongEntry) {
	x := slices.Clone(c.at.X)
	for _, j := range variables {
		if c.at.IsEquality(j) || c.evaluator.Stopped() {
			continue
		}
		// Just off zero, x·log x and its kin change their slope within the shortest probe.
		const justOffZero = 1e-6 // of its size
		size := c.sizes[j]
		if magnitude := math.Abs(x[j]); magnitude > 0 && magnitude < justOffZero*size {
			c.sizes[j] = magnitude
		}
		probe, step := c.alongVariable(j)
		c.sizes[j] = size
		for row := nlp.ObjectiveRow; row < c.at.M; row++ {
			if slope, wrong := probe.contradicts(row); wrong && c.at.HasGradient(row) {
				unit := c.at.SenseOf(row) * step
				given := 0.0
				if k, found := slices.BinarySearch(c.at.VariablesOf(row), j); found {
					given = c.at.SenseOf(row) * c.at.Of(c.at.Problem, row)[k]
				}
				// Adding 0 turns -0 into 0.
				entries = append(entries, WrongEntry{row, j, given + 0, slope/unit + 0, x})
			}
		}
	}
	slices.SortFunc(entries, compareEntries)
	return entries
}
