package newton

import (
	"math"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/dense"
	"github.com/minconnlp/minconnlp-tui/engine/internal/nlp"
	"github.com/minconnlp/minconnlp-tui/engine/internal/sparse"
)

const (
	// roundingShare is the share of the terms of ∇L below which a multiplier is rounding.
	roundingShare = 1e-11
	mostRounds    = 6    // of changes to the working set
	blockedShare  = 1e-3 // of a step: an inequality that allows no more of it is held
)

// Step is Newton's step, with the system that gave it.
type Step struct {
	*System
	D           []float64
	Multipliers []float64 // by k: those at the step's end
	// Gain is the fall of the Lagrangian that the model predicts along the working set.
	Gain float64
	// Unexplained is the scaled slope that E balances, since H has too little curvature to.
	Unexplained float64
	// Room is the share of the step that crosses no bound or linearised constraint.
	Room float64
	// Settled says that every multiplier has the right sign.
	Settled bool
}

// Held returns the working set of the step.
func (s *Step) Held() nlp.WorkingSet { return s.held }

// Degenerate reports whether no working set was found for which the step is of any use.
func (s *Step) Degenerate() bool { return !s.Settled || s.Room <= blockedShare }

// Solve starts from the given duals. It drops inequalities whose multipliers take the
// wrong sign, and adds those that block the step at once, until good says that it will
// do. It keeps the inequalities in kept whatever their multipliers; kept may be nil.
func Solve(m *Model, duals nlp.Duals, kept nlp.WorkingSet, good func(*Step) bool) (*Step, error) {
	at := m.At
	held, multipliers := slices.Clone(duals.WorkingSet), slices.Clone(duals.Multipliers)
	slopes := slopeTerms(m, multipliers)
	// push is a multiplier's largest share in the terms of ∇L, negative if its sign is wrong.
	push := func(k int, multiplier float64) float64 {
		if at.IsEquality(k) || m.penalised(k) || kept != nil && kept[k] != nlp.Inactive {
			return 1
		}
		return float64(held[k]) * multiplier * inverseUnit(at, k, slopes)
	}
	for k := range held {
		if kept != nil && held[k] == nlp.Inactive {
			held[k] = kept[k]
		}
		if held[k] != nlp.Inactive && !(push(k, multipliers[k]) > roundingShare) {
			held[k], multipliers[k] = nlp.Inactive, 0
		}
	}
	for round := 1; ; round++ {
		system, err := factor(m, held, slopes)
		if err != nil {
			return nil, err
		}
		step := system.step(multipliers)
		held, step.Settled = slices.Clone(held), true
		for k, multiplier := range step.Multipliers {
			if held[k] != nlp.Inactive && push(k, multiplier) < -roundingShare {
				held[k], multipliers[k], step.Settled = nlp.Inactive, 0, false
			}
		}
		if step.Room = step.holdBlocking(held); round == mostRounds || m.OneRound || step.Settled && (step.Room > blockedShare || good(step)) {
			return step, nil
		}
	}
}

// slopeTerms returns, for each variable, the sum of the sizes of the terms of ∇L.
func slopeTerms(m *Model, multipliers []float64) []float64 {
	at := m.At
	terms := make([]float64, at.N)
	for j, g := range at.Gradient {
		if !m.Feasibility {
			terms[j] = math.Abs(g)
		}
	}
	for i, multiplier := range multipliers[at.N:] {
		columns, values := at.Row(i)
		for e, j := range columns {
			terms[j] += math.Abs(multiplier * values[e])
		}
	}
	return terms
}

// inverseUnit returns the largest share of some variable's terms that a multiplier of 1
// for k would have.
func inverseUnit(at *nlp.Iterate, k int, slopes []float64) (share float64) {
	if k < at.N {
		return 1 / slopes[k]
	}
	columns, values := at.Row(k - at.N)
	for e, j := range columns {
		if slopes[j] > 0 {
			share = max(share, math.Abs(values[e])/slopes[j])
		}
	}
	return share
}

// step solves for the change of the multipliers rather than for themselves, so that its
// rounding is relative to ∇L and not to ∇f.
func (s *System) step(multipliers []float64) *Step {
	m, at, n := s.model, s.model.At, s.model.At.N
	step := &Step{System: s, D: make([]float64, n), Multipliers: slices.Clone(multipliers)}
	for j, side := range s.held[:n] {
		step.D[j] = -float64(side) * finiteDistance(at, j, side)
	}
	gradient, v := make([]float64, n), make([]float64, n+at.M)
	at.LagrangianGradient(gradient, multipliers, m.Feasibility)
	dense.Axpy(-1, gradient, v)
	m.Hessian.AddProduct(v, -1, step.D)
	for k := n; k < len(v); k++ {
		if side := s.held[k]; side != nlp.Inactive {
			if v[k] = -at.Rate(k, step.D); !m.penalised(k) {
				v[k] -= float64(side) * at.Distance(k, side)
			}
		}
	}
	s.solve(v)
	step.Gain = math.Abs(dense.Dot(gradient, v)) / 2
	for j, size := range m.Sizes {
		step.Unexplained = max(step.Unexplained, math.Abs(s.shift[j]*v[j])*size)
	}
	dense.Axpy(1, v[:n], step.D)
	dense.Axpy(-1, v[n:], step.Multipliers[n:])

	at.LagrangianGradient(gradient, step.Multipliers, m.Feasibility)
	m.Hessian.AddProduct(gradient, 1, step.D)
	for j, side := range s.held[:n] {
		if side != nlp.Inactive {
			step.Multipliers[j] += gradient[j]
		}
	}
	return step
}

func finiteDistance(at *nlp.Iterate, k int, side nlp.Side) float64 {
	if side == nlp.Inactive {
		return 0
	}
	return at.Distance(k, side)
}

// holdBlocking marks the inequalities that block the step at once, and returns its room.
func (s *Step) holdBlocking(held nlp.WorkingSet) (room float64) {
	at, room := s.model.At, 1.0
	for k, was := range s.held {
		if was != nlp.Inactive || at.IsEquality(k) {
			continue
		}
		rate, side := at.Rate(k, s.D), nlp.Lower
		if rate > 0 {
			side = nlp.Upper
		}
		if share := max(at.Distance(k, side), 0) / math.Abs(rate); share < 1 {
			if room = min(room, share); share <= blockedShare && s.Settled {
				held[k] = side
			}
		}
	}
	return room
}

// Restoration returns the shortest step onto the linearisations of the equalities and of
// the violated constraints, whatever the bounds, or nil.
func Restoration(at *nlp.Iterate, sizes []float64, control sparse.Control) []float64 {
	m, held := &Model{At: at, Sizes: sizes, Hessian: Identity(sizes, 1), Control: control, Feasibility: true}, make(nlp.WorkingSet, at.N+at.M)
	for k := range held {
		if at.IsEquality(k) || at.Residual(k, at.Value(k)) < 0 {
			held[k] = at.Ref(k, nlp.Inactive).Side
		}
	}
	system, err := factor(m, held, make([]float64, at.N))
	if err != nil {
		return nil
	}
	return system.step(make([]float64, len(held))).D
}
