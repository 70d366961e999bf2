package dense

import (
	"math"
	"slices"
	"testing"
)

// activeSet drives a Cholesky and a QR as the solver does, beside a plain record
// of the matrix and the gradients that they should stand for.
type activeSet struct {
	t         *testing.T
	random    random
	c         *Cholesky
	q         *QR
	b         [][]float64 // by variable
	gradients [][]float64 // by variable
}

func newActiveSet(t *testing.T, seed, n int, q QR) *activeSet {
	s := &activeSet{t: t, random: seeded(seed), q: &q}
	s.c = s.random.cholesky(n, seed%2 == 0)
	s.b = gram(columnsOf(s.c), s.c.Order)
	s.q.Reset(n, 0)
	return s
}

// free returns the entries of a at the free positions.
func (s *activeSet) free(a []float64) []float64 {
	x := make([]float64, s.q.Dim)
	for p := range x {
		x[p] = a[s.c.Order[p]]
	}
	return x
}

func (s *activeSet) step() {
	r, q := s.random, s.q
	switch choice := r.IntN(15); {
	case choice < 5 && q.Count < q.Dim:
		s.addGradient()
	case choice < 7 && q.Count > 0:
		i := r.IntN(q.Count)
		q.Remove(i)
		s.gradients = slices.Delete(s.gradients, i, i+1)
	case choice < 9 && q.Count < q.Dim:
		s.c.Move(r.IntN(q.Dim), q.Dim-1, q)
		if !q.RemoveCoordinate(q.Dim - 1) {
			s.t.Fatal("RemoveCoordinate refused independent vectors")
		}
	case choice < 12 && q.Dim < s.c.N:
		s.release(q.Dim + r.IntN(s.c.N-q.Dim))
	case choice < 14 && q.Dim > 0:
		s.c.Move(r.IntN(q.Dim), r.IntN(q.Dim), q)
	case choice == 14:
		s.update()
	}
}

func (s *activeSet) addGradient() {
	a := scaled(math.Pow(10, 6*s.random.NormFloat64()), s.random.vector(s.c.N))
	y, t := s.free(a), make([]float64, s.q.Count)
	s.c.SolveT(y)
	s.q.Append(y, t, s.q.Project(y, t))
	s.gradients = append(s.gradients, a)
}

func (s *activeSet) release(from int) {
	p := s.q.Dim
	s.c.Move(from, p, nil)
	column, row := make([]float64, p), make([]float64, s.q.Count)
	s.c.Column(column, p)
	s.q.MulYT(row, column)
	for i, a := range s.gradients {
		row[i] = (a[s.c.Order[p]] - row[i]) / s.c.Pivot(p)
	}
	s.q.AppendCoordinate(row)
}

func (s *activeSet) update() {
	n := s.c.N
	u, v := scaled(0.3/float64(n), s.random.patchy(n)), s.random.patchy(n)
	columns := columnsOf(s.c)
	for p := range columns {
		columns[p] = plus(columns[p], v[p], u)
	}
	allNear(s.t, "B", gram(columnsOf(s.c), s.c.Order), s.b, 1e-12)
	s.b = gram(columns, s.c.Order)
	if !s.c.Update(u, v, s.q) {
		s.t.Fatal("Update refused a mild change")
	}
}

func (s *activeSet) check() {
	s.t.Helper()
	if !s.c.Valid(s.c.N) {
		s.t.Fatal("the factor is not valid")
	}
	columns := columnsOf(s.c)
	allNear(s.t, "B", gram(columns, s.c.Order), s.b, 1e-12)
	checkOrthonormal(s.t, s.q)
	want := make([][]float64, len(s.gradients))
	for i, a := range s.gradients {
		want[i] = transformed(columns, s.q.Dim, s.free(a))
	}
	allNear(s.t, "Y", vectorsOf(s.q), want, 1e-10)
}

func TestLongSequencesOfUpdatesKeepBothFactorisations(t *testing.T) {
	for seed, n := range []int{1, 2, 2, 3, 4, 5, 7, 8, 9, 13, 16, 23, 32, 41, 70} {
		s := newActiveSet(t, seed, n, QR{})
		for step := range 800 {
			s.step()
			if step%n == 0 {
				s.check()
			}
		}
		s.check()
	}
}
