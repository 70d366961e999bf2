package activeset

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
)

// SetDiagonal makes B the diagonal matrix with entries size/scale[j]².
func (s *Solver) SetDiagonal(size float64, scale []float64) {
	root := math.Sqrt(size)
	for position, j := range s.R.Order {
		s.u[position] = root / scale[j]
	}
	s.R.SetDiagonal(s.u)
	s.Factored = false
}

// ScaleMatrix multiplies B by factor.
func (s *Solver) ScaleMatrix(factor float64) {
	s.R.Scale(math.Sqrt(factor))
	if s.Factored = s.Factored && len(s.Slacks) == 0; s.Factored {
		s.QR.Scale(1 / math.Sqrt(factor))
	}
}

// Curvature returns xᵀBx, and stores Rx in root.
func (s *Solver) Curvature(root, x []float64) float64 {
	for position, j := range s.R.Order {
		s.u[position] = x[j]
	}
	s.R.Mul(root, s.u)
	return dense.Dot(root, root)
}

// Product stores Bx in bx, given the root that Curvature found for x.
func (s *Solver) Product(bx, root []float64) {
	s.R.MulT(s.u, root)
	for position, j := range s.R.Order {
		bx[j] = s.u[position]
	}
}

// Update makes the BFGS update of B for a step x with the given root and product,
// so that Bx = y afterwards. xy is xᵀy and must be positive. It takes O(n²): the
// new R is the triangular factor of R + u·vᵀ, with u = Rx/‖Rx‖ and
// v = y/√(xᵀy) − Bx/‖Rx‖ (Dennis and Schnabel, section 9.2).
//
// The linear rows held stay factored, if that is cheaper than starting again.
func (s *Solver) Update(p *Problem, root, bx, y []float64, xy float64) {
	carried := s.keepLinearRows(p)
	length, secant := dense.Norm(root), math.Sqrt(xy)
	for position, j := range s.R.Order {
		s.u[position] = root[position] / length
		s.v[position] = y[j]/secant - bx[j]/length
	}
	if !carried {
		s.R.Update(s.u, s.v, nil)
		return
	}
	s.Factored = s.R.Update(s.u, s.v, &s.QR)
	s.Age++
}

// Moved tells the solver that the next subproblem is at another point, where
// the nonlinear rows differ.
func (s *Solver) Moved(p *Problem) { s.keepLinearRows(p) }

// keepLinearRows drops the nonlinear rows from the factorisation, or gives it
// up if too little would be left. It reports whether there still is one.
func (s *Solver) keepLinearRows(p *Problem) bool {
	const (
		fewest = 12 // linear rows; fewer are as quickly factored anew
		oldest = 40 // updates, each of which adds its rounding to Q
	)
	nonlinear := 0
	for _, i := range s.Active {
		if p.Linear == nil || !p.Linear[i] {
			nonlinear++
		}
	}
	s.Factored = s.worthUpdating(nonlinear) && len(s.Active)-nonlinear >= fewest && len(s.Slacks) == 0 && s.Age < oldest
	for k := len(s.Active) - 1; k >= 0 && s.Factored; k-- {
		if i := s.Active[k]; !p.Linear[i] {
			s.drop(p, s.n+i)
		}
	}
	return s.Factored
}
