// Package terminal runs a program on a pseudo-terminal behind an emulator, so
// that tests and the manual's pictures see what a user would.
package terminal

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"image/color"
	"io"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"sync"
	"time"

	uv "github.com/charmbracelet/ultraviolet"
	"github.com/charmbracelet/x/ansi"
	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"
	"golang.org/x/term"
)

// patience is generous, since it is only ever spent on a failure.
const patience = 60 * time.Second

// Keys that have no character.
const (
	Enter  = "\r"
	Escape = "\x1b"
	Up     = "\x1b[A"
	Down   = "\x1b[B"
	Right  = "\x1b[C"
	Left   = "\x1b[D"
	CtrlC  = "\x03"
	CtrlZ  = "\x1a"
	Tab    = "\t"
)

// ErrUnsupported says that this system has no pseudo-terminals.
var ErrUnsupported = pty.ErrUnsupported

// Look is a terminal's size and colours.
type Look struct {
	Columns, Rows          int
	Foreground, Background color.RGBA
}

// Dark returns the look of a terminal with a dark background.
func Dark(columns, rows int) Look {
	return Look{columns, rows, color.RGBA{0xc8, 0xd0, 0xe8, 0xff}, color.RGBA{0x1a, 0x1b, 0x26, 0xff}}
}

// Terminal is a running program and its screen.
type Terminal struct {
	Look
	Process *os.Process

	master   *os.File
	mu       sync.Mutex
	emulator *vt.Emulator
	changed  time.Time
	copied   string
	drained  chan struct{}
	exited   chan struct{}
	exit     error
}

// Start runs the command in a true-colour terminal. Its Env adds to the
// environment, and wins over it.
func Start(command *exec.Cmd, look Look) (*Terminal, error) {
	base := append(os.Environ(), "TERM=xterm-256color", "COLORTERM=truecolor", "CI=", "NO_COLOR=", "COLORFGBG=", "CLICOLOR=")
	command.Env = append(base, command.Env...)
	master, err := pty.StartWithSize(command, &pty.Winsize{Cols: uint16(look.Columns), Rows: uint16(look.Rows)})
	if err != nil {
		return nil, err
	}
	t := &Terminal{
		Look: look, Process: command.Process, master: master, emulator: vt.NewEmulator(look.Columns, look.Rows),
		drained: make(chan struct{}), exited: make(chan struct{}),
	}
	t.emulator.SetForegroundColor(look.Foreground)
	t.emulator.SetBackgroundColor(look.Background)
	t.emulator.RegisterOscHandler(clipboardCommand, t.copy)
	go t.answer()
	go t.display()
	go func() {
		t.exit = command.Wait()
		close(t.exited)
	}()
	return t, nil
}

// answer passes the emulator's replies to the program. The emulator waits for each to be taken.
func (t *Terminal) answer() {
	for reply := make([]byte, 256); ; {
		n, err := t.emulator.Read(reply)
		if err != nil {
			return
		}
		_, _ = t.master.Write(reply[:n]) // the program may have ended
	}
}

// display feeds the emulator. Like a real terminal, it holds back a synchronised
// frame until that is whole, so that nobody sees half of one.
func (t *Terminal) display() {
	defer close(t.drained)
	var pending []byte
	for output := make([]byte, 1<<16); ; {
		n, err := t.master.Read(output)
		pending = append(pending, output[:n]...)
		whole := len(pending)
		begun := bytes.LastIndex(pending, []byte(ansi.SetModeSynchronizedOutput))
		if err == nil && begun > bytes.LastIndex(pending, []byte(ansi.ResetModeSynchronizedOutput)) {
			whole = begun
		}
		t.mu.Lock()
		_, _ = t.emulator.Write(pending[:whole]) // it takes anything
		t.changed = time.Now()
		t.mu.Unlock()
		if pending = pending[whole:]; err != nil {
			return
		}
	}
}

// clipboardCommand is the operating system command "52;c;" and a text in base 64.
const clipboardCommand = 52

// copy is called while the emulator is being written to.
func (t *Terminal) copy(command []byte) bool {
	text, err := base64.StdEncoding.AppendDecode(nil, command[bytes.LastIndexByte(command, ';')+1:])
	t.copied = string(text)
	return err == nil
}

// Clipboard returns the text that the program copied last.
func (t *Terminal) Clipboard() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.copied
}

// Type sends keys. After Escape, wait for its effect before typing more, or the two read as one key.
func (t *Terminal) Type(keys string) error {
	_, err := io.WriteString(t.master, keys)
	return err
}

// Click returns the keys that a click on a cell sends.
func Click(column, row int) string {
	return fmt.Sprintf("\x1b[<0;%d;%dM\x1b[<0;%[1]d;%[2]dm", column+1, row+1)
}

// Resize changes the size of the window.
func (t *Terminal) Resize(columns, rows int) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.Columns, t.Rows = columns, rows
	t.emulator.Resize(columns, rows)
	return pty.Setsize(t.master, &pty.Winsize{Cols: uint16(columns), Rows: uint16(rows)})
}

// Screen returns the text on the screen.
func (t *Terminal) Screen() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.emulator.String()
}

// Cells returns the screen with its styles, row by row.
func (t *Terminal) Cells() [][]uv.Cell {
	t.mu.Lock()
	defer t.mu.Unlock()
	rows := make([][]uv.Cell, t.Rows)
	for y := range rows {
		rows[y] = make([]uv.Cell, t.Columns)
		for x := range rows[y] {
			if cell := t.emulator.CellAt(x, y); cell != nil {
				rows[y][x] = *cell
			}
		}
	}
	return rows
}

// Await waits until the screen matches a regular expression, and returns the match and its groups.
func (t *Terminal) Await(pattern string) ([]string, error) {
	wanted, err := regexp.Compile(pattern)
	if err != nil {
		return nil, err
	}
	for deadline, over := time.Now().Add(patience), false; ; time.Sleep(10 * time.Millisecond) {
		screen := t.Screen()
		if match := wanted.FindStringSubmatch(screen); match != nil {
			return match, nil
		}
		if over || time.Now().After(deadline) {
			return nil, fmt.Errorf("the screen never matched %q:\n%s", pattern, strings.TrimRight(screen, "\n"))
		}
		select {
		case <-t.drained:
			over = true
		default:
		}
	}
}

// Settle waits until the program has drawn nothing for the given time.
func (t *Terminal) Settle(quiet time.Duration) {
	for began := time.Now(); time.Since(began) < patience; {
		time.Sleep(quiet)
		t.mu.Lock()
		since := time.Since(t.changed)
		t.mu.Unlock()
		if since >= quiet {
			return
		}
	}
}

// Wait waits for the program to end and its output to be shown, and returns how it ended.
func (t *Terminal) Wait() error {
	for _, done := range []chan struct{}{t.exited, t.drained} {
		select {
		case <-done:
		case <-time.After(patience):
			return errors.New("the program did not end:\n" + t.Screen())
		}
	}
	return t.exit
}

// Restored reports whether the terminal is as a shell expects it: on the main
// screen, with a cursor, and echoing whole lines.
func (t *Terminal) Restored() bool {
	fresh, other, err := pty.Open()
	if err != nil {
		return false
	}
	defer fresh.Close()
	defer other.Close()
	want, wantErr := term.GetState(int(fresh.Fd()))
	got, gotErr := term.GetState(int(t.master.Fd()))
	t.mu.Lock()
	defer t.mu.Unlock()
	return wantErr == nil && gotErr == nil && *got == *want && !t.emulator.IsAltScreen() && !t.emulator.CursorHidden()
}

// Close ends the program if it is still running.
func (t *Terminal) Close() {
	_ = t.Process.Kill() // it may have ended
	<-t.exited
	t.master.Close()
	if replies, ok := t.emulator.InputPipe().(io.Closer); ok {
		replies.Close()
	}
}
