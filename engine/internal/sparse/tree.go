package sparse

// The functions here number the rows by their place in the order of elimination.

// eliminationTree returns each row's parent: the first later row in its column of L.
// See Liu, "The role of elimination trees in sparse factorization" (1990).
func eliminationTree(g graph, order, place []int32) (parent []int32) {
	parent, ancestor := filled(len(order), none), filled(len(order), none)
	for k, row := range order {
		for _, neighbour := range g.of(row) {
			for i := place[neighbour]; i < int32(k); {
				next := ancestor[i]
				if ancestor[i] = int32(k); next == none {
					parent[i] = int32(k)
					break
				}
				i = next
			}
		}
	}
	return parent
}

// postorder returns, for a forest in which parents follow their children, each node's
// place in a postorder, and the first place in its subtree.
func postorder(parent []int32) (place, first []int32) {
	size := filled(len(parent), 1)
	for k, p := range parent {
		if p != none {
			size[p] += size[k]
		}
	}
	// Each subtree takes the last of the places that its parent has left.
	place, first = size, make([]int32, len(parent))
	free := int32(len(parent))
	for k := len(parent) - 1; k >= 0; k-- {
		end := &free
		if parent[k] != none {
			end = &first[parent[k]]
		}
		*end, place[k], first[k] = *end-size[k], *end-1, *end-1
	}
	return place, first
}

// columnCounts returns the number of entries in each column of L, with its diagonal,
// in time nearly proportional to the entries of the matrix.
//
// Row i of L is a subtree, and the count of a column is the number of such subtrees
// that it lies in. Summing 1 for each of their leaves, and -1 for each meeting of two
// successive leaves, gives that. See Gilbert, Ng and Peyton, "An efficient algorithm to
// compute row and column counts for sparse Cholesky factorization" (1994).
func columnCounts(g graph, order, place, parent []int32) []int32 {
	n := len(order)
	post, first := postorder(parent)
	counts, lastSeen, lastLeaf, set := make([]int32, n), filled(n, none), filled(n, none), filled(n, none)
	for _, k := range inverse(post) {
		if first[k] == post[k] {
			counts[k]++
		}
		for _, neighbour := range g.of(order[k]) {
			i := place[neighbour]
			if i < k {
				continue
			}
			if lastSeen[i] < first[k] {
				if counts[k]++; lastLeaf[i] != none {
					counts[findRoot(set, lastLeaf[i])]--
				}
				lastLeaf[i] = k
			}
			lastSeen[i] = post[k]
		}
		if set[k] = parent[k]; parent[k] != none {
			counts[parent[k]]--
		}
	}
	for k, p := range parent {
		if p != none {
			counts[p] += counts[k]
		}
	}
	return counts
}

// findRoot follows links from i to their end, and shortens them.
func findRoot(link []int32, i int32) int32 {
	root := i
	for link[root] != none {
		root = link[root]
	}
	for i != root {
		i, link[i] = link[i], root
	}
	return root
}

// supernode is a set of columns that are eliminated in one front.
type supernode struct {
	pivots, border int32
	entries        int // of its columns of L, without the zeros that merging added
}

// trapezoid counts the entries that the columns would have if they were full.
func (s supernode) trapezoid() int {
	return int(s.pivots)*int(s.border) + int(s.pivots)*(int(s.pivots)+1)/2
}

// Merging a child into its parent saves copying its Schur complement, but adds zeros.
const (
	smallFront = 12 // a front up to this size costs less than the overhead of two
	zerosShare = 8  // beyond that, one entry in so many may be zero
	thinFront  = 8  // or a third of them, while the pivots are too few for the kernels
)

func (s supernode) worthwhile() bool {
	zeros := s.trapezoid() - s.entries
	return s.pivots+s.border <= smallFront || zeros*zerosShare <= s.entries || s.pivots <= thinFront && 2*zeros <= s.entries
}

// amalgamate groups the columns. It returns the supernodes, parents after children,
// with their tree, and the supernode of each column.
func amalgamate(parent, counts []int32) (nodes []supernode, tree, nodeOf []int32) {
	all, merged, count := make([]supernode, len(parent)), make([]bool, len(parent)), len(parent)
	for k, c := range counts {
		all[k] = supernode{1, c - 1, int(c)}
	}
	for k, p := range parent {
		if p == none {
			continue
		}
		joint := supernode{all[k].pivots + all[p].pivots, all[p].border, all[k].entries + all[p].entries}
		if addsNoZeros := all[k].border == all[p].pivots+all[p].border; addsNoZeros || joint.worthwhile() {
			all[p], merged[k], count = joint, true, count-1
		}
	}
	nodes, tree, nodeOf = make([]supernode, count), filled(count, none), make([]int32, len(parent))
	for k := len(parent) - 1; k >= 0; k-- {
		if merged[k] {
			nodeOf[k] = nodeOf[parent[k]]
			continue
		}
		count--
		if nodeOf[k], nodes[count] = int32(count), all[k]; parent[k] != none {
			tree[count] = nodeOf[parent[k]]
		}
	}
	return nodes, tree, nodeOf
}
