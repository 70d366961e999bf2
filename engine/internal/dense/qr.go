package dense

import "math"

// One pass of Gram-Schmidt leaves components along Q of about ε times the
// vector's first norm. A second is due if less than these shares of it remain.
const (
	// basisShare is for a vector that joins Q, where errors would compound. See
	// Daniel, Gragg, Kaufman and Stewart, Math. Comp. 30 (1976).
	basisShare = 0.7
	// residualShare is for any other.
	residualShare = 1.0 / 32
)

// QR is a thin factorisation Y = Q·T of Count vectors with Dim coordinates. Q is
// explicit and orthonormal to rounding, and T is upper triangular.
type QR struct {
	Dim, Count int

	Q       []float64 // one vector after another
	QStride int       // the distance between vectors
	T       []float64 // by rows; what lies below the diagonal has no meaning
	TStride int       // the distance between rows

	floats []float64
	turns  []rotation
	work   factoriser
}

// NewQR returns an empty factorisation with room for maxCount vectors of maxDim
// coordinates. It grows beyond that on demand.
func NewQR(maxDim, maxCount int) (q QR) {
	q.Init(maxDim, maxCount, new(Pool))
	return q
}

// Init does for a zero QR what [NewQR] does.
func (q *QR) Init(maxDim, maxCount int, pool *Pool) {
	q.allocate(maxDim, maxCount, pool)
	q.floats = pool.Take(3 * (q.TStride + 1))
}

// allocate leaves a spare coordinate, vector and row of T for the updates.
func (q *QR) allocate(dim, count int, pool *Pool) {
	q.QStride, q.TStride = strideFor(dim+1), strideFor(count)
	split := (count + 1) * q.QStride
	data := pool.Take(split + (min(dim, count)+1)*q.TStride)
	q.Q, q.T = data[:split:split], data[split:]
}

func (q *QR) fits(dim, count int) bool {
	return dim < q.QStride && count <= q.TStride &&
		(count+1)*q.QStride <= len(q.Q) && (min(dim, count)+1)*q.TStride <= len(q.T)
}

// grow makes room for count vectors of dim coordinates, and keeps the contents.
func (q *QR) grow(dim, count int) {
	basis, triangle := q.basis(), q.triangle()
	roomDim, roomCount := q.QStride-1, len(q.Q)/max(q.QStride, 1)-1
	if dim > roomDim {
		roomDim = dim + dim/4
	}
	if count > roomCount {
		roomCount = count + count/4
	}
	q.allocate(roomDim, roomCount, new(Pool))
	for i := range q.Count {
		copy(q.Vector(i), basis.row(i, 0, q.Dim))
		copy(q.triangle().row(i, i, q.Count), triangle.row(i, i, q.Count))
	}
}

func (q *QR) basis() matrix { return matrix{q.Q, q.QStride} }

func (q *QR) triangle() matrix { return matrix{q.T, q.TStride} }

// scratch returns the kth of three vectors with an entry for each vector of Q
// and the spare one.
func (q *QR) scratch(k int) []float64 {
	q.floats = sized(q.floats, 3*(q.TStride+1))
	return q.floats[k*(q.TStride+1):][:q.Count+1]
}

// Reset starts over with count zero vectors of dim coordinates, to be filled
// through Vector and then factored. count may exceed dim.
func (q *QR) Reset(dim, count int) {
	if !q.fits(dim, count) {
		q.Count = 0
		q.grow(dim, count)
	}
	q.Dim, q.Count = dim, count
	for i := range count {
		clear(q.basis().row(i, 0, wholeLines(dim)))
	}
}

// Vector returns input vector i between Reset and Factor, and vector i of Q after.
func (q *QR) Vector(i int) []float64 { return q.Q[i*q.QStride:][:q.Dim] }

// Project sets t = Qᵀy, takes Q·t from y, and returns the norm of what remains.
// That is exactly zero if Count equals Dim.
func (q *QR) Project(y, t []float64) float64 {
	defer flushDenormals(q.Dim).end()
	return q.project(y[:q.Dim], t[:q.Count], residualShare)
}

// project repeats its pass for as long as less than share of y survives it.
func (q *QR) project(y, t []float64, share float64) float64 {
	lo := leadingZeros(y)
	part := y[lo:max(lo, trimmedLen(y))]
	switch {
	case len(t) == 0:
		return Norm(part)
	case len(t) == len(y):
		q.basis().from(0, lo).mul(t, part)
		clear(y)
		return 0
	case len(part) < len(y)/2:
		q.basis().from(0, lo).mul(t, part)
		q.basis().addMulT(y, -1, t)
	default:
		q.basis().removeComponents(y, t)
	}
	norm, removed := Norm(y), Norm(t)
	for pass := 0; norm > 0 && tooLittleRemains(norm, removed, share); pass++ {
		if pass == 2 {
			// Only rounding errors shrink three times running.
			clear(y)
			return 0
		}
		norm, removed = q.projectAgain(y, t)
	}
	return norm
}

func tooLittleRemains(norm, removed, share float64) bool {
	return norm*math.Sqrt(1-share*share) < share*removed
}

// projectAgain takes from y what it still has along the first len(t) vectors, and
// adds that to t. It returns the norms of what remains and of what it took.
func (q *QR) projectAgain(y, t []float64) (norm, removed float64) {
	correction := q.scratch(0)[:len(t)]
	q.basis().removeComponents(y, correction)
	Axpy(1, correction, t)
	return Norm(y), Norm(correction)
}

// AddQ adds Q·t to y.
func (q *QR) AddQ(y, t []float64) {
	defer flushDenormals(q.Dim).end()
	q.basis().addMulT(y[:q.Dim], 1, t[:q.Count])
}

// Solve replaces t by T⁻¹t.
func (q *QR) Solve(t []float64) {
	defer flushDenormals(q.Dim).end()
	q.triangle().solveUpper(t[:q.Count])
}

// SolveT replaces t by T⁻ᵀt.
func (q *QR) SolveT(t []float64) {
	defer flushDenormals(q.Dim).end()
	q.triangle().solveUpperT(t[:q.Count])
}

// MulYT sets dst = Yᵀx, with x taken as zero beyond its length.
func (q *QR) MulYT(dst, x []float64) {
	defer flushDenormals(q.Dim).end()
	dst = dst[:q.Count]
	q.basis().mul(dst, x[:trimmedLen(x[:min(len(x), q.Dim)])])
	q.triangle().mulUpperT(dst)
}

// Independence returns the sine of the angle between vector i and the span of
// those before it: |T[i][i]| over the norm of T's column i.
func (q *QR) Independence(i int) float64 {
	pivot := math.Abs(q.triangle().at(i, i))
	if pivot == 0 {
		return 0
	}
	return pivot / q.vectorNorm(i)
}

// vectorNorm returns the norm of Y's vector i.
func (q *QR) vectorNorm(i int) float64 {
	column := q.scratch(0)[:i+1]
	q.triangle().column(column, i)
	return Norm(column)
}

// Scale multiplies T, and so Y, by a.
func (q *QR) Scale(a float64) { q.triangle().scaleUpper(a, q.Count) }

// Valid reports whether q, as loaded from a file, is a factorisation that is
// safe to use.
func (q *QR) Valid() bool {
	if q.QStride == 0 {
		return q.Dim == 0 && q.Count == 0 && q.TStride == 0 && len(q.Q) == 0 && len(q.T) == 0
	}
	strideOK := func(stride, length int) bool { return stride > 0 && stride <= length && stride%lineWidth == 0 }
	return strideOK(q.QStride, len(q.Q)) && strideOK(q.TStride, len(q.T)) &&
		q.Count >= 0 && q.Count <= q.Dim && q.fits(q.Dim, q.Count)
}
