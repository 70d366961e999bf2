package engine

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"slices"

	"github.com/minconnlp/minconnlp-tui/engine/internal/qp"
)

// logContext is Step's context without its cancellation, so that an interrupted
// solve still logs its end.
func (s *Solver) logContext() context.Context {
	if s.ctx == nil {
		return context.Background()
	}
	return context.WithoutCancel(s.ctx)
}

func (s *Solver) wants(level slog.Level) bool {
	return s.handler != nil && s.handler.Enabled(cmp.Or(s.ctx, context.Background()), level)
}

// log hands an event to the handler. As in package slog, a handler's failure does
// not stop the work being logged.
func (s *Solver) log(event Event) { _ = s.handler.Handle(s.logContext(), Record(event)) }

// safeguard logs that one of the additions to the plain method has acted.
func (s *Solver) safeguard(name, format string, arguments ...any) {
	if s.wants(LevelFine) {
		s.log(Safeguard{Number: max(s.st.Iteration, 0), Name: name, Message: fmt.Sprintf(format, arguments...)})
	}
}

func (s *Solver) logStarted() {
	if s.wants(LevelConfig) {
		s.log(Started{Problem: s.problem.Outline(), Settings: s.options.Settings(), Warnings: s.options.Warnings()})
	}
}

func (s *Solver) logOptionChanges(old Options) {
	if s.st.Iteration < 0 || !s.wants(LevelConfig) {
		return
	}
	chosen := func(o Options, name string) Setting {
		if k := slices.IndexFunc(o.settings, func(s Setting) bool { return s.Name == name }); k >= 0 {
			return o.settings[k]
		}
		return Setting{name, "default"}
	}
	for _, entry := range optionTable {
		if setting := chosen(s.options, entry.Name); setting != chosen(old, entry.Name) {
			s.log(OptionChanged{Number: s.st.Iteration, Setting: setting})
		}
	}
}

func (s *Solver) logFinished() {
	if s.wants(LevelConfig) {
		result, _ := s.Result()
		result.warm = nil
		s.log(Finished{Result: result, Findings: s.Diagnose()})
	}
}

func (s *Solver) logIteration() {
	if !s.wants(LevelConfig) {
		return
	}
	st, mv := &s.st, &s.work.move
	members := 0
	for _, side := range st.Members {
		if side != qp.Loose {
			members++
		}
	}
	s.log(Iteration{
		Number: st.Iteration, Objective: s.signed(st.At.F), Violation: st.Measures.Violation.Value,
		Stationarity: st.Measures.Stationarity.Value, WorkingSet: members,
		Step: mv.kind, Feasibility: mv.feasibility, StepLength: mv.length, Evaluations: st.Evaluations,
	})
	if s.wants(LevelFine) {
		s.log(s.figures())
	}
	if s.wants(LevelFiner) {
		s.log(s.detail())
	}
	if s.wants(LevelFinest) {
		s.log(s.Matrices())
	}
}

func (s *Solver) figures() Figures {
	st, mv := &s.st, &s.work.move
	criterion := 10
	if s.shortfall(10) > 1 && s.shortfall(11) < s.shortfall(10) {
		criterion = 11
	}
	checks := s.checks(criterion)
	f := Figures{
		Number: st.Iteration, Reason: mv.plan.Reason, Released: mv.plan.Released, DirectionNorm: mv.plan.Length,
		PenaltyBefore: mv.scale * mv.before, Slope: mv.scale * mv.plan.Slope, Armijo: armijo, Penalty: mv.scale * mv.after,
		Corrected: mv.corrected, Cuts: mv.cuts, Undefined: mv.undefined, Update: mv.update,
		ObjectiveScale: st.Scales.Objective, Threshold: st.Measures.Threshold, NegativeMultiplier: 0 - st.Measures.Multipliers.Value,
		GradientCondition: st.QP.Condition(), MatrixCondition: s.matrixCondition(),
		Changes: s.changes(), Criterion: criterion, Checks: checks[:],
	}
	if mv.kind == StepNone {
		f.Penalty = s.penaltyScale() * s.penalty(st.At.F, st.At.C)
		f.PenaltyBefore = f.Penalty
	}
	return f
}

// changes lists what has entered and left the working set in this iteration.
func (s *Solver) changes() (changes []Change) {
	for limit, side := range s.st.Members {
		old := s.work.before[limit]
		if s.st.Iteration == 0 {
			old = qp.Loose
		}
		if side == old {
			continue
		}
		near, distance := s.nearSide(limit)
		if old != qp.Loose {
			cause := CauseFar
			if near == old {
				cause = CauseMultiplier
			}
			changes = append(changes, Change{s.ref(limit, old), false, cause})
		}
		if side != qp.Loose {
			cause := CauseHit
			switch {
			case s.isEquality(limit):
				cause = CauseEquality
			case near == side && distance < -s.opt.violationBound:
				cause = CauseViolated
			case s.st.Near[limit] == side:
				cause = CauseNear
			}
			changes = append(changes, Change{s.ref(limit, side), true, cause})
		}
	}
	return changes
}

// ref points at one side of a limit, or at the nearer one if side is loose.
func (s *Solver) ref(limit int, side qp.Side) Ref {
	ref := Ref{Bound: limit < s.n, Index: limit, Side: Lower}
	if !ref.Bound {
		ref.Index -= s.n
	}
	switch {
	case s.isEquality(limit):
		ref.Side = Equal
	case side == qp.Upper, side == qp.Loose && s.distance(limit, qp.Upper) < s.distance(limit, qp.Lower):
		ref.Side = Upper
	}
	return ref
}

func (s *Solver) detail() Detail {
	st := &s.st
	multipliers := s.storeSigned(nil, st.Multipliers)
	gradient := slices.Clone(st.Gradient)
	if st.Phase.Feasibility {
		clear(multipliers)
	} else {
		s.lagrangianGradient(gradient, st.Multipliers)
	}
	d := Detail{
		Number: st.Iteration, X: slices.Clone(st.At.X), LagrangianGradient: s.storeSigned(gradient, gradient),
		BoundMultipliers: multipliers[:s.n:s.n], Values: slices.Clone(st.At.C), Multipliers: multipliers[s.n:],
		Trials: slices.Clone(s.work.trials),
	}
	for limit, side := range st.Members {
		if side == qp.Loose {
			continue
		}
		member := Member{
			Ref: s.ref(limit, side), Residual: s.distance(limit, side), Multiplier: multipliers[limit],
			Dependent: st.QP.Side[limit] == qp.Loose,
		}
		if i := limit - s.n; i >= 0 && st.Phase.Feasibility {
			member.Weight = st.Scales.Row[i]
		} else if i >= 0 {
			member.Weight = st.Weights[i] * st.Scales.Objective
		}
		d.WorkingSet = append(d.WorkingSet, member)
	}
	return d
}

// recordTrial keeps a trial of the line search for the log. It counts as
// superseded until amendTrials hears that it was taken.
func (s *Solver) recordTrial(c candidate) {
	if s.handler == nil {
		return
	}
	if c.outcome == TrialAccepted {
		c.outcome = TrialSuperseded
	}
	s.work.trials = append(s.work.trials, Trial{c.length, s.work.move.scale * c.penalty, c.violation, c.corrected, c.outcome})
}

func (s *Solver) amendTrials(c candidate) {
	for k, trial := range s.work.trials {
		if trial.StepLength == c.length && trial.Penalty == s.work.move.scale*c.penalty && trial.Corrected == c.corrected {
			s.work.trials[k].Outcome = c.outcome
		}
	}
}
