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

// HessianPattern returns the pattern that the model states, or else the entries that it
// gives at the start and at a few points around it.
func (e *Evaluator) HessianPattern() Pattern {
	pattern, panicked := e.functions.hessianPattern()
	e.notePanic(panicked)
	return pattern
}

// HessianValues stores the Hessian of weight·f − Σ multipliers·c in that pattern.
func (e *Evaluator) HessianValues(x []float64, weight float64, multipliers, values []float64) {
	if len(values) == 0 {
		return
	}
	e.Counts.Hessian++
	if e.weights == nil {
		e.weights = make([]float64, len(multipliers))
	}
	for i, multiplier := range multipliers {
		e.weights[i] = -multiplier
	}
	e.notePanic(e.functions.hessianValues(x, weight*e.functions.Sense(), e.weights, values))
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

// samplePattern uses irregular points and multipliers, so that no entry vanishes by chance.
// It includes the diagonal, where a penalty that acts on one side only has its entries.
func (f *functions) samplePattern(model hessianModel) Pattern {
	rows, x, multipliers := make([][]int32, f.N), make([]float64, f.N), make([]float64, f.M)
	for attempt, radius := range [...]float64{0, 0.01, 1} {
		for j, start := range f.Start {
			x[j] = f.Perturb(j, f.Project(j, start), radius*min(max(1, math.Abs(start)), f.Width(j)/2), attempt+1)
		}
		for i := range multipliers {
			multipliers[i] = 2 + math.Sin(float64(i+attempt))
		}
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
		pattern.RowStart = append(pattern.RowStart, len(pattern.Columns))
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

// listHessian gives the entries of a model that has only a pattern, one by one.
func (f *functions) listHessian(x []float64, weight float64, multipliers []float64, add func(i, j int, value float64)) (panicked *Outcome) {
	pattern, panicked := f.hessianPattern()
	if len(pattern.Columns) == 0 {
		return panicked
	}
	values := make([]float64, len(pattern.Columns))
	if panicked = f.hessianValues(x, weight, multipliers, values); panicked != nil {
		return panicked
	}
	for i := range f.N {
		for e := pattern.RowStart[i]; e < pattern.RowStart[i+1]; e++ {
			add(i, pattern.Columns[e], values[e])
		}
	}
	return nil
}

// GivesHessian reports whether the problem has second derivatives.
func (p *Problem) GivesHessian() bool {
	f := newFunctions(p)
	return f.givesHessian()
}

func (f *functions) givesHessian() bool {
	switch f.model.(type) {
	case hessianModel, patternModel:
		return true
	}
	return false
}
