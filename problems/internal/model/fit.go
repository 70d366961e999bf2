package model

import (
	"slices"
	"sync"

	"github.com/minconnlp/minconnlp-tui/internal/shared/modelinfo"
	"github.com/minconnlp/minconnlp-tui/problems/internal/formula"
	"github.com/minconnlp/minconnlp-tui/problems/internal/tape"
)

// residuals are the differences of a column of data, which has a sign in them, and a formula.
type residuals struct {
	column  *dataColumn
	sign    float64
	values  []value
	missing int // how many of them have yet to be met
}

// fitFinder watches formulas for residuals, be they written y - f(x) or y[i] - f(x[i]).
type fitFinder struct {
	lists   dataTable   // the parameters that are lists of numbers, as if they were a table
	picked  observation // the latest element of a column that an index picked
	partial map[*dataColumn]*residuals
	found   *residuals // the latest to be complete, and so the outermost
}

// observation is a term of a sum that is a column, or one row of it.
type observation struct {
	column *dataColumn
	row    int
	sign   float64
}

// addList lets a parameter count as a column, if it is a plain list of numbers.
func (f *fitFinder) addList(name string, v value) {
	if !isList(v) || v.list.column != nil || len(v.list.items) < 2 || slices.ContainsFunc(v.list.items, func(item value) bool { return item.kind != scalar }) {
		return
	}
	v.list.column = &dataColumn{table: &f.lists, name: name, numbers: make([]float64, v.list.length)}
	for k, item := range v.list.items {
		v.list.column.numbers[k] = item.number
	}
	f.lists.columns = append(f.lists.columns, v.list.column)
}

// difference is what is known of a sum that may be a residual.
type difference struct {
	observation
	added, subtracted bool // some term that varies
}

// addTerm takes note of a term that has just been evaluated.
func (f *fitFinder) addTerm(d *difference, term *formula.Node, sign float64, v value) {
	switch {
	case v.varies || isList(v) && len(v.list.items) > 0 && v.list.items[v.list.length-1].varies || isList(v) && v.list.family != nil:
		d.added, d.subtracted = d.added || sign > 0, d.subtracted || sign < 0
	case d.column != nil:
	case isList(v):
		d.observation = observation{column: v.list.column, sign: sign}
	case term.Kind == formula.Index && f.picked.column != nil:
		d.observation = observation{f.picked.column, f.picked.row, sign}
	}
}

// close takes the sum for residuals if it has data on one side and a formula on the other.
func (f *fitFinder) close(d difference, total value) {
	if d.column == nil || d.sign > 0 && !d.subtracted || d.sign < 0 && !d.added {
		return
	}
	rows := len(d.column.numbers)
	if isList(total) && total.list.length == rows && !total.matrix() {
		f.found = &residuals{column: d.column, sign: d.sign, values: total.list.items}
	} else if total.varies {
		r := f.partial[d.column]
		if r == nil {
			r = &residuals{d.column, d.sign, make([]value, rows), rows}
			f.partial[d.column] = r
		}
		if r.values[d.row].kind == broken && r.sign == d.sign {
			if r.values[d.row], r.missing = total, r.missing-1; r.missing == 0 {
				f.found = r
			}
		}
	}
}

// fit returns the fit that the residuals belong to, or nil.
func (r *residuals) fit(compiled *tape.Tape) *modelinfo.Fit {
	if r == nil {
		return nil
	}
	observed, sign, values := r.column.numbers, r.sign, r.values
	watch := sync.OnceValue(func() func([]float64) []float64 {
		expressions := make([]tape.Expr, len(values))
		for k, v := range values {
			expressions[k] = v.expr
		}
		return compiled.Watch(expressions)
	})
	evaluate := func(x []float64) []float64 {
		fitted := watch()(x)
		for k, v := range values {
			residual := v.number
			if v.varies {
				residual *= fitted[k]
			}
			fitted[k] = observed[k] - sign*residual
		}
		return fitted
	}
	return &modelinfo.Fit{X: abscissa(r.column), Y: modelinfo.Column{Name: r.column.name, Values: observed}, Fitted: evaluate}
}

// abscissa returns the column to plot another against. An increasing one is likelier than, say, the weights.
func abscissa(y *dataColumn) modelinfo.Column {
	others := slices.DeleteFunc(slices.Clone(y.table.columns), func(x *dataColumn) bool {
		return len(x.numbers) != len(y.numbers) || slices.Equal(x.numbers, y.numbers)
	})
	if len(others) == 0 {
		rows := make([]float64, len(y.numbers))
		for k := range rows {
			rows[k] = float64(k + 1)
		}
		return modelinfo.Column{Name: "row", Values: rows}
	}
	rises := func(x *dataColumn) bool {
		return slices.IsSorted(x.numbers) && x.numbers[0] < x.numbers[len(x.numbers)-1]
	}
	x := others[max(slices.IndexFunc(others, rises), 0)]
	return modelinfo.Column{Name: x.name, Values: x.numbers}
}
