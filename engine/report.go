package engine

import (
	"context"
	"fmt"
	"log/slog"
	"slices"
)

// reporter logs a solver's events. It is its loop's observer.
type reporter struct {
	solver  *Solver
	name    string // of the problem
	handler slog.Handler
	ctx     context.Context //nolint:containedctx // Step's, for the handler
}

func (r *reporter) connect(s *Solver, name string, handler slog.Handler) {
	if r.solver, r.name, r.handler = s, name, handler; r.ctx == nil {
		r.ctx = context.Background()
	}
	if handler == nil {
		s.loop.Observe(nil)
	} else {
		s.loop.Observe(r)
	}
}

func (r *reporter) wants(level slog.Level) bool {
	return r.handler != nil && r.handler.Enabled(r.ctx, level)
}

// log hands an event to the handler, without the context's cancellation, so that an
// interrupted solve still logs its end. As in package slog, a handler's failure does not
// stop the work being logged.
func (r *reporter) log(event Event) {
	_ = r.handler.Handle(context.WithoutCancel(r.ctx), Record(event))
}

func (r *reporter) Starting() {
	if s := r.solver; r.wants(LevelConfig) {
		r.log(Started{Problem: outlineOf(r.name, s.loop.At.Problem), Settings: s.options.Settings(), Warnings: s.options.Warnings()})
	}
}

func (r *reporter) Safeguard(name, format string, arguments ...any) {
	if r.wants(LevelFine) {
		r.log(Safeguard{Number: max(r.solver.loop.Iteration, 0), Name: name, Message: fmt.Sprintf(format, arguments...)})
	}
}

func (r *reporter) Iterated() {
	if !r.wants(LevelConfig) {
		return
	}
	loop := r.solver.loop
	r.log(iterationOf(loop))
	if r.wants(LevelFine) {
		r.log(figuresOf(loop))
	}
	if r.wants(LevelFiner) {
		r.log(detailOf(loop))
	}
	if r.wants(LevelFinest) {
		r.log(r.solver.Matrices())
	}
}

func (r *reporter) optionChanges(old Options) {
	s := r.solver
	if s.loop.Iteration < 0 || !r.wants(LevelConfig) {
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
			r.log(OptionChanged{Number: s.loop.Iteration, Setting: setting})
		}
	}
}

func (r *reporter) finished() {
	if r.wants(LevelConfig) {
		result, _ := resultOf(r.solver.loop)
		r.log(Finished{Result: result, Findings: r.solver.Diagnose()})
	}
}
