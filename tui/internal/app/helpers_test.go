package app

import (
	"bytes"
	"regexp"
	"strings"
	"testing"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"
	"github.com/muesli/termenv"

	"github.com/minconnlp/minconnlp-tui/engine"
	"github.com/minconnlp/minconnlp-tui/internal/tools/testkit"
	"github.com/minconnlp/minconnlp-tui/problems"
	"github.com/minconnlp/minconnlp-tui/tui/internal/screen"
	"github.com/minconnlp/minconnlp-tui/tui/internal/session"
)

// valley takes a few dozen iterations, and meets its constraint on the way.
const valley = `name = "Valley"
minimize = "100*(y - x^2)^2 + (1 - x)^2"
[parameters]
radius = 1
[variables]
x = { start = -0.6, min = -2 }
y = { start = 0.1 }
[constraints]
disc = "x^2 + y^2 <= radius^2"
roof = "y <= 5"
`

// user works a model as bubbletea would, in a folder of its own.
type user struct {
	testing.TB
	*Model
	messages chan tea.Msg
	awaited  int // commands that have yet to answer
}

func subjectOf(t testing.TB, file string) *session.Subject {
	t.Helper()
	subject, err := session.FromSource(problems.Source{Format: problems.TOML, Name: "model.toml", Data: []byte(file)})
	testkit.NoError(t, err)
	return subject
}

func moveToFreshFolder(t testing.TB) {
	t.Chdir(t.TempDir())
	t.Setenv("XDG_STATE_HOME", t.TempDir())
	t.Setenv("TMPDIR", t.TempDir())
}

// explore opens a subject at 80×24, or the picker if that is nil.
func explore(t testing.TB, subject *session.Subject, settings ...engine.Setting) *user {
	t.Helper()
	moveToFreshFolder(t)
	var s *session.Session
	if subject != nil {
		var err error
		s, err = session.New(subject, settings...)
		testkit.NoError(t, err)
	}
	return take(t, s)
}

func take(t testing.TB, s *session.Session) *user {
	t.Helper()
	u := &user{TB: t, Model: New(s, screen.NewTheme(termenv.TrueColor, true)), messages: make(chan tea.Msg, 1024)}
	t.Cleanup(func() {
		if u.ctx.Err() == nil {
			u.quit()
		}
	})
	u.start(u.Init())
	u.resize(80, 24)
	return u
}

func (u *user) start(command tea.Cmd) {
	if command != nil {
		u.awaited++
		go func() { u.messages <- command() }()
	}
}

func (u *user) send(msg tea.Msg) {
	u.Helper()
	_, command := u.Update(msg)
	testkit.NoError(u, u.fault)
	u.start(command)
}

// next delivers the answer to one command.
func (u *user) next() {
	u.Helper()
	select {
	case msg := <-u.messages:
		u.awaited--
		if batch, ok := msg.(tea.BatchMsg); ok {
			for _, command := range batch {
				u.start(command)
			}
		} else {
			u.send(msg)
		}
	case <-time.After(2 * time.Minute):
		u.Fatalf("nothing more happens:\n%s", u.text())
	}
}

// wait delivers answers until no command is out, but for the one that watches the file.
func (u *user) wait() {
	u.Helper()
	for u.awaited > 1 || u.awaited == 1 && (u.file == nil || u.file.watcher == nil) {
		u.next()
	}
}

// until delivers answers until the screen matches.
func (u *user) until(pattern string) {
	u.Helper()
	for wanted := regexp.MustCompile(pattern); !wanted.MatchString(u.text()); u.next() {
		if u.awaited == 0 {
			u.Fatalf("the screen does not match %q:\n%s", pattern, u.text())
		}
	}
}

func (u *user) resize(width, height int) {
	u.Helper()
	u.send(tea.WindowSizeMsg{Width: width, Height: height})
	u.wait()
}

var namedKeys = map[string]tea.KeyType{
	"enter": tea.KeyEnter, "esc": tea.KeyEscape, "space": tea.KeySpace, "tab": tea.KeyTab, "shift+tab": tea.KeyShiftTab,
	"up": tea.KeyUp, "down": tea.KeyDown, "left": tea.KeyLeft, "right": tea.KeyRight, "home": tea.KeyHome, "end": tea.KeyEnd,
	"pgup": tea.KeyPgUp, "pgdown": tea.KeyPgDown, "backspace": tea.KeyBackspace, "ctrl+l": tea.KeyCtrlL,
}

// keyOf returns a named key, or else text that is typed in one go.
func keyOf(name string) tea.KeyMsg {
	if special, ok := namedKeys[name]; ok {
		return tea.KeyMsg{Type: special}
	}
	return tea.KeyMsg{Type: tea.KeyRunes, Runes: []rune(name)}
}

// types presses keys, and waits for the effect of each.
func (u *user) types(keys ...string) {
	u.Helper()
	for _, key := range keys {
		u.send(keyOf(key))
		u.wait()
	}
}

// mouseOn uses a button on the first place where the text shows.
func (u *user) mouseOn(text string, button tea.MouseButton) {
	u.Helper()
	for y, row := range strings.Split(u.text(), "\n") {
		if before, _, found := strings.Cut(row, text); found {
			u.send(tea.MouseMsg{X: ansi.StringWidth(before), Y: y, Button: button})
			u.wait()
			return
		}
	}
	u.Fatalf("%q is not on the screen:\n%s", text, u.text())
}

func (u *user) text() string { return ansi.Strip(u.View()) }

func (u *user) sees(parts ...string) {
	u.Helper()
	testkit.Contains(u, u.text(), parts...)
}

// quit returns what is said on leaving.
func (u *user) quit() string {
	u.Helper()
	var said bytes.Buffer
	testkit.NoError(u, u.leave(&said))
	return said.String()
}

var styling = regexp.MustCompile(`\x1b\[[0-9;]*m`)

// checkFrame fails unless the frame fills the screen exactly, with nothing but text and its styles.
func (u *user) checkFrame() {
	u.Helper()
	rows := strings.Split(styling.ReplaceAllString(u.View(), ""), "\n")
	if len(rows) != max(u.height, 1) {
		u.Fatalf("%d rows on a screen of %d", len(rows), u.height)
	}
	for _, row := range rows[:u.height] {
		if ansi.StringWidth(row) != u.width || strings.ContainsFunc(row, func(r rune) bool { return r < ' ' || r >= 0x7f && r < 0xa0 || r == '\u202e' }) {
			u.Fatalf("on a screen %d wide, a row is %q", u.width, row)
		}
	}
}
