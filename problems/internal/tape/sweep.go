package tape

import "math"

// sweep is the chain rule as a flat program over cells, which hold derivatives.
// Whatever does not depend on the point is already summed into the seeds.
type sweep struct {
	seeds []float64
	links []link
}

// link adds cell from, times the number in the slot slope, to cell to.
type link struct{ to, from, slope int32 }

func (s *sweep) newCell() int32 {
	s.seeds = append(s.seeds, 0)
	return int32(len(s.seeds) - 1)
}

// run fills the cells, of which the first so many are results. Only if one of
// those is NaN does it pay for telling a harmless 0·∞ from a real one.
func (s *sweep) run(cells, slots []float64, stationary []bool, results int) {
	copy(cells, s.seeds)
	if len(s.links) == 0 {
		return
	}
	for _, l := range s.links {
		cells[l.to] += float64(cells[l.from] * slots[l.slope]) // the conversion forbids fusing
	}
	for _, v := range cells[:results] {
		if math.IsNaN(v) {
			copy(cells, s.seeds)
			s.runGuarded(cells, slots, stationary)
			return
		}
	}
}

// runGuarded lets nothing through a cell that is 0, nor through a slope that is
// 0 because the operand has no say: a branch not taken, or a factor beside a 0.
// A stationary point under an infinite slope, as in √(x²), stays undefined.
func (s *sweep) runGuarded(cells, slots []float64, stationary []bool) {
	for _, l := range s.links {
		if from, slope := cells[l.from], slots[l.slope]; from != 0 && (slope != 0 || stationary[l.slope]) {
			cells[l.to] += float64(from * slope)
		}
	}
}
