package nlp

import (
	"math"
	"slices"
)

// Pattern lists the entries of a Hessian that can be nonzero, on and below the diagonal, in
// compressed rows. The zero value says that there are too many.
type Pattern struct{ RowStart, Columns []int }

// patternModel is a Model that gives its second derivatives on a fixed pattern.
type patternModel interface {
	HessianPattern() (rowStart, columns []int)
	HessianValues(x []float64, weight float64, multipliers, values []float64)
}

// HessianPattern returns the pattern that the model states, or else the one that shows near
// the start. On the sparse path it is empty if hessian is quasi-newton.
func (e *Evaluator) HessianPattern() Pattern {
	switch {
	case e.options.Hessian == GradientDifferences && !e.Differenced():
		if e.plan != nil {
			return e.plan.Pattern
		}
		if plan := e.planHessian(); !e.Stopped() {
			e.plan = plan
			return plan.Pattern
		}
	case e.options.Hessian == ExactHessian, e.options.LinearAlgebra != Sparse:
		pattern, panicked := e.functions.hessianPattern()
		e.notePanic(panicked)
		return pattern
	}
	return Pattern{}
}

// SharePatterns spares e the search for those that another evaluator of its problem has found.
func (e *Evaluator) SharePatterns(other *Evaluator) {
	e.plan, e.functions.pattern = other.plan, other.functions.pattern
}

// HessianValues stores the Hessian of weight·f − Σ multipliers·c in that pattern.
func (e *Evaluator) HessianValues(x []float64, weight float64, multipliers, values []float64) {
	if len(e.HessianPattern().Columns) == 0 {
		return
	}
	e.countHessian()
	if e.options.Hessian == GradientDifferences {
		e.differenceHessian(x, weight, multipliers, values)
		return
	}
	e.notePanic(e.functions.hessianValues(x, weight*e.functions.Sense(), e.negated(multipliers), values))
}

// countHessian adds to the first what it took to find the pattern. So that counts once,
// although a solve that is loaded finds the pattern again.
func (e *Evaluator) countHessian() {
	_, stated := e.functions.model.(patternModel)
	switch e.Counts.Hessian++; {
	case e.Counts.Hessian > 1:
	case e.plan != nil:
		e.Counts.Gradient += e.plan.gradients
	case e.functions.pattern != nil && !stated:
		e.Counts.Hessian += len(sampleRadii)
	}
}

func (e *Evaluator) negated(multipliers []float64) []float64 {
	if e.weights == nil {
		e.weights = make([]float64, len(multipliers))
	}
	for i, multiplier := range multipliers {
		e.weights[i] = -multiplier
	}
	return e.weights
}

// listHessian is [Evaluator.Hessian] by way of a pattern.
func (e *Evaluator) listHessian(at *Iterate, feasibility bool) Hessian {
	weight, pattern := 1.0, e.HessianPattern()
	if feasibility {
		weight = 0
	}
	values := make([]float64, len(pattern.Columns))
	e.HessianValues(at.X, weight, at.Multipliers[at.N:], values)
	e.hessian = slices.Grow(e.hessian[:0], len(values))
	for i := range len(pattern.RowStart) - 1 {
		for k, j := range pattern.row(i) {
			e.addHessianEntry(i, j, values[pattern.RowStart[i]+k])
		}
	}
	return e.hessian
}

func (f *functions) hessianPattern() (pattern Pattern, panicked *Outcome) {
	if f.pattern != nil {
		return *f.pattern, nil
	}
	row := ObjectiveRow
	defer f.catch(&row, &panicked)
	switch model := f.model.(type) {
	case patternModel:
		pattern.RowStart, pattern.Columns = model.HessianPattern()
		if pattern.RowStart != nil && !RowsFit(pattern.RowStart, pattern.Columns, f.N, func(i int) int { return i + 1 }) {
			return Pattern{}, EvaluationFailure(ObjectiveRow, "The model's HessianPattern is not a lower triangle in compressed rows with ascending columns.")
		}
	case hessianModel:
		pattern = f.samplePattern(model)
	}
	f.pattern = new(pattern)
	return pattern, nil
}

// RowsFit reports whether there are so many compressed rows, each with ascending columns
// below its width.
func RowsFit(rowStart, columns []int, rows int, width func(i int) int) bool {
	if len(rowStart) != rows+1 || rowStart[0] != 0 || rowStart[rows] != len(columns) {
		return false
	}
	for i := range rows {
		if rowStart[i] > rowStart[i+1] || rowStart[i+1] > len(columns) {
			return false
		}
		last := -1
		for _, j := range columns[rowStart[i]:rowStart[i+1]] {
			if j <= last {
				return false
			}
			last = j
		}
		if last >= width(i) {
			return false
		}
	}
	return true
}

// irregularPoint returns a point within a relative radius of the start, and multipliers, at
// which no entry of the Hessian vanishes by chance.
func (p *Problem) irregularPoint(radius float64, attempt int) (x, multipliers []float64) {
	x, multipliers = make([]float64, p.N), make([]float64, p.M)
	for j, start := range p.Start {
		x[j] = p.Perturb(j, p.Project(j, start), radius*min(max(1, math.Abs(start)), p.Width(j)/2), attempt+1)
	}
	for i := range multipliers {
		multipliers[i] = 2 + math.Sin(float64(i+attempt))
	}
	return x, multipliers
}

var sampleRadii = [...]float64{0, 0.01, 1}

// samplePattern includes the diagonal, where a penalty that acts on one side only has its entries.
func (f *functions) samplePattern(model hessianModel) Pattern {
	rows := make([][]int32, f.N)
	for attempt, radius := range sampleRadii {
		x, multipliers := f.irregularPoint(radius, attempt)
		model.Hessian(x, 1, multipliers, func(i, j int, _ float64) {
			rows[max(i, j)] = append(rows[max(i, j)], int32(min(i, j))) //nolint:gosec // n is far below 2³¹
		})
		for i, row := range rows {
			slices.Sort(row)
			rows[i] = slices.Compact(row)
		}
	}
	pattern := Pattern{RowStart: make([]int, 1, f.N+1)}
	for i, row := range rows {
		for _, j := range row {
			if int(j) < i {
				pattern.Columns = append(pattern.Columns, int(j))
			}
		}
		pattern.Columns = append(pattern.Columns, i)
		pattern.endRow()
	}
	return pattern
}

// hessianValues leaves out the entries that sampling has missed. That slows the steps, but
// misleads no verdict, since those rest on the whole Hessian.
func (f *functions) hessianValues(x []float64, weight float64, multipliers, values []float64) (panicked *Outcome) {
	pattern, panicked := f.hessianPattern()
	if panicked != nil {
		return panicked
	}
	row := ObjectiveRow
	defer f.catch(&row, &panicked)
	switch model := f.model.(type) {
	case patternModel:
		model.HessianValues(x, weight, multipliers, values)
	case hessianModel:
		clear(values)
		model.Hessian(x, weight, multipliers, func(i, j int, value float64) {
			from, to := pattern.RowStart[max(i, j)], pattern.RowStart[max(i, j)+1]
			if at, found := slices.BinarySearch(pattern.Columns[from:to], min(i, j)); found {
				values[from+at] += value
			}
		})
	}
	return nil
}

// GivesHessian reports whether the problem has second derivatives.
func (p *Problem) GivesHessian() bool {
	f := newFunctions(p)
	return f.givesHessian()
}

func (f *functions) givesHessian() bool {
	_, onPattern := f.model.(patternModel)
	return onPattern || f.listsHessian()
}

func (f *functions) listsHessian() bool {
	_, ok := f.model.(hessianModel)
	return ok
}
