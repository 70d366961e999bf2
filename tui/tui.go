// Package tui is the explorer: a time-travelling debugger for a solve, in the
// terminal.
package tui

import (
	"context"
	"errors"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/problems"
)

// ErrNoTerminal says that standard input or standard output is not a terminal.
var ErrNoTerminal = errors.New("the explorer needs a terminal")

// Run explores a problem written in Go until the user quits, and returns the
// result of the run that was on screen.
func Run(ctx context.Context, problem engine.Problem, options ...engine.Option) (engine.Result, error) {
	return engine.Result{}, ErrNoTerminal
}

// Pick lets the user choose a problem or a session log, and explores it. The
// settings beat those of the problem's file.
func Pick(ctx context.Context, settings ...engine.Setting) error { return ErrNoTerminal }

// Open explores a problem file, a .nl model or a gallery entry. The settings
// beat those of the file. A mistake in either is returned before the screen is touched.
func Open(ctx context.Context, source problems.Source, settings ...engine.Setting) error {
	return ErrNoTerminal
}

// Replay explores the session log at path.
func Replay(ctx context.Context, path string) error { return ErrNoTerminal }
