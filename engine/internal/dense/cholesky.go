package dense

// Cholesky is an upper triangular R with RᵀR = B permuted: position p holds
// variable Order[p]. Vectors are in position order. A leading block of R is
// the factor of B on the variables in those positions.
type Cholesky struct {
	N        int
	Order    []int // the variable at each position
	Position []int // the position of each variable
	Diagonal bool  // R is diag(D), and Rows is not in use

	D      []float64 // R's diagonal if Diagonal; B's diagonal during Factor
	Rows   []float64 // R by rows, zero below the diagonal; empty until needed
	Stride int       // the distance between rows

	turns []rotation
	gram  gramUpdate
}

// NewCholesky returns the identity of order n.
func NewCholesky(n int) (c Cholesky) {
	c.Init(n, new(Pool))
	return c
}

// Init makes a zero Cholesky the identity of order n.
func (c *Cholesky) Init(n int, pool *Pool) {
	indices := make([]int, 2*n)
	c.N, c.Order, c.Position = n, indices[:n:n], indices[n:]
	c.Diagonal, c.D, c.Stride = true, pool.Take(n), strideFor(n)
	c.Rows = pool.Take(CholeskyRoom(n) - n)[:0]
	for p := range n {
		c.Order[p], c.Position[p], c.D[p] = p, p, 1
	}
}

func (c *Cholesky) upper() matrix { return matrix{c.Rows, c.Stride} }

// SetDiagonal sets R = diag(d) and keeps the order.
func (c *Cholesky) SetDiagonal(d []float64) {
	copy(c.D, d[:c.N])
	c.Diagonal = true
}

// Scale multiplies R by a.
func (c *Cholesky) Scale(a float64) {
	if c.Diagonal {
		Scale(a, c.D)
		return
	}
	c.upper().scaleUpper(a, c.N)
}

// Pivot returns R[p][p], which may have either sign.
func (c *Cholesky) Pivot(p int) float64 {
	if c.Diagonal {
		return c.D[p]
	}
	return c.Rows[p*c.Stride+p]
}

// ColumnNorms2 sets dst to the diagonal of B.
func (c *Cholesky) ColumnNorms2(dst []float64) {
	dst = dst[:c.N]
	if c.Diagonal {
		multiplyEntries(dst, c.D, c.D)
		return
	}
	defer flushDenormals(c.N).end()
	clear(dst)
	for i := range dst {
		if row := c.upper().row(i, i, c.N); len(row) >= shortVector {
			addSquares(row, dst[i:])
		} else {
			addSquaresPortable(row, dst[i:])
		}
	}
}

// Mul sets dst = R·x. Both have length N.
func (c *Cholesky) Mul(dst, x []float64) {
	if c.Diagonal {
		multiplyEntries(dst, c.D, x)
		return
	}
	defer flushDenormals(c.N).end()
	n := trimmedLen(x[:c.N])
	c.upper().mulUpper(dst, x[:n])
	clear(dst[n:c.N])
}

// MulT sets dst = Rᵀ·x. Both have length N.
func (c *Cholesky) MulT(dst, x []float64) {
	if c.Diagonal {
		multiplyEntries(dst, c.D, x)
		return
	}
	defer flushDenormals(c.N).end()
	copy(dst, x[:c.N])
	c.upper().mulUpperT(dst[:c.N])
}

// Solve replaces x by R_FF⁻¹x, where F is the first len(x) positions.
func (c *Cholesky) Solve(x []float64) {
	if c.Diagonal {
		divideEntries(x, c.D)
		return
	}
	defer flushDenormals(c.N).end()
	c.upper().solveUpper(x)
}

// SolveT replaces x by R_FF⁻ᵀx, where F is the first len(x) positions.
func (c *Cholesky) SolveT(x []float64) {
	if c.Diagonal {
		divideEntries(x, c.D)
		return
	}
	defer flushDenormals(c.N).end()
	c.upper().solveUpperT(x)
}

// MulTailT sets dst = R[:len(x), len(x):]ᵀ·x, which has N-len(x) entries.
func (c *Cholesky) MulTailT(dst, x []float64) {
	dst = dst[:c.N-len(x)]
	clear(dst)
	if !c.Diagonal && len(dst) > 0 {
		defer flushDenormals(c.N).end()
		c.upper().from(0, len(x)).addMulT(dst, 1, x)
	}
}

// Column sets dst = R[:len(dst), p], where len(dst) ≤ p.
func (c *Cholesky) Column(dst []float64, p int) {
	if c.Diagonal {
		clear(dst)
		return
	}
	c.upper().column(dst, p)
}

// Valid reports whether c, as loaded from a file, is safe to use with order n.
func (c *Cholesky) Valid(n int) bool {
	if c.N != n || len(c.Order) != n || len(c.Position) != n || len(c.D) != n || c.Stride != strideFor(n) {
		return false
	}
	for p, variable := range c.Order {
		if variable < 0 || variable >= n || c.Position[variable] != p {
			return false
		}
	}
	return len(c.Rows) == n*c.Stride || c.Diagonal && len(c.Rows) == 0
}

func multiplyEntries(dst, d, x []float64) {
	for i, v := range d {
		dst[i] = v * x[i]
	}
}

func divideEntries(x, d []float64) {
	for i, v := range x {
		if v != 0 {
			x[i] = v / d[i]
		}
	}
}
