package dense

import "math"

// Move brings the variable at position from to position to, and restores the
// triangle by rotations. The variables between shift by one; if R is Diagonal,
// the two just swap.
//
// If qr is not nil the same orthogonal map is applied to its coordinates, so
// that its vectors stay R⁻ᵀa. Both positions must then be below qr.Dim.
func (c *Cholesky) Move(from, to int, qr *QR) {
	if from == to {
		return
	}
	if c.Diagonal {
		c.D[from], c.D[to] = c.D[to], c.D[from]
		c.swapVariables(from, to)
		if qr != nil {
			qr.SwapCoordinates(from, to)
		}
		return
	}
	defer flushDenormals(c.N).end()
	var falling, rising []rotation
	if from < to {
		rising = c.rotations()[:to-from]
		c.upper().moveColumnRight(c.N, from, rising)
		for p := from; p < to; p++ {
			c.swapVariables(p, p+1)
		}
	} else {
		falling = c.rotations()[:from-to]
		c.upper().moveColumnLeft(c.N, to, falling)
		for p := from; p > to; p-- {
			c.swapVariables(p, p-1)
		}
	}
	if qr != nil && qr.Count > 0 {
		qr.basis().from(0, min(from, to)).rotateColumns(qr.Count, falling, rising)
	}
}

func (c *Cholesky) swapVariables(p, q int) {
	c.Order[p], c.Order[q] = c.Order[q], c.Order[p]
	c.Position[c.Order[p]], c.Position[c.Order[q]] = p, q
}

// rotations returns scratch for two sweeps over R.
func (c *Cholesky) rotations() []rotation {
	c.turns = sized(c.turns, 2*c.N)
	return c.turns
}

// updateShare is the least share of a quantity that may survive a cancellation in
// Update, each of which thus costs the QR at most five digits.
const updateShare = 1e-5

// Update replaces R by the triangular factor of R + u·vᵀ in O(N²) time. It may
// overwrite u and v.
//
// If qr is not nil it holds the factorisation of Y = R_FF⁻ᵀA, where F is the
// first qr.Dim positions, and is brought up to date in O(Dim·Count) time. Update
// returns false, and leaves qr undefined, if that would lose too many digits.
// R is updated regardless.
//
// With w = R_FF⁻ᵀv, Z = Y − w·uᵀY/(1 + uᵀw) solves (R_FF + u·vᵀ)ᵀZ = A, so Z needs
// only the rotations that restore the triangle. If u reaches beyond F they mix in
// one more coordinate, which is dropped at the end.
func (c *Cholesky) Update(u, v []float64, qr *QR) bool {
	u = u[:trimmedLen(u[:c.N])]
	if len(u) == 0 {
		return true
	}
	defer flushDenormals(c.N).end()
	if qr == nil || qr.Count == 0 {
		c.addRankOne(u, v)
		return true
	}
	added, ok := qr.anticipate(c, u[:min(len(u), qr.Dim)], v)
	falling, rising := c.addRankOne(u, v)
	if !ok {
		return false
	}
	borrows := len(u) > qr.Dim
	if borrows {
		falling, rising = falling[:qr.Dim], rising[:qr.Dim]
		qr.appendZeroCoordinate()
	}
	qr.basis().rotateColumns(qr.Count, falling, rising)
	return (!borrows || qr.removeLastCoordinate(updateShare)) && qr.outweighs(added)
}

func (c *Cholesky) addRankOne(u, v []float64) (falling, rising []rotation) {
	if c.Diagonal {
		c.Clear()
		for p, d := range c.D {
			c.upper().set(p, p, d)
		}
	}
	turns := c.rotations()
	falling, rising = turns[:len(u)-1], turns[c.N:][:len(u)-1]
	c.upper().addRankOne(c.N, u, v, falling, rising)
	return falling, rising
}

// anticipate replaces Y by the Z of Update, and returns the signed norm of what it
// added to each vector. It fails if 1 + uᵀw is lost to cancellation.
func (q *QR) anticipate(c *Cholesky, u, v []float64) (added []float64, ok bool) {
	w := q.Vector(q.Count)
	copy(w, v)
	c.SolveT(w)
	denominator, terms := 1.0, 1.0
	for i, x := range u {
		denominator += x * w[i]
		terms += math.Abs(x * w[i])
	}
	if !(math.Abs(denominator) > updateShare*terms) {
		return nil, false
	}
	weights, norm := q.scratch(2)[:q.Count], Norm(w)
	q.MulYT(weights, u)
	Scale(-1/denominator, weights)
	q.addSpare(weights)
	Scale(norm, weights)
	return weights, true
}

// addSpare adds weights[i] times the spare vector to each vector i of Y.
func (q *QR) addSpare(weights []float64) {
	spare, t := q.Vector(q.Count), q.scratch(1)
	norm := q.project(spare, t[:q.Count], basisShare)
	if t[q.Count] = norm; norm > 0 {
		normalise(spare, norm)
	} else {
		t = t[:q.Count]
	}
	turns := q.rotations()
	falling, rising := turns[:len(t)-1], turns[q.Count:][:len(t)-1]
	q.triangle().addRankOne(q.Count, t, weights, falling, rising)
	for k := len(falling) - 1; k >= 0; k-- {
		falling[k].apply(q.Vector(k), q.Vector(k+1))
	}
	for k, g := range rising {
		g.apply(q.Vector(k), q.Vector(k+1))
	}
}

// outweighs reports whether T is regular, and each vector is large enough beside
// what was added to it to have survived the cancellation.
func (q *QR) outweighs(added []float64) bool {
	for i, size := range added {
		least, pivot := updateShare*math.Abs(size), math.Abs(q.triangle().at(i, i))
		if pivot == 0 || !isFinite(pivot) || pivot < least && q.vectorNorm(i) < least {
			return false
		}
	}
	return true
}
