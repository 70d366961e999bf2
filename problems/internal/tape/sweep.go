package tape

import "github.com/minconnlp/minconnlp-tui/problems/internal/limits"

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
//
// If reached is not nil, it marks the cells that a link has added to, and these
// count even where they are 0. Gradients ask for that, as a claim of success rests
// on them: the slope of cos(acos x) at 1 is then undefined, rather than 0.
func (e *evaluator) passGuarded(links []link, cells []float64, reached []bool) {
	slots := e.slots
	for _, l := range links {
		from, slope := cells[l.from], slots[l.slope]
		if (from != 0 || reached != nil && reached[l.from]) && (slope != 0 || e.stationary[l.slope]) {
			cells[l.to] += float64(from * slope)
			if reached != nil {
				reached[l.to] = true
			}
		}
	}
}
