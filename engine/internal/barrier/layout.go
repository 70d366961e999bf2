package barrier

import (
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/sparse"
)

// layout places the derivatives in the KKT matrix
//
//	H + Σ   Jᵀ
//	J      −D
//
// which has a row for each k. Those of fixed variables and of constraints without bounds
// have only their diagonal. A layout never changes, so copies of a solve share it.
type layout struct {
	*sparse.Analysis
	// Where each entry of the Hessian and of the Jacobian goes among the values. Those
	// that are left out go to one spare value after the last.
	hessian, jacobian []int32
	source            nlp.HessianSource
	// lowRank says that H is a diagonal plus the terms of [Secants]. Each term is one more
	// row, with an entry for every variable, so that H never has to be formed.
	lowRank bool
}

// newLayout analyses the matrix for a Hessian's pattern, or for the secants if it is empty.
//
//nolint:gosec // the entries are far fewer than 2³¹
func newLayout(p *nlp.Problem, hessian nlp.Pattern, stop func() bool) (*layout, error) {
	l := &layout{hessian: make([]int32, len(hessian.Columns)), jacobian: make([]int32, len(p.Columns)), lowRank: hessian.RowStart == nil}
	terms := 0
	if l.lowRank {
		hessian.RowStart, terms = make([]int, p.N+1), 2*mostSecants
	}
	rows := p.N + p.M + terms
	pattern := sparse.Pattern{RowStart: make([]int32, 1, rows+1), Columns: make([]int32, 0, len(l.hessian)+len(l.jacobian)+terms*p.N+rows)}
	endRow := func(k int) {
		pattern.Columns = append(pattern.Columns, int32(k))
		pattern.RowStart = append(pattern.RowStart, int32(len(pattern.Columns)))
	}
	const omitted = -1
	addRow := func(k int, used bool, columns []int, places []int32) {
		for e, j := range columns {
			if places[e] = int32(len(pattern.Columns)); !used || p.IsEquality(j) {
				places[e] = omitted
			} else if j != k {
				pattern.Columns = append(pattern.Columns, int32(j))
			}
		}
		endRow(k)
	}
	for j := range p.N {
		from, to := hessian.RowStart[j], hessian.RowStart[j+1]
		addRow(j, !p.IsEquality(j), hessian.Columns[from:to], l.hessian[from:to])
	}
	for i := range p.M {
		addRow(p.N+i, !isFree(p, p.N+i), p.VariablesOf(i), l.jacobian[p.RowStart[i]:p.RowStart[i+1]])
	}
	for k := p.N + p.M; k < rows; k++ {
		for j := range p.N {
			pattern.Columns = append(pattern.Columns, int32(j))
		}
		endRow(k)
	}
	for _, places := range [][]int32{l.hessian, l.jacobian} {
		for e, place := range places {
			if place == omitted {
				places[e] = int32(len(pattern.Columns))
			}
		}
	}
	var err error
	if l.Analysis, err = sparse.Analyse(pattern, stop); err != nil {
		return nil, err
	}
	return l, nil
}
