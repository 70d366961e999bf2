package sparse

// Pattern is the lower triangle of a symmetric matrix in compressed rows. The columns
// of row i are Columns[RowStart[i]:RowStart[i+1]]. They are distinct, and the last of
// them is i itself. A matrix is a Pattern with one value for each of its Columns.
type Pattern struct {
	RowStart []int32
	Columns  []int32
}

// Order returns the number of rows.
func (p Pattern) Order() int { return len(p.RowStart) - 1 }

// Diagonal returns the position of entry (i, i) among the values.
func (p Pattern) Diagonal(i int) int { return int(p.RowStart[i+1]) - 1 }

// below returns the columns of row i but for its diagonal.
func (p Pattern) below(i int32) []int32 { return p.Columns[p.RowStart[i] : p.RowStart[i+1]-1] }

// Multiply sets dst = A·x for the leading len(dst) rows and columns of a matrix.
func (p Pattern) Multiply(dst, values, x []float64) {
	k := 0
	x, values = x[:len(dst)], values[:len(p.Columns)]
	for i, end := range p.RowStart[1 : len(dst)+1] {
		xi, sum := x[i], 0.0
		for ; k < int(end)-1; k++ {
			j, v := p.Columns[k], values[k]
			sum += v * x[j]
			dst[j] += v * xi
		}
		dst[i] = sum + values[k]*xi
		k++
	}
}

// graph lists each row's neighbours, which are its columns on both sides of the diagonal.
type graph struct{ start, neighbours []int32 }

func (g graph) of(i int32) []int32 { return g.neighbours[g.start[i]:g.start[i+1]] }

func newGraph(p Pattern) graph {
	n := int32(p.Order())
	next := make([]int32, n+2)
	for i := range n {
		next[i+2] += int32(len(p.below(i)))
		for _, j := range p.below(i) {
			next[j+2]++
		}
	}
	accumulate(next)
	neighbours := make([]int32, next[n+1])
	for i := range n {
		next[i+1] += int32(copy(neighbours[next[i+1]:], p.below(i)))
		for _, j := range p.below(i) {
			neighbours[next[j+1]] = i
			next[j+1]++
		}
	}
	return graph{next[:n+1], neighbours}
}

// accumulate replaces counts by their running sums.
func accumulate(counts []int32) {
	for i := 1; i < len(counts); i++ {
		counts[i] += counts[i-1]
	}
}

// none stands for a missing row, parent or link.
const none = -1

func filled(n int, value int32) []int32 {
	s := make([]int32, n)
	for i := range s {
		s[i] = value
	}
	return s
}

func inverse(permutation []int32) []int32 {
	positions := make([]int32, len(permutation))
	for k, i := range permutation {
		positions[i] = int32(k)
	}
	return positions
}

// sized returns scratch of length n with arbitrary contents, reusing s if it can.
func sized[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n, n+n/4)
	}
	return s[:n]
}
