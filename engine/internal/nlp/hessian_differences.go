package nlp

import (
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
)

const (
	mostHessianGroups = 200 // beyond so many gradients for a Hessian, quasi-Newton steps are cheaper
	longestSparseRow  = 60  // a variable that acts on more is differenced alone
	mostDenseRows     = 30
	surveyRadius      = 1e-2 // of the moves that find the pattern, relative to the variables
)

// hessianPlan says how differences of gradients give the Hessian. It never changes.
type hessianPlan struct {
	Pattern         // the lower triangle; empty if the Hessian is too full
	whole   Pattern // both triangles, without the rows and columns of dense
	*colouring
	dense     []int // variables
	gradients int   // that it took to find the pattern
}

// slopeChanges finds how the Lagrangian's gradient changes when some variables move.
type slopeChanges struct {
	evaluator      *Evaluator
	near           Iterate
	weight         float64   // of the objective
	x, base, steps []float64 // the point, the gradient there, and each variable's move
	change         []float64
	gradients      int
}

// newSlopeChanges is for the Lagrangian weight·f − Σ multipliers·c. A variable moves by
// about a share of its size, within its bounds.
func newSlopeChanges(e *Evaluator, x []float64, weight float64, multipliers []float64, share float64) *slopeChanges {
	p := e.functions.Problem
	s := &slopeChanges{evaluator: e, weight: weight, x: x, steps: make([]float64, p.N), base: make([]float64, p.N), change: make([]float64, p.N)}
	s.near = Iterate{Problem: p, Point: Point{X: slices.Clone(x)}, Derivatives: NewDerivatives(p, new(dense.Pool))}
	s.near.Multipliers = append(make([]float64, p.N, p.N+p.M), multipliers...)
	for j, v := range x {
		size := max(math.Abs(v), p.Scale[j])
		if p.Scale[j] == 0 {
			size = max(size, 1)
		}
		s.steps[j] = p.Perturb(j, v, min(share*size, p.Width(j)/2), 1) - v
	}
	s.gradient(s.base)
	return s
}

func (s *slopeChanges) gradient(into []float64) {
	if s.evaluator.Stopped() {
		return
	}
	s.gradients++
	s.evaluator.notePanic(s.evaluator.functions.gradients(s.near.X, &s.near.Derivatives))
	dense.Scale(s.weight, s.near.Gradient)
	s.near.LagrangianGradient(into, s.near.Multipliers, s.weight == 0)
}

// move adds variables to those that the next measurement moves.
func (s *slopeChanges) move(from, to int) {
	for j := from; j < min(to, len(s.x)); j++ {
		s.near.X[j] = s.near.Project(j, s.x[j]+s.steps[j])
	}
}

// measure returns the change, which the next call overwrites, and moves all back.
func (s *slopeChanges) measure() []float64 {
	s.gradient(s.change)
	dense.Axpy(-1, s.base, s.change)
	copy(s.near.X, s.x)
	return s.change
}

// planHessian finds the pattern at an irregular point near the start. It begins with all
// variables as one block, and halves the blocks until they are single variables. Blocks
// that share no row move together, so it takes O(log n) gradients for a sparse Hessian.
func (e *Evaluator) planHessian() *hessianPlan {
	p := e.functions.Problem
	x, multipliers := p.irregularPoint(surveyRadius, 1)
	s, plan := newSlopeChanges(e, x, 1, multipliers, surveyRadius), new(hessianPlan)
	blocks, width := Pattern{RowStart: make([]int, 1, p.N+1)}, 1
	for j := range p.N {
		if !p.IsEquality(j) {
			blocks.Columns = append(blocks.Columns, 0)
		}
		blocks.endRow()
	}
	for width < p.N {
		width *= 2
	}
	for ; width > 1; width /= 2 {
		c := colour(blocks, (p.N+width-1)/width, mostHessianGroups)
		if c == nil || e.Stopped() {
			return new(hessianPlan)
		}
		if blocks = plan.halve(blocks, s.halvesFelt(c, width)); len(plan.dense) > mostDenseRows {
			return new(hessianPlan)
		}
	}
	plan.finish(blocks)
	if plan.colouring, plan.gradients = colour(plan.whole, p.N, mostHessianGroups), s.gradients; plan.colouring == nil {
		return new(hessianPlan)
	}
	return plan
}

// halvesFelt says, for each entry of a pattern of blocks, whether its row changes when
// either half of its block moves.
func (s *slopeChanges) halvesFelt(c *colouring, width int) [][2]bool {
	felt := make([][2]bool, len(c.entries))
	for _, group := range c.groups {
		for half := range 2 {
			for _, block := range group {
				from := block*width + half*width/2
				s.move(from, from+width/2)
			}
			change := s.measure()
			for _, block := range group {
				for k, i := range c.rowsOf(block) {
					felt[c.entriesOf(block)[k]][half] = change[i] != 0
				}
			}
		}
	}
	return felt
}

// halve returns the pattern of the halves, and sets rows aside that have become dense.
func (plan *hessianPlan) halve(blocks Pattern, felt [][2]bool) Pattern {
	halves := Pattern{make([]int, 1, len(blocks.RowStart)), make([]int, 0, len(blocks.Columns))}
	for i, from := range blocks.RowStart[:len(blocks.RowStart)-1] {
		for k, block := range blocks.row(i) {
			for half, changes := range felt[from+k] {
				if changes {
					halves.Columns = append(halves.Columns, 2*block+half)
				}
			}
		}
		if len(halves.Columns)-halves.RowStart[i] > longestSparseRow {
			halves.Columns, plan.dense = halves.Columns[:halves.RowStart[i]], append(plan.dense, i)
		}
		halves.endRow()
	}
	return halves
}

// finish makes the patterns from the entries found. The diagonal is always in them.
func (plan *hessianPlan) finish(found Pattern) {
	n := len(found.RowStart) - 1
	plan.RowStart, plan.whole.RowStart = make([]int, 1, n+1), make([]int, 1, n+1)
	for i := range n {
		isDense := slices.Contains(plan.dense, i)
		for j := 0; isDense && j < i; j++ {
			plan.Columns = append(plan.Columns, j)
		}
		for _, j := range found.row(i) {
			if j < i {
				plan.Columns = append(plan.Columns, j)
			}
			if j != i && !slices.Contains(plan.dense, j) {
				plan.whole.Columns = append(plan.whole.Columns, j)
			}
		}
		if plan.Columns = append(plan.Columns, i); !isDense {
			plan.whole.Columns = append(plan.whole.Columns, i)
		}
		plan.endRow()
		plan.whole.endRow()
	}
}

// differenceHessian stores the Hessian of weight·f − Σ multipliers·c in the plan's pattern.
func (e *Evaluator) differenceHessian(x []float64, weight float64, multipliers, values []float64) {
	plan := e.plan
	s := newSlopeChanges(e, x, weight, multipliers, math.Sqrt(e.options.GradientPrecision))
	clear(values)
	store := func(i, j int, change, step float64) {
		if k, found := slices.BinarySearch(plan.row(i), j); found && step != 0 {
			values[plan.RowStart[i]+k] = change / step
		}
	}
	for _, group := range plan.groups {
		for _, j := range group {
			if len(plan.rowsOf(j)) > 0 {
				s.move(j, j+1)
			}
		}
		change := s.measure()
		for _, j := range group {
			for _, i := range plan.rowsOf(j) {
				store(i, j, change[i], s.steps[j])
			}
		}
	}
	for _, j := range plan.dense {
		s.move(j, j+1)
		for i, change := range s.measure() {
			store(max(i, j), min(i, j), change, s.steps[j])
		}
	}
	e.Counts.Gradient += s.gradients
}
