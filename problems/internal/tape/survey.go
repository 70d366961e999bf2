package tape

import "slices"

// NonSmooth returns the sorted names of the operations with kinks or jumps that
// each row uses, such as "abs" and "if". Smooth rows have no entry, and the
// [Objective] counts as a row.
func (t *Tape) NonSmooth() map[int][]string {
	w, used := t.newWalker(), map[int][]string{}
	for row := Objective; row < len(t.roots)-1; row++ {
		w.walk(t.root(row))
		var names []string
		for _, slot := range w.operations {
			if op := t.nodes[slot].op; !op.smooth() && !slices.Contains(names, op.String()) {
				names = append(names, op.String())
			}
		}
		if slices.Sort(names); names != nil {
			used[row] = names
		}
	}
	return used
}

// Smooth reports whether no operation has kinks or jumps.
func (t *Tape) Smooth() bool {
	return !slices.ContainsFunc(t.runs, func(r run) bool { return !r.op.smooth() || r.op == Sqrt || r.op == Hypot }) // these two as in a distance
}

// Unused returns the variables on which neither the objective nor any row depends.
func (t *Tape) Unused() []int {
	w := t.newWalker()
	w.walk(t.roots...)
	var unused []int
	for j, used := range w.seen[:t.variables] {
		if !used {
			unused = append(unused, j)
		}
	}
	return unused
}
