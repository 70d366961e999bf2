package nlp

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
)

// Point is a point with its function values.
type Point struct {
	X, C []float64
	F    float64
}

// NewPoint returns a point of p with memory from the pool.
func NewPoint(p *Problem, pool *dense.Pool) Point { return Point{X: pool.Take(p.N), C: pool.Take(p.M)} }

// Set copies another point into p.
func (p *Point) Set(from *Point) {
	copy(p.X, from.X)
	copy(p.C, from.C)
	p.F = from.F
}

// Defined reports whether every function has a value.
func (p *Point) Defined() bool { return Finite(p.F) && FirstUndefined(p.C) < 0 }

// ValueOf returns the value of a constraint, or of the objective.
func (p *Point) ValueOf(row int) float64 {
	if row == ObjectiveRow {
		return p.F
	}
	return p.C[row]
}

// UndefinedRows returns the functions that have no value.
func (p *Point) UndefinedRows() (rows []int) {
	for row := ObjectiveRow; row < len(p.C); row++ {
		if !Finite(p.ValueOf(row)) {
			rows = append(rows, row)
		}
	}
	return rows
}

// Derivatives holds the first derivatives at a point.
type Derivatives struct {
	Gradient []float64
	Jacobian []float64 // in the problem's pattern
}

// NewDerivatives returns derivatives of p with memory from the pool.
func NewDerivatives(p *Problem, pool *dense.Pool) Derivatives {
	return Derivatives{pool.Take(p.N), pool.Take(len(p.Columns))}
}

// Of returns a function's derivatives along p.VariablesOf(row).
func (d *Derivatives) Of(p *Problem, row int) []float64 {
	if row == ObjectiveRow {
		return d.Gradient
	}
	return d.Jacobian[p.RowStart[row]:p.RowStart[row+1]]
}

// Side says at which end of its range a variable or a constraint is held. A
// multiplier has the right sign when its product with the side is not negative.
type Side int8

// The sides.
const (
	Inactive Side = 0
	Lower    Side = 1
	Upper    Side = -1
)

// WorkingSet gives the side of each k.
type WorkingSet []Side

// Duals holds multipliers by k, and the working set that they belong to.
type Duals struct {
	Multipliers []float64
	WorkingSet  WorkingSet
}

// NewDuals returns zero multipliers for p, with memory from the pool.
func NewDuals(p *Problem, pool *dense.Pool) Duals {
	return Duals{pool.Take(p.N + p.M), make(WorkingSet, p.N+p.M)}
}

// Assign sets the duals. Every equality is in the working set, whatever sides says.
func (d *Duals) Assign(p *Problem, multipliers []float64, sides WorkingSet) {
	copy(d.Multipliers, multipliers)
	for k, side := range sides {
		if d.WorkingSet[k] = side; p.IsEquality(k) {
			d.WorkingSet[k] = Lower
		}
	}
}

// Iterate is a point of a problem with its derivatives and multipliers.
type Iterate struct {
	*Problem
	Point
	Derivatives
	Duals
}

// Value returns the value of a variable or a constraint.
func (it *Iterate) Value(k int) float64 {
	if k < it.N {
		return it.X[k]
	}
	return it.C[k-it.N]
}

// Distance returns how far inside one end of its range k is.
func (it *Iterate) Distance(k int, side Side) float64 {
	if side == Upper {
		return it.Upper[k] - it.Value(k)
	}
	return it.Value(k) - it.Lower[k]
}

// Ref points at one side of k, or at the nearer one if side is Inactive.
func (it *Iterate) Ref(k int, side Side) Ref {
	if !it.IsEquality(k) && (side == Upper || side == Inactive && it.Distance(k, Upper) < it.Distance(k, Lower)) {
		return Ref{k, Upper}
	}
	return Ref{k, Lower}
}

// Row returns the variables of constraint i, and its derivatives along them.
func (it *Iterate) Row(i int) ([]int, []float64) {
	from, to := it.RowStart[i], it.RowStart[i+1]
	return it.Columns[from:to], it.Jacobian[from:to]
}

// Rate returns how fast the value of k changes along d.
func (it *Iterate) Rate(k int, d []float64) float64 {
	if k < it.N {
		return d[k]
	}
	columns, values := it.Row(k - it.N)
	return sparseDot(columns, values, d)
}

// AddRow adds factor times the gradient of constraint i to y.
func (it *Iterate) AddRow(y []float64, i int, factor float64) {
	columns, values := it.Row(i)
	sparseAxpy(factor, columns, values, y)
}

// LagrangianGradient stores ∇f − Σ multiplier·gradient in dst, over bounds and
// constraints. It leaves ∇f out if only feasibility is sought.
func (it *Iterate) LagrangianGradient(dst, multipliers []float64, feasibility bool) {
	for j, g := range it.Gradient {
		if feasibility {
			g = 0
		}
		dst[j] = g - multipliers[j]
	}
	for i, multiplier := range multipliers[it.N:] {
		if multiplier != 0 {
			it.AddRow(dst, i, -multiplier)
		}
	}
}

// MostViolated returns the constraint with the largest violation.
func (it *Iterate) MostViolated() (worst int) {
	for i, c := range it.C {
		if it.Violation(i, c) > it.Violation(worst, it.C[worst]) {
			worst = i
		}
	}
	return worst
}

// RowSize returns the largest of the value of constraint i, its distance from the
// nearer end of its range, and its first-order terms.
func (it *Iterate) RowSize(i int) float64 {
	size := math.Abs(it.C[i])
	if distance := math.Abs(it.Residual(it.N+i, it.C[i])); Finite(distance) {
		size = max(size, distance)
	}
	columns, values := it.Row(i)
	for e, j := range columns {
		size = max(size, math.Abs(values[e]*it.X[j]))
	}
	return size
}
