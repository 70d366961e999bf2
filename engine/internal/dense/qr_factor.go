package dense

import "slices"

// staleShare is how far a downdated square may fall before it is measured anew.
const staleShare = 1e-8

// candidate is an input vector during Factor.
type candidate struct {
	input, tier int
	norm        float64 // before any projection
	left        float64 // (remaining norm / norm)², or zero once found dependent
	measured    float64 // left, when it was last measured and not downdated
}

// precedes reports whether c is the better pivot.
func (c *candidate) precedes(d *candidate) bool {
	if c.tier != d.tier {
		return c.tier < d.tier
	}
	if c.left != d.left {
		return c.left > d.left
	}
	return c.input < d.input
}

// factoriser runs modified Gram-Schmidt with pivoting and reorthogonalisation.
// Unlike Householder's method it yields Q directly and keeps sparse vectors
// sparse. Until finish, T's columns are in the order of the inputs.
type factoriser struct {
	q          *QR
	candidates []candidate // one for each vector, in the vectors' present order
	rank       int         // the vectors before this one are Q's
	tolerance  float64
}

// Factor replaces the first free coordinates of each input vector by R_FF⁻ᵀ of
// them, and factors the result.
//
// It pivots on each vector's remaining norm relative to its own first norm. tiers
// is non-decreasing, and all of a lower tier are settled before any of a higher.
// A vector whose relative remainder is at most tolerance, or that is zero or not
// finite, is dependent and left out. On return Count is the rank, and order lists
// the inputs: the kept ones as in T, then the dependent ones in rising order.
func (q *QR) Factor(r *Cholesky, free int, tiers []int, tolerance float64, order []int, ctl Control) {
	if q.Count == 0 {
		return
	}
	for i := 0; i < q.Count && free > 0; i++ {
		r.SolveT(q.Vector(i)[:free])
	}
	f := &q.work
	f.start(q, tiers, tolerance)
	for f.rank < q.Dim && !(f.rank%16 == 15 && ctl.stopped()) {
		best := f.best(q.Count)
		if best < 0 {
			break
		}
		f.pivot(best, q.Count)
	}
	f.finish(order)
}

func (f *factoriser) start(q *QR, tiers []int, tolerance float64) {
	f.q, f.rank, f.tolerance = q, 0, max(tolerance, 4*epsilon)
	f.candidates = sized(f.candidates, q.Count)
	for i := range f.candidates {
		c := candidate{input: i, tier: tiers[i], norm: Norm(q.Vector(i))}
		if c.norm > 0 && isFinite(c.norm) {
			c.left, c.measured = 1, 1
		}
		f.candidates[i] = c
	}
}

// best returns the best pivot before end, or -1 if none is left.
func (f *factoriser) best(end int) int {
	best := -1
	for i := f.rank; i < end; i++ {
		if c := &f.candidates[i]; c.left > 0 && (best < 0 || c.precedes(&f.candidates[best])) {
			best = i
		}
	}
	return best
}

func (f *factoriser) swap(i, j int) {
	if i == j {
		return
	}
	f.candidates[i], f.candidates[j] = f.candidates[j], f.candidates[i]
	x, y := f.q.Vector(i), f.q.Vector(j)
	for k := range x {
		x[k], y[k] = y[k], x[k]
	}
}

// pivot makes vector i the next of Q, unless it proves dependent, and takes it
// out of the vectors before end.
func (f *factoriser) pivot(i, end int) {
	f.swap(i, f.rank)
	c, y, t := &f.candidates[f.rank], f.q.Vector(f.rank), f.q.triangle()
	norm := Norm(y)
	for before := c.norm; norm < basisShare*before && norm > f.tolerance*c.norm; {
		correction := f.q.scratch(0)[:f.rank]
		f.q.basis().removeComponents(y, correction)
		for k, v := range correction {
			t.data[k*t.stride+c.input] += v
		}
		before, norm = norm, Norm(y)
	}
	if !(norm > f.tolerance*c.norm) {
		c.left = 0
		return
	}
	normalise(y, y, norm)
	row := t.row(f.rank, 0, f.q.Count)
	clear(row)
	row[c.input] = norm
	f.rank++
	for j := f.rank; j < end; j++ {
		if d := &f.candidates[j]; d.left > 0 {
			other := f.q.Vector(j)
			component := Dot(y, other)
			Axpy(-component, y, other)
			row[d.input] = component
			f.downdate(j, component/d.norm*(component/d.norm))
		}
	}
}

// downdate records that vector i has lost this much of its relative squared norm.
func (f *factoriser) downdate(i int, lost float64) {
	c := &f.candidates[i]
	if c.left -= lost; c.left > staleShare*c.measured {
		return
	}
	c.left = 0
	if share := Norm(f.q.Vector(i)) / c.norm; share > f.tolerance {
		c.left, c.measured = share*share, share*share
	}
}

// finish puts T's columns in the pivots' order.
func (f *factoriser) finish(order []int) {
	q := f.q
	for i := range f.candidates {
		order[i] = f.candidates[i].input
	}
	if f.rank+1 < q.Count {
		slices.Sort(order[f.rank:q.Count])
	}
	sorted := q.scratch(0)[:f.rank]
	for i := range sorted {
		row := q.triangle().row(i, 0, q.Count)
		for j := i; j < len(sorted); j++ {
			sorted[j] = row[order[j]]
		}
		copy(row[i:], sorted[i:])
	}
	q.Count, f.q = f.rank, nil
}
