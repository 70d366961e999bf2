package sqp

import (
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/subproblem"
)

// Memory is what a solve has learnt that a similar one can start from, beyond the
// point and the multipliers.
type Memory struct {
	hessian                              subproblem.Snapshot
	leastSizes                           []float64
	initialSize, initialLevel, curvature float64
}

// Learnt returns nil if the solve has no B worth passing on.
func (l *Loop) Learnt() *Memory {
	if l.Iteration < 0 || l.Phase.Feasibility || l.Hessian.Restart != noRestart {
		return nil
	}
	s := &l.Scaling
	return &Memory{l.Subproblem.Snapshot(true), slices.Clone(s.LeastSize), s.InitialSize, s.InitialLevel, s.Curvature}
}

// WarmStart gives a new loop an earlier result's multipliers, by k, and its objective.
// learnt may be nil.
func (l *Loop) WarmStart(multipliers []float64, objective float64, learnt *Memory) {
	at := &l.At
	for k, multiplier := range multipliers {
		switch {
		case multiplier > 0 && nlp.Finite(multiplier) && nlp.Finite(at.Lower[k]):
			at.Multipliers[k], at.WorkingSet[k] = multiplier, nlp.Lower
		case multiplier < 0 && nlp.Finite(multiplier) && nlp.Finite(at.Upper[k]):
			at.Multipliers[k], at.WorkingSet[k] = multiplier, nlp.Upper
		}
	}
	if learnt != nil && learnt.hessian.Variables() == at.N && l.Subproblem.Restore(learnt.hessian, nil) == nil {
		l.Hessian.Restart, l.WarmObjective = noRestart, objective
		copy(l.Scaling.LeastSize, learnt.leastSizes)
		l.Scaling.InitialSize, l.Scaling.InitialLevel, l.Scaling.Curvature = learnt.initialSize, learnt.initialLevel, learnt.curvature
	}
	l.Warm = true
}
