package dense

// lineWidth is the number of entries in a cache line. Strides are multiples of
// it, so that the matrix product may work on whole lines.
const lineWidth = 8

// matrix is a view of row-major storage. Its size is known to its user.
type matrix struct {
	data   []float64
	stride int
}

// wholeLines rounds n up to a multiple of lineWidth.
func wholeLines(n int) int { return pieces(n, lineWidth) * lineWidth }

// strideFor returns a stride for rows of n entries. It avoids multiples of a
// large power of two, which would map a column onto a few sets of the cache.
func strideFor(n int) int {
	stride := wholeLines(n)
	if stride%64 == 0 {
		stride += lineWidth
	}
	return stride
}

// row returns the entries of row i in the columns from lo up to hi.
func (m matrix) row(i, lo, hi int) []float64 { return m.data[i*m.stride+lo : i*m.stride+hi] }

// from returns the view whose first entry is (i, j).
func (m matrix) from(i, j int) matrix { return matrix{m.data[i*m.stride+j:], m.stride} }

func (m matrix) at(i, j int) float64 { return m.data[i*m.stride+j] }

func (m matrix) set(i, j int, v float64) { m.data[i*m.stride+j] = v }

// column copies the top of column j to dst.
func (m matrix) column(dst []float64, j int) {
	for i := range dst {
		dst[i] = m.at(i, j)
	}
}

// mul sets dst = M·x, where M has len(dst) rows and len(x) columns.
func (m matrix) mul(dst, x []float64) {
	i := 0
	if len(x) >= 4 {
		for ; i+4 <= len(dst); i += 4 {
			dot4(m.from(i, 0), x, (*[4]float64)(dst[i:]))
		}
	}
	for ; i < len(dst); i++ {
		dst[i] = Dot(x, m.data[i*m.stride:])
	}
}

// addMulT adds sign·Mᵀx to y, where M has len(x) rows and len(y) columns.
func (m matrix) addMulT(y []float64, sign float64, x []float64) {
	i := 0
	if len(y) >= 4 {
		for ; i+4 <= len(x); i += 4 {
			if a := (*[4]float64)(x[i:]); !allZero(a) {
				axpy4(sign*a[0], sign*a[1], sign*a[2], sign*a[3], m.from(i, 0), y)
			}
		}
	}
	for ; i < len(x); i++ {
		Axpy(sign*x[i], m.row(i, 0, len(y)), y)
	}
}

// subtractOuter takes weights[i]·x from each row i.
func (m matrix) subtractOuter(weights, x []float64) {
	i := 0
	if len(x) >= 4 {
		for ; i+4 <= len(weights); i += 4 {
			if a := (*[4]float64)(weights[i:]); !allZero(a) {
				subtractOuter4(m.from(i, 0), a, x)
			}
		}
	}
	for ; i < len(weights); i++ {
		Axpy(-weights[i], x, m.data[i*m.stride:])
	}
}

// removeComponents takes from y its components along the first len(t) rows,
// which are orthonormal, and stores their sizes in t. It takes out four rows
// while it measures the next four, so the matrix is fetched from memory once.
func (m matrix) removeComponents(y, t []float64) {
	i := 0
	if len(t) >= 4 {
		dot4(m, y, (*[4]float64)(t))
		for ; i+8 <= len(t); i += 4 {
			if allZero((*[4]float64)(t[i:])) {
				dot4(m.from(i+4, 0), y, (*[4]float64)(t[i+4:]))
			} else {
				subtract4Dot4(m.from(i, 0), y, (*[8]float64)(t[i:]))
			}
		}
		axpy4(-t[i], -t[i+1], -t[i+2], -t[i+3], m.from(i, 0), y)
		i += 4
	}
	for ; i < len(t); i++ {
		row := m.row(i, 0, len(y))
		t[i] = Dot(y, row)
		Axpy(-t[i], row, y)
	}
}
