package dense

// panelWidth is the number of vectors that the blocked routines finish before
// they update the rest. A panel of long vectors fits the second-level cache.
const panelWidth = 32

// operand is a view of a matrix or of its transpose.
type operand struct {
	data                []float64
	rowStep, columnStep int
}

func (m matrix) plain() operand { return operand{m.data, m.stride, 1} }

func (m matrix) transposed() operand { return operand{m.data, 1, m.stride} }

func (a operand) from(i, j int) operand {
	a.data = a.data[i*a.rowStep+j*a.columnStep:]
	return a
}

// subtractProduct sets C -= A·B, where C is rows×columns and A is rows×depth.
// columns is a whole number of lines.
func (m matrix) subtractProduct(a operand, b matrix, rows, columns, depth int) {
	if columns == 0 || depth == 0 {
		return
	}
	for i := 0; i < rows; i += stripRows {
		subtractStrip(m.from(i, 0), a.from(i, 0), b, min(stripRows, rows-i), columns, depth)
	}
}

// isZero reports whether the leading block of this size is zero.
func (m matrix) isZero(rows, columns int) bool {
	for i := range rows {
		if leadingZeros(m.row(i, 0, columns)) < columns {
			return false
		}
	}
	return true
}

// extent returns the end of the columns, before limit, in which the rows from lo up
// to hi of an upper triangle are nonzero. It is at least hi.
func (m matrix) extent(lo, hi, limit int) int {
	end := hi
	for i := lo; i < hi; i++ {
		end += trimmedLen(m.row(i, end, limit))
	}
	return end
}

func pieces(n, size int) int { return (n + size - 1) / size }

// gramUpdate takes PᵀP from an upper triangle, where P is a panel of rows.
type gramUpdate struct {
	target       matrix
	panel        matrix // a copy, padded with zeros to whole lines
	order, depth int
}

// gramRows is the number of the target's rows in one task.
const gramRows = 4 * stripRows

// run takes the panel of depth rows and order columns from target, which must
// start on a line. Entries beyond that triangle are kept; those below it are zero.
func (g *gramUpdate) run(t *team, target, panel matrix, order, depth int) {
	stride := strideFor(order)
	g.target, g.order, g.depth = target, order, depth
	g.panel = matrix{sized(g.panel.data, depth*stride), stride}
	for k := range depth {
		row := g.panel.row(k, 0, stride)
		clear(row[copy(row, panel.row(k, 0, order)):])
	}
	share(t, pieces(order, gramRows), gramRows*depth*order/2, g, (*gramUpdate).updateRows)
}

func (g *gramUpdate) updateRows(task int) {
	for i := task * gramRows; i < min((task+1)*gramRows, g.order); i += stripRows {
		rows, first := min(stripRows, g.order-i), i-i%lineWidth
		if g.panel.from(0, i).isZero(g.depth, rows) {
			continue
		}
		g.target.from(i, first).subtractProduct(g.panel.from(0, i).transposed(), g.panel.from(0, first),
			rows, wholeLines(g.order)-first, g.depth)
		for k := i; k < i+rows; k++ {
			clear(g.target.row(k, first, k))
		}
	}
}
