package sqp

import (
	"math"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
)

// Best is the iterate that a result describes.
type Best struct {
	nlp.Point
	nlp.Duals
	Violation float64 // 0 if within the violation bound
	Taken     bool
	// An acceptable point gives way only to a more stationary or a clearly better one.
	Acceptable   bool
	Stationarity float64
}

// consider keeps the present point if it is the best so far: the feasible one with the
// least objective, or failing that the least violating. Among acceptable points with
// the same objective, it is the most stationary.
func (b *Best) consider(now *situation) {
	ms := now.measures
	violation, acceptable := ms.Violation.Value, now.acceptable()
	if acceptable || ms.Violation.Met() && ms.ScaledViolation <= 10 {
		violation = 0
	}
	better := !b.Taken || violation < b.Violation || violation == b.Violation && now.At.F <= b.F
	if b.ties(now) && (acceptable || b.Acceptable) {
		better = acceptable && (!b.Acceptable || ms.Stationarity.Value < b.Stationarity)
	}
	if better {
		b.keep(now)
		b.Violation, b.Acceptable, b.Stationarity = violation, acceptable, ms.Stationarity.Value
	}
}

// ties reports whether the present objective is the best one, to within the tolerance.
func (b *Best) ties(now *situation) bool {
	return math.Abs(now.At.F-b.F) <= 0.1*now.Options.Tolerance*now.Scaling.ObjectiveUnit(now.At.F)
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
	b.Acceptable = false
	if violation := p.TotalViolation(b.C); b.Taken && violation > options.ViolationBound {
		b.Violation = violation
	}
}
