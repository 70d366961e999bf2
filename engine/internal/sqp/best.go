package sqp

import (
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// Best is the iterate that a result describes.
type Best struct {
	nlp.Point
	nlp.Duals
	Violation float64 // 0 if within the violation bound
	Taken     bool
}

// consider keeps the present point if it is the best so far: the feasible one with the
// least objective, or failing that the least violating.
func (b *Best) consider(now *situation) {
	violation := now.measures.Violation.Value
	if violation > 0 && now.FeasibleToRounding() {
		violation = 0
	}
	if !b.Taken || violation < b.Violation || violation == b.Violation && now.At.F <= b.F {
		b.keep(now)
		b.Violation = violation
	}
}

func (b *Best) keep(now *situation) {
	b.Set(&now.At.Point)
	copy(b.WorkingSet, now.At.WorkingSet)
	if copy(b.Multipliers, now.At.Multipliers); now.Feasibility || now.SlackPersists() && !now.FeasibleToRounding() {
		clear(b.Multipliers) // they are the slacks' penalties
	}
	b.Taken = true
}

// followOptions judges the point by options that have changed.
func (b *Best) followOptions(p *nlp.Problem, options *nlp.Options) {
	if violation := p.TotalViolation(b.C); b.Taken && violation > options.ViolationBound {
		b.Violation = violation
	}
}
