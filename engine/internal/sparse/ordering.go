package sparse

import "math"

// ordering finds an elimination order by approximate minimum degree. It works on the
// quotient graph, whose vertices are variables (rows not yet eliminated) and elements
// (the cliques that eliminated rows leave behind).
//
// See Amestoy, Davis and Duff, "An approximate minimum degree ordering algorithm",
// SIAM J. Matrix Anal. Appl. 17 (1996).
type ordering struct {
	vertices []vertex
	lists    []int32 // holds every vertex's list
	byDegree []int32 // the first variable of each degree
	byHash   []int32 // the first variable of each hash, while an element is formed
	least    int32   // no variable has a smaller degree
	left     int32   // rows not yet eliminated
	stamp    int64   // marks below it are stale
	order    []int32
}

type vertex struct {
	// A variable's list has its elements and then its variables; an element's, its variables.
	start, length, elements int32
	// weight counts the rows that a variable stands for. It is negated while the variable
	// is in the newest element, and 0 for any other kind of vertex.
	weight         int32
	degree         int32 // of a variable, a bound on it; of an element, its variables' weight
	next, previous int32 // in byDegree; in byHash, previous holds the hash
	twin           int32 // the next in the ring of rows that are eliminated together
	mark           int64 // absorbed for an element that is no more
}

const absorbed = 0

// pollPivots is the number of pivots between two polls of stop.
const pollPivots = 1 << 10

// denseDegree returns the degree above which a row is put last without more ado. Such
// a row would be scanned at nearly every step.
func denseDegree(n int) int { return max(16, int(10*math.Sqrt(float64(n)))) }

// minimumDegree returns the rows in their order of elimination, or nil if stopped.
func minimumDegree(g graph, stop func() bool) []int32 {
	o, dense := newOrdering(g)
	for step := 1; o.left > 0; step++ {
		if step%pollPivots == 0 && stop != nil && stop() {
			return nil
		}
		for o.byDegree[o.least] == none {
			o.least++
		}
		o.eliminate(o.byDegree[o.least])
	}
	return append(o.order, dense...)
}

func newOrdering(g graph) (o *ordering, dense []int32) {
	n := len(g.start) - 1
	o = &ordering{vertices: make([]vertex, n), byDegree: filled(n+1, none), byHash: filled(n, none), stamp: 2, order: make([]int32, 0, n)}
	room, limit := n, denseDegree(n)
	for i := range int32(n) {
		if degree := len(g.of(i)); degree > limit {
			dense = append(dense, i)
		} else {
			o.vertices[i] = vertex{weight: 1, twin: i, mark: 1}
			room += degree + degree/2
		}
	}
	o.lists, o.left = make([]int32, 0, room), int32(n-len(dense))
	for i := range int32(n) {
		v := &o.vertices[i]
		if v.weight == 0 {
			continue
		}
		v.start = int32(len(o.lists))
		for _, j := range g.of(i) {
			if len(dense) == 0 || o.vertices[j].weight != 0 {
				o.lists = append(o.lists, j)
			}
		}
		v.length = int32(len(o.lists)) - v.start
		o.enqueue(i, v.length)
	}
	return o, dense
}

func (o *ordering) list(v *vertex) []int32 { return o.lists[v.start : v.start+v.length] }

func (o *ordering) enqueue(i, degree int32) {
	v := &o.vertices[i]
	v.degree, v.next, v.previous = degree, o.byDegree[degree], none
	if v.next != none {
		o.vertices[v.next].previous = i
	}
	o.byDegree[degree], o.least = i, min(o.least, degree)
}

func (o *ordering) dequeue(v *vertex) {
	if v.next != none {
		o.vertices[v.next].previous = v.previous
	}
	if v.previous != none {
		o.vertices[v.previous].next = v.next
	} else {
		o.byDegree[v.degree] = v.next
	}
}

// number gives the next places in the order to the rows that variable i stands for.
func (o *ordering) number(i int32) {
	for j := i; ; {
		o.order, o.left = append(o.order, j), o.left-1
		if j = o.vertices[j].twin; j == i {
			break
		}
	}
	o.vertices[i].weight = 0
}

// eliminate turns the variable p into an element, and updates the variables in it.
func (o *ordering) eliminate(p int32) {
	pivot := &o.vertices[p]
	o.dequeue(pivot)
	o.number(p)
	o.formElement(pivot)
	members := o.list(pivot)
	o.measureOverlaps(members)
	for _, i := range members {
		o.updateVariable(i, p)
	}
	o.stamp += int64(len(o.vertices)) + 1
	o.mergeTwins(members)
	pivot.length = 0
	for _, i := range members {
		if v := &o.vertices[i]; v.weight != 0 {
			v.weight = -v.weight
			o.enqueue(i, min(v.degree+pivot.degree, o.left)-v.weight)
			members[pivot.length] = i
			pivot.length++
		}
	}
}

// formElement replaces the pivot's list by all the variables that it reaches, and
// absorbs the elements through which it reaches them.
func (o *ordering) formElement(pivot *vertex) {
	if cap(o.lists)-len(o.lists) < int(min(pivot.degree, o.left)) {
		o.compact(pivot)
	}
	start, own := int32(len(o.lists)), o.list(pivot)
	pivot.degree = o.gather(own[pivot.elements:])
	for _, e := range own[:pivot.elements] {
		if element := &o.vertices[e]; element.mark != absorbed {
			pivot.degree += o.gather(o.list(element))
			element.mark = absorbed
		}
	}
	pivot.start, pivot.length, pivot.elements = start, int32(len(o.lists))-start, none
}

// gather adds variables to the newest element, and returns the weight that it gained.
func (o *ordering) gather(variables []int32) (weight int32) {
	for _, i := range variables {
		if v := &o.vertices[i]; v.weight > 0 {
			weight, v.weight = weight+v.weight, -v.weight
			o.dequeue(v)
			o.lists = append(o.lists, i)
		}
	}
	return weight
}

// compact drops the lists that are no longer in use.
func (o *ordering) compact(pivot *vertex) {
	kept := make([]int32, 0, cap(o.lists))
	for i := range o.vertices {
		if v := &o.vertices[i]; v.weight > 0 || v == pivot || v.elements == none && v.mark != absorbed {
			list := o.list(v)
			v.start, kept = int32(len(kept)), append(kept, list...)
		}
	}
	o.lists = kept
}

// measureOverlaps marks each element next to the members with the stamp, plus the
// weight of its variables that are not members.
func (o *ordering) measureOverlaps(members []int32) {
	for _, i := range members {
		v := &o.vertices[i]
		for _, e := range o.lists[v.start : v.start+v.elements] {
			switch element := &o.vertices[e]; {
			case element.mark >= o.stamp:
				element.mark += int64(v.weight)
			case element.mark != absorbed:
				element.mark = o.stamp + int64(element.degree+v.weight)
			}
		}
	}
}

// updateVariable prunes the list of a member of the new element p, and bounds its
// degree outside that element. With nothing outside, it is eliminated along with p.
func (o *ordering) updateVariable(i, p int32) {
	v := &o.vertices[i]
	list, kept, outside, hash := o.list(v), int32(0), int64(0), uint32(0)
	for _, e := range list[:v.elements] {
		if element := &o.vertices[e]; element.mark > o.stamp {
			outside, hash = outside+element.mark-o.stamp, hash+uint32(e)
			list[kept] = e
			kept++
		} else {
			element.mark = absorbed
		}
	}
	elements := kept
	for _, j := range list[v.elements:] {
		if weight := o.vertices[j].weight; weight > 0 {
			outside, hash = outside+int64(weight), hash+uint32(j)
			list[kept] = j
			kept++
		}
	}
	if outside == 0 {
		o.vertices[p].degree += v.weight
		o.number(i)
		return
	}
	// There is room for p, since the list has lost p itself or an element that p absorbed.
	list[kept] = list[elements]
	list[elements] = p
	v.degree, v.elements, v.length = int32(min(int64(v.degree), outside)), elements+1, kept+1
	v.previous = int32(hash % uint32(len(o.byHash)))
	v.next, o.byHash[v.previous] = o.byHash[v.previous], i
}

// mergeTwins makes one variable of members that have the same list.
func (o *ordering) mergeTwins(members []int32) {
	for _, member := range members {
		if o.vertices[member].weight == 0 {
			continue
		}
		bucket := &o.byHash[o.vertices[member].previous]
		for i := *bucket; i != none && o.vertices[i].next != none; i = o.vertices[i].next {
			o.absorbTwins(&o.vertices[i])
		}
		*bucket = none
	}
}

// absorbTwins merges into v those that follow it in its bucket and have its list.
func (o *ordering) absorbTwins(v *vertex) {
	for _, j := range o.list(v) {
		o.vertices[j].mark = o.stamp
	}
	for last := v; last.next != none; {
		other := &o.vertices[last.next]
		if other.length != v.length || other.elements != v.elements || !o.allMarked(o.list(other)) {
			last = other
			continue
		}
		v.weight, other.weight = v.weight+other.weight, 0
		v.twin, other.twin = other.twin, v.twin
		last.next = other.next
	}
	o.stamp++
}

func (o *ordering) allMarked(list []int32) bool {
	for _, j := range list {
		if o.vertices[j].mark != o.stamp {
			return false
		}
	}
	return true
}
