package dense

// The methods here treat a matrix as an upper triangle U, and never read below
// its diagonal. Long rows go to the kernels four at a time, and the 4×4 corner
// on the diagonal is written out.

// corner returns the four rows of the diagonal block that starts at (i, i).
func (m matrix) corner(i int) (r0, r1, r2, r3 *[4]float64) {
	a, s := m.data[i*m.stride+i:], m.stride
	return (*[4]float64)(a), (*[4]float64)(a[s:]), (*[4]float64)(a[2*s:]), (*[4]float64)(a[3*s:])
}

// mulUpper sets dst = U·x for the leading triangle of order len(x).
func (m matrix) mulUpper(dst, x []float64) {
	n, i := len(x), 0
	for ; i+4 <= n; i += 4 {
		var tail [4]float64
		if i+4 < n {
			dot4(m.from(i, i+4), x[i+4:], &tail)
		}
		r0, r1, r2, r3 := m.corner(i)
		v, d := (*[4]float64)(x[i:]), (*[4]float64)(dst[i:])
		d[0] = tail[0] + r0[3]*v[3] + r0[2]*v[2] + r0[1]*v[1] + r0[0]*v[0]
		d[1] = tail[1] + r1[3]*v[3] + r1[2]*v[2] + r1[1]*v[1]
		d[2] = tail[2] + r2[3]*v[3] + r2[2]*v[2]
		d[3] = tail[3] + r3[3]*v[3]
	}
	for ; i < n; i++ {
		dst[i] = Dot(x[i:], m.row(i, i, n))
	}
}

// mulUpperT replaces x by Uᵀx.
func (m matrix) mulUpperT(x []float64) {
	n, i := len(x), len(x)
	for ; i >= 4; i -= 4 {
		v := (*[4]float64)(x[i-4:])
		if allZero(v) {
			continue
		}
		if i < n {
			axpy4(v[0], v[1], v[2], v[3], m.from(i-4, i), x[i:])
		}
		r0, r1, r2, r3 := m.corner(i - 4)
		v[3] = r0[3]*v[0] + r1[3]*v[1] + r2[3]*v[2] + r3[3]*v[3]
		v[2] = r0[2]*v[0] + r1[2]*v[1] + r2[2]*v[2]
		v[1] = r0[1]*v[0] + r1[1]*v[1]
		v[0] *= r0[0]
	}
	for i--; i >= 0; i-- {
		Axpy(x[i], m.row(i, i+1, n), x[i+1:])
		x[i] *= m.at(i, i)
	}
}

// solveUpper replaces x by U⁻¹x.
func (m matrix) solveUpper(x []float64) {
	n := trimmedLen(x)
	i := n
	for i%4 != 0 {
		i--
		x[i] = (x[i] - Dot(x[i+1:n], m.row(i, i+1, n))) / m.at(i, i)
	}
	for ; i >= 4; i -= 4 {
		var tail [4]float64
		if i < n {
			dot4(m.from(i-4, i), x[i:n], &tail)
		}
		r0, r1, r2, r3 := m.corner(i - 4)
		v := (*[4]float64)(x[i-4:])
		v3 := (v[3] - tail[3]) / r3[3]
		v2 := (v[2] - tail[2] - r2[3]*v3) / r2[2]
		v1 := (v[1] - tail[1] - r1[3]*v3 - r1[2]*v2) / r1[1]
		v0 := (v[0] - tail[0] - r0[3]*v3 - r0[2]*v2 - r0[1]*v1) / r0[0]
		v[0], v[1], v[2], v[3] = v0, v1, v2, v3
	}
}

// solveUpperT replaces x by U⁻ᵀx.
func (m matrix) solveUpperT(x []float64) {
	n, i := len(x), leadingZeros(x)
	for ; (n-i)%4 != 0; i++ {
		x[i] /= m.at(i, i)
		Axpy(-x[i], m.row(i, i+1, n), x[i+1:])
	}
	for ; i < n; i += 4 {
		v := (*[4]float64)(x[i:])
		if allZero(v) {
			continue
		}
		r0, r1, r2, r3 := m.corner(i)
		v0 := v[0] / r0[0]
		v1 := (v[1] - r0[1]*v0) / r1[1]
		v2 := (v[2] - r0[2]*v0 - r1[2]*v1) / r2[2]
		v3 := (v[3] - r0[3]*v0 - r1[3]*v1 - r2[3]*v2) / r3[3]
		v[0], v[1], v[2], v[3] = v0, v1, v2, v3
		if i+4 < n {
			axpy4(-v0, -v1, -v2, -v3, m.from(i, i+4), x[i+4:])
		}
	}
}

// scaleUpper multiplies the leading triangle of order n by a.
func (m matrix) scaleUpper(a float64, n int) {
	for i := range n {
		Scale(a, m.row(i, i, n))
	}
}

// eliminate zeroes entry (k+1, j) against entry (k, j), carries the rotation
// through the columns from lo up to hi, and returns it.
func (m matrix) eliminate(k, j, lo, hi int) rotation {
	g, length := givens(m.at(k, j), m.at(k+1, j))
	m.set(k, j, length)
	m.set(k+1, j, 0)
	g.apply(m.row(k, lo, hi), m.row(k+1, lo, hi))
	return g
}

// moveColumnRight moves column from of a triangle of order n to column
// from+len(turns), and restores the triangle. turns[k] receives the rotation of
// rows from+k and from+k+1; they act in rising order.
func (m matrix) moveColumnRight(n, from int, turns []rotation) {
	to := from + len(turns)
	for i := 0; i <= from; i++ {
		row := m.row(i, from, to+1)
		moved := row[0]
		copy(row, row[1:])
		row[len(row)-1] = moved
	}
	for k := from; k < to; k++ {
		row := m.row(k+1, k, to+1)
		copy(row, row[1:])
		row[len(row)-1] = 0
		turns[k-from] = m.eliminate(k, k, k+1, n)
	}
}

// moveColumnLeft moves column to+len(turns) of a triangle of order n to column
// to, and restores the triangle. turns[k] receives the rotation of rows to+k and
// to+k+1; they act in falling order.
func (m matrix) moveColumnLeft(n, to int, turns []rotation) {
	from := to + len(turns)
	for i := from; i >= 0; i-- {
		row := m.row(i, max(i, to), from+1)
		moved := row[len(row)-1]
		copy(row[1:], row)
		row[0] = 0
		m.set(i, to, moved)
		if i >= to && i < from {
			turns[i-to] = m.eliminate(i, to, i+1, n)
		}
	}
}

// addRankOne replaces a triangle U of order n by the triangular factor of
// U + u·vᵀ. u is zero beyond its length, and may have n+1 entries if U has a
// spare row of zeros. The len(u)-1 rotations in falling, then those in rising,
// are the orthogonal factor. See Golub and Van Loan, Matrix Computations, 4th
// ed., section 6.5.1.
func (m matrix) addRankOne(n int, u, v []float64, falling, rising []rotation) {
	length := u[len(u)-1]
	for k := len(u) - 2; k >= 0; k-- {
		falling[k], length = givens(u[k], length)
		// Keeping column k out of the kernel spares it a load of a fresh store.
		pivot := m.at(k, k)
		m.set(k, k, falling[k].cos*pivot)
		m.set(k+1, k, -falling[k].sin*pivot)
		falling[k].apply(m.row(k, k+1, n), m.row(k+1, k+1, n))
	}
	Axpy(length, v[:n], m.data)
	for k := range len(u) - 1 {
		rising[k] = m.eliminate(k, k, k+1, n)
	}
}
