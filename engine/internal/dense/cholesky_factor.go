package dense

import "math"

// minPivot is the least share of its diagonal entry that a pivot must exceed.
const minPivot = 1e-14

// Clear starts a new matrix B = 0, to be filled by Add and then factored.
func (c *Cholesky) Clear() {
	c.Diagonal = false
	if len(c.Rows) == 0 {
		c.Rows = make([]float64, c.N*c.Stride)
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
// above 1e-14 of its diagonal entry.
func (c *Cholesky) Factor(size int, ctl Control) int {
	r := c.upper()
	for p := range size {
		c.D[p] = r.at(p, p)
	}
	for p := range size {
		row := r.row(p, p, size)
		if !(row[0] > minPivot*math.Abs(c.D[p])) || p%32 == 31 && ctl.stopped() {
			return p
		}
		row = row[:trimmedLen(row)]
		row[0] = math.Sqrt(row[0])
		normalise(row[1:], row[1:], row[0])
		for j := 1; j < len(row); j++ {
			Axpy(-row[j], row[j:], r.row(p+j, p+j, size))
		}
	}
	return size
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
	x := make([]float64, c.N)
	for p, i := range c.Order {
		if p%32 == 31 && ctl.stopped() {
			break
		}
		clear(x)
		c.Column(x[:p], p)
		x[p] = c.Pivot(p)
		c.MulT(x, x)
		for j := range lower[i] {
			lower[i][j] = x[c.Position[j]]
		}
	}
	return lower
}
