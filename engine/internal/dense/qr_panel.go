package dense

import (
	"math"
	"math/rand/v2"
	"slices"
)

const (
	// pivotShare is the least squared remainder that a panel's pivot may have,
	// relative to the best outside the panel.
	pivotShare = 0.25

	// pivotSlack is how much more drift a pivot may have than its panel had, since
	// a single vector is the dearer to orthogonalise again.
	pivotSlack = 4
)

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
	probes   matrix
	weights  rand.PCG
	maxDrift float64 // the share of a panel's vector that may lie along Q
}

func (p *panels) run(f *factoriser) {
	q := f.q
	p.factoriser, p.width = f, wholeLines(pieces(q.Dim, 64))
	p.packed = matrix{sized(p.packed.data, wholeLines(q.Dim)*panelWidth), panelWidth}
	p.components = matrix{sized(p.components.data, q.Count*panelWidth), panelWidth}
	p.probes = matrix{sized(p.probes.data, 4*q.QStride), q.QStride}
	clear(p.probes.data)
	p.weights.Seed(1, 1)
	p.maxDrift = max(16, 1.5*math.Sqrt(float64(q.Dim))) * epsilon
	for i := range f.candidates {
		f.candidates[i].pattern = p.patternOf(i)
	}

	spread := false
	for f.rank < q.Dim && f.team.proceed(q.Count*q.Dim/8) {
		best := f.best(f.rank, q.Count)
		if best < 0 {
			return
		}
		if p.isSparse(best) {
			if p.pivot(best) {
				p.eliminateSparse()
			}
			continue
		}
		rival := p.choose(best, spread)
		p.reorthogonalise()
		p.pivotWithin(&rival)
		p.updateRest()
		spread = f.rank-p.first < panelWidth/2
	}
}

// choose gathers the next panel, led by vector best, and returns the best
// candidate left outside.
//
// The best vectors are often near copies of one another, so that one pivot spoils
// the others. With spread, the panel is instead an even sample of the eligible.
func (p *panels) choose(best int, spread bool) (rival candidate) {
	p.swap(best, p.rank)
	p.first, p.end = p.rank, p.rank+1
	if spread {
		p.sample()
	}
	var room [panelWidth]int
	vacancies := p.first + panelWidth - p.end
	chosen := p.shortlist(room[:vacancies+1])
	if len(chosen) > vacancies {
		rival, chosen = p.candidates[chosen[vacancies]], chosen[:vacancies]
	}
	// In rising order, no swap displaces a vector that is still to move.
	slices.Sort(chosen)
	for _, i := range chosen {
		p.swap(i, p.end)
		p.end++
	}
	return rival
}

// shortlist returns as many of the best vectors beyond the panel as fit in room,
// the best first.
func (p *panels) shortlist(room []int) []int {
	n := 0
	for i := p.end; i < p.q.Count; i++ {
		c := &p.candidates[i]
		if c.left == 0 || n == len(room) && !c.precedes(&p.candidates[room[n-1]]) {
			continue
		}
		n = min(n+1, len(room))
		k := n - 1
		for ; k > 0 && c.precedes(&p.candidates[room[k-1]]); k-- {
			room[k] = room[k-1]
		}
		room[k] = i
	}
	return room[:n]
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
		if p.pivot(best) {
			lo, hi := p.span(p.candidates[p.rank-1].pattern)
			p.eliminate(p.end, lo, hi)
		}
	}
}

// pivot makes vector i the next of Q, unless it proves dependent.
func (p *panels) pivot(i int) bool {
	p.swap(i, p.rank)
	c, y := &p.candidates[p.rank], p.q.Vector(p.rank)
	norm := Norm(y)
	if p.drift(y) > pivotSlack*p.maxDrift*norm {
		norm = p.orthogonaliseAgain(norm)
	}
	if !p.accept(norm) {
		return false
	}
	c.pattern = p.patternOf(p.rank - 1)
	lo, hi := p.span(c.pattern)
	weights := p.q.scratch(0)[:4]
	for k := range weights {
		// They are uniform, with a variance of one.
		weights[k] = (float64(p.weights.Uint64()>>11)*0x1p-52 - 1) * math.Sqrt(3)
	}
	p.probes.from(0, lo).subtractOuter(weights, y[lo:hi])
	return true
}
