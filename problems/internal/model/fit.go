package model

import (
	"slices"
	"sync"

	"github.com/minconnlp/minconnlp-tui/problems/internal/tape"
)

// Fit is a column of data with the formula that the objective compares it to.
type Fit struct {
	XName, YName string
	X, Y         []float64 // X is nil if formulas use no other column of the table
	Fitted       func(x []float64) []float64
}

// residuals is a sum of a column of data, with a sign, and lists that vary.
type residuals struct {
	column *dataColumn
	sign   float64
	values *list
}

// noteResiduals remembers a sum if it has the look of residuals. The outermost comes last.
func (c *formulaCompiler) noteResiduals(sum reduction, total value) {
	if !isList(total) {
		return
	}
	observed := slices.IndexFunc(sum.kept, func(v value) bool { return isList(v) && v.list.column != nil })
	varies := func(v value) bool { return isList(v) && v.list.length > 0 && v.list.at(v.list.length-1).varies }
	if observed >= 0 && slices.ContainsFunc(sum.kept, varies) {
		c.residuals = &residuals{sum.kept[observed].list.column, sum.signs[observed], total.list}
	}
}

// fit returns the fit that the residuals belong to, or nil.
func (r *residuals) fit(compiled *tape.Tape) *Fit {
	if r == nil {
		return nil
	}
	observed, sign, values := r.column.numbers, r.sign, r.values.items
	watch := sync.OnceValue(func() func([]float64) []float64 {
		expressions := make([]tape.Expr, len(values))
		for k, v := range values {
			expressions[k] = v.expr
		}
		return compiled.Watch(expressions)
	})
	f := &Fit{YName: r.column.name, Y: observed, Fitted: func(x []float64) []float64 {
		fitted := watch()(x)
		for k, v := range values {
			residual := v.number
			if v.varies {
				residual *= fitted[k]
			}
			fitted[k] = observed[k] - sign*residual
		}
		return fitted
	}}
	if k := slices.IndexFunc(r.column.table.columns, func(other *dataColumn) bool { return !slices.Equal(other.numbers, observed) }); k >= 0 {
		f.XName, f.X = r.column.table.columns[k].name, r.column.table.columns[k].numbers
	}
	return f
}
