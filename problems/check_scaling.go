package problems

import (
	"fmt"
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/problems/internal/mistake"
	"github.com/minconnlp/minconnlp-tui/problems/internal/tape"
)

// poorScale is how far from 1 a gradient may be, and from each other two
// variables: within it, tolerances near 1e-5 keep their meaning.
const poorScale = 1e5

// scaling reports on the sizes of the variables, and of the gradients in those sizes.
func (s *survey) scaling() []string {
	var poor, flat []string
	// A variable's size is what it is seen to be after the user's own scale; 0 says nothing.
	sizes := make([]float64, len(s.x))
	smallest, largest := -1, -1
	for j, v := range s.Variables {
		if sizes[j] = math.Abs(s.x[j]); sizes[j] == 0 || v.Bounds.Min() == v.Bounds.Max() {
			continue
		}
		sizes[j] /= s.unit(j)
		if smallest < 0 || sizes[j] < sizes[smallest] {
			smallest = j
		}
		if largest < 0 || sizes[j] > sizes[largest] {
			largest = j
		}
	}
	if smallest >= 0 && sizes[largest] > 10*poorScale*sizes[smallest] {
		poor = append(poor, fmt.Sprintf("the variables differ widely in size: %s starts at %.3g and %s at %.3g; give each a scale, or change their units",
			mistake.Short(s.Variables[smallest].Name), s.x[smallest], mistake.Short(s.Variables[largest].Name), s.x[largest]))
	}
	for row := tape.Objective; row < len(s.Constraints); row++ {
		switch slope, varies := s.steepest(row); {
		case !varies || !finite(slope):
		case slope == 0:
			flat = append(flat, s.rowName(row))
		case slope > poorScale:
			poor = append(poor, fmt.Sprintf("%s has a large gradient, of size %.2g; divide it by about that, or start nearer the solution", s.rowName(row), slope))
		case slope < 1/poorScale:
			poor = append(poor, fmt.Sprintf("%s has a small gradient, of size %.2g; multiply it by about %.0e", s.rowName(row), slope, 1/slope))
		}
	}
	lines := abridge(poor)
	if poor != nil {
		lines = append(lines, "This is poor scaling. The option scaling, on by default, corrects much of it.")
	}
	if len(flat) == 1 {
		lines = append(lines, "the gradient of "+flat[0]+" is zero at the start, and so gives no search direction")
	} else if flat != nil {
		lines = append(lines, "the gradients of "+mistake.Names(flat)+" are zero at the start, and so give no search direction")
	}
	if lines == nil && finite(s.objective) && !slices.ContainsFunc(slices.Concat(s.gradient, s.jacobian), func(v float64) bool { return !finite(v) }) {
		return []string{"the variables and the gradients are well scaled"}
	}
	return lines
}

func (s *survey) unit(j int) float64 {
	if scale := s.Variables[j].Scale; scale > 0 {
		return scale
	}
	return 1
}

// steepest returns the largest entry of a row's gradient, and whether the row has variables at all.
func (s *survey) steepest(row int) (slope float64, varies bool) {
	if row == tape.Objective {
		for j, entry := range s.gradient {
			slope = max(slope, math.Abs(entry)*s.unit(j))
		}
		return slope, slope != 0 || !s.structure.LinearObjective
	}
	from, to := s.structure.RowStart[row], s.structure.RowStart[row+1]
	for k := from; k < to; k++ {
		slope = max(slope, math.Abs(s.jacobian[k])*s.unit(s.structure.Columns[k]))
	}
	return slope, to > from
}
