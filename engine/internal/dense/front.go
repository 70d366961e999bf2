package dense

// The routines here serve the frontal matrices of a sparse factorisation. Those
// are upper triangles stored by rows, and whatever lies below their diagonal or
// beyond their last column may be overwritten.

// Stride returns the distance to keep between rows of n entries.
func Stride(n int) int { return strideFor(n) }

// SubtractRows takes weights[k] times the kth row from y. The rows begin stride
// entries apart.
func SubtractRows(y, weights, rows []float64, stride int) {
	matrix{rows, stride}.addMulT(y, -1, weights)
}

// WithoutDenormals calls f with denormal numbers counting as zero, if the order of
// the matrix at hand is large.
func WithoutDenormals(order int, f func()) {
	defer flushDenormals(order).end()
	f()
}

// SchurUpdate takes LᵀW from the rows From to Order of an upper triangle, where L
// and W have Depth rows. All three have the same Stride, which [Stride] gave.
type SchurUpdate struct {
	Target, L, W               []float64
	Stride, From, Order, Depth int
}

// Run makes the update on up to so many threads. No result depends on their number.
func (u *SchurUpdate) Run(threads int) {
	crew, rows := team{Control: Control{Threads: threads}, order: minFlushOrder}, u.Order-u.From
	if work := gramRows * u.Depth * rows / 2; threads > 1 && work*pieces(rows, gramRows) >= minSharedWork {
		shared := *u
		crew.shareAmongThreads(pieces(rows, gramRows), work, shared.updateRows)
		return
	}
	for task := range pieces(rows, gramRows) {
		u.updateRows(task)
	}
}

func (u *SchurUpdate) updateRows(task int) {
	target, l, w := matrix{u.Target, u.Stride}, matrix{u.L, u.Stride}, matrix{u.W, u.Stride}
	for i := u.From + task*gramRows; i < min(u.From+(task+1)*gramRows, u.Order); i += stripRows {
		first := i - i%lineWidth
		subtractStrip(target.from(i, first), l.from(0, i).transposed(), w.from(0, first),
			min(stripRows, u.Order-i), wholeLines(u.Order)-first, u.Depth)
	}
}
