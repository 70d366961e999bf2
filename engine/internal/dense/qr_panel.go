package dense

import (
	"math"
	"math/bits"
	"math/rand/v2"
)

const (
	// pivotShare is the least squared remainder that a panel's pivot may have,
	// relative to the best outside the panel.
	pivotShare = 0.25

	// A panel is orthogonalised again as a whole if one of its vectors has more
	// than panelDrift of its norm along Q; a single pivot, if more than pivotDrift.
	panelDrift = 16 * epsilon
	pivotDrift = 64 * epsilon

	// taskRows is the number of vectors, and taskColumns of coordinates, in one task.
	taskRows    = 2 * stripRows
	taskColumns = 256
)

// pattern has a bit for each of up to 64 equal ranges of coordinates. A vector is
// zero wherever its bit is clear.
type pattern uint64

// panels is the state of the blocked factorisation. It picks a panel of promising
// vectors, pivots within it for as long as they rival the rest, and then takes the
// new vectors of Q out of the rest by matrix products.
type panels struct {
	*factoriser

	width      int     // of a pattern's ranges, in whole lines
	first, end int     // the panel's vectors
	pattern    pattern // of those that were packed
	packed     matrix  // the panel, transposed and negated
	components matrix  // of each vector along the packed ones

	// probes are four random combinations of Q's vectors. Their products with a
	// vector estimate how much of it lies along Q, at a sliver of the true cost.
	probes  matrix
	weights rand.PCG
}

func (p *panels) run(f *factoriser) {
	q := f.q
	p.factoriser, p.width = f, roundUp(pieces(q.Dim, 64), lineWidth)
	p.packed = matrix{sized(p.packed.data, roundUp(q.Dim, lineWidth)*panelWidth), panelWidth}
	p.components = matrix{sized(p.components.data, q.Count*panelWidth), panelWidth}
	p.probes = matrix{sized(p.probes.data, 4*q.QStride), q.QStride}
	clear(p.probes.data)
	p.weights.Seed(1, 1)
	for i := range f.candidates {
		f.candidates[i].pattern = p.patternOf(q.Vector(i))
	}

	spread := false
	for f.rank < q.Dim && f.team.proceed(panelWidth*panelWidth*q.Dim) {
		rival := p.choose(spread)
		if p.end == p.first {
			return
		}
		p.reorthogonalise()
		p.pivotWithin(&rival)
		p.updateRest()
		spread = f.rank-p.first < panelWidth/2
	}
}

func (p *panels) patternOf(x []float64) (found pattern) {
	for bit := pattern(1); len(x) > 0; bit <<= 1 {
		n := min(p.width, len(x))
		if leadingZeros(x[:n]) < n {
			found |= bit
		}
		x = x[n:]
	}
	return found
}

// patternOfVectors returns the union of the patterns of the live vectors from lo up to hi.
func (p *panels) patternOfVectors(lo, hi int) (union pattern) {
	for i := lo; i < hi; i++ {
		if c := &p.candidates[i]; c.left > 0 {
			union |= c.pattern
		}
	}
	return union
}

// nextRun returns the first run of coordinates, in whole lines, that a nonempty
// pattern covers, and the pattern without it.
func (p *panels) nextRun(of pattern) (lo, hi int, rest pattern) {
	start := bits.TrailingZeros64(uint64(of))
	end := start + bits.TrailingZeros64(^uint64(of>>start))
	return start * p.width, min(end*p.width, roundUp(p.q.Dim, lineWidth)), of >> end << end
}

// choose gathers the next panel, and returns the best candidate left outside.
//
// The best vectors are often near copies of one another, so that one pivot spoils
// the others. With spread, the panel is instead an even sample of the eligible.
func (p *panels) choose(spread bool) (rival candidate) {
	p.first, p.end = p.rank, p.rank
	for p.end-p.first < panelWidth {
		best := p.best(p.end, p.q.Count)
		if best < 0 {
			return candidate{}
		}
		p.swap(best, p.end)
		if p.end++; spread && p.end == p.first+1 {
			p.sample()
		}
	}
	if best := p.best(p.end, p.q.Count); best >= 0 {
		rival = p.candidates[best]
	}
	return rival
}

// sample fills a panel of one vector from those that are nearly as good.
func (p *panels) sample() {
	leader, eligible := &p.candidates[p.first], 0
	isEligible := func(c *candidate) bool { return c.tier == leader.tier && c.left > 2*pivotShare*leader.left }
	for i := p.end; i < p.q.Count; i++ {
		if isEligible(&p.candidates[i]) {
			eligible++
		}
	}
	for i, credit := p.end, 0; i < p.q.Count && eligible >= panelWidth; i++ {
		if !isEligible(&p.candidates[i]) {
			continue
		}
		if credit += panelWidth - 1; credit >= eligible {
			credit -= eligible
			p.swap(i, p.end)
			p.end++
		}
	}
}

// drift estimates the norm of Qᵀy.
func (p *panels) drift(y []float64) float64 {
	products := p.q.scratch(0)[:4]
	p.probes.mul(products, y)
	return Norm(products) / 2
}

// pivotWithin takes pivots from the panel while they are good enough beside rival.
func (p *panels) pivotWithin(rival *candidate) {
	for p.rank < p.q.Dim {
		best := p.best(p.rank, p.end)
		if best < 0 {
			return
		}
		if c := &p.candidates[best]; rival.left > 0 && c.tier >= rival.tier &&
			(c.tier > rival.tier || c.left < pivotShare*rival.left) {
			return
		}
		p.swap(best, p.rank)
		c, y := &p.candidates[p.rank], p.q.Vector(p.rank)
		norm := Norm(y)
		if p.drift(y) > pivotDrift*norm {
			norm = p.orthogonaliseAgain(norm)
		}
		if !p.accept(norm) {
			continue
		}
		c.pattern = p.patternOf(y)
		lo := bits.TrailingZeros64(uint64(c.pattern)) * p.width
		hi := min(bits.Len64(uint64(c.pattern))*p.width, len(y))
		p.eliminate(p.end, lo, hi)
		for k := range 4 {
			// The weights are uniform, with a variance of one.
			weight := (float64(p.weights.Uint64()>>11)*0x1p-52 - 1) * math.Sqrt(3)
			Axpy(weight, y[lo:hi], p.probes.row(k, lo, hi))
		}
	}
}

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
			hi-lo, roundUp(count, lineWidth), to-from)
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
		drifted = p.drift(p.q.Vector(i)) > panelDrift*c.norm*math.Sqrt(c.left)
	}
	if !drifted {
		return
	}
	p.pack(p.end)
	share(&p.team, pieces(p.rank, taskRows), taskRows*panelWidth*p.coverage(), p, (*panels).measureBasis)
	share(&p.team, pieces(p.q.Dim, taskColumns), taskColumns*panelWidth*p.rank, p, (*panels).correctColumns)
	for i := p.first; i < p.end; i++ {
		p.candidates[i].pattern = p.patternOf(p.q.Vector(i))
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
	columns := min(taskColumns, roundUp(p.q.Dim, lineWidth)-lo)
	for i := 0; i < p.rank; i += panelWidth {
		components, depth := p.components.from(i, 0), min(panelWidth, p.rank-i)
		if !components.isZero(depth, count) {
			basis.from(p.first, lo).subtractProduct(components.transposed(), basis.from(i, lo), count, columns, depth)
		}
	}
}
