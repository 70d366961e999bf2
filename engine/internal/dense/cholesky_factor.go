package dense

import "math"

// minPivot is the least share of its diagonal entry that a pivot must exceed.
const minPivot = 1e-14

// Clear starts a new matrix B = 0, to be filled by Add and then factored.
func (c *Cholesky) Clear() {
	c.Diagonal = false
	if len(c.Rows) == 0 {
		c.Rows = sized(c.Rows, c.N*c.Stride) // never used, and so still zero
		return
	}
	clear(c.Rows)
}

// Add adds v to B's entry (p, q) and, if p ≠ q, to its mirror.
func (c *Cholesky) Add(p, q int, v float64) {
	c.Rows[min(p, q)*c.Stride+max(p, q)] += v
}

// Factor replaces the leading size×size block of B by its factor, and leaves the
// rest alone. It returns size, or else the first position whose pivot is not
// above 1e-14 of its diagonal entry. A diagonal B of full size gives a Diagonal R.
func (c *Cholesky) Factor(size int, ctl Control) int {
	defer flushDenormals(size).end()
	r := c.upper()
	for p := range size {
		c.D[p] = r.at(p, p)
	}
	crew, diagonal := team{Control: ctl, order: size}, size == c.N
	for lo, end := 0, 0; lo < size; lo += panelWidth {
		hi := min(lo+panelWidth, size)
		for p := lo; p < hi; p++ {
			end = max(end, p+1)
			end += trimmedLen(r.row(p, end, size))
			diagonal = diagonal && end == p+1
			if !c.factorRow(lo, p, end) {
				return p
			}
		}
		if end > hi {
			c.gram.run(&crew, r.from(hi, hi), r.from(lo, hi), end-hi, hi-lo)
		}
		if crew.stopped {
			return hi
		}
	}
	if c.Diagonal = diagonal; diagonal {
		for p := range size {
			c.D[p] = r.at(p, p)
		}
	}
	return size
}

// factorRow finishes row p, which has yet to lose its share of the rows from lo on.
// All of them are zero from column end on.
func (c *Cholesky) factorRow(lo, p, end int) bool {
	var column [panelWidth]float64
	above, row := c.upper().from(lo, p), c.upper().row(p, p, end)
	above.column(column[:p-lo], 0)
	above.addMulT(row, -1, column[:p-lo])
	if !(row[0] > minPivot*math.Abs(c.D[p])) {
		return false
	}
	row[0] = math.Sqrt(row[0])
	normalise(row[1:], row[0])
	return true
}

// NegativeDirection follows a Factor that failed at position p. It sets dst to a
// z with z[p] = 1, zeros beyond, and zᵀBz equal to the failed pivot.
func (c *Cholesky) NegativeDirection(dst []float64, p int) {
	clear(dst)
	c.Column(dst[:p], p)
	c.Solve(dst[:p])
	Scale(-1, dst[:p])
	dst[p] = 1
}

// Product returns a fresh lower triangle of B, by variable and not by position.
// Row i has i+1 entries.
func (c *Cholesky) Product(ctl Control) [][]float64 {
	lower, entries := make([][]float64, c.N), make([]float64, c.N*(c.N+1)/2)
	for i := range lower {
		lower[i], entries = entries[:i+1:i+1], entries[i+1:]
	}
	if c.Diagonal {
		for p, i := range c.Order {
			lower[i][i] = c.D[p] * c.D[p]
		}
		return lower
	}
	defer flushDenormals(c.N).end()
	r, negated := c.upper(), matrix{make([]float64, len(c.Rows)), c.Stride}
	crew := team{Control: ctl, order: c.N}
	var gram gramUpdate
	for lo := 0; lo < c.N && !crew.stopped; lo += panelWidth {
		hi := min(lo+panelWidth, c.N)
		gram.run(&crew, negated.from(lo, lo), r.from(lo, lo), r.extent(lo, hi, c.N)-lo, hi-lo)
	}
	for p, i := range c.Order {
		for k, v := range negated.row(p, p, c.N) {
			j := c.Order[p+k]
			lower[max(i, j)][min(i, j)] -= v
		}
	}
	return lower
}
