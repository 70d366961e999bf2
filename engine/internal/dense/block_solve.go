package dense

// solveGroup is the number of vectors that pass over R together. They stay in the
// second-level cache meanwhile.
const solveGroup = 8 * stripRows

// lineSolver is a triangle U of order lineWidth, prepared for solveLines.
type lineSolver struct {
	ratios      [lineWidth][lineWidth]float64 // U[k][j]/U[k][k] above the diagonal, else zero
	reciprocals [lineWidth]float64            // 1/U[k][k]
}

func (u *lineSolver) prepare(block matrix) {
	for k := range lineWidth {
		u.reciprocals[k] = 1 / block.at(k, k)
		for j := k + 1; j < lineWidth; j++ {
			u.ratios[k][j] = block.at(k, j) * u.reciprocals[k]
		}
	}
}

// blockSolver replaces the head y of many vectors by R⁻ᵀy, mostly by matrix products.
type blockSolver struct {
	r, vectors   matrix
	order, count int
	lines        []lineSolver // R's diagonal blocks
	ends         []int        // the extent of each panel of R's rows
}

func (s *blockSolver) run(t *team, r, vectors matrix, order, count int) {
	s.r, s.vectors, s.order, s.count = r, vectors, order, count
	s.lines = sized(s.lines, order/lineWidth)
	for i := range s.lines {
		s.lines[i].prepare(r.from(i*lineWidth, i*lineWidth))
	}
	s.ends = sized(s.ends, pieces(order, panelWidth))
	for i := range s.ends {
		s.ends[i] = wholeLines(r.extent(i*panelWidth, min((i+1)*panelWidth, order), order))
	}
	share(t, pieces(count, solveGroup), solveGroup*order*order/2, s, (*blockSolver).solveGroup)
}

func (s *blockSolver) solveGroup(task int) {
	y, rows := s.vectors.from(task*solveGroup, 0), min(solveGroup, s.count-task*solveGroup)
	// The products work on whole lines, and so spoil the rest of the last one.
	var saved [solveGroup][lineWidth]float64
	whole, padded := len(s.lines)*lineWidth, wholeLines(s.order)
	for i := range rows {
		copy(saved[i][:], y.row(i, s.order, padded))
	}
	for lo := 0; lo < whole; lo += panelWidth {
		for i := 0; i < rows; i += stripRows {
			s.solvePanel(y.from(i, 0), min(stripRows, rows-i), lo, min(lo+panelWidth, whole))
		}
	}
	for i := 0; i < rows && whole < padded; i++ {
		s.r.from(whole, whole).solveUpperT(y.row(i, whole, s.order))
		copy(y.row(i, s.order, padded), saved[i][:])
	}
}

// solvePanel finishes the columns from lo up to hi of a strip of vectors, and takes
// their share from the later columns.
func (s *blockSolver) solvePanel(y matrix, rows, lo, hi int) {
	if y.from(0, lo).isZero(rows, hi-lo) {
		return
	}
	solved := y.from(0, lo).plain()
	for j := lo; j < hi; j += lineWidth {
		y.from(0, j).subtractProduct(solved, s.r.from(lo, j), rows, lineWidth, j-lo)
		solveLines(y.from(0, j), rows, &s.lines[j/lineWidth])
	}
	y.from(0, hi).subtractProduct(solved, s.r.from(lo, hi), rows, s.ends[lo/panelWidth]-hi, hi-lo)
}
