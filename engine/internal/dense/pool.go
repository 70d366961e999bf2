package dense

// Pool hands out parts of one allocation. A small solve is over in less time than
// the page faults of many would take.
type Pool []float64

// Take returns size zeros, freshly allocated if the pool has too few left.
func (p *Pool) Take(size int) []float64 {
	if size > len(*p) {
		return make([]float64, size)
	}
	part := (*p)[:size:size]
	*p = (*p)[size:]
	return part
}

// pooledOrder is the largest order whose triangle is claimed before it is needed.
const pooledOrder = 32

// CholeskyRoom returns what [Cholesky.Init] takes from a pool.
func CholeskyRoom(n int) int {
	if n > pooledOrder {
		return n
	}
	return n + n*strideFor(n)
}

// QRRoom returns what [QR.Init] takes from a pool.
func QRRoom(maxDim, maxCount int) int {
	return (maxCount+1)*strideFor(maxDim+1) + (min(maxDim, maxCount)+4)*strideFor(maxCount) + 3
}
