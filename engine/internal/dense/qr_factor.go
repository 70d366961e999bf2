package dense

import (
	"math"
	"slices"
)

const (
	// staleShare is how far a downdated square may fall before it is measured anew.
	staleShare = 1e-8

	// The blocked methods repay their preparation from these sizes on.
	minBlockedSolve = 16
	minBlockedQR    = 40
)

// candidate is an input vector during Factor.
type candidate struct {
	input, tier int
	norm        float64 // before any projection
	left        float64 // (remaining norm / norm)², or zero once found dependent
	measured    float64 // left, when it was last measured and not downdated
	pattern     pattern
}

// precedes reports whether c is a better pivot than d, which is not dependent.
func (c *candidate) precedes(d *candidate) bool {
	if c.tier != d.tier {
		return c.tier < d.tier && c.left > 0
	}
	return c.left >= d.left && (c.left > d.left || c.input < d.input)
}

// factoriser runs modified Gram-Schmidt with pivoting and reorthogonalisation.
// Unlike Householder's method it yields Q directly and keeps sparse vectors
// sparse. Until finish, T's columns are in the order of the inputs.
type factoriser struct {
	q          *QR
	candidates []candidate // one for each vector, in the vectors' present order
	rank       int         // the vectors before this one are Q's
	tolerance  float64
	team       team
	blocked    *blockedWork
}

// blockedWork is the scratch that only large cases need.
type blockedWork struct {
	solver blockSolver
	panels panels
}

func (f *factoriser) large() *blockedWork {
	if f.blocked == nil {
		f.blocked = new(blockedWork)
	}
	return f.blocked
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
	defer flushDenormals(q.Dim).end()
	f := &q.work
	f.q, f.rank, f.tolerance = q, 0, max(tolerance, 4*epsilon)
	f.team = team{Control: ctl, order: q.Dim}
	if free >= minBlockedSolve && !r.Diagonal && q.Count >= stripRows {
		f.large().solver.run(&f.team, r.upper(), q.basis(), free, q.Count)
		free = 0
	}
	f.candidates = sized(f.candidates, q.Count)
	for i := range f.candidates {
		if free > 0 {
			r.SolveT(q.Vector(i)[:free])
		}
		f.enrol(i, tiers[i])
	}
	if min(q.Dim, q.Count) >= minBlockedQR {
		f.large().panels.run(f)
	} else {
		f.run()
	}
	f.finish(order)
}

func (f *factoriser) enrol(i, tier int) {
	c := candidate{input: i, tier: tier, norm: Norm(f.q.Vector(i))}
	if c.norm > 0 && isFinite(c.norm) {
		c.left, c.measured = 1, 1
	} else {
		clear(f.q.basis().row(i, 0, wholeLines(f.q.Dim)))
	}
	f.candidates[i] = c
}

// run factors one vector at a time.
func (f *factoriser) run() {
	q := f.q
	for f.rank < q.Dim && f.team.proceed(2*q.Dim*q.Count) {
		best := f.best(f.rank, q.Count)
		if best < 0 {
			return
		}
		f.swap(best, f.rank)
		norm := Norm(q.Vector(f.rank))
		if norm < basisShare*f.candidates[f.rank].norm {
			norm = f.orthogonaliseAgain(norm)
		}
		if f.accept(norm) && f.rank < q.Dim {
			f.eliminate(q.Count, 0, q.Dim)
		}
	}
}

// best returns the best pivot from lo up to hi, or -1 if all are dependent.
func (f *factoriser) best(lo, hi int) int {
	best, leader := -1, candidate{tier: math.MaxInt}
	for i := lo; i < hi; i++ {
		if c := &f.candidates[i]; c.precedes(&leader) {
			best, leader = i, *c
		}
	}
	return best
}

func (f *factoriser) swap(i, j int) {
	if i == j {
		return
	}
	f.candidates[i], f.candidates[j] = f.candidates[j], f.candidates[i]
	x, y, spare := f.q.Vector(i), f.q.Vector(j), f.q.Vector(f.q.Count)
	copy(spare, x)
	copy(x, y)
	copy(y, spare)
}

// orthogonaliseAgain takes from the next vector, of the given norm, what rounding
// has left of it along Q. It returns the new norm.
func (f *factoriser) orthogonaliseAgain(norm float64) float64 {
	c, y, t := &f.candidates[f.rank], f.q.Vector(f.rank), f.q.triangle()
	correction := f.q.scratch(0)[:f.rank]
	for {
		f.q.basis().removeComponents(y, correction)
		for k, v := range correction {
			t.data[k*t.stride+c.input] += v
		}
		before := norm
		if norm = Norm(y); !(norm < basisShare*before && norm > f.tolerance*c.norm) {
			return norm
		}
	}
}

// accept makes the next vector, of the given norm, one of Q's, unless it is dependent.
func (f *factoriser) accept(norm float64) bool {
	c, y := &f.candidates[f.rank], f.q.Vector(f.rank)
	if !(norm > f.tolerance*c.norm) {
		c.left = 0
		return false
	}
	normalise(y, norm)
	row := f.q.triangle().row(f.rank, 0, f.q.Count)
	clear(row)
	row[c.input] = norm
	f.rank++
	return true
}

// eliminate takes Q's newest vector, which is zero outside the coordinates from lo
// up to hi, out of the vectors before end.
func (f *factoriser) eliminate(end, lo, hi int) {
	y, others := f.q.basis().row(f.rank-1, lo, hi), f.q.basis().from(f.rank, lo)
	components := f.q.scratch(0)[:end-f.rank]
	others.mul(components, y)
	others.subtractOuter(components, y)
	for k, component := range components {
		f.record(f.rank+k, component)
	}
}

// record notes that vector i has lost this component along Q's newest vector.
func (f *factoriser) record(i int, component float64) {
	if c := &f.candidates[i]; component != 0 && c.left > 0 {
		f.q.triangle().set(f.rank-1, c.input, component)
		c.pattern |= f.candidates[f.rank-1].pattern
		f.downdate(i, component)
	}
}

// downdate records that vector i has lost a component of the given size.
func (f *factoriser) downdate(i int, lost float64) {
	c := &f.candidates[i]
	lost /= c.norm
	if c.left -= lost * lost; c.left > staleShare*c.measured {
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
	q.Count, f.q, f.team = f.rank, nil, team{}
}
