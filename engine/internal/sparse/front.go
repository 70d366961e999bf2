package sparse

import (
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
)

const (
	// plainFront is the largest front that plain loops factor faster than the kernels.
	plainFront = 16
	// delayAllowance is by how many rows delayed pivots may enlarge a front, beyond doubling it.
	delayAllowance = 500
	// pollWork is the number of entries updated between two polls of Stop.
	pollWork = 1 << 20
)

// worker factors fronts, one after the other.
type worker struct {
	*LDL
	Pivoting
	Control
	unpolled int
	stack    stack
	out      *factor

	// The front: an upper triangle by rows. It has the delayed pivots, then its own, then
	// its border. The first done rows are eliminated, and the first summed may be.
	matrix               []float64
	rows                 []int32
	stride, summed, done int

	// The last pending of the eliminated rows have yet to update the rest. panel holds
	// them as they were before they were divided by their pivots.
	panel   []float64
	pending int

	places []int32
}

// stack holds the Schur complements that wait for their parents.
type stack struct {
	complements []complement
	values      []float64 // upper triangles, packed by rows
	delayed     []int32   // rows
}

// complement is what is left of a front: its delayed pivots, then its border.
type complement struct{ front, delayed int32 }

func (s *stack) clear() {
	s.complements, s.values, s.delayed = s.complements[:0], s.values[:0], s.delayed[:0]
}

func (s *stack) pushAll(t *stack) {
	s.complements = append(s.complements, t.complements...)
	s.values, s.delayed = append(s.values, t.values...), append(s.delayed, t.delayed...)
}

// row returns row i of the front from its diagonal on.
func (w *worker) row(i int) []float64 { return w.matrix[i*w.stride+i : i*w.stride+len(w.rows)] }

// proceed notes work that was done, and reports whether to go on.
func (w *worker) proceed(work int) bool {
	if w.unpolled += work; w.unpolled >= pollWork {
		if w.unpolled = 0; w.Stop != nil && w.Stop() {
			w.out.err = ErrStopped
		}
	}
	return w.out.err == nil && w.out.inertia.Negative <= w.MaxNegative
}

func (w *worker) factorPart(p part, out *factor) {
	w.out = out
	out.clear()
	for f := p.start; f < p.end; f++ {
		if !w.assemble(f) {
			out.err = ErrSingular
			return
		}
		if len(w.rows) <= plainFront {
			w.eliminatePlainly()
		} else {
			w.eliminateInPanels()
		}
		if !w.proceed(len(w.rows) * len(w.rows)) {
			return
		}
		if len(w.border(f)) > 0 {
			w.pushComplement(f)
		} else if w.done < w.summed {
			out.err = ErrSingular // only overflow leaves a root without a pivot
			return
		}
	}
}

// assemble sums front f, unless too many pivots have been delayed to it.
func (w *worker) assemble(f int32) bool {
	s := &w.stack
	children := s.complements[len(s.complements)-int(w.fronts[f].children):]
	delayed := 0
	for _, child := range children {
		delayed += int(child.delayed)
	}
	pivots, border := w.pivots(f), w.border(f)
	if delayed > len(pivots)+len(border)+delayAllowance {
		return false
	}
	w.rows = append(append(append(w.rows[:0], s.delayed[len(s.delayed)-delayed:]...), pivots...), border...)
	w.summed, w.done = delayed+len(pivots), 0
	w.clearFront()

	rows, scale, values := w.rows[delayed:], w.scale, w.values
	first := w.first[w.fronts[f].firstPivot:][:len(pivots)+1]
	for p, pivot := range pivots {
		row, own := w.matrix[(delayed+p)*w.stride+delayed:], scale[pivot]
		for _, e := range w.entries[first[p]:first[p+1]] {
			row[e.column] = values[e.source] * own * scale[rows[e.column]]
		}
	}
	end := delayed
	for _, child := range slices.Backward(children) {
		end -= int(child.delayed)
		w.addComplement(child, end, delayed)
	}
	s.complements, s.delayed = s.complements[:len(s.complements)-len(children)], s.delayed[:len(s.delayed)-delayed]
	return true
}

func (w *worker) clearFront() {
	const clearedWhole = 64 // up to this size, one call is quicker than one for each row
	size := len(w.rows)
	if w.stride = size; size > plainFront {
		w.stride = dense.Stride(size)
	}
	if w.matrix = sized(w.matrix, size*w.stride); size <= clearedWhole {
		clear(w.matrix)
		return
	}
	for i := range size {
		clear(w.row(i))
	}
}

// addComplement takes a child's values off the stack and adds them to the front. Its
// delayed pivots go to the rows from first on, of all the front's delayed ones.
func (w *worker) addComplement(child complement, first, delayed int) {
	places := w.relative[w.fronts[child.front].firstBorder:w.fronts[child.front+1].firstBorder]
	if delayed > 0 {
		w.places = w.places[:0]
		for k := range child.delayed {
			w.places = append(w.places, int32(first)+k)
		}
		for _, place := range places {
			w.places = append(w.places, place+int32(delayed))
		}
		places = w.places
	}
	rest := len(w.stack.values) - len(places)*(len(places)+1)/2
	values := w.stack.values[rest:]
	w.stack.values = w.stack.values[:rest]
	for ; len(places) > 0; places = places[1:] {
		row, from := w.matrix[int(places[0])*w.stride:], values[:len(places)]
		if len(places) >= plainFront && int(places[len(places)-1]-places[0]) == len(places)-1 {
			dense.Axpy(1, from, row[places[0]:])
		} else {
			for k, j := range places {
				row[j] += from[k]
			}
		}
		values = values[len(places):]
	}
}

func (w *worker) pushComplement(f int32) {
	s, size := &w.stack, len(w.rows)-w.done
	s.complements = append(s.complements, complement{f, int32(w.summed - w.done)})
	s.delayed = append(s.delayed, w.rows[w.done:w.summed]...)
	if needed := size * (size + 1) / 2; cap(s.values)-len(s.values) < needed {
		s.values = slices.Grow(s.values, max(needed, len(s.values)))
	}
	for i := w.done; i < len(w.rows); i++ {
		s.values = append(s.values, w.row(i)...)
	}
}
