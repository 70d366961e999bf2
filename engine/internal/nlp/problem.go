package nlp

import "math"

// Problem is a nonlinear program. Nothing changes it once a solve has begun.
type Problem struct {
	N, M         int
	Lower, Upper []float64 // by k
	Start        []float64 // as given, so perhaps outside the bounds
	Scale        []float64 // the variables' sizes as given, or 0
	Maximize     bool
	NoObjective  bool
	Name         func(k int) string

	// The Jacobian's pattern, in compressed rows.
	RowStart, Columns []int
	Linear            []bool // by constraint; may be nil
	LinearObjective   bool

	// The functions are those of NewModel if it is set, and otherwise these.
	Objective   Function
	Constraints []Function
	NewModel    func() Model
}

// Function is the objective or a constraint. Gradient may be nil, and so may the
// objective's Value.
type Function struct {
	Value    func(x []float64) float64
	Gradient func(x, gradient []float64)
}

// Model evaluates all functions together, for one goroutine.
type Model interface {
	Values(x, constraints []float64) float64
	Gradients(x, objective, jacobian []float64)
}

// ObjectiveRow stands for the objective where a constraint's index could be.
const ObjectiveRow = -1

// DensePattern returns the pattern of m rows that each have all n columns.
func DensePattern(n, m int) (rowStart, columns []int) {
	rowStart, columns = make([]int, m+1), make([]int, n*m)
	for i := range m {
		rowStart[i+1] = (i + 1) * n
		for j := range n {
			columns[i*n+j] = j
		}
	}
	return rowStart, columns
}

// Sense returns -1 for a maximisation, and otherwise 1.
func (p *Problem) Sense() float64 {
	if p.Maximize {
		return -1
	}
	return 1
}

// SenseOf returns the factor that gives a function's value the user's sign.
func (p *Problem) SenseOf(row int) float64 {
	if row == ObjectiveRow {
		return p.Sense()
	}
	return 1
}

// Signed gives an objective, a multiplier or a derivative the user's sign.
func (p *Problem) Signed(v float64) float64 {
	if v == 0 {
		return 0 // never -0
	}
	return p.Sense() * v
}

// IsEquality reports whether k is an equality constraint or a fixed variable.
func (p *Problem) IsEquality(k int) bool { return p.Lower[k] == p.Upper[k] }

// IsLinear reports whether constraint i is known to have a constant gradient.
func (p *Problem) IsLinear(i int) bool { return p.Linear != nil && p.Linear[i] }

// Width returns the distance between the bounds of variable j.
func (p *Problem) Width(j int) float64 { return p.Upper[j] - p.Lower[j] }

// Project returns the value within the bounds of variable j that is nearest to x.
func (p *Problem) Project(j int, x float64) float64 { return Clamp(x, p.Lower[j], p.Upper[j]) }

// HasGradient reports whether the problem gives a function's gradient.
func (p *Problem) HasGradient(row int) bool {
	if row == ObjectiveRow {
		return p.NewModel != nil || p.Objective.Value != nil && p.Objective.Gradient != nil
	}
	return p.NewModel != nil || p.Constraints[row].Gradient != nil
}

// GivesGradients reports whether the problem gives every gradient.
func (p *Problem) GivesGradients() bool {
	all := p.Objective.Value == nil || p.Objective.Gradient != nil
	for i := range p.Constraints {
		all = all && p.HasGradient(i)
	}
	return all
}

// Violation returns how far a value of constraint i is outside its range.
func (p *Problem) Violation(i int, value float64) float64 {
	if lower := p.Lower[p.N+i]; value < lower {
		return lower - value
	}
	if upper := p.Upper[p.N+i]; value > upper {
		return value - upper
	}
	return 0
}

// TotalViolation returns the ℓ1 violation of the constraints' values.
func (p *Problem) TotalViolation(values []float64) (sum float64) {
	for i, c := range values {
		if math.IsNaN(c) {
			return c
		}
		sum += p.Violation(i, c)
	}
	return sum
}

// Residual returns the distance from a value of k to the nearer end of its range,
// negative outside it. An equality's is the value less the right-hand side.
func (p *Problem) Residual(k int, value float64) float64 {
	if p.IsEquality(k) {
		return value - p.Lower[k]
	}
	return min(value-p.Lower[k], p.Upper[k]-value)
}

// VariablesOf returns the variables that a function may depend on.
func (p *Problem) VariablesOf(row int) []int {
	if row != ObjectiveRow {
		return p.Columns[p.RowStart[row]:p.RowStart[row+1]]
	}
	all := make([]int, p.N)
	for j := range all {
		all[j] = j
	}
	return all
}

// Perturb moves variable j from x by up to size, within its bounds. The move is
// irregular, to break symmetries, yet fixed by j and the attempt. Attempts 0 and 1
// keep the sign of size where they can.
func (p *Problem) Perturb(j int, x, size float64, attempt int) float64 {
	// A multiplicative hash with large odd constants.
	h := (uint64(j+1)*0x9E3779B97F4A7C15 ^ uint64(attempt+1)*0xD1B54A32D192ED03) * 0xAEF17502108EF2D9 //nolint:gosec // both are small and positive
	h = (h ^ h>>32) * 0x9E3779B97F4A7C15
	size *= 0.5 + float64(h>>11)/(1<<54)
	if attempt > 1 && h>>10&1 == 0 {
		size = -size
	}
	if x+size > p.Upper[j] || x+size < p.Lower[j] {
		size = -size
	}
	return p.Project(j, x+size)
}
