package nlp

// Connected gathers the refs that are linked by variables along which they have a slope.
func (it *Iterate) Connected(refs []Ref) [][]Ref {
	parent := make([]int, it.N+it.M)
	for k := range parent {
		parent[k] = k
	}
	root := func(k int) int {
		for parent[k] != k {
			parent[k] = parent[parent[k]]
			k = parent[k]
		}
		return k
	}
	for _, ref := range refs {
		columns, values := it.GradientOf(ref.K)
		for e, j := range columns {
			if values[e] != 0 {
				parent[root(j)] = root(ref.K)
			}
		}
	}
	return GroupBy(refs, func(ref Ref) int { return root(ref.K) })
}

// GradientOf returns the gradient of a variable or a constraint.
func (it *Iterate) GradientOf(k int) (columns []int, values []float64) {
	if k < it.N {
		return []int{k}, []float64{1}
	}
	return it.Row(k - it.N)
}
