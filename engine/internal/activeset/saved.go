package activeset

import (
	"errors"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// Factors holds a solver's R and QR without strides or spare room, so that a saved
// state does not depend on how one release lays them out in memory.
type Factors struct {
	Order    []int     // the variable at each position of R
	Diagonal bool      // R holds the diagonal alone
	R        []float64 // the upper triangle, by rows
	Q        []float64 // one vector after another; empty unless the solver is Factored
	T        []float64 // the upper triangle, by rows
}

// Pack returns a copy of R and, if asked, of QR, which must then be Factored.
func (s *Solver) Pack(withQR bool) Factors {
	f := Factors{Order: slices.Clone(s.R.Order), Diagonal: s.R.Diagonal}
	if f.Diagonal {
		f.R = slices.Clone(s.R.D)
	} else {
		f.R = packTriangle(s.R.Rows, s.R.Stride, s.n)
	}
	if withQR {
		for k := range s.QR.Count {
			f.Q = append(f.Q, s.QR.Vector(k)...)
		}
		f.T = packTriangle(s.QR.T, s.QR.TStride, s.QR.Count)
	}
	return f
}

func triangleSize(order int) int { return order * (order + 1) / 2 }

func packTriangle(rows []float64, stride, order int) []float64 {
	packed := make([]float64, 0, triangleSize(order))
	for i := range order {
		packed = append(packed, rows[i*stride+i:i*stride+order]...)
	}
	return packed
}

func unpackTriangle(rows, packed []float64, stride, order int) {
	for i := range order {
		packed = packed[copy(rows[i*stride+i:i*stride+order], packed):]
	}
}

// Unpack gives a solver from [New], whose other fields have been loaded, its
// factors. It trusts nothing, and allocates no more than f's size warrants.
func (s *Solver) Unpack(f Factors) error {
	r := dense.NewCholesky(s.n)
	switch {
	case len(f.Order) != s.n || slices.ContainsFunc(f.Order, func(j int) bool { return j < 0 || j >= s.n }):
		return errors.New("the matrix's order does not fit the variables")
	case f.Diagonal && len(f.R) == s.n:
		r.SetDiagonal(f.R)
	case !f.Diagonal && len(f.R) == triangleSize(s.n):
		r.Diagonal, r.Rows = false, make([]float64, s.n*r.Stride)
		unpackTriangle(r.Rows, f.R, r.Stride, s.n)
	default:
		return errors.New("the matrix has the wrong size")
	}
	for position, j := range f.Order {
		r.Order[position], r.Position[j] = j, position
	}
	s.R = r
	factored := s.Factored
	s.Factored = false
	if !s.Valid(s.n, s.m) || factored && !s.faceIsWhole() {
		return errors.New("the working set contradicts itself")
	}
	if s.Factored = factored; factored {
		dim, count := s.Free+len(s.Slacks), len(s.Active)
		if count > dim || len(f.Q) != dim*count || len(f.T) != triangleSize(count) {
			return errors.New("the working set's factors have the wrong size")
		}
		s.QR.Reset(dim, count)
		for k := range count {
			copy(s.QR.Vector(k), f.Q[k*dim:])
		}
		unpackTriangle(s.QR.T, f.T, s.QR.TStride, count)
	}
	s.Attach(s.n, s.m)
	return nil
}

// faceIsWhole reports whether the lists and the flags name the same constraints.
func (s *Solver) faceIsWhole() bool {
	for position, j := range s.R.Order {
		if (s.Side[j] == nlp.Inactive) != (position < s.Free) {
			return false
		}
	}
	var held []int
	for i, side := range s.Side[s.n:] {
		if side != nlp.Inactive {
			held = append(held, i)
		}
		if s.Elastic[i] && (side == nlp.Inactive || !slices.Contains(s.Slacks, i)) {
			return false
		}
	}
	return slices.Equal(held, slices.Sorted(slices.Values(s.Active)))
}
