package app

import (
	"errors"
	"os"
	"strings"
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
}

// display puts frames on the terminal. It stands in for bubbletea's renderer,
// whose ticker would keep a paused explorer awake.
type display struct {
	latest  chan picture
	done    chan struct{}
	restore func() error
}

// openDisplay takes over the terminal, and sends it the question.
func openDisplay(question string) (*display, error) {
	restoreOutput, err := termenv.EnableVirtualTerminalProcessing(termenv.NewOutput(os.Stdout))
	if err != nil {
		return nil, err
	}
	input := int(os.Stdin.Fd())
	cooked, err := term.MakeRaw(input)
	if err != nil {
		return nil, errors.Join(err, restoreOutput())
	}
	d := &display{latest: make(chan picture, 1), done: make(chan struct{})}
	d.restore = func() error { return errors.Join(term.Restore(input, cooked), restoreOutput()) }
	go d.paint(question)
	return d, nil
}

// show never waits: a picture that a slow terminal has not taken yet is replaced.
func (d *display) show(p picture) {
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
	shown := picture{wipes: -1}
	for next := range d.latest {
		if next != shown {
			write(ansi.SetModeSynchronizedOutput + repaint(shown, next) + ansi.ResetModeSynchronizedOutput)
			shown = next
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
	close(d.latest)
	<-d.done
	return d.restore()
}
