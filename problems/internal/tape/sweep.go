package tape

import (
	"slices"

	"github.com/minconnlp/minconnlp-tui/problems/internal/limits"
)

// sweep is the chain rule as a flat program over cells, which hold derivatives.
// Whatever does not depend on the point is already summed into the seeds.
type sweep struct {
	seeds []float64
	links []link
}

// link adds cell from, times the number in the slot slope, to cell to.
type link struct{ to, from, slope int32 }

func (s *sweep) newCell() int32 {
	s.seeds = limits.Append(s.seeds, 0)
	return int32(len(s.seeds) - 1)
}

// pass runs the links over the cells.
func (e *evaluator) pass(links []link, cells []float64) {
	slots := e.slots
	for _, l := range links {
		cells[l.to] += float64(cells[l.from] * slots[l.slope]) // unfused, to round as passGuarded does
	}
}

// passGuarded lets nothing through a cell that is 0, nor through a slope that is
// 0 because the operand has no say: a branch not taken, or a factor beside a 0.
// A stationary point under an infinite slope, as in √(x²), stays undefined.
func (e *evaluator) passGuarded(links []link, cells []float64) {
	slots := e.slots
	for _, l := range links {
		if from, slope := cells[l.from], slots[l.slope]; from != 0 && (slope != 0 || e.stationary[l.slope]) {
			cells[l.to] += float64(from * slope)
		}
	}
}

// passStrictly is passGuarded for gradients, on which a claim of success rests. A
// cell that is 0 only at this point still counts, so that the slope of cos(acos x)
// at 1 is undefined, rather than 0.
func (e *evaluator) passStrictly(links []link, cells []float64) {
	e.reached = slices.Grow(e.reached[:0], len(cells))[:len(cells)]
	clear(e.reached)
	for _, l := range links {
		if from, slope := cells[l.from], e.slots[l.slope]; (from != 0 || e.reached[l.from]) && (slope != 0 || e.stationary[l.slope]) {
			cells[l.to] += float64(from * slope)
			e.reached[l.to] = true
		}
	}
}
