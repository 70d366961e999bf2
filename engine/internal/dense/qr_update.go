package dense

// roundingShare is the share of a vector below which only rounding errors remain.
const roundingShare = 1e-14

// Append adds a last vector, given what Project made of it: the remainder y, the
// components t and the norm, which must be positive. It changes neither slice.
func (q *QR) Append(y, t []float64, norm float64) {
	defer flushDenormals(q.Dim).end()
	if !q.fits(q.Dim, q.Count+1) {
		q.grow(q.Dim, q.Count+1)
	}
	last, column := q.Vector(q.Count), q.scratch(1)[:q.Count]
	copy(last, y)
	copy(column, t)
	// Project left this pass undone, as it matters only to a vector that joins Q.
	if removed := Norm(column); tooLittleRemains(norm, removed, basisShare) {
		norm, _ = q.projectAgain(last, column)
	}
	normalise(last, norm)
	for i, v := range column {
		q.triangle().set(i, q.Count, v)
	}
	q.triangle().set(q.Count, q.Count, norm)
	q.Count++
}

// Remove drops vector i. The later ones move down by one.
func (q *QR) Remove(i int) {
	defer flushDenormals(q.Dim).end()
	turns := q.rotations()[:q.Count-1-i]
	q.triangle().moveColumnRight(q.Count, i, turns)
	for k, g := range turns {
		g.apply(q.Vector(i+k), q.Vector(i+k+1))
	}
	q.Count--
}

// rotations returns scratch for two sweeps over T.
func (q *QR) rotations() []rotation {
	q.turns = sized(q.turns, 2*q.TStride)
	return q.turns
}

// AppendCoordinate gives Y a last coordinate with the Count entries of row, which
// it may overwrite.
func (q *QR) AppendCoordinate(row []float64) {
	defer flushDenormals(q.Dim).end()
	if !q.fits(q.Dim+1, q.Count) {
		q.grow(q.Dim+1, q.Count)
	}
	q.appendZeroCoordinate()
	spare, t := q.unitSpare(), q.triangle()
	for i := range q.Count {
		g, pivot := givens(t.at(i, i), row[i])
		t.set(i, i, pivot)
		g.apply(t.row(i, i+1, q.Count), row[i+1:])
		g.apply(q.Vector(i), spare)
	}
}

func (q *QR) appendZeroCoordinate() {
	for i := range q.Count {
		q.basis().set(i, q.Dim, 0)
	}
	q.Dim++
}

// unitSpare sets the spare vector to the last coordinate's unit vector.
func (q *QR) unitSpare() []float64 {
	spare := q.Vector(q.Count)
	clear(spare)
	spare[q.Dim-1] = 1
	return spare
}

// RemoveCoordinate drops coordinate c of Y, and the last takes its place. It
// returns false, and leaves q undefined, if the vectors would become dependent
// to rounding.
func (q *QR) RemoveCoordinate(c int) bool {
	defer flushDenormals(q.Dim).end()
	q.SwapCoordinates(c, q.Dim-1)
	return q.removeLastCoordinate(roundingShare)
}

// removeLastCoordinate extends Q to span the last unit vector, and rotates until
// the spare vector is that one, so that the others have no share in it. It fails
// if some combination of the vectors keeps no more than share of its norm.
func (q *QR) removeLastCoordinate(share float64) bool {
	if q.Count == 0 {
		q.Dim--
		return true
	}
	spare, row := q.unitSpare(), q.scratch(1)[:q.Count]
	length := q.project(spare, row, basisShare)
	q.Dim--
	if !(length > share) {
		return false
	}
	spare = spare[:q.Dim]
	normalise(spare, length)
	for i := q.Count - 1; i >= 0; i-- {
		// row holds Q's last coordinate up to i, and the spare row of T beyond.
		var g rotation
		g, length = givens(length, row[i])
		row[i] = 0
		g.apply(spare, q.Vector(i))
		g.apply(row[i:], q.triangle().row(i, i, q.Count))
	}
	return true
}

// SwapCoordinates exchanges coordinates a and b of Y.
func (q *QR) SwapCoordinates(a, b int) {
	if a == b {
		return
	}
	for i := range q.Count {
		v := q.Vector(i)
		v[a], v[b] = v[b], v[a]
	}
}
