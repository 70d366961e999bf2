package app

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	tea "github.com/charmbracelet/bubbletea"
	"golang.org/x/term"
)

// Explore takes over the terminal until the user quits, a signal asks it to or
// ctx ends. Whatever ends it, the terminal is restored and the session is kept.
func (m *Model) Explore(ctx context.Context) error {
	ctx, end := context.WithCancel(ctx)
	defer end()
	d, signals := &display{resized: make(chan os.Signal, 1)}, make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	defer signal.Stop(signals)
	go func() {
		for ctx.Err() == nil {
			select {
			case <-ctx.Done():
			case sent := <-signals:
				if sent != os.Interrupt || !d.lent.Load() { // else it was meant for the editor
					end()
				}
			}
		}
	}()
	err := m.occupy(ctx, d)
	if ctx.Err() != nil {
		err = nil // the terminal may have gone
	}
	return errors.Join(err, m.fault, m.leave(os.Stderr))
}

func (m *Model) occupy(ctx context.Context, d *display) error {
	if err := d.open(backgroundQuestion()); err != nil {
		return err
	}
	m.terminal = d
	// The mouse option matters on Windows alone, where it sets up the console's input.
	program := tea.NewProgram(m, tea.WithoutRenderer(), tea.WithMouseCellMotion(), tea.WithoutSignalHandler())
	defer context.AfterFunc(ctx, program.Quit)()
	go reportSize(m.ctx, program, d.resized)
	_, err := program.Run()
	return errors.Join(err, d.close())
}

// reportSize tells the program the terminal's size, now and after each change.
func reportSize(ctx context.Context, program *tea.Program, resized chan os.Signal) {
	notifyResize(resized)
	defer signal.Stop(resized)
	for ctx.Err() == nil {
		width, height, err := term.GetSize(int(os.Stdout.Fd()))
		if err != nil || width == 0 || height == 0 { // a serial line has no size
			width, height = 80, 24
		}
		program.Send(tea.WindowSizeMsg{Width: width, Height: height})
		select {
		case <-resized:
		case <-ctx.Done():
		}
	}
}

// faultOf describes a panic of the explorer's own. Call it where the panic is recovered.
func faultOf(cause any) error {
	return fmt.Errorf("the explorer has a fault; please report it: %v\n\n%s", cause, debug.Stack())
}
