// Package tui is the explorer: a time-travelling debugger for a solve, in the
// terminal. [Run] opens it on a problem written in Go:
//
//	result, err := tui.Run(ctx, problem, engine.Tolerance.Set(1e-7))
//
// Each function takes over the terminal until the user quits, the context ends
// or the process gets SIGINT, SIGTERM or SIGHUP; none of these is an error. It
// then restores the terminal. Meanwhile the session is kept in the user's state
// folder. Unless it was exported it stays there, and standard error says where.
//
// A program that imports this package asks the terminal for its background
// colour before main runs, as all that use bubbletea v1 do. A terminal that
// answers no queries, such as a bare pseudo-terminal in a test, stalls it for
// five seconds. TERM=screen-256color, or output to a pipe, skips the question.
package tui

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"golang.org/x/term"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/shared/wording"
	"github.com/minconnlp/minconnlp-tui/problems"
	"github.com/minconnlp/minconnlp-tui/tui/internal/app"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
)

// ErrNoTerminal says that standard input or standard output is not a terminal,
// or that the terminal cannot draw.
var ErrNoTerminal = errors.New("the explorer needs a terminal")

// Run explores a problem written in Go, and returns the result of the run that
// was on screen at the end. If that had not ended, the status is
// [engine.StatusInterrupted] and the point is its latest. A solve that failed
// is not an error of Run's, so look at the status.
//
// The problem's functions are called from one goroutine at a time, unless
// [engine.Threads] is above 1. They are also called to draw the map and to
// recompute an iteration, so they must give the same value for the same point.
// They may be slow, and may panic. Run does not wait for a call that is still in
// hand when the user quits. They should not print, as that spoils the screen
// until ctrl+l redraws it. An [engine.Logger] among the options is not used.
func Run(ctx context.Context, problem engine.Problem, options ...engine.Option) (engine.Result, error) {
	subject, err := session.FromGo(problem, options...)
	if err != nil {
		return engine.Result{}, err
	}
	s, err := begin(subject, nil)
	if err != nil {
		return engine.Result{}, err
	}
	err = app.New(s, app.TerminalTheme()).Explore(ctx)
	return s.Run.Result(), err
}

// Pick lets the user choose a problem or a session log, and explores it. The
// settings beat those of the problem's file.
func Pick(ctx context.Context, settings ...engine.Setting) error {
	if _, err := (engine.Options{}).With(settings...); err != nil {
		return err
	}
	if err := checkTerminal(); err != nil {
		return err
	}
	return app.New(nil, app.TerminalTheme(), settings...).Explore(ctx)
}

// Open explores a problem file, a .nl model or a gallery entry, and reloads a
// file whenever it or its data is saved. The settings beat those of the file. A
// mistake in either is returned before the screen is touched.
func Open(ctx context.Context, source problems.Source, settings ...engine.Setting) error {
	subject, err := session.FromSource(source)
	if err != nil {
		return err
	}
	s, err := begin(subject, settings)
	if err != nil {
		return err
	}
	return app.New(s, app.TerminalTheme(), settings...).Explore(ctx)
}

// Replay explores the session log at path.
func Replay(ctx context.Context, path string) error { return ReplayWith(ctx, path, nil) }

// ReplayWith is [Replay] that can also rerun and fork a problem with a simulator, which may be nil.
func ReplayWith(ctx context.Context, path string, simulator *problems.Simulator) error {
	done := announce("Reading " + wording.SafeLine(path) + "…")
	s, notice, err := session.Replay(path, simulator)
	done()
	if err != nil {
		return err
	}
	if err := checkTerminal(); err != nil {
		return errors.Join(err, s.Close())
	}
	explorer := app.New(s, app.TerminalTheme())
	if notice != "" {
		explorer.Say(notice)
	}
	return explorer.Explore(ctx)
}

// announce says what the user is waiting for, unless done is called soon.
func announce(wait string) (done func()) {
	const patience = 200 * time.Millisecond
	if !term.IsTerminal(int(os.Stderr.Fd())) {
		return func() {}
	}
	said := make(chan struct{})
	timer := time.AfterFunc(patience, func() {
		defer close(said)
		_, _ = fmt.Fprintln(os.Stderr, wait) // the work goes on without it
	})
	return func() {
		if !timer.Stop() {
			<-said
		}
	}
}

// begin opens a session, unless there is a mistake or no terminal to show it on.
func begin(subject *session.Subject, settings []engine.Setting) (*session.Session, error) {
	if err := subject.Check(settings...); err != nil {
		return nil, err
	}
	if err := checkTerminal(); err != nil {
		return nil, err
	}
	return session.New(subject, settings...)
}

func checkTerminal() error {
	switch {
	case !term.IsTerminal(int(os.Stdin.Fd())) || !term.IsTerminal(int(os.Stdout.Fd())):
		return ErrNoTerminal
	case os.Getenv("TERM") == "dumb":
		return fmt.Errorf("%w that can move its cursor, and TERM=dumb says that this one cannot", ErrNoTerminal)
	}
	return nil
}
