package dense

import (
	"math"
	"math/bits"
)

const (
	// taskRows is the number of vectors, and taskColumns of coordinates, in one task.
	taskRows    = 2 * stripRows
	taskColumns = 256
)

// pack prepares the vectors from first up to end for measure.
func (p *panels) pack(end int) {
	p.pattern = p.patternOfVectors(p.first, end)
	basis := p.q.basis()
	for rest := p.pattern; rest != 0; {
		var lo, hi int
		lo, hi, rest = p.nextRun(rest)
		clear(p.packed.data[lo*panelWidth : hi*panelWidth])
		for j := lo; j < hi; j += lineWidth {
			block := (*[lineWidth * panelWidth]float64)(p.packed.data[j*panelWidth:])
			for k := range min(end-p.first, panelWidth) {
				for i, v := range (*[lineWidth]float64)(basis.row(p.first+k, j, j+lineWidth)) {
					block[i*panelWidth+k] = -v
				}
			}
		}
	}
}

// measure finds the components of the vectors from lo up to hi along count packed
// ones. It returns false if they are all zero.
func (p *panels) measure(lo, hi, count int) bool {
	components := p.components.from(lo, 0)
	clear(components.data[:(hi-lo)*panelWidth])
	overlap := p.patternOfVectors(lo, hi) & p.pattern
	for rest := overlap; rest != 0; {
		var from, to int
		from, to, rest = p.nextRun(rest)
		components.subtractProduct(p.q.basis().from(lo, from).plain(), p.packed.from(from, 0),
			hi-lo, wholeLines(count), to-from)
	}
	return overlap != 0 && !components.isZero(hi-lo, count)
}

// updateRest takes the panel's pivots out of the vectors beyond the panel.
func (p *panels) updateRest() {
	if count, rest := p.rank-p.first, p.q.Count-p.end; count > 0 && rest > 0 && p.rank < p.q.Dim {
		p.pack(p.rank)
		share(&p.team, pieces(rest, taskRows), 2*taskRows*count*p.coverage(), p, (*panels).updateVectors)
	}
}

// coverage returns about how many coordinates the packed vectors cover.
func (p *panels) coverage() int { return bits.OnesCount64(uint64(p.pattern)) * p.width }

func (p *panels) updateVectors(task int) {
	lo := p.end + task*taskRows
	hi, count := min(lo+taskRows, p.q.Count), p.rank-p.first
	if !p.measure(lo, hi, count) {
		return
	}
	basis, t := p.q.basis(), p.q.triangle()
	for rest := p.pattern; rest != 0; {
		var from, to int
		from, to, rest = p.nextRun(rest)
		basis.from(lo, from).subtractProduct(p.components.from(lo, 0).plain(), basis.from(p.first, from),
			hi-lo, to-from, count)
	}
	for i := lo; i < hi; i++ {
		c, components := &p.candidates[i], p.components.row(i, 0, count)
		if c.left == 0 {
			continue
		}
		for k, v := range components {
			if v != 0 {
				t.set(p.first+k, c.input, v)
				c.pattern |= p.candidates[p.first+k].pattern
			}
		}
		p.downdate(i, Norm(components))
	}
}

// reorthogonalise takes from the panel what rounding has left of it along Q, if
// that is enough to matter.
func (p *panels) reorthogonalise() {
	drifted := false
	for i := p.first; i < p.end && p.rank > 0 && !drifted; i++ {
		c := &p.candidates[i]
		drifted = p.drift(p.q.Vector(i)) > p.maxDrift*c.norm*math.Sqrt(c.left)
	}
	if !drifted {
		return
	}
	p.pack(p.end)
	share(&p.team, pieces(p.rank, taskRows), taskRows*panelWidth*p.coverage(), p, (*panels).measureBasis)
	share(&p.team, pieces(p.q.Dim, taskColumns), taskColumns*panelWidth*p.rank, p, (*panels).correctColumns)
	for i := p.first; i < p.end; i++ {
		p.candidates[i].pattern = p.patternOf(i)
	}
}

func (p *panels) measureBasis(task int) {
	lo, panel := task*taskRows, p.candidates[p.first:p.end]
	hi := min(lo+taskRows, p.rank)
	if !p.measure(lo, hi, len(panel)) {
		return
	}
	for i := lo; i < hi; i++ {
		row := p.q.triangle().row(i, 0, p.q.Count)
		for k, v := range p.components.row(i, 0, len(panel)) {
			row[panel[k].input] += v
		}
	}
}

func (p *panels) correctColumns(task int) {
	basis, lo, count := p.q.basis(), task*taskColumns, p.end-p.first
	columns := min(taskColumns, wholeLines(p.q.Dim)-lo)
	for i := 0; i < p.rank; i += panelWidth {
		components, depth := p.components.from(i, 0), min(panelWidth, p.rank-i)
		if !components.isZero(depth, count) {
			basis.from(p.first, lo).subtractProduct(components.transposed(), basis.from(i, lo), count, columns, depth)
		}
	}
}
