package newton

import "github.com/minconnlp/minconnlp-tui/engine/internal/sparse"

// assemble stores the scaled matrix without E in s.values, and returns its pattern.
func (s *System) assemble() sparse.Pattern {
	at, order := s.model.At, len(s.rhs)
	first, next := s.hessianByRows()
	room := len(next) + len(at.Columns) + order
	p := sparse.Pattern{RowStart: make([]int32, 1, order+1), Columns: make([]int32, 0, room)}
	s.values = make([]float64, 0, room)
	position := make([]int32, s.free) // one past each column's last entry
	for k, row := range s.place {
		if row < 0 {
			continue
		}
		diagonal := 0.0
		add := func(j int, value float64) {
			value *= s.scale[k] * s.scale[j]
			switch column := s.place[j]; {
			case column < 0 || value == 0:
			case column == row:
				diagonal += value
			case position[column] > p.RowStart[row]:
				s.values[position[column]-1] += value
			default:
				p.Columns, s.values = append(p.Columns, column), append(s.values, value)
				position[column] = int32(len(p.Columns))
			}
		}
		if k < at.N {
			for link := first[k]; link > 0; link = next[link-1] {
				e := s.model.Hessian[link-1]
				add(int(min(e.I, e.J)), e.Value)
			}
		} else {
			columns, values := at.Row(k - at.N)
			for e, j := range columns {
				add(j, values[e])
			}
			if diagonal = -s.model.Give; s.model.penalised(k) {
				diagonal = -s.model.Compliance[k-at.N] * s.scale[k] * s.scale[k]
			}
		}
		p.Columns, s.values = append(p.Columns, row), append(s.values, diagonal)
		p.RowStart = append(p.RowStart, int32(len(p.Columns)))
	}
	return p
}

// hessianByRows links the entries of each row, counting them from 1.
func (s *System) hessianByRows() (first, next []int32) {
	h := s.model.Hessian
	first, next = make([]int32, s.model.At.N), make([]int32, len(h))
	for k, e := range h {
		row := max(e.I, e.J)
		next[k], first[row] = first[row], int32(k+1)
	}
	return first, next
}
