package dense

import "math/bits"

// pattern has a bit for each of up to 64 equal ranges of coordinates. A vector is
// zero wherever its bit is clear.
type pattern uint64

// patternOf scans vector i, whose last line is padded with zeros.
func (p *panels) patternOf(i int) (found pattern) {
	x := p.q.basis().row(i, 0, wholeLines(p.q.Dim))
	for lo, bit := 0, pattern(1); lo < len(x); lo, bit = lo+p.width, bit<<1 {
		for j := lo; j < min(lo+p.width, len(x)); j += lineWidth {
			if line := (*[lineWidth]float64)(x[j:]); !allZero((*[4]float64)(line[:4])) || !allZero((*[4]float64)(line[4:])) {
				found |= bit
				break
			}
		}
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
	return start * p.width, min(end*p.width, wholeLines(p.q.Dim)), of >> end << end
}

// span returns the range of coordinates from the first to the last that a nonempty
// pattern covers.
func (p *panels) span(of pattern) (lo, hi int) {
	return bits.TrailingZeros64(uint64(of)) * p.width, min(bits.Len64(uint64(of))*p.width, p.q.Dim)
}

// isSparse reports whether vector i meets so little of the others that it is
// cheaper as a pivot on its own than in a panel.
func (p *panels) isSparse(i int) bool {
	// A visit costs about as much as callCost entries, and a panel treats
	// panelGain entries in the time that a single pivot takes for one.
	const callCost, panelGain = 64, 4
	budget, own := (p.q.Count-p.rank)*p.q.Dim/panelGain, p.candidates[i].pattern
	for j := p.rank; j < p.q.Count && budget >= 0; j++ {
		if overlap := p.candidates[j].pattern & own; overlap != 0 {
			lo, hi := p.span(overlap)
			budget -= callCost + hi - lo
		}
	}
	return budget >= 0
}

// eliminateSparse takes Q's newest vector out of all the others that it meets.
func (p *panels) eliminateSparse() {
	y, own := p.q.Vector(p.rank-1), p.candidates[p.rank-1].pattern
	first, end := p.span(own)
	for i := p.rank; i < p.q.Count; i++ {
		if overlap := p.candidates[i].pattern & own; overlap != 0 {
			lo, hi := p.span(overlap)
			other := p.q.Vector(i)
			component := Dot(y[lo:hi], other[lo:])
			Axpy(-component, y[first:end], other[first:])
			p.record(i, component)
		}
	}
}
