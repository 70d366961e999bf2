package app

import (
	"errors"
	"os"
	"strings"
	"sync/atomic"
	"time"

	"github.com/charmbracelet/x/ansi"
	"github.com/muesli/termenv"
	"golang.org/x/term"
)

const (
	takeOver = ansi.SetModeAltScreenSaveCursor + ansi.HideCursor + ansi.ResetModeAutoWrap +
		ansi.SetModeBracketedPaste + ansi.SetModeMouseNormal + ansi.SetModeMouseExtSgr
	giveBack = ansi.ResetModeMouseExtSgr + ansi.ResetModeMouseNormal + ansi.ResetModeBracketedPaste +
		ansi.SetModeAutoWrap + ansi.ShowCursor + ansi.ResetModeAltScreenSaveCursor
)

// picture is a frame for the display.
type picture struct {
	frame string
	wipes int // rises whenever the screen may hold something else than the last picture

	copied string // the text last put on the clipboard
	copies int
}

// terminal is where the explorer shows itself.
type terminal interface {
	show(picture)
	// lend leaves the terminal as it was found for as long as use takes.
	lend(use func() error) error
}

// noTerminal stands in until the explorer has taken one over.
type noTerminal struct{}

func (noTerminal) show(picture)                {}
func (noTerminal) lend(use func() error) error { return use() }

// display puts frames on the terminal. It stands in for bubbletea's renderer,
// whose ticker would keep a paused explorer awake.
type display struct {
	latest  chan picture
	done    chan struct{}
	restore func() error // nil while the terminal is not taken over
	shown   picture
	lent    atomic.Bool
	resized chan os.Signal
}

// open takes over the terminal, and sends it the question.
func (d *display) open(question string) error {
	restoreOutput, err := termenv.EnableVirtualTerminalProcessing(termenv.NewOutput(os.Stdout))
	if err != nil {
		return err
	}
	input := int(os.Stdin.Fd())
	cooked, err := term.MakeRaw(input)
	if err != nil {
		return errors.Join(err, restoreOutput())
	}
	d.latest, d.done, d.shown.wipes = make(chan picture, 1), make(chan struct{}), -1
	d.restore = func() error { return errors.Join(term.Restore(input, cooked), restoreOutput()) }
	go d.paint(question)
	return nil
}

func (d *display) lend(use func() error) error {
	d.lent.Store(true)
	defer d.lent.Store(false)
	err := d.close()
	if err == nil {
		err = use()
	}
	err = errors.Join(err, d.open(""))
	select {
	case d.resized <- nil: // the window may have changed while the process was stopped
	default:
	}
	return err
}

// show never waits: a picture that a slow terminal has not taken yet is replaced.
func (d *display) show(p picture) {
	if d.restore == nil {
		return
	}
	select {
	case <-d.latest:
	default:
	}
	d.latest <- p
}

func (d *display) paint(question string) {
	const rest = 8 * time.Millisecond
	write := func(text string) { _, _ = os.Stdout.WriteString(text) } // a terminal that has gone ends the input too
	defer close(d.done)
	defer write(giveBack)
	write(takeOver + question)
	for next := range d.latest {
		if next != d.shown {
			write(ansi.SetModeSynchronizedOutput + repaint(d.shown, next) + ansi.ResetModeSynchronizedOutput)
			d.shown = next
			time.Sleep(rest)
		}
	}
}

// repaint returns what turns one picture into the next: the rows that differ.
func repaint(shown, next picture) string {
	var b strings.Builder
	before := strings.Split(shown.frame, "\n")
	if shown.wipes != next.wipes {
		before = nil
		b.WriteString(ansi.EraseEntireScreen)
	}
	if shown.copies != next.copies {
		b.WriteString(ansi.SetSystemClipboard(next.copied))
	}
	for y, row := range strings.Split(next.frame, "\n") {
		if y >= len(before) || row != before[y] {
			b.WriteString(ansi.CursorPosition(1, y+1))
			b.WriteString(row)
		}
	}
	return b.String()
}

// close leaves the terminal as it was found.
func (d *display) close() error {
	restore := d.restore
	if restore == nil {
		return nil
	}
	d.restore = nil
	close(d.latest)
	<-d.done
	return restore()
}
