package sparse

import (
	"errors"
	"slices"
)

// ErrStopped says that the Stop of a [Control] ended the work.
var ErrStopped = errors.New("stopped")

// Analysis is the plan for factoring the matrices of one pattern.
type Analysis struct {
	Pattern

	// Entries is the number of nonzeros in L, and Work the multiplications that make
	// it, if no pivot is delayed.
	Entries int
	Work    float64

	fronts   []front // in postorder, and then one that only marks the ends
	order    []int32 // the fronts' pivots
	borders  []int32 // the fronts' other rows
	relative []int32 // for each of borders, its place in the parent's front
	entries  []entry // the matrix, by pivot
	first    []int32 // by pivot, its first entry
	parts    []part
	final    []bool // by row: no later row has an entry in its column
}

// front is a dense submatrix in which some pivots are eliminated. It is summed from
// their entries in the matrix and from its children's Schur complements.
type front struct {
	firstPivot, firstBorder int32
	children                int32
}

// entry says which of the values goes to which column of a front.
type entry struct{ source, column int32 }

func (a *Analysis) pivots(f int32) []int32 {
	return a.order[a.fronts[f].firstPivot:a.fronts[f+1].firstPivot]
}

func (a *Analysis) border(f int32) []int32 {
	return a.borders[a.fronts[f].firstBorder:a.fronts[f+1].firstBorder]
}

// Analyse plans the factorisation of a pattern, which must not change afterwards. Its
// errors are [ErrStopped], and a [*TooLargeError] if the factor would not fit in memory.
// stop may be nil.
func Analyse(p Pattern, stop func() bool) (*Analysis, error) {
	g := newGraph(p)
	order := minimumDegree(g, stop)
	if order == nil {
		return nil, ErrStopped
	}
	place := inverse(order)
	parent := eliminationTree(g, order, place)
	nodes, tree, nodeOf := amalgamate(parent, columnCounts(g, order, place, parent))
	if stop != nil && stop() {
		return nil, ErrStopped
	}

	a := &Analysis{Pattern: p}
	nodes, tree = a.arrangeFronts(nodes, tree, nodeOf, order)
	bytes := a.estimate(nodes)
	if err := checkMemory(a.Entries, bytes); err != nil {
		return nil, err
	}
	a.distributeEntries()
	a.findBorders()
	a.parts = partition(nodes, tree)
	return a, nil
}

// arrangeFronts makes a front of each supernode, in postorder, and returns the
// supernodes and their tree in that order.
func (a *Analysis) arrangeFronts(nodes []supernode, tree, nodeOf, order []int32) (arranged []supernode, parent []int32) {
	post, _ := postorder(tree)
	arranged, parent = make([]supernode, len(nodes)), filled(len(nodes), none)
	a.fronts = make([]front, len(nodes)+1)
	for s, f := range post {
		if arranged[f] = nodes[s]; tree[s] != none {
			parent[f] = post[tree[s]]
			a.fronts[parent[f]].children++
		}
	}
	next := make([]int32, len(nodes))
	for f, node := range arranged {
		next[f] = a.fronts[f].firstPivot
		a.fronts[f+1].firstPivot, a.fronts[f+1].firstBorder = next[f]+node.pivots, a.fronts[f].firstBorder+node.border
	}
	a.order = make([]int32, len(order))
	for k, row := range order {
		f := post[nodeOf[k]]
		a.order[next[f]] = row
		next[f]++
	}
	return arranged, parent
}

// work returns the multiplications that eliminate the supernode.
func (s supernode) work() float64 {
	size, border := float64(s.pivots+s.border), float64(s.border)
	return (size*size*size - border*border*border) / 6
}

// estimate sets Entries and Work, and returns the bytes that a factorisation takes.
func (a *Analysis) estimate(nodes []supernode) (bytes int) {
	var stack []int
	stored, stacked, mostStacked, largest := 0, 0, 0, 0
	for f, node := range nodes {
		a.Entries, a.Work, stored = a.Entries+node.entries, a.Work+node.work(), stored+node.trapezoid()+int(node.border)
		rest := len(stack) - int(a.fronts[f].children)
		for _, size := range stack[rest:] {
			stacked -= size
		}
		complement := int(node.border) * (int(node.border) + 1) / 2
		stack, stacked = append(stack[:rest], complement), stacked+complement
		mostStacked, largest = max(mostStacked, stacked), max(largest, int(node.pivots+node.border))
	}
	const vectors = 8 // of the matrix's order, to scale, solve and refine
	return 8 * (stored + 2*mostStacked + largest*largest + len(a.Columns) + vectors*a.Order())
}

// distributeEntries gives each entry to whichever of its row and column is eliminated
// first. Its column is, for now, the other's place in the order.
func (a *Analysis) distributeEntries() {
	n, place := int32(a.Order()), inverse(a.order)
	next := make([]int32, n+2)
	a.final = slices.Repeat([]bool{true}, int(n))
	for i := range n {
		next[place[i]+2]++
		for _, j := range a.below(i) {
			next[min(place[i], place[j])+2]++
			a.final[j] = false
		}
	}
	accumulate(next)
	a.entries = make([]entry, len(a.Columns))
	for i := range n {
		for k := a.RowStart[i]; k < a.RowStart[i+1]; k++ {
			p, q := place[i], place[a.Columns[k]]
			at := &next[min(p, q)+1]
			a.entries[*at] = entry{k, max(p, q)}
			*at++
		}
	}
	a.first = next[:n+1]
}

// findBorders lists the rows of each front, and says where in it the entries and the
// children's rows go.
func (a *Analysis) findBorders() {
	count := int32(len(a.fronts) - 1)
	a.borders, a.relative = make([]int32, 0, a.fronts[count].firstBorder), make([]int32, a.fronts[count].firstBorder)
	seenIn, local := filled(a.Order(), none), make([]int32, a.Order())
	var stack []int32
	for f := range count {
		lo, hi := a.fronts[f].firstPivot, a.fronts[f+1].firstPivot
		entries, rest := a.entries[a.first[lo]:a.first[hi]], len(stack)-int(a.fronts[f].children)
		include := func(k int32) {
			if k >= hi && seenIn[k] != f {
				seenIn[k], a.borders = f, append(a.borders, k)
			}
		}
		for _, child := range stack[rest:] {
			for _, k := range a.border(child) {
				include(k)
			}
		}
		for _, e := range entries {
			include(e.column)
		}
		slices.Sort(a.border(f))
		for k := lo; k < hi; k++ {
			local[k] = k - lo
		}
		for at, k := range a.border(f) {
			local[k] = hi - lo + int32(at)
		}
		for at := range entries {
			entries[at].column = local[entries[at].column]
		}
		for _, child := range stack[rest:] {
			for at := a.fronts[child].firstBorder; at < a.fronts[child+1].firstBorder; at++ {
				a.relative[at], a.borders[at] = local[a.borders[at]], a.order[a.borders[at]]
			}
		}
		stack = append(stack[:rest], f)
	}
}

// part is a stretch of the fronts that keeps its columns of L together.
type part struct {
	start, end int32
	// independent says that the fronts are whole subtrees, which any thread can factor.
	independent bool
	room        room
}

// room is the storage that some columns of L take, if no pivot is delayed.
type room struct{ columns, values, indices int }

const (
	// partsWanted is about how many parts a large tree is cut into, to balance threads.
	partsWanted = 32
	// leastPartWork repays handing a part to another thread.
	leastPartWork = 1 << 20
	// entryWork is what moving an entry of a front costs, in multiplications of a kernel.
	entryWork = 8
)

// partition cuts the fronts into parts, in the same way for any number of threads.
func partition(nodes []supernode, parent []int32) (parts []part) {
	cost := func(s supernode) float64 {
		return s.work() + entryWork*float64(s.pivots+s.border)*float64(s.pivots+s.border)
	}
	subtree, total := make([]float64, len(nodes)), 0.0
	for f, node := range nodes {
		subtree[f], total = subtree[f]+cost(node), total+cost(node)
		if parent[f] != none {
			subtree[parent[f]] += subtree[f]
		}
	}
	limit, gathered, between := max(total/partsWanted, leastPartWork), 0.0, true
	for f, node := range nodes {
		independent := subtree[f] <= limit
		if f == 0 || between && (independent != parts[len(parts)-1].independent || gathered > limit) {
			parts, gathered = append(parts, part{start: int32(f), independent: independent}), 0
		}
		last := &parts[len(parts)-1]
		last.end, gathered = int32(f+1), gathered+cost(node)
		last.room.add(node)
		between = parent[f] == none || subtree[parent[f]] > limit
	}
	return parts
}

func (r *room) add(s supernode) {
	if size := int(s.pivots + s.border); size > plainFront {
		r.values, r.indices = r.values+s.trapezoid(), r.indices+size
	} else {
		r.columns, r.values, r.indices = r.columns+int(s.pivots), r.values+s.entries, r.indices+s.entries
	}
}
