package nlp

import "github.com/minconnlp/minconnlp-tui/engine/internal/dense"

// Matrix is a sparse matrix in compressed rows.
type Matrix struct {
	Start, Columns []int
	Values         []float64
}

// Row returns the columns and values of row i.
func (a *Matrix) Row(i int) ([]int, []float64) {
	from, to := a.Start[i], a.Start[i+1]
	return a.Columns[from:to], a.Values[from:to]
}

// Dot returns the product of row i with x.
func (a *Matrix) Dot(i int, x []float64) float64 {
	columns, values := a.Row(i)
	return sparseDot(columns, values, x)
}

// AddTo adds factor times row i to y.
func (a *Matrix) AddTo(y []float64, i int, factor float64) {
	columns, values := a.Row(i)
	sparseAxpy(factor, columns, values, y)
}

func sparseDot(columns []int, values, x []float64) (sum float64) {
	const shortRow = 8 // a call of the vector kernel costs more than a loop over so few
	if len(columns) == len(x) && len(x) > shortRow {
		return dense.Dot(values, x)
	}
	values = values[:len(columns)]
	for e, j := range columns {
		sum += values[e] * x[j]
	}
	return sum
}

func sparseAxpy(factor float64, columns []int, values, y []float64) {
	if len(columns) == len(y) {
		dense.Axpy(factor, values, y)
		return
	}
	for e, j := range columns {
		y[j] += factor * values[e]
	}
}

// HessianEntry is an entry of a Hessian, on or below the diagonal.
type HessianEntry struct {
	I, J  int32
	Value float64
}

// Hessian is a symmetric matrix as a list of entries. Repeated ones add up.
type Hessian []HessianEntry

// Along returns dᵀHd.
func (h Hessian) Along(d []float64) (curvature float64) {
	for _, e := range h {
		term := e.Value * d[e.I] * d[e.J]
		if curvature += term; e.I != e.J {
			curvature += term
		}
	}
	return curvature
}

// AddProduct adds factor times Hd to y.
func (h Hessian) AddProduct(y []float64, factor float64, d []float64) {
	for _, e := range h {
		if y[e.I] += factor * e.Value * d[e.J]; e.I != e.J {
			y[e.J] += factor * e.Value * d[e.I]
		}
	}
}
