package dense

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

// Update replaces R by the triangular factor of R + u·vᵀ in O(N²) time. It may
// overwrite u and v.
//
// If qr is not nil it holds the factorisation of Y = R_FF⁻ᵀA, where F is the
// first qr.Dim positions, and is brought up to date in O(Dim·Count) time. Update
// returns false, and leaves qr undefined, if that would lose too many digits.
// R is updated regardless.
func (c *Cholesky) Update(u, v []float64, qr *QR) bool {
	u = u[:trimmedLen(u[:c.N])]
	if len(u) == 0 {
		return true
	}
	if c.Diagonal {
		c.Clear()
		for p, d := range c.D {
			c.upper().set(p, p, d)
		}
	}
	defer flushDenormals(c.N).end()
	turns := c.rotations()
	falling, rising := turns[:len(u)-1], turns[c.N:][:len(u)-1]
	c.upper().addRankOne(c.N, u, v, falling, rising)
	if qr == nil || qr.Count == 0 {
		return true
	}
	w := v[:qr.Dim]
	c.SolveT(w)
	reach := min(len(falling), qr.Dim)
	return qr.followUpdate(u[:min(len(u), qr.Dim)], w, falling[:reach], rising[:reach])
}
